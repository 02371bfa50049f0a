import { expect, test } from "vitest";
import { Files } from "../../src/io/files.js";
import { findInputs, hasNameMark, outputNameFor } from "../../src/io/inputs.js";
import { project } from "../build/support.js";

const NAMES = `game/icons/sun.png game/icons/Moon.png game/icons/a.b.png game/icons/10.png
  game/icons/9.png game/icons/.hidden.png game/icons/folder.png/deep.png game/icons/rain.bmp
  game/odd/[x].png game/odd/x.png game/!.gif shared/sun.png`.split(/\s+/);

const { cwd, sh } = project(Object.fromEntries(NAMES.map((name) => [name, ""])));
sh("ln -s ../shared game/link; ln -s x.png game/odd/alias.png");
const find = (...words) => findInputs(new Files(`${cwd}/game`), words);
const paths = (...words) => find(...words).map(({ path }) => path);

test.each([[[]], [["icons/sun.png"]], [["absent.png"]], [["-"]], [["odd/[x].png"]]])(
  "%j is an ordinary input",
  (words) => expect(find(...words)).toBeUndefined(),
);

test("a pattern's matches are files, sorted by code unit and named without their extension", () => {
  expect(find("icons/*.png")).toEqual(
    ["10", "9", "Moon", "a.b", "sun"].map((name) => ({ path: `icons/${name}.png`, name })),
  );
});

test("words keep their order, and a file that comes twice counts once", () => {
  expect(paths("icons/sun.png", "odd/[x].png", "./icons/[sM]*", "odd/[x].png")).toEqual([
    "icons/sun.png",
    "odd/[x].png",
    "./icons/Moon.png",
  ]);
  expect(paths("odd/{x,alias}.png")).toEqual(["odd/alias.png", "odd/x.png"]);
});

test.each([
  "./icons/s*",
  "icons/**/d*.png",
  "../shared/*",
  "../game/icons/*.{bmp,gif}",
  "link/../shared/*.png",
  "o*/../*.gif",
  "odd/\\[*",
  `${cwd}/shared/*.png`,
])("%s gives the paths that bash gives", (pattern) => {
  const { text } = sh(`shopt -s globstar nullglob; cd game; printf '%s\\n' ${pattern}`);
  expect(paths(pattern)).toEqual(text.trim().split("\n"));
});

test.each([
  [["icons/*.gif"], "no file matches icons/*.gif, and none has that name; check the pattern"],
  [["icons/sun.png", "absent/*"], "no file matches absent/*,"],
  [["icons/sun.png/*"], "no file matches icons/sun.png/*,"],
  [["icons/sun.png", "-"], "-i - cannot be one of several; name a file"],
  [["icons/*.png", "../shared/*"], "icons/sun.png and ../shared/sun.png both have the name sun"],
])("%j is refused", (words, message) => {
  expect(() => find(...words)).toThrow(message);
});

test.each([
  ["build/%.2bpp", "build/$&%.2bpp", true],
  ["%/%.c", "$&%/$&%.c", true],
  ["100%%.c", "100%.c", false],
  ["%%%.c", "%$&%.c", true],
  ["all.c", "all.c", false],
])("the output %s of the picture $&%% is %s", (template, name, isMarked) => {
  expect(outputNameFor(template, "$&%")).toBe(name);
  expect(hasNameMark(template)).toBe(isMarked);
});
