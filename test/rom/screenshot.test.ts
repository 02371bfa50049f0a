import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROM_MACHINES } from "../../src/rom/index.js";
import { hardwareOf } from "../../src/screens/index.js";
import { expectFailure, ROOT, run, scratchWithFixtures, succeeded } from "../support/commands.js";
import { randomBytes } from "../support/random.js";

// The build searches faster than the source does under vitest.
const farbkit = require("../../dist/index.js");

const AT = { tiles: 0x2000, map: 0x6100, attributes: 0x7000, palettes: 0x7800 };
const TILES = 40;
const NOISE = 128;

/** A screen of random tiles, flips and sub-palettes. Its bytes are made here, and not by ff2map. */
function screenOf(machine, width, height, stride = width / 8) {
  const { entry, bigEndian, tileBytes, words, attributes, palettes, paletteSize, grey } =
    hardwareOf(machine);
  const cells = stride * (height / 8);
  const numbers = randomBytes(cells, 2, TILES).fill(0, 40, 48);
  const mask = (letters) =>
    [...entry].reduce((bits, bit) => (bits << 1) | letters.includes(bit), 0);
  const high = randomBytes(cells, 3).map((bits) => bits & (mask("PHV") >> 8));
  const pairs = [...numbers].flatMap((low, i) => (bigEndian ? [high[i], low] : [low, high[i]]));
  const files = {
    tiles: randomBytes(TILES * tileBytes, 1),
    map: Uint8Array.from(attributes || entry.length === 8 ? numbers : pairs),
  };
  if (attributes?.followsMap) files.map = Uint8Array.from([...numbers, ...randomBytes(64, 4)]);
  else if (attributes) files.attributes = high;
  // No two words are alike, and none is one of a chart's many blacks.
  const codes = [...Array(64).keys()].filter((code) => !words.chart || code % 16 < 13);
  const word = (i) =>
    words.wordBytes === 1 ? [codes[(i * 23) % codes.length]] : [...randomBytes(2, 1000 + 77 * i)];
  const all = Array.from({ length: palettes * paletteSize }, (_, i) => word(i));
  if (!grey) files.palettes = words.write(words.read(Uint8Array.from(all.flat())));
  const layout = { machine, width, height, ...(stride * 8 > width && { mapWidth: stride * 8 }) };
  return { files, layout, picture: farbkit.decodeScreen(files, layout) };
}

/** The parts, each between random bytes, and the options that draw them. More noise is slow to search. */
function romOf({ files, layout }, compress) {
  const rom = new Uint8Array(0x8000).fill(0xff);
  const options = { ...layout, ...(compress && { compress }) };
  for (const [part, bytes] of Object.entries(files)) {
    const stored = compress?.[part] ? farbkit.compress(bytes, compress[part]) : bytes;
    rom.set(randomBytes(NOISE + stored.length + NOISE, 9), AT[part] - NOISE);
    rom.set(stored, AT[part]);
    options[`${part}At`] = AT[part];
  }
  return { rom, options };
}

/** A picture whose pixel at x, y is the 16-bit red, green and blue that `pixel` gives. */
function pictureOf(width, height, pixel) {
  const data = new Uint16Array(width * height * 4).fill(0xffff);
  for (let i = 0; i < width * height; i++) data.set(pixel(i % width, Math.floor(i / width)), 4 * i);
  return { width, height, data };
}

const at = ({ width, data }, x, y) => data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3);
const optionsFound = (rom, picture, machine) =>
  farbkit.findScreenshot(rom, picture, { machine }).screens.map(({ options }) => options);

const SCREENS = [
  ["nes", "nes", 256, 240],
  ["gb", "gb", 160, 144, 32],
  ["gbc", "gbc", 160, 144],
  ["snes", "snes4", 256, 224],
  ["snes", "snes2", 256, 224],
  ["gba", "gba4", 240, 160, 32],
  ["gba", "gba8", 240, 160],
  ["md", "md", 320, 224, 64],
  ["sms", "sms", 256, 192],
  ["gg", "gg", 160, 144],
  ["pce", "pce", 256, 224],
];

