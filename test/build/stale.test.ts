import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { succeeded } from "../support/commands.js";
import { seededRandom } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { GREYS, manifest, project, SPRITES, tile } from "./support.js";

const WITH_PALETTE = ["gfx/*.png", "ff2bit gb --palette p.hex -o out/{name}.2bpp"];
const EMBED = "mkllfs out files.c";

/** Three jobs, all done. */
function built() {
  const made = project({
    "farbkit.toml": manifest(WITH_PALETTE, EMBED),
    "p.hex": GREYS.join("\n"),
    "gfx/a.png": tile(1),
    "gfx/b.png": tile(2),
  });
  expect(made.build().counts).toBe("3 built, 0 up to date");
  return made;
}

test.each([
  ["nothing", ":", 0],
  ["only times", "touch gfx/* p.hex out/* farbkit.toml", 0],
  ["a comment", "echo '# note' >> farbkit.toml", 0],
  ["a source", "cp gfx/b.png gfx/a.png", 2],
  ["a source, to an older file", "cp gfx/b.png gfx/a.png; touch -d 2001-01-01 gfx/a.png", 2],
  ["a new source", "cp gfx/b.png gfx/c.png", 2],
  ["the palette", "tac p.hex | sed 's/^....../&\\n/' | grep . > q; mv q p.hex", 3],
  ["the palette, to the same effect", "echo >> p.hex", 2],
  ["a rule, to the same effect", "sed -i 's/gb/gb --depth 2/' farbkit.toml", 2],
  ["a missing output", "rm out/a.2bpp", 1],
  ["an altered output", "cp out/b.2bpp out/a.2bpp", 1],
  ["a file in an embedded folder", "mkdir out/more; echo > out/more/x", 1],
  ["farbkit's version", "sed -i '1s/farbkit [0-9]*/farbkit 99/' .farbkit/record", 3],
  ["a lost record", "rm -r .farbkit", 3],
  ["a folder for the record", "rm .farbkit/record; mkdir .farbkit/record", 3],
])("after a change of %s, just the stale jobs run", (_, change, count) => {
  const { sh, build } = built();
  succeeded(sh(change));
  expect(build().counts).toMatch(new RegExp(`^${count} built`));
  expect(build()).toMatchObject({ stderr: "", counts: expect.stringMatching(/^0 built/) });
  succeeded(sh("cp -r out old; cp files.c old.c; farbkit build --force"));
  succeeded(sh("diff -r out old; cmp files.c old.c"));
});

test("a change that keeps a settled file's size and time is still seen", async () => {
  const { sh, build, row, read } = built();
  await setTimeout(2100);
  expect(build().counts).toBe("0 built, 3 up to date");
  expect(String(read(".farbkit/record"))).not.toContain('"isSettled":false');
  succeeded(sh("touch -r p.hex was; printf 'aaaaaa\\nffffff' 1<> p.hex; touch -r was p.hex"));
  build();
  expect(row("out/a.2bpp")).toBe("0000");
});

test("an output whose bytes are the same is not touched, even with --force", () => {
  const { sh, build } = built();
  const status = () => sh("stat -c '%n %i %y %z' out/* files.c").text;
  const before = status();
  expect(build("--force").counts).toBe("3 built, 0 up to date");
  expect(status()).toBe(before);
});

test("an output keeps its mode, and stays a link", () => {
  const { sh, build, row } = built();
  sh("mv out/a.2bpp real; ln -s ../real out/a.2bpp; chmod 640 real; cp gfx/b.png gfx/a.png");
  build();
  expect([row("real"), sh("stat -c %a real; readlink out/a.2bpp").text]).toEqual([
    "00ff",
    "640\n../real\n",
  ]);
  expect(build().counts).toBe("0 built, 3 up to date");
});

test("an output may lie on another filesystem than the record", () => {
  const { sh } = project({ "farbkit.toml": manifest(SPRITES), "gfx/a.png": tile(1) });
  const script = `far=$(mktemp -d -p /dev/shm); trap 'rm -r $far' EXIT; ln -s $far out
    farbkit build > /dev/null; ls -A out/ .farbkit; od -An -tx1 -N2 out/a.2bpp`;
  expect(sh(script).text).toBe(".farbkit:\n.gitignore\nrecord\n\nout/:\na.2bpp\n ff 00\n");
});

test("a palette in another project's .farbkit counts like any other", () => {
  const { build, write } = project({ "a.png": tile(1), "other/.farbkit/p.hex": "aaaaaa\n" });
  const again = () =>
    build("--run", "ff2bit gb --palette other/.farbkit/p.hex -o x", "a.png").counts;
  again();
  write({ "other/.farbkit/p.hex": "000000\naaaaaa\n" });
  expect(again()).toBe("1 built, 0 up to date");
});

