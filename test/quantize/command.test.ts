import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  expectFailure,
  run,
  scratch,
  scratchWithFixtures,
  sh,
  succeeded,
} from "../support/commands.js";
import { header, picture } from "../support/pictures.js";
import { distinct, painted } from "./pixels.js";

const rainbow = painted(32, 32, (x, y) => [x * 8, y * 8, x + y]);

test("with no arguments there are 256 colours, the same on every run", () => {
  const [first, second] = [0, 1].map(() => succeeded(run("ff-quantize", [], { input: rainbow })));
  expect(distinct(first)).toHaveLength(256);
  expect(second).toEqual(first);
});

test("a photograph reaches an OLED with no warning", () => {
  const script = `2ff --fit 128x64 < photo.jpg | ff-quantize --machine ssd1306 --dither atkinson |
    ff2bit ssd1306`;
  expect(succeeded(sh(script, { cwd: scratchWithFixtures() }))).toHaveLength(1024);
});

test("--palette reads a machine's palette words", () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "two.pal"), Buffer.from([0x03, 0x30]));
  const input = picture(["c02020", "2020c0"]);
  expect(succeeded(run("ff-quantize", ["--palette", "sms:two.pal"], { cwd, input }))).toEqual(
    picture(["ff0000", "0000ff"]),
  );
});

test("--palette-only puts transparency first, then dark before light", () => {
  const input = picture(["ffffff", "00ff00", "12345600", "0000ff", "ffffff", "00ff00"], 3);
  expect(succeeded(run("ff-quantize", ["--palette-only"], { input }))).toEqual(
    picture(["00000000", "0000ff", "00ff00", "ffffff"]),
  );
});

test.each([
  [["0"], /the count is "0"; give a whole number, from 1 to 256/],
  [["257"], /from 1 to 256/],
  [["5", "--machine", "nes"], /5 colours are too many for nes, which holds 4/],
  [["--machine", "snes"], /unknown format "snes" \(nearest: snes2, snes4, snes8, mode7 or snes3\)/],
  [["--dither", "floyd"], /none, floyd-steinberg, atkinson, bayer or blue-noise/],
  [["--palette", "missing.gpl"], /cannot read missing.gpl/],
  [["--palette", "clear.ff"], /only transparent colours/],
])("%j is refused", (args, message) => {
  const cwd = scratch();
  writeFileSync(join(cwd, "clear.ff"), picture(["00000000"]));
  expectFailure(run("ff-quantize", args, { cwd, input: rainbow }), message);
});

test.each([
  ["truncated", rainbow.subarray(0, 100), /truncated/],
  ["too large", Buffer.concat([header(1 << 14, 1 << 14), Buffer.alloc(1 << 16)]), /over the limit/],
])("input that is %s leaves the output file as it was", (_, input, message) => {
  const output = join(scratch(), "out.ff");
  writeFileSync(output, "old");
  expectFailure(run("ff-quantize", [4, "-o", output], { input }), message);
  expect(readFileSync(output, "utf8")).toBe("old");
});
