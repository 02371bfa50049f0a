import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { renderManual } from "../../src/cli/farbkit-help/mdoc.js";
import { ROOT, run, scratch, sh, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";

const MAN = join(ROOT, "man");
const source = (page) => readFileSync(join(MAN, page), "utf8");
const words = (text) => text.match(/\S+/g).join("\n");

for (const page of readdirSync(MAN)) {
  testWith("mandoc")(`${page} as plain text has the words that mandoc gives it`, () => {
    // On so wide a page, mandoc breaks no line at a hyphen.
    const { text } = sh(`mandoc -Tascii -O width=1000 ${page}`, { cwd: MAN });
    const lines = text.replace(/.[\b]/g, "").trimEnd().split("\n");
    const betweenHeaderAndFooter = lines.slice(1, -1).join("\n");
    expect(words(renderManual(source(page)))).toBe(words(betweenHeaderAndFooter));
  });
}

test("without man, farbkit help prints the page", () => {
  const text = succeeded(run("farbkit", ["help", "run"], { env: { PATH: scratch() } })).toString();
  expect(text).toMatch(/^NAME\n {5}farbkit-run - run a pipeline in one process, in any shell\n\n/);
  expect(text).toContain("SYNOPSIS\n     farbkit run [-i file] pipeline\n");
  expect(text).toContain("\n\n     -h, --help\n             Print a summary.\n");
  expect(text).toContain('EXAMPLES\n     $ farbkit run "2ff');
});

test("a section may come before the page, as it does for man", () => {
  const { text } = run("farbkit", ["help", "3", "farbkit"], { env: { PATH: scratch() } });
  expect(text).toBe(renderManual(source("farbkit.3")));
});

test("a page that Git gave Windows' line ends reads the same", () => {
  const page = source("ff2bit.1");
  expect(renderManual(page.replaceAll("\n", "\r\n"))).toBe(renderManual(page));
});

test("no other command carries the renderer", () => {
  const folder = join(ROOT, "dist/commands");
  const hasIt = (file) => readFileSync(join(folder, file), "utf8").includes("renderManual");
  expect(readdirSync(folder).filter(hasIt)).toEqual(["farbkit.js"]);
});
