// GIF, APNG, PCX, TGA, ILBM, QOI and XBM.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  createEncodeStream,
  encode,
  FarbkitError,
  readAnimation,
  readPalette,
  readPicture,
} from "../../src/index.js";
import { project } from "../output/support.js";
import { aseprite } from "../support/aseprite.js";
import { expectFailure, ROOT, sh, succeeded } from "../support/commands.js";
import { coloursIn, entriesOf, hex, picture, unhex } from "../support/pictures.js";
import { randomBytes, seededRandom } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { ANIMATIONS, apng, gif, ilbm, pcx, STILLS, tga } from "./artist-samples.js";

const { cwd, put, command, output, file } = project();
const [K, R, G, B] = ["000000", "ff0000", "00ff00", "0000ff"];
const quietly = { onWarning: (text) => expect.unreachable(text) };
const sample = (name) => [...STILLS, ...ANIMATIONS].find(([title]) => title === name)[1];

async function warningsOf(bytes) {
  const warnings = [];
  await readPicture(bytes, { onWarning: (text) => warnings.push(text) });
  return warnings.join("\n");
}

test.each(STILLS)("%s", async (_, bytes, colours, indices) => {
  const image = await readPicture(bytes, quietly);
  expect([coloursIn(image), image.indices?.join()]).toEqual([colours, indices]);
  const options = { format: "rgb565" };
  expect(encode(bytes, options)).toEqual(encode(image, options));
  expect(await buffer(createEncodeStream(options).end(bytes))).toEqual(encode(image, options));
  if (indices) expect(await readPalette(bytes, quietly)).toEqual(image.palette);
});

test.each(STILLS)("%s is refused if its pixels are cut short", async (name, bytes) => {
  // What follows the pixels of these is not needed.
  const spare = /stated|premultiplied/.test(name) ? 521 : /^GIF|^XBM/.test(name) ? 2 : 0;
  for (let length = bytes.length - spare - 1; length > 0; length -= 1 + (length >> 5))
    await expect(readPicture(bytes.subarray(0, length)), `${length}`).rejects.toThrow(FarbkitError);
});

describe("frames", () => {
  test.each(ANIMATIONS)("of %s", async (_, bytes, expected) => {
    const { frames } = await readAnimation(bytes, quietly);
    for (const [frame, [colours, indices, duration]] of expected.entries()) {
      const { image } = frames[frame];
      const found = [coloursIn(image).join(), image.indices?.join(), frames[frame].duration];
      expect(found).toEqual([colours, indices, duration]);
      expect(await readPicture(bytes, { frame })).toEqual(image);
    }
    expect(frames).toHaveLength(expected.length);
  });

  test.each(ANIMATIONS)("get one warning if they are left out of %s", async (_, bytes) => {
    const warning = /^.*the input has several frames, and only the first is read.*\n?$/;
    expect(await warningsOf(bytes)).toMatch(warning);
    for (const line of ["ff2bit rgba8888", "2ff --fit 4x4"])
      expect(command(line, bytes).stderr, line).toMatch(warning);
    await readPicture(bytes, { frame: 0, ...quietly });
  });

  test("keep their indices in a strip, if one palette serves them all", async () => {
    const strip = await readPicture(output("2ff --frames --png", sample("an indexed APNG")));
    expect([strip.indices.join(), entriesOf(strip.palette)]).toEqual([
      "1,2,1,3,0,2",
      ["00000000", R, R, B],
    ]);
    const apart = [{ rows: [[1]] }, { rows: [[2]], table: [K, K, G, K] }];
    const joined = await readPicture(gif({ width: 1, table: [K, R, K, K], frames: apart }), {
      frames: true,
    });
    expect([joined.indices.join(), entriesOf(joined.palette)]).toEqual(["1,2", [K, R, G, K]]);
    const frames = [{ rows: [[1]] }, { rows: [[1]], table: [K, G, K, K] }];
    const mixed = await readPicture(gif({ width: 1, table: [K, R, K, K], frames }), {
      frames: true,
    });
    expect([coloursIn(mixed), mixed.indices]).toEqual([[R, G], undefined]);
  });

  test("a GIF's palette is in the file's order, and its transparent entry keeps its colour", async () => {
    expect(entriesOf(await readPalette(sample("GIF, transparent")))).toEqual([B, R, R, "00ff0000"]);
  });

  test("an APNG that has lost a frame gives its still picture, but no shorter animation", async () => {
    const bytes = sample("an indexed APNG");
    for (let length = bytes.indexOf("fdAT") - 46; length < bytes.length - 12; length++)
      await expect(readAnimation(bytes.subarray(0, length))).rejects.toThrow(/truncated PNG/);
    const cut = bytes.subarray(0, bytes.indexOf("fdAT"));
    expect(coloursIn(await readPicture(cut))).toEqual([R, R]);
  });

  test("a later frame of a GIF is cut to the screen", async () => {
    // biome-ignore format: a picture
    const frames = [{ rows: [[1, 1]] }, { left: 1, rows: [[2, 3], [3, 3]] }, { left: 5, rows: [[3]], disposal: 2 }, { rows: [[0]] }];
    const strip = await readPicture(gif({ width: 2, table: [K, R, G, B], frames }), {
      frames: true,
    });
    expect(coloursIn(strip)).toEqual([R, R, R, G, R, G, K, G]);
  });

  test("a frame outside an APNG is refused", async () => {
    const frames = [{ row: "00" }, { row: "00", left: 1 }];
    const bytes = apng({ width: 1, palette: [K], frames });
    await expect(readAnimation(bytes)).rejects.toThrow(/not inside the picture/);
  });
});

