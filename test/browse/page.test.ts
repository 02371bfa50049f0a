import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, expect } from "vitest";
import { ROOT } from "../support/commands.js";
import { STREAM_AT, TILES_AT } from "./rom.js";
import { canvasOf, closeBrowser, expectText, openTab, pointAt, testPage } from "./tab.js";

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

function drop(page: Page, selector: string, name: string, text: string): Promise<void> {
  const dispatch = (target: Element, [name, text]: string[]): void => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  };
  return page.$eval(selector, dispatch, [name, text]);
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

testPage("a field that cannot be read is marked, and the view stays", async () => {
  const { page } = await openTab();
  await enter(page, "Width", "wide");
  await expectText(page, "#notice", /^the width is "wide"; give/);
  expect(await field(page, "Width").getAttribute("aria-invalid")).toBe("true");
  await expectText(page, "#extract", "bit2ff 128 ");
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
    await expectText(page, "#extract", "--offset 0x0 --length 1024 -i tiles.chr");
    expect(await field(page, "Regions").isVisible()).toBe(false);
    await drop(page, "#stage", "dropped.bin", "sixteen bytes...");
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
  const { page } = await openTab("palette=words&length=16", { regions });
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
