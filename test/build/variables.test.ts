import { expect, test } from "vitest";
import { project, tile } from "./support.js";

const rule = (...lines) => `[[rule]]\n${lines.join("\n")}\n`;
const ART = { "art/a_8x8.png": tile(1), "art/b_16x8_big.png": tile(2) };
const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><rect width="1" height="2"/></svg>';

function commands(text, files = ART) {
  const { status, stderr, text: printed } = project({ "farbkit.toml": text, ...files }).build("-n");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return printed.split("\n").slice(0, -2);
}

test("named groups are placeholders, and one that takes no part is empty", () => {
  const match = String.raw`match = '^(?<base>\w)_(?<size>\d+x\d+)(?<more>_big)?\.png$'`;
  expect(
    commands(rule('from = "art/*"', match, 'run = "2ff --fit {size} -o o/{base}{more}.ff"')),
  ).toEqual([
    "2ff --fit 8x8 -o o/a.ff < art/a_8x8.png",
    "2ff --fit 16x8 -o o/b_big.ff < art/b_16x8_big.png",
  ]);
});

test("only an expression with a slash sees the folders", () => {
  const files = { "4x4/a_8x8.png": tile(1) };
  const run = (end) =>
    rule('from = "*/*.png"', `match = '(?<size>.x.)${end}'`, 'run = "2ff -o {size}.ff"');
  expect(commands(run(""), files)).toEqual(["2ff -o 8x8.ff < 4x4/a_8x8.png"]);
  expect(commands(run("/"), files)).toEqual(["2ff -o 4x4.ff < 4x4/a_8x8.png"]);
});

test("a dash from a file's name gets ./ before it, and one from each does not", () => {
  const text = rule(
    'from = "*.png"',
    "match = 'a(?<rest>.*)'",
    'each = { map = ["-01"] }',
    'run = "ff2bit {map} -o {rest}.out"',
  );
  expect(commands(text, { "a-b.png": tile(1) })).toEqual(["ff2bit -01 -o ./-b.png.out < a-b.png"]);
});

test("a placeholder that is empty does not put a path at the root", () => {
  const run = 'run = "2ff -o {sub}/{name}.ff"';
  const files = { "a.png": tile(1) };
  for (const key of ["match = '(?<sub>b)?'", 'each = { sub = [""] }'])
    expect(commands(rule('from = "*.png"', key, run), files)).toEqual(["2ff -o ./a.ff < a.png"]);
});

test.each([
  ["a.._8.png", "a(?<n>.*)_", /for a.._8.png, out\/\{n\}\/x.ff would climb out to out\/..\/x.ff/],
  [`${"a".repeat(60)}.png`, "^(?<n>(a+)+)_", /:3: `match` takes over 2 seconds for a+.png/],
])("for the source %s, match = '%s' is refused", (name, match, message) => {
  const text = rule('from = "*.png"', `match = '${match}'`, 'run = "2ff -o out/{n}/x.ff"');
  const { status, stderr } = project({ "farbkit.toml": text, [name]: tile(1) }).build();
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("each makes every combination, and needs no source", () => {
  const each = 'each = { n = [1, 2], format = ["gb", "nes"] }';
  expect(commands(rule(each, 'run = "ff2bit {format} -i a{n}.png -o {n}.{format}"'))).toEqual([
    "ff2bit gb -i a1.png -o 1.gb",
    "ff2bit nes -i a1.png -o 1.nes",
    "ff2bit gb -i a2.png -o 2.gb",
    "ff2bit nes -i a2.png -o 2.nes",
  ]);
});

test("a new value of each builds only its own job, and a failure names the value", () => {
  const sizes = (list) => ({
    "farbkit.toml": rule(
      'from = "icons/*.svg"',
      `each = { px = [${list}] }`,
      'run = "2ff --fit {px}x{px} | ff2bit mono --nearest --background ffffff -o build/{px}/{name}.bin"',
    ),
  });
  const { build, read, write } = project({ ...sizes("16"), "icons/half.svg": SVG });
  build();
  write(sizes("8, 16"));
  expect(build().counts).toBe("1 built, 1 up to date");
  expect(read("build/8/half.bin").toString("hex")).toBe("0f".repeat(8));
  expect(read("build/16/half.bin").toString("hex")).toBe("00ff".repeat(16));
  write(sizes("0"));
  expect(build().stderr).toMatch(/^icons\/half.svg \(px=0\): 2ff: --fit is "0x0"/);
});

test.each([
  ["match = '_(?<n>8)x8'", ":3: `match` does not fit art/b_16x8_big.png; rename that file"],
  ["match = '(?P<a>.)'", ":3: `match` is no regular expression (invalid group); write a named"],
  ["match = 3", ":3: `match` is empty, or is not text"],
  ["match = '(?<id>.)'", ":3: there is already a placeholder {id}"],
  ["match = '(?<nn>.)'", ':4: unknown placeholder "{n}" (nearest: {nn}'],
  ["match = '(?<n>.)'\neach = { n = [1] }", ":4: there is already a placeholder {n}"],
  ["each = [1, 2]", ":3: `each` names no placeholder"],
  ["each = { n = 1 }", ":3: `each` has no list of values for n"],
  ["each = { n = [] }", ":3: `each` has no list of values for n"],
  ["each = { n = [1.10] }", ":3: `each` has no list of values for n"],
  ['each = { n = [1, "1"] }', ":3: `each` has one value twice for n"],
  ['each = { n = ["--png"] }', ':4: {n} would be "--png", and `each` cannot give a flag'],
  ['each = { n = ["-"] }', ':4: {n} would be "-", and `each` cannot give a flag'],
  ["each = { n-m = [1] }", ':3: "n-m" cannot name a placeholder'],
  ["each = { n = [1], m = [1] }", ":4: the pipeline has no {m}"],
  [
    "each = { n = [1, 2] }",
    ":4: art/a_8x8.png (n=1) and art/a_8x8.png (n=2) would both write a_8x8.ff; tell them apart with {n}",
  ],
  [
    `each = { ${[..."nabcdefghijkl"].map((key) => `${key} = [1, 2]`)} }`,
    ":3: `each` is over the limit of 4096 combinations",
  ],
])("%s is refused before anything is written", (keys, message) => {
  const text = rule('from = "art/*"', keys, 'run = "2ff --frame {n} -o {name}.ff"');
  const { build, list } = project({ "farbkit.toml": text, ...ART });
  const { status, stderr } = build();
  expect(stderr).toContain(`farbkit.toml${message}`);
  expect([status, list().length]).toEqual([1, 3]);
});