test("these tests have every machine whose ROMs we know", () => {
  expect(new Set(SCREENS.map(([name]) => name))).toEqual(
    new Set(ROM_MACHINES.map(({ machine }) => machine)),
  );
});

test.each(SCREENS)("a screen of %s in %s is found", (machine, ...layout) => {
  const screen = screenOf(...layout);
  const { rom, options } = romOf(screen);
  expect(farbkit.findScreenshot(rom, screen.picture, { machine })).toEqual({
    screens: [{ options, x: 0, y: 0, share: 1, differing: 0, hasColours: true, otherPalettes: [] }],
  });
});

test.each([
  [["nes", 256, 240], { map: "neslib" }],
  [["gbc", 160, 144], { tiles: "gbcompress", map: "gbcompress", attributes: "gbcompress" }],
  [["md", 320, 224], { tiles: "aplib", map: "lz4w" }],
  [["sms", 256, 192], { tiles: "psgaiden", map: "zx0" }],
  [["gba4", 240, 160], { tiles: "lz10", map: "rl30", palettes: "lz10" }],
])("a screen of %j is found in streams of %j", (layout, compress) => {
  const screen = screenOf(...layout);
  const { rom, options } = romOf(screen, compress);
  expect(optionsFound(rom, screen.picture, layout[0].replace("4", ""))).toEqual([options]);
});

describe("a screenshot", () => {
  const screen = screenOf("nes", 256, 240);
  const { rom, options } = romOf(screen);
  const { picture } = screen;
  const scaled = (width, height, round) =>
    pictureOf(width, height, (x, y) =>
      at(
        picture,
        Math.floor(((x + round) * 256) / width),
        Math.floor(((y + round) * 240) / height),
      ),
    );
  const isSprite = (x, y) => x >= 99 && x < 131 && y >= 50 && y < 90;

  test.each([
    ["enlarged three times", () => scaled(768, 720, 0)],
    ["stretched to a television's shape", () => scaled(292, 240, 0.5)],
    ["stretched to a window", () => scaled(640, 540, 0)],
    ["cropped by overscan", () => pictureOf(240, 224, (x, y) => at(picture, x + 8, y + 8))],
    ["cropped at the top alone", () => pictureOf(256, 229, (x, y) => at(picture, x, y + 11))],
    [
      "with a border",
      () =>
        pictureOf(282, 246, (x, y) =>
          x < 13 || x >= 269 || y < 3 || y >= 243 ? [0, 0, 0] : at(picture, x - 13, y - 3),
        ),
    ],
    [
      "in other colours",
      () =>
        pictureOf(256, 240, (x, y) => at(picture, x, y).map((value, k) => value * 0.8 + 3000 * k)),
    ],
    [
      "with a sprite over it",
      () =>
        pictureOf(256, 240, (x, y) =>
          isSprite(x, y) ? [257 * (x & 3), 0, 9999] : at(picture, x, y),
        ),
    ],
  ])("may be %s", (_, make) => {
    expect(optionsFound(rom, make(), "nes")).toEqual([options]);
  });

  test("that is smoothed is refused", () => {
    const noise = randomBytes(3 * 256 * 240);
    const blurred = pictureOf(256, 240, (x, y) =>
      at(picture, x, y).map((value, k) => value ^ ((noise[3 * (y * 256 + x) + k] & 15) << 8)),
    );
    expect(() => optionsFound(rom, blurred, "nes")).toThrow(/over 4096 colours.*with no filter/);
  });

  test("of one pixel shows nothing", () => {
    expect(
      farbkit.findScreenshot(
        rom,
        pictureOf(1, 1, () => [0, 0, 0]),
        { machine: "nes" },
      ),
    ).toEqual({ screens: [] });
  });
});