test.each([
  [
    ilbm({ width: 1, planes: 6, CMAP: K.repeat(16), body: "0000".repeat(6) }),
    /for Hold-And-Modify/,
  ],
  [ilbm({ width: 1, planes: 6, CMAP: K.repeat(32), body: "0000".repeat(6) }), /Half-Brite/],
  [pcx({ width: 1, depth: 4, version: 3, palette: R + G, pixels: "0000" }), /no palette/],
  [pcx({ width: 2, depth: 2, palette: "100000 600000", pixels: "b000" }), /CGA settings/],
])("a guess gets a warning (%#)", async (bytes, message) => {
  expect(await warningsOf(bytes)).toMatch(message);
});

test.each([
  [{ SHAM: "0000" }, /a palette for each row \(SHAM\)/],
  [{ PCHG: "0000" }, /PCHG/],
  [{ masking: 3 }, /a lasso/],
  [{ compression: 2 }, /compression 2/],
  [{ planes: 12 }, /12 planes/],
  [{ planes: 8, DCOL: "03030200" }, /direct colour of 3, 3, 2 bits/],
  [{ planes: 4, CAMG: "00000800", CMAP: K.repeat(4) }, /Hold-And-Modify in 4 planes/],
  [{ planes: 5, CAMG: "00000800", CMAP: K.repeat(8) }, /Hold-And-Modify in 5 planes/],
  [{ planes: 0, CMAP: K }, /a palette and no pixels; give it as a palette/],
])("an ILBM with %o is refused by name", (more, message) => {
  expectFailure(command("2ff", ilbm({ width: 1, planes: 1, body: "0000", ...more })), message);
});

test("an ILBM gives its palette even if it has no indices", async () => {
  expect(entriesOf(await readPalette(sample("ILBM, HAM6")))).toEqual(["112233", "445566"]);
  const noBody = ilbm({ width: 1, planes: 1, CMAP: G + R, body: "" }).subarray(0, -8);
  const noPlanes = ilbm({ width: 1, planes: 0, CMAP: G + R, body: "" });
  for (const bytes of [noBody, noPlanes])
    expect(entriesOf(await readPalette(bytes))).toEqual([G, R]);
});

