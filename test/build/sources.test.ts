import { expect, test } from "vitest";
import { SourcePatterns } from "../../src/build/sources.js";
import { project } from "./support.js";

const NAMES = `game/a.png game/B.PNG game/.c.png game/gfx/d.png game/gfx/e.bmp game/gfx/deep/f.png
  game/.hidden/g.png game/(x)/[h].png game/line@break/i.png shared/j.png`
  .split(/\s+/)
  .map((name) => name.replace("@", "\n"));

const { cwd, sh } = project(Object.fromEntries(NAMES.map((name) => [name, ""])));
const home = `${cwd}/game`;
const find = (patterns, folder = home) =>
  [...new Set(new SourcePatterns(folder, patterns).onDisk(() => {}))].sort();

test.each([
  "*.png",
  "?.{png,PNG}",
  "[a-c].*",
  ".*.png",
  "*/*.png",
  "**/*.png",
  "gfx/**",
  "**/deep/**/*",
  "{gfx/deep,.hidden}/*",
  "./gfx/../a.png",
  "\\(x\\)/\\[h\\].png",
  "../**/*.png",
  "../game/gfx/*",
  "../*/?.png",
  `${home}/gfx/*.bmp`,
])("%s finds what bash finds, and would take the same files as outputs", (pattern) => {
  const script = `shopt -s globstar nullglob; cd game
    for f in ${pattern}; do [ -f "$f" ] && realpath -z --relative-to=. "$f"; done; :`;
  const expected = sh(script).text.split("\0").slice(0, -1).sort();
  expect(expected).not.toEqual([]);
  expect(find([pattern])).toEqual(expected);
  const sources = new SourcePatterns(home, [pattern]);
  const all = NAMES.map((name) => `../${name}`.replace("../game/", ""));
  expect(all.filter((path) => sources.match({ path })).sort()).toEqual(expected);
});

test.each([
  [["(x)/*"], ["(x)/[h].png"]],
  [
    ["gfx/**", "!deep"],
    ["gfx/d.png", "gfx/e.bmp"],
  ],
  [["gfx/**", "!gfx/deep/", "!*.bmp"], ["gfx/d.png"]],
  [["../game/gfx/*", "!../game/gfx/d.png"], ["gfx/e.bmp"]],
  [["../*/?.png", "!**/j.*"], ["a.png"]],
  [["../*/?.png", "!../*/a.png"], ["../shared/j.png"]],
  [["*.png", "!game"], ["a.png"]],
])("%j finds %j", (patterns, expected) => {
  expect(find(patterns)).toEqual(expected);
});

test("links to folders are followed, and a loop of them ends", () => {
  const made = project({ "real/a.png": "", "top/b.png": "" });
  made.sh("ln -s ../real top/link; ln -s . real/self");
  expect(find(["top/**/*.png"], made.cwd)).toEqual(["top/b.png", "top/link/a.png"]);
});

test("a name that is not UTF-8 is refused where it could hide a source", () => {
  const made = project({ "a.png": "" });
  made.sh("mkdir $'h\\xe9ros'");
  expect(find(["*.png"], made.cwd)).toEqual(["a.png"]);
  expect(() => find(["**/*.png"], made.cwd)).toThrow("is not UTF-8; rename it");
});
