import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { pixelAt, readFarbfeld, writePng } from "../../src/index.js";
import { expectFailure, run, scratch, sh, succeeded } from "../support/commands.js";
import { picture, sizeOf } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";
import { testWith } from "../support/tools.js";

const [R, G, B, CLEAR] = ["ff0000", "00ff00", "0000ff", "00000000"];
const cwd = scratch();
const convert = (words) => sh(`convert ${words}`).stdout;
const attempt = (args, input) => run("2ff", args.split(" ").filter(Boolean), { input, cwd });
const read = (args, input) => succeeded(attempt(args, input));

describe("frames", () => {
  /** Red, then green over its left half, then blue over its right. */
  const PARTS = "-size 2x1 xc:red -size 1x1 -page +0+0 xc:lime -page +1+0 xc:blue";
  const STRIP = [R, R, G, R, G, B];

  testWith("convert")("each is whole, in a GIF, a WebP and a TIFF", () => {
    const whole = `${PARTS} -coalesce -define webp:lossless=true`;
    for (const words of [`${PARTS} gif:-`, `${whole} webp:-`, `${whole} -depth 8 tif:-`]) {
      const file = convert(words);
      expect(read("--frames", file), words).toEqual(picture(STRIP, 2));
      expect(read("--frame 2", file), words).toEqual(picture([G, B]));
      expect(read("--frame 0", file), words).toEqual(picture([R, R]));
      expect(attempt("", file).stdout, words).toEqual(picture([R, R]));
      for (const flags of ["", "--fit 4x4"])
        expect(attempt(flags, file).stderr, words).toMatch(/^.* only the first is read.*\n$/);
      expectFailure(attempt("--frame 3", file), /has 3 frames; give 0 to 2/);
    }
  });

  testWith("convert")("a GIF that is cut anywhere does not pass for a shorter one", () => {
    const file = convert(`${PARTS} gif:-`);
    for (let length = 20; length < file.length; length++)
      expect(attempt("--frames", file.subarray(0, length)).stderr, `${length}`).toMatch(
        /truncated|may be missing/,
      );
  });

  testWith("convert")("each is scaled and padded by itself", () => {
    const file = convert("-size 8x4 xc:red xc:lime gif:-");
    const frames = [R, G].flatMap((colour) => [colour, colour, "000000", "000000"]);
    expect(read("--frames --fit 2x2", file)).toEqual(picture(frames, 2));
  });

  testWith("convert")("a later frame may lie outside the first, on a screen of 640x480", () => {
    const file = convert("-size 4x4 -page 640x480+0+0 xc:red -page +600+400 xc:blue gif:-");
    const strip = readFarbfeld(read("--frames", file));
    const points = [
      [0, 0],
      [600, 400],
      [639, 479],
      [0, 480],
      [600, 880],
    ];
    const found = points.map(([x, y]) => pixelAt(strip, { x, y }));
    expect(found).toEqual(
      [R, CLEAR, CLEAR, R, B].map((colour) =>
        pixelAt(readFarbfeld(picture([colour])), { x: 0, y: 0 }),
      ),
    );
  });

  testWith("convert")("pages of several sizes need a box", () => {
    const file = convert("-size 1x1 xc:red -size 2x2 xc:blue -depth 8 tif:-");
    expectFailure(attempt("--frames", file), /frame 1 is 2x2, and the first 1x1/);
    expect(read("--frames --fit 1x1", file)).toEqual(picture([R, B], 1));
  });

  test("a still picture is one frame", () => {
    const still = indexedPng([R], [0], 1);
    expect(read("--frames", still)).toEqual(picture([R]));
    expectFailure(attempt("--frame 1", still), /has 1 frame; give 0$/m);
  });
});

