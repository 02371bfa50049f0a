import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import vectors from "../../fixtures/vectors.json";
import { encode, writePalette } from "../../src/index.js";
import { machinesWith } from "../../src/machines/find.js";
import { MACHINES } from "../../src/machines/table.js";
import { HARDWARE } from "../screens/generate.js";
import { ROOT } from "../support/commands.js";
import { manSource } from "../support/manual.js";
import { hex, picture } from "../support/pictures.js";

const names = (machines) => machines.map(({ name }) => name);
const SCREENS = names(machinesWith("screen"));

test("the screen tests have every machine with a tile map", () => {
  expect(Object.keys(HARDWARE)).toEqual(SCREENS);
});

test("every machine with tiles has a known answer", () => {
  const tiled = MACHINES.filter(({ depths: [depth] }) => depth !== undefined).filter(
    ({ packer, depths: [depth] }) => packer({ depth, width: 16 }).layout === "sheet",
  );
  expect(vectors.map(({ format }) => format)).toEqual(expect.arrayContaining(names(tiled)));
});

test("the manual has every machine, and every tile map", () => {
  const formats = manSource("farbkit.7").match(/(?<=^\.It (Cm )?)[\w-]+/gm);
  expect(formats).toEqual(expect.arrayContaining(names(MACHINES)));
  expect(manSource("ff2map.1").split(/\s+/)).toEqual(expect.arrayContaining(SCREENS));
  const maps = readFileSync(join(ROOT, "docs/screens.md"), "utf8").match(
    /(?<=^\| [^|]*`)\w+(?=`)/gm,
  );
  expect(maps).toEqual(expect.arrayContaining(SCREENS));
});

// A toolchain's row lists the machines that it serves.
test("no other source file has a machine's name as a string", () => {
  const quoted = new RegExp(`(?<!machine: |machines: \\[[^\\]]*)"(${names(MACHINES).join("|")})"`);
  const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter(
    (file) => file.endsWith(".ts") && quoted.test(readFileSync(join(ROOT, "src", file), "utf8")),
  );
  // LVGL's formats are a table too, which says which of ours each is made of.
  expect(files).toEqual([
    join("lvgl", "formats-8.ts"),
    join("lvgl", "formats.ts"),
    join("machines", "table.ts"),
  ]);
});

test.each(SCREENS)("on %s, white is not the word that screens keep for transparency", (as) => {
  expect(hex(writePalette(["ffffff"], { as }))).not.toBe("ffff");
});

test.each([
  ["gb1", "80"],
  ["nes1", "7f"],
])("with no palette, a black pixel before seven white ones in %s is %s", (format, byte) => {
  const row = picture(["000000", ...Array(7).fill("ffffff")]);
  expect(hex(encode(row, { format, pad: true })).slice(0, 2)).toBe(byte);
});