describe("what falls short", () => {
  const screen = screenOf("sms", 256, 192);
  const { rom, options } = romOf(screen);
  const find = (bytes, picture = screen.picture) =>
    farbkit.findScreenshot(bytes, picture, { machine: "sms" });

  test("a map that is only like the screen's gives no command, but the tiles are named", () => {
    const other = rom.slice();
    const isChanged = randomBytes(32 * 24, 7, 3);
    for (const [i, lot] of isChanged.entries()) if (lot === 0) other[AT.map + 2 * i] ^= 1;
    const { screens, tiles } = find(other);
    expect(screens).toEqual([]);
    expect(tiles).toMatchObject({ offset: AT.tiles, length: TILES * 32, format: "sms", share: 1 });
    expect([AT.palettes, AT.palettes + 16]).toContain(tiles.paletteOffset);
  });

  test("with no palettes in the ROM, the screen is in greys and says so", () => {
    const { palettesAt, ...grey } = options;
    const { screens } = find(rom.slice().fill(0, palettesAt, palettesAt + 32));
    expect(screens).toMatchObject([{ hasColours: false }]);
    expect(screens[0].options).toEqual(grey);
  });

  test("a few colours are not taken from bytes that no tool would write", () => {
    const tiles = screen.files.tiles.map((byte, i) => (i % 4 === 0 ? byte : 0));
    const map = screen.files.map.map((byte, i) => (i % 2 === 0 ? byte : 0));
    const palettes = new Uint8Array(16).fill(0x3f, 1, 2);
    const picture = farbkit.decodeScreen({ tiles, map, palettes }, screen.layout);
    const among = (words) =>
      romOf({ files: { tiles, map, palettes: words }, layout: screen.layout }).rom;
    expect(find(among(palettes), picture).screens).toMatchObject([{ options, hasColours: true }]);
    const spoilt = among(palettes.map((word) => word | 0x80));
    expect(find(spoilt, picture).screens).toMatchObject([{ hasColours: false }]);
  });

  test("sub-palettes that the screen skips are kept if they start at a round offset", () => {
    const map = screen.files.map.map((byte, i) => (i % 2 === 0 ? byte : byte | 8));
    const palettes = Uint8Array.from(screen.files.palettes).copyWithin(0, 16, 17);
    const files = { ...screen.files, map, palettes };
    const picture = farbkit.decodeScreen(files, screen.layout);
    const made = romOf({ files, layout: screen.layout }).rom;
    expect(optionsFound(made, picture, "sms")).toEqual([options]);
    made.copyWithin(AT.palettes + 64, AT.palettes).fill(0xff, AT.palettes, AT.palettes + 64);
    expect(optionsFound(made, picture, "sms")).toEqual([
      { ...options, palettesAt: AT.palettes + 80, basePalette: 1 },
    ]);
  });

  test("a copy of the palettes is named", () => {
    const twice = rom.slice();
    twice.set(screen.files.palettes, 0x100);
    expect(find(twice).screens).toMatchObject([{ options, otherPalettes: [0x100] }]);
    const { tiles } = find(twice.fill(0, AT.map, AT.attributes));
    const places = [tiles.paletteOffset, ...tiles.otherPalettes];
    expect(places.map((place) => place & ~16)).toEqual([0x100, AT.palettes]);
  });

  /** A screenshot that is black but for a picture. */
  const placed = (picture, left, top) =>
    pictureOf(256, 192, (x, y) =>
      x < left || x >= left + picture.width || y < top || y >= top + picture.height
        ? [0, 0, 0]
        : at(picture, x - left, y - top),
    );

  test.each([
    ["a logo", [96, 48], 80, 32],
    ["a logo with other data between its rows", [96, 48, 14], 80, 32],
    ["a map that ends above the screen's bottom", [256, 184], 0, 0],
    ["a map that starts below the screen's top", [256, 184], 0, 8],
  ])("%s has its own size and its place", (_, size, x, y) => {
    const logo = screenOf("sms", ...size);
    const made = romOf(logo);
    const { screens } = find(made.rom, placed(logo.picture, x, y));
    expect(screens).toMatchObject([{ options: made.options, x, y, differing: 0 }]);
  });

  test("a small piece gives a command only if nearly all of it matches", () => {
    const logo = screenOf("sms", 96, 48);
    const made = romOf(logo);
    const busy = pictureOf(256, 192, (x, y) =>
      x < 96 && y < 48 ? at(logo.picture, x, y) : [y < 96 ? 257 * ((x * y) & 3) : 0, 0, 0],
    );
    expect(find(made.rom, busy).screens).toMatchObject([{ options: made.options }]);
    for (let cell = 13; cell < 60; cell += 5) made.rom[AT.map + 2 * cell] ^= 1;
    expect(find(made.rom, busy).screens).toEqual([]);
  });

  test("a screen that is scrolled down has its map from the start", () => {
    const { files, layout } = screenOf("sms", 256, 200);
    // The first row has tiles 0 to 3, and the next one goes on from 4.
    for (let i = 0; i < 32 + TILES - 4; i++) files.map[2 * i] = i < 32 ? i % 4 : i - 28;
    const made = romOf({ files, layout });
    const { screens } = find(made.rom, placed(farbkit.decodeScreen(files, layout), 0, -8));
    expect(screens).toMatchObject([{ options: made.options, x: 0, y: -8, differing: 0 }]);
  });
});

