import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  compress,
  decodeRomScreen,
  encodeScreen,
  patchPalette,
  patchScreen,
  readFarbfeld,
  readPicture,
  writePng,
} from "../../src/index.js";
import { HARDWARE, legalScreen } from "../screens/generate.js";
import { expectFailure, run, scratchWithFixtures } from "../support/commands.js";
import { MEDNAFEN, screenOf } from "../support/mednafen.js";
import { hex, unhex } from "../support/pictures.js";
import { randomBytes, seededRandom } from "../support/random.js";
import { testWith } from "../support/tools.js";

const cwd = scratchWithFixtures();
const file = (name) => readFileSync(join(cwd, name));
const put = (name, bytes) => writeFileSync(join(cwd, name), bytes);
const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input, cwd });
};

/** A file with some parts between other bytes, and their places with their lengths. */
function romOf(parts) {
  const places = {};
  let rom = Buffer.alloc(0);
  for (const [name, bytes] of Object.entries(parts)) {
    if (!bytes) continue;
    places[`${name}At`] = { offset: rom.length + 7, length: bytes.length };
    rom = Buffer.concat([rom, randomBytes(7, rom.length + 1), bytes]);
  }
  const partOf = (bytes, name) => {
    const { offset, length } = places[`${name}At`];
    return hex(bytes.subarray(offset, offset + length));
  };
  return { rom, places, partOf };
}

/** A picture with other indices, or another palette. */
function edited(
  { width, height, ...old },
  indexAt = (_x, _y, index) => index,
  palette = old.palette,
) {
  const indices = old.indices.map((index, i) => indexAt(i % width, Math.floor(i / width), index));
  const data = Uint16Array.from([...indices].flatMap((i) => [..."rgba"].map((c) => palette[i][c])));
  return { width, height, data, palette, indices };
}
const coloursOnly = ({ width, height, data }) => ({ width, height, data });
const RED = { r: 0xffff, g: 0, b: 0, a: 0xffff };

const SNES_PALETTE = Buffer.from(Uint16Array.from({ length: 32 }, (_, i) => i * 0x421).buffer);
/** A tile of the SNES whose top row has this byte in its first plane. */
const snesTile = (top) => Buffer.concat([Buffer.of(top), Buffer.alloc(31)]);

/** One row of cells, whose tiles have these top rows. */
function snes(tops, map, more = {}) {
  const tiles = Buffer.concat(tops.map(snesTile));
  const made = romOf({ tiles, map: unhex(map), palettes: SNES_PALETTE, ...more });
  const { otherAt, ...places } = made.places;
  const options = { machine: "snes4", ...places };
  const width = unhex(map).length * 4;
  const picture = decodeRomScreen(made.rom, { ...options, width, height: 8 });
  const patched = (image, extra = {}) => {
    const result = patchScreen(made.rom, image, { ...options, ...extra });
    const newTops = unhex(made.partOf(result.bytes, "tiles")).filter((_, i) => i % 32 === 0);
    const [map, palettes] = ["map", "palettes"].map((part) => made.partOf(result.bytes, part));
    return { ...result, map, palettes, tops: [...newTops] };
  };
  /** Gives some cells another top row. */
  const withTops = (rows) =>
    edited(picture, (x, y, index) => {
      const top = rows[x >> 3];
      return y > 0 || top === undefined ? index : (top >> (7 - (x & 7))) & 1;
    });
  return { ...made, options, otherAt, picture, patched, withTops };
}
const same = (text) => hex(unhex(text));