test("a build keeps what another recorded while it ran", () => {
  const { sh, build } = project({ "a.png": tile(1), "b.png": tile(1) });
  const other = "farbkit build --run 'ff2bit gb -o {name}' b.png";
  succeeded(
    sh(`mkfifo p; { ${other} >/dev/null; echo aaaaaa; } > p &
      printf '[[rule]]\\nrun="ff-glow 8 -o g"\\n[[rule]]\\nrun="pal2ff -i p -o q"' > farbkit.toml
      farbkit build`),
  );
  expect(build("--run", "ff2bit gb -o {name}", "b.png").counts).toBe("0 built, 1 up to date");
});

test("a dry run lists the jobs that a stale one feeds", () => {
  const { build, write } = built();
  write({ "gfx/it's.png": tile(3) });
  expect(build("--dry-run").text.split("\n").slice(0, -2)).toEqual([
    "ff2bit gb --palette p.hex -o 'out/it'\\''s.2bpp' < 'gfx/it'\\''s.png'",
    "mkllfs out files.c",
  ]);
});

test("manifests in one folder keep their own entries, and see each other's writing", () => {
  const { build, row } = built();
  build("--run", "ff2pal -o {name}.hex", "gfx/a.png");
  expect(build().counts).toBe("0 built, 3 up to date");
  build("--run", "ff2bit gb -o out/a.2bpp", "gfx/b.png");
  expect([build().counts, row("out/a.2bpp")]).toEqual(["1 built, 2 up to date", "ff00"]);
});

test("a damaged record costs only a rebuild", () => {
  const { build, write, read, row } = built();
  const random = seededRandom(1);
  for (let round = 0; round < 150; round++) {
    const record = read(".farbkit/record");
    const at = random(record.length);
    const [head, tail] = [record.subarray(0, at), record.subarray(at + random(round % 2 ? 2 : 40))];
    const middle = Buffer.from(['"', "0", "null", "\xff", ",", ""][random(6)]);
    const index = 2 + (round % 2);
    write({ ".farbkit/record": Buffer.concat([head, middle, tail]), "gfx/a.png": tile(index) });
    expect(build()).toMatchObject({ status: 0, stderr: "" });
    expect(row("out/a.2bpp")).toBe(index === 2 ? "00ff" : "ffff");
  }
});

test("a record that cannot be written is one warning", () => {
  const { build, row } = project({
    "farbkit.toml": manifest(SPRITES),
    "gfx/a.png": tile(1),
    ".farbkit": "a file",
  });
  const { status, stderr } = build();
  expect(stderr).toMatch(/^farbkit build: warning: the next build will start afresh: .*\n$/);
  expect([status, row("out/a.2bpp")]).toEqual([0, "ff00"]);
});

test("a job that reads a pipe is never up to date", () => {
  const { sh, row } = project({ "a.png": tile(1), "b.png": tile(2) });
  for (const name of ["a.png", "b.png"]) {
    succeeded(sh(`cat ${name} | farbkit build --run 'ff2bit gb -i /dev/stdin -o x'`));
  }
  expect(row("x")).toBe("00ff");
});

// strace kills the build as it enters the nth of these calls, so each moment of writing is tried.
testWith("strace")("a build that is killed leaves whole files, and the next one finishes", () => {
  const { sh, build, write, row, list } = built();
  let kills = 0;
  for (const call of ["rename,renameat,renameat2", "fchmod"]) {
    for (let nth = 1; nth <= 4; nth++) {
      write({ "gfx/a.png": tile(1), "gfx/b.png": tile(2) });
      build();
      write({ "gfx/a.png": tile(3), "gfx/b.png": tile(3) });
      const calls = call.replace(/\w+/g, "?$&");
      const trace = `strace -o /dev/null -e inject=${calls}:signal=KILL:when=${nth}`;
      kills += Number(sh(`${trace} farbkit build || exit`).status === 137);
      expect(list("out")).toEqual(["a.2bpp", "b.2bpp"]);
      expect(`${row("out/a.2bpp")} ${row("out/b.2bpp")}`).toMatch(/^ff(00|ff) (00|ff)ff$/);
      // The record still says what these sources gave, and some outputs are no longer that.
      write({ "gfx/a.png": tile(1), "gfx/b.png": tile(2) });
      build();
      expect([row("out/a.2bpp"), row("out/b.2bpp")]).toEqual(["ff00", "00ff"]);
    }
  }
  expect(kills).toBe(8);
});

test("builds that run at once do no harm", () => {
  const sources = Array.from({ length: 150 }, (_, i) => [`gfx/${i}.png`, tile(i % 4)]);
  const { sh, build, list } = project({
    "farbkit.toml": manifest(SPRITES, EMBED),
    ...Object.fromEntries(sources),
  });
  succeeded(sh("farbkit build & a=$!; farbkit build & b=$!; farbkit build; wait $a; wait $b"));
  expect([list("out").length, list(".farbkit")]).toEqual([150, [".gitignore", "record"]]);
  expect(build().counts).toBe("0 built, 151 up to date");
  succeeded(sh("mv files.c old.c; rm -r out; farbkit build; cmp files.c old.c"));
});
