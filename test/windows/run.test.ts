import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { joinPipeline } from "../../src/build/pipeline.js";
import {
  expectFailure,
  ROOT,
  run,
  scratchWithFixtures,
  sh,
  succeeded,
} from "../support/commands.js";

const { runPipeline } = require("../../dist/index.js");

const cwd = scratchWithFixtures();
const read = (name) => readFileSync(join(cwd, name));
const pipeline = (text, ...flags) => run("run", [...flags, text], { cwd });

test("it gives the shell's bytes, from and to files or the standard streams", () => {
  const wanted = succeeded(sh("2ff --cover 64x64 < photo.jpg | ff2bit rgb565", { cwd }));
  expect(wanted.length).toBe(8192);
  const text = "2ff --cover 64x64 | farbkit ff2bit rgb565";
  expect(succeeded(sh(`cat photo.jpg | farbkit run "${text}"`, { cwd }))).toEqual(wanted);
  succeeded(pipeline(`${text} -o 'a b.bin'`, "-i", "photo.jpg"));
  expect(read("a b.bin")).toEqual(wanted);
});

test("a failure gives that command's status, and replaces no file", () => {
  writeFileSync(join(cwd, "kept.pal"), "old");
  const before = readdirSync(cwd);
  const failed = pipeline(
    "ff2bit gb -i hero.png --save-palette gba4:kept.pal | ff-invert -o new.ff",
  );
  expectFailure(failed, /^ff-invert: the input is not farbfeld/, 2);
  expect(read("kept.pal").toString()).toBe("old");
  expect(readdirSync(cwd)).toEqual(before);
});

test("it patches in place, but only in the last command", () => {
  writeFileSync(join(cwd, "rom.bin"), Buffer.alloc(64));
  const patch = "2ff --png -i hero.png | ff2bit nes --patch rom.bin --offset 0 --length 64";
  expectFailure(pipeline(`${patch} | ff-info`), /only the last command can patch rom.bin/);
  expect(read("rom.bin")).toEqual(Buffer.alloc(64));
  succeeded(pipeline(patch));
  expect(read("rom.bin")).toEqual(succeeded(run("ff2bit", ["nes", "-i", "hero.png"], { cwd })));
});

test("an output that cannot be written stops it before a patch", () => {
  writeFileSync(join(cwd, "rom.bin"), Buffer.alloc(64));
  const patch = "ff2bit nes -i hero.png --patch rom.bin --offset 0 --length 64";
  expectFailure(pipeline(`2ff -i hero.png -o missing/y | ${patch}`), /cannot write missing/);
  expect(read("rom.bin")).toEqual(Buffer.alloc(64));
});

test.each(["2ff --png -i hero.png", "2ff hero.png", "-o x 2ff"])("%s needs quotes", (words) => {
  const { status, stderr } = run("run", words.split(" "), { cwd });
  expect(stderr).toMatch(/^farbkit run: .* is outside the pipeline; put all of it .*\n$/);
  expect(status).toBe(1);
});

test.each([
  ["2ff -i hero.png -o x | ff-info -i ./x", "./x is not written until the pipeline ends"],
  ["ff-invert -i logo.png -o logo.png | ff-info -i logo.png", "logo.png is not written until"],
  ["2ff -i hero.png | ff-invert -o hero.png", "would replace hero.png, which is an input"],
  ["2ff -i hero.png > x", "write -o FILE"],
  ["2ff -i hero.png -o x | ff2bti nes", "nearest: ff2bit"],
  ["2ff -i hero.png -o x | ff2bit nes --nope", 'has no flag "--nope"'],
  ["2ff -i hero.png -o x | 2ff -i logo.png -o x", "x is named twice"],
  ["2ff -i hero.png -o x | 2ff -i logo.png -o missing/y", "cannot write missing/y"],
  ["run ff-info", "cannot run run"],
  ["", "a command is missing"],
])("%j is refused", (text, message) => {
  const { status, stderr } = pipeline(text);
  expect(stderr).toMatch(/^.+\n$/);
  expect(stderr).toContain(message);
  expect(status).toBe(1);
  expect(existsSync(join(cwd, "x"))).toBe(false);
});

test("a dry run on Windows prints farbkit run", () => {
  const commands = [["2ff"], ["ff2bit", "+0,1;2", "-o", "out\\a b.chr"]];
  expect(joinPipeline(commands, "a b.png", true)).toBe(
    String.raw`farbkit run -i "a b.png" "2ff | ff2bit '+0,1;2' -o 'out\a b.chr'"`,
  );
});

test("the library runs a pipeline too", async () => {
  const input = readFileSync(join(ROOT, "fixtures/hero.png"));
  const text = "ff-invert | ff2bit rgb565";
  expect(await runPipeline(text, { input })).toEqual(succeeded(run("run", [text], { input })));
  await expect(runPipeline(text)).rejects.toThrow(/^ff-invert: the input is empty/);
});
