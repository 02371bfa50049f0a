import { readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { distinct, painted, pixelsOf } from "../quantize/pixels.js";
import { psnr } from "../quantize/psnr.js";
import { expectFailure, ROOT, run, sh, succeeded } from "../support/commands.js";
import { header, picture, sizeOf, unhex, wide } from "../support/pictures.js";
import { testWith } from "../support/tools.js";

const photo = readFileSync(join(ROOT, "fixtures", "photo.jpg"));
const convert = (input, ...args) => succeeded(run("2ff", args, { input }));

const [R, G, B, W, K, NONE] = ["ff0000", "00ff00", "0000ff", "ffffff", "000000", "00000000"];
const SIX = [R, G, B, W, K, "123456"];
const six = () =>
  sharp(Buffer.from(SIX.join(""), "hex"), { raw: { width: 3, height: 2, channels: 3 } });
const brick = () => sharp({ create: { width: 8, height: 8, channels: 3, background: "#c83214" } });

describe("reading", () => {
  testWith(
    "pnmtopng",
    "ppmtogif",
    "pnmtotiff",
  )("netpbm's PNG, GIF and TIFF come out exact", () => {
    const input = Buffer.concat([Buffer.from("P6 3 2 255\n"), Buffer.from(SIX.join(""), "hex")]);
    for (const writer of ["pnmtopng", "ppmtogif", "pnmtotiff", "pnmtotiff -truecolor -lzw"]) {
      expect(convert(sh(writer, { input }).stdout), writer).toEqual(picture(SIX, 3));
    }
  });

  testWith("pnmtotiff")("a 16-bit TIFF keeps all its bits", () => {
    const input = Buffer.concat([
      Buffer.from("P6 1 1 65535\n"),
      Buffer.from("123456789abc", "hex"),
    ]);
    const tiff = sh("pnmtotiff -truecolor", { input }).stdout;
    expect(convert(tiff)).toEqual(picture(["123456789abc"]));
  });

  testWith("jpg2ff")("a JPEG agrees with jpg2ff", () => {
    expect(psnr(convert(photo), sh("jpg2ff", { input: photo }).stdout)).toBeGreaterThan(45);
  });

  test("lossless WebP comes out exact, and farbfeld passes through", async () => {
    expect(convert(await six().webp({ lossless: true }).toBuffer())).toEqual(picture(SIX, 3));
    const deep = picture(["123456789abcdef0", "11223300"]);
    expect(convert(deep)).toEqual(deep);
  });

  test("an animation gives its first frame", async () => {
    const raw = { width: 3, height: 2, channels: 3, pageHeight: 1 };
    const gif = await sharp(Buffer.from(SIX.join(""), "hex"), { raw })
      .gif()
      .toBuffer();
    expect((await sharp(gif).metadata()).pages).toBe(2);
    expect(run("2ff", [], { input: gif }).stdout).toEqual(picture([R, G, B]));
  });

  test.each([
    [2, "210543", 3],
    [3, "543210", 3],
    [4, "345012", 3],
    [5, "031425", 2],
    [6, "304152", 2],
    [7, "524130", 2],
    [8, "251403", 2],
  ])("EXIF orientation %i is undone", async (orientation, order, width) => {
    const file = await six().withMetadata({ orientation }).png().toBuffer();
    expect(convert(file)).toEqual(
      picture(
        Array.from(order, (i) => SIX[i]),
        width,
      ),
    );
  });

  test("a JPEG on its side is stood up before it is fitted", async () => {
    const white = sharp({ create: { width: 64, height: 32, channels: 3, background: "#fff" } });
    const file = await white.withMetadata({ orientation: 6 }).jpeg().toBuffer();
    expect(convert(file, "--fit", "4x4")).toEqual(picture(Array(4).fill([K, W, W, K]).flat(), 4));
  });

  test.each([
    ["a Display P3 JPEG", () => brick().withIccProfile("p3").jpeg({ quality: 100 })],
    [
      "a 16-bit sRGB TIFF",
      () => brick().toColourspace("rgb16").withIccProfile("srgb").tiff({ compression: "none" }),
    ],
  ])("%s comes out in sRGB", async (_, file) => {
    const expected = painted(8, 8, () => [0xc8, 0x32, 0x14]);
    expect(psnr(convert(await file().toBuffer()), expected)).toBeGreaterThan(45);
  });

  test("a PNG's profile is ignored, as by png2ff", async () => {
    const input = await brick().withIccProfile("p3").png().toBuffer();
    expect(convert(input)).toEqual(succeeded(run("png2ff", [], { input })));
  });

  test("stray bytes in a JPEG get one warning, and the picture", () => {
    const scan = photo.indexOf(Buffer.from([0xff, 0xda]));
    const flawed = Buffer.concat([
      photo.subarray(0, scan),
      Buffer.from("ab"),
      photo.subarray(scan),
    ]);
    const { status, stderr, stdout } = run("2ff", [], { input: flawed });
    expect(stderr).toMatch(/^2ff: warning: the JPEG has a flaw \(.*2 extraneous bytes.*\n$/);
    expect(status).toBe(0);
    expect(stdout.equals(convert(photo))).toBe(true);
  });
});

describe("scaling", () => {
  test("--fit pads an opaque picture with black, and any other with transparency", () => {
    expect(convert(picture([R, G]), "--fit", "2x3")).toEqual(picture([K, K, R, G, K, K], 2));
    expect(convert(picture([R, NONE]), "--fit", "4x1")).toEqual(picture([NONE, R, NONE, NONE]));
  });

  test("--background fills the padding, and shows through the picture", () => {
    const input = picture(["ff000033", NONE]);
    expect(convert(input, "--fit", "3x1", "--background", B)).toEqual(picture(["3300cc", B, B]));
    expect(convert(picture([R]), "--fit", "2x1", "--background", NONE)).toEqual(picture([R, NONE]));
  });

  test("--cover keeps the middle", () => {
    expect(convert(picture(SIX), "--cover", "2x1")).toEqual(picture([B, W]));
    const stripes = painted(90, 30, (x) => (x < 20 || x >= 70 ? [0, 0, 0] : [255, 255, 255]));
    const white = painted(10, 10, () => [255, 255, 255]);
    expect(psnr(convert(stripes, "--cover", "10x10"), white)).toBeGreaterThan(50);
  });

  test("--pixelated repeats and drops pixels", () => {
    const half = "12345680";
    expect(convert(picture([R, half]), "--fit", "4x2", "--pixelated")).toEqual(
      picture([R, R, half, half, R, R, half, half], 4),
    );
    expect(convert(picture(SIX), "--fit", "2x1", "--pixelated")).toEqual(picture([G, K]));
    expect(convert(picture([R, G, B]), "--cover", "4x2", "--pixelated")).toEqual(
      picture([R, G, G, B, R, G, G, B], 4),
    );
  });

  test("without --pixelated, fine detail averages out", () => {
    const chequer = painted(64, 64, (x, y) => Array(3).fill((x ^ y) & 1 ? 255 : 0));
    const grey = painted(8, 8, () => [128, 128, 128]);
    expect(psnr(convert(chequer, "--fit", "8x8"), grey)).toBeGreaterThan(40);
  });

  test("an opaque 16-bit picture stays opaque", () => {
    const scaled = convert(
      painted(37, 29, () => [255, 255, 255]),
      "--cover",
      "14x26",
    );
    expect(new Set(pixelsOf(scaled).map((pixel) => pixel.slice(12)))).toEqual(new Set(["ffff"]));
  });

  test.each([
    ["--fit", 128, 64],
    ["--fit", 1, 999],
    ["--cover", 33, 500],
    ["--cover", 999, 1],
  ])("%s %ix%i gives exactly that size", (option, width, height) => {
    const result = convert(photo, option, `${width}x${height}`);
    expect(sizeOf(result)).toEqual([width, height]);
    expect(result).toHaveLength(16 + width * height * 8);
    expect(distinct(result)).not.toEqual([wide(K)]);
  });
});

describe("refusing", () => {
  test.each([
    ["nothing", "", /the input is empty/],
    ["HTML", "<html></html>", /not farbfeld, PNG, BMP, Netpbm, JPEG/],
    [
      "a huge GIF",
      unhex("474946383961 0040 0040 000000 2c 0000 0000 0040 0040 00 02024401003b"),
      /16384x16384 is over the limit/,
    ],
  ])("%s is refused", (_, input, message) => {
    expectFailure(run("2ff", [], { input }), message);
  });

  test.each(["JPEG", "PNG", "GIF", "WebP", "TIFF"])("half a %s is refused", async (kind) => {
    const file = await sharp(photo).toFormat(kind.toLowerCase()).toBuffer();
    const input = file.subarray(0, file.length >> 1);
    expectFailure(run("2ff", ["--fit", "32x32"], { input }), `damaged or truncated ${kind}`);
  });

  test.each([
    [["--fit", "128"], /give a width and a height/],
    [["--fit", "8x8", "--cover", "8x8"], /--fit or --cover, not both/],
    [["--pixelated"], /add --fit WxH or --cover WxH/],
    [["--cover", "99999x99999"], /over the limit/],
    [["--background", "white"], /not a colour/],
  ])("%j is refused", (args, message) => {
    expectFailure(run("2ff", args, { input: photo }), message);
  });

  test("a sliver is scaled up to the limit of a side, and refused past it", () => {
    const input = painted(1, 65536, () => [9, 9, 9]);
    expect(sizeOf(convert(input, "--cover", "64x64"))).toEqual([64, 64]);
    expectFailure(run("2ff", ["--cover", "65x65"], { input }), /over the limit of 4194304/);
  });

  test("a picture with no pixels cannot be scaled", () => {
    expectFailure(run("2ff", ["--fit", "8x8"], { input: header(0, 3) }), /cannot be scaled/);
  });
});
