// What the generators share: --exclude and --runtime.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectFailure, run, sh, succeeded } from "../support/commands.js";
import { folderOf, under } from "./toolchains.js";

const KEPT = { "a.txt": "a", "raw/b.txt": "b", "sub/raw.png": "c", "x.DS_Store": "d" };
const UNWANTED = {
  ".DS_Store": "",
  "sub/.DS_Store": "",
  "sub/.git/config": "",
  ".art.xcf": "",
  "raw/b.png": "",
  "copy (2)/a.txt": "",
  ".#a.txt": { link: "absent" },
};
const GLOBS = [".DS_Store", ".git/", "*.xcf", "./raw/*.png", "copy (2)", ".#*"];
const FLAGS = GLOBS.map((glob) => `--exclude '${glob}'`).join(" ");

test.each([
  "mkllfs in",
  "ivm64-fsgen -r in",
  "find in | LC_ALL=C sort | ivm64-fsgen --files-from -",
])("%s --exclude gives what it would without those files", (command) => {
  const cluttered = folderOf(under("in/", { ...KEPT, ...UNWANTED }));
  expect(succeeded(sh(`${command} ${FLAGS}`, { cwd: cluttered })).toString()).toBe(
    succeeded(sh(command, { cwd: folderOf(under("in/", KEPT)) })).toString(),
  );
});

test("a wildcard does not match the .. of a path", () => {
  const cwd = join(folderOf({ "in/a.txt": "a", "in/.b": "b", "build/": "" }), "build");
  const output = (command) => succeeded(sh(command, { cwd })).toString();
  const expected = output("ivm64-fsgen ../in/a.txt");
  expect(output("ivm64-fsgen -r ../in --exclude '.*'")).toBe(expected);
  expect(output("ivm64-fsgen -r ../in --exclude ../in/.b")).toBe(expected);
});

test("a pattern that leaves out every input gets a warning", () => {
  const cwd = folderOf({ ".cache/in/a.txt": "a" });
  expect(run("ivm64-fsgen", ["-r", ".cache/in", "--exclude", ".*"], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("warning: --exclude leaves out every input, such as .cache/in"),
  });
});

test("an empty pattern is refused", () => {
  expectFailure(run("mkllfs", [".", "--exclude", ""], { cwd: folderOf({}) }), /lacks a pattern/);
});

test("ivm64-fsgen keeps a dangling link, and calls it that", () => {
  const cwd = folderOf({ "in/link": { link: "absent" } });
  expect(run("ivm64-fsgen", ["-r", "in"], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("warning: in/link is a dangling link to absent"),
  });
});

describe.each([
  ["mkllfs", "llfs.h"],
  ["ivm64-fsgen", "dirent.h"],
  ["fsgen", "libc.h"],
])("%s --runtime", (command, name) => {
  test.each([`${command} --runtime lib`, `farbkit build --run '${command} --runtime lib'`])(
    "as %s, it keeps each edit, and says so",
    (line) => {
      const cwd = folderOf({});
      const read = (file) => readFileSync(join(cwd, "lib", file), "utf8");
      succeeded(sh(`${line}; ${line}`, { cwd }));
      const [shipped, count] = [read(name), readdirSync(join(cwd, "lib")).length];
      for (const number of [1, 2]) {
        const { status, stderr } = sh(`echo '/* ${number} */' >> lib/${name}; ${line}`, { cwd });
        expect(stderr).toMatch(`warning: lib/${name} was edited`);
        expect(stderr).toMatch(`kept as lib/${name}.~${number}~\n`);
        expect([status, read(name)]).toEqual([0, shipped]);
      }
      expect(read(`${name}.~1~`)).toBe(`${shipped}/* 1 */\n`);
      expect(read(`${name}.~2~`)).toBe(`${shipped}/* 2 */\n`);
      expect(readdirSync(join(cwd, "lib"))).toHaveLength(count + 2);
    },
  );
});