describe("a cell", () => {
  test("that was not edited keeps its priority, its flips and its duplicate tile", () => {
    const { rom, picture, patched, withTops } = snes([0x81, 0x81, 0x0e], "0020 0140 0200");
    for (const image of [picture, coloursOnly(picture)])
      expect(patched(image).bytes.equals(rom)).toBe(true);
    expect(patched(withTops({ 2: 0x0d }))).toMatchObject({
      map: same("0020 0140 0200"),
      tops: [0x81, 0x81, 0x0d],
      changedCells: 1,
      takenTiles: [2],
    });
  });

  test("takes an equal tile, mirrored if need be, and keeps its priority", () => {
    const { patched, withTops } = snes([0xc0, 0x18, 0x55], "0000 0120 0120");
    expect(patched(withTops({ 1: 0x03, 2: 0x55 }))).toMatchObject({
      map: same("0000 0060 0220"),
      takenTiles: [],
    });
    expect(patched(withTops({ 1: 0x03, 2: 0x55 }), { flips: false })).toMatchObject({
      map: same("0000 0120 0220"),
      tops: [0xc0, 0x03, 0x55],
    });
  });

  test("does not lose a tile that it has moved to, when that tile's own cell is replaced", () => {
    const { patched, withTops } = snes([0x10, 0x30], "0000 0100");
    expect(patched(withTops({ 0: 0x30, 1: 0x70 }))).toMatchObject({
      map: same("0100 0000"),
      tops: [0x70, 0x30],
    });
  });

  test("goes to another sub-palette for its colours, and is refused if none has them all", () => {
    const { picture, patched } = snes([0xc0], "0020");
    expect(patched(edited(picture, (_x, _y, i) => (i ? 17 : 0))).map).toBe(same("0024"));
    expect(() => patched(edited(picture, (x, _y, i) => (x === 7 ? 17 : i)))).toThrow(
      /#080808, at 0,0, is in no sub-palette with the other colours of its 8x8 pixels/,
    );
  });

  test("on the NES changes only its own area's bits of an attribute byte", () => {
    const { rom, places, partOf } = romOf({
      tiles: unhex("ff00000000000000 0000000000000000"),
      map: unhex(`${"00".repeat(8)} f4`),
      palettes: unhex("0d162730 0d111213 0d191a1b 0d212223"),
    });
    const options = { machine: "nes", ...places };
    const picture = decodeRomScreen(rom, { ...options, width: 32, height: 16 });
    const { bytes } = patchScreen(
      rom,
      edited(picture, (x, _y, i) => (x < 16 && i ? 9 : i)),
      options,
    );
    expect(partOf(bytes, "map")).toBe(same(`${"00".repeat(8)} f6`));
    expect(partOf(bytes, "palettes")).toBe(partOf(rom, "palettes"));
  });
});

describe("a slot", () => {
  const shared = snes([0x10, 0, 0x30, 0x70, 0], "0000 0000", { other: unhex("0100 0400") });
  const picture = shared.withTops({ 1: 0xf1 });

  test("that a kept cell shows, or that nothing is known of, is not free", () => {
    expect(() => shared.patched(picture)).toThrow(
      "the edit needs 1 new tile, but the set has free slots for 0; add `freeTiles` blank if nothing uses the 2 blank tiles (1, 4), or name the maps that share them in `otherMaps`",
    );
    expect(() => shared.patched(picture, { freeTiles: [0] })).toThrow(/free slots for 0/);
  });

  test.each([
    [{ freeTiles: "0,0x3-4" }, 3],
    [{ freeTiles: [2] }, 2],
    [{ freeTiles: "blank" }, 4],
    [{ otherMaps: [shared.otherAt] }, 2],
    [{ otherMaps: [shared.otherAt], freeTiles: "blank,3" }, 3],
  ])("is free by %j", (options, slot) => {
    const result = shared.patched(picture, options);
    expect(result).toMatchObject({ takenTiles: [slot], map: same(`0000 0${slot}00`) });
    expect(result.tops).toEqual([0x10, 0, 0x30, 0x70, 0].with(slot, 0xf1));
  });

  test("that only a replaced cell showed is not free if another map has it, or a hidden cell", () => {
    const { patched, withTops, otherAt, rom, options } = snes([0x10], "0000", {
      other: unhex("0000"),
    });
    expect(() => patched(withTops({ 0: 1 }), { otherMaps: [otherAt] })).toThrow(/free slots for 0/);
    const wide = snes([0x10], "0000 0000");
    expect(() => wide.patched(withTops({ 0: 1 }), { mapWidth: 16 })).toThrow(/free slots for 0/);
    expect(patchScreen(rom, withTops({ 0: 1 }), options).takenTiles).toEqual([0]);
  });

  test("counts as blank if it repeats a solid tile", () => {
    const tiles = Buffer.concat([snesTile(0x10), Buffer.alloc(96, 0xff)]);
    const { patched, withTops } = snes([], "0000 0000", { tiles });
    expect(() => patched(withTops({ 1: 1 }))).toThrow(/the 2 blank tiles \(2-3\)/);
  });

  test("past the last that the map uses may be no tile at all, unless the length says so", () => {
    const { patched, withTops, options } = snes([0x10, 0], "0000 0000");
    expect(patched(withTops({ 1: 0 })).map).toBe(same("0000 0100"));
    expect(() => patched(withTops({ 1: 0 }), { tilesAt: options.tilesAt.offset })).toThrow(
      /give the length of the tiles/,
    );
  });

  test.each([
    ["5", /has tile 5, but the set has 0-4/],
    ["3-1", /runs backwards/],
    ["a", /give a whole number/],
  ])("list of %s is refused", (freeTiles, message) => {
    expect(() => shared.patched(picture, { freeTiles })).toThrow(message);
  });
});

