import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as embed from "../../src/embed.js";
import * as farbkit from "../../src/index.js";
import { ROOT } from "../support/commands.js";

const fixture = (name) => readFileSync(join(ROOT, "fixtures", name));
const [ROM, TILES] = ["game.gba", "tiles.chr"].map(fixture);
const SHEET = { format: "nes", width: 8, height: 8 };
const image = farbkit.decodeImage(TILES, SHEET);
const screen = farbkit.encodeScreen(image, { machine: "gb" });
const asset = farbkit.dataAsset(TILES);

const TITLE = { machine: "nes", tilesAt: 0x4010, mapAt: 0x110, palettesAt: 0x510 };

// biome-ignore format: a call on each line
test.each([
  ["encode", (more) => farbkit.encode(image, { format: "nes", ...more })],
  ["decode", (more) => farbkit.decode(TILES, { ...SHEET, ...more })],
  ["decodeImage", (more) => farbkit.decodeImage(TILES, { ...SHEET, ...more })],
  ["createEncodeStream", (more) => farbkit.createEncodeStream({ format: "nes", ...more })],
  ["createDecodeStream", (more) => farbkit.createDecodeStream({ ...SHEET, ...more })],
  ["patch", (more) => farbkit.patch(TILES, image, { format: "nes", offset: 0, length: 16, ...more })],
  ["patchPalette", (more) => farbkit.patchPalette(TILES, ["ffffff"], { as: "md", offset: 0, ...more })],
  ["patchScreen", (more) => farbkit.patchScreen(fixture("game.nes"), fixture("hack.png"), { ...TITLE, freeTiles: "blank", ...more })],
  ["decodeRomScreen", (more) => farbkit.decodeRomScreen(fixture("game.nes"), { ...TITLE, width: 8, height: 8, vram: true, ...more })],
  ["encodeScreen", (more) => farbkit.encodeScreen(image, { machine: "gb", ...more })],
  ["decodeScreen", (more) => farbkit.decodeScreen(screen, { machine: "gb", width: 8, height: 8, ...more })],
  ["encodeLvgl", (more) => farbkit.encodeLvgl(image, { format: "I2", ...more })],
  ["decodeLvgl", (more) => farbkit.decodeLvgl(farbkit.encodeLvgl(image, { format: "I2" }), more)],
  ["pixelAsset", (more) => farbkit.pixelAsset(image, { format: "nes", ...more })],
  ["paletteAsset", (more) => farbkit.paletteAsset(image, { as: "md", ...more })],
  ["screenAsset", (more) => farbkit.screenAsset(image, { machine: "gb", ...more })],
  ["levelAsset", (more) => farbkit.levelAsset(image, { machine: "gb", pad: true, ...more })],
  ["readTiledMap", (more) => farbkit.readTiledMap(fixture("town.tmx"), { readFile: fixture, ...more })],
  ["lvglAsset", (more) => farbkit.lvglAsset(image, { format: "I2", ...more })],
  ["writeAsset", (more) => farbkit.writeAsset(asset, { toJson: true, ...more })],
  ["readPicture", (more) => farbkit.readPicture(fixture("hero.png"), more)],
  ["readAnimation", (more) => farbkit.readAnimation(fixture("hero.png"), more)],
  ["readPalette", (more) => farbkit.readPalette(fixture("tiles.gpl"), more)],
  ["writePalette", (more) => farbkit.writePalette(image, more)],
  ["writePng", (more) => farbkit.writePng(image, more)],
  ["coloursOf", (more) => farbkit.coloursOf(image, more)],
  ["quantize", (more) => farbkit.quantize(image, more)],
  ["view", (more) => farbkit.view(image, more)],
  ["guess", (more) => farbkit.guess(TILES, { length: 256, ...more })],
  ["findGraphics", (more) => farbkit.findGraphics(ROM, more)],
  ["mkllfs", (more) => embed.mkllfs({ directory: join(ROOT, "fixtures/embed"), ...more })],
])("%s warns once of an unknown key", async (_, call) => {
  const warnings = [];
  await call({ colour: 1, unset: undefined, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringMatching(/^the option "colour" is unknown, and ignored/)]);
});

test("the warning names the nearest option", () => {
  const warnings = [];
  farbkit.encode(image, { format: "nes", shade: true, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual(['the option "shade" is unknown, and ignored (nearest: shades)']);
});

test("a region or a guess can be spread into the options of decodeImage and patch", () => {
  const onWarning = (text) => expect.unreachable(text);
  const region = farbkit.findGraphics(ROM).find(({ compression }) => compression === "lz10");
  const { data } = farbkit.decompress(ROM.subarray(0x1a00), "lz10");
  const sheet = farbkit.decodeImage(ROM, { ...region, onWarning });
  expect(sheet).toEqual(farbkit.decodeImage(data, { format: "gba4", width: 128, height: 24 }));
  expect(farbkit.patch(ROM, sheet, { ...region, onWarning }).bytes).toEqual(ROM);
  const [best] = farbkit.guess(TILES).readings;
  expect(farbkit.decodeImage(TILES, { ...best, onWarning }).indices).toHaveLength(4096);
});

test("the calls that gave a Buffer still do", () => {
  const results = [
    farbkit.encode(image, { format: "nes" }),
    farbkit.decode(TILES, SHEET),
    farbkit.encodeLvgl(image, { format: "I2" }),
    farbkit.encodeScreen(image, { machine: "gb", toC: "a" }).header,
    farbkit.writeFarbfeld(image),
    farbkit.writePalette(image),
  ];
  expect(results.map(Buffer.isBuffer)).toEqual(Array(6).fill(true));
});

test("coloursOf, readPalette and writePng can be the callback of map", async () => {
  expect([image].map(farbkit.coloursOf)).toEqual([image.palette]);
  const [colours] = await Promise.all([Buffer.from("ffffff")].map(farbkit.readPalette));
  expect(colours).toHaveLength(1);
  expect(await Promise.all([image].map(farbkit.writePng))).toEqual([await farbkit.writePng(image)]);
});