describe("SVG", () => {
  const svg = (inside, size = 'width="2" height="2"') =>
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xi="http://www.w3.org/2001/XInclude" ${size} viewBox="0 0 2 2">${inside}</svg>`;
  const STRIPE = svg('<title>é</title><rect width="0.5" height="2" fill="red"/>');
  const SHARP = picture(
    Array.from({ length: 64 }, (_, i) => (i % 8 < 2 ? R : CLEAR)),
    8,
  );

  test("is drawn at the size of the box, not scaled from its own", () => {
    expect(read("--fit 8x8", STRIPE)).toEqual(SHARP);
    expect(read("--cover 8x8", STRIPE)).toEqual(SHARP);
    expect(read("--fit 8x8 --pixelated", STRIPE)).toEqual(SHARP);
    expect(sizeOf(read("", STRIPE))).toEqual([2, 2]);
  });

  test.each([
    ['viewBox="0 0 2.5 1.4"', 2.5, 1.4],
    ['viewBox="0 0 250000 140000"', 250000, 140000],
    ['width="5mm" height="2.8mm" viewBox="0 0 25 14"', 25, 14],
    ['width="100%" height="100%"', 50, 28],
  ])("with %s fills a box of its proportions", (size, width, height) => {
    const text = `<!-- <svg> --><svg ${size}><rect width="${width}" height="${height}" fill="red"/></svg>`;
    expect(read("--fit 25x14", text)).toEqual(picture(Array(25 * 14).fill(R), 25));
    expect(read("--cover 9x14", text)).toEqual(picture(Array(9 * 14).fill(R), 9));
  });

  test.each([
    "48",
    "48px",
    "0.5in",
    ".5IN",
    "1.27cm",
    "12.7mm",
    "50.8Q",
    "36pt",
    "3pc",
    "3em",
    "3rem",
    "6ex",
  ])("takes %s for 48 pixels, as its size and within it", (length) => {
    const inside = `<rect x="${length}" width="1" height="1" fill="red" transform="translate(-1)"/>`;
    const row = picture([...Array(47).fill(CLEAR), R]);
    for (const size of [`width="${length}" height="1"`, `style="width:${length};height:1px"`]) {
      expect(read("", `<svg ${size}>${inside}</svg>`)).toEqual(row);
      expect(read("", `<svg ${size} viewBox="0 0 48 1">${inside}</svg>`)).toEqual(row);
      expect(read("--fit 48x1", `<svg ${size}>${inside}</svg>`)).toEqual(row);
    }
  });

  test("keeps names and paths that look like lengths", () => {
    const text = svg(`<style>.a1in,.b-2pt{fill:url(#3mm)}</style>
      <linearGradient id="3mm"><stop stop-color="red"/></linearGradient>
      <path class="b-2pt" d="M0 0q1 0 2 0v2H0z"/>`);
    expect(read("", text)).toEqual(picture([R, R, R, R], 2));
  });

  test.each(["svg", "ns0"])("may give its elements the prefix %s", (prefix) => {
    const text = STRIPE.replace(/<\/?/g, `$&${prefix}:`).replace("xmlns=", `xmlns:${prefix}=`);
    expect(read("--fit 8x8", text)).toEqual(SHARP);
  });

  const styled = (sheet, fill) =>
    svg(`<style>${sheet}</style><rect width="2" height="2" ${fill}/>`);

  test.each(["line-0-5pt", "a--2pt", "--2pt", "é2pt", "w-1.5pt", "a_-1-2em"])(
    "keeps the class %s, and converts the lengths in its rule",
    (name) => {
      const sheet = `/* it's */ .${name.replace(".", "\\.")}{fill:red;transform:translate(-.75pt)} /* it's */`;
      expect(read("", styled(sheet, `class="${name}"`))).toEqual(picture([R, CLEAR, R, CLEAR], 2));
    },
  );

  test.each([
    [":root{--größe:red;--grün:blue}", 'fill="var(--größe)"'],
    [":root{--a:red;--A:blue}", 'style="fill:VAR(--a)"'],
    [":root{--a:red} svg{--a:blue}", 'fill="var(--a)"'],
    ["svg{--a:red !important} :root{--a:blue}", 'fill="var(--a)"'],
    [":root{--a:blue}@media (prefers-color-scheme: light){:root{--a:red}}", 'fill="var(--a)"'],
    [":root{--a:#f00}", 'fill="var(--a)"'],
    [
      "<![CDATA[svg { --b: red; --a: var(--b) } /* svg{--a:blue} */]]>",
      'style="fill:var(--a, blue)"',
    ],
    ["rect{fill:var(--a, var(--b, rgb(255, 0, 0)))}", ""],
    [":root{--a:red} @media (prefers-color-scheme: dark){:root{--a:blue}}", 'fill="var(--a)"'],
  ])("takes its variables from %s", (sheet, fill) => {
    const { stdout, stderr } = attempt("", styled(sheet, fill));
    expect([stdout, stderr]).toEqual([picture([R, R, R, R], 2), ""]);
  });

  test.each([
    "",
    ":root{--a:red} rect{--a:blue}",
    ":root{--a:red} *{--a:blue}",
    ":root,rect{--a:red} :root{--a:blue}",
    ":root{--a:red; rect{--a:blue}}",
    ":root{--a:red} @media not (prefers-color-scheme: dark){:root{--a:blue}}",
    ":root{--a:var(--a)}",
  ])("warns of a variable with no one value: %s", (sheet) => {
    const { status, stderr } = attempt("", styled(sheet, 'fill="var(--a)"'));
    expect([status, stderr]).toEqual([0, expect.stringContaining("uses the CSS variable --a")]);
  });

  test("is the same however it was saved", () => {
    const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>\r\n${STRIPE}`;
    for (const file of [
      `\ufeff${declared("UTF-8")}`,
      `${"\r\n".repeat(20)}${declared("UTF-8")}`,
      `<!-- a stripe -->${STRIPE}`,
      `<!-- ${"a licence ".repeat(999)} -->${STRIPE}`,
      Buffer.from(`\ufeff${declared("UTF-8")}`, "utf16le"),
      Buffer.from(declared("ISO-8859-1"), "latin1"),
    ]) {
      expect(read("--fit 8x8", file)).toEqual(SHARP);
    }
  });

  test("draws a picture that it embeds, and loads none that it names", async () => {
    const png = await writePng(readFarbfeld(picture([R, R, R, R], 2)));
    const image = (href) => svg(`<image width="2" height="2" href="${href}"/>`);
    const embedded = image(`data:image/png;base64,${png.toString("base64")}`);
    expect(read("", embedded)).toEqual(picture([R, R, R, R], 2));

    writeFileSync(join(cwd, "red.png"), png);
    writeFileSync(join(cwd, "red.svg"), svg('<rect id="a" width="2" height="2" fill="red"/>'));
    for (const text of [
      ...["red.png", `${cwd}/red.png`, `file://${cwd}/red.png`].map(image),
      svg(`<use href="file://${cwd}/red.svg#a"/>`),
      svg(`<xi:include href="file://${cwd}/red.svg"><xi:fallback/></xi:include>`),
    ]) {
      writeFileSync(join(cwd, "in.svg"), text);
      const { stdout, stderr } = sh("2ff -i in.svg", { cwd });
      expect(stdout, text).toEqual(picture([CLEAR, CLEAR, CLEAR, CLEAR], 2));
      expect(stderr).toMatch(/warning: the input refers to .*, which is not loaded/);
    }
  });

  test("that is broken, or too large, is refused", () => {
    expectFailure(attempt("", STRIPE.slice(0, -9)), /damaged or truncated SVG/);
    expectFailure(attempt("", svg("", 'width="30000" height="30000"')), /limit of 134217728/);
    expectFailure(attempt("--cover 40000x2", STRIPE), /limit of 32767/);
  });
});
