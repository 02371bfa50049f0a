import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  createEncodeStream,
  decodeLvgl,
  encode,
  readFarbfeld,
  readPicture,
} from "../../src/index.js";
import { expectFailure, run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";

const cwd = scratchWithFixtures();
const read = (name) => readFileSync(join(cwd, name));
const command = (line, input = Buffer.alloc(0)) => run("farbkit", line.split(" "), { cwd, input });
const MESSAGE =
  /was passed through text, as PowerShell .*; use -i FILE and -o FILE, and farbkit run/;

/** PowerShell splits text into lines, and ends each as the system does. */
const lines = (text, end) => text.replace(/(\r\n?|\n)$/, "").replace(/\r\n?|\n|$/g, end);
const codePage = (bytes) => lines(bytes.toString("latin1"), "\r\n");
const MANGLERS = {
  "PowerShell 7 on Unix": (bytes) => Buffer.from(lines(bytes.toString(), "\n")),
  "PowerShell 7 on Windows": (bytes) => Buffer.from(codePage(bytes)),
  "a pipe of 5.1": (bytes) => Buffer.from(codePage(bytes).replace(/[\x80-\xff]/g, "?")),
  "a > of 5.1": (bytes) => Buffer.from(`\ufeff${codePage(bytes)}`, "utf16le"),
};

function farbfeld(width, height, fill) {
  const header = Buffer.from("farbfeld\0\0\0\0\0\0\0\0");
  header.writeUInt32BE(width, 8);
  header.writeUInt32BE(height, 12);
  return Buffer.concat([header, Buffer.alloc(width * height * 8, fill, "hex")]);
}

const photo = (size) => succeeded(command(`2ff --cover ${size} -i photo.jpg`));

describe.each(Object.entries(MANGLERS))("after %s", (_, mangle) => {
  test.each(["64x64", "128x64", "64x128", "256x224", "10x13"])(
    "a farbfeld picture of %s is refused, and the output is kept",
    (size) => {
      writeFileSync(join(cwd, "kept.bin"), "old");
      expectFailure(command("ff2bit rgb565 -o kept.bin", mangle(photo(size))), MESSAGE);
      expect(read("kept.bin").toString()).toBe("old");
    },
  );

  test("so is one that is clear for its first megabyte", () => {
    const picture = Buffer.concat([farbfeld(512, 257, "00").subarray(0, -8), Buffer.alloc(8, 255)]);
    expectFailure(command("ff2bit rgb565 -o x.bin", mangle(picture)), MESSAGE);
  });

  test("every command that reads a picture refuses it", () => {
    const bad = mangle(photo("128x64"));
    writeFileSync(join(cwd, "bad.ff"), bad);
    const readers = `2ff,png2ff,ff2png,ff2bit nes,ff2pal,pal2ff,ff2lvgl I4,ff-quantize 4,ff-view,ff-info
      ff2map nes --tiles t --map m,ff-add,ff-mul -i hero.png -i -,ff-chuffle b g r a,ff-crop 0 0 1 1
      ff-enlarge 2,ff-gamma 2,ff-invert,ff-rotate 90,ff-strip 8 8 1,ff-uniq 8,ff2bit nes -i bad.ff`;
    for (const line of readers.split(/,|\n +/))
      expect(command(line, bad).stderr, line).toMatch(MESSAGE);
  });

  test("so is a picture of any other kind", async () => {
    const sharp = require("sharp");
    const files = { png: read("hero.png"), jpeg: read("photo.jpg") };
    for (const kind of ["gif", "webp", "tiff"])
      files[kind] = await sharp(files.png).toFormat(kind).toBuffer();
    files.ppm = Buffer.concat([Buffer.from("P6 8 8 255\n"), Buffer.alloc(192, "ff8001", "hex")]);
    files.bmp = read("colours/zero-alpha.bmp");
    for (const [kind, file] of Object.entries(files))
      for (const line of ["2ff", "ff2bit rgb565"])
        expect(command(line, mangle(file)).stderr, `${line}: ${kind}`).toMatch(MESSAGE);
  });

  test("the library refuses it", async () => {
    const bad = mangle(photo("64x64"));
    expect(() => readFarbfeld(bad)).toThrow(MESSAGE);
    expect(() => encode(bad, { format: "rgb565" })).toThrow(MESSAGE);
    await expect(readPicture(bad)).rejects.toThrow(MESSAGE);
  });
});

test("a real pipe and a stream refuse it too", async () => {
  const input = MANGLERS["PowerShell 7 on Unix"](photo("64x64"));
  expectFailure(sh("cat | ff2bit rgb565 -o x.bin", { cwd, input }), MESSAGE);
  const stream = Readable.from([input]).pipe(createEncodeStream({ format: "rgb565" }));
  await expect(buffer(stream)).rejects.toThrow(MESSAGE);
});

test("a .bin for LVGL is refused too, unless it is as long as its header says", () => {
  for (const format of ["RGB565", "I8"]) {
    const good = succeeded(command(`ff2lvgl ${format} -i hero.png`));
    for (const mangle of Object.values(MANGLERS).slice(0, 3))
      expect(() => decodeLvgl(mangle(good))).toThrow(MESSAGE);
    expectFailure(command("lvgl2ff", MANGLERS["a pipe of 5.1"](good)), MESSAGE);
  }
  const faint = Buffer.from("190e000004000100040000003f3f0d0a", "hex");
  expect(decodeLvgl(faint).width).toBe(4);
});

test("the commands that search warn of it, and so does bit2ff of a part of a file", () => {
  writeFileSync(join(cwd, "bad.chr"), MANGLERS["PowerShell 7 on Unix"](read("tiles.chr")));
  for (const line of ["bit-guess", "bit-find", "bit-browse --no-find", "bit2ff 8 8 nes"])
    expect(command(`${line} -i bad.chr -o out`).stderr, line).toMatch(/seems to have been passed/);
});

test("raw bytes get a warning, and real text does not", () => {
  const bad = MANGLERS["PowerShell 7 on Unix"](read("tiles.chr"));
  for (const line of ["bit-compress lz10", "bit2ff 8 auto mono"]) {
    expect(command(line, bad).stderr).toMatch(
      /warning: the input seems to have been passed through/,
    );
    succeeded(command(line, read("tiles.chr")));
    succeeded(command(line, Buffer.from("Déjà vu?? Ääää.\n")));
  }
});

describe("a good picture", () => {
  const LIKE_TEXT = ["efbfbd", "3f", "3f3f0d0a", "00", "efbfbdefbfbdffff"];

  test("is read whatever its bytes, alone or before another picture or binary data", () => {
    const fill = fc.array(fc.constantFrom("efbfbd", "3f", "0d", "0a", "00", "c3a9"), {
      minLength: 1,
    });
    const side = fc.constantFrom(1, 3, 10, 63, 239);
    const after = fc.constantFrom("", "\xff\n", "end", farbfeld(1, 1, "0a").toString("latin1"));
    fc.assert(
      fc.property(side, side, fill, after, (width, height, pieces, rest) => {
        const picture = farbfeld(width, height, pieces.join(""));
        const image = readFarbfeld(Buffer.concat([picture, Buffer.from(rest, "latin1")]));
        expect(image.data.length).toBe(width * height * 4);
      }),
    );
  });

  test("that is opaque anywhere may have text after it", () => {
    const picture = farbfeld(4, 4, "efbfbdefbfbdffff");
    expect(succeeded(command("png2ff", Buffer.concat([picture, Buffer.from("??\r\n")])))).toEqual(
      picture,
    );
  });

  test.each(LIKE_TEXT)("of %s leaves the next in a shared file", (fill) => {
    const two = Buffer.concat([farbfeld(3, 2, fill), farbfeld(6, 1, fill)]);
    writeFileSync(join(cwd, "two.ff"), two);
    expect(succeeded(sh("{ png2ff; png2ff; } < two.ff", { cwd }))).toEqual(two);
  });

  test.each(LIKE_TEXT.slice(1))("of %s leaves the next in a pipe, which may stay open", (fill) => {
    const two = Buffer.concat([farbfeld(3, 2, fill), farbfeld(6, 1, fill)]);
    writeFileSync(join(cwd, "two.ff"), two);
    const script = "rm -f p; mkfifo p; exec 3<>p; cat two.ff >&3; png2ff <&3; png2ff <&3";
    expect(succeeded(sh(script, { cwd }))).toEqual(two);
  });

  test("that was looked past is followed by the second picture of the same command", () => {
    const input = Buffer.concat([farbfeld(3, 2, "efbfbd"), farbfeld(3, 2, "00")]);
    expect(succeeded(sh("cat | ff-add", { input }))).toEqual(succeeded(command("ff-add", input)));
  });
});