describe("the palette", () => {
  const { rom, picture, patched, options } = snes([0xc0], "0000");
  const withRed = hex(Buffer.from(SNES_PALETTE).fill(unhex("1f00"), 2, 4));
  const recoloured = edited(picture, undefined, picture.palette.with(1, RED));

  test("gets an edited entry, from a picture with or without indices", () => {
    for (const image of [recoloured, coloursOnly(recoloured)])
      expect(patched(image)).toMatchObject({
        palettes: withRed,
        changedColours: [1],
        changedCells: 0,
      });
  });

  test("gets a new backdrop from entry 0 alone, though some pixels have another entry 0", () => {
    const twice = Buffer.concat(Array(2).fill(SNES_PALETTE.subarray(0, 32)));
    const { picture, patched } = snes([0xc0], "0000 0004 0004", { palettes: twice });
    expect(picture.indices.at(-1)).toBe(16);
    const result = patched(edited(picture, undefined, picture.palette.with(0, RED)));
    expect(result).toMatchObject({ changedColours: [0], changedCells: 0 });
  });

  test("gets a warning if its bytes look like other data", () => {
    const warnings = [];
    const { picture, patched } = snes([0xc0], "0000", { palettes: randomBytes(32) });
    const image = edited(picture, undefined, picture.palette.with(1, RED));
    patched(image, { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringMatching(/may be other data/)]);
  });

  test("stays if a paint program has renumbered it, cut it short or filled it up", () => {
    const { palette } = picture;
    const black = Array(254).fill(palette[0]);
    for (const image of [
      edited(picture, (_x, _y, i) => 31 - i, palette.toReversed()),
      edited(picture, undefined, palette.slice(0, 2)),
      edited(picture, undefined, [...palette.slice(0, 2), ...black]),
    ])
      expect(patched(image).bytes.equals(rom)).toBe(true);
  });

  test("keeps its order if a paint program has renumbered it, though the backdrop is new", () => {
    const swap = (i) => [0, 2, 1][i] ?? i;
    const palette = picture.palette.map((_, i) => picture.palette[swap(i)]).with(0, RED);
    expect(patched(edited(picture, (_x, _y, i) => swap(i), palette))).toMatchObject({
      changedColours: [0],
      changedCells: 0,
    });
  });

  test("of 256 colours is not written alone without a count, as it may be filled up", () => {
    const [zeros, filled] = [Buffer.alloc(600), Array(256).fill(RED)];
    const place = { as: "snes4", offset: 0 };
    expect(() => patchPalette(zeros, filled, place)).toThrow("may have been filled up");
    const { bytes } = patchPalette(zeros, filled, { ...place, count: 256 });
    expect(hex(bytes.subarray(510, 514))).toBe(same("1f00 0000"));
  });

  test("stays under a picture whose entry 0 is transparent", () => {
    const clear = decodeRomScreen(rom, { ...options, width: 8, height: 8, clear: true });
    for (const image of [clear, coloursOnly(clear)])
      expect(patched(image).bytes.equals(rom)).toBe(true);
  });

  test("is not guessed at for a stray colour, nor replaced by the greys that stood in for it", () => {
    const stray = edited(
      picture,
      (x, y, i) => (x + y === 14 ? 5 : i),
      picture.palette.with(5, RED),
    );
    expect(patched(stray).changedColours).toEqual([5]);
    expect(() => patched(coloursOnly(stray))).toThrow(
      /#ff0000, at 7,7, is in none of the screen's 2/,
    );
    const greys = decodeRomScreen(rom, { ...options, palettesAt: undefined, width: 8, height: 8 });
    expect(() => patched(greys)).toThrow(/has the greys/);
    expect(patched(greys, { palettesAt: undefined }).bytes.equals(rom)).toBe(true);
  });

  test("that has no place gets a warning for an edit", () => {
    const warnings = [];
    const more = {
      palettesAt: undefined,
      usePalette: SNES_PALETTE,
      onWarning: (text) => warnings.push(text),
    };
    expect(patched(recoloured, more).bytes.equals(rom)).toBe(true);
    expect(warnings).toEqual([expect.stringMatching(/only its indices are written/)]);
  });

  test("is written alone by patchPalette, which keeps a word that shows the right colour", () => {
    const { bytes } = patchPalette(unhex("aa 0d ff 11 bb"), ["000000", "ffffff", "b53120"], {
      as: "nes",
      offset: 1,
    });
    expect(hex(bytes)).toBe(same("aa 0d 30 16 bb"));
    expect(
      hex(patchPalette(unhex("1f80 0000"), [RED, RED], { as: "snes4", offset: 0 }).bytes),
    ).toBe(same("1f80 1f00"));
  });
});

