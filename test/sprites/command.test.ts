import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decompress, readPicture, writeFarbfeld } from "../../src/index.js";
import { project } from "../output/support.js";
import { aseprite } from "../support/aseprite.js";
import { expectFailure } from "../support/commands.js";
import { drawn } from "./support.js";

const { cwd, put, command, output, file } = project();
const json = (line) => JSON.parse(output(`ff2sprite ${line} --to-json`));
const picture = (name, rows) => put(name, writeFarbfeld(drawn(rows)));
/** Each test frame is one pixel, whose x is the frame's own number. */
const dots = ({ frames }) => frames.map(({ pieces }) => pieces[0]?.x ?? null);
const dot = (x, width = 24) => ".".repeat(x).concat("#").padEnd(width, ".");

describe("a sheet", () => {
  const blank = ".".repeat(24);
  picture("sheet.ff", `${dot(1)}${blank}${dot(2)} ${blank.repeat(3)} ${dot(3)}${blank}${blank}`);

  test("has a frame for each cell, and an animation for each row, less its blank end", () => {
    const sprite = json("gb --cell 24x1 --prefer pieces -i sheet.ff");
    expect(sprite.frames.map(({ pieces }) => pieces.length)).toEqual([1, 0, 1, 0, 0, 0, 1, 0, 0]);
    expect(sprite.animations).toEqual([
      { name: "0", first: 0, count: 3 },
      { name: "1", first: 3, count: 0 },
      { name: "2", first: 6, count: 1 },
    ]);
  });

  test("takes its durations from --ticks", () => {
    const { frames } = json("gb --cell 24x1 --ticks 3,6/60 -i sheet.ff");
    expect(frames.map(({ duration }) => duration)).toEqual([50, 100, 100, ...Array(6).fill(1000)]);
  });

  test("may have a gap and a margin, whose pixels do not count", () => {
    picture("ruled.ff", `${"#".repeat(52)} #${dot(4)}##${dot(9)}# ${"#".repeat(52)}`);
    expect(dots(json("md --cell 24x1 --gap 2 --margin 1 -i ruled.ff"))).toEqual([4, 9]);
  });
});

