// What makes the files usable in a game as they are: whole maps, shared tiles, headers and charts.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readFarbfeld, writePng } from "../../src/index.js";
import { expectFailure, run, scratch, sh, succeeded } from "../support/commands.js";
import { indexedPng } from "../support/png.js";
import { testWith } from "../support/tools.js";
import { legalScreen, paint } from "./generate.js";
import { decodeScreen, encodeScreen } from "./in-memory.js";
import { BLACK, GREEN, hex, numbered, RED, row, stripes, WHITE } from "./support.js";

/** `count` different tiles, and then the first again, in rows of `columns`. */
function different(count, columns = 32) {
  return paint(columns * 8, Math.ceil(count / columns) * 8, (x, y) => {
    const cell = (y >> 3) * columns + (x >> 3);
    return numbered(cell < count ? cell : 0)(x & 7, y & 7);
  });
}

function warningsOf(picture, options) {
  const warnings = [];
  encodeScreen(picture, { ...options, onWarning: (message) => warnings.push(message) });
  return warnings;
}

/** Runs ff2map in a new folder that has these files. */
function ff2map(line, input, files = {}) {
  const cwd = scratch();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(cwd, name), bytes);
  const result = run("ff2map", line.split(" "), { input, cwd });
  return { ...result, cwd, file: (name) => hex(readFileSync(join(cwd, name))) };
}

describe("--vram", () => {
  // biome-ignore format: a table
  test.each([
    ["nes", 200, 120, 1024], ["nes", 400, 240, 2048], ["nes", 256, 400, 2048], ["nes", 264, 248, 4096],
    ["gb", 160, 144, 1024], ["gbc", 160, 144, 1024], ["snes2", 256, 224, 2048],
    ["snes4", 512, 224, 4096], ["snes4", 256, 320, 4096], ["snes8", 400, 400, 8192],
    ["mode7", 256, 224, 16384], ["gba4", 240, 160, 2048], ["gba8", 480, 160, 4096],
    ["md", 320, 224, 4096], ["md", 1024, 224, 8192], ["sms", 256, 192, 1792], ["gg", 160, 144, 1792],
    ["pce", 256, 224, 2048], ["pce", 1024, 512, 16384], ["wsc", 224, 144, 2048], ["ngpc", 160, 152, 2048],
  ])("%s, %ix%i, has a map of %i bytes, with no more tiles, and comes back", (machine, width, height, bytes) => {
    const picture = legalScreen(machine, { columns: width / 8, rows: height / 8, tiles: 12, palettes: 1 });
    const options = { machine, attributes: machine === "gbc" };
    const [plain, files] = [false, true].map((vram) => encodeScreen(picture, { ...options, vram }));
    expect([files.map.length, files.tiles, files.palettes]).toEqual([bytes, plain.tiles, plain.palettes]);
    expect(decodeScreen(files, { machine, width, height, vram: true }).equals(picture)).toBe(true);
  });

  test("a row starts at the map's width, and a second block after the first", () => {
    const picture = paint(264, 16, (x, y) => numbered((y >> 3) * 33 + (x >> 3))(x & 7, y & 7));
    const entries = (machine, ...places) => {
      const { map } = encodeScreen(picture, { machine, vram: true });
      return places.map((at) => hex(map.subarray(at * 2, at * 2 + 2)));
    };
    expect(entries("snes4", 31, 32, 1024, 1025, 1056)).toEqual([
      "1f00",
      "2100",
      "2000",
      "0000",
      "4100",
    ]);
    expect(entries("md", 32, 33, 64)).toEqual(["0020", "0000", "0021"]);
    expect(entries("pce", 0, 32, 33)).toEqual(["8000", "a000", "8000"]);
  });

  test("a height of auto reads a tall map as tall", () => {
    const picture = paint(256, 512, (x, y) => numbered(y >> 3)(x & 7, y & 7));
    for (const machine of ["md", "snes4", "pce"]) {
      const options = { machine, vram: true };
      const shown = decodeScreen(encodeScreen(picture, options), {
        ...options,
        width: 256,
        height: "auto",
      });
      expect(shown.equals(picture), machine).toBe(true);
    }
  });

  test("places outside the picture show a blank tile, if there is one", () => {
    const { map } = encodeScreen(
      row(numbered(1), () => WHITE),
      { machine: "gb", vram: true },
    );
    expect(hex(map.subarray(0, 4))).toBe("00010101");
  });

  test("the NES has its attributes at 960", () => {
    const areas = [stripes(BLACK, WHITE, 0x666666, 0xadadad), stripes(BLACK, 0xb53120)];
    const picture = paint(32, 16, (x, y) => areas[x >> 4](x & 7, y & 7));
    const { map } = encodeScreen(picture, { machine: "nes", vram: true });
    expect(hex(map.subarray(959, 962))).toBe("000400");
  });

  test("pce's tiles follow the map, and a height of auto takes the whole map", () => {
    const files = encodeScreen(different(2), { machine: "pce", vram: true });
    expect([hex(files.map.subarray(0, 4)), files.usage.tiles.limit]).toEqual(["40004100", 1984]);
    const shown = decodeScreen(files, { machine: "pce", vram: true, width: 256, height: "auto" });
    expect(readFarbfeld(shown).height).toBe(256);
  });

  // biome-ignore format: a table
  test.each([
    [different(449), { machine: "sms" }, "449 different tiles, but sms holds 448 beside its map"],
    [different(993), { machine: "gba8" }, "gba8 holds 992 beside its map"],
    [different(1793), { machine: "md" }, "md holds 1792 beside its map"],
    [different(1), { machine: "pce", baseTile: 63 }, "where tiles 0 to 63 would be"],
    [different(1, 33), { machine: "gb" }, "no map of gb holds 264x8 pixels, as they are 256x256"],
    [different(1), { machine: "snes4", block: { width: 256, height: 256 } }, "leave out `block`"],
  ])("what cannot fit is refused (%#)", (picture, options, message) => {
    expect(() => encodeScreen(picture, { ...options, vram: true })).toThrow(message);
  });

  // biome-ignore format: a table
  test.each([
    [different(1), { machine: "pce" }, /use `baseTile` 64, or `vram`/],
    [different(1), { machine: "pce", baseTile: 64 }],
    [different(1), { machine: "nes" }, /follow a map of 256x8 pixels/],
    [different(1), { machine: "nes", attributes: true }],
    [paint(512, 240, () => BLACK), { machine: "nes", block: { width: 256, height: 240 } }],
    [different(449), { machine: "sms" }, /room beside its map for 448 tiles/],
    [different(448), { machine: "sms" }],
  ])("without it, files that cannot work get a warning, and others none (%#)", (picture, options, message) => {
    expect(warningsOf(picture, options)).toEqual(message ? [expect.stringMatching(message)] : []);
  });
});

