import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, expect } from "vitest";
import { ROOT } from "../support/commands.js";
import { STREAM_AT, TILES_AT } from "./rom.js";
import { canvasOf, closeBrowser, drop, expectText, openTab, pointAt, testPage } from "./tab.js";

afterAll(closeBrowser);

const regions = [
  { offset: TILES_AT, length: 1024, format: "nes", width: 64 },
  { offset: STREAM_AT, length: 1156, format: "gb", width: 32, compression: "lz10" },
];

function field(page: Page, label: string) {
  return page.getByLabel(label, { exact: true });
}

async function enter(page: Page, label: string, text: string): Promise<void> {
  await field(page, label).fill(text);
  await page.keyboard.press("Enter");
}

testPage(
  "it opens at the first region, and a key, the list and the strip go to others",
  async () => {
    const { page } = await openTab("", { regions });
    const [first, second] = ["64 auto nes --offset 0x1003 --length 1024", "0x2000 --compress lz10"];
    await expectText(page, "#extract", first);
    await page.keyboard.press("n");
    await expectText(page, "#extract", second);
    await page.getByRole("option", { name: "0x1003 nes" }).click();
    await expectText(page, "#extract", first);
    await page.keyboard.press("n");
    await expectText(page, "#extract", second);
    await page.keyboard.press("ArrowUp");
    await expectText(page, "#extract", first);

    const { height } = await page.getByRole("slider").boundingBox();
    await page.getByRole("slider").click({ position: { x: 9, y: height * 0.53 } });
    await expectText(page, "#extract", second);
    await page.getByRole("slider").click({ position: { x: 9, y: height * 0.78 } });
    await expectText(page, "#extract", /gb --offset 0x31\w0 --length/);
  },
);

testPage(
  "keys, buttons and the wheel all take steps, but not while a field is typed in",
  async () => {
    const { page } = await openTab();
    await page.keyboard.press("ArrowRight");
    await page.getByRole("button", { name: "Byte, forward" }).click();
    await pointAt(page, 0, 0);
    await page.mouse.wheel(0, 100);
    await expectText(page, "#extract", "nes --offset 0x111 ");
    await page.keyboard.down("Control");
    await page.keyboard.down("Alt");
    await page.mouse.wheel(0, -100);
    await expectText(page, "#extract", "bit2ff 120 ");
    await page.keyboard.up("Control");
    await page.keyboard.up("Alt");

    await field(page, "Offset").clear();
    await page.keyboard.type("0xfdc");
    await page.keyboard.press("Escape");
    await page.keyboard.press("f");
    await expectText(page, "#extract", "120 auto gb --offset 0xfdc ");
  },
);

testPage("pointing gives a tile's offset, and a drag goes on through the wheel", async () => {
  const { page } = await openTab("offset=3");
  await pointAt(page, 17, 9);
  await expectText(page, "#tile", "Tile at 0x123");
  await page.mouse.down();
  await page.mouse.wheel(0, 100);
  await expectText(page, "#tile", "Tile at 0x223");
  await page.mouse.up();
  await expectText(page, "#taken", "Selected: 272 bytes at 0x123");
  await page.keyboard.press("Escape");
  await expectText(page, "#taken", /^On view/);
});

testPage("the view comes back from the address after a reload, and follows it", async () => {
  const { page } = await openTab("", { regions });
  await enter(page, "Name or plane map", "+0;1,2");
  await enter(page, "Block", "8x16");
  await page.waitForURL(/block=8x16/);
  const before = [await page.textContent("footer"), await canvasOf(page)];
  await page.reload();
  expect([await page.textContent("footer"), await canvasOf(page)]).toEqual(before);
  await page.evaluate("location.hash = 'format=sms'");
  await expectText(page, "#extract", "128 auto sms --offset 0x0 ");
});

testPage("a view that cannot be decoded says why in place, and a key leads out", async () => {
  const { page } = await openTab(`offset=${STREAM_AT + 1}&compress=lz10`);
  await expectText(page, "#problem", /^the lz10 stream from offset 8193 /);
  expect([await page.isVisible("#picture"), await page.isEnabled("#save")]).toEqual([false, false]);
  await page.keyboard.press(",");
  expect([await page.isVisible("#picture"), await page.textContent("#problem")]).toEqual([
    true,
    "",
  ]);
});

