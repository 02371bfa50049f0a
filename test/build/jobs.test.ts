import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import { manifest, project, SPRITES, tile } from "./support.js";

testWith("bash")("each pipeline gives the bytes that its dry run gives in a shell", () => {
  const { cwd, build, sh, list } = project({
    "farbkit.toml": manifest(
      ["hero.png", "ff2bit gb --block 8x16 --to-c {id} -o out/{name}.h"],
      // The flags of one job must not reach the next.
      ["hero.png", "ff2bit gb -o out/{name}.2bpp"],
      "ff2bit nes --shades -i logo.png -o out/logo.chr",
      ["hero.png", "ff2bit nes -o out/{name}.chr"],
      ["*.jpg", "2ff --fit 128x64 | ff-quantize --machine ssd1306 | ff2bit ssd1306 -o out/{name}"],
      ["screen.png", "ff2map snes4 --tiles out/t --map out/m --palettes out/p"],
      "map2ff 256 auto snes4 --tiles out/t --map out/m --palettes out/p --png -o out/back",
      ["*.chr", "bit2ff 128 auto nes --palette tiles.gpl | ff-enlarge 16 | ff2png -o out/big"],
      ["*.chr", "bit-guess --top 1 --sheet out/sheet -o out/guess"],
      ["fsgen/lamps.fs", "fsgen {path} --runtime out/lib -o out/{name}.c"],
      "mkllfs --runtime out/llfs",
      "ivm64-fsgen -r embed -o out/ivmfs.c",
    ),
  });
  cpSync(join(ROOT, "fixtures"), cwd, { recursive: true });
  const before = list();
  const dry = build("--dry-run");
  expect([dry.counts, list()]).toEqual(["12 to build, 0 up to date", before]);
  succeeded(sh(`mkdir out\n${dry.text.replace(/.*\n$/, "")}mv out shell`));
  expect(build()).toMatchObject({ status: 0, stderr: "", counts: "12 built, 0 up to date" });
  succeeded(sh("diff -r out shell"));
  expect(build().counts).toBe("0 built, 12 up to date");
});

test("any name stays one name, and gives a C identifier", () => {
  const ids = {
    "a b; $(x)": "a_b____x_",
    "-o": "_o",
    "-": "_",
    "it's {name}": "it_s__name_",
    "line\nbreak": "line_break",
    "2up.big": "_2up_big",
    new: "new_",
    "héros🙂": "h_ros_",
    "[*]": "___",
  };
  const { build, read, list } = project({
    ...Object.fromEntries(Object.keys(ids).map((name) => [`${name}.png`, tile(1)])),
    "farbkit.toml": manifest(["*.png", "ff2bit gb -i {path} --to-c {id} -o {name}"]),
  });
  expect(build()).toMatchObject({ status: 0, stderr: "", counts: "9 built, 0 up to date" });
  for (const [name, id] of Object.entries(ids)) expect(String(read(name))).toContain(` ${id}[16]`);
  expect(list()).toHaveLength(9 + 9 + 3);
  expect(build().counts).toBe("0 built, 9 up to date");
});

test("patterns and names are taken from the manifest's folder", () => {
  const { build, list, sh } = project({
    "art (old)/a.png": tile(1),
    "art (old)/draft-b.png": tile(1),
    "art (old)/unused/c.png": tile(1),
    "art (old)/.d.png": tile(1),
    "elsewhere/e.png": tile(1),
    "game/top.png": tile(1),
    "game/m.toml": manifest(
      [["../art (old)/**/*.png", "!**/draft-*", "!**/unused"], "ff2bit gb -o out/{name}"],
      [["./*.png", "linked/*.png"], "ff2bit gb -o out/{dir}/{name}"],
    ),
  });
  sh("ln -s ../elsewhere game/linked");
  expect(build("--file", "game/m.toml")).toMatchObject({ status: 0, stderr: "" });
  expect(list("game/out")).toEqual(["a", "linked/e", "top"]);
  expect(sh("git init -q; git status --porcelain -uall | grep -c farbkit").text).toBe("0\n");
});

test("--run takes names, or patterns that no shell has matched", () => {
  const { build, list, cwd } = project({ "[a].png": tile(1), "b.png": tile(1), "c.png": tile(1) });
  const names = ["[a].png", join(cwd, "b.png"), "./b.png", "c*"];
  expect(build("--run", "ff2bit gb -o out/{path}", ...names).counts).toBe("3 built, 0 up to date");
  expect(list("out")).toEqual(["[a].png", "b.png", "c.png"]);
  expect(build("--run", "ff2bit gb -o out/{name}", "lost.png")).toMatchObject({
    status: 1,
    stderr: "lost.png: cannot read lost.png: no such file or directory; check the path\n",
  });
  expect(build("--run", "ff-glow 8 -o glow").counts).toBe("1 built, 0 up to date");
});

