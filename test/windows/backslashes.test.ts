// What a backslash means on Linux, and in a manifest anywhere.

import { expect, test } from "vitest";
import { manifest, project, tile } from "../build/support.js";
import { run, succeeded } from "../support/commands.js";

const { raw } = String;
const ART = { "art/a.png": tile(1), "art/sub/b.png": tile(2) };
const withRule = (rule, files = {}) =>
  project({ ...ART, ...files, "farbkit.toml": manifest(rule) });
const WRITE_SLASH = "a backslash does not separate folders in a manifest; write / in ";

test.each([
  [["art/*.png", raw`ff2bit gb -o build\{name}.chr`], 3, raw`build\{name}.chr`],
  [["art/*.png", raw`ff2bit gb -o {dir}\{name}.chr`], 3, raw`{dir}\{name}.chr`],
  [["art/*.png", raw`ff2bit gb -o 'build\a.chr'`], 3, raw`'build\a.chr'`],
  [raw`ff2bit gb -i 'art/*.png' -o build\%.chr`, 2, raw`build\%.chr`],
  [raw`mkllfs art a.c --exclude sub\b.png`, 2, raw`sub\b.png`],
  [[raw`art\*.png`, "ff2bit gb -o {name}"], 2, raw`art\*.png`],
  [[raw`art\\a.png`, "ff2bit gb -o {name}"], 2, raw`art\\a.png`],
  [[raw`art\{a,b}.png`, "ff2bit gb -o {name}"], 2, raw`art\{a,b}.png`],
  [[["art/*.png", raw`art\sub\b.png`], "ff2bit gb -o {name}"], 2, raw`art\sub\b.png`],
])("the rule %j is refused", (rule, line, word) => {
  const { build, list } = withRule(rule);
  const stderr = `farbkit build: farbkit.toml:${line}: ${WRITE_SLASH}${word}\n`;
  expect(build()).toMatchObject({ status: 1, stderr });
  expect(list()).toEqual([...Object.keys(ART), "farbkit.toml"]);
});

test.each([
  ["art/a.png", raw`ff2bit gb -o build\font.chr`, 3, raw`build\font.chr`],
  ["art/a.png", raw`ff2bit gb --output=out\bg`, 3, raw`out\bg`],
  ["art/a.png", raw`ff2bit gb -o build\new\tiles.chr`, 3, raw`build\new\tiles.chr`],
  [raw`art\title.png`, "ff2bit gb -o a", 2, raw`art\title.png`],
])("in TOML's double quotes, from %s and run %s are refused", (from, line, number, word) => {
  const { build } = project({
    ...ART,
    "farbkit.toml": `[[rule]]\nfrom = "${from}"\nrun = "${line}"\n`,
  });
  const stderr = `farbkit build: farbkit.toml:${number}: ${WRITE_SLASH}${word}\n`;
  expect(build()).toMatchObject({ status: 1, stderr });
});

test.each(["2ff -i art/a.png\n| ff2bit\tgb -o\nout/a", "ff2bit gb -i art/a.png\n-o out/a"])(
  "TOML's escapes may separate the words of %j",
  (line) => {
    const { build, list } = withRule(line);
    succeeded(build());
    expect(list("out")).toEqual(["a"]);
  },
);

test.each([
  [[["art/**/*.png", raw`!sub\*.png`], "ff2bit gb -o {name}"], raw`!sub\*.png`],
  [raw`mkllfs art a.c --exclude 'sub\*.png'`, raw`'sub\*.png'`],
  [raw`ff2bit gb -i art\*.png -o %`, raw`art\*.png`],
  [["art/*.png", raw`ff2bit gb -o build\\{name}`], raw`build\\{name}`],
])("the rule %j, which may hold an escape, gets a warning", (rule, word) => {
  expect(withRule(rule).build().stderr).toContain(`${WRITE_SLASH}${word}\n`);
});

test.each([
  [[raw`odd/a\*.png`, "ff2bit gb -o out/{name}"], "a*"],
  [[raw`odd/a\\b.png`, "ff2bit gb -o out/{name}"], raw`a\b`],
  [[raw`odd/a\[1\].png`, "ff2bit gb -o out/{name}"], "a[1]"],
  [[raw`art/a\.png`, "ff2bit gb -o out/{name}"], "a"],
  [[["art/*.png", raw`!a\{1,2\}`], raw`ff2bit gb -o out/x\{name\}`], "xa"],
  [["art/*.png", raw`ff2bit gb -o out/my\ {name}\(1\)`], "my a(1)"],
  [raw`ff2bit gb -i art/a\*.png -o out/%`, "a"],
  [raw`ff2bit gb -i art/\*.png -o out/%`, "a"],
])("the escapes of %j keep their meaning", (rule, output) => {
  const odd = { "odd/a*.png": tile(1), "odd/a\\b.png": tile(1), "odd/a[1].png": tile(1) };
  const { build, list } = withRule(rule, odd);
  succeeded(build());
  expect(list("out")).toEqual([output]);
});

test("on a Linux command line, a backslash is an escape or part of a name", () => {
  const { build, list, cwd } = project({ "a\\b.png": tile(1) });
  succeeded(build("--run", raw`ff2bit gb -o out/x\{name}`, raw`a\b.png`));
  expect(list("out")).toEqual([raw`xa\b`]);
  const embedded = (...args) => succeeded(run("ivm64-fsgen", args, { cwd }));
  expect(embedded("-r", ".", "--exclude", raw`\out`, "--exclude", ".farbkit")).toEqual(
    embedded(raw`a\b.png`),
  );
});
