// What the page shows and saves is what its commands do in a shell.

import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, expect } from "vitest";
import { readPicture, writePalette } from "../../src/index.js";
import type { Image } from "../../src/picture/image.js";
import { ROOT, sh, succeeded } from "../support/commands.js";
import { ROM, STREAM_AT, TILES_AT } from "./rom.js";
import { canvasOf, closeBrowser, expectText, openTab, pointAt, testPage } from "./tab.js";

afterAll(closeBrowser);

/** Runs the page's bit2ff command, and returns the picture and its file. */
async function extract(page: Page, cwd: string): Promise<{ image: Image; path: string }> {
  const command = await page.textContent("#extract");
  expect(await page.textContent("#notice")).not.toContain("greys");
  expect(sh(command, { cwd })).toMatchObject({ status: 0 });
  const path = join(cwd, command.split(" -o ")[1].replaceAll('"', ""));
  return { image: await readPicture(readFileSync(path)), path };
}

async function expectCanvasAsInShell(page: Page, cwd: string): Promise<void> {
  const { width, height, data } = (await extract(page, cwd)).image;
  const { size, pixels } = await canvasOf(page);
  expect(size).toEqual([width, height]);
  expect(pixels === data.map((value) => value >> 8).join()).toBe(true);
}

for (const fragment of [
  `offset=${TILES_AT}`,
  "offset=0x3f85&format=gb",
  "format=md&width=96&block=24x32&columns=true&palette=words&paletteOffset=0x101",
  "format=snes8&columns=true&palette=words&zoom=7",
  "format=nes&palette=words&machine=gb&paletteOffset=9",
  "format=-0;1,2&tile=4x6&width=50&zoom=2",
  "format=amiga&depth=5&width=48&palette=words",
  "format=mono&width=24&palette=words&machine=sms",
  "format=ssd1306&width=61",
  "format=F8&width=20",
  "format=epd3&width=16&length=400",
  "format=bgr565&width=33&offset=1",
  `offset=${STREAM_AT}&compress=lz10&palette=words&machine=gg`,
]) {
  testPage(`at ${fragment} the canvas is what bit2ff gives, and ff2bit puts it back`, async () => {
    const { page, cwd } = await openTab(fragment);
    await expectCanvasAsInShell(page, cwd);
    succeeded(sh(await page.textContent("#patch"), { cwd }));
    expect(readFileSync(join(cwd, "game.rom")).equals(ROM)).toBe(true);
  });
}

testPage("an edit goes back into a compressed stream", async () => {
  const { page, cwd } = await openTab(`offset=${STREAM_AT}&compress=lz10`);
  const { path } = await extract(page, cwd);
  succeeded(sh(`ff-rotate 180 --png -i ${path} -o ${path}`));
  const edited = await readPicture(readFileSync(path));
  succeeded(sh(await page.textContent("#patch"), { cwd }));
  expect((await extract(page, cwd)).image).toEqual(edited);
});

testPage("the canvas is what bit2ff gives for Hold-And-Modify", async () => {
  const { page, cwd } = await openTab("format=h&width=50&palette=words&machine=amiga");
  await expectCanvasAsInShell(page, cwd);
});

const COLOURS = ["102030", "ff8000", "00ff80", "8000ff", "ffffff", "123456"];

for (const [name, bytes, fragment] of [
  ["my colours.gpl", writePalette(COLOURS, { as: "gpl" }), ""],
  ["colours.act", writePalette(COLOURS, { as: "act" }), ""],
  ["hero.png", readFileSync(join(ROOT, "fixtures", "hero.png")), ""],
  ["colours.pal", writePalette(COLOURS, { as: "md" }), "palette=other-words&machine=md"],
] as const) {
  testPage(`the palette ${name} gives the colours that it gives bit2ff`, async () => {
    const { page, cwd } = await openTab(`format=%2B0&${fragment}`);
    writeFileSync(join(cwd, name), bytes);
    await page.setInputFiles("#palette-file", join(cwd, name));
    await expectText(page, "#extract", name);
    await page.keyboard.press("}");
    await expectText(page, "#extract", /--palette-(start 2|offset 0x4)/);
    await expectCanvasAsInShell(page, cwd);
  });
}

for (const format of ["snes4&palette=words", "rgb565"]) {
  testPage(
    `a selection of ${format} is saved as bit2ff has it, and an edit goes back`,
    async () => {
      const { page, cwd } = await openTab(`offset=0x100&format=${format}`);
      await pointAt(page, 24, 0);
      await page.mouse.down();
      await pointAt(page, 47, 15);
      await page.mouse.up();
      const [start, length] = format === "rgb565" ? [0x130, 3888] : [0x160, 608];
      const { image, path } = await extract(page, cwd);

      const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
      expect(join(cwd, download.suggestedFilename())).toBe(path);
      copyFileSync(await download.path(), path);
      expect(await readPicture(readFileSync(path))).toEqual(image);

      writeFileSync(join(cwd, "game.rom"), Buffer.from(ROM).fill(0, start, start + length));
      succeeded(sh(await page.textContent("#patch"), { cwd }));
      expect(readFileSync(join(cwd, "game.rom")).equals(ROM)).toBe(true);
    },
  );
}
