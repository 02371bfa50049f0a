// A ROM for each console that loads a sprite's raw files and shows some of its pieces. Each program
// is a straight run of stores, so it needs no assembler. A piece is {x, y, rest}: its place on the
// screen, and the rest of its row in ff2sprite's table, which goes to the hardware as it is.

const hex = (text) => [...Buffer.from(text.replaceAll(" ", ""), "hex")];
const little = (value, length = 2) => Array.from({ length }, (_, i) => (value >>> (8 * i)) & 255);
const big = (value, length = 2) => little(value, length).reverse();
const groups = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => [
    ...bytes.slice(i * size, (i + 1) * size),
  ]);
const filled = (bytes, length, filler) => Array.from({ length }, (_, i) => bytes[i] ?? filler);

function rom(size, parts) {
  const bytes = Buffer.alloc(size);
  for (const [at, part] of parts) bytes.set(part, at);
  return bytes;
}

/** lda #value, sta address: the same on the 6502 and the 65816. */
const store = (address, ...values) =>
  values.flatMap((value) => [0xa9, value & 255, 0x8d, ...little(address)]);

function nes({ tiles, palettes, pieces, baseTile, basePalette, size }) {
  const waitForBlank = hex("2c0220 10fb");
  const table = pieces.flatMap(({ x, y, rest }) => [y - 1, ...rest, x]);
  const code = [
    ...[0x78, ...waitForBlank, ...waitForBlank, ...waitForBlank],
    ...store(0x2006, 0x3f, 0x10 + basePalette * 4),
    ...store(0x2007, ...palettes),
    ...store(0x2006, 0x3f, 0),
    ...store(0x2007, 0x0f),
    ...store(0x2003, 0),
    ...store(0x2004, ...filled(table, 256, 0xff)),
    ...waitForBlank,
    ...store(0x2000, size === "8x16" ? 0x20 : 0),
    ...store(0x2001, 0x16),
  ];
  const forever = [0x4c, ...little(0x8000 + code.length)];
  return rom(16 + 0xa000, [
    [0, hex("4e45531a 02 01")],
    [16, [...code, ...forever]],
    [16 + 0x7ffc, little(0x8000)],
    [16 + 0x8000 + baseTile * 16, tiles],
  ]);
}

function gameBoy({ machine, tiles, palettes, pieces, baseTile, basePalette, size }) {
  const port = (number, ...values) => values.flatMap((value) => [0x3e, value, 0xe0, number]);
  const copy = (address, bytes) => [
    0x21,
    ...little(address),
    ...[...bytes].flatMap((byte) => [0x3e, byte, 0x22]),
  ];
  const inBank0 = (256 - baseTile) * 16;
  const table = pieces.flatMap(({ x, y, rest }) => [y + 16, x + 8, ...rest]);
  const colours =
    machine === "gb"
      ? [
          ...port(0x47, 0),
          ...[...palettes].flatMap((shades, i) => port(0x48 + basePalette + i, shades)),
        ]
      : [
          ...port(0x4f, 1),
          ...copy(0x8000, tiles.subarray(inBank0)),
          ...[...port(0x68, 0x80), ...port(0x69, ...Array(8).fill(0))],
          ...[...port(0x6a, 0x80 + basePalette * 8), ...port(0x6b, ...palettes)],
        ];
  const code = [
    ...hex("f3 f044 fe90 20fa"),
    ...port(0x40, 0),
    ...copy(0x8000 + baseTile * 16, tiles.subarray(0, inBank0)),
    ...copy(0xfe00, filled(table, 160, 0)),
    ...colours,
    ...port(0x40, size === "8x16" ? 0x86 : 0x82),
    ...hex("18fe"),
  ];
  return rom(0x8000, [
    [0x100, hex("00 c35001")],
    [0x143, [machine === "gb" ? 0 : 0xc0]],
    [0x150, code],
  ]);
}

function masterSystem({ machine, tiles, palettes, pieces, baseTile, size }) {
  const out = (port, bytes) => [...bytes].flatMap((byte) => [0x3e, byte & 255, 0xd3, port]);
  const control = (word) => out(0xbf, little(word));
  const copy = (address, bytes) => [...control(address), ...out(0xbe, bytes)];
  const [left, top] = machine === "gg" ? [48, 24] : [0, 0];
  // The sprites take the second half of the tiles, so the map shows a blank tile 0.
  const registers = [4, 0x80, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0xff];
  const code = [
    0xf3,
    ...registers.flatMap((value, number) => control(0x8000 | (number << 8) | value)),
    ...copy(0x6000 + baseTile * 32, tiles),
    ...copy(0x7f00, [...pieces.map(({ y }) => top + y - 1), 0xd0]),
    ...copy(
      0x7f80,
      pieces.flatMap(({ x, rest }) => [left + x, ...rest]),
    ),
    ...copy(0xc000 + palettes.length, palettes),
    ...control(size === "8x16" ? 0x81c2 : 0x81c0),
    ...hex("18fe"),
  ];
  return rom(0x8000, [
    [0, code],
    [0x7ff0, [...Buffer.from("TMR SEGA"), ...Array(7).fill(0), machine === "gg" ? 0x6c : 0x4c]],
  ]);
}

