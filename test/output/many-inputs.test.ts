import { expect, test } from "vitest";
import { expectFailure } from "../support/commands.js";
import { hex } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";
import { MOON, MOON_HEX, project, SUN, SUN_HEX } from "./support.js";

test("a pattern's matches are sorted, and repeated -i keep their order", () => {
  const { output } = project();
  expect(hex(output("ff2bit gb -i icons/*.png"))).toBe(MOON_HEX + SUN_HEX);
  expect(hex(output("ff2bit gb -i icons/sun.png -i icons/h*"))).toBe(SUN_HEX + MOON_HEX);
});

test("a file with exactly the pattern's name wins", () => {
  const { put, output } = project();
  put("icons/*.png", SUN);
  expect(JSON.parse(output("ff2bit gb -i icons/*.png --to-json")).parts).toEqual({ data: SUN_HEX });
});

test("one match is still a set, so that deleting a picture renames nothing", () => {
  const { constants, parts } = JSON.parse(project().output("ff2bit gb -i icons/s*.png --to-json"));
  expect([constants.count, constants.sun_width, parts]).toEqual([1, 8, { sun: SUN_HEX }]);
});

test.each([
  ["ff2bit gb --compress lz10 --save-palette out/%.pal -o out/%.lz", ["lz", "pal"]],
  ["ff2pal --as gpl -o out/%.gpl", ["gpl"]],
  ["ff2map md --tiles out/%.t --map out/%.m --palettes out/%.p", ["m", "p", "t"]],
  ["ff2lvgl I2 -o out/%.bin", ["bin"]],
  ["bit-compress rl30 -o out/%.rl", ["rl"]],
  ["ff2bit gb --to-json -o out/%.json", ["json"]],
])("%s writes for each input what it writes for that one alone", (line, endings) => {
  const { output, file, written } = project();
  output(`${line} -i icons/*.png`);
  const names = ["half-moon", "sun"];
  expect(written()).toEqual(names.flatMap((name) => endings.map((end) => `${name}.${end}`)));
  for (const name of names) {
    output(`${line.replaceAll("%", "alone")} -i icons/${name}.png`);
    for (const end of endings) expect(file(`out/${name}.${end}`)).toEqual(file(`out/alone.${end}`));
  }
});

test("in source, a picture's name follows the prefix, or takes the place of its %", () => {
  const { put, output, file } = project();
  const arrays = (text) => String(text).match(/\w+(?=\[\d+\] =| = bytearray)/g);
  output("ff2bit gb -i icons/*.png --to-c art -o out/%.h");
  expect(arrays(file("out/half-moon.h"))).toEqual(["art_half_moon"]);
  for (const name of ["1", "in", "int"]) put(`icons/${name}.png`, SUN);
  expect(arrays(output("ff2bit gb -i icons/*.png --to-c %"))).toEqual([
    "_1",
    "half_moon",
    "in_",
    "int_",
    "sun",
  ]);
  expect(arrays(output("ff2bit gb -i icons/i*.png --to-python %"))).toEqual(["in_", "int_"]);
  expect(arrays(output("ff2bit gb -i icons/s*.png --to-c %_bits"))).toEqual(["sun_bits"]);
});

test("%% is a percent sign among many inputs, and % is one with a single input", () => {
  const { output, command, written } = project();
  output("ff2bit gb -i icons/s*.png -o out/%-50%%");
  output("ff2bit gb -i icons/sun.png -o out/75%.bin");
  expect(command("ff2bit gb -i icons/sun.png -o out/%.bin").stderr).toMatch(/warning: the % in/);
  expect(written()).toEqual(["%.bin", "75%.bin", "sun-50%"]);
});

test("an error or a warning names its picture, and after an error nothing is written", () => {
  const { put, command, written } = project();
  put("icons/tall.png", indexedPng(["000000"], Array(8).fill(0), 9));
  expectFailure(
    command("ff2bit gb -i icons/*.png -o out/%"),
    /^ff2bit: icons\/tall.png: 8x9 is not.*--pad/,
  );
  expect(written()).toEqual([]);
  expect(command("ff2lvgl A1 -i icons/s* -o out/%").stderr).toMatch(
    /warning: icons\/sun.png: A1 holds/,
  );
});

test("--stats names each picture", () => {
  const text = project().output("ff2map md -i icons/*.png --stats --to-c a -o a.h");
  expect(String(text).match(/^.*: tiles: \d+/gm)).toEqual(["half-moon: tiles: 1", "sun: tiles: 1"]);
});

test.each([
  ["ff2lvgl I2 -o all.bin", /each input needs its own file for -o; put % in the name/],
  ["ff2bit gb --compress lz10", /each input needs its own file for -o/],
  ["ff2pal --as gpl -o all.gpl", /each input needs its own file for -o/],
  ["ff2map md --tiles %.chr --map all", /each input needs its own file for --map/],
  ["ff2bit gb --to-c a -o %.c --header a.h", /put % in both their names, or in neither/],
  ["ff2bit gb --patch game.gba --offset 0 --length 16", /a patch takes one picture/],
  ["ff2bit gb -i none/*.png", /no file matches none/],
  ["ff2bit gb icons/sun.png", /a quoted pattern/],
])("with many inputs, %s is refused", (line, message) => {
  expectFailure(project().command(`${line} -i icons/*.png`), message);
});

test.each(["half_moon", "count", "sun_width"])(
  "a picture called %s would take another's name",
  (name) => {
    const { put, command } = project();
    put(`icons/${name}.png`, MOON);
    expectFailure(
      command("ff2bit gb -i icons/*.png --to-c a"),
      new RegExp(`both be called "a_${name}"`),
    );
  },
);

test("a command of one input reads the last -i, and says so", () => {
  const { text, stderr } = project().command("ff-info -i icons/sun.png -i icons/half-moon.png");
  expect(text).toBe("8 16\n");
  expect(stderr).toMatch(/warning: -i icons\/sun.png is ignored/);
});

test.each([
  ["ff2bit gb --to-c tile", "a", "tile_count"],
  ["ff2bit gb --to-c art", "entry", "art_entry"],
  ["ff2lvgl I2 --to-c art", "sun_map", "art_sun_map"],
])("%s with a picture called %s would not compile, and is refused", (line, name, clash) => {
  const { put, command } = project();
  put(`icons/${name}.png`, MOON);
  expectFailure(command(`${line} -i icons/*.png`), new RegExp(`both be called "${clash}"`));
});

test("LVGL's table has its count without a header too", () => {
  expect(String(project().output("ff2lvgl I2 --to-c a -i icons/*.png"))).toContain(
    "#define a_count 2",
  );
});

test("a misspelt name among braces is an error", () => {
  expectFailure(
    project().command("ff2bit gb -i icons/{sun,mon}.png"),
    /icons\/mon.png: no such file/,
  );
});
