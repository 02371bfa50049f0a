import { describe, expect, test } from "vitest";
import * as farbkit from "../../src/index.js";
import { manifest, project as withManifest } from "../build/support.js";
import { project } from "../output/support.js";
import { expectFailure, sh, succeeded } from "../support/commands.js";
import { indexedPng } from "../support/png.js";
import { seededRandom } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { HARDWARE, legalScreen, paint } from "./generate.js";
import { BLACK, BLUE, GREEN, hex, numbered, RED, row, stripes, WHITE, YELLOW } from "./support.js";

const { decodeScreen, encodeScreens, filters, readFarbfeld, screenAssets, writeAsset } = farbkit;

/** Images called a, b and so on, from farbfeld files or images. */
const named = (...pictures) =>
  new Map(pictures.map((one, i) => ["abcdef"[i], one.data ? one : readFarbfeld(one)]));
const maps = (screens) => [...screens.values()].map(({ map }) => hex(map));
const tilesFrom = (first, count) =>
  row(...Array.from({ length: count }, (_, i) => numbered(first + i)));

function shown(screen, { width, height }, options) {
  return decodeScreen(screen, { ...options, width, height });
}

describe.each(Object.keys(HARDWARE))("on %s", (machine) => {
  const options = { machine, attributes: machine === "gbc" };
  const whole = readFarbfeld(
    legalScreen(machine, {
      columns: 10,
      rows: 6,
      tiles: 12,
      palettes: Math.min(2, HARDWARE[machine].palettes),
    }),
  );
  const images = named(
    ...[
      [0, 0, 32, 48],
      [32, 0, 48, 16],
      [32, 16, 24, 24],
    ].map(([x, y, width, height]) => filters.crop(whole, { x, y, width, height })),
  );

  test.each(["all", "tiles", "palettes"])(
    "screens of three sizes that share %s come back",
    (share) => {
      const screens = encodeScreens(images, { ...options, share });
      for (const [name, image] of images) {
        expect(hex(shown(screens.get(name), image, { machine }).data.buffer)).toBe(
          hex(image.data.buffer),
        );
      }
      const arrays = (part) => new Set([...screens.values()].map((screen) => screen[part])).size;
      expect(arrays("tiles")).toBe(share === "palettes" ? 3 : 1);
      if (share !== "tiles") expect(arrays("palettes")).toBe(1);
      if (share === "all") expect(screens.get("a").usage.tiles.used).toBeLessThanOrEqual(12);
    },
  );
});

test("tiles are numbered across the screens, in order of first appearance", () => {
  const screens = encodeScreens(named(tilesFrom(0, 3), tilesFrom(2, 3)), { machine: "gb" });
  expect(maps(screens)).toEqual(["000102", "020304"]);
  expect(screens.get("a").usage.tiles).toEqual({ used: 5, limit: 256 });
});

test("a tile of one screen serves another in other colours", () => {
  const images = named(
    row(numbered(5, BLACK, RED)),
    row(numbered(5, BLUE, YELLOW), stripes(BLUE, YELLOW, GREEN, WHITE)),
  );
  const screens = encodeScreens(images, { machine: "gbc", attributes: true });
  expect(maps(screens)).toEqual(["00", "0001"]);
});

test("screens with their own sub-palettes agree on entries where that saves a tile", () => {
  const tile = numbered(5, RED, BLACK);
  const pair = [row(tile), row(tile, stripes(WHITE, BLUE))];
  const options = { machine: "gbc", share: "tiles" };
  expect(maps(encodeScreens(named(...pair), options))).toEqual(["00", "0001"]);
  // A map alone has one sub-palette, which cannot serve a third screen too.
  const three = named(row(numbered(9, GREEN, YELLOW)), ...pair);
  expect(maps(encodeScreens(three, options))).toEqual(["00", "01", "0102"]);
});

