import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMMANDS, ROOT, run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { fencedBlocks, manExamples, manSource, parseTranscript } from "../support/manual.js";
import { testWith } from "../support/tools.js";

const PAGES = readdirSync(join(ROOT, "man"));
const GUIDES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((file) => `docs/${file}`)];

/** The programs of Debian's that an example may call. */
const OUTSIDE = /(?<=^|[|&;] )(cc|make|curl|man|arm-none-eabi-gcc|qemu-system-arm)(?= )/gm;

/** Runs a page's transcripts in order, in one folder, and compares any output that they show. */
function testTranscripts(page, blocks) {
  const transcripts = blocks.map(parseTranscript).filter(({ script }) => script);
  if (transcripts.length === 0) return;
  const programs = new Set(transcripts.flatMap(({ script }) => script.match(OUTSIDE) ?? []));
  testWith("bash", ...programs)(`the examples in ${page} run, and print what it shows`, () => {
    const cwd = scratchWithFixtures();
    for (const { script, output } of transcripts) {
      const { status, text } = sh(`exec 2>&1\n${script}`, { cwd });
      expect(status, `${script}\n${text}`).toBe(0);
      if (output) expect(text.trimEnd(), script).toBe(output.trimEnd());
    }
  });
}

describe.each([...COMMANDS, "build", "run"])("%s", (name) => {
  const title = COMMANDS.includes(name) ? `${name}.1` : `farbkit-${name}.1`;
  const help = () => succeeded(run(name, ["--help"])).toString();

  test("its man page has every option of its help", () => {
    const flags = help()
      .split(/^Example:/m)[0]
      .match(/(?<=^ {2}|^ {2}-\w, |[a-z|] )--?[a-zA-Z][\w-]*/gm);
    expect(flags).toContain("--help");
    const page = manSource(title);
    const lacking = flags.filter(
      (flag) => !new RegExp(`Fl ${flag.slice(1)}(\\s|$)`, "m").test(page),
    );
    expect(lacking).toEqual([]);
  });

  test("its help has an example, which its man page has too", () => {
    const examples = /^Example:\n((?: {2}.+\n)+)/m.exec(help())[1].trim().split(/\n +/);
    const shown = manExamples(title)
      .join("")
      .replace(/\\?\n +/g, " ")
      .replace(/ +/g, " ");
    for (const example of examples) expect(shown).toContain(example);
  });

  test("--version prints the package's version", () => {
    expect(run(name, ["--version"]).text).toBe(`${require("../../package.json").version}\n`);
  });
});

for (const page of PAGES) {
  testWith("mandoc")(`${page} is clean under mandoc -Tlint`, () => {
    // mandoc finds our own pages in the current folder. Whether it finds others is up to the machine.
    const { text } = sh(`mandoc -Tlint ${page} 2>&1`, { cwd: join(ROOT, "man") });
    const foreign = /outdated mandoc\.db|manual not found: Xr (?!ff|farb|bit|\w*2ff)/;
    expect(text.split("\n").filter((line) => line && !foreign.test(line))).toEqual([]);
  });
  testTranscripts(page, manExamples(page));
}

for (const guide of GUIDES.filter((file) => file.endsWith(".md"))) {
  testTranscripts(guide, fencedBlocks(guide, "console"));
}
