import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { encode, readFarbfeld } from "../../src/index.js";
import { GREYS, HARDWARE, legalScreen, paint } from "./generate.js";
import { decodeScreen, encodeScreen } from "./in-memory.js";
import { BLACK, BLUE, GREEN, hex, pixelAt, RED, row, stripes, WHITE } from "./support.js";

/** A white dot in each corner in turn: plain, then flipped by H, by V and by both. */
const CORNERS = paint(32, 8, (x, y) =>
  ["0,0", "15,0", "16,7", "31,7"].includes(`${x},${y}`) ? WHITE : BLACK,
);

describe("map entries", () => {
  test.each([
    ["snes2", 0x2a5, 5, "a516 a556 a596 a5d6"],
    ["snes4", 0x2a5, 6, "a51a a55a a59a a5da"],
    ["snes8", 0x2a5, 0, "a502 a542 a582 a5c2"],
    ["gba4", 0x2a5, 11, "a5b2 a5b6 a5ba a5be"],
    ["gba8", 0x2a5, 0, "a502 a506 a50a a50e"],
    ["md", 0x6a5, 2, "46a5 4ea5 56a5 5ea5"],
    ["sms", 0x1a5, 1, "a509 a50b a50d a50f"],
    ["gg", 0x1a5, 1, "a509 a50b a50d a50f"],
    ["pce", 0x6a5, 11, "a5b6 a6b6 a7b6 a8b6"],
    ["wsc", 0x2a5, 11, "a536 a576 a5b6 a5f6"],
    ["wsc", 0x1a5, 11, "a517 a557 a597 a5d7"],
    ["ngpc", 0x1a5, 11, "a517 a597 a557 a5d7"],
    ["gb", 0xa5, 0, "a5a6 a7a8"],
    ["mode7", 0xa5, 0, "a5a6 a7a8"],
    ["nes", 0xa5, 2, "a5a6 a7a8 0a"],
  ])(
    "%s has tile %i and sub-palette %i in the hardware's bits",
    (machine, baseTile, basePalette, map) => {
      const options = { machine, baseTile, basePalette };
      const files = encodeScreen(CORNERS, options);
      expect(hex(files.map)).toBe(map.replaceAll(" ", ""));
      expect(decodeScreen(files, { ...options, width: 32, height: 8 })).toEqual(CORNERS);
    },
  );

  test("gbc has its bank, sub-palette and flips in a second map", () => {
    const options = { machine: "gbc", attributes: true, baseTile: 0x1a5, basePalette: 5 };
    const { map, attributes } = encodeScreen(CORNERS, options);
    expect([hex(map), hex(attributes)]).toEqual(["a5a5a5a5", "0d2d4d6d"]);
  });

  test("gbc with no second map stores mirrored tiles apart", () => {
    expect(hex(encodeScreen(CORNERS, { machine: "gbc" }).map)).toBe("00010203");
  });

  test("without flips, mirrored tiles are stored apart", () => {
    expect(hex(encodeScreen(CORNERS, { machine: "md", flips: false }).map)).toBe(
      "0000000100020003",
    );
  });

  test.each([
    ["snes4", "0020"],
    ["snes8", "003c"],
    ["gba8", "00f0"],
    ["md", "8000"],
    ["sms", "00f0"],
    ["ngpc", "0020"],
  ])("the priority and spare bits of %s change nothing", (machine, entry) => {
    const picture = row(stripes(BLACK, WHITE, RED));
    const files = { ...encodeScreen(picture, { machine }), map: Buffer.from(entry, "hex") };
    expect(decodeScreen(files, { machine, width: 8, height: 8 })).toEqual(picture);
  });
});

