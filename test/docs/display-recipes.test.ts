// Runs each row of the table of display recipes, and reads its bytes as the display's library does.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, run, succeeded } from "../support/commands.js";
import { picture } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";

const HARD = [255, 255, 0, 0, 0, 255, 0, 0];
const SOFT = [0, 36, 73, 109, 146, 182, 219, 255];

const bit = (byte, at) => (byte >> at) & 1;
const highFirst = (bytes, x) => bit(bytes[0], 7 - x);

/**
 * For pixel `x` of one row: on a one-bit display whether it is `marked` (lit, drawn or inked), and on
 * others its `brightness` from 0 to 1, in so many `levels`. The first pattern that matches counts.
 */
const DISPLAYS = [
  [/GxEPD2 .* mono/, { marked: (bytes, x) => 1 - highFirst(bytes, x) }],
  [/ mono/, { marked: highFirst }],
  [/ (xbm|b) /, { marked: (bytes, x) => bit(bytes[0], x) }],
  [/ ssd1306/, { marked: (bytes, x) => bytes[x] }],
  // A pixel that is red has no brightness, and so fails.
  [/Waveshare/, { levels: 2, brightness: (bytes, x) => (bytes[1] ? NaN : highFirst(bytes, x)) }],
  [/ epd3/, { levels: 2, brightness: (bytes, x) => (bytes[1] < 255 ? NaN : highFirst(bytes, x)) }],
  [/ l8/, { levels: 256, brightness: (bytes, x) => bytes[x] / 255 }],
  [/ B /, { levels: 16, brightness: (bytes, x) => ((bytes[x >> 1] >> (x % 2 ? 0 : 4)) & 15) / 15 }],
  [/ rgb332/, { levels: 8, brightness: (bytes, x) => (bytes[x] >> 5) / 7 }],
  [/ rgb565be/, { levels: 32, brightness: (bytes, x) => (bytes[x * 2] >> 3) / 31 }],
  [/ rgb565/, { levels: 32, brightness: (bytes, x) => (bytes[x * 2 + 1] >> 3) / 31 }],
  [
    / RGB565A8/,
    {
      levels: 32,
      brightness(bytes, x, behind) {
        const alpha = bytes[28 + x] / 255;
        return ((bytes[13 + x * 2] >> 3) / 31) * alpha + behind * (1 - alpha);
      },
    },
  ],
];

let library = "";
const RECIPES = readFileSync(join(ROOT, "docs", "recipes.md"), "utf8")
  .split("| For light art |\n")[1]
  .split("\n\n")[0]
  .split("\n")
  .slice(1)
  .map((row) => {
    const [name, , command, dark, light] = row
      .replace(/`|nothing/g, "")
      .split("|")
      .slice(1);
    library = name.trim() || library;
    // The bytes are the same in every language.
    const raw = command.replace(/--(c-type|to-python) \S+/, "");
    return { title: `${library} ${raw}`, black: raw + dark, white: raw + light };
  });

test("the table has every recipe", () => expect(RECIPES).toHaveLength(15));

describe.each(RECIPES)("$title", (recipe) => {
  const [, { marked, brightness, levels }] = DISPLAYS.find(([name]) => name.test(recipe.title));

  test.each([
    ["black", "hard", HARD],
    ["white", "hard", HARD],
    ["black", "soft", SOFT],
    ["white", "soft", SOFT],
  ])("is right for a %s icon with %s edges", (ink, _, alphas) => {
    const own = ink === "white" ? 1 : 0;
    const colours = alphas.map((alpha) =>
      Buffer.from([...Array(3).fill(own * 255), alpha]).toString("hex"),
    );
    const [name, ...args] = recipe[ink].trim().split(/ +/);
    for (const input of [picture(colours), indexedPng(colours, [...colours.keys()], 1)]) {
      const bytes = succeeded(run(name, args, { input }));
      for (const [x, alpha] of alphas.entries()) {
        const cover = alpha / 255;
        if (marked) {
          expect(marked(bytes, x)).toBe(Math.round(cover));
          continue;
        }
        const error = Math.abs(brightness(bytes, x, 1 - own) - (own ? cover : 1 - cover));
        expect(error).toBeLessThan(1 / levels);
      }
    }
  });
});
