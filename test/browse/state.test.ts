// What the page decides, with no browser.

import { describe, expect, test } from "vitest";
import type { PageRegion } from "../../src/browse/index.js";
import { commandsFor, pictureName } from "../../src/browse/page/commands.js";
import { contrastColours } from "../../src/browse/page/contrast.js";
import { fromBase64 } from "../../src/browse/page/file.js";
import { Hack } from "../../src/browse/page/hack.js";
import { takenImage } from "../../src/browse/page/pixels.js";
import { State } from "../../src/browse/page/state.js";
import { STEPS } from "../../src/browse/page/steps.js";
import { fromFragment, toFragment, USUAL_VIEW } from "../../src/browse/page/view.js";
import { headerlessFormats } from "../../src/machines/find.js";
import { romIn } from "../../src/rom/index.js";
import { sh, succeeded } from "../support/commands.js";
import { ROM, STREAM_AT } from "./rom.js";

const REGIONS: PageRegion[] = [
  { offset: 0x103, length: 0x400, format: "gb", width: 64 },
  { offset: STREAM_AT, length: 100, format: "nes", width: 8, compression: "lz10" },
];

/** A window that has room for four rows of tiles. */
function open(fragment: string, rom = ROM) {
  const notices: string[] = [];
  const state = new State(new Hack(romIn(rom, "game.rom"), REGIONS), (notice) =>
    notices.push(notice),
  );
  state.room = 32 * USUAL_VIEW.zoom;
  state.change(fromFragment(fragment));
  const press = (...keys: string[]) => {
    for (const key of keys) {
      const step = STEPS.find((each) => each.keys.includes(key));
      state.change(step.take(state, key === step.keys[0] ? -1 : 1));
    }
    return state.view;
  };
  return { state, press, notices };
}

describe("steps", () => {
  test.each([
    ["offset=0x100", ".", { offset: 0x101 }],
    ["offset=0x100&start=0x110&length=32", ",", { offset: 0xff, start: 0x10f, length: 32 }],
    ["offset=0x100&format=snes4", "ArrowRight", { offset: 0x120 }],
    ["offset=0x100&block=8x16", "ArrowDown", { offset: 0x300 }],
    ["offset=0x100", "PageDown", { offset: 0x500 }],
    ["offset=0x123", "PageUp", { offset: 3 }],
    ["offset=0x1123", "Home", { offset: 3 }],
    ["offset=3", "End", { offset: ROM.length - 0x400 + 3 }],
    ["offset=0", ",", { offset: 0 }],
    [`offset=${ROM.length - 1}`, "ArrowDown", { offset: ROM.length - 1 }],
    ["width=100&format=mono", "w", { width: 104 }],
    ["width=100&format=rgb565", "q", { width: 99 }],
    ["width=8", "q", { width: 8 }],
    ["width=4096", "w", { width: 4096 }],
    ["format=nes", "d", { format: "h" }],
    ["format=unknown", "f", { format: "nes" }],
    ["offset=0", "c", { compress: "lz10" }],
    ["compress=lz10", "x", { compress: undefined }],
    ["zoom=1", "-", { zoom: 1 }],
    ["offset=0", "n", { offset: 0x103, start: 0x103, length: 0x400, format: "gb", width: 64 }],
    ["offset=0x103&length=1", "n", { offset: STREAM_AT, compress: "lz10", length: undefined }],
    [`offset=${STREAM_AT}&compress=lz10`, "p", { offset: 0x103, compress: undefined }],
    ["palette=words", "]", { paletteOffset: 1 }],
    ["palette=words", "[", { paletteOffset: 0 }],
    ["palette=words&format=snes4", "}", { paletteOffset: 32 }],
    ["palette=words&format=gb", "}", { paletteOffset: 1 }],
  ])("at %s, the key %s gives %o", (fragment, key, expected) => {
    expect(open(fragment).press(key)).toMatchObject(expected);
  });

  test("in a stream, rows move through its picture and stop at its ends", () => {
    const { press } = open(`offset=${STREAM_AT}&compress=lz10&width=8`);
    expect(press("ArrowDown", "PageDown")).toMatchObject({ offset: STREAM_AT, row: 5 });
    expect(press("End", "ArrowDown", "ArrowUp").row).toBe(59);
    expect(press("Home", "ArrowUp").row).toBe(0);
  });

  test("every format can be drawn in turn, and the settings that one lacks come back", () => {
    const { state, press } = open("block=16x16&columns=true&depth=4&tile=4x4&width=100");
    const before = state.view;
    for (const { name } of headerlessFormats().toReversed()) {
      expect([press("d").format, state.problem]).toEqual([name, ""]);
    }
    expect(state.view).toEqual(before);
  });
});

