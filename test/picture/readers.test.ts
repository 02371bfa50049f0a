import { crc32 } from "node:zlib";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import {
  FarbkitError,
  readFarbfeld,
  readPicture,
  writeFarbfeld,
  writePng,
} from "../../src/index.js";
import { expectFailure, run, scratch, sh, succeeded } from "../support/commands.js";
import { header, hex, picture, unhex } from "../support/pictures.js";
import { chunk, indexedPng, png } from "../support/png.js";
import { randomBytes, seededRandom } from "../support/random.js";
import { testWith } from "../support/tools.js";

const DEBIAN_PNG2FF = "/usr/bin/png2ff";
const read = async (file) => hex(writeFarbfeld(await readPicture(Buffer.from(file))));
const [R, G, B, W, K] = ["ff0000", "00ff00", "0000ff", "ffffff", "000000"];

/** `tables` are the masks or the palette. */
function bmp({ width, height, depth, method = 0, size = 40, tables = "", pixels }) {
  const start = Buffer.alloc(14 + size);
  const extra = unhex(tables);
  start.write("BM");
  start.writeUInt32LE(start.length + extra.length, 10);
  start.writeUInt32LE(size, 14);
  start.writeInt32LE(width, 18);
  start.writeInt32LE(height, 22);
  start.writeUInt16LE(1, 26);
  start.writeUInt16LE(depth, 28);
  start.writeUInt32LE(method, 30);
  return Buffer.concat([start, extra, unhex(pixels)]);
}

const KRGB = "00000000 0000ff00 00ff0000 ff000000";

// biome-ignore format: a file and its pixels on each line
const BMPS = [
  ["2 bits, from the bottom", { width: 3, height: 2, depth: 2, tables: KRGB, pixels: "18000000 e4000000" }, [B, G, R, K, R, G]],
  ["24 bits, from the top, with no last padding", { width: 1, height: -2, depth: 24, pixels: "0000ff00 563412" }, [R, "123456"]],
  ["16 bits", { width: 2, height: 1, depth: 16, pixels: "007c 2104" }, [R, "080808"]],
  ["10 bits a channel", { width: 1, height: 1, depth: 32, method: 3, tables: "0000f03f 00fc0f00 ff030000", pixels: "0100f83f" }, ["ffff80200040"]],
  ["alpha in the top bits", { width: 1, height: 1, depth: 32, method: 6, tables: "ff000000 00ff0000 0000ff00 000000ff", pixels: "12345680" }, ["12345680"]],
  ["runs of 8 bits, with a skip", { width: 4, height: 2, depth: 8, method: 1, tables: KRGB, pixels: "0003 010203 00 0002 0001 0102 0001" }, [K, K, K, G, R, G, B, K]],
  ["runs of 4 bits", { width: 8, height: 1, depth: 4, method: 2, tables: KRGB, pixels: "0312 0005 321230 00 0001" }, [R, G, R, B, G, R, G, B]],
];

// biome-ignore format: a file and its pixels on each line
const NETPBMS = [
  ["P1 2 2 1001", picture([K, W, W, K], 2)],
  ["P2\n# a note\n2 1 # and another\n3\n1 3\n", picture(["555555", W])],
  ["P3 1 1 1000 1000 500 0", picture(["ffff80000000"])],
  ["P4 9 1\n\x80\x80", picture([K, W, W, W, W, W, W, W, K])],
  ["P5 2 1 255\n\n\x20", picture(["0a0a0a", "202020"])],
  ["P5\r\n2 1\r\n255\r\n\n\x20", picture(["0a0a0a", "202020"])],
  ["P5 2 1 255\r\n\x20", picture(["0a0a0a", "202020"])],
  ["P5 2 1 255\r\nAP5 2 1 255\rBC", picture(["0a0a0a", "414141"])],
  ["P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nENDHDR \nA", picture(["414141"])],
  ["P6 1 1 65535\n\x01\x02\x03\x04\x05\x06", picture(["010203040506"])],
  ["P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 15\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n\x01\x08", picture(["11111188"])],
].map(([text, pixels]) => [Buffer.from(text, "latin1"), pixels]);