test("a new screen takes the free tiles of a full set, but not one that it shows", () => {
  const { picture } = snes([0, 0xc0, 0x50], "0000 0100 0200");
  const options = { machine: "snes4", useTiles: Buffer.alloc(1024 * 32) };
  expect(() => encodeScreen(picture, options)).toThrow(
    /has 2 tiles to add to the 1024 of `useTiles`, but snes4 holds 1024; list tiles to replace in `freeTiles`/,
  );
  const { tiles, map } = encodeScreen(picture, { ...options, freeTiles: "0-9" });
  expect([hex(map), tiles.length, tiles[32], tiles[64]]).toEqual([
    same("0000 0100 0200"),
    32768,
    0xc0,
    0x50,
  ]);
  const short = encodeScreen(picture, { ...options, useTiles: Buffer.alloc(96), freeTiles: [2] });
  expect([hex(short.map), short.tiles[64], short.tiles[96]]).toEqual([
    same("0000 0200 0300"),
    0xc0,
    0x50,
  ]);
});

test("no part is written over another", () => {
  const { patched, withTops, options } = snes([0x10], "0000 0000");
  const more = { tilesAt: options.tilesAt.offset, freeTiles: [1] };
  expect(() => patched(withTops({ 1: 1 }), more)).toThrow(
    /the tiles would be written over the palettes at 0x39/,
  );
});

test("no part is written over a tile that is shown, or over another map", () => {
  const { rom, patched, withTops, options } = snes([0x10, 0], "0000 0000");
  const tilesAt = options.tilesAt.offset;
  expect(() => patched(withTops({ 1: 1 }), { otherMaps: [tilesAt + 32] })).toThrow(
    "the edit of the tiles would be written over another map at 0x27",
  );
  const wrong = { ...options, tilesAt, palettesAt: tilesAt };
  const shown = decodeRomScreen(rom, { ...wrong, width: 16, height: 8 });
  expect(() =>
    patchScreen(rom, edited(shown, undefined, shown.palette.with(1, RED)), wrong),
  ).toThrow("the edit of the palettes would be written over the tiles at 0x7");
});

const MODES = [
  ...Object.keys(HARDWARE).map((machine) => ({ machine })),
  { machine: "snes4", tile: { width: 16, height: 16 } },
  { machine: "gb", baseTile: 200, vram: true },
  { machine: "gba8", baseColour: 100 },
  { machine: "md", baseTile: 16, basePalette: 1 },
];

