// The round of editing, in both browsers: save, edit, drop, undo, reload and download.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, describe, expect } from "vitest";
import { applyPatch, type Image, patch, readPicture, writePng } from "../../src/index.js";
import { ROOT } from "../support/commands.js";
import { interleaved, zipped } from "../support/dumps.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { BROWSERS } from "./browsers.js";
import { ROM, STREAM_AT, TILES_AT } from "./rom.js";
import { canvasOf, closeBrowser, downloaded, drop, expectText, openTab, testPage } from "./tab.js";

afterAll(closeBrowser);

const GBA = readFileSync(join(ROOT, "fixtures", "game.gba"));
const RAW = { format: "nes", offset: TILES_AT, length: 1024 };
const STREAM = { format: "nes", offset: STREAM_AT, compress: "lz10" };
const regions = [
  { ...RAW, width: 64 },
  { ...STREAM, length: 1156, width: 64, compression: "lz10" },
];

/** The picture, with these indices from pixel `at` on. */
function painted(image: Image, at: number, run: Uint8Array): Image {
  const indices = Uint8Array.from(image.indices);
  indices.set(run, at);
  const channels = [...indices].flatMap((index) => {
    const { r, g, b, a } = image.palette[index];
    return [r, g, b, a];
  });
  return { ...image, indices, data: Uint16Array.from(channels) };
}

/** Saves the picture on view, paints on it, and drops it back. */
async function edit(page: Page, at: number, run: Uint8Array): Promise<Image> {
  const { name, bytes } = await downloaded(page, "#save");
  const image = painted(await readPicture(bytes), at, run);
  await drop(page, "#stage", name, await writePng(image));
  await expectText(page, "#notice", `put ${name} back at`);
  return image;
}

const STRIPES = Uint8Array.from({ length: 64 }, (_, i) => i % 4);

describe.each(Object.keys(BROWSERS))("%s", (browser) => {
  const test = testWith(browser);

  test("two edits with a reload between them are both in the ROM and the patches", async () => {
    const { page } = await openTab("", { regions }, { browser });
    const before = await canvasOf(page);
    await edit(page, 0, STRIPES);
    const after = await canvasOf(page);
    expect(after).not.toEqual(before);
    await page.click("#undo");
    expect(await canvasOf(page)).toEqual(before);
    await page.click("#redo");

    await page.reload();
    await expectText(page, "#notice", "has kept 1 edit");
    expect(await canvasOf(page)).toEqual(after);
    const expected = patch(ROM, await edit(page, 640, STRIPES), RAW).bytes;
    const rom = await downloaded(page, "#download-rom");
    expect([rom.name, rom.bytes.equals(expected)]).toEqual(["game-hack.rom", true]);
    for (const kind of ["bps", "ips"]) {
      const { name, bytes } = await downloaded(page, `#download-${kind}`);
      expect([name, applyPatch(ROM, bytes).equals(expected)]).toEqual([`game-hack.${kind}`, true]);
    }
  });

  test("a stream keeps its first room after an edit that made it short", async () => {
    const { page } = await openTab("", { regions }, { browser });
    await page.keyboard.press("n");
    await edit(page, 0, new Uint8Array(4096));
    const noisy = await edit(page, 0, randomBytes(3000, 1, 4));
    const { bytes } = await downloaded(page, "#download-rom");
    expect(bytes.equals(patch(ROM, noisy, STREAM).bytes)).toBe(true);
  });

  test("a picture goes back to its own place, and an older one gets a warning", async () => {
    const { page } = await openTab("", { regions }, { browser });
    const { name, bytes } = await downloaded(page, "#save");
    await edit(page, 0, STRIPES);
    await page.keyboard.press("n");
    await drop(page, "#stage", name.replace(".png", " (1).png"), bytes);
    await expectText(page, "#notice", "takes back some of an earlier edit");
    await expectText(page, "#extract", "--offset 0x1003 --length 1024");
    await drop(page, "#stage", name.replace("1003", "1013"), bytes);
    await expectText(page, "#notice", "is named for other graphics");
    await drop(page, "#stage", "hero.png", readFileSync(join(ROOT, "fixtures", "hero.png")));
    await expectText(page, "#notice", /^hero.png is \d+x16, but these graphics are 64x64/);
    await drop(page, "#stage", name, bytes.subarray(0, -30));
    await expectText(page, "#notice", "damaged or truncated PNG");
    expect(await page.locator("#edits li").count()).toBe(2);
  });

  test("another ROM is recognised and searched, and has palettes to pick", async () => {
    const { page } = await openTab("format=sms&palette=words", { regions }, { browser });
    await drop(page, "#stage", "game.zip", zipped({ "game.gba": GBA }));
    await expectText(page, "#extract", "gba4 --offset 0x62c --length 2048 -i game.zip");
    expect([await page.textContent("#size"), await page.evaluate("location.hash")]).toEqual([
      `gba, ${GBA.length} bytes`,
      "",
    ]);
    await page.click('#likely [value="1024"]');
    await expectText(page, "#extract", "--palette gba4:game.zip --palette-offset 0x400");
    expect(await page.getAttribute("#palettes", "d")).toMatch(/^M/);
    await page.evaluate("history.back()");
    await expectText(page, "#extract", /auto sms .* game.rom/);
  });

  test("Back goes to the view before, and n works after a format is picked", async () => {
    const { page } = await openTab("", { regions }, { browser });
    await page.focus("#formats");
    await page.selectOption("#formats", "sms");
    await page.keyboard.press("n");
    await expectText(page, "#extract", "nes --offset 0x2000");
    await page.evaluate("history.back()");
    await expectText(page, "#extract", "sms --offset 0x1003");
  });
});

