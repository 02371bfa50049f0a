import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  expectFailure,
  ROOT,
  run,
  scratchWithFixtures,
  sh,
  succeeded,
} from "../support/commands.js";
import { header, hex, picture, sizeOf, unhex } from "../support/pictures.js";

const cwd = scratchWithFixtures();
const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input, cwd });
};
const [RED, GREEN, BLUE] = ["ff0000", "00ff00", "0000ff"];
const HERO = readFileSync(join(ROOT, "fixtures/hero.png"));

describe("bit2ff", () => {
  test("gives an index with no colour transparent black, and one warning", () => {
    const { status, stdout, stderr } = command("bit2ff 4 2 F1 F06060 #8080A0", unhex("55 33"));
    expect(stdout).toEqual(
      picture(Array(2).fill(["f06060", "8080a0", "00000000", "00000000"]).flat(), 4),
    );
    expect(stderr).toMatch(/^bit2ff: warning: index 2 has no colour[^\n]*\n$/);
    expect(status).toBe(0);
  });

  test("reads its sizes as C does, and --offset as decimal or hex", () => {
    expect(sizeOf(succeeded(command("bit2ff 010 0x10 Z", Buffer.alloc(128))))).toEqual([8, 16]);
    const input = Buffer.from(Array.from({ length: 20 }, (_, i) => i));
    expect(succeeded(command("bit2ff 1 1 Z --offset 010", input))).toEqual(picture(["0a0a0a"]));
    expect(succeeded(command("bit2ff 1 1 Z --offset 0x10", input))).toEqual(picture(["101010"]));
  });

  test("takes -0,1 as a format, with options on both sides", () => {
    const farbfeld = succeeded(command("bit2ff --tile 4x1 4 1 -0,1 --pad", unhex("ca")));
    expect(farbfeld).toEqual(picture(["000000", "555555", "aaaaaa", "ffffff"]));
    expect(hex(succeeded(command("ff2bit -0,1 --tile 4x1", farbfeld)))).toBe("ca");
  });

  test("takes a number after any letter, as the C tool does, but warns that it is idle", () => {
    const { stdout, stderr } = command("bit2ff 1 1 B4", unhex("80"));
    expect(stdout).toEqual(picture(["ffffff"]));
    expect(stderr).toMatch(/warning: the number in B4 means nothing/);
  });

  test("auto takes what is left of a file or a pipe, small or large", () => {
    const script = `
      seq 1000000 > large.bin
      for file in tiles.chr large.bin; do
        tail -c +4 $file | bit2ff 1 auto Z | ff2bit Z | cmp - <(tail -c +4 $file)
        { dd bs=1 count=1 status=none >/dev/null; bit2ff 1 auto Z --offset 2; } < $file | ff2bit Z | cmp - <(tail -c +4 $file)
      done`;
    succeeded(sh(script, { cwd }));
  });
});

describe("ff2bit", () => {
  const input = picture([RED, GREEN, BLUE, "12345600"]);

  test.each([
    [`3 2 B ${RED} ${GREEN} ${RED} 000000`, "9e"],
    [`0x11 010 Z ${RED} ${GREEN}`, "00011108"],
    [`000001 0 X ${RED} F08080`, "00010100"],
    [`4 1 +10 000000 ${RED} ${GREEN}`, "6c"],
    [`4 1 -1 000000 ${RED} ${GREEN} 111111`, "06"],
    [`3 1 +0 000000 ${RED} ${GREEN}`, "a0"],
    [`8 1 +0:1 000000 ${RED} ${GREEN}`, "a060"],
    [`F1 F06060 F08080 ${RED} ${GREEN} --nearest --transparent 1`, "70c0"],
  ])("%s gives %s", (args, packed) => {
    const { status, stdout } = command(`ff2bit ${args}`, input);
    expect([status, hex(stdout)]).toEqual([0, packed]);
  });

  test("the C form's plane maps run over the stream, and the short form's over a sheet", () => {
    const square = picture([RED, RED, GREEN, GREEN, RED, RED, GREEN, GREEN], 4);
    expect(hex(succeeded(command(`ff2bit 2 2 +0 ${RED} ${GREEN}`, square)))).toBe("33");
    expect(hex(succeeded(command(`ff2bit +0 --tile 2x2 ${RED} ${GREEN}`, square)))).toBe("0f");
  });
});

