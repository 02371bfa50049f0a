import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { joinPipeline, splitPipeline } from "../../src/build/pipeline.js";
import { run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { manifest, project, SPRITES, tile } from "./support.js";

const GOOD = manifest(SPRITES);

/** The one line of a refusal, after checking that nothing was written. */
function refusal(text, files = {}, ...args) {
  const { build, list } = project({ "farbkit.toml": text, "gfx/a.png": tile(1), ...files });
  const before = list();
  const { status, stderr, text: printed } = build(...args);
  expect({ status, printed, files: list() }).toEqual({ status: 1, printed: "", files: before });
  expect(stderr).toMatch(/^farbkit build: [^\n]+\n$/);
  return stderr.slice("farbkit build: ".length, -1);
}

test("a manifest of version 1 builds what it always did", () => {
  const cwd = scratchWithFixtures();
  // The manifest's *.png is meant for hero.png, and not for fixtures that came later.
  succeeded(sh("ls *.png | grep -v -e hero -e screen -e logo | xargs rm", { cwd }));
  succeeded(run("build", ["--file", "version-1.toml"], { cwd }));
  const inFolder = (script) => sh(script, { cwd }).text;
  expect(inFolder("find out -type f | sort")).toBe(
    "out/files.c\nout/gfx/hero.2bpp\nout/gfx/{a b}/photo.jpg size\nout/hero.h\n",
  );
  const tiles = readFileSync(join(cwd, "out/gfx/hero.2bpp"));
  expect(createHash("md5").update(tiles).digest("hex")).toBe("9aa129cd99077f581db814c108c18f99");
  expect(inFolder("cat out/gfx/*/*size")).toBe("16 8\n");
  expect(inFolder("grep static out/hero.h")).toBe(
    "static const unsigned char hero_tiles[64] = {\n",
  );
  expect(inFolder("cat out/files.c")).toContain('"{a b}/photo.jpg size"');
});

test.each([
  ["a BOM", Buffer.from(`\ufeff${GOOD}`)],
  ["CRLF and blank lines", `\n${GOOD}\n`.replaceAll("\n", "\r\n\r\n")],
  ["UTF-16", Buffer.from(`\ufeff${GOOD}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${GOOD}`, "utf16le").swap16()],
  ["inline tables", `rule = [{ from = "${SPRITES[0]}", run = "${SPRITES[1]}" }]`],
])("a manifest with %s reads as clean", (_, text) => {
  const { build, row } = project({ "farbkit.toml": text, "gfx/a.png": tile(1) });
  expect(build()).toMatchObject({ status: 0, stderr: "" });
  expect(row("out/a.2bpp")).toBe("ff00");
});

test.each([
  ['[[rule]]\n\nform = "x"\nrun = "x"', '7: unknown key "form" (nearest: from)'],
  ['[[rule]]\nfrom = [\n"a",\n"b"]\nrnu = """\nx\n"""', '9: unknown key "rnu" (nearest: run)'],
  ['[[rules]]\nrun = "x"', '5: unknown key "rules" (nearest: rule)'],
  ['[[rule]]\nfrom = "x"', "5: the rule has no `run`"],
  ['[[rule]]\nrun = ["a", "b"]', "6: `run` is not text"],
  ['[[rule]]\nfrom = 3\nrun = "x"', "6: `from` names no files"],
  ['[[rule]]\nfrom = ["!a"]\nrun = "x"', "6: `from` names no files"],
  ['[[rule]]\nfrom = []\nrun = "x"', "6: `from` names no files"],
  ['[[rule]]\nfrom = "gfx\\sprites"', "6: unrecognised escape sequence; write / in paths"],
  ["[[rule]]\nrun = ff2bit", "6: invalid value; put text in quotes"],
  [`[[rule]]\nfrom = "${"{a,b}".repeat(11)}"\nrun = "ff2pal -o x"`, "6: the pattern"],
  [`[[rule]]\nfrom = "${"*".repeat(70000)}"\nrun = "ff2pal -o x"`, "6: the pattern"],
])("a bad rule is refused with its line, before a good one runs (%#)", (text, message) => {
  expect(refusal(`${GOOD}\n${text}`)).toContain(`farbkit.toml:${message}`);
});

test.each([
  ["", "farbkit.toml has no rules"],
  ["rule = []", "farbkit.toml has no rules"],
  ['[rule]\nrun = "x"', "farbkit.toml:1: `rule` is not a list of rules"],
  [`# ${"x".repeat(1 << 20)}`, "over the limit of 1 MiB"],
])("a manifest with no list of rules is refused (%#)", (text, message) => {
  expect(refusal(text)).toContain(message);
});

test.each([
  ["ff2bti gb -o x", 'unknown command "ff2bti" (nearest: ff2bit)'],
  ["ff2bit gb | gzip", "a pipeline runs only farbkit's commands"],
  ["tftp-serve", "a pipeline cannot run tftp-serve"],
  ["farbkit build", "a pipeline cannot run build"],
  ["ff2bit gb --blok=8x16 -o x", 'ff2bit has no flag "--blok" (nearest: --block)'],
  [
    "ff2map gb --tiles t --map m --palette p",
    "--palettes, --base-palette, --use-palette or --palettes-at",
  ],
  ["ff2bit gb --block big -o x", 'ff2bit: --block is "big"'],
  ["ff2bit -o x", "missing required argument 'format'"],
  ["ff2bit ness -o x", 'unknown format "ness" (nearest: nes or nes1)'],
  ["bit2ff 8 8 ness -o x", 'unknown format "ness" (nearest: nes or nes1)'],
  ["ff2map nez --tiles t --map m", '"nez" is not a machine'],
  ["ff2bit gb -o x\nff2pal --as gb -o y", "ff2pal follows ff2bit with no |"],
  ["ff2bit --help", "--help and --version write no file"],
  ["ff2bit gb -o {nmae}", 'unknown placeholder "{nmae}" (nearest: {name})'],
  ["ff2bit gb -o {name.2bpp", 'unknown placeholder "{name.2bpp" (nearest: {name})'],
  ["ff2bit gb > {name}", "no shell runs to redirect; write -o FILE"],
  ["ff2bit gb < {path} -o x", "write -i FILE, or name a rule's source in `from`"],
  ["ff2bit gb -o x && ff2pal -o y", "give the next command a rule or a run of its own"],
  ["ff2bit gb -o x || ff2pal -o y", "give the next command a rule or a run of its own"],
  ['ff2bit gb -o "$HOME/x"', "no shell runs to expand it"],
  ["ff2bit gb -o ~/x", "no shell runs to expand it"],
  ["ivm64-fsgen out/* -o x.c", "put it in a rule's `from`"],
  ["ff2bit gb -i gfx/*.png -o x", "quote it for -i"],
  ["2ff --background #ff0000 -o x", "a comment; put the word in quotes"],
  ["ff2bit gb -o 'x", "it is never closed"],
  ["2ff | | ff2bit gb -o x", "a command is missing"],
  ["ff2bit gb", "the last command writes no file; name one with -o FILE"],
  ["ff2bit gb -o -", "the last command writes no file"],
])("the pipeline %s is refused with its line and the way out", (line, message) => {
  const said = refusal(manifest(SPRITES, ["gfx/*.png", line]));
  expect(said).toMatch(/^farbkit\.toml:7: /);
  expect(said).toContain(message);
});

test("a placeholder needs a source", () => {
  expect(refusal(manifest("ff-glow 8 -o {name}"))).toContain('"{name}" needs a source\'s name');
});

test.each([
  [[SPRITES], "gfx/a.png and gfx/b/a.png would both write out/a.2bpp"],
  [["ff-glow 8 -o x", "ff-glow 9 -o ./gfx/../x"], "5: the rule at farbkit.toml:2 also writes x"],
  [[["gfx/*.png", "2ff | ff2png -o {path}"]], "gfx/a.png would replace its own source"],
  [[["gfx/*.png", "ff2map gb --tiles t --map ./t"]], "t is named twice"],
  [["ff-glow 8 -o farbkit.toml"], "farbkit.toml is the manifest"],
  [["mkllfs --runtime lib", "ff-glow 8 -o lib/llfs.h"], "also writes lib/llfs.h"],
  [["mkllfs gfx farbkit.toml"], "farbkit.toml is the manifest"],
  [[["**/a.png", "2ff | ff2png -o out/{path}"]], 'leave it out of them with "!out/**"'],
  [[["gfx/*.png", "ff2pal -o p"], "ff-glow 8 -o gfx/new.png"], "patterns at farbkit.toml:2"],
])("outputs that clash are refused before anything is written (%#)", (rules, message) => {
  expect(refusal(manifest(...rules), { "gfx/b/a.png": tile(2) })).toContain(message);
});

test.each([
  ["ln -s gfx link", "link/{name}.png"],
  ["ln -s gfx/a.png a.link", "{name}.link"],
])("an output that is its source by another name is refused (%s)", (link, output) => {
  const { sh, build, read } = project({ "gfx/a.png": tile(1) });
  succeeded(sh(link));
  expect(build("--run", `ff2bit gb -o ${output}`, "gfx/a.png").stderr).toContain("its own source");
  expect(read("gfx/a.png")).toEqual(tile(1));
});

test.each([
  [["gfx/a.png"], '"gfx/a.png" has no rule'],
  [["--run", "x", "--file", "y"], "--run takes the place of --file"],
  [["--watch", "--dry-run"], "leave out --watch"],
  [["--jobs", "0"], "--jobs is"],
  [["--file", "other.toml"], "cannot read other.toml"],
])("the arguments %j are refused", (args, message) => {
  expect(refusal(GOOD, {}, ...args)).toContain(message);
});

test("a source above the manifest does not take its output out of the folder named", () => {
  const files = { "game/m.toml": manifest(["../gfx/*.png", "2ff -o build/{dir}/{name}.png"]) };
  expect(refusal("", files, "-f", "game/m.toml")).toContain("would climb out to gfx/a.png");
});

test("without a manifest, it says what to do", () => {
  expect(project({}).build().stderr).toMatch(/no farbkit\.toml here;.*--file or --run/);
});

test("whatever text is taken as a pipeline, bash splits into the same words", () => {
  const piece = fc.constantFrom(..."ab #~*$é=-\t\\", "'", '"', "' '", '"\\""', "\\\n", "\\ ", "''");
  const texts = fc.sample(fc.string({ unit: piece, minLength: 1, maxLength: 8 }), 3000);
  const taken = texts.flatMap((text) => {
    // A line break that no backslash escapes is a blank to us, and the command's end to bash.
    if (text.includes("\\\\\n")) return [];
    try {
      return [{ text, words: splitPipeline(`x ${text}`)[0] }];
    } catch {
      return [];
    }
  });
  expect(taken.length).toBeGreaterThan(500);
  const lines = taken.flatMap(({ text, words }) => [`x ${text}`, joinPipeline([words])]);
  const script = lines.map((line) => `printf '<%s>' ${line} ; echo -n '|'`).join("\n");
  expect(sh("bash <(cat)", { input: script }).text.split("|").slice(0, -1)).toEqual(
    taken.flatMap(({ words }) => Array(2).fill(words.map((word) => `<${word}>`).join(""))),
  );
});
