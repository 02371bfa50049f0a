import { expect, test } from "vitest";
import { succeeded } from "../support/commands.js";
import { manifest, project, tile } from "./support.js";

const EACH = "ff2bit gb -i 'art/*.png' -o out/%.2bpp";
const TOGETHER = "ff2bit gb -i 'art/*.png' --to-c icons --header out/icons.h -o out/icons.c";

const withRules = (...rules) =>
  project({ "farbkit.toml": manifest(...rules), "art/a.png": tile(1), "art/b.png": tile(2) });

test.each([
  ["nothing", ":", 0],
  ["another file in the folder", "echo > art/notes.txt", 0],
  ["a new match", "cp art/a.png art/c.png", 2],
  ["a deleted match", "rm art/b.png", 2],
  ["a renamed match", "mv art/b.png art/c.png", 2],
  ["a changed match", "cp art/b.png art/a.png", 2],
  ["a deleted output", "rm out/b.2bpp", 1],
  ["a file with the pattern's name", "cp art/b.png 'art/*.png'", 2],
])("after %s, just the stale jobs with a pattern run", (_, change, count) => {
  const { build, sh } = withRules(EACH, TOGETHER.replace(" --header out/icons.h", ""));
  expect(build()).toMatchObject({ stderr: "", counts: "2 built, 0 up to date" });
  succeeded(sh(change));
  expect(build().counts).toBe(`${count} built, ${2 - count} up to date`);
  expect(build().counts).toBe("0 built, 2 up to date");
  succeeded(sh("cp -r out old; farbkit build --force 2>&1; diff -r out old"));
});

test("a pattern sees earlier outputs on a clean tree, and gives the bytes of a shell", () => {
  const { build, sh, list, cwd, write } = withRules();
  write({
    "farbkit.toml": manifest(
      EACH,
      TOGETHER,
      ["out/*.2bpp", "bit2ff 8 auto gb --png -o out/back/{name}.png"],
      "ff2bit gb --shades -i './out/**/*.{{png,bmp}}' -o out/all",
      `bit-compress lz10 --input='${cwd}/out/*.2bpp' -o out/%.lz`,
      "ff2bit gb -i art/b.png -i art/a.png -o out/100%%-%",
    ),
  });
  const dry = build("--dry-run");
  succeeded(sh(`mkdir -p out/back\n${dry.text.replace(/.*\n$/, "")}mv out shell`));
  expect(build()).toMatchObject({ stderr: "", counts: "7 built, 0 up to date" });
  succeeded(sh("diff -r out shell"));
  expect(list("out").join(" ")).toBe(
    "100%-a 100%-b a.2bpp a.lz all b.2bpp b.lz back/a.png back/b.png icons.c icons.h",
  );
  expect(build().counts).toBe("0 built, 7 up to date");
});

test("a pattern sees an earlier output through a link to its folder", () => {
  const { build, sh, list } = withRules(EACH, "bit-compress lz10 -i 'link/*.2bpp' -o lz/%");
  sh("mkdir out; ln -s out link");
  expect([build().counts, list("lz")]).toEqual(["2 built, 0 up to date", ["a", "b"]]);
  expect(build().counts).toBe("0 built, 2 up to date");
});

test.each([
  [["ff2bit gb -i 'art/*' -o art/%.2bpp"], "2: art/a.2bpp would be a source of the patterns at"],
  [[EACH, "ff-glow 8 -o art/c.png"], "farbkit.toml:2; write it elsewhere, or narrow the pattern"],
  [[["art/*.png", "ff2bit gb -i 'x/b*' -o x/b{name}"]], "x/ba would be a source of the patterns"],
  [[EACH, "ff-glow 8 -o out/b.2bpp"], "5: the rule at farbkit.toml:2 also writes out/b.2bpp"],
  [[["art/*.png", EACH]], "art/a.png and art/b.png would both write out/a.2bpp"],
  [[`${EACH} --save-palette out/a.2bpp`], "out/a.2bpp is named twice"],
])("a clash with a pattern or a %% is refused before anything is written (%#)", (rules, text) => {
  const { build, list } = withRules(...rules);
  const before = list();
  expect(build()).toMatchObject({ status: 1, stderr: expect.stringContaining(text) });
  expect(list()).toEqual(before);
});

test.each([
  ["-i 'lost/*.png'", "no file matches lost/*.png, and none has that name"],
  ["-i 'art/*.png' -i '*.png'", "art/a.png and a.png both have the name a"],
  ["-i art/a.png -i art/b.png --save-palette art/%.png", "would replace a file that the job reads"],
])("%s fails its own job, and no other", (inputs, message) => {
  const { build, write, read } = withRules(`ff2bit gb ${inputs} -o x/%`, "ff-glow 8 -o glow");
  write({ "a.png": tile(3) });
  const { stderr, counts } = build();
  expect([stderr, counts]).toEqual([
    expect.stringContaining(message),
    "1 built, 0 up to date, 1 failed",
  ]);
  expect(read("art/a.png")).toEqual(tile(1));
});

test.each(["[a]", "*", "?", "50%", "%%", "{a,b}", 'a"b"', "a\\b", "(a|b)", "!a", "+$^", "-"])(
  "in a source called %s, every character stands for itself",
  (name) => {
    const { build, row, list } = project({
      "farbkit.toml": manifest(
        ["src/*.png", "2ff | ff2png -o copy/{name}.png"],
        ["copy/*.png", "ff2bit gb --shades -i {path} -o one/{name}"],
        [
          "src/*.png",
          `ff2bit gb -i 'frames/{name}/{name}-*.png' --output=many/{name}/%
            --save-palette hex:pal/{name}-%`,
        ],
      ),
      [`src/${name}.png`]: tile(1),
      [`frames/${name}/${name}-1.png`]: tile(2),
      [`frames/${name}/a-2.png`]: tile(3),
      "frames/a/a-3.png": tile(3),
    });
    expect(build()).toMatchObject({ stderr: "", counts: "3 built, 0 up to date" });
    expect([list("one"), list("many")]).toEqual([[name], [`${name}/${name}-1`]]);
    expect(list("pal")).toEqual([`${name}-${name}-1`]);
    expect(row(`many/${name}/${name}-1`)).toBe("00ff");
    expect(build().counts).toBe("0 built, 3 up to date");
  },
);

test("with one plain input, % is an ordinary character", () => {
  const { build, list } = withRules("ff2bit gb -i art/a.png -o out/50%%x%");
  expect([build().stderr, list("out")]).toEqual(["", ["50%%x%"]]);
});

test("a warning names the picture that it is about", () => {
  const { build } = withRules("ff2bit gb --nearest -i 'art/*.png' -o all");
  expect(build().stderr).toMatch(/^farbkit\.toml:2: ff2bit: warning: art\/a\.png: /);
});

test("the output of a deleted match gets a warning as long as a rule reads it", () => {
  const { build, sh } = withRules(EACH, "mkllfs out files.c");
  build();
  sh("rm art/b.png");
  expect(build().stderr).toContain("no rule writes out/b.2bpp any more");
});
