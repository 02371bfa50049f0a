import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { run, scratch, sh } from "../support/commands.js";
import { indexedPng } from "../support/png.js";

export const GREYS = ["ffffff", "aaaaaa", "555555", "000000"];

/** One tile, all of one index. As `gb`, 1 is ff00 for each row, 2 is 00ff and 3 is ffff. */
export function tile(index, palette = GREYS) {
  return indexedPng(palette, Array(8).fill(index));
}

/** Each rule is its `run`, or its `from` and its `run`. */
export function manifest(...rules) {
  const text = (rule) => {
    const [from, line] = Array.isArray(rule) ? rule : [undefined, rule];
    return `[[rule]]\n${from ? `from = ${JSON.stringify(from)}\n` : ""}run = ${JSON.stringify(line)}\n`;
  };
  return rules.map(text).join("\n");
}

export const SPRITES = ["gfx/**/*.png", "ff2bit gb -o out/{name}.2bpp"];

/** A folder with these files, and ways to work in it. */
export function project(files) {
  const cwd = scratch();
  const write = (more) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), content);
    }
  };
  write(files);
  return {
    cwd,
    write,
    read: (name) => readFileSync(join(cwd, name)),
    /** The first row of a `gb` tile. */
    row: (name) => readFileSync(join(cwd, name)).toString("hex", 0, 2),
    list: (folder = ".") =>
      readdirSync(join(cwd, folder), { recursive: true })
        .filter((name) => statSync(join(cwd, folder, name)).isFile())
        .sort(),
    sh: (script) => sh(script, { cwd }),
    /** `counts` is the last line, less its time. */
    build(...args) {
      const result = run("build", args, { cwd });
      return { ...result, counts: /^(.*), \d+\.\d s\n$(?![\s\S])/m.exec(result.text)?.[1] };
    },
  };
}