describe("--palette", () => {
  writeFileSync(join(cwd, "words.pal"), unhex("0000 1f00 e003 007c ff7f"));
  writeFileSync(join(cwd, "md:colon.hex"), `${RED}\n`);

  test.each([
    ["mono --palette snes4:words.pal", ["000000", RED]],
    ["mono --palette SNES4:words.pal --palette-start 2", [GREEN, BLUE]],
    ["B --palette snes4:words.pal --depth 1", ["000000", RED]],
    ["B --palette snes4:words.pal", ["ffffff", "000000"]],
  ])("%s shows the byte 40 as %j", (args, colours) => {
    expect(succeeded(command(`bit2ff 2 1 ${args}`, unhex("40")))).toEqual(picture(colours));
  });

  test("a file whose name has a colon is that file", () => {
    expect(succeeded(command("bit2ff 1 1 Z --palette md:colon.hex", unhex("00")))).toEqual(
      picture([RED]),
    );
  });

  test("an indexed PNG keeps its indices, though its colours appear in another order", () => {
    const tiles = succeeded(sh("png2ff < hero.png | ff2bit mode7 --palette hero.png", { cwd }));
    expect(hex(tiles.subarray(32, 48))).toBe("00000103010101010002010301020201");
  });
});

test("ff2pal lists colours once, or with --all each time", () => {
  const input = picture([RED, GREEN, RED, "000100020003"]);
  expect(command("ff2pal", input).text).toBe("ff0000\n00ff00\n000100020003\n");
  expect(hex(succeeded(command("ff2pal --all --as MD", input)))).toBe("000e00e0000e0000");
});

test("farbkit lists its commands in groups, and its formats with depth, tile and machine", () => {
  expect(run("farbkit").text).toMatch(/^Look through a ROM, and edit it:\n {2}bit-find +find/m);
  expect(command("farbkit formats").text).toMatch(/^snes4 +4 +8x8 +SNES/m);
  expect(succeeded(command("farbkit bit2ff 1 1 -0 --tile 1x1", unhex("01")))).toEqual(
    picture(["ffffff"]),
  );
});

const ONE = picture([RED]);

