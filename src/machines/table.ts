// A machine is one row. The commands, their help, the quantiser, the guesser and the tests all read
// this table, so no other code has a machine's name in it. `Machine` explains the fields.

import { directFormat } from "../codec/formats/direct.js";
import {
  bitmap,
  inkPlanes,
  interleavedPlanes,
  nibbles,
  tiles,
  wordTiles,
} from "../codec/formats/layouts.js";
import type { Named } from "../io/options.js";
import { nesCodes } from "../palette/chart.js";
import { gameBoyColorWords, gameBoyShades, rgbWords } from "../palette/words.js";
import {
  gameBoyChecksum,
  masterSystemChecksum,
  megaDriveChecksum,
  SEGA_HEADERS,
  SNES_HEADERS,
  snesChecksum,
} from "./checksums.js";
import type { Machine, RomMark, ScreenTraits } from "./machine.js";

function words(pattern: string, order?: "big"): Machine["words"] {
  return () => rgbWords(pattern, order);
}

/** A row for direct colour, whose name says all there is to know of its bytes. */
function direct<Name extends string>(name: Name, description: string): Machine & { name: Name } {
  const format = directFormat(name);
  if (!format) throw new TypeError(`${name} does not name direct colour`);
  return { ...format, name, description };
}

const BGR555 = words("0BBBBBGGGGGRRRRR");
const BGR444 = words("0000BBBBGGGGRRRR");
const GRB333 = words("0000000GGGRRRBBB");

const IN_BLOCKS = {
  maps: "32x32 64x32 32x64 64x64",
  mapBlock: "32x32",
  memory: { bytes: 0x10000, step: 0x800 },
};
const NES_SCREEN: ScreenTraits = {
  entry: "PPTTTTTTTT",
  attributes: { areaSide: 2, byteSide: 4, followsMap: true },
  maps: "32x30 64x30 32x60 64x60",
  mapBlock: "32x30",
};
const GAME_BOY_SCREEN: ScreenTraits = {
  entry: "TTTTTTTT",
  opaque: true,
  lightFirst: true,
  maps: "32x32",
  wraps: true,
};
const SEGA_8_BIT = { maps: "32x28", memory: { bytes: 0x4000, step: 0x800 } };

const SMALL_OR_TALL = ["8x8", "8x16"];
const SEGA_8_BIT_SPRITES = { sizes: SMALL_OR_TALL, entry: "TTTTTTTT", total: 64, onLine: 8 };
/** A line has 1210 cycles for sprites, and one that is not scaled takes a cycle for each pixel. */
const GBA_SPRITES = {
  sizes: ["8x8 16x16 32x32 64x64 16x8 32x8 32x16 64x32 8x16 8x32 16x32 32x64"],
  total: 128,
  onLine: 128,
  pixelsOnLine: 1210,
};

/** The start of the logo, and the high digit of the flag for colour. */
function gameBoyLogo(flag: string): RomMark {
  return { at: [0x104], hex: new RegExp(`^ce ed 66 66 (.. ){59}${flag}`) };
}

/** "TMR SEGA", and the digit of a region, which tells the two machines apart. */
function tmrSega(region: string): RomMark {
  const hex = new RegExp(`^54 4d 52 20 53 45 47 41 (.. ){7}${region}`);
  return { at: SEGA_HEADERS, hex };
}

/** In an iNES file the CHR banks follow the header, any trainer, and the program's banks. */
function startOfChr([, , , , programBanks, chrBanks, flags]: Uint8Array): number | undefined {
  return chrBanks > 0 ? 16 + (flags & 4 ? 512 : 0) + programBanks * 0x4000 : undefined;
}

const NES_DISPLAY = { sizes: "256x240", streams: ["neslib", "zx0"] };
/** It sets its palette from the accumulator, with a short or a long address, or through HL. */
const GAME_BOY_DISPLAY = {
  sizes: "160x144",
  streams: ["gbcompress", "zx0"],
  setsPalette: ["3e __ e0 47", "3e __ ea 47 ff", "21 47 ff 36 __"],
};
const SNES_DISPLAY = { sizes: "256x224", streams: ["lz10"] };
const GBA_DISPLAY = { sizes: "240x160", streams: ["lz10", "lz11", "rl30"] };
const MEGA_DRIVE_DISPLAY = { sizes: "256x224 320x224 320x240", streams: ["aplib", "lz4w", "zx0"] };
const MASTER_SYSTEM_DISPLAY = { sizes: "256x192 256x224", streams: ["psgaiden", "aplib", "zx0"] };
const GAME_GEAR_DISPLAY = { ...MASTER_SYSTEM_DISPLAY, sizes: "160x144" };
const PC_ENGINE_DISPLAY = { sizes: "256x224 256x240 320x224 352x224", streams: ["zx0"] };

