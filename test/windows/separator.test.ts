// What is typed on a Windows command line, with node:path made to report Windows' separator.

import { expect, test, vi } from "vitest";
import { typedPipeline } from "../../src/build/backslashes.js";
import { ivm64Fsgen, mkllfs } from "../../src/embed.js";
import { Files } from "../../src/io/files.js";
import { findInputs } from "../../src/io/inputs.js";
import { project } from "../build/support.js";

vi.mock("node:path", async (original) => ({ ...(await original()), sep: "\\" }));

const { raw } = String;
const { cwd } = project({
  "art/a.png": "a",
  "art/[x].png": "x",
  "art/sub/b.png": "b",
});

test.each([
  [raw`art\a*.png`, ["art/a.png"]],
  [raw`.\art\**\b.png`, ["./art/sub/b.png"]],
  [raw`art\{a,sub\b}.png`, ["art/a.png", "art/sub/b.png"]],
  [raw`art\[[]*`, ["art/[x].png"]],
])("-i %s matches %j", (word, paths) => {
  expect(findInputs(new Files(cwd), [word]).map(({ path }) => path)).toEqual(paths);
});

test("the generators of C take either separator", () => {
  const [art, b] = [`${cwd}/art`, `${cwd}/art/sub/b.png`];
  expect(ivm64Fsgen({ files: [b.replaceAll("/", "\\")] })).toEqual(ivm64Fsgen({ files: [b] }));
  const source = mkllfs({ directory: art, exclude: [raw`sub\*.png`] }).toString();
  expect([source.includes("a.png"), source.includes("b.png")]).toEqual([true, false]);
});

test("a pipeline's backslashes become slashes, except at the end of a line", () => {
  expect(typedPipeline(raw`ff2bit gb -o out\{name}.c`)).toBe(raw`ff2bit gb -o out/{name}.c`);
  expect(typedPipeline("2ff \\\n -o a\\b")).toBe("2ff \\\n -o a/b");
});