describe("--pad", () => {
  test("the pixels that complete a tile are entry 0, and bring no colour", () => {
    const picture = paint(12, 4, (x) => (x % 2 ? RED : WHITE));
    const { tiles, map, palettes } = encodeScreen(picture, { machine: "gbc", pad: true });
    expect([hex(tiles), hex(map), hex(palettes)]).toEqual([
      `${"5500".repeat(4)}${"0000".repeat(4)}${"5000".repeat(4)}${"0000".repeat(4)}`,
      "0001",
      "ff7f1f0000000000",
    ]);
  });

  test("an indexed picture keeps its indices", () => {
    const png = indexedPng(["000000", "ff0000", "00ff00", "0000ff"], [3, 2, 1], 1);
    const { file } = ff2map("snes2 --pad --tiles t --map m", png);
    expect(file("t")).toBe(`a0c0${"00".repeat(14)}`);
  });

  test("the places that complete a block take no tile", () => {
    const options = { machine: "snes4", block: { width: 256, height: 256 } };
    const picture = paint(512, 224, () => RED);
    expect(() => encodeScreen(picture, options)).toThrow("or use `pad`");
    const { map, usage } = encodeScreen(picture, { ...options, pad: true });
    expect([map.length, usage.tiles.used]).toEqual([4096, 1]);
  });
});

describe("--use-tiles", () => {
  const [a, b, c] = [1, 2, 3].map((number) => numbered(number));
  const set = Buffer.from(
    encodeScreen(row(a, a, b), { machine: "gb", keepDuplicates: true }).tiles,
  );

  test("the set keeps its numbers and its repeats, and new tiles follow it", () => {
    const { file, status } = ff2map("gb --use-tiles s --tiles s --map m", row(b, c, a), { s: set });
    expect([status, file("m"), file("s").length / 32]).toEqual([0, "020300", 4]);
    expect(file("s").slice(0, 96)).toBe(hex(set));
  });

  test("with no --tiles, a missing tile is an error with its position", () => {
    expect(ff2map("gb --use-tiles s --map m", row(b, a), { s: set }).file("m")).toBe("0200");
    expectFailure(
      ff2map("gb --use-tiles s --map m", row(b, c), { s: set }),
      /tile at 8,0 is not in/,
    );
  });

  test("a tile is found mirrored, and under whichever given sub-palette the set has it", () => {
    const usePalette = [
      "ffffff",
      "000000",
      "ff0000",
      "00ff00",
      "000000",
      "ffffff",
      "0000ff",
      "0000ff",
    ];
    const useTiles = encodeScreen(row(a), {
      machine: "gbc",
      usePalette: usePalette.slice(4),
    }).tiles;
    const options = { machine: "gbc", attributes: true, usePalette, useTiles, addTiles: false };
    expect(
      hex(
        encodeScreen(
          row((x, y) => a(7 - x, y)),
          options,
        ).attributes,
      ),
    ).toBe("21");
  });

  test.each([
    ["gb --use-tiles odd --map m", /has 3 bytes, but gb tiles take 16/],
    ["gb --map m", /'--tiles <FILE>' not specified/],
    ["gb --use-tiles s --keep-duplicates --map m", /add --tiles FILE/],
  ])("%s is refused", (line, message) => {
    expectFailure(ff2map(line, row(a), { s: set, odd: "abc" }), message);
  });
});