for (const [width, height] of [
  [800, 600],
  [480, 600],
]) {
  testPage(
    `at ${width}x${height} a wrong field has its reason beside it, and the picture stays`,
    async () => {
      const { page } = await openTab("format=%2B0&palette=words&machine=md");
      await page.setViewportSize({ width, height });
      const isOnScreen = async (selector: string) => {
        const box = await page.locator(selector).boundingBox();
        const hits = (target: Element, [x, y]) => document.elementFromPoint(x, y) === target;
        return page.$eval(selector, hits, [box.x + 9, box.y + box.height - 9]);
      };
      for (const input of await page.locator("input[name]:not([type]):enabled").all()) {
        await input.fill("zz");
        await page.keyboard.press("Enter");
        await expectText(page, "#reason", '"zz"');
        expect(await input.getAttribute("aria-invalid")).toBe("true");
        expect([await isOnScreen("#reason"), await isOnScreen("#picture")]).toEqual([true, true]);
      }
    },
  );
}

testPage("a click on the current region returns to it", async () => {
  const { page } = await openTab("", { regions });
  await page.keyboard.press("ArrowDown");
  await expect.poll(() => field(page, "Offset").inputValue()).toBe("0x1083");
  await page.getByRole("option", { name: "0x1003 nes" }).click();
  expect(await field(page, "Offset").inputValue()).toBe("0x1003");
});

testPage("saving and copying warn that the page does not see what a command writes", async () => {
  const { page } = await openTab();
  for (const button of ["#save", "#copy-patch"]) {
    await page.keyboard.press("w");
    await page.click(button);
    await expectText(page, "#notice", "does not see what commands write to game.rom");
  }
});

testPage("a name and a fragment stay text", async () => {
  const name = "</script><!-- bytes --><i>$&'.rom";
  const { page } = await openTab("format=<i>", { name });
  await expectText(page, "#problem", 'unknown format "<i>"');
  await page.evaluate("location.hash = '<i>=1'");
  await expectText(page, "#notice", 'is left aside: a field of the view is "<i>"');
  expect([await page.textContent("h1"), await page.locator("i").count()]).toEqual([name, 0]);
  await expectText(page, "#extract", "-i '</script><!-- bytes --><i>$&'\\''.rom' -o");
});

testPage("the buttons copy the commands", async () => {
  const { page } = await openTab();
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  for (const id of ["extract", "patch"]) {
    await page.click(`#copy-${id}`);
    const command = await page.textContent(`#${id}`);
    await expect.poll(() => page.evaluate("navigator.clipboard.readText()")).toBe(command);
  }
});

testPage(
  "another file can be chosen or dropped, and a palette dropped on its controls",
  async () => {
    const { page } = await openTab("", { regions });
    await page.setInputFiles("#file", join(ROOT, "fixtures", "tiles.chr"));
    await expectText(page, "#extract", "-i tiles.chr");
    await drop(page, "#stage", "dropped.bin", "sixteen bytes...");
    await expectText(page, "#no-regions", "None were found.");
    await drop(page, "#swatches", "two.hex", "ff0000\n00ff00\n");
    await expectText(page, "#extract", "--length 16 --palette two.hex -i dropped.bin");
    await expectText(page, "#notice", /^index \d has no colour/);
    await drop(page, "#stage", "empty", "");
    await expectText(page, "#problem", /^empty is empty; open another/);
  },
);

testPage("a file that is too large, and one that is no palette, are refused", async () => {
  const { page, cwd } = await openTab();
  writeFileSync(join(cwd, "huge"), "");
  truncateSync(join(cwd, "huge"), 2 ** 26 + 1);
  await page.setInputFiles("#file", join(cwd, "huge"));
  await expectText(page, "#notice", "huge is over the limit of 64 MiB");
  await page.setInputFiles("#palette-file", join(cwd, "game.rom"));
  await expectText(page, "#notice", "game.rom is no known kind of palette");
});

testPage("every control has a name, and Tab reaches it", async () => {
  const { page } = await openTab("format=%2B0&palette=words&machine=md&length=16", { regions });
  const tree = await page.locator("body").ariaSnapshot();
  expect(tree).toContain('textbox "Palette offset"');
  expect(tree.match(/^ *- (button|textbox|\w+box|slider|img)(?! ").*/gm)).toBeNull();

  const controls = page.locator(":is(button, input, select, [role=slider]):not(:disabled):visible");
  await controls.first().focus();
  for (const control of await controls.all()) {
    expect(await control.evaluate((each) => each === document.activeElement)).toBe(true);
    await page.keyboard.press("Tab");
  }
});
