import { describe, expect, test } from "vitest";
import { readPicture } from "../../src/convert/read-picture.js";
import { readFarbfeld, writeFarbfeld } from "../../src/index.js";
import { writePng } from "../../src/picture/files/png/write.js";
import { sh, succeeded } from "../support/commands.js";
import { header, hex, picture } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";

/** Our own png2ff is first on the PATH. */
const DEBIAN_PNG2FF = "/usr/bin/png2ff";

test("a picture in memory has its values in host order, and is written back whole", () => {
  const farbfeld = picture(["0102030405060708"]);
  expect(readFarbfeld(farbfeld)).toEqual({
    width: 1,
    height: 1,
    data: Uint16Array.of(0x102, 0x304, 0x506, 0x708),
  });
  const large = Buffer.concat([header(150, 100), randomBytes(120_000)]);
  expect(writeFarbfeld(readFarbfeld(large)).equals(large)).toBe(true);
  expect(() => writeFarbfeld({ width: 2, height: 1, data: new Uint16Array(4) })).toThrow(
    "has 8 values",
  );
});

describe("reading agrees with Debian's png2ff", () => {
  const KINDS = {
    grey: [0, 1, 2, 4, 8, 16],
    rgb: [2, 8, 16],
    indexed: [3, 1, 2, 4, 8],
    "grey and alpha": [4, 8, 16],
    rgba: [6, 8, 16],
  };
  for (const [kind, [type, ...depths]] of Object.entries(KINDS)) {
    testWith("convert", DEBIAN_PNG2FF)(
      `for ${kind} at each depth, plain and interlaced with a gamma`,
      async () => {
        for (const depth of depths) {
          const reduce = {
            0: `-alpha off -colorspace gray -depth ${depth}`,
            2: "-alpha off",
            3: `-alpha off -colors ${2 ** depth}`,
            4: "-colorspace gray",
            6: "",
          }[type];
          for (const extra of ["-strip", "-interlace PNG -set gamma 0.7"]) {
            const make = `convert -size 13x7 -depth 16 rgba:- ${reduce} ${extra} -define png:color-type=${type} -define png:bit-depth=${depth} -define png:exclude-chunk=bKGD png:-`;
            const png = succeeded(sh(make, { input: randomBytes(13 * 7 * 8) }));
            expect([png[24], png[25]]).toEqual([depth, type]);
            const expected = succeeded(sh(DEBIAN_PNG2FF, { input: png }));
            expect(hex(writeFarbfeld(await readPicture(png))), make).toBe(hex(expected));
          }
        }
      },
    );
  }
});

for (const [what, colours, depth, type] of [
  ["opaque 8-bit colours", ["ff0000", "123456"], 8, 2],
  ["colours under transparency", ["ff000000", "12345601"], 8, 6],
  ["one low byte that differs", ["ff0000", "121234345657"], 16, 2],
  ["16-bit alpha", ["0102030405060000", "000000000000fffe"], 16, 6],
]) {
  testWith(DEBIAN_PNG2FF)(`writing keeps ${what}, at ${depth} bits`, async () => {
    const png = await writePng(readFarbfeld(picture(colours)));
    expect([png[24], png[25]]).toEqual([depth, type]);
    expect(succeeded(sh(DEBIAN_PNG2FF, { input: png }))).toEqual(picture(colours));
  });
}