test("--keep-duplicates stores every tile in order, unflipped", () => {
  const a = numbered(1);
  const { map, usage } = encodeScreen(
    row(a, a, (x, y) => a(7 - x, y)),
    { machine: "snes2", keepDuplicates: true },
  );
  expect([hex(map), usage.tiles.used]).toEqual(["000001000200", 3]);
});

describe("--priority", () => {
  const picture = paint(24, 8, () => RED);
  const mask = paint(24, 8, (x, y) =>
    x > 15 ? undefined : x === 15 && y === 7 ? 0x000001 : BLACK,
  );

  test.each([
    ["snes4", "m", "000000200000"],
    ["md", "m", "000080000000"],
    ["sms", "m", "000000100000"],
    ["gbc --attributes a", "a", "008000"],
  ])("%s sets the bit where the mask is not black", async (machine, name, expected) => {
    const files = { p: await writePng(readFarbfeld(mask)) };
    expect(ff2map(`${machine} --priority p --tiles t --map m`, picture, files).file(name)).toBe(
      expected,
    );
  });

  test("a pixel under half alpha sets no bit, whatever its colour", () => {
    const p = paint(24, 8, () => RED);
    for (let pixel = 0; pixel < 24 * 8; pixel++) {
      p.writeUInt16BE([0, 0x7fff, 0x8000][(pixel % 24) >> 3], 16 + pixel * 8 + 6);
    }
    expect(ff2map("md --priority p --tiles t --map m", picture, { p }).file("m")).toBe(
      "000000008000",
    );
  });

  test.each([
    ["gba4", mask, /gba4 has no priority bit/],
    ["gbc", mask, /add --attributes FILE/],
    ["md", paint(8, 8, () => RED), /mask is 8x8, and the screen 24x8/],
    ["md", "text", /^ff2map: p /],
  ])("%s is refused (%#)", (machine, p, message) => {
    expectFailure(ff2map(`${machine} --priority p --tiles t --map m`, picture, { p }), message);
  });
});

test("gb's tile numbers wrap from a base of 128, there and back", () => {
  const picture = different(256);
  const options = { machine: "gb", baseTile: 128 };
  const files = encodeScreen(picture, options);
  expect([0, 127, 128, 255].map((cell) => files.map[cell])).toEqual([128, 255, 0, 127]);
  expect(decodeScreen(files, { ...options, width: 256, height: "auto" })).toEqual(picture);
});

describe("--to-c", () => {
  testWith("gcc")("a compiler reads every part from the header", () => {
    const picture = legalScreen("gbc", { columns: 4, rows: 3, tiles: 6, palettes: 2 });
    const { cwd, file } = ff2map("gbc --tiles t --map m --attributes a --palettes p", picture);
    writeFileSync(join(cwd, "s.h"), succeeded(ff2map("gbc --to-c s", picture)));
    const parts = ["tiles", "map", "attributes", "palettes"];
    writeFileSync(
      join(cwd, "main.c"),
      `#include <stdio.h>
       #include "s.h"
       _Static_assert(s_width == 32 && s_height == 24 && __alignof__(s_map) >= 4, "");
       int main(void) { ${parts.map((part) => `fwrite(s_${part}, 1, sizeof s_${part}, stdout);`).join("")} }`,
    );
    const printed = succeeded(sh("gcc -Wall -Wextra main.c && ./a.out", { cwd }));
    expect(hex(printed)).toBe([..."tmap"].map(file).join(""));
    const read = succeeded(run("bit2ff", "8 auto gb --from-c s_tiles -i s.h".split(" "), { cwd }));
    expect(read).toEqual(succeeded(run("bit2ff", "8 auto gb -i t".split(" "), { cwd })));
  });

  test.each([
    ["gb --to-c 1st", /not a C identifier/],
    ["gb --to-c s --stats", /--stats and --to-c both write to standard output/],
    ["gb --tiles t --map m -o s.h", /add --to-c NAME/],
  ])("%s is refused", (line, message) => expectFailure(ff2map(line, row(numbered(1))), message));
});