test("errors name the picture, or the whole set", () => {
  const crowded = row(numbered(0), stripes(BLACK, WHITE, RED, GREEN, BLUE));
  const fails = (images, options) =>
    expect(() => encodeScreens(images, { machine: "snes2", ...options }));
  fails(named(tilesFrom(0, 1), crowded)).toThrow("the tile at 8,0 of b has 5 colours");
  fails(named(tilesFrom(0, 1), crowded), { share: "tiles" }).toThrow(
    "b: the tile at 8,0 has 5 colours",
  );
  fails(
    named(
      tilesFrom(0, 1),
      paint(8, 9, () => RED),
    ),
  ).toThrow("b: a screen of 8x9 pixels");
  const many = named(tilesFrom(0, 200), tilesFrom(100, 200));
  fails(many, { machine: "gb" }).toThrow(
    "the 2 screens have 300 different tiles, but gb holds 256",
  );
  fails(many, { machine: "gb", share: "tiles" }).toThrow(
    "b: the screen has 300 different tiles with those of the screens before it",
  );
  fails(many, { machine: "gb", share: "palettes", baseTile: 60 }).toThrow(
    "a has 200 different tiles",
  );
  fails(many, { share: "maps" }).toThrow('`share` is "maps"; give tiles, palettes or all');
  fails(new Map()).toThrow("there are no screens");
});

test("with vram, the tiles leave room for the largest map", () => {
  const images = named(
    paint(8, 8, () => RED),
    paint(512, 8, () => RED),
  );
  const screens = [...encodeScreens(images, { machine: "pce", vram: true }).values()];
  expect(screens.map(({ map }) => [map.length, hex(map.subarray(0, 2))])).toEqual([
    [2048, "8000"],
    [4096, "8000"],
  ]);
});

test("on gb, pictures in different tints each keep four shades", () => {
  const greens = row(stripes(0x9bbc0f, 0x8bac0f, 0x306230, 0x0f380f));
  const greys = row(stripes(WHITE, 0xaaaaaa, 0x555555, BLACK));
  const warnings = [];
  const screens = encodeScreens(named(greens, greys), {
    machine: "gb",
    onWarning: (text) => warnings.push(text),
  });
  expect([maps(screens), hex(screens.get("a").tiles), warnings]).toEqual([
    ["00", "00"],
    `5f3f${"ff".repeat(14)}`,
    [],
  ]);
});

describe("indexed pictures", () => {
  const PALETTE = ["ff00ff", "ffffff", "000000", "ff0000"];
  async function build(palette, indices, options = {}) {
    const files = [indexedPng(PALETTE, [0, 1, 2, 2, 2, 2, 2, 2]), indexedPng(palette, indices)];
    const images = named(...(await Promise.all(files.map((file) => farbkit.readPicture(file)))));
    const warnings = [];
    const onWarning = (text) => warnings.push(text);
    const { palettes } = encodeScreens(images, { machine: "snes2", onWarning, ...options }).get(
      "a",
    );
    return [hex(palettes), ...warnings];
  }
  const ALL = [0, 1, 2, 3, 3, 3, 3, 3];

  test("keep their indices if they agree on those in use", async () => {
    expect(await build(PALETTE.with(3, "0000ff"), ALL)).toEqual(["1f7cff7f0000007c"]);
  });

  test("may differ by less than the machine shows", async () => {
    expect(await build(PALETTE.with(1, "fefefe"), ALL)).toEqual(["1f7cff7f00001f00"]);
  });

  test("are renumbered, with a warning, if they nearly agree", async () => {
    expect(await build(PALETTE.with(1, "00ff00"), [0, 1, 2, 2, 2, 2, 2, 2])).toEqual([
      "1f7c0000e003ff7f",
      expect.stringContaining(
        "index 1 is #ffffff in a and #00ff00 in b, so the palette is renumbered",
      ),
    ]);
  });

  test("are renumbered in silence if their orders are unrelated", async () => {
    expect(await build(PALETTE.toReversed(), ALL)).toHaveLength(1);
  });

  test("keep them anyway with `indices`", async () => {
    expect(await build(PALETTE.with(1, "00ff00"), ALL, { indices: true })).toEqual([
      "1f7cff7f00001f00",
      expect.stringContaining("and the sub-palettes get the first"),
    ]);
  });
});

