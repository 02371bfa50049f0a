// Files that the manifest does not name: those that a job extracts, and those whose source is gone.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/commands.js";
import { manifest, project, SPRITES, tile } from "./support.js";

const ROM = readFileSync(join(ROOT, "fixtures/game.gba"));
const EXTRACT = ["*.gba", "bit-find --extract x -o {name}.txt"];
const CONVERT = ["x/*.png", "ff2bit gba4 -o y/{name}.bin"];

test("a later rule gets extracted files in the first build", () => {
  const { build, list, sh } = project({ "farbkit.toml": manifest(EXTRACT, CONVERT), "a.gba": ROM });
  expect(build()).toMatchObject({ stderr: "", counts: "3 built, 0 up to date" });
  expect([list("x").length, list("y").length]).toEqual([2, 2]);
  expect(build()).toMatchObject({ stderr: "", counts: "0 built, 3 up to date" });
  sh("rm -r x y");
  expect(build().counts).toBe("3 built, 0 up to date");
});

test.each([
  [[CONVERT, EXTRACT], {}, "would be a source of the patterns at farbkit.toml:2"],
  [[EXTRACT], { "b.gba": ROM }, "a.gba and b.gba would both write x/"],
])("extracted files that clash fail every build (%#)", (rules, more, message) => {
  const { build } = project({ "farbkit.toml": manifest(...rules), "a.gba": ROM, ...more });
  for (const { status, stderr } of [build(), build()]) {
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  }
});

const PICTURE = "x/000062c_gba4.png";

test.each([
  [[CONVERT, EXTRACT], "a source"],
  [[["t.png", `ff2bit gb --palette ${PICTURE} -o t.bin`], EXTRACT], "a file that .* reads"],
  [[["t.png", `ff-invert | ff-invert -o ${PICTURE}`], EXTRACT], "the output of another job"],
])("an extracted file does not replace one that the build needs (%#)", (rules, what) => {
  const files = { "a.gba": ROM, "t.png": tile(1), [PICTURE]: tile(1) };
  const { build, list, read } = project({ "farbkit.toml": manifest(...rules), ...files });
  for (const { status, stderr } of [build(), build()])
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(`${PICTURE} would replace ${what}`),
    ]);
  // A PNG's width is at byte 16.
  expect([list("x"), read(PICTURE).readUInt32BE(16)]).toEqual([["000062c_gba4.png"], 8]);
});

test("extracted files that a later rule reads are replaced", () => {
  const { build } = project({ "farbkit.toml": manifest(EXTRACT, CONVERT), "a.gba": ROM });
  build();
  expect(build("--force")).toMatchObject({ stderr: "", counts: "3 built, 0 up to date" });
});

test("a file that is no longer extracted is a leftover", () => {
  const { build, write } = project({ "farbkit.toml": manifest(EXTRACT, CONVERT), "a.gba": ROM });
  build();
  write({ "a.gba": Buffer.concat([ROM.subarray(0, 256), Buffer.alloc(4096), ROM.subarray(256)]) });
  for (const { stderr } of [build(), build()])
    expect(stderr).toMatch(/no rule writes x\/.* any more/);
});

const EMBEDDED = {
  "farbkit.toml": manifest(SPRITES, "mkllfs out files.c"),
  "gfx/a.png": tile(1),
  "gfx/b.png": tile(2),
  "out/notes.txt": "",
};

test("a leftover is found by its name when the record is lost, until it is touched", () => {
  const { build, sh } = project(EMBEDDED);
  build();
  sh("rm -r gfx/b.png .farbkit");
  for (const { stderr } of [build(), build()]) {
    expect(stderr).toMatch(/^farbkit build: warning: out\/b\.2bpp is named like an output.*\n$/);
  }
  sh("touch -t 200001010000 out/b.2bpp");
  expect(build().stderr).toBe("");
});

test("a file of the user's among the outputs is no leftover", () => {
  const { build } = project({ ...EMBEDDED, "out/font.2bpp": "" });
  expect(build().stderr + build().stderr).toBe("");
});

test.each([
  [["gfx/a.png", SPRITES[1]], /^$/],
  [["gfx/{a,c}.png", SPRITES[1]], /^$/],
  ["ff2bit gb -i gfx/a.png -i gfx/c.png -o out/%.2bpp", /^$/],
  ["ff2bit gb -i 'gfx/*.png' -o out/%.2bpp", /out\/b\.2bpp is named like an output/],
  [["gfx/{a,b}.png", SPRITES[1]], /out\/b\.2bpp is named like an output/],
])(
  "with no record, a rule with no wildcard can have left only its own names (%#)",
  (rule, said) => {
    const { build, sh } = project({
      "farbkit.toml": manifest(rule, "mkllfs out files.c"),
      "gfx/a.png": tile(1),
      "gfx/c.png": tile(1),
      "out/b.2bpp": "",
    });
    build();
    sh("rm -r .farbkit");
    expect(build().stderr).toMatch(said);
  },
);