describe("the NES's attributes", () => {
  const inks = [0xffffff, 0xb53120, 0x388700, 0x155fd9];
  const usePalette = inks.flatMap((rgb) => ["000000", rgb.toString(16), "000000", "000000"]);
  const quadrants = paint(256, 240, (x, y) => inks[x < 32 && y < 32 ? (y >> 4) * 2 + (x >> 4) : 3]);

  test("a screen is a nametable of 1024 bytes, with two bits for each quadrant", () => {
    const { map, palettes } = encodeScreen(quadrants, { machine: "nes", usePalette });
    expect(hex(map)).toBe(`${"00".repeat(960)}e4${"ff".repeat(55)}${"0f".repeat(8)}`);
    expect(hex(palettes)).toBe("0f300f0f0f160f0f0f190f0f0f110f0f");
  });

  test("given a file of their own, they are not in the map", () => {
    const files = encodeScreen(quadrants, { machine: "nes", usePalette, attributes: true });
    expect([files.map.length, files.attributes.length, files.attributes[0]]).toEqual([
      960, 64, 0xe4,
    ]);
    expect(
      decodeScreen(files, { machine: "nes", width: 256, height: "auto" }).equals(quadrants),
    ).toBe(true);
  });

  test("in blocks, each nametable is followed by its own", () => {
    const wide = paint(512, 240, (x) => inks[x < 256 ? 1 : 2]);
    const block = { width: 256, height: 240 };
    const { map } = encodeScreen(wide, { machine: "nes", usePalette, block });
    const nametable = (full, half) => "00".repeat(960) + full.repeat(56) + half.repeat(8);
    expect(hex(map)).toBe(nametable("55", "05") + nametable("aa", "0a"));
  });
});

test("blocks run across, then down, each row by row", () => {
  const picture = paint(32, 32, (x, y) => (((y >> 3) * 4 + (x >> 3)) * 8) << 16);
  const { map } = encodeScreen(picture, { machine: "gba8", block: { width: 16, height: 16 } });
  expect([...new Uint16Array(map.buffer)]).toEqual([
    0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15,
  ]);
});

test.each(Object.keys(HARDWARE))("%s tiles are those that ff2bit writes", (machine) => {
  const colours = machine.startsWith("nes")
    ? [BLACK, 0x666666, 0xadadad, WHITE]
    : [BLACK, BLUE, GREEN, WHITE];
  const inks = (HARDWARE[machine].bits || machine.startsWith("nes") ? colours : GREYS).slice(
    0,
    HARDWARE[machine].colours,
  );
  const picture = paint(16, 8, (x, y) => inks[(x * y + (x >> 2) + (x >> 3)) % inks.length]);
  const palette = inks.map((rgb) => rgb.toString(16).padStart(6, "0"));
  const { tiles } = encodeScreen(picture, { machine, usePalette: palette });
  expect(hex(tiles)).toBe(hex(encode(readFarbfeld(picture), { format: machine, palette })));
});

test("four greys on gb give the tiles and map of rgbgfx -u", () => {
  const picture = legalScreen("gb", { seed: 9, columns: 20, rows: 18 });
  const { tiles, map, palettes } = encodeScreen(picture, { machine: "gb" });
  // The digest is of the two files that rgbgfx 1.0.3 wrote for this picture.
  expect(createHash("md5").update(tiles).update(map).digest("hex")).toBe(
    "c5cfdeb41e34e0f96fd32e81fa9a5326",
  );
  expect(hex(palettes)).toBe("e4");
});

describe("entry 0", () => {
  const show = (machine, clear) => {
    const { colours } = HARDWARE[machine];
    const usePalette = [...Array(colours).fill("ff0000"), ...Array(colours).fill("0000ff")];
    const first = encodeScreen(row(stripes(RED)), {
      machine,
      usePalette,
      attributes: machine === "gbc",
    });
    const second = encodeScreen(row(stripes(RED)), {
      machine,
      basePalette: 1,
      attributes: machine === "gbc",
    });
    const files = { ...second, tiles: first.tiles, palettes: first.palettes };
    return pixelAt(decodeScreen(files, { machine, width: 8, height: 8, clear }), 0);
  };

  test.each(["snes2", "snes4", "gba4", "md", "pce", "wsc", "ngpc"])(
    "on %s, that of the second sub-palette shows the first's",
    (machine) => expect(show(machine)).toBe("ffff00000000ffff"),
  );

  test.each(["gbc", "sms", "gg"])("on %s, each sub-palette shows its own", (machine) => {
    expect(show(machine)).toBe("00000000ffffffff");
  });

  test.each(["snes4", "sms"])("on %s, it is transparent if asked for", (machine) => {
    expect(show(machine, true)).toBe("0000000000000000");
  });
});

test.each([
  ["gb", "ffffffffffffffff"],
  ["snes2", "000000000000ffff"],
])("with no palettes, entry 0 of %s is %s", (machine, pixel) => {
  const files = { tiles: new Uint8Array(16), map: new Uint8Array(machine === "gb" ? 1 : 2) };
  expect(pixelAt(decodeScreen(files, { machine, width: 8, height: 8 }), 0)).toBe(pixel);
});