describe("--use-palette", () => {
  const area = (...colours) => paint(16, 16, (x, y) => stripes(...colours)(x & 7, y & 7));
  const nes = "nes --vram --tiles t --map m --palettes p --use-palette";

  test.each(["given", "NES:given"])("%s gives back the codes that it was given", (spec) => {
    const { file } = ff2map(`${nes} ${spec}`, area(BLACK, WHITE), {
      given: Buffer.from("1d201237", "hex"),
    });
    expect(file("p")).toBe("1d201237");
  });

  test("a word's spare bit stays, unless a backdrop replaces the word", () => {
    const usePalette = Buffer.from("0080ffff1f80e003", "hex");
    const palettesOf = (more) =>
      hex(
        encodeScreen(row(stripes(WHITE, GREEN)), { machine: "snes2", usePalette, ...more })
          .palettes,
      );
    expect([palettesOf({}), palettesOf({ backdrop: "0000ff" })]).toEqual([
      "0080ffff1f80e003",
      "007cffff1f80e003",
    ]);
  });

  test("on the NES a colour takes the nearest given entry, with a warning if that is far", () => {
    const { status, stderr, file } = ff2map(`${nes} given`, area(WHITE, 0x4051d0, BLACK), {
      given: Buffer.from("0f301237", "hex"),
    });
    expect([status, file("t")]).toEqual([0, `80${"00".repeat(7)}40${"00".repeat(7)}`]);
    expect(stderr).toMatch(
      /^ff2map: warning: #4051d0 becomes #4240ff, which is far.*--chart FILE\n$/,
    );
  });
});

describe("--chart", () => {
  // A made-up emulator, in which code n is a blue of 4n, but $0F and $0D are black and $30 is white.
  const colourOf = (code) => ({ 13: BLACK, 15: BLACK, 48: WHITE })[code] ?? 0x200000 + 4 * code;
  const chart = Buffer.from(
    Array.from({ length: 64 }, (_, code) => colourOf(code).toString(16).padStart(6, "0")).join(""),
    "hex",
  );
  const codes = [0x0f, 0x21, 0x22, 0x30];
  const picture = paint(16, 16, (x) => colourOf(codes[x & 3]));
  const cwd = scratch();
  for (const [name, bytes] of Object.entries({
    chart,
    codes: Buffer.from(codes),
    short: "ff0000\n",
  }))
    writeFileSync(join(cwd, name), bytes);
  const through = (line, input) => {
    const [name, ...args] = line.split(" ");
    return run(name, args, { input, cwd });
  };
  const quietly = (line, input) => succeeded(through(`${line} --chart chart`, input));

  test("every command that reads or writes codes goes by it", () => {
    expect(hex(quietly("ff2pal --as nes", picture))).toBe("0f212230");
    expect(quietly("pal2ff --from nes -i codes")).toEqual(paint(4, 1, (x) => colourOf(codes[x])));
    const tiles = quietly("ff2bit gb --palette nes:codes", picture);
    expect(hex(tiles)).toBe("5533".repeat(32));
    expect(quietly("bit2ff 16 16 gb --palette nes:codes", tiles)).toEqual(picture);
    expect(quietly("ff-quantize --machine nes", picture)).toEqual(picture);
    expect(quietly("ff-quantize --palette nes:codes", picture)).toEqual(picture);
    const screen = "nes --vram --tiles t --map m --palettes p";
    quietly(`ff2map ${screen} --backdrop 000000`, picture);
    expect(hex(readFileSync(join(cwd, "p")))).toBe("0f212230");
    expect(quietly(`map2ff 16 16 ${screen}`)).toEqual(picture);
  });

  test("without it, far colours get one warning", () => {
    expect(through("ff2pal --as nes", picture).stderr).toMatch(
      /^ff2pal: warning: .*--chart FILE\n$/,
    );
    succeeded(
      through(
        "ff2pal --as nes",
        paint(1, 1, () => 0xfffeff),
      ),
    );
  });

  test.each([
    ["ff2pal --as nes --chart short", /has 1 colour, but the NES has 64 codes/],
    ...[
      "ff2pal",
      "ff2pal --as gb",
      "ff2bit nes",
      "ff2bit nes --palette chart",
      "ff-quantize 4",
      "ff-quantize --machine md",
      "ff2map md --to-c a",
    ].map((line) => [`${line} --chart chart`, /--chart is for NES codes/]),
  ])("%s is refused", (line, message) => expectFailure(through(line, picture), message));
});