test.each([
  ["bit2ff 8 8", "", /missing required argument 'format'; see bit2ff --help/],
  ["bit2ff 8 8 B --ofset 1", "", /unknown option '--ofset' \(did you mean --offset\?\)/],
  ["bit2ff 8px 8 B", "", /the width is "8px"; give a whole number/],
  ["bit2ff 08 8 B", "", /a leading 0 means octal/],
  ["bit2ff 8 -1 B", "", /the height is "-1"/],
  ["bit2ff 4294967296 1 B", "", /from 0 to 4294967295/],
  ["bit2ff 0 auto B", "x", /auto needs a width/],
  ["bit2ff 8 auto B", "", /no input to take a height from/],
  ["bit2ff 8 8 B zzzzzz", "", /"zzzzzz" is not a colour/],
  ["bit2ff 8 8 B \x1b[2J\n", "", /"\\x1b\[2J\\x0a" is not a colour/],
  ["bit2ff 8 8 sens4", "", /unknown format "sens4" \(nearest: snes4\)/],
  ["bit2ff 8 8 genesis", "", /nearest: md\)/],
  ["bit2ff 100 auto nes", "", /a width of 100 is not a whole number of 8x8 tiles; make it 104,/],
  ["bit2ff 8 8 nes --palette nes:tiles.gpl", "", /not nes words; leave the machine out/],
  ["bit2ff 8 8 nes --palette gb:hero.png", "", /not gb words; leave the machine out/],
  ["pal2ff --from nes", "\x0f|", /entry 1 is 124, but the NES has colours 0 to 63/],
  ["ff2bit nes 000000 F0606 aaaaaa", "", /"F0606" is not a colour/],
  ["bit2ff 8 8 constructor", "", /unknown format/],
  ["bit2ff 8 8 z", "", /nearest: Z\)/],
  ["bit2ff 8 8 -0,,1", "", /"-0,,1" is not a plane map/],
  [`bit2ff 8 8 W ${RED} ${GREEN} ${BLUE}`, "", /3 colours are too many for W, which holds 2/],
  [`bit2ff 8 8 rgb565 ${RED}`, "", /direct colour; give it no colours/],
  ["bit2ff 8 8 B --depth 3", "", /no depth of 3; use 1, 2 or 4/],
  ["bit2ff 8 8 B", "abc", /need 8 bytes, found 3; use a height of 3, or --pad/],
  ["bit2ff 8 8 B --offset 9", "abc", /offset 9 is past the end of the input, which has 3 bytes/],
  ["bit2ff 8 8 B --offset -1", "", /--offset is "-1"/],
  ["bit2ff 8 8 F8 --tile 8x8", "", /--tile is for plane maps/],
  ["bit2ff 8 8 +0 --tile 8", "", /--tile is "8"; give a width and a height/],
  ["bit2ff 8 8 B --columns", "", /B has none/],
  ["bit2ff 8 8 nes --block 2x2", "", /not a whole number of 8x8 tiles; give it in pixels/],
  ["bit2ff 8 8 nes --palette absent.gpl", "", /cannot read absent.gpl: no such file/],
  ["bit2ff 8 8 nes --palette .", "", /cannot read \.: .*; name a file/],
  ["bit2ff 8 8 nes --palette /dev/zero", "", /over the limit of 64 MiB/],
  [
    "bit2ff 8 8 nes --palette ness:tiles.chr",
    "",
    /"ness" has no palette layout \(nearest: nes or nes1\)/,
  ],
  ["bit2ff 8 8 nes --palette tiles.gpl --palette-start 4", "", /has 4 colours; give 0 to 3/],
  [`bit2ff 8 8 nes ${RED} --palette tiles.gpl`, "", /colours or --palette, not both/],
  ["bit2ff 8 8 nes --palette-start 1", "", /needs a palette/],
  [
    "ff2bit 30A090 FFC0CB F8 F06060 8080A0",
    ONE,
    /"30A090", which looks like a colour, but an index is wanted/,
  ],
  ["ff2bit F06060 0 F8 F06060 8080A0", ONE, /"F06060", which looks like a colour/],
  [`ff2bit 0 100000 B ${RED}`, ONE, /<transparent> is "100000", which looks like a colour/],
  [`ff2bit 2 0 B ${RED} ${GREEN}`, ONE, /default index 2 does not fit B at depth 1; give 0 to 1/],
  [`ff2bit -1 0 Z ${RED}`, ONE, /default index is "-1"/],
  ["ff2bit 0 0 B", ONE, /must be <default> <transparent> <format> <colour>/],
  [`ff2bit 0 0 B ${RED} --nearest`, ONE, /--nearest is for the short form/],
  [`ff2bit 0 8 +0 ${RED}`, ONE, /tile's width is "0"/],
  ["ff2bit nes --transparent 4", ONE, /transparent index 4 does not fit/],
  ["ff2bit B --background 000000 --transparent 0", ONE, /give --background or --transparent/],
  ["ff2bit B --attribute PROGMEM", ONE, /add --to-c/],
  ["ff2bit B", ONE, /pixel 0,0 is #ff0000, which is not in the palette/],
  ["ff2bit B", "", /the input is empty/],
  ["ff2bit B", "no picture and so on and so on", /not farbfeld/],
  ["ff2bit B", "farbfeld\0", /truncated inside its farbfeld header/],
  ["ff2bit B", ONE.subarray(0, 20), /truncated: 1x1 pixels need 8 bytes after the header, found 4/],
  ["ff2bit nes --columns", header(65536, 65536), /truncated/],
  ["ff2png", header(65536, 65536), /truncated/],
  ["ff2pal", header(65536, 65536), /truncated/],
  ["ff2png", header(0, 0), /PNG cannot hold a 0x0 picture/],
  ["png2ff", HERO.subarray(0, 120), /damaged or truncated PNG/],
  ["png2ff hero", "", /too many arguments/],
  ["farbkit bit2f", "", /unknown command "bit2f" \(nearest: bit2ff\)/],
  ["farbkit help ../package.json", "", /unknown page/],
])("%j fails in one line, and writes nothing (%#)", (line, input, message) => {
  const result = command(line, input);
  expectFailure(result, message);
  expect(result.stdout).toHaveLength(0);
});