test.each(MODES)("%j: an unedited screen changes no byte, and any edit shows", (mode) => {
  const { machine } = mode;
  const settings = {
    columns: 8,
    rows: 4,
    tiles: 6,
    palettes: Math.min(2, HARDWARE[machine].palettes),
    detail: 2,
    pool: 20,
  };
  const screen = readFarbfeld(legalScreen(machine, settings));
  const { tiles, map, attributes, palettes } = encodeScreen(screen, {
    ...mode,
    attributes: machine === "gbc" || undefined,
  });
  const spare = Buffer.concat([tiles, Buffer.alloc(mode.tile ? 4096 : 2048)]);
  const { rom, places } = romOf({ tiles: spare, map, attributes, palettes });
  const options = { ...mode, ...places };
  const draw = (bytes) => decodeRomScreen(bytes, { ...options, width: 64, height: 32 });
  const picture = draw(rom);
  const random = seededRandom(3);
  // Pixels are copied within a tile, so each area keeps to its sub-palette.
  const scribbled = edited(picture, (x, y, index) =>
    random(40) > 0 ? index : picture.indices[(y ^ random(8)) * 64 + (x ^ random(8))],
  );
  for (const form of [(image) => image, coloursOnly]) {
    expect(patchScreen(rom, form(picture), options).bytes.equals(rom)).toBe(true);
    const { bytes, takenTiles } = patchScreen(rom, form(scribbled), { ...options, otherMaps: [] });
    expect(takenTiles.length).toBeGreaterThan(0);
    expect(Buffer.from(draw(bytes).data.buffer).equals(Buffer.from(scribbled.data.buffer))).toBe(
      true,
    );
  }
});

testWith(MEDNAFEN)("an emulator shows the edited title screen", async () => {
  const options = { machine: "nes", tilesAt: 0x4010, mapAt: 0x110, palettesAt: 0x510 };
  const { bytes } = patchScreen(file("game.nes"), file("hack.png"), {
    ...options,
    freeTiles: "blank",
  });
  const [before, after] = [
    await screenOf(file("game.nes"), "nes", [256, 240]),
    await screenOf(bytes, "nes", [256, 240]),
  ];
  // Emulators have their own colours, so each pixel gets the number of its colour's first appearance.
  const numbered = (colours) => {
    const all = [...new Set(colours)];
    return colours.map((colour) => all.indexOf(colour)).join();
  };
  const { palette, indices } = await readPicture(file("hack.png"));
  const wanted = Array.from(indices, (i) => JSON.stringify(palette[i % 4 === 0 ? 0 : i]));
  expect(numbered(after) === numbered(wanted)).toBe(true);
  expect(after[0]).not.toBe(before[0]);
});