function megaDrive({ tiles, palettes, pieces, baseTile, basePalette }) {
  const moveWord = (word, address) => [...hex("33fc"), ...word, ...big(address, 4)];
  const control = (word) => moveWord(big(word), 0xc00004);
  const copy = (command, address, bytes) => [
    ...control(command | (address & 0x3fff)),
    ...control(address >> 14),
    ...groups(bytes, 2).flatMap((word) => moveWord(word, 0xc00000)),
  ];
  const table = pieces.flatMap(({ x, y, rest: [size, attributes] }, i) =>
    [128 + y, size | ((i + 1) % pieces.length), attributes, 128 + x].flatMap((word) => big(word)),
  );
  // The planes are at c000 and e000, where they show tile 0, and the sprites at f000.
  const registers = [0x8004, 0x8104, 0x8230, 0x8407, 0x8578, 0x8c81, 0x8d3f, 0x8f02, 0x9000];
  const code = [
    ...registers.flatMap(control),
    ...copy(0x4000, baseTile * 32, tiles),
    ...copy(0x4000, 0xf000, table),
    ...copy(0xc000, basePalette * 32, palettes),
    ...control(0x8144),
    ...hex("60fe"),
  ];
  return rom(0x80000, [
    [0, [...big(0xfffe00, 4), ...big(0x200, 4)]],
    [0x100, Buffer.from("SEGA GENESIS")],
    [0x1f0, Buffer.from("U")],
    [0x200, code],
  ]);
}

function snes({ tiles, palettes, pieces, baseTile, basePalette, size = "8/16" }) {
  const low = pieces.flatMap(({ x, y, rest }) => [x, y, ...little(rest[1])]);
  const high = groups(filled(pieces, 128, { rest: [1] }), 4).map((four) =>
    four.reduce((byte, { rest }, i) => byte | (rest[0] << (2 * i)), 0),
  );
  const pair = ["8/16", "8/32", "8/64", "16/32", "16/64", "32/64"].indexOf(size);
  const code = [
    0x78,
    ...store(0x2100, 0x80),
    ...[0x2102, 0x2103, 0x2105, 0x212d, 0x212e, 0x2130, 0x2131, 0x2133].flatMap((address) =>
      store(address, 0),
    ),
    // An unused sprite has bit 8 of its x set, and so is off the screen.
    ...store(0x2104, ...filled(low, 512, 0x80), ...high),
    ...[...store(0x2121, 0), ...store(0x2122, 0, 0)],
    ...[...store(0x2121, 128 + basePalette * 16), ...store(0x2122, ...palettes)],
    ...[...store(0x2115, 0x80), ...store(0x2116, baseTile * 16), ...store(0x2117, baseTile >> 4)],
    // ldx #word, stx $2118, with 16-bit index registers.
    ...hex("18 fb c210"),
    ...groups(tiles, 2).flatMap((word) => [0xa2, ...word, ...hex("8e1821")]),
    ...[...store(0x2101, pair << 5), ...store(0x212c, 0x10), ...store(0x2100, 15)],
    ...hex("80fe"),
  ];
  const header = [...Buffer.from("SPRITES".padEnd(21)), ...hex("20 00 08 00 01 00 00 ffff 0000")];
  return rom(0x40000, [
    [0, code],
    [0x7fc0, header],
    [0x7ffc, little(0x8000)],
  ]);
}

function gameBoyAdvance({ machine, tiles, palettes, pieces, baseTile, basePalette }) {
  // ldr rN, [pc]; a jump over the next word; and that word.
  const load = (register, bytes) => [
    ...little(0xe59f0000 | (register << 12), 4),
    ...little(0xea000000, 4),
    ...bytes,
  ];
  const copy = (address, bytes) => [
    ...load(0, little(address, 4)),
    ...groups(bytes, 4).flatMap((word) => [...load(1, word), ...little(0xe4801004, 4)]),
  ];
  const table = pieces.flatMap(({ x, y, rest: [highBytes, tile] }) =>
    [(highBytes & 0xff00) | y, ((highBytes & 255) << 8) | x, tile, 0].flatMap((word) =>
      little(word),
    ),
  );
  const hidden = Array(128 - pieces.length)
    .fill(hex("0002 0000 0000 0000"))
    .flat();
  const code = [
    ...copy(0x6010000 + baseTile * (machine === "gba8" ? 64 : 32), tiles),
    ...copy(0x5000200 + basePalette * 32, palettes),
    ...copy(0x7000000, [...table, ...hidden]),
    ...copy(0x4000000, little(0x1040, 4)),
    ...little(0xeafffffe, 4),
  ];
  return rom(0x80000, [
    [0, little(0xea00002e, 4)],
    [0xb2, [0x96]],
    [0xc0, code],
  ]);
}

/** Each machine's ROM, Mednafen's name for its emulator, and the size of its screen. */
export const CONSOLES = {
  nes: { rom: nes, module: "nes", screen: [256, 240] },
  gb: { rom: gameBoy, module: "gb", screen: [160, 144] },
  gbc: { rom: gameBoy, module: "gb", screen: [160, 144] },
  sms: { rom: masterSystem, module: "sms", screen: [256, 192] },
  gg: { rom: masterSystem, module: "gg", screen: [160, 144] },
  md: { rom: megaDrive, module: "md", screen: [320, 224] },
  snes4: { rom: snes, module: "snes", screen: [256, 224] },
  gba4: { rom: gameBoyAdvance, module: "gba", screen: [240, 160] },
  gba8: { rom: gameBoyAdvance, module: "gba", screen: [240, 160] },
};
