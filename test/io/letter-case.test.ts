import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { expect, test, vi } from "vitest";
import { Files } from "../../src/io/files.js";
import { scratch } from "../support/commands.js";

const system = vi.hoisted(() => ({ ignoresCase: false }));

vi.mock("node:fs", async (original) => {
  const fs = await original();
  const fold = (name) => name.toLowerCase().normalize("NFD");
  const existsSync = (path) =>
    system.ignoresCase
      ? fs
          .readdirSync(dirname(path))
          .map(fold)
          .includes(fold(basename(path)))
      : fs.existsSync(path);
  return { ...fs, existsSync };
});

const NAMES = [
  ["T.bin", "t.bin"],
  ["h\u00e9", "he\u0301"],
];

test.each(NAMES)("new files %s and %s are one if the file system says so", (...names) => {
  const folder = scratch();
  system.ignoresCase = true;
  expect(() => new Files(folder).replace(names, () => {})).toThrow(`${names[1]} is named twice`);
  expect(readdirSync(folder)).toEqual([]);
});

test.runIf(process.platform === "linux").each(NAMES)("%s and %s are otherwise two", (...names) => {
  const folder = scratch();
  system.ignoresCase = false;
  new Files(folder).replace(names, () => {});
  expect(readdirSync(folder).sort()).toEqual(names.toSorted());
});
