import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import * as embed from "../../src/embed.js";
import * as farbkit from "../../src/index.js";
import { run, scratchWithFixtures, succeeded } from "../support/commands.js";
import { hex, picture, testPalette, unhex } from "../support/pictures.js";

const { decode, decodeImage, encode, filters, quantize, readFarbfeld, readPicture, writeFarbfeld } =
  farbkit;

const cwd = scratchWithFixtures();
const file = (name) => readFileSync(join(cwd, name));
const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return succeeded(run(name, args, { input, cwd }));
};
const asBytes = (result) => (result.data ? writeFarbfeld(result) : Buffer.from(result));

const HERO = command("png2ff", file("hero.png"));
const PHOTO = command("2ff --cover 16x16", file("photo.jpg"));
const SCREEN = command("png2ff", file("screen.png"));
const TILES = file("tiles.chr");
const SOURCE = command("ff2bit rgb332 --to-c photo", PHOTO);
const [hero, photo, screen] = [HERO, PHOTO, SCREEN].map(readFarbfeld);
const BOTH = Buffer.concat([HERO, PHOTO]);
const SQUARE = { width: 8, height: 8 };
const SHEET = { format: "nes", width: 128, height: "auto" };
const colours = (name) => farbkit.readPalette(file(name));

// biome-ignore format: a command and its call on each line
test.each([
  ["2ff --fit 8x8 --background ff0000", file("photo.jpg"), () => readPicture(file("photo.jpg"), { fit: SQUARE, background: "ff0000" })],
  ["png2ff", file("logo.png"), () => readPicture(file("logo.png"), { upright: false })],
  ["ff2png", HERO, () => farbkit.writePng(hero)],
  ["ff2bit gba4", file("hero.png"), async () => encode(await readPicture(file("hero.png")), { format: "gba4" })],
  ["ff2bit gba4", file("hero.png"), () => encode(file("hero.png"), { format: "gba4" })],
  ["ff2bit gba4", file("hero.png"), () => buffer(farbkit.createEncodeStream({ format: "gba4" }).end(file("hero.png")))],
  ["ff2bit gb1 --indices", file("hero.png"), () => encode(file("hero.png"), { format: "gb1", indices: true })],
  ["ff2bit gb --shades", PHOTO, () => buffer(farbkit.createEncodeStream({ format: "gb", shades: true }).end(PHOTO))],
  ["bit2ff 128 auto nes --png", TILES, () => farbkit.writePng(decodeImage(TILES, SHEET))],
  ["ff-quantize 7 --png", PHOTO, () => farbkit.writePng(quantize(photo, { count: 7 }))],
  ["ff2pal", file("hero.png"), async () => farbkit.writePalette(farbkit.coloursOf(await readPicture(file("hero.png"))))],
  ["bit2ff 128 auto nes", TILES, () => decodeImage(TILES, SHEET)],
  ["bit2ff 128 auto nes --palette screen.png --palette-start 2", TILES, async () => decode(TILES, { ...SHEET, palette: await colours("screen.png"), paletteStart: 2 })],
  ["bit2ff 16 auto rgb332 --from-c photo", SOURCE, () => decodeImage(SOURCE, { format: "rgb332", width: 16, height: "auto", fromC: "photo" })],
  ["ff2bit nes --palette hero.png", HERO, async () => encode(hero, { format: "nes", palette: await colours("hero.png") })],
  ["ff2bit rgb565 --to-c a --attribute PROGMEM", PHOTO, () => encode(photo, { format: "rgb565", toC: "a", attribute: "PROGMEM" })],
  ["ff2bit rgb565 --to-c a", PHOTO, () => buffer(farbkit.createEncodeStream({ format: "rgb565", toC: "a" }).end(PHOTO))],
  ["ff-quantize 5 --machine md --dither bayer", PHOTO, () => quantize(photo, { count: 5, machine: "md", dither: "bayer" })],
  ["ff-quantize 5 --linear --dither atkinson --dither-strength 0.5 --no-serpentine", PHOTO, () => quantize(photo, { count: 5, linear: true, dither: "atkinson", ditherStrength: 0.5, serpentine: false })],
  ["ff-quantize 3 --alpha", HERO, () => quantize(hero, { count: 3, alpha: true })],
  ["ff-quantize 3 --palette-only", PHOTO, () => quantize(photo, { count: 3, paletteOnly: true })],
  ["ff2pal --as amiga", HERO, () => farbkit.writePalette(farbkit.coloursOf(hero), { as: "amiga" })],
  ["ff2pal --all", HERO, () => farbkit.writePalette(farbkit.coloursOf(hero, { all: true }))],
  ["pal2ff", file("tiles.gpl"), async () => farbkit.drawPalette(await colours("tiles.gpl"))],
  ["ff-view --width 9", HERO, () => farbkit.view(hero, { width: 9 })],
  ["ff-add", BOTH, () => filters.add(hero, photo)],
  ["ff-sub", BOTH, () => filters.sub(hero, photo)],
  ["ff-mul", BOTH, () => filters.mul(hero, photo)],
  ["ff-invert", HERO, () => filters.invert(hero)],
  ["ff-gamma", PHOTO, () => filters.gamma(photo)],
  ["ff-chuffle g b a r", PHOTO, () => filters.chuffle(photo, "gbar")],
  ["ff-crop -2 3 8 8 ff00ff", HERO, () => filters.crop(hero, { x: -2, y: 3, ...SQUARE }, "ff00ff")],
  ["ff-enlarge 3", HERO, () => filters.enlarge(hero, 3)],
  ["ff-rotate 270 --flip v", SCREEN, () => filters.rotate(screen, 270, "v")],
  ["ff2lvgl i4 --to-c a", HERO, () => farbkit.encodeLvgl(hero, { format: "I4", toC: "a" })],
  ["lvgl2ff", command("ff2lvgl al88", PHOTO), () => farbkit.decodeLvgl(command("ff2lvgl al88", PHOTO))],
  ["ff2bit l8 --to-python a", PHOTO, () => encode(photo, { format: "l8", toPython: "a" })],
  ["font2bit lvgl --size 13 --depth 2", file("pixel.ttf"), () => farbkit.fontAsset(file("pixel.ttf"), { format: "lvgl", size: 13, depth: 2 }).parts[0].bytes],
  ["font2bit adafruit --cell 8x8 --to-c a", file("letters.png"), async () => farbkit.writeAsset(farbkit.fontAsset(await readPicture(file("letters.png")), { format: "adafruit", cell: SQUARE }), { toC: "a" }).source],
  ["font2bit u8g2 --size 5pt --preview - --text Hi", file("pixel.ttf"), () => farbkit.previewFont(farbkit.fontAsset(file("pixel.ttf"), { format: "u8g2", size: "5pt" }), { text: "Hi" })],
  ["font2ff --size 8 --range 65,176 -i pixel.ttf -i icons.bdf", "", () => farbkit.drawFont([file("pixel.ttf"), file("icons.bdf")], { size: 8, range: "65,176" })],
  ["bit-compress aplib", TILES, () => farbkit.compress(TILES, "aplib")],
  ["bit-compress -d lz11", farbkit.compress(TILES, "lz11"), () => farbkit.decompress(farbkit.compress(TILES, "lz11"), "lz11").data],
  ["ff2bit l8 --patch tiles.chr --offset 9 --length 256 -o -", PHOTO, () => farbkit.patch(TILES, photo, { format: "l8", offset: 9, length: 256 }).bytes],
  ["bit-patch game.gba tiles.chr --as bps", "", () => farbkit.makePatch(file("game.gba"), TILES)],
  ["bit-browse -i game.gba", "", () => farbkit.writeBrowsePage(file("game.gba"), { name: "game.gba", regions: farbkit.findGraphics(file("game.gba")) })],
  ["ff-strip 8 8 1", SCREEN, () => filters.strip(screen, SQUARE, 1)],
  ["ff-uniq 8", SCREEN, () => filters.uniq(screen, 8)],
  ["ff-color 8 8 1 0 1", "", () => filters.color(SQUARE, "ff00ff")],
  ["ff-singen 8 8 2", "", () => filters.singen(SQUARE, 2)],
  ["ff-cosgen 8 8 2", "", () => filters.cosgen(SQUARE, 2)],
  ["ff-glow 9", "", () => filters.glow(9)],
  ["mkllfs fsgen", "", () => embed.mkllfs({ directory: join(cwd, "fsgen") })],
  [`ivm64-fsgen -r ${cwd}/fsgen`, "", () => embed.ivm64Fsgen({ files: [join(cwd, "fsgen")], recursive: true })],
  [`fsgen --main ${cwd}/fsgen/lamps.fs`, "", () => embed.fsgen({ file: join(cwd, "fsgen/lamps.fs"), main: true })],
])("the library does what a command does (%#)", async (line, input, call) => {
  expect(hex(asBytes(await call())), line).toBe(hex(command(line, input)));
  expect([hero, photo].map(writeFarbfeld), "the call's pictures are not changed").toEqual([HERO, PHOTO]);
});

