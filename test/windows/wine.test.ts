// farbkit in cmd.exe, on Windows' Node under Wine. To cover a new feature, add a line of `same`.

import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { afterAll, describe, expect } from "vitest";
import { manifest, tile } from "../build/support.js";
import { ROOT, scratch, scratchWithFixtures, sh } from "../support/commands.js";
import { fencedBlocks, parseTranscript } from "../support/manual.js";
import { testWith } from "../support/tools.js";
import { WINE_TOOLS, Windows } from "./wine.js";

/** Whichever test runs first also has to set Wine up. */
const test = (title, body) => testWith(...WINE_TOOLS)(title, body, 400_000);
const { raw } = String;

/** Every test's folder has these, and all of fixtures/. */
const ART = { "art/a.png": tile(1), "art/sub/b.png": tile(2) };

let started: Windows | undefined;
afterAll(() => started?.stop());

/** The first test starts Wine, so that nothing does when the tests are skipped. */
function windows() {
  if (!started) {
    started = new Windows();
    started.start();
  }
  return started;
}

function filled(folder, files = {}) {
  cpSync(join(ROOT, "fixtures"), folder, { recursive: true });
  cpSync(join(ROOT, "docs/example"), join(folder, "example"), {
    recursive: true,
    filter: (path) => !/example\/(build|\.farbkit)$/.test(path),
  });
  for (const [name, content] of Object.entries({ ...ART, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A hash of each file, by its name. A build's record has times in it, and is left out. */
function hashesIn(folder, top = folder, hashes = {}) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && entry.name !== ".farbkit") hashesIn(path, top, hashes);
    if (!entry.isFile()) continue;
    hashes[relative(top, path)] = createHash("sha1").update(readFileSync(path)).digest("hex");
  }
  return hashes;
}

/** Runs each line of a script, and gives all that a user could see afterwards. */
function outcomeOf(script, folder, run) {
  const printed = script
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => {
      const { status, text, stderr } = run(line);
      expect(status, `${line}\n${stderr}`).toBe(0);
      return { text: text.replace(/, \d+\.\d s$/gm, ""), stderr };
    });
  return { printed, files: hashesIn(folder) };
}

/**
 * Tests that `script` succeeds in cmd.exe, and prints and writes what it does in bash on Linux.
 * There its backslashes become slashes, unless `linux` gives another script. `files` are more inputs.
 */
function same(script, { linux = script.replaceAll("\\", "/"), files = {}, title = script } = {}) {
  test(title.replace(/\s*\n\s*/g, "; "), () => {
    const [here, there] = [scratchWithFixtures(), windows().newFolder()];
    const expected = outcomeOf(linux, filled(here, files), (line) => sh(line, { cwd: here }));
    const actual = outcomeOf(script, filled(there, files), (line) => windows().run(line, there));
    expect(actual).toEqual(expected);
  });
}

/** Tests that `line` fails in cmd.exe with one line that has `message`, and changes no file. */
function refused(line, message, files = {}) {
  test(`${line} is refused: ${message}`, () => {
    const folder = filled(windows().newFolder(), files);
    const before = hashesIn(folder);
    const result = windows().run(line, folder);
    expect(hashesIn(folder)).toEqual(before);
    expect(result.stderr).toMatch(/^[\w -]+: [^\n]+\n$/);
    expect(result.stderr).toContain(message);
    expect(result.status).not.toBe(0);
  });
}

/** Runs a line in cmd.exe, and checks for a quiet success. */
function inCmd(line, folder) {
  const result = windows().run(line, folder);
  expect(result, line).toMatchObject({ status: 0, stderr: "" });
  return result;
}

const rules = (...all) => ({ "farbkit.toml": manifest(...all) });
const TO_GB = "ff2bit gb --shades";

describe("the README", () => {
  const first = /npx (.*)/.exec(fencedBlocks("README.md", "sh")[0])[1];
  same(first.replaceAll("fixtures/", ""));
  for (const block of fencedBlocks("README.md", "console")) {
    const { script } = parseTranscript(block);
    same(script, { title: `the example that starts with ${script.split("\n")[0]}` });
  }
  same(raw`farbkit build -f example\farbkit.toml`);
});