describe("XBM", () => {
  const TEXT = sample("XBM").toString();

  test.each([
    ["CRLF and a byte-order mark", `\ufeff\r\n${TEXT.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["a long licence", `/* ${"no warranty ".repeat(200)}*/\n${TEXT}`],
    ["comments", TEXT.replace("0x01,", "0x01, // 0x02,\n /* } */")],
    ["a hot spot, and another width", `#define pen_width 9\n#define a_x_hot 1\n${TEXT}`],
    ["Arduino's words", TEXT.replace("char a_bits[]", "const uint8_t a_bits[2] PROGMEM")],
    ["decimal, and a last comma", TEXT.replace("0x01, 0x06", "1, 6,")],
  ])("may have %s", (_, text) => {
    expect(output("png2ff", text)).toEqual(output("png2ff", TEXT));
  });

  test.each([
    ["0x01", /has 1 values?, and its size needs 2/],
    ["1, 2, 3", /has 3 values/],
    ["1, 0x100", /"0x100" is no value of 8 bits/],
    ["1, A", /"A" is no value/],
  ])("with the values %s is refused", (values, message) => {
    expectFailure(command("2ff", TEXT.replace("0x01, 0x06", values)), message);
  });
});

describe("kinds with a weak signature", () => {
  /** 768 bytes, as a Photoshop palette has. */
  const AMBIGUOUS = tga({ type: 2, width: 250, depth: 24, pixels: "010203".repeat(250) });

  test("leave a raw palette as it is, unless its name says otherwise", () => {
    put("a.act", AMBIGUOUS);
    put("a.TGA", AMBIGUOUS);
    const { stdout, stderr } = command("bit2ff 1 1 Z --palette a.act", "\0");
    expect(stdout).toEqual(picture(["000002"]));
    expect(stderr).toMatch(/warning: a.act is read as raw colours, but could be TGA too/);
    expect(output("bit2ff 1 1 Z --palette a.TGA", "\0")).toEqual(picture(["030201"]));
  });

  test("leave a machine's words as they are", () => {
    for (const bytes of [AMBIGUOUS, sample("PCX, 1 bit"), AMBIGUOUS.subarray(0, 32)]) {
      const words = bytes.map((byte, i) => (i % 2 ? byte & 127 : byte));
      expect(output("ff2pal --all --as gba4", output("pal2ff --from gba4", words))).toEqual(words);
    }
    const words = AMBIGUOUS.subarray(0, 32);
    put("w.pal", words);
    output(
      "ff2map gba4 --use-palette w.pal --tiles t --map m --palettes p",
      picture(Array(64).fill(K), 8),
    );
    expect(file("p")).toEqual(words);
  });

  test("leave a list of colours, however long its comment", async () => {
    const text = `${"# a comment\n".repeat(99)}${R}\n`;
    for (const list of [text, text.slice(-1024)].map((part) =>
      part.replace(/^[^#]*/, "").padEnd(1024),
    ))
      expect(entriesOf(await readPalette(Buffer.from(list)))).toEqual([R]);
  });

  test("do not take a raw dump or a C array for a picture", () => {
    const dump = Buffer.concat([sample("TGA, 16 bits"), randomBytes(4096)]);
    expectFailure(command("ff2bit nes", dump), /only starts like one.*raw dump, use bit2ff/);
    const source = `/* ${"art ".repeat(400)}*/\n#define a_width 8\nchar a[] = { 1 };\n`;
    expectFailure(command("ff2bit nes", source), /is not farbfeld, PNG/);
    const tiles = readFileSync(join(ROOT, "fixtures/game.gba"));
    for (let at = 0; at < tiles.length; at += 16) {
      const reading = () => encode(tiles.subarray(at, at + 2048), { format: "rgb565" });
      expect(reading).toThrow(FarbkitError);
    }
  });

  test("a TGA is not taken for the text that it would be without its zeros", async () => {
    const pixels = `${"ff01020304".repeat(30)}cf01020304`;
    const bytes = tga({ type: 10, width: 80, height: 49, depth: 32, pixels });
    expect(bytes.toString("latin1").replaceAll("\0", "")).toMatch(/^\nP1 /);
    expect((await readPicture(bytes)).width).toBe(80);
  });
});

test("a header cannot claim more pixels than its file could hold", async () => {
  const size = { width: 11000, height: 11000 };
  for (const bytes of [
    pcx({ ...size, depth: 8, lineBytes: 11000, pixels: "ff00" }),
    tga({ ...size, type: 10, depth: 32, pixels: "ff00000000" }),
    ilbm({ ...size, planes: 24, compression: 1, body: "8100" }),
    unhex("716f6966 00002af8 00002af8 0400 fd 0000000000000001"),
    Buffer.from(
      sample("XBM")
        .toString()
        .replace(/ [23]\n/g, " 11000\n"),
    ),
    gif({ ...size, table: [K, K, K, K], frames: [{ rows: [[0]] }] }),
  ]) {
    const before = process.memoryUsage().arrayBuffers;
    await expect(readPicture(bytes)).rejects.toThrow(/ends|over the limit of 16777216/);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 23);
  }
});

test("a file that is changed at random is read whole, or refused in our words", async () => {
  const tilemap = aseprite({
    width: 3,
    height: 2,
    flags: 3,
    tilesets: [{ tiles: [[["00000000"]], [[R]]] }],
    layers: [{ name: "a", group: true }, { name: "b", level: 1, tileset: 0 }, { name: "c" }],
    frames: [
      {
        cels: [
          { layer: 1, tiles: [[1, 0]] },
          { layer: 2, raw: true, pixels: [[B]] },
        ],
      },
    ],
  });
  const oldStyle = { width: 1, height: 1, palette: [R, G], paletteStyle: "old", frames: [{}] };
  const sprites = [readFileSync(join(ROOT, "fixtures/blob.aseprite")), tilemap, aseprite(oldStyle)];
  const samples = [...[...STILLS, ...ANIMATIONS].map(([, bytes]) => bytes), ...sprites, ...sprites];
  const random = seededRandom(Number(process.env.SEED ?? 1));
  const outcomes = { read: 0, refused: 0 };
  for (let i = 0; i < 5000; i++) {
    const whole = samples[i % samples.length];
    const bytes = Buffer.from(whole.subarray(0, random(8) ? whole.length : random(whole.length)));
    for (let changes = 1 + random(3); changes > 0; changes--)
      bytes[random(bytes.length)] = [random(4), 1 << random(8), random(256)][random(3)];
    // With its checksums mended, a change to an APNG gets past them.
    for (let at = 8; bytes[1] === 0x50 && at + 12 <= bytes.length; ) {
      const end = at + 8 + bytes.readUInt32BE(at);
      if (end + 4 <= bytes.length) bytes.writeUInt32BE(crc32(bytes.subarray(at + 4, end)), end);
      at = end + 4;
    }
    const result = await readAnimation(bytes).catch((error) => error);
    if (result instanceof Error) expect(result, hex(bytes)).toBeInstanceOf(FarbkitError);
    for (const { image } of result.frames ?? []) {
      expect(image.data.length, hex(bytes)).toBe(image.width * image.height * 4);
      // This throws if the indices do not give the colours.
      if (image.data.length < 1000) encode(image, { format: "rgb565" });
    }
    outcomes[result instanceof Error ? "refused" : "read"]++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(1000);
});

describe("against other programs", () => {
  const shell = (script) => succeeded(sh(`{ ${script}; } 2>/dev/null`, { cwd }));
  const dataOf = async (bytes, options) => hex((await readPicture(bytes, options)).data.buffer);

  /** Of an odd size, with noise and with runs. */
  function putNoise(colours) {
    const table = randomBytes(colours * 3, colours);
    const picks = [...randomBytes(37 * 21, 7, colours)].map((pick, i) => (i % 90 < 40 ? 0 : pick));
    const pixels = picks.map((pick) => table.subarray(pick * 3, pick * 3 + 3));
    put("in.ppm", Buffer.concat([Buffer.from("P6 37 21 255\n"), ...pixels]));
  }

  for (const [writer, ...counts] of [
    ["pamtogif", 2, 5, 200],
    ["pamtogif -interlace", 16],
    ["ppmtopcx", 2, 4, 8, 16, 200],
    ["ppmtopcx -packed", 4, 16],
    ["ppmtopcx -24bit", 200],
    ["ppmtopcx -xpos -3 -ypos -2", 16],
    ["pamtotga -cmap", 5, 200],
    ["pamtotga -rgb", 200],
    ["pamtotga -rgb -norle", 200],
    ["ppmtoilbm -maxplanes 8", 2, 7, 200],
    ["ppmtoilbm -nocompress", 20],
    ["ppmtoilbm -24force", 200],
    ["ppmtoilbm -dcforce -dcbits 8 8 8", 200],
    ["pamtoqoi", 3, 200],
    ["convert - pcx:-", 16, 200],
    ["convert - gif:-", 200],
  ]) {
    testWith(writer.split(" ")[0])(`what ${writer} writes comes out exact`, async () => {
      for (const count of counts) {
        putNoise(count);
        const bytes = shell(`${writer} < in.ppm`);
        expect(await dataOf(bytes, quietly), `${count}`).toBe(await dataOf(file("in.ppm")));
      }
    });
  }

  testWith("pamtogif")("a GIF whose codes fill their table comes out exact", async () => {
    put("in.pgm", Buffer.concat([Buffer.from("P5 300 200 255\n"), randomBytes(60000, 1, 4)]));
    for (const flags of ["", "-noclear"])
      expect(await dataOf(shell(`pamtogif ${flags} in.pgm`))).toBe(await dataOf(file("in.pgm")));
  });

  testWith("pbmtoxbm", "convert")("XBM comes out exact", async () => {
    shell("pbmmake -gray 19 5 | pnmpad -black -left 2 > in.pbm");
    for (const writer of ["pbmtoxbm", "pbmtoxbm -x10", "convert - xbm:-"])
      expect(await dataOf(shell(`${writer} < in.pbm`))).toBe(await dataOf(file("in.pbm")));
  });

  testWith("ppmtoilbm", "ilbmtoppm")("Hold-And-Modify agrees with netpbm", async () => {
    putNoise(200);
    // At four bits netpbm keeps the low half of a channel, which the machine does not have.
    for (const [mode, shift] of [
      ["-ham6", 12],
      ["-ham8", 0],
    ]) {
      const ours = await readPicture(shell(`ppmtoilbm ${mode} in.ppm | tee in.iff`));
      const theirs = await readPicture(shell("ilbmtoppm in.iff"));
      expect(ours.data.map((value) => value >> shift)).toEqual(
        theirs.data.map((value) => value >> shift),
      );
    }
  });

  testWith("convert", "apngasm")("frames that were optimised come back whole", async () => {
    const balls = [2, 7, 12].map(
      (x) =>
        `\\( -size 20x9 xc:none -fill red -draw "rectangle 0,8 19,8" -fill blue -draw "rectangle ${x},1 ${x + 6},5" \\)`,
    );
    shell(`convert ${balls.join(" ")} -scene 1 png32:ball%d.png`);
    const names = readdirSync(cwd)
      .filter((name) => /^ball\d/.test(name))
      .sort();
    const visible = (image) =>
      coloursIn(image).map((colour) => colour.replace(/^.{6}00$/, "clear"));
    const wanted = await Promise.all(
      names.map(async (name) => visible(await readPicture(file(name)))),
    );
    for (const script of [
      "convert -delay 4 -dispose background ball?.png -layers Optimize gif:-",
      "apngasm out.png ball1.png 1 25 >&2; cat out.png",
      "convert -delay 4 -dispose background ball?.png -define webp:lossless=true webp:-",
    ]) {
      const { frames } = await readAnimation(shell(script), quietly);
      expect(
        frames.map(({ duration }) => duration),
        script,
      ).toEqual([40, 40, 40]);
      if (!script.includes("webp"))
        expect(frames.map(({ image }) => visible(image))).toEqual(wanted);
    }
  });
});

test("the decoders are in a bundle of their own, which a command loads only when it needs one", () => {
  const bundle = (name) => readFileSync(join(ROOT, "dist/commands", `${name}.js`), "utf8");
  const words = ["unpackLzw", "Flattener", "likelyAlphaUse"];
  const foundIn = (name) => words.filter((word) => bundle(name).includes(word));
  expect([foundIn("ff2bit"), foundIn("picture.decoders")]).toEqual([[], words]);
});
