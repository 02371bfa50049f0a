import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode, readFarbfeld } from "../../src/index.js";
import { hex, picture, unhex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

const palette = ["123456", "ffffff", "000000"];
const format = "h";
const codes = (colours, options = {}, width = colours.length) =>
  hex(encode(picture(colours, width), { format, palette, ...options }));

test("each code does what the layout says, and each row starts from entry 0", () => {
  const farbfeld = decode(unhex("1a 2b fc 01  3f c2 10 01"), {
    format,
    palette,
    width: 4,
    height: 2,
  });
  const rows = ["1234aa", "bb34aa", "bbccaa", "ffffff", "12ff56", "000000", "000000", "ffffff"];
  expect(farbfeld).toEqual(picture(rows, 4));
});

test("every picture that can be decoded is encoded back to the same pixels", () => {
  const colour = fc.stringMatching(/^(00|ff|[0-9a-f]{2}){3}(00|7f|80|ff)$|^[0-9a-f]{16}$/);
  const size = fc.constantFrom([1, 9], [7, 5], [64, 3], [9001, 2]);
  const colours = fc.array(colour, { minLength: 1, maxLength: 16, size: "max" });
  fc.assert(
    fc.property(
      colours,
      size,
      fc.nat(),
      fc.boolean(),
      (palette, [width, height], seed, nearest) => {
        const options = { format, palette, width, height, nearest };
        const farbfeld = decode(randomBytes(width * height, seed), options);
        return decode(encode(farbfeld, options), options).equals(farbfeld);
      },
    ),
  );
});

test("each pixel gets the first code that gives it, of the entries, green, red and blue", () => {
  // Few values, so that entries repeat, differ in a low byte alone, or can be made by a change.
  const channel = fc.constantFrom("0000", "1111", "1112", "1234", "8000", "0080", "ffff");
  const alpha = fc.constantFrom("ffff", "ffff", "ff7f", "8000");
  const colour = fc.tuple(channel, channel, channel, alpha).map((parts) => parts.join(""));
  const colours = fc.array(colour, { minLength: 16, maxLength: 16 });
  const show = (palette, code, held) => {
    if (code < 16) return palette[code];
    const at = [8, 0, 4][(code >> 4) - 1];
    return held.slice(0, at) + (code & 15).toString(16).repeat(4) + held.slice(at + 4);
  };
  const sixteenFrom = (first) => Array.from({ length: 16 }, (_, i) => first + i);
  fc.assert(
    fc.property(colours, fc.nat(), fc.boolean(), (palette, seed, preferLast) => {
      const entries = preferLast ? sixteenFrom(0).reverse() : sixteenFrom(0);
      const order = [...entries, ...[0x30, 0x20, 0x10].flatMap(sixteenFrom)];
      const pixels = [];
      const expected = Array.from(randomBytes(300, seed), (byte) => {
        const held = pixels.at(-1) ?? palette[0];
        pixels.push(byte < 192 ? show(palette, byte & 63, held) : held);
        return order.find((code) => show(palette, code, held) === pixels.at(-1));
      });
      expect(codes(pixels, { palette, preferLast })).toBe(hex(expected));
    }),
  );
});

test("entries that differ only in the top bits of red and blue are told apart", () => {
  const palette = ["000000000000", "800000008000", "800000000000"];
  expect(codes([palette[1], palette[0], palette[2], palette[1]], { palette })).toBe("01000201");
});

test("a repeated pixel sets again a channel that has a level, not always green", () => {
  expect(codes(["1234aa", "1234aa"])).toBe("1a1a");
});

test("a pixel that no code makes is an error with its position", () => {
  expect(() => codes(["ffffff", "000000", "123456", "1234ab"], {}, 2)).toThrow(
    "pixel 1,1 is #1234ab",
  );
});

test("after a miss, the row goes on from the colour that the decoder holds", () => {
  expect(codes(["778899", "ffff99", "77ff99"], { fallback: 1 })).toBe("011927");
});

test("with a default index, a level drops its channel's low bits, as in the C tool", () => {
  expect(codes(["000000", "000030", "500030"], { fallback: 1 })).toBe("021325");
});

test("transparent pixels take their index, with a warning if opaque ones share it", () => {
  const warnings = [];
  const options = { transparent: 1, onWarning: (message) => warnings.push(message) };
  expect([codes(["00000000", "ffff00"], options), warnings.length]).toEqual(["0110", 0]);
  expect([codes(["ffffff", "00000000"], options), warnings.length]).toEqual(["0101", 1]);
});

test("--nearest takes a worse step where that serves the pixels after it", () => {
  // Setting green suits the first pixel best, but the second is then two changes away.
  expect(codes(["009988", "ff0088"], { palette: ["000000"], nearest: true })).toBe("182f");
});

test("--nearest keeps transparent pixels transparent, and opaque ones opaque", () => {
  const options = { format, palette: ["00000000", "ffffff"], nearest: true, width: 4, height: 1 };
  const farbfeld = picture(["010203", "ffffff00", "000011", "101010"]);
  const { data } = readFarbfeld(decode(encode(farbfeld, options), options));
  expect([data[3], data[7], data[11], data[15]]).toEqual([65535, 0, 65535, 65535]);
});