test.each(["all", "tiles", "palettes"])(
  "with lossy, screens that share %s all keep a likeness",
  (share) => {
    const random = seededRandom(4);
    const slope = (width, height, shift) =>
      paint(width, height, (x, y) => Math.min(255, x * 3 + y + random(24)) << shift);
    const images = named(slope(64, 32, 16), slope(24, 40, 8), slope(40, 20, 0));
    const options = { machine: "gba4", lossy: true, pad: true, maxTiles: 12, share };
    for (const [name, screen] of encodeScreens(images, options)) {
      expect(screen.tiles.length).toBeLessThanOrEqual(12 * 32);
      const image = images.get(name);
      const back = shown(
        screen,
        { width: image.width, height: Math.ceil(image.height / 8) * 8 },
        { machine: "gba4" },
      );
      const errors = image.data.reduce((sum, value, i) => sum + (value - back.data[i]) ** 2, 0);
      const psnr = 10 * Math.log10((65535 ** 2 * image.width * image.height * 3) / errors);
      expect(screen.psnr).toBeCloseTo(psnr, 5);
      expect(psnr).toBeGreaterThan(24);
    }
  },
);

describe("ff2map", () => {
  const [A, B] = [tilesFrom(0, 2), tilesFrom(1, 2)];
  function folder() {
    const made = project();
    made.put("icons/a.ff", A);
    made.put("icons/b.ff", B);
    return made;
  }
  const BOTH = "ff2map gb -i icons/*.ff";
  const parts = (text) => Object.keys(JSON.parse(text).parts);

  test.each([
    ["--tiles out/t --palettes out/p", "a.m b.m p t", "0102"],
    ["--tiles out/t --palettes out/%.p", "a.m a.p b.m b.p t", "0102"],
    ["--tiles out/%.t --palettes out/p", "a.m a.t b.m b.t p", "0001"],
    ["--tiles out/%.t --palettes out/%.p", "a.m a.p a.t b.m b.p b.t", "0001"],
  ])("%s writes %s", (flags, names, secondMap) => {
    const { output, written, file } = folder();
    output(`${BOTH} --map out/%.m ${flags}`);
    expect([written().join(" "), hex(file("out/b.m"))]).toEqual([names, secondMap]);
    if (names.endsWith(" t")) expect(file("out/t")).toHaveLength(48);
  });

  test("source output shares only when asked, and as the library does", () => {
    const { output } = folder();
    expect(parts(output(`${BOTH} --to-json`))).toEqual([
      "a_tiles",
      "a_map",
      "a_palettes",
      "b_tiles",
      "b_map",
      "b_palettes",
    ]);
    const json = output(`${BOTH} --to-json --share all`);
    expect(parts(json)).toEqual(["tiles", "palettes", "a_map", "b_map"]);
    expect(output(`${BOTH} --to-json --tiles out/t`)).toEqual(json);
    expect(writeAsset(screenAssets(named(A, B), { machine: "gb" }), { toJson: true }).source).toBe(
      String(json),
    );
    expect(
      String(output(`${BOTH} --to-python % --share tiles`)).match(/^\w+(?= = byte)/gm),
    ).toEqual(["shared_tiles", "a_map", "a_palettes", "b_map", "b_palettes"]);
  });

  test("--stats says what is shared once", () => {
    expect(
      String(folder().output(`${BOTH} --tiles out/t --palettes out/%.p --map out/%.m --stats`)),
    ).toBe("tiles: 3 of 256\na: sub-palettes: 1 of 1\nb: sub-palettes: 1 of 1\n");
  });

  test("--map-only leaves the tiles where they are", () => {
    const { output, command, file } = folder();
    output("ff2map gb -i icons/a.ff --tiles out/t --map out/m");
    const line = "ff2map gb --use-tiles out/t --map-only --to-json";
    expect(JSON.parse(output(line, A))).toEqual({
      constants: { width: 16, height: 8 },
      parts: { map: "0001" },
    });
    expectFailure(command(line, B), /the tile at 8,0 is not in the set of --use-tiles/);
    const options = { machine: "gb", useTiles: file("out/t"), mapOnly: true };
    expect(() => farbkit.screenAsset(readFarbfeld(B), options)).toThrow("is not in the set");
    expect(
      String(output("ff2map gbc --tiles out/u --map-only --to-c b", B)).match(/\w+(?=\[)/g),
    ).toEqual(["b_map", "b_attributes"]);
  });

  test.each([
    ["--tiles out/t --map out/m", /each input needs its own file for --map/],
    ["--share all --tiles out/%.t --map out/%.m", /share their tiles, so --tiles is one file/],
    ["--share tiles --tiles out/t --map out/%.m --palettes out/p", /its own file for --palettes/],
    ["--map-only --tiles out/t --map out/%.m", /--map-only is for a C header/],
    ["--map-only --to-c x", /tiles have nowhere to go; add --tiles FILE/],
    ["-i icon.png --tiles out/t --map out/%.m --block 16x8", /icon.png: a screen of 24x24/],
  ])("refuses %s", (flags, message) => {
    const { command, written } = folder();
    expectFailure(command(`${BOTH} ${flags}`), message);
    expect(written()).toEqual([]);
  });

  test("a manifest knows the shared files, and a changed picture makes all of them anew", () => {
    const rules = manifest(
      "ff2map gb -i 'art/*.ff' --tiles out/all.2bpp --map out/%.map",
      "ff2map gb -i 'art/*.ff' --share all --to-c gfx -o out/%.c",
      ["out/*.{2bpp,c}", "bit-compress rl30 -o packed/{name}"],
    );
    const { build, list, write, read } = withManifest({
      "farbkit.toml": rules,
      "art/a.ff": A,
      "art/b.ff": B,
    });
    expect(build()).toMatchObject({ stderr: "", counts: "6 built, 0 up to date" });
    expect(list("packed")).toEqual(["a", "all", "b", "shared"]);
    expect(build().counts).toBe("0 built, 6 up to date");
    write({ "art/a.ff": tilesFrom(7, 2) });
    build();
    expect(hex(read("out/b.map"))).toBe("0203");
  });

  testWith("gcc")("a source file for each screen links with that of the shared parts", () => {
    const { cwd, output, put } = folder();
    output(`${BOTH} --share all --to-c gfx --header out/%.h -o out/%.c`);
    put(
      "main.c",
      `#include <stdio.h>\n#include "out/shared.h"\n#include "out/b.h"
      int main(void) { printf("%d %d %x", gfx_tile_count, gfx_b_map[1], gfx_tiles[gfx_b_map[1] * 16 + 4]); }`,
    );
    const script = "gcc -std=c99 -Wall -Werror -pedantic main.c out/*.c && ./a.out";
    expect(String(succeeded(sh(script, { cwd })))).toBe("3 2 40");
  });

  test.each([
    ["gb --for gbdk --share all", "x_tiles x_palettes x_a_map x_b_map"],
    ["gb --for gbdk --tiles out/t --map-only", "x_a_map x_b_map"],
    ["gba4 --for grit --share tiles", "xTiles x_aMap x_aPal x_bMap x_bPal"],
    ["md --for sgdk --share all", "x_palette x_tileset x_a x_b"],
  ])("%s declares %s", (flags, names) => {
    const { output, file } = folder();
    output(`ff2map ${flags} -i icons/*.ff --to-c x --header out/x.h -o out/x.c`);
    expect(
      String(file("out/x.h"))
        .match(/(?<=^extern const .* )\w+(?=[[;])/gm)
        .join(" "),
    ).toBe(names);
  });
});
