import {
  copyFileSync,
  linkSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectFailure, run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";

function project() {
  const cwd = scratchWithFixtures();
  const command = (line) => run("farbkit", line.split(" "), { cwd });
  for (const line of [
    "png2ff -i hero.png -o hero.ff",
    "ff2pal --as gpl -i hero.png -o p.gpl",
    "ff2map gba4 -i hero.png --tiles t --map m --palettes p",
  ])
    succeeded(command(line));
  writeFileSync(join(cwd, "a.fs"), "/ctl\n");
  copyFileSync(join(cwd, "hero.png"), join(cwd, "sprite"));
  symlinkSync("game.gba", join(cwd, "soft"));
  linkSync(join(cwd, "tiles.chr"), join(cwd, "hard"));
  const read = (name) => readFileSync(join(cwd, name));
  const contents = () =>
    readdirSync(cwd, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => [name, read(name).toString("base64")]);
  return { cwd, command, read, contents };
}

const shared = project();

test.each([
  ["bit2ff 128 auto gba4 -i game.gba -o game.gba", "game.gba"],
  ["bit2ff 128 auto gba4 --png -i game.gba -o soft", "soft"],
  ["bit2ff 128 auto nes -i tiles.chr -o hard", "hard"],
  ["bit2ff 128 auto nes -i tiles.chr --palette p.gpl -o p.gpl", "p.gpl"],
  ["bit-guess -i tiles.chr --sheet tiles.chr", "tiles.chr"],
  ["ff2bit gba4 -i hero.png -o ./hero.png", "./hero.png"],
  ["ff2bit gba4 -i hero.png --to-c a -o a.c --header hero.png", "hero.png"],
  ["ff2bit gba4 -i hero.png -o a --save-palette hero.png", "hero.png"],
  ["ff2bit rgb565 -i her*.ff -o %.ff", "hero.ff"],
  ["ff2bit rgb565 -i hero.ff --patch game.gba --offset 0 --length 512 -o hero.ff", "hero.ff"],
  ["ff2map gba4 -i hero.ff --tiles hero.ff --map n", "hero.ff"],
  ["ff2map gba4 -i hero.png --use-tiles t --map t", "t"],
  ["ff2map gba4 -i hero.png --use-palette p.gpl --tiles u --map n --palettes p.gpl", "p.gpl"],
  ["map2ff 16 16 gba4 --tiles t --map m -o m", "m"],
  ["ff2pal -i hero.ff -o hero.ff", "hero.ff"],
  ["pal2ff -i p.gpl -o p.gpl", "p.gpl"],
  ["ff2lvgl I4 -i hero.ff -o hero.ff", "hero.ff"],
  ["font2bit u8g2 --size 8 -i pixel.ttf -o pixel.ttf", "pixel.ttf"],
  ["font2ff --size 8 -i pixel.ttf -o pixel.ttf", "pixel.ttf"],
  ["ff-info -i hero.png -o hero.png", "hero.png"],
  ["ff-quantize 2 --palette-only -i hero.png -o hero.png", "hero.png"],
  ["ff-quantize --palette hero.png -i logo.png -o hero.png", "hero.png"],
  ["2ff -i photo.jpg -o photo.jpg", "photo.jpg"],
  ["ff2png -i hero.ff -o hero.ff", "hero.ff"],
  ["ff-invert -i sprite -o sprite", "sprite"],
  ["bit-compress lz10 --to-c t -i t -o t", "t"],
  ["bit-compress lz10 -i t -i m --to-c all -o t", "t"],
  ["fsgen a.fs -o ./a.fs", "./a.fs"],
  ["ivm64-fsgen a.fs t -o t", "t"],
  ["mkllfs . hero.png --exclude node_modules", "./hero.png"],
])("%s is refused, as it would lose %s", (line, file) => {
  const before = shared.contents();
  const { status, stderr } = shared.command(line);
  expect(stderr).toContain(`the output would replace ${file}, which is `);
  expect(status).toBe(1);
  expect(shared.contents()).toEqual(before);
});

test.each([
  ["bit2ff 128 auto gba4 -o game.gba < game.gba", "would replace game.gba,"],
  ["ff2pal -o hero.ff < hero.ff", "would replace hero.ff,"],
  ["mkllfs fsgen rt/llfs.c --runtime rt", "rt/llfs.c is named twice"],
])("%s is refused", (line, message) => {
  const before = shared.contents();
  expectFailure(sh(line, { cwd: shared.cwd }), message);
  expect(shared.contents()).toEqual(before);
});

test.each([
  ["ff-invert -i hero.png -o OUT", "hero.png"],
  ["ff-invert --png -i sprite -o OUT", "sprite"],
  ["ff-enlarge 2 -i hero.ff -o OUT", "hero.ff"],
  ["ff-add -i hero.png -i hero.ff -o OUT", "hero.ff"],
  ["2ff --fit 8x8 -i hero.png -o OUT", "hero.png"],
  ["ff2png -i hero.png -o OUT", "hero.png"],
  ["png2ff -i hero.ff -o OUT", "hero.ff"],
  ["ff-quantize --palette hero.png -i hero.png -o OUT", "hero.png"],
  ["bit-compress lz10 -i t -o OUT", "t"],
  ["ff2map gba4 -i logo.png --use-tiles t --tiles OUT --map n --palettes q", "t"],
  ["ff2map gba4 -i hero.png --use-palette gba4:p --tiles u --map n --palettes OUT", "p"],
  ["ff2bit gba4 -i hero.png --patch tiles.chr --offset 0 --length 128 -o OUT", "hard"],
])("%s may write %s back", (line, file) => {
  const { command, read } = project();
  succeeded(command(line.replace("OUT", `new-${file}`)));
  succeeded(command(line.replace("OUT", file)));
  expect(read(file)).toEqual(read(`new-${file}`));
});

test("bit-compress may replace each of many inputs", () => {
  const { command, read } = project();
  const expected = ["t", "m"].map((name) => succeeded(command(`bit-compress lz10 -i ${name}`)));
  succeeded(command("bit-compress lz10 -i t -i m -o %"));
  expect(["t", "m"].map(read)).toEqual(expected);
});

test("two outputs may be hard links to one file, or one device", () => {
  const { command, read } = project();
  succeeded(command("ff2map gba4 -i hero.png --tiles tiles.chr --map hard --palettes p"));
  expect(["tiles.chr", "hard"].map(read)).toEqual(["t", "m"].map(read));
  succeeded(command("ff2map gba4 -i hero.png --tiles /dev/null --map /dev/null --palettes p"));
});