test("a from that matches nothing is a warning", () => {
  expect(project({ "farbkit.toml": manifest(SPRITES) }).build()).toMatchObject({
    status: 0,
    stderr: "farbkit build: warning: farbkit.toml:2: no file matches gfx/**/*.png\n",
    counts: "0 built, 0 up to date",
  });
});

test("a link to a lost picture is a failure, and not passed over", () => {
  const { build, sh } = project({ "farbkit.toml": manifest(SPRITES), "gfx/a.png": tile(1) });
  sh("ln -s lost gfx/b.png");
  expect(build()).toMatchObject({ status: 1, counts: "1 built, 0 up to date, 1 failed" });
});

test("a failing job is named, keeps all its old outputs, and stops no other", () => {
  const { build, write, row, read, list } = project({
    "farbkit.toml": manifest(
      ["*.png", "ff2pal -o out/{name}.hex | ff-glow 8 | ff2bit gb --shades -o out/{name}.glow"],
      ["*.png", "ff2bit gb -o out/{name}.2bpp"],
      ["b.png", "ff2pal -o new/pal | ff2bit gb -o new/tiles"],
    ),
    "a.png": tile(1),
    "b.png": tile(1),
  });
  expect(build().stderr).toMatch(/^b\.png: ff2bit: the input is empty.*\n$/);
  expect(list().filter((name) => name.startsWith("new"))).toEqual([]);
  const palette = read("out/a.hex");
  write({ "a.png": "not a picture", "b.png": tile(2) });
  const { status, stderr, counts } = build();
  expect([status, counts]).toEqual([1, "2 built, 0 up to date, 3 failed"]);
  expect(stderr.match(/^\S+ \S+/gm)).toEqual([
    "a.png: ff2pal:",
    "a.png: ff2bit:",
    "b.png: ff2bit:",
  ]);
  expect([row("out/a.2bpp"), read("out/a.hex"), row("out/b.2bpp")]).toEqual([
    "ff00",
    palette,
    "00ff",
  ]);
  expect(build().counts).toBe("0 built, 2 up to date, 3 failed");
});

test.each([
  "ff2bit gb -i a.png -o ./a.png",
  "ff-color 8 8 1 1 1 | ff2bit gb --palette a.png -o a.png",
])("%s does not replace the file that it reads", (line) => {
  const { build, read } = project({ "farbkit.toml": manifest(line), "a.png": tile(1) });
  expect(build().stderr).toMatch(/^farbkit\.toml:2: .*would replace a file that the job reads/m);
  expect(read("a.png")).toEqual(tile(1));
});

test.each([
  [
    "a palette",
    ["a.png", "ff2bit gb --palette out/p.hex -o x"],
    "out/p.hex would replace a file that a.png needs",
  ],
  ["a folder", "mkllfs out x", "out/p.hex is not written until this rule or a later one"],
  [
    "a folder above",
    "ivm64-fsgen -r . -o x",
    "./out/p.hex is not written until this rule or a later one",
  ],
])("%s that a later rule writes is a failure, on any tree", (_, reader, message) => {
  const writer = ["a.png", "ff2pal -o out/p.hex"];
  const { build, write, read, list } = project({ "a.png": tile(1), "out/other": "" });
  write({ "farbkit.toml": manifest(reader, writer) });
  for (const tree of ["clean", "built"]) {
    expect(build().stderr, tree).toContain(message);
    expect(list()).not.toContain("x");
    if (tree === "clean") write({ "out/p.hex": "my own" });
    expect(String(read("out/p.hex"))).toBe("my own");
  }
  write({ "farbkit.toml": manifest(writer, reader) });
  expect(build()).toMatchObject({ status: 0, stderr: "" });
});

test("a job that was up to date fails when a later rule starts to add to its folder", () => {
  const { build, write } = project({ "out/a": "", "farbkit.toml": manifest("mkllfs out x") });
  build();
  write({ "farbkit.toml": manifest("mkllfs out x", "ff-glow 8 -o out/new/glow") });
  expect(build().stderr).toContain("out/new is not written until");
});

test("a folder that is embedded may hold the record and the output", () => {
  const { build, read } = project({ "farbkit.toml": manifest("mkllfs . files.c") });
  const counts = [1, 2, 3].map(() => build()).map(({ stderr, counts }) => stderr + counts);
  expect(counts.at(-1)).toBe("0 built, 1 up to date");
  expect(String(read("files.c")).match(/(?<=, ")[^"]+/g)).toEqual(["farbkit.toml"]);
});