describe("the commands", () => {
  const { rom, places, withTops, picture } = snes([0x10, 0x30, 0], "0000 0100");
  const flags = `--tiles-at 7:96 --map-at ${places.mapAt.offset} --palettes-at ${places.palettesAt.offset}`;
  put("s.bin", rom);
  put("s.ips", "PATCHEOF");

  test("say what they changed, and write nothing after an error", async () => {
    const edit = edited(withTops({ 0: 1, 1: 3 }), undefined, picture.palette.with(1, RED));
    const { status, stderr } = command(
      `ff2map snes4 --patch s.bin ${flags} -o new.bin`,
      await writePng(edit),
    );
    expect({ status, stderr }).toEqual({
      status: 0,
      stderr: "ff2map: changed 2 cells, and took slots 0-1\nff2map: changed colour 1\n",
    });
    const shown = command(`map2ff 16 8 snes4 --rom new.bin ${flags}`).stdout;
    expect(readFarbfeld(shown).data).toEqual(edit.data);

    const tight = Buffer.concat([rom, compress(unhex("0000 0000"), "rl30")]);
    put("tight.bin", tight);
    const line = `ff2map snes4 --patch tight.bin ${flags} --map-at ${rom.length} --compress map=rl30 --free-tiles 1-2`;
    expectFailure(
      command(line, await writePng(edit)),
      /compresses to 9 bytes, but the stream of the map at 0x\w+ has only 6/,
    );
    expect(file("tight.bin").equals(tight)).toBe(true);
  });

  test("edit a map in a file of its own, with the tiles of another", async () => {
    const { picture, withTops } = snes([0x81, 0x81, 0x0e], "0020 0100 0220");
    put("own.chr", Buffer.concat([0x81, 0x81, 0x0e].map(snesTile)));
    put("own.pal", SNES_PALETTE);
    put("own.map", unhex("0020 0100 0220"));
    const line =
      "ff2map snes4 --patch own.map --map-at 0 --use-tiles own.chr --use-palette own.pal";
    const mapFor = async (image) => hex(command(`${line} -o -`, await writePng(image)).stdout);
    expect(await mapFor(picture)).toBe(same("0020 0100 0220"));
    expect(await mapFor(withTops({ 2: 0x81 }))).toBe(same("0020 0100 0020"));
    expectFailure(
      command(line, await writePng(withTops({ 2: 1 }))),
      /the cell at 16,0 needs a tile that --use-tiles lacks/,
    );
  });

  test.each([
    [`ff2map snes4 --patch s.bin ${flags} --use-tiles s.bin`, /not both/],
    ["map2ff 16 8 snes4 --tiles-at 0 --map-at 0", /add --rom FILE/],
    ["map2ff 16 8 snes4 --rom s.bin --tiles-at 0", /--map-at/],
    ["map2ff 16 8 snes4 --rom s.bin --tiles s.bin --tiles-at 0", /not both/],
    [
      "map2ff 16 auto snes4 --rom s.bin --tiles-at 0 --map-at 0",
      /nothing tells where the map ends/,
    ],
    [
      "map2ff 256 8 snes4 --rom s.bin --tiles-at 0 --map-at 0xb0",
      /too soon for the 64 bytes of the map at 0xb0/,
    ],
    ["map2ff 16 8 snes4 --rom s.bin --tiles-at 0x1000 --map-at 0", /too soon for the tiles/],
    ["map2ff 16 8 snes4 --rom s.bin --tiles-at 1:2:3 --map-at 0", /OFFSET:LENGTH/],
    [`map2ff 16 8 snes4 --rom s.bin ${flags} --map-width 8`, /at least the screen's 16/],
    [`map2ff 16 8 snes4 --rom s.bin ${flags} --compress map=pb16`, /nothing in a pb16 stream/],
    ["ff2map snes4 --tiles-at 0", /--tiles-at is for writing into a ROM; add --patch/],
    ["ff2map snes4 --patch s.bin --tiles-at 0", /add --map-at/],
    [`ff2map snes4 --patch s.bin ${flags} --lossy`, /--lossy is for a new screen/],
    [`ff2map snes4 --patch s.bin ${flags} --no-serpentine`, /--no-serpentine is for a new screen/],
    [`ff2map snes4 --patch s.bin ${flags} --to-c x`, /not source/],
    [`ff2map snes4 --patch s.bin ${flags} --move-to auto`, /only compressed data/],
    ["ff2pal --patch s.ips --offset 0 --as snes4 --count 1", /s.ips is a patch, not a ROM/],
    ["ff2pal --offset 0", /add --patch/],
    ["ff2pal --patch s.bin --as snes4", /add --offset/],
    ["ff2pal --patch s.bin --offset 0", /name the machine/],
    ["ff2pal --patch s.bin --offset 0 --as snes4 -i photo.jpg", /its colours have no order/],
    [
      "ff2pal --patch s.bin --offset 0 --as snes4 --length 4",
      /32 colours take 64 bytes, but the palette at 0x0 has 4/,
    ],
    ["ff2pal --patch s.bin --offset 0 --as gb", /gb holds no more than 8/],
  ])("refuse %s", async (line, message) => {
    expectFailure(command(line, await writePng(picture)), message);
    expect(file("s.bin").equals(rom)).toBe(true);
  });
});