describe("PNG", () => {
  testWith(DEBIAN_PNG2FF)(
    "every filter, on every row and size of pixel, agrees with Debian's png2ff",
    async () => {
      for (const [type, depth, bytes] of [
        [0, 2, 2],
        [0, 8, 7],
        [4, 8, 14],
        [2, 8, 21],
        [2, 16, 42],
        [6, 16, 56],
      ]) {
        for (let first = 0; first < 5; first++) {
          const rows = randomBytes((bytes + 1) * 11, first).map((byte, i) =>
            i % (bytes + 1) === 0 ? (first + i / (bytes + 1)) % 5 : byte,
          );
          const input = png({ width: 7, height: 11, type, depth, rows });
          expect(await read(input), `${[type, depth, first]}`).toBe(
            hex(succeeded(sh(DEBIAN_PNG2FF, { input }))),
          );
        }
      }
    },
  );

  test.each([
    [
      "a grey",
      { type: 0, depth: 2, chunks: [chunk("tRNS", [0, 1])], rows: [0, 0x70] },
      ["55555500", W],
    ],
    [
      "a colour",
      {
        type: 2,
        chunks: [chunk("tRNS", [0, 1, 0, 2, 0, 3]), chunk("PLTE", [1, 2, 3])],
        rows: [0, 1, 2, 3, 1, 2, 4],
      },
      ["01020300", "010204"],
    ],
  ])("%s may stand for transparency", async (_, parts, colours) => {
    expect(await read(png({ width: 2, height: 1, ...parts }))).toBe(hex(picture(colours)));
  });

  const GOOD = indexedPng([R, G], [0, 1], 1);

  test.each([
    ["no last chunk", GOOD.subarray(0, -12)],
    [
      "junk in the place of its last chunk",
      Buffer.concat([GOOD.subarray(0, -12), chunk("JUNK").with(9, 0)]),
    ],
    [
      "a damaged palette that it does not use",
      png({
        width: 2,
        height: 1,
        type: 2,
        chunks: [chunk("PLTE", [1, 2, 3]).with(9, 0)],
        rows: unhex(`00${R}${G}`),
      }),
    ],
    ["bytes after its end", Buffer.concat([GOOD, Buffer.from("more")])],
    [
      "a damaged comment",
      Buffer.concat([GOOD.subarray(0, 33), chunk("tEXt", "a\0b").with(9, 1), GOOD.subarray(33)]),
    ],
    ["a row too many", png({ width: 2, height: 1, type: 2, rows: unhex(`00${R}${G} 00${W}${W}`) })],
  ])("a file with %s is read", async (_, file) => {
    expect(await read(file)).toBe(hex(picture([R, G])));
  });

  test("an index past the palette is black, with a warning", () => {
    const { stdout, stderr } = run("png2ff", [], { input: indexedPng([R], [0, 5], 1) });
    expect([stdout, stderr]).toEqual([
      picture([R, K]),
      expect.stringMatching(/warning: .*index 5/),
    ]);
  });

  testWith(DEBIAN_PNG2FF)(
    "a picture that is packed in several pieces is written exactly",
    async () => {
      const rows = Array.from({ length: 700 }, (_, y) => randomBytes(8000, y >> 1));
      const farbfeld = Buffer.concat([header(1000, 700), ...rows]);
      const input = await writePng(readFarbfeld(farbfeld));
      expect(succeeded(sh(DEBIAN_PNG2FF, { input })).equals(farbfeld)).toBe(true);
      expect(input.length).toBeLessThan(farbfeld.length * 0.52);
    },
  );
});