test("runtime files may be written by many jobs, and feed a later rule", () => {
  const { build, list } = project({
    "a/x": "",
    "b/x": "",
    "farbkit.toml": manifest(
      ["*/x", "mkllfs {dir} {dir}.c --runtime lib"],
      ["lib/*.h", "bit2ff 8 1 B -o out/{name}"],
    ),
  });
  expect(build()).toMatchObject({ stderr: "", counts: "3 built, 0 up to date" });
  expect(list("out")).toEqual(["llfs"]);
});

test("an output whose source has gone gets a warning as long as a rule reads it", () => {
  const { build, sh } = project({
    "farbkit.toml": manifest(SPRITES, "mkllfs out files.c"),
    "gfx/a.png": tile(1),
    "gfx/b.png": tile(1),
  });
  build();
  sh("rm gfx/b.png");
  for (const _ of [1, 2]) expect(build().stderr).toContain("no rule writes out/b.2bpp any more");
  sh("rm out/b.2bpp");
  expect(build()).toMatchObject({ stderr: "", counts: "1 built, 1 up to date" });
});

test("a lost name in a list, and two names with one {id}, get warnings", () => {
  const { build } = project({
    "кот.png": tile(1),
    "пёс.png": tile(1),
    "farbkit.toml": manifest([["*.png", "*.bmp", "lost.png"], "ff2bit gb --to-c {id} -o {name}.h"]),
  });
  expect(build().stderr.match(/(?<=farbkit.toml:2: ).*/g)).toEqual([
    "no file matches lost.png",
    "кот.png and пёс.png both have the {id} ___; rename one",
  ]);
});

test.each(["--output={name}", "-o{name}"])("%s does not take - for standard output", (flag) => {
  const { build, row } = project({ "-.png": tile(1) });
  build("--run", `ff2bit gb ${flag}`, "./-.png");
  expect(row("-")).toBe("ff00");
});

test("warnings and printed text carry the source's name, and /dev/null takes any output", () => {
  const { build } = project({ "a\x1b.png": tile(1), "b.png": tile(1) });
  const line = "ff2map gb --tiles {name}.t --map /dev/null --stats";
  const { text } = build("--run", line, "*.png");
  expect(text).toMatch(/^a\\x1b\.png: tiles: 1 of 256\n.*\nb\.png: tiles: 1 of 256\n/);
  expect(build("--run", line, "*.png").counts).toBe("0 built, 2 up to date");
  expect(build("--run", "ff2bit gb --nearest -o x", "b.png").stderr).toMatch(
    /^b\.png: ff2bit: warning: /,
  );
});

test("slow jobs run side by side", () => {
  const { sh } = project({ "a.png": tile(1), "b.png": tile(1) });
  // The first job waits for its palette, which comes only after the second has taken its own.
  const script = `mkfifo a.hex b.hex
    { echo ffffff > b.hex; echo ffffff > a.hex; } &
    farbkit build -j 2 --run 'ff-quantize --palette {name}.hex -o {name}.ff' *.png`;
  expect(sh(script).text).toMatch(/^2 built/);
});

test("workers give the same bytes and failures as one thread", () => {
  const { cwd, sh, write } = project({});
  for (let i = 0; i < 12; i++) cpSync(join(ROOT, "fixtures/photo.jpg"), join(cwd, `${i}.jpg`));
  write({ "5.jpg": "broken" });
  const build = (jobs) =>
    sh(`farbkit build --jobs ${jobs} *.jpg --run \
      '2ff --cover 96x96 | ff-quantize 16 --png -o out${jobs}/{name}.png'`);
  const [one, three] = [1, 3].map(build);
  expect([three.status, three.stderr]).toEqual([1, one.stderr]);
  expect(three.text).toMatch(/^11 built, 0 up to date, 1 failed/);
  succeeded(sh("diff -r out1 out3"));
  expect(build(3).text).toMatch(/^0 built, 11 up to date, 1 failed/);
});

testWith("script")("a terminal gets a bar, which is erased before the last line", () => {
  const { sh } = project({ "farbkit.toml": manifest(SPRITES), "gfx/a.png": tile(1) });
  const shown = sh("script -qec 'farbkit build' /dev/null").text.split("\r\x1b[K");
  expect(shown[1]).toContain("[########################] 1/1 gfx/a.png");
  expect(shown[2]).toMatch(/^1 built, 0 up to date, [\d.]+ s\r\n$/);
});

test.each([
  [
    "its own rule",
    [["*.png", "ff2pal -o {name}.hex | ff-glow 8 | ff2bit gb --palette a.hex -o {name}"]],
  ],
  [
    "a later rule, though its reader fails sooner",
    [
      ["bad.jpg", "2ff | ff2bit gb --palette=hex:a.hex -o x"],
      ["*.png", "ff2pal -o {name}.hex"],
    ],
  ],
])("a palette made by hand is not replaced by %s", (_, rules) => {
  const files = { "a.png": tile(1), "b.png": tile(1), "bad.jpg": "x", "a.hex": "123456\n" };
  const { build, read } = project({ ...files, "farbkit.toml": manifest(...rules) });
  expect(build().status).toBe(1);
  expect(String(read("a.hex"))).toBe("123456\n");
});