const INES = { at: [0], hex: /^4e 45 53 1a/ };
const SEGA = { at: [0x100], hex: /^(20 )?53 45 47 41/ };
/** With no header, the first instructions still stop interrupts and pick their mode. */
const Z80_START = { at: [0], hex: /^f3 ed 56/ };
/** A title in ASCII or katakana, a memory map, and a reset vector that leads into the ROM. */
const SNES_HEADER = {
  at: SNES_HEADERS,
  hex: /^[2-7a-d]. ([2-7a-d]. |00 ){20}[23][0-5] (.. ){39}[89a-f]/,
};
/** A jump over the header, then the logo or, before a tool has filled that in, its blank. */
const GBA_HEADER = { at: [0], hex: /^.. .. 00 ea (24 ff ae 51|(00 ){60})/ };
/** It has no header, but soon after a reset its code stops interrupts and picks the fast clock. */
const PCE_START = { at: [0x1ffe], base: 0xe000, hex: /^(.. ){0,2}(78 (.. ){0,2}d4|d4 78)/ };

// biome-ignore format: a row has its pixels on one line, its colours and map entry on the next, then its maps, sprites and ROMs
const ROWS = [
  { name: "nes", description: "NES, Famicom", ...tiles("+0;1"), clearAtZero: true,
    words: nesCodes, screen: NES_SCREEN,
    sprites: { sizes: SMALL_OR_TALL, entry: "TTTTTTTT VH----PP", tallEntry: "TTTTTTTB VH----PP", total: 64, onLine: 8 },
    rom: { display: NES_DISPLAY, marks: [INES], tiles: ["nes", "nes1"], videoRom: startOfChr } },
  { name: "gb", description: "Game Boy", ...tiles("+0,1"), clearAtZero: true, whiteFirst: true,
    grey: true, colourModel: "gbc", words: gameBoyShades, screen: GAME_BOY_SCREEN,
    sprites: { sizes: SMALL_OR_TALL, entry: "TTTTTTTT -VHP----", total: 40, onLine: 10 },
    rom: { display: GAME_BOY_DISPLAY, marks: [gameBoyLogo("[0-7]")], tiles: ["gb", "gb1"], checksums: gameBoyChecksum } },
  { name: "gbc", description: "Game Boy Color", ...tiles("+0,1"), clearAtZero: true,
    words: gameBoyColorWords, screen: { entry: "oVH-TPPPTTTTTTTT", attributes: { areaSide: 1, byteSide: 1, followsMap: false },
      opaque: true, lightFirst: true, maps: "32x32", wraps: true },
    sprites: { sizes: SMALL_OR_TALL, entry: "TTTTTTTT -VH-BPPP", total: 40, onLine: 10 },
    rom: { display: GAME_BOY_DISPLAY, marks: [gameBoyLogo("[89a-f]")], tiles: ["gbc", "gb1"], checksums: gameBoyChecksum } },
  { name: "snes2", description: "SNES, 4 colours", ...tiles("+0,1"), clearAtZero: true,
    words: BGR555, screen: { entry: "VHoPPPTTTTTTTTTT", largeTileSheet: 16, ...IN_BLOCKS } },
  { name: "snes4", description: "SNES, 16 colours", ...tiles("+0,1;2,3"), clearAtZero: true,
    words: BGR555, screen: { entry: "VHoPPPTTTTTTTTTT", largeTileSheet: 16, ...IN_BLOCKS },
    sprites: { sizes: ["8x8 16x16", "8x8 32x32", "8x8 64x64", "16x16 32x32", "16x16 64x64", "32x32 64x64"],
      entry: "--------------S- VH--PPPTTTTTTTTT", total: 128, onLine: 32, pixelsOnLine: 272, sheetColumns: 16 },
    rom: { machine: "snes", display: SNES_DISPLAY, marks: [SNES_HEADER], tiles: ["snes4", "snes2", "snes8", "mode7", "+0"], streams: ["lz10"], checksums: snesChecksum } },
  { name: "snes8", description: "SNES, 256 colours", ...tiles("+0,1;2,3;4,5;6,7"), clearAtZero: true,
    words: BGR555, screen: { entry: "VHo---TTTTTTTTTT", largeTileSheet: 16, ...IN_BLOCKS } },
  { name: "mode7", description: "SNES mode 7", ...tiles("+76543210"), clearAtZero: true,
    words: BGR555, screen: { entry: "TTTTTTTT",
      maps: "128x128" } },
  { name: "gba4", description: "Game Boy Advance, 16 colours", ...tiles("-0123"), clearAtZero: true,
    words: BGR555, screen: { entry: "PPPPVHTTTTTTTTTT", ...IN_BLOCKS },
    sprites: { ...GBA_SPRITES, entry: "SS------SSVH---- PPPP--TTTTTTTTTT" },
    rom: { machine: "gba", display: GBA_DISPLAY, marks: [GBA_HEADER], tiles: ["gba4", "gba8", "+0", "-0"], align: 2, streams: ["lz10", "rl30"],
      pointers: { base: 0x8000000, align: 4, reach: 0x2000000 } } },
  { name: "gba8", description: "Game Boy Advance, 256 colours", ...tiles("-01234567"), clearAtZero: true, guess: "first",
    words: BGR555, screen: { entry: "----VHTTTTTTTTTT", ...IN_BLOCKS },
    sprites: { ...GBA_SPRITES, entry: "SS1-----SSVH---- ------TTTTTTTTT-" } },
  { name: "md", description: "Mega Drive, Genesis", ...tiles("+3210"), clearAtZero: true, bigEndian: true,
    words: words("0000BBB0GGG0RRR0", "big"), screen: { entry: "oPPVHTTTTTTTTTTT", bigEndian: true, priorityInIndex: 0x80,
      maps: "32x32 64x32 32x64 64x64 128x32 32x128", memory: { bytes: 0x10000, step: 0x2000 } },
    sprites: { sizes: ["8x8 8x16 8x24 8x32 16x8 16x16 16x24 16x32 24x8 24x16 24x24 24x32 32x8 32x16 32x24 32x32"],
      entry: "----SSSS-------- -PPVHTTTTTTTTTTT", total: 80, onLine: 20, pixelsOnLine: 320, columnsFirst: true },
    rom: { display: MEGA_DRIVE_DISPLAY, marks: [SEGA], tiles: ["md", "+0"], align: 2, streams: ["aplib", "lz4w"], checksums: megaDriveChecksum,
      pointers: { base: 0, bigEndian: true, align: 2, reach: 0x400000 } } },
  { name: "sms", description: "Master System", ...tiles("+0,1,2,3"), clearAtZero: true,
    words: words("00BBGGRR"), screen: { entry: "---oPVHTTTTTTTTT", opaque: true, ...SEGA_8_BIT },
    sprites: SEGA_8_BIT_SPRITES,
    rom: { display: MASTER_SYSTEM_DISPLAY, marks: [tmrSega("[^567]"), Z80_START], tiles: ["sms", "+0"], streams: ["aplib", "psgaiden"], checksums: masterSystemChecksum } },
  { name: "gg", description: "Game Gear", ...tiles("+0,1,2,3"), clearAtZero: true,
    words: BGR444, screen: { entry: "---oPVHTTTTTTTTT", opaque: true, ...SEGA_8_BIT },
    sprites: SEGA_8_BIT_SPRITES,
    rom: { display: GAME_GEAR_DISPLAY, marks: [tmrSega("[567]")], tiles: ["gg", "+0"], streams: ["aplib", "psgaiden"], checksums: masterSystemChecksum } },
  // Its 64 KiB of video memory end halfway through the tile numbers.
  { name: "pce", description: "PC Engine, TurboGrafx-16", ...tiles("+0,1;2,3"), clearAtZero: true,
    words: GRB333, screen: { entry: "PPPPTTTTTTTTTTTT", tiles: 2048,
      maps: "32x32 64x32 32x64 64x64 128x32 128x64", memory: { bytes: 0x10000, step: 0 } },
    rom: { display: PC_ENGINE_DISPLAY, marks: [PCE_START], tiles: ["pce", "pce-sprite", "+0"] } },
  { name: "ws", description: "WonderSwan", ...tiles("+0,1"), clearAtZero: true, whiteFirst: true,
    grey: true },
  { name: "wsc", description: "WonderSwan Color", ...tiles("+0,1,2,3"), clearAtZero: true,
    words: words("0000RRRRGGGGBBBB"), screen: { entry: "VHTPPPPTTTTTTTTT",
      maps: "32x32" } },
  { name: "ngpc", description: "Neo Geo Pocket Color", ...wordTiles("+10"), clearAtZero: true,
    words: BGR444, screen: { entry: "HV-PPPPTTTTTTTTT",
      maps: "32x32" } },

  { name: "nes1", description: "NES, 2 colours", ...tiles("+0"), clearAtZero: true, guess: "no",
    words: nesCodes, screen: { ...NES_SCREEN, paletteSize: 4 } },
  { name: "gb1", description: "Game Boy, 2 shades", ...tiles("+0"), clearAtZero: true, whiteFirst: true, guess: "no",
    grey: true, words: gameBoyShades, screen: { ...GAME_BOY_SCREEN, paletteSize: 4 } },
  { name: "snes3", description: "SNES, 8 colours", ...tiles("+0,1;2"), clearAtZero: true, guess: "no",
    words: BGR555 },
  { name: "vb", description: "Virtual Boy", ...tiles("-01"), clearAtZero: true, guess: "no",
    grey: true },
  { name: "pce-sprite", description: "PC Engine sprites", ...wordTiles("+0;1;2;3", { width: 16, height: 16 }), clearAtZero: true, guess: "no",
    words: GRB333 },

  // Every Amiga shows 32 of 4096 colours. For more it takes AGA, which has 24-bit colour.
  { name: "amiga", description: "Amiga, as in an ILBM body", ...interleavedPlanes([1, 2, 3, 4, 5, 6, 7, 8]), bigEndian: true, guess: "yes",
    words: words("0000RRRRGGGGBBBB", "big"), wordsServe: 32 },
  { name: "st", description: "Atari ST screen memory", ...interleavedPlanes([1, 2, 4], 16), bigEndian: true, guess: "yes",
    words: words("00000RRR0GGG0BBB", "big") },

  { name: "mono", description: "Adafruit GFX bitmaps, most e-paper", ...bitmap("across", "high"), guess: "yes",
    grey: true, noPalette: true },
  { name: "xbm", description: "X bitmaps", ...bitmap("across", "low"), whiteFirst: true, guess: "yes",
    grey: true, noPalette: true },
  { name: "ssd1306", description: "OLED pages of 8 rows", ...bitmap("down", "low"), guess: "yes",
    grey: true, noPalette: true },
  { name: "arduboy", description: "Arduboy sprites, with their size and mask", ...bitmap("down", "low"), guess: "no",
    grey: true, noPalette: true, spriteHeader: { sideBytes: 1, attribute: "PROGMEM" } },
  { name: "arduboy-fx", description: "the same, for the FX flash chip", ...bitmap("down", "low"), guess: "no",
    grey: true, noPalette: true, spriteHeader: { sideBytes: 2 } },
  // With both inks asked for, the panel shows red.
  { name: "epd3", description: "black, white and red e-paper", ...inkPlanes(),
    colours: ["ffffff", "000000", "ff0000", "ff0000"], noPalette: true },
  // Code 4 is not used. The inks are as @aitjcize/epaper-image-convert gives them.
  { name: "epd6", description: "six-colour e-paper, Spectra 6", ...nibbles(), noPalette: true,
    colours: ["000000", "ffffff", "ffff00", "ff0000", "000000", "0000ff", "00ff00"],
    inks:    ["020202", "bec8c8", "cdca00", "871300", "020202", "05409e", "27663c"] },
  // The inks are as Pimoroni's inky gives them.
  { name: "epd7", description: "seven-colour e-paper, ACeP", ...nibbles(), noPalette: true,
    colours: ["000000", "ffffff", "00ff00", "0000ff", "ff0000", "ffff00", "ff8000"],
    inks:    ["000000", "d9f2ff", "037c4c", "1b2ec6", "f55022", "ffff44", "ef792c"] },
  { ...direct("rgb565", "16-bit frame buffers"), guess: "yes" },
  { ...direct("rgb565be", "16-bit SPI displays, high byte first"), guess: "yes" },
  direct("bgr555", "Game Boy Advance bitmap modes"),
  direct("rgb332", "8-bit displays"),
  direct("rgb888", "bytes of red, green and blue"),
] as const satisfies readonly Machine[];

export const MACHINES: readonly Machine[] = ROWS;

/** The names of the rows that have these fields, for an editor to offer. */
type NamesWith<Fields> = Named<Extract<(typeof ROWS)[number], Fields>["name"]>;

/** A machine's name, a letter, a plane map or the name of a direct colour. */
export type FormatName = NamesWith<Machine>;
/** A machine with a tile map. */
export type ScreenMachineName = NamesWith<{ screen: object }>;
/** A machine with hardware sprites. */
export type SpriteMachineName = NamesWith<{ sprites: object }>;
/** A machine with palette words. */
export type PaletteMachineName = NamesWith<{ words: unknown }>;

type RomName<Row> = Row extends { rom: { machine: infer Name extends string } }
  ? Name
  : Row extends { rom: object; name: infer Name extends string }
    ? Name
    : never;
/** A machine whose ROMs bit-find knows. */
export type RomMachineName = Named<RomName<(typeof ROWS)[number]>>;
