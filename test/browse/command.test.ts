import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MAX_BROWSED_MIB, writeBrowsePage } from "../../src/browse/index.js";
import { findGraphics } from "../../src/rom/index.js";
import { expectFailure, ROOT, run, scratch, sh, succeeded } from "../support/commands.js";
import { ROM } from "./rom.js";

const cwd = scratch();
writeFileSync(join(cwd, "game.rom"), ROM);

function contentsOf(page: Buffer): unknown {
  return JSON.parse(/<script id="contents"[^>]*>(.*)<\/script>/.exec(String(page))[1]);
}

test("the command writes the library's page, with the regions that the finder gives", () => {
  const regions = findGraphics(ROM, { machine: "nes" });
  expect(regions).not.toEqual([]);
  const page = succeeded(run("bit-browse", ["-i", "game.rom", "--machine", "nes"], { cwd }));
  expect(page.equals(writeBrowsePage(ROM, { name: "game.rom", regions }))).toBe(true);
});

test("standard input is called FILE, and --no-find gives no regions", () => {
  const page = succeeded(run("bit-browse", ["--no-find"], { input: ROM }));
  expect(contentsOf(page)).toEqual({ name: "FILE" });
});

test.each([
  [["-i", "game.rom", "-o", "./game.rom"], /the output would replace .\/game.rom/],
  [["--no-find", "--machine", "nes"], /cannot be used with/],
  [["-i", "game.rom", "--machine", "pdp11"], /"pdp11"/],
])("%j is refused", (args, message) => {
  expectFailure(run("bit-browse", args, { cwd }), message);
  expect(readFileSync(join(cwd, "game.rom")).equals(ROM)).toBe(true);
});

test("a file over the limit is refused", () => {
  const size = MAX_BROWSED_MIB * 2 ** 20 + 1;
  expectFailure(sh("bit-browse < /dev/zero"), /the input is over the limit of 64 MiB/);
  expect(() => writeBrowsePage(new Uint8Array(size))).toThrow(/FILE is over the limit of 64 MiB/);
});

test("regions are put in order, and one outside the file is refused", () => {
  const [first, second] = [0, 16].map((offset) => ({ offset, length: 16, format: "gb", width: 8 }));
  const write = (size: number) =>
    writeBrowsePage(new Uint8Array(size), { regions: [second, first] });
  expect(contentsOf(write(32))).toEqual({ name: "FILE", regions: [first, second] });
  expect(() => write(31)).toThrow(/a region's length is 16; give a whole number, from 1 to 15/);
});

test.each(["page", "worker"])(
  "the %s's script needs nothing of Node's, and cannot end its element",
  (name) => {
    const script = readFileSync(join(ROOT, `dist/browse/${name}.js`), "utf8");
    expect(script.match(/\b(Buffer|require|process)[.(]|^import |<\/script|<!--/gm)).toBeNull();
  },
);