describe("builds and outputs", () => {
  // A slow command starts the workers at once. The second build must find nothing to do.
  const photos = Object.fromEntries(
    Array.from("abcdefgh", (name) => [
      `photos/${name}.jpg`,
      readFileSync(join(ROOT, "fixtures/photo.jpg")),
    ]),
  );
  const slow = ["photos/*.jpg", "2ff | ff-quantize 16 | ff2bit rgb565 -o out/{name}.bin"];
  same("node windows\\workers.cjs\nfarbkit build", { files: { ...photos, ...rules(slow) } });
  same(raw`node windows\watch.cjs`);
  same("ff2bit gba4 --shades --offset 0x62c --length 128 --patch game.gba -i hero.png");
  same(raw`${TO_GB} -i "art\**\*.png" -o art\%.2bpp`);
  same(raw`${TO_GB} -i "art/**/*.png" --to-c art --header art\%.h -o art\%.c`);
  same(raw`${TO_GB} -i art\a.png -i art\sub\b.png --to-c art --header art\all.h -o art\all.c`);
});

describe("cmd.exe", () => {
  same(raw`farbkit run "2ff --cover 64x64 -i .\photo.jpg | ff2bit rgb565 -o art\x.bin"`);
  same(raw`farbkit run "${TO_GB} -i 'art\**\*.png' -o art\%.bin"`);

  test("farbkit help shows a page as plain text", () => {
    const { text } = inCmd("farbkit help ff2bit", windows().newFolder());
    expect(text).toMatch(/^NAME\s+ff2bit/m);
    expect(text).not.toMatch(/^\.(Sh|Nm|Fl) /m);
  });

  for (const [command, name] of [
    ["bit-find", "game.gba"],
    ["bit-guess", "tiles.chr"],
  ]) {
    test(`the commands that ${command} prints run`, () => {
      const files = { [`my ${name}`]: readFileSync(join(ROOT, "fixtures", name)) };
      const [here, there] = [filled(scratch(), files), filled(windows().newFolder(), files)];
      const line = `${command} -i "my ${name}"`;
      const commandsIn = ({ text }) => text.match(/bit2ff .*/g).entries();
      for (const [i, printed] of commandsIn(inCmd(line, there)))
        inCmd(`${printed} < "my ${name}" > ${i}.ff`, there);
      for (const [i, printed] of commandsIn(sh(line, { cwd: here })))
        sh(`{ ${printed}\n} < "my ${name}" > ${i}.ff`, { cwd: here });
      expect(hashesIn(there)).toEqual(hashesIn(here));
    });
  }
});

describe("letter case", () => {
  const twins = { "art/Hero.png": tile(1), "art/sub/hero.png": tile(2) };
  refused(raw`fsgen fsgen\lamps.fs -o fsgen\Lamps.fs`, "which is an input");
  refused("ff2map snes4 -i screen.png --tiles T.bin --map t.bin", "named twice");
  refused(raw`${TO_GB} -i "art\**\*.png" -o %.bin`, "named twice", twins);
  refused(raw`mkllfs art ART\A.png`, "which is an input");
  refused("farbkit build", "would both write", {
    ...twins,
    ...rules(["art/**/*.png", `${TO_GB} -o build/{name}.chr`]),
  });
  refused("farbkit build", "also writes", rules("ff-glow 8 -o new/a/x", "ff-glow 9 -o NEW/A/x"));
  refused("farbkit build", "is the manifest", rules("ff-glow 8 -o Farbkit.toml"));
  refused(
    "farbkit build",
    "would replace its own source",
    rules(["art/a.png", "2ff -o ART/A.PNG"]),
  );

  test("a source may be renamed to another case between two builds", () => {
    const folder = filled(
      windows().newFolder(),
      rules(["art/*.png", "2ff -o out/{name}.ff"], ["out/*.ff", "ff-info -o size/{name}"]),
    );
    for (const line of ["farbkit build", raw`ren art\a.png A.png`, "farbkit build"]) {
      inCmd(line, folder);
    }
    expect(readdirSync(join(folder, "size"))).toHaveLength(1);
  });
});