describe("an animated file", () => {
  const frames = [0, 1, 2, 3].map((x) => ({
    duration: 50 * (x + 1),
    cels: [{ x, pixels: [[1]] }],
  }));
  const tags = [
    { name: "run fast", first: 1, count: 3 },
    { name: "back", first: 0, count: 2, direction: "reverse" },
    { name: "sway", first: 0, count: 4, direction: "pingpong" },
  ];
  put(
    "tags.aseprite",
    aseprite({ width: 24, height: 8, palette: ["000000", "ff0000"], frames, tags }),
  );

  test("gives its durations and its tags, and every animation runs forwards", () => {
    const sprite = json("md -i tags.aseprite");
    expect(dots(sprite)).toEqual([0, 1, 2, 3, 1, 0, 0, 1, 2, 3, 2, 1]);
    expect(sprite.frames.slice(0, 6).map(({ duration }) => duration)).toEqual([
      50, 100, 150, 200, 100, 50,
    ]);
    expect(sprite.animations).toEqual([
      { name: "run fast", first: 1, count: 3 },
      { name: "back", first: 4, count: 2 },
      { name: "sway", first: 6, count: 6 },
    ]);
    expect(sprite.constants).toMatchObject({
      animation_run_fast: 0,
      animation_sway: 2,
      frame_count: 12,
    });
  });

  const tagged = (...all) =>
    put(
      "own.aseprite",
      aseprite({ width: 24, height: 8, palette: ["000000", "ff0000"], frames, tags: all }),
    );

  test("keeps the --ticks of each tag where tags overlap", () => {
    tagged({ name: "all", first: 0, count: 3 }, { name: "end", first: 1, count: 2 });
    const sprite = json("md --ticks 3/30 -i own.aseprite");
    expect(sprite.frames.map(({ duration }) => duration)).toEqual([50, 50, 50, 500, 500, 500]);
    expect([dots(sprite), sprite.animations[1].first]).toEqual([[0, 1, 2, 3, 1, 2], 4]);
    expect(json("md --ticks 3 -i own.aseprite").frames).toHaveLength(4);
  });

  test("gives no constant to a tag whose name is taken, or has nothing to spell", () => {
    const names = ["歩く", "走る", "count", "go left", "go-left"];
    tagged(...names.map((name) => ({ name, first: 0, count: 1 })));
    const { stdout, stderr } = command("ff2sprite md --to-json -i own.aseprite");
    const { constants, animations } = JSON.parse(stdout);
    expect(Object.entries(constants).filter(([name]) => name.startsWith("animation"))).toEqual([
      ["animation_count", 5],
      ["animation_go_left", 3],
    ]);
    expect(animations.map(({ name }) => name)).toEqual(names);
    expect(String(stderr)).toMatch(
      'animation 2, "count", gets no constant, since animation_count is taken (and 1 more',
    );
  });

  test("has these tables", () => {
    const { parts } = json(
      "md --tag back --base-tile 5 --base-palette 1 --pivot 4,4 -i tags.aseprite",
    );
    expect(parts.tiles).toBe("10".padEnd(64, "0"));
    expect(parts.pieces).toBe("fffcfffc00002005" + "fffdfffc00002005");
    expect(parts.frames.match(/.{16}/g)).toEqual([
      "0000010300000001",
      "0001010600000001",
      "0001010600000001",
      "0000010300000001",
    ]);
    expect(parts.animations).toBe("00020002");
  });

  test("gets a warning for a frame that is longer than the tables hold", () => {
    put(
      "slow.aseprite",
      aseprite({
        width: 8,
        height: 8,
        palette: ["000000", "ff0000"],
        frames: [{ ...frames[0], duration: 5000 }],
      }),
    );
    expect(command("ff2sprite gb --stats -i slow.aseprite").stderr).toMatch(
      "frame 0 lasts 5000 ms",
    );
  });
});

describe("several pictures", () => {
  mkdirSync(join(cwd, "walk"));
  for (const x of [1, 2, 10]) picture(`walk/step${x}.ff`, dot(x));

  test("are the frames of one animation, in the order of their numbers", () => {
    const sprite = json("md -i walk/*.ff");
    expect([dots(sprite), sprite.animations]).toEqual([
      [1, 2, 10],
      [{ name: "0", first: 0, count: 3 }],
    ]);
    expect(dots(json("md -i walk/step10.ff -i walk/step1.ff"))).toEqual([10, 1]);
  });

  test("are an animation each if they are sheets", () => {
    expect(
      json("md --cell 12x1 -i walk/*.ff").animations.map(({ name, first }) => [name, first]),
    ).toEqual([
      ["step1", 0],
      ["step2", 2],
      ["step10", 4],
    ]);
  });

  test("are a sprite each with % in a name", () => {
    output("ff2sprite sms -i walk/*.ff --tiles out/%.chr --to-c % -o out/all.h");
    expect(file("out/step10.chr")).toHaveLength(32);
    expect(file("out/all.h").toString()).toContain("step10_pieces[3]");
  });

  test("work in a manifest", () => {
    put(
      "farbkit.toml",
      `[[rule]]\nrun = "ff2sprite md -i 'walk/*.ff' --to-json -o made/walk.json --preview made/walk.png"\n`,
    );
    expect(command("farbkit build").status).toBe(0);
    expect(dots(JSON.parse(file("made/walk.json")))).toEqual([1, 2, 10]);
  });
});

test("each raw file has its part, and the tiles can be compressed", () => {
  const { parts } = json("snes4 -i robot.aseprite");
  const flags = "--tiles t --palettes p --piece-table a --frame-table b --animation-table c";
  output(`ff2sprite snes4 ${flags} --compress lz10 -i robot.aseprite`);
  const tiles = Buffer.from(decompress(file("t"), "lz10").data);
  expect([tiles, ...[..."pabc"].map(file)].map((bytes) => bytes.toString("hex"))).toEqual(
    Object.values(parts),
  );
});