describe("BMP", () => {
  test.each(BMPS)("%s", async (_, parts, colours) => {
    expect(await read(bmp(parts))).toBe(hex(picture(colours, parts.width)));
  });

  test("an indexed file brings its indices, and serves as a palette", () => {
    const input = bmp({
      width: 2,
      height: 1,
      depth: 4,
      tables: "00000000".repeat(5),
      pixels: "41000000",
    });
    expect(hex(succeeded(run("ff2bit", ["B"], { input })))).toBe("41");
    expect(succeeded(run("pal2ff", [], { input }))).toEqual(picture(Array(5).fill(K)));
  });

  /** One pixel of b83f39, which in Display P3 is c83232 of sRGB. */
  function inSpace(space, { numbers = [], profile = Buffer.alloc(0), indexed = false }) {
    const colour = "393fb800";
    const parts = indexed
      ? { depth: 8, tables: `00000000 ${colour}`, pixels: "01000000" }
      : { depth: 24, pixels: colour };
    const file = bmp({ width: 1, height: 1, size: 124, ...parts });
    file.write(space, 70, "latin1");
    for (const [i, value] of numbers.entries()) {
      file.writeUInt32LE(Math.round(value * 2 ** (i < 9 ? 30 : 16)), 74 + 4 * i);
    }
    file.writeUInt32LE(file.length - 14, 126);
    file.writeUInt32LE(profile.length, 130);
    return Buffer.concat([file, profile]);
  }
  const profileOf = async (name) => {
    const dot = sharp({ create: { width: 1, height: 1, channels: 3, background: "red" } });
    return (await sharp(await dot.withIccProfile(name).png().toBuffer()).metadata()).icc;
  };
  const SRGB = [0.64, 0.33, 0.03, 0.3, 0.6, 0.1, 0.15, 0.06, 0.79];
  const CALIBRATED = "\0\0\0\0";

  test.each([false, true])("2ff applies a profile, and keeps indices (%s)", async (indexed) => {
    const file = inSpace("DEBM", { profile: await profileOf("p3"), indexed });
    expect(await read(file)).toBe(hex(picture(["c83232"])));
    expect((await readPicture(file)).indices).toEqual(indexed ? Uint8Array.of(1) : undefined);
    expect(hex(succeeded(run("ff2bit", ["rgb888"], { input: file })))).toMatch(/b83f39|393fb8/);
    const plain = inSpace("DEBM", { profile: await profileOf("srgb"), indexed });
    expect(await read(plain)).toBe(hex(picture(["b83f39"])));
  });

  test.each([
    ["none", [], "b83f39"],
    ["those of sRGB", [...SRGB, 2.2, 2.2, 2.2], "b83f39"],
    ["those of sRGB, with the gamma inverted", [...SRGB, 0.45455, 0.45455, 0.45455], "b83f39"],
    ["linear light", [...SRGB, 1, 1, 1], "dd8882"],
    [
      "red and green swapped",
      [...SRGB.slice(3, 6), ...SRGB.slice(0, 3), ...SRGB.slice(6), 1, 1, 1],
      "88dd82",
    ],
  ])("2ff applies endpoints: %s", async (_, numbers, colour) => {
    expect(await read(inSpace(CALIBRATED, { numbers }))).toBe(hex(picture([colour])));
  });

  test.each([
    ["KNIL", "in another file"],
    ["DEBM", "damaged"],
  ])("a profile that cannot be used gets a warning: %s", (space, reason) => {
    const input = inSpace(space, { profile: Buffer.from("p3.icc\0") });
    const { stdout, stderr } = run("2ff", [], { input });
    expect([stdout, stderr]).toEqual([picture(["b83f39"]), expect.stringContaining(reason)]);
  });

  test.each([
    ["no length", (profile) => profile.fill(0, 0, 4)],
    ["no tags", (profile) => profile.fill(0, 128)],
    ["too many tags", (profile) => profile.fill(0xff, 128, 132)],
    ["a tag past its end", (profile) => profile.fill(0x7f, 136, 140)],
    ["blank tags", (profile) => profile.fill(0, 132 + 12 * profile.readUInt32BE(128))],
  ])("a profile with %s gets a warning", async (_, damage) => {
    const input = inSpace("DEBM", { profile: damage(await profileOf("p3")) });
    const { stdout, stderr } = run("2ff", [], { input });
    expect([stdout, stderr]).toEqual([picture(["b83f39"]), expect.stringContaining("damaged")]);
  });

  test("alpha that the header does not state gets a warning", () => {
    const { stdout, stderr } = run("2ff", [], {
      input: bmp({ width: 2, height: 1, depth: 32, pixels: "0000ff00 ff0000ff" }),
    });
    expect([stdout, stderr]).toEqual([picture([R, B]), expect.stringMatching(/warning: .*alpha/)]);
  });
});

