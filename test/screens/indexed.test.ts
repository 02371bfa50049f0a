import { describe, expect, test } from "vitest";
import {
  decodeScreen,
  encodeScreen,
  readFarbfeld,
  readPicture,
  writeFarbfeld,
  writePng,
} from "../../src/index.js";
import { run, scratch, succeeded } from "../support/commands.js";
import { hex } from "../support/pictures.js";
import { indexedPng, takeApart } from "../support/png.js";
import { HARDWARE, legalScreen } from "./generate.js";

const pairs = (...items) => items.flatMap((item) => [item, item]);
const [KEY, BLACK, WHITE, RED, BLUE] = ["ff00ff", "000000", "ffffff", "ff0000", "0000ff"];
const TWO = [KEY, WHITE, BLACK, RED, KEY, BLUE, WHITE, BLACK];

async function files(machine, palette, row, options = {}) {
  const { tiles, map, palettes } = encodeScreen(await readPicture(indexedPng(palette, row)), {
    machine,
    ...options,
  });
  const firstRows = tiles.filter((_, i) => i % 16 < 2);
  return [firstRows, map, palettes].map(hex);
}

describe("an indexed picture", () => {
  const WORDS = "1f7cff7f00001f00" + "1f7c007cff7f0000";

  test("keeps its sub-palettes and their order, though entry 0 is not in use", async () => {
    expect(await files("snes2", TWO, pairs(5, 6, 7, 7, 1, 2, 3, 3))).toEqual([
      "cf3f",
      "00040000",
      WORDS,
    ]);
  });

  test("may use the first entry 0 in a tile of another sub-palette", async () => {
    expect(await files("snes2", TWO, pairs(0, 5, 6, 7))).toEqual(["330f", "0004", WORDS]);
  });

  test("keeps an entry 0 of its own colour, and warns that the backdrop shows there", async () => {
    const warnings = [];
    const onWarning = (text) => warnings.push(text);
    expect(await files("snes2", TWO.with(4, RED), pairs(4, 5, 6, 7), { onWarning })).toEqual([
      "330f",
      "0004",
      "1f7cff7f00001f001f00007cff7f0000",
    ]);
    expect(warnings).toEqual([expect.stringContaining("index 4 is an entry 0")]);
  });

  test("keeps its indices under a palette that has their colours", async () => {
    const usePalette = [KEY, WHITE, WHITE, RED];
    expect((await files("snes2", usePalette, pairs(0, 1, 2, 3), { usePalette }))[0]).toBe("330f");
  });

  test("is matched by colour to a palette in another order", async () => {
    const usePalette = [KEY, RED, BLACK, WHITE];
    expect((await files("snes2", TWO, pairs(0, 1, 2, 3), { usePalette }))[0]).toBe("333c");
  });

  test.each([
    ["mixes sub-palettes", TWO, pairs(1, 1, 5, 5)],
    [
      "has a sub-palette past the machine's",
      [...TWO, ...Array(25).fill(RED), BLUE, WHITE],
      pairs(33, 33, 34, 34),
    ],
  ])("that %s is packed, with its entry 0 as the backdrop", async (_, palette, row) => {
    expect((await files("snes2", palette, row))[2]).toBe("1f7c007cff7f0000");
  });

  test("is packed if a transparent pixel is no entry 0, or if the backdrop is another", async () => {
    expect((await files("snes2", [KEY, WHITE, "00000000"], pairs(1, 1, 2, 2)))[0]).toBe("f000");
    expect((await files("snes2", TWO, pairs(1, 1, 1, 1), { backdrop: RED }))[2]).toMatch(
      /^1f00ff7f/,
    );
  });

  test("on gb has its order in the palette, and a warning if that is not written", () => {
    const input = indexedPng(["555555", WHITE, BLACK, "aaaaaa"], pairs(1, 3, 0, 2));
    const args = ["gb", "--tiles", "t", "--map", "m"];
    const cwd = scratch();
    expect(hex(succeeded(run("ff2map", [...args, "--palettes", "-"], { input, cwd })))).toBe("72");
    expect(run("ff2map", args, { input, cwd }).stderr).toMatch(/warning: .*--palettes FILE/);
  });
});

test.each(Object.keys(HARDWARE))(
  "on %s, a screen's files come back through PNG",
  async (machine) => {
    const farbfeld = legalScreen(machine, { columns: 12, rows: 8, tiles: 20 });
    const options = { machine, attributes: machine === "gbc" };
    const first = encodeScreen(readFarbfeld(farbfeld), options);
    const image = await readPicture(
      await writePng(decodeScreen(first, { machine, width: 96, height: 64 })),
    );
    expect(writeFarbfeld(image).equals(farbfeld)).toBe(true);
    expect(encodeScreen(image, options)).toEqual(first);
  },
);

test.each(Object.keys(HARDWARE))(
  "on %s, a PNG of colours gives what its farbfeld gives",
  async (machine) => {
    const farbfeld = legalScreen(machine, {
      columns: 12,
      rows: 8,
      tiles: 20,
      clear: true,
      palettes: 1,
    });
    const args = [machine, "--vram", "--tiles", "-", "--map", "m", "--palettes", "p"];
    const tilesOf = (input) => hex(succeeded(run("ff2map", args, { input, cwd: scratch() })));
    expect(tilesOf(await writePng(readFarbfeld(farbfeld)))).toBe(tilesOf(farbfeld));
  },
);

describe("map2ff", () => {
  const cwd = scratch();
  const flags = ["snes2", "--tiles", "t", "--map", "m", "--palettes", "p"];
  const palette = [KEY, WHITE, WHITE, RED, BLACK, BLUE, WHITE, BLACK];
  const draw = (...more) => {
    succeeded(
      run("ff2map", flags, { input: indexedPng(palette, pairs(0, 1, 2, 3, 0, 5, 6, 7)), cwd }),
    );
    return run("map2ff", [16, 8, ...flags, ...more], { cwd });
  };

  test("--png keeps the colour of an entry 0 that never shows", () => {
    expect(takeApart(succeeded(draw("--png")))).toEqual({
      palette,
      row: pairs(0, 1, 2, 3, 0, 5, 6, 7),
    });
  });

  test("--png --clear makes every entry 0 transparent", () => {
    expect(takeApart(succeeded(draw("--png", "--clear"))).palette).toEqual(
      palette.with(0, "00000000").with(4, "00000000"),
    );
  });

  test("to farbfeld, it warns of two entries of one sub-palette that share a colour", () => {
    expect(draw().stderr).toMatch(/^map2ff: warning: indices 1 and 2 are both #ffffff.*--png.*\n$/);
  });
});