test("--preview draws each frame four times its size, with a line around each piece", async () => {
  picture("one.ff", `${"........ ".repeat(2)}..#..... ${"........ ".repeat(5)}`);
  output("ff2sprite md --preview p.png -i one.ff");
  const { width, height, data } = await readPicture(file("p.png"));
  const at = (x, y) =>
    [...data.subarray((y * width + x) * 4).subarray(0, 3)].map((value) => value >> 8);
  expect([width, height]).toEqual([48, 48]);
  expect([at(8, 8), at(39, 20), at(16, 16), at(19, 19), at(20, 20), at(7, 7)]).toEqual([
    [255, 64, 64],
    [255, 64, 64],
    [255, 0, 0],
    [255, 0, 0],
    [112, 120, 136],
    [48, 48, 56],
  ]);
});

test("--stats names the worst frame of a sprite that streams", () => {
  picture("two.ff", `${dot(0, 16)}${"#".repeat(16)}`);
  expect(output("ff2sprite md --cell 16x1 --stream --stats -i two.ff").toString()).toBe(`frames: 2
pieces: 2
tiles: 3
sub-palettes: 1 of 4
most tiles in a frame: 2 of 2048, in frame 1
most pieces in a frame: 1 of 80, in frame 0
most pieces on a line: 1 of 20, in frame 0
most pixels on a line: 16 of 320, in frame 1
`);
});

test.each([
  ["pce --stats -i hero.png", '"pce" is not a machine whose sprites are known'],
  ["nes -i hero.png", "no output is asked for"],
  ["nes -o a.h -i hero.png", "add --to-c NAME"],
  ["nes --stats --pieces 16x16 -i hero.png", "for nes give 8x8 or 8x16"],
  ["snes4 --stats --pieces 8x16 -i hero.png", "give 8/16, 8/32, 8/64, 16/32, 16/64 or 32/64"],
  ["md --stats --pieces 8x8 -i hero.png", "each piece has a size of its own"],
  ["md --stats --prefer speed -i hero.png", "give pieces or tiles"],
  ["md --stats --pivot 8 -i hero.png", "give x and y"],
  ["md --stats --ticks 5,,2 -i hero.png", "--ticks"],
  ["md --stats --gap 1 -i hero.png", "--gap describes a sheet; add --cell WxH"],
  ["md --stats --cell 12x16 -i hero.png", "a sheet of 16x16 is not whole cells of 12x16"],
  ["md --stats --cell 8x8 -i robot.aseprite", "has 5 frames of its own; leave out --cell"],
  ["md --stats -i hero.png -i logo.png", 'frame 1 ("logo") is 128x64, and the first 16x16'],
  ["gb --stats --base-palette 2 -i hero.png", "--base-palette for gb"],
  ["gb --stats --for sgdk -i hero.png", "sgdk is for md, not gb; give gbdk, or leave out --for"],
  ["gba4 --stats --for grit -i hero.png", 'ff2sprite does not write for "grit"; leave out --for'],
  ["md --to-c a --for sgdk --pivot 1,1 -i hero.png", "sgdk has no way to use --pivot"],
  ["md --to-c a --for sgdk --compress zx0 -i hero.png", "sgdk cannot unpack zx0"],
  ["md --to-c a --for sgdk --bank 1 -i hero.png", "--bank needs --for gbdk"],
  ["gb --to-json --for gbdk --bank 1 -i hero.png", "--bank belongs to C"],
  ["gbc --to-c a --for gbdk --c-type uint8_t -i hero.png", "gbdk has its own types"],
  ["gg --to-c a --for devkitsms --pivot -128,0 -i hero.png", "but devkitsms holds up to 127"],
])("ff2sprite %s is refused, and changes no file", (line, message) => {
  writeFileSync(join(cwd, "kept"), "old");
  const isBare = /^nes -i/.test(line);
  expectFailure(command(`ff2sprite ${line}${isBare ? "" : " --tiles kept"}`), message);
  expect(file("kept").toString()).toBe("old");
});
