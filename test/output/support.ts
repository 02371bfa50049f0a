import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run, scratchWithFixtures, succeeded } from "../support/commands.js";
import { indexedPng } from "../support/png.js";

const COLOURS = ["000000", "ff0000", "00ff00", "0000ff"];

/** In gb, each row of the sun is 55 33, and each of the moon ff 00. The moon is two tiles high. */
export const SUN = indexedPng(COLOURS, [0, 1, 2, 3, 0, 1, 2, 3]);
export const MOON = indexedPng(COLOURS.slice(0, 2), Array(8).fill(1), 16);
export const [SUN_HEX, MOON_HEX] = ["5533".repeat(8), "ff00".repeat(16)];

/** A folder with the fixtures, and with those two pictures in icons/. */
export function project() {
  const cwd = scratchWithFixtures();
  const put = (name, content) => writeFileSync(join(cwd, name), content);
  for (const folder of ["icons", "out"]) mkdirSync(join(cwd, folder));
  put("icons/sun.png", SUN);
  put("icons/half-moon.png", MOON);
  const command = (line, input = "") => {
    const [name, ...args] = line.split(" ");
    return run(name, args, { cwd, input });
  };
  return {
    cwd,
    put,
    command,
    output: (line, input) => succeeded(command(line, input)),
    file: (name) => readFileSync(join(cwd, name)),
    written: () => readdirSync(join(cwd, "out")).sort(),
  };
}