test("a Game Boy's palette is found in the code that sets it", () => {
  const screen = screenOf("gb", 160, 144);
  const { rom, options } = romOf(screen);
  rom.set([0x3e, 0xe4, 0xe0, 0x47, 0x3e, 0x1e, 0xe0, 0x47], 0x200);
  const picture = farbkit.decodeScreen(
    { ...screen.files, palettes: Uint8Array.of(0x1e) },
    screen.layout,
  );
  expect(optionsFound(rom, picture, "gb")).toEqual([{ ...options, palettesAt: 0x205 }]);
});

describe("bit-find --screenshot", () => {
  const bitFind = (words, more) =>
    run("bit-find", words.split(" "), { cwd: join(ROOT, "fixtures"), ...more });

  test("prints the command for an emulator's screenshot", () => {
    expect(String(succeeded(bitFind("-i game.nes --screenshot title.png")))).toBe(
      "map2ff 256 240 nes --rom game.nes --tiles-at 0x4010 --map-at 0x110 --palettes-at 0x510\n",
    );
  });

  test("the command that it prints draws the screenshot", async () => {
    const cwd = scratchWithFixtures();
    const screen = screenOf("md", 320, 224, 64);
    writeFileSync(join(cwd, "rom"), romOf(screen, { tiles: "aplib" }).rom);
    writeFileSync(join(cwd, "shot.png"), await farbkit.writePng(screen.picture));
    const [name, ...words] = String(
      succeeded(bitFind("-i rom --machine md --screenshot shot.png", { cwd })),
    )
      .trim()
      .split(" ");
    succeeded(run(name, [...words, "-o", "drawn.png"], { cwd }));
    const drawn = await farbkit.readPicture(readFileSync(join(cwd, "drawn.png")));
    expect(Buffer.from(drawn.data.buffer).equals(Buffer.from(screen.picture.data.buffer))).toBe(
      true,
    );
  });

  test.each([
    ["-i game.gba --screenshot title.png", /found neither the screenshot's tiles nor its map/, 2],
    [
      "-i tiles.chr --screenshot title.png",
      /no header that we know; name its machine with --machine/,
      1,
    ],
    [
      "-i game.nes --screenshot title.png --sheet all.png",
      /--sheet and --extract are for regions/,
      1,
    ],
  ])("%s fails", (words, message, status) => expectFailure(bitFind(words), message, status));
});
