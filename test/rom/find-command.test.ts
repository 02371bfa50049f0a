import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readPicture } from "../../src/index.js";
import { drawRegions, findGraphics } from "../../src/rom/index.js";
import {
  expectFailure,
  ROOT,
  run,
  scratchWithFixtures,
  sh,
  succeeded,
} from "../support/commands.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";

const input = readFileSync(join(ROOT, "fixtures/game.gba"));

test("it lists a ROM's regions as commands", () => {
  expect(succeeded(run("bit-find", [], { input })).toString()).toBe(
    "bit2ff 128 auto gba4 --offset 0x62c --length 2048     # 64 tiles; palette at 0x400\n" +
      "bit2ff 128 auto gba4 --offset 0x1a00 --compress lz10  # 48 tiles; palette at 0x400\n",
  );
});

test("--json has the compression only where there is one", () => {
  const common = { format: "gba4", width: 128, score: expect.any(Number) };
  expect(JSON.parse(run("bit-find", ["--json"], { input }).text)).toStrictEqual([
    { offset: 1580, length: 2048, ...common, palettes: [0x400] },
    { offset: 6656, length: 447, ...common, compression: "lz10", palettes: [0x400] },
  ]);
});

test("--extract writes each region's own indices, and --sheet what the library draws", async () => {
  const cwd = scratchWithFixtures();
  succeeded(run("bit-find", ["-i", "game.gba", "--extract", "a/b", "--sheet", "s.png"], { cwd }));
  const names = readdirSync(join(cwd, "a/b"));
  expect(names).toEqual(["000062c_gba4.png", "0001a00_gba4_lz10.png"]);
  const [art, font, sheet] = await Promise.all(
    [...names.map((name) => `a/b/${name}`), "s.png"].map((name) =>
      readPicture(readFileSync(join(cwd, name))),
    ),
  );
  expect([art.width, art.height, font.width, font.height]).toEqual([128, 32, 128, 24]);
  // The top row of the digit 0.
  expect([...font.indices.subarray(0, 8)]).toEqual([0, 15, 15, 15, 15, 0, 0, 0]);
  const drawn = drawRegions(input, findGraphics(input));
  expect(Buffer.from(sheet.data.buffer).equals(Buffer.from(drawn.data.buffer))).toBe(true);
});

test("threads find what one thread does", () => {
  const rom = Buffer.alloc(3 << 20);
  for (let at = 0; at < rom.length - input.length; at += 0x3fe00) rom.set(input, at);
  const alone = findGraphics(rom);
  expect(alone).toHaveLength(24);
  const listed = JSON.parse(sh("bit-find --json", { input: rom }).text);
  expect(listed).toEqual(alone.map(({ tiles: _, ...fields }) => fields));
});

test("it says when it knows no header, and --machine overrules one", () => {
  const bare = run("bit-find", [], { input: input.subarray(0x400) });
  expect(bare.stderr).toMatch(/^bit-find: warning: the input has no header.*--machine/);
  expect(bare.text).toMatch(/gba4 --offset 0x22c .*\n.*gba4 --offset 0x1600 --compress lz10/);
  expect(run("bit-find", ["--machine", "MD"], { input }).text).not.toContain("gba4");
});

test("with nothing to find, the list is empty, no picture is written, and the status is 2", () => {
  const cwd = scratchWithFixtures();
  const args = ["--machine", "gb", "--json", "--sheet", "s.png"];
  const result = run("bit-find", args, { input: randomBytes(999), cwd });
  expectFailure(result, /found no tiles/, 2);
  expect(result.text).toBe("[]\n");
  expect(existsSync(join(cwd, "s.png"))).toBe(false);
});

test.each([
  [["--machine", "n64"], /"n64" is not a machine.*use nes, gb, gbc, snes, gba, md, sms, gg or pce/],
  [["--sheet", "-"], /standard output is for the list/],
  [["--sheet", "./game.gba"], /would replace .\/game.gba/],
  [["-o", "game.gba"], /would replace game.gba/],
  [["-o", "x", "--sheet", "x"], /x is named twice/],
  [["--extract", "logo.png"], /logo.png is not a directory/],
])("%j is refused", (args, message) => {
  const cwd = scratchWithFixtures();
  expectFailure(run("bit-find", ["-i", "game.gba", ...args], { cwd }), message);
});

testWith("script")("a terminal shows progress, which is erased before the list", () => {
  const { text } = sh("script -qec 'bit-find -i game.gba' /dev/null", {
    cwd: scratchWithFixtures(),
  });
  expect(text).toContain("bit-find: 100% searched\x1b[?7h\r\x1b[Kbit2ff 128");
});

test("no output takes the place of the ROM on standard input", () => {
  const cwd = scratchWithFixtures();
  for (const line of ["bit-find --sheet", "bit-find -o", "bit-browse -o"])
    expectFailure(sh(`${line} game.gba < game.gba`, { cwd }), /game.gba, which is an input/);
  succeeded(sh(`cmp game.gba ${ROOT}/fixtures/game.gba`, { cwd }));
});

test("the list is not lost with a sheet that cannot be written", () => {
  const cwd = scratchWithFixtures();
  const { status, text } = run("bit-find", ["-i", "game.gba", "--sheet", "no/s.png"], { cwd });
  expect([status, text.split("\n").length]).toEqual([1, 3]);
});