describe("the fragment", () => {
  test("holds every field", () => {
    const text =
      "offset=0x10&format=%2B0%3B1&width=24&tile=4x8&depth=2&block=8x8&columns=true&compress=zx0&row=2&zoom=9&palette=words&machine=md&paletteOffset=0x20&paletteStart=4&start=0x30&length=5";
    expect([...new URLSearchParams(text).keys()]).toEqual(Object.keys(USUAL_VIEW));
    expect(toFragment(fromFragment(text))).toBe(text);
  });

  test("may have a plane map as it is typed", () => {
    expect(fromFragment("format=+0,1").format).toBe("+0,1");
  });

  test.each([
    ["width=4097", /the width is "4097"; give a whole number, from 1 to 4096/],
    ["block=8", /the block is "8"; give its size in pixels/],
    ["tile=513x1", /a side of the tile is "513"/],
    ["__proto__=1", /a field of the view is "__proto__"; give offset, format/],
    ["compress=zip", /"zip" is not a method of compression/],
  ])("is refused for %s", (fragment, message) => {
    expect(() => fromFragment(fragment)).toThrow(message);
  });
});

test.each([
  ["format=nez", /^unknown format "nez" \(nearest: nes/],
  ["offset=0x9000", /^the offset 0x9000 is past the end of game.rom.*give up to 0x3fff$/],
  ["start=0x9000", /^the selection's start 0x9000 is past the end/],
  ["block=12x12", /^--block 12x12 is not a whole number of 8x8 tiles; .* 16x16$/],
  ["compress=lz11&offset=1", /^the lz11 stream from offset 1 /],
])("the view %s says why it cannot be decoded", (fragment, message) => {
  const { state } = open(fragment);
  expect(state.problem).toMatch(message);
  expect(state.drawn).toBeUndefined();
});

test.each([
  ["palette=file", /^shown in greys, as the palette has no file yet/],
  ["palette=words&format=B", /B has no palette words of its own; choose a machine$/],
  ["palette=words&format=md&paletteOffset=0x3fe1", /32 bytes.*give an offset up to 0x3fe0$/],
  ["palette=words", /the bytes at 0x0 are not all nes colours; move the palette$/],
])("the view %s is shown in greys, and says why", (fragment, message) => {
  const { state, notices } = open(fragment);
  expect(notices).toEqual([expect.stringMatching(message)]);
  expect(commandsFor(state.drawn.scene, "game.rom").extract).not.toContain("--palette");
});

test("the file is read from base64 where that is not built in, as in Node 20", () => {
  const bytes = fromBase64(ROM.toString("base64"));
  expect(ROM.equals(bytes)).toBe(true);
});

test.each(["$8040", "8040h", "8040H", "0x8040", "32832"])("%s is an offset", (text) => {
  expect(fromFragment(`offset=${text}`).offset).toBe(0x8040);
});

test("no two colours of contrast are equal, so a picture that has lost its indices goes back", () => {
  expect(new Set(contrastColours(256).map((colour) => JSON.stringify(colour))).size).toBe(256);
});

test("a width that is rounded up says so", () => {
  expect(open("width=100").notices).toEqual(["the width is rounded up to 104, a multiple of 8"]);
});

test("a part of a stream says so if its columns are not those of the command", () => {
  const stream = `offset=${STREAM_AT}&compress=lz10&columns=true`;
  expect(open(`${stream}&width=64`).notices[0]).toMatch(/^the whole stream has longer columns/);
  expect(open(`${stream}&width=128`).notices).toEqual([""]);
});

test.each([
  ["format=sms&start=0x110&length=64", /starts inside a tile/],
  ["offset=0x1000&start=0x100&length=64", /not on view/],
  ["columns=true&start=0x100&length=64", /columns of another height/],
  ["format=sms&start=0x120&length=64", /^$/],
])("the selection at %s says whether its picture is as outlined", (fragment, message) => {
  expect(open(fragment).notices).toEqual([expect.stringMatching(message)]);
});

test("a picture's name has its layout and width, so that another layout's patch does not find it", () => {
  const { scene } = open(`offset=${STREAM_AT}&compress=lz10&block=8x16&columns=true`).state.drawn;
  expect(pictureName(scene, "game.rom")).toBe("game-2000-lz10-nes-8x16-columns-w128.png");
});

test("a selection that is too large to save is refused", () => {
  const file = new Uint8Array(2 ** 21 + 16);
  const { scene } = open("format=mono&length=0x300000", file).state.drawn;
  expect(() => takenImage(scene, () => {})).toThrow(/128x131073 is over the page's limit/);
});

test.each([
  ["roms/my game.v2.nes", "roms/my game.v2.nes", "my_game.v2"],
  ["it's $HOME `id` *;\\!", "it's $HOME `id` *;\\!", "it_s__HOME__id______"],
  ["~/.rom", "~/.rom", "_rom"],
  ["-", "./-", "_"],
  ["new\nline\x1b[2J\u202e7 é", "new\nline\x1b[2J\u202e7 é", "new_line__2J_7__"],
])("a shell reads the name %j back from the commands", (name, path, stem) => {
  const { patch } = commandsFor(open("format=-0;1").state.drawn.scene, name, false);
  const words = succeeded(sh(`printf '%s\\0' ${patch}`)).toString();
  expect(words.split("\0").slice(0, -1)).toEqual([
    ...["ff2bit", "-0;1", "--patch", path],
    ...["--offset", "0x0", "--length", "1024", "-i", `${stem}-0-1024--0_1-w128.png`],
  ]);
  expect(patch).toMatch(/^[ -~]+$/);
});