describe("backslashes", () => {
  same(raw`farbkit build --run "${TO_GB} -o build\{name}.chr" "art\*.png" .\art\sub\b.png`);
  same(raw`farbkit build --run "${TO_GB} -i 'art\**\*.png' -o build\%.chr"`);
  same(raw`ivm64-fsgen art\sub\b.png .\art\a.png`);
  same(raw`ivm64-fsgen -r art\ --exclude sub\b.png`);
  same(raw`mkllfs .\art\ --exclude "sub\*.png"`);
  same(raw`fsgen fsgen\lamps.fs --runtime lib\9p`);
  same("ivm64-fsgen --files-from list", {
    files: { list: "art\\a.png\r\nart\\sub\\b.png\r\n" },
    linux: "ivm64-fsgen art/a.png art/sub/b.png",
  });
  same("farbkit build", {
    title: "a manifest's escapes mean what they do on Linux",
    files: {
      "art/[x].png": tile(3),
      ...rules(
        [raw`./art/\[x\]*`, raw`${TO_GB} -o out/a\ b`],
        raw`${TO_GB} -i 'art/\[*' -o out/%`,
        raw`mkllfs art out/art.c --exclude '\[x\].png'`,
      ),
    },
  });
  refused("farbkit build", "write /", rules(["art/*.png", raw`${TO_GB} -o build\{name}.chr`]));
  refused("farbkit build", "write /", rules([raw`art\*.png`, `${TO_GB} -o build/{name}.chr`]));

  test("a pattern or a file may be on another drive", () => {
    const [folder, drive] = [windows().newFolder(), filled(scratch())];
    windows().mount("r", drive);
    for (const line of [
      raw`${TO_GB} -i R:\art\*.png -o %.one`,
      raw`farbkit build --run "${TO_GB} -o {name}.two" R:\art\sub\*.png R:\art\a.png`,
      raw`farbkit build --run "${TO_GB} -o R:\{name}.root" R:\art\a.png`,
      raw`farbkit build --run "${TO_GB} -o R:{name}.bare" R:\art\a.png`,
      raw`ivm64-fsgen R:\art\a.png -o fs.c`,
    ]) {
      inCmd(line, folder);
    }
    expect(Object.keys(hashesIn(folder)).sort()).toEqual(["a.one", "a.two", "b.two", "fs.c"]);
    expect(readdirSync(drive)).toEqual(expect.arrayContaining(["a.root", "a.bare"]));
  });

  test("a build ends when an output's drive is missing", () => {
    const line = raw`farbkit build --run "${TO_GB} -o Q:\out\{name}" art\a.png`;
    const { status, stderr } = windows().run(line, filled(windows().newFolder()));
    expect([status, stderr]).toEqual([1, expect.stringContaining("cannot write Q:/out")]);
  });

  refused("ff-glow 8 -o art", "on a directory");
  refused("ff-glow 8 -o tiles.chr\\", "on a directory");
});

describe("replacing a file", () => {
  const hold = raw`node windows\hold.cjs`;
  const patch = "ff2bit gba4 --shades --offset 0x62c --length 128 --patch game.gba -i hero.png";
  same("ff-quantize 2 --png -i hero.png -o hero.png");
  same("ff-quantize 2 --png -i hero.png -o HERO.png", {
    linux: "ff-quantize 2 --png -i hero.png -o hero.png",
  });
  same(`${hold} briefly game.gba ${patch}`);
  same(`${hold} briefly tiles.chr ${TO_GB} -i hero.png -o tiles.chr`);
  refused(`${hold} throughout game.gba ${patch}`, "another program has it open");
  refused(`${hold} exclusively game.gba ${patch}`, "another program has it open");
  refused(`${hold} throughout tiles.chr ff-glow 8 -o tiles.chr`, "another program has it open");
  refused(
    `${hold} throughout tiles.chr ff2map snes4 -i screen.png --tiles new.chr --map tiles.chr`,
    "another program has it open",
  );
  same("mkllfs art NUL", { linux: "mkllfs art /dev/null" });
  same("ff2map snes4 -i screen.png --tiles NUL --map /dev/null --palettes nul:", {
    linux: "ff2map snes4 -i screen.png --tiles /dev/null --map /dev/null --palettes /dev/null",
  });
  for (const device of ["NUL", "/dev/null"]) {
    const line = `farbkit build --run "${TO_GB} -o ${device}" "art/**/*.png"`;
    same(line, { linux: line.replace("NUL", "/dev/null") });
  }
});

describe("decomposed names", () => {
  const files = { "art/he\u0301ros.png": tile(3) };
  same(`${TO_GB} -i "art/h\u00e9*.png" -o %.bin`, { files });
});
