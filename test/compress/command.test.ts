import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { METHODS } from "../../src/compress/index.js";
import { expectFailure, run, scratch, succeeded } from "../support/commands.js";
import { manSource } from "../support/manual.js";
import { hex } from "./samples.js";

const DATA = hex("07".repeat(20));
const STREAM = hex("10 140000 20 07 07 f001 000000");

test("it packs with padding, and unpacks whatever follows the stream", () => {
  expect(succeeded(run("bit-compress", ["LZ10"], { input: DATA }))).toEqual(STREAM);
  const input = Buffer.concat([STREAM, STREAM]);
  expect(succeeded(run("bit-compress", ["-d", "lz10"], { input }))).toEqual(DATA);
});

test("a bad stream leaves the output as it was", () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "cut.lz"), STREAM.subarray(0, 8));
  writeFileSync(join(cwd, "tiles"), "old");
  const result = run("bit-compress", ["-d", "lz10", "-i", "cut.lz", "-o", "tiles"], { cwd });
  expectFailure(result, "the lz10 stream is cut short at offset 8");
  expect(readFileSync(join(cwd, "tiles"), "utf8")).toBe("old");
});

test("an unknown method is refused, with the nearest", () => {
  expectFailure(run("bit-compress", ["rle30"]), "(nearest: rl30); use lz10, lz11, rl30, zx0,");
});

test("an endless input is refused", () => {
  expectFailure(run("bit-compress", ["-d", "lz10", "-i", "/dev/zero"]), "the limit of 64 MiB");
});

test("the man page lists every method as the help does", () => {
  const help = succeeded(run("bit-compress", ["--help"])).toString();
  for (const { name, description } of METHODS) {
    expect(help).toContain(description);
    expect(manSource("bit-compress.1")).toContain(`Cm ${name} Ta ${description}\n`);
  }
});