testPage("an interleaved dump is downloaded as one", async () => {
  const rom = Buffer.from(ROM).fill("SEGA", 0x100, 0x104);
  const { page } = await openTab(`offset=${TILES_AT}&length=1024`, {}, { file: interleaved(rom) });
  const expected = patch(rom, await edit(page, 0, STRIPES), RAW).bytes;
  expect((await downloaded(page, "#download-rom")).bytes.equals(interleaved(expected))).toBe(true);
});

testPage("a stream that outgrows its place is moved, and the page says so", async () => {
  const file = Buffer.concat([GBA, Buffer.alloc(0x2000, 0xff)]);
  file.writeUInt32LE(0x8001a00, 0x200);
  const { page } = await openTab("offset=0x1a00&format=gba4&compress=lz10", {}, { file });
  const noisy = await edit(page, 0, randomBytes(3000, 1, 16));
  await expectText(page, "#edit-notes", /moved/);
  const place = { format: "gba4", offset: 0x1a00, compress: "lz10", moveTo: "auto" };
  const { bytes } = await downloaded(page, "#download-rom");
  expect(bytes.equals(patch(file, noisy, place).bytes)).toBe(true);

  await page.evaluate("location.hash = 'offset=0x200&format=gba4&length=512'");
  await expectText(page, "#extract", "--offset 0x200");
  const saved = await downloaded(page, "#save");
  const over = painted(await readPicture(saved.bytes), 64, STRIPES);
  await drop(page, "#stage", saved.name, await writePng(over));
  await expectText(page, "#notice", "at 0x200 were written to move the stream at 0x1a00");
});

testPage("graphics of two indices in 256 are shown and saved in contrast", async () => {
  const file = randomBytes(4096, 1, 2);
  const { page } = await openTab("format=gba8&length=4096", {}, { file });
  expect(new Set((await canvasOf(page)).pixels.split(","))).toEqual(new Set(["0", "255"]));
  await edit(page, 0, Uint8Array.of(1, 0, 200));
  const { bytes } = await downloaded(page, "#download-rom");
  expect(bytes.equals(Buffer.concat([Buffer.of(1, 0, 200), file.subarray(3)]))).toBe(true);
});

for (const [kind, fragment] of [
  ["raw tiles", `offset=${TILES_AT}&length=1024`],
  ["a stream", `offset=${STREAM_AT}&compress=lz10`],
])
  testPage(`a picture of ${kind} from between two edits gets a warning`, async () => {
    const { page } = await openTab(fragment);
    await edit(page, 0, STRIPES);
    const { name, bytes } = await downloaded(page, "#save");
    await edit(page, 0, STRIPES.toReversed());
    await drop(page, "#stage", name, bytes);
    await expectText(page, "#notice", "takes back some of an earlier edit");
  });

testPage("a picture goes back by the palette that it was saved in", async () => {
  // The second palette has the colours of the first, backwards.
  const file = Buffer.from(ROM).fill(Uint8Array.of(15, 22, 42, 48, 48, 42, 22, 15), 0, 8);
  const { page } = await openTab(`offset=${TILES_AT}&length=1024&palette=words`, {}, { file });
  const first = await downloaded(page, "#save");
  await page.keyboard.press("}");
  const second = await downloaded(page, "#save");
  expect([first.name, second.name]).toEqual([
    "game-1003-1024-nes-p0-w128.png",
    "game-1003-1024-nes-p4-w128.png",
  ]);
  await drop(page, "#stage", first.name, first.bytes);
  await expectText(page, "#notice", "changes nothing");
});

testPage("a ROM that is opened twice has its edits after Back too", async () => {
  const { page } = await openTab(`offset=${TILES_AT}&length=1024`);
  await drop(page, "#stage", "again.rom", ROM);
  await expectText(page, "#name", "again.rom");
  await page.keyboard.press("ArrowDown");
  await edit(page, 0, STRIPES);
  // The opening and the picture have each made a jump.
  await page.evaluate("history.go(-2)");
  await expectText(page, "#name", "game.rom");
  await expectText(page, "#edits", "again-");
});

testPage(
  "a refused picture does not keep out the next, and Caps Lock does not stop Undo",
  async () => {
    const { page } = await openTab(`offset=${TILES_AT}&length=1024`);
    const { name, bytes } = await downloaded(page, "#save");
    const edited = await writePng(painted(await readPicture(bytes), 0, STRIPES));
    await page.setInputFiles("#edited", [
      { name: "empty.png", mimeType: "image/png", buffer: Buffer.alloc(0) },
      { name, mimeType: "image/png", buffer: Buffer.from(edited) },
    ]);
    await expectText(page, "#notice", `empty.png is not a PNG; save it as one. put ${name} back`);
    await page.dispatchEvent("#stage", "keydown", { key: "Z", ctrlKey: true });
    expect(await page.locator("#edits li").count()).toBe(0);
  },
);
