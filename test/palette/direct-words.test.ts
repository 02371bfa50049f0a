import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, scratch, succeeded } from "../support/commands.js";

const cwd = scratch();

test.each([
  ["rgba5551be", "f801003e", "ffff00000000ffff00000000ffff0000"],
  ["rgb888", "102030405060", "101020203030ffff404050506060ffff"],
  ["bgra8888", "102030f040506070", "303020201010f0f06060505040407070"],
  ["la88", "10ff8040", "101010101010ffff8080808080804040"],
])("a palette of %s words is read, at an offset too, and written", (format, words, pixels) => {
  writeFileSync(join(cwd, "words"), Buffer.from(words, "hex"));
  writeFileSync(join(cwd, "rom"), Buffer.from(`aa${words}`, "hex"));
  for (const palette of [`${format}:words`, `${format}:rom --palette-offset 1`]) {
    const args = `2 1 +0 --tile 8x1 --pad --palette ${palette}`.split(" ");
    const input = succeeded(run("bit2ff", args, { input: Buffer.of(0x40), cwd }));
    expect(input.subarray(16).toString("hex")).toBe(pixels);
    const { stdout } = run("ff2pal", ["--all", "--as", format], { input });
    expect(stdout.toString("hex")).toBe(words);
  }
});