test("screens go both ways as with ff2map and map2ff", () => {
  const flags = "gbc --tiles t --map m --palettes p --attributes a";
  command(`ff2map ${flags}`, SCREEN);
  const files = farbkit.encodeScreen(screen, { machine: "gbc", attributes: true });
  const { tiles, map, palettes, attributes } = files;
  expect([tiles, map, palettes, attributes].map(hex)).toEqual([..."tmpa"].map(file).map(hex));
  const drawn = farbkit.decodeScreen(files, { machine: "gbc", width: 256, height: "auto" });
  expect(writeFarbfeld(drawn).equals(command(`map2ff 256 auto ${flags}`))).toBe(true);
});

test("spriteAsset and drawSprite give what ff2sprite writes", async () => {
  const flags = "--pieces 8x16 --for gbdk --bank 2 --to-c robot --preview p.png";
  const source = command(`ff2sprite gbc ${flags} -i robot.aseprite`).toString();
  const robot = await farbkit.readAnimation(file("robot.aseprite"));
  const sprite = farbkit.spriteAsset(robot, {
    machine: "gbc",
    pieces: "8x16",
    for: "gbdk",
    bank: 2,
  });
  expect(farbkit.writeAsset(sprite, { toC: "robot" }).source).toBe(source);
  expect(await farbkit.writePng(farbkit.drawSprite(sprite))).toEqual(file("p.png"));
});