test("one bad picture is one failure, however many rules wait for it", () => {
  const { build, write } = project({
    "farbkit.toml": manifest(
      ["*.jpg", "2ff -o mid/{name}.ff"],
      ["mid/*.ff", "ff2pal -o pal/{name}.hex"],
      ["a.png", "ff2bit gb --palette pal/bad.hex -o out/a"],
      "ff2bit gb --shades -i 'mid/*.ff' -o out/all",
      "mkllfs out files.c",
      ["a.png", "ff2bit gb -o a"],
    ),
    "a.png": tile(1),
    "bad.jpg": "broken",
  });
  const { status, stderr, counts } = build();
  expect([status, counts]).toEqual([1, "1 built, 0 up to date, 1 failed"]);
  expect(stderr).toMatch(/^bad\.jpg: 2ff: .*\n$/);
  write({ "bad.jpg": tile(1) });
  expect(build().counts).toBe("5 built, 1 up to date");
});

test("a wildcard leaves out a pipe, with a warning", () => {
  const { build, sh } = project({
    "farbkit.toml": manifest(SPRITES, "ff2bit gb -i 'gfx/*.png' -o all"),
    "gfx/a.png": tile(1),
  });
  sh("mkfifo gfx/p.png; ln -s p.png gfx/q.png");
  const { stderr, counts } = build();
  expect(counts).toBe("2 built, 0 up to date");
  expect(
    stderr.match(/gfx\/[pq]\.png is a pipe, socket or device, so it is left out/g),
  ).toHaveLength(4);
  expect(sh("ff2bit gb -i 'gfx/*.png'").stderr).toMatch(/^ff2bit: gfx\/[pq]\.png is a pipe/);
});

test.each([[[["a.png", "p.png"], SPRITES[1]]], [["{a,p}.png", SPRITES[1]]]])(
  "a pipe is left out of patterns that name it, too (%#)",
  (rule) => {
    const { sh } = project({ "farbkit.toml": manifest(rule), "a.png": tile(1) });
    const { status, stderr, text } = sh("mkfifo p.png; timeout 60 farbkit build");
    expect(stderr).toContain("p.png is a pipe, socket or device, so it is left out");
    expect([status, text]).toEqual([0, expect.stringMatching(/^1 built/)]);
  },
);

test("{id} gets a _ only where it would be reserved", () => {
  const names = ["in", "NULL", "new", "clock"];
  const { build, read } = project({
    ...Object.fromEntries(names.map((name) => [`${name}.png`, tile(1)])),
    "farbkit.toml": manifest(
      ["*.png", "ff2bit gb --to-c {id} -o c/{name}"],
      ["*.png", "ff2bit gb --to-python={id} -o py/{name}"],
      ["*.png", "ff2bit gb --to-c a_{id} -o long/{name}"],
    ),
  });
  expect(build()).toMatchObject({ status: 0, stderr: "" });
  const idsIn = (folder) => names.map((name) => /(\w+)_width/.exec(read(`${folder}/${name}`))[1]);
  expect(idsIn("c")).toEqual(["in", "NULL_", "new_", "clock"]);
  expect(idsIn("py")).toEqual(["in_", "NULL", "new_", "clock"]);
  expect(idsIn("long")).toEqual(["a_in", "a_NULL", "a_new_", "a_clock"]);
});

testWith("g++")("names that the standard headers take compile beside them", () => {
  const names = [
    "NULL",
    "EOF",
    "size_t",
    "uint8_t",
    "INT_MAX",
    "errno",
    "stdin",
    "M_PI",
    "linux",
    "in",
  ];
  const headers = ["stdio", "stdlib", "stdint", "limits", "errno", "math"];
  const { sh } = project({
    ...Object.fromEntries(names.map((name) => [`${name}.png`, tile(1)])),
    "std.h": headers.map((name) => `#include <${name}.h>\n`).join(""),
  });
  succeeded(
    sh(`farbkit build --run 'ff2bit gb --to-c {id} -o out/{name}.h' *.png
      ff2bit gb -i '*.png' --to-c % > many.h; grep -q ' in_\\[16]' many.h
      # Only some systems take these two names, so {id} gives them as it always has.
      for name in M_PI linux; do grep -q " $name\\[16]" out/$name.h; rm out/$name.h; done
      for language in c c++; do
        cat std.h out/*.h | g++ -x $language -fsyntax-only - || exit
        cat std.h many.h | g++ -x $language -fsyntax-only - || exit
      done`),
  );
});