describe("Netpbm", () => {
  test.each(NETPBMS)("a file gives its pixels (%#)", async (file, pixels) => {
    expect(await read(file)).toBe(hex(pixels));
  });

  const PLAIN = "P2\r\n\r\n2 1\r\n3\r\n1 3\r\n";
  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${PLAIN}`)],
    ["UTF-16", Buffer.from(`\ufeff${PLAIN}`, "utf16le")],
    ["UTF-16 with no mark", Buffer.from(PLAIN, "utf16le").swap16()],
    ["a blank line and a small letter first", `\n${PLAIN.toLowerCase()}`],
  ])("a plain file with %s reads as a clean one", async (_, file) => {
    expect(await read(file)).toBe(hex(picture(["555555", W])));
  });
});

testWith(
  "convert",
  "ppmtobmp",
  "pnmtoplainpnm",
  "pamdepth",
)("what ImageMagick and netpbm write comes out as ImageMagick reads it", async () => {
  const few = (count) => `convert - -alpha off +dither -colors ${count} -depth 8`;
  const source = Buffer.concat([
    Buffer.from("P7\nWIDTH 13\nHEIGHT 7\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"),
    randomBytes(364),
  ]);
  for (const make of [
    "convert - bmp:-",
    "convert - -alpha off bmp3:-",
    "convert - -alpha off bmp2:-",
    `${few(50)} -compress RLE bmp3:-`,
    `${few(2)} ppm:- | ppmtobmp -bpp=1`,
    `${few(16)} ppm:- | ppmtobmp -bpp=4`,
    `${few(50)} ppm:- | ppmtobmp -os2 -bpp=8`,
    ...["pbm", "pgm", "ppm"].flatMap((kind) => [
      `convert - ${kind}:-`,
      `convert - ${kind}:- | pnmtoplainpnm`,
    ]),
    "pamdepth 65535",
    "convert - ppm:- | pamdepth 15",
  ]) {
    const input = sh(make, { input: source }).stdout;
    const pixels = succeeded(sh("convert - -depth 16 -endian MSB rgba:-", { input }));
    expect(await read(input), make).toBe(hex(Buffer.concat([header(13, 7), pixels])));
  }
});

// biome-ignore format: a file and its message on each line
test.each([
  [png({ width: 1, height: 1, type: 0, rows: [5, 0] }), "PNG (a row has the unknown filter 5)"],
  [png({ width: 1, height: 2, type: 0, rows: [0, 0] }), "PNG (it holds fewer pixels than its header states)"],
  [png({ width: 1, height: 1, type: 3, rows: [0, 0] }), "PNG (it has no valid palette)"],
  [png({ width: 1, height: 1, type: 2, depth: 4, rows: [0, 0] }), "PNG (its header has a value that PNG does not allow)"],
  [png({ width: 2 ** 31, height: 1, type: 0, rows: [0] }), "over the limit of 134217728 pixels"],
  [bmp({ width: 2, height: 2, depth: 24, pixels: "0000ff" }), "BMP (it ends inside its pixels)"],
  [bmp({ width: 4, height: 2, depth: 8, method: 1, tables: KRGB, pixels: "0401 0000" }), "BMP (it ends inside its pixels)"],
  [bmp({ width: 4, height: 1, depth: 8, method: 1, tables: KRGB, pixels: "0901 0001" }), "BMP (a run goes past the end of its row)"],
  [bmp({ width: 1, height: 1, depth: 0, method: 4, pixels: "ffd8" }), "compression 4, which farbkit does not read"],
  ["P2 1 1 3 4", "a sample is 4, and its maxval 3"],
  ["P6 2 2 255\nabc", "it ends inside its pixels"],
  ["P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK\nENDHDR\nabcd", 'the type "CMYK"'],
])("a bad file is refused (%#)", (input, message) => {
  expectFailure(run("2ff", [], { input }), message);
});

test("a file that is changed at random is read whole, or refused in our words", async () => {
  const rows = randomBytes(400, 1, 5);
  const samples = [
    indexedPng([R, `${G}80`], [0, 1, 1]),
    ...[0, 2, 4, 6].map((type) => png({ width: 5, height: 5, type, interlace: 1, rows })),
    ...BMPS.map(([, parts]) => bmp(parts)),
    ...NETPBMS.map(([file]) => file),
  ];
  const random = seededRandom(Number(process.env.SEED ?? 1));
  const outcomes = { read: 0, refused: 0 };
  for (let i = 0; i < 6000; i++) {
    const sample = samples[i % samples.length];
    const file = Buffer.from(
      sample.subarray(0, random(5) === 0 ? random(sample.length) : sample.length),
    );
    for (let changes = 1 + random(3); changes > 0; changes--)
      file[random(file.length)] = [random(4), 48 + random(10), random(256)][random(3)];
    // With its checksums mended, a change to a PNG gets past them.
    for (let at = 8; file[1] === 0x50 && at + 12 <= file.length; at += file.readUInt32BE(at) + 12) {
      const end = at + 8 + file.readUInt32BE(at);
      if (end + 4 <= file.length) file.writeUInt32BE(crc32(file.subarray(at + 4, end)), end);
    }
    const result = await readPicture(file).catch((error) => error);
    if (result instanceof Error) expect(result, hex(file)).toBeInstanceOf(FarbkitError);
    else expect(result.data).toHaveLength(result.width * result.height * 4);
    outcomes[result instanceof Error ? "refused" : "read"]++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(500);
});

describe("memory", () => {
  const BLANK = png({
    width: 5000,
    height: 5000,
    type: 0,
    depth: 1,
    rows: Buffer.alloc(626 * 5000),
  });
  const peak = (line, input) => {
    const { text } = sh(`/usr/bin/time -f %M -o peak ${line} > /dev/null || true; tail -n 1 peak`, {
      input,
      cwd: scratch(),
    });
    return Number(text) * 1024;
  };

  testWith("/usr/bin/time")("follows what a file holds, not what it claims", () => {
    for (const input of [
      png({ width: 10_000_000, height: 1, type: 6, depth: 16, rows: Buffer.alloc(9) }),
      png({ width: 130_000_000, height: 1, type: 6, depth: 16, rows: randomBytes(1_100_000) }),
      bmp({ width: 11_000, height: 11_000, depth: 8, tables: KRGB, pixels: "00" }),
      bmp({ width: 11_000, height: 11_000, depth: 8, method: 1, tables: KRGB, pixels: "0001" }),
      "P3 11000 11000 255 1 2 3",
    ]) {
      for (const line of ["ff2bit rgb565", "2ff --fit 8x8"])
        expect(peak(line, input)).toBeLessThan(100e6);
    }
    expect(peak("png2ff", BLANK)).toBeLessThan(100e6);
  });

  test("running out of it is not called damage", () => {
    const input = png({
      width: 11_000,
      height: 11_000,
      type: 0,
      depth: 1,
      rows: Buffer.alloc(1376 * 11_000),
    });
    expectFailure(sh("ulimit -d 600000; 2ff > /dev/null", { input }), /^2ff: out of memory/);
  });
});

test.each(["2ff -i a.svg", "ff2bit gb --shades -i a.svg", "ff-glow 8 | ff2bit gb --palette a.tif"])(
  "when sharp cannot load, %s says to reinstall",
  (line) => {
    const script = `echo '<svg/>' > a.svg; printf 'II*\\0' > a.tif
    echo 'const M = require("module"), load = M._load;
      M._load = (name, ...rest) => { if (name === "sharp") throw new Error("no binary"); return load(name, ...rest); };' > no.cjs
    export NODE_OPTIONS="-r ./no.cjs"; ${line}`;
    const { status, stderr } = sh(script, { cwd: scratch() });
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/^\w+: .*sharp, which cannot be loaded \(no binary\); reinstall .*\n$/);
  },
);