test("guess gives the readings and the sheet of bit-guess, and each reading decodes", async () => {
  const { readings, drawSheet } = farbkit.guess(TILES, { top: 3, offset: 16 });
  const lines = command("bit-guess --top 3 --offset 16 --sheet s.png", TILES).toString();
  expect(readings.map((reading) => reading.command)).toEqual(lines.match(/^.*?(?= +#)/gm));
  expect(await farbkit.writePng(drawSheet())).toEqual(file("s.png"));
  const shown = decode(TILES, { ...readings[0], height: "auto" });
  expect(shown.equals(command(readings[0].command, TILES))).toBe(true);
});

test("a generator writes the files that its options name, and then prints nothing", () => {
  const runtime = join(cwd, "out");
  const printed = embed.mkllfs({
    directory: join(cwd, "fsgen"),
    output: join(runtime, "data.c"),
    runtime,
  });
  expect([printed.length, readdirSync(runtime)]).toEqual([0, ["data.c", "llfs.c", "llfs.h"]]);
  expect(file("out/data.c")).toEqual(command("mkllfs fsgen"));
});

test("a palette is cut to what the format holds", () => {
  const palette = testPalette(16);
  expect(decode(unhex("1b"), { format: "B", depth: 2, width: 4, height: 1, palette })).toEqual(
    picture(palette.slice(0, 4)),
  );
});

test("options may be inherited or null, and unknown ones are ignored", () => {
  const own = { format: "B", width: 2, height: 1, palette: null, colours: ["ff0000"] };
  const options = Object.assign(Object.create({ depth: 4, offset: 1 }), own);
  expect(decode(unhex("00 1f"), options)).toEqual(picture(["111111", "ffffff"]));
});

test("an image whose values are held as bytes is read as values, and left alone", () => {
  const data = Buffer.concat([Buffer.of(0), new Uint8Array(photo.data.buffer)]).subarray(1);
  const image = { ...photo, data };
  expect(quantize(image, { count: 3 })).toEqual(quantize(photo, { count: 3 }));
  expect(writeFarbfeld(image)).toEqual(PHOTO);
});

describe("messages name options, not flags", () => {
  // biome-ignore format: a call and its message on each line
  test.each([
    [() => encode(photo, { format: "nes" }), "a ramp of greys, so use `palette`, an indexed picture such as quantize makes, `shades` or `nearest`"],
    [() => quantize(readPicture(HERO)), "an image is wanted here; await readPicture"],
    [() => farbkit.writePalette(["000000"], { machine: "gb" }), "name the machine in `as`"],
    [() => encode(photo, { format: "rgb565", attribute: "A" }), "`attribute` belongs to a C array; add `toC`"],
    [() => decode(TILES, { ...SHEET, paletteStart: 1 }), "`paletteStart` needs a palette; add `palette`"],
    [() => decode(TILES, { ...SHEET, palette: ["000000"], paletteStart: -1 }), "`paletteStart` is -1"],
    [() => decode(TILES, { ...SHEET, block: { width: 4, height: 4 } }), "`block` 4x4 is not a whole number"],
    [() => readPicture(HERO, { pixelated: true }), "`pixelated` is a way to scale; add `fit` or `cover`"],
    [() => readPicture(HERO, { fit: SQUARE, cover: SQUARE }), "give `fit` or `cover`, not both"],
    [() => farbkit.readPalette(TILES), 'name the machine, as in { machine: "snes4" }'],
    [() => quantize(photo, { dither: "toString" }), '`dither` is "toString"; give none, floyd-steinberg'],
    [() => quantize(photo, { count: 0 }), "the count is 0"],
    [() => farbkit.guess(Buffer.alloc(9)), "pick a part with `offset` and `length`"],
    [() => filters.enlarge(hero, 0.5), "the x factor is 0.5"],
    [() => filters.chuffle(hero, "rgb"), 'the order is "rgb"'],
    [() => filters.invert({ ...hero, width: 3 }), "a 3x16 picture has 192 values"],
    [() => decodeImage(new Uint16Array(64), SHEET), "the packed pixels must be bytes"],
    [() => readPicture("hero.png"), "the picture's file must be bytes"],
    [() => encode(file("photo.jpg"), { format: "rgb565" }), "give it to readPicture"],
    [() => encode(hero, { format: "nes", indices: true }), "`indices` needs an indexed picture"],
    [() => farbkit.writePng({ ...decodeImage(TILES, SHEET), indices: new Uint8Array(4096).fill(3) }), "pixel 0,0 does not have the colour of its index, 3"],
    [() => encode(hero, {}), "the options have no `format`"],
    [() => encode(photo, { format: "rgb565", toC: false }), '"false" is not a C identifier'],
    [() => quantize(photo, 4), "the options are 4; give an object"],
    [() => quantize(photo, { palette: file("tiles.gpl") }), "`palette` is not an array of colours"],
    [() => embed.ivm64Fsgen({ cc: "gcc" }), "`cc` makes an object; name it with `output`"],
  ])("in an error (%#)", async (call, message) => {
    const error = await Promise.resolve().then(call).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(farbkit.FarbkitError);
    expect(error.message).toContain(message);
  });

  test("in a warning", () => {
    const warnings = [];
    decode(TILES, { format: "B4", width: 8, height: 1, onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([
      "the number in B4 means nothing; the colours or `depth` choose the depth",
    ]);
  });

  test("but a file's name that looks like an option stays as it is", () => {
    const { stderr } = run("bit2ff", [8, 8, "nes", "--palette", "`pad`"], { cwd });
    expect(stderr).toContain("cannot read `pad`:");
  });
});
