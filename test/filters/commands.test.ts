import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectFailure, run, scratch, sh, succeeded } from "../support/commands.js";
import { header, hex, picture } from "../support/pictures.js";
import { testWith } from "../support/tools.js";
import { noise } from "./support.js";

function command(line, ...inputs) {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input: Buffer.concat(inputs) });
}

const pixel = (values) => picture([values.replaceAll(" ", "")]);

/** A picture of opaque greys, from rows of 16-bit levels. */
const greys = (...rows) => {
  const levels = rows.map((row) => row.split(" "));
  return picture(
    levels.flat().map((level) => level.repeat(3)),
    levels[0].length,
  );
};

/** A picture from rows of hex digits, each the colour of that digit repeated. */
const art = (...rows) =>
  picture(
    [...rows.join("")].map((digit) => digit.repeat(16)),
    rows[0].length,
  );

describe("known answers", () => {
  const colour = pixel("0102 0304 0506 0708");
  test.each([
    ["ff-color 1 1 0.9 0.8 0.7 0.6", [], pixel("e665 cccc b332 9999")],
    ["ff-color 2 1 1 .5 1e-1", [], picture(["ffff7fff1999", "ffff7fff1999"])],
    ["ff-singen 4 2 1", [], greys("7fff ffff 7fff 0000", "7fff ffff 7fff 0000")],
    ["ff-cosgen 6 1 1", [], greys("ffff bfff 3fff 0000 3fff bfff")],
    [
      "ff-glow 4",
      [],
      greys(
        "0000 0000 0000 0000",
        "0000 7fff bfff 7fff",
        "0000 bfff ffff bfff",
        "0000 7fff bfff 7fff",
      ),
    ],
    [
      "ff-add",
      [pixel("00ff 1234 8000 ffff"), pixel("0001 4321 8000 ffff")],
      pixel("0100 5555 ffff ffff"),
    ],
    // b5b4 is 1 under the exact difference, as in the original.
    [
      "ff-sub",
      [pixel("ffff 1234 8000 ffff"), pixel("4a4a 4321 0001 8000")],
      pixel("b5b4 0000 7fff 7fff"),
    ],
    [
      "ff-mul",
      [pixel("ffff 1234 8000 ffff"), pixel("4a4a 4321 0001 8000")],
      pixel("4a4a 04c5 0000 8000"),
    ],
    ["ff-gamma", [pixel("0000 4000 8000 ffff")], pixel("0000 8852 bacf ffff")],
    ["ff-gamma 0.5", [pixel("0000 4000 8000 c000")], pixel("0000 1000 4000 9000")],
    ["ff-gamma 1e-320", [pixel("0000 4000 fffe ffff")], pixel("0000 0000 0000 ffff")],
    ["ff-invert", [pixel("0000 1234 ffff 12fe")], pixel("ffff edcb 0000 12fe")],
    ["ff-chuffle g b a r", [colour], pixel("0304 0506 0708 0102")],
    ["ff-chuffle blue B r red", [colour], pixel("0506 0506 0102 0102")],
    ["ff-strip 2 1 1", [art("1234", "5678")], art("12", "34", "56", "78")],
    ["ff-strip -2 -1 1", [art("1234", "5678")], art("12", "56", "34", "78")],
    ["ff-strip 1 1 010", [art("1234", "5678")], art("12345678")],
    ["ff-uniq 2", [art("1", "2", "2", "1", "1", "2")], art("1", "2", "2", "1")],
    ["ff-crop 1 0 2 1", [art("1234", "5678")], art("23")],
    ["ff-crop -1 -1 3 2", [art("1234", "5678")], art("000", "012")],
    ["ff-crop 3 1 2 2 ffffff", [art("1234", "5678")], art("8f", "ff")],
    ["ff-crop -9 0 1 1 0102030405060708", [art("1")], colour],
    ["ff-enlarge", [art("12")], art("1122", "1122")],
    ["ff-enlarge 3", [art("1")], art("111", "111", "111")],
    ["ff-enlarge 1 2", [art("12")], art("12", "12")],
    ["ff-info", [header(4294967295, 3)], Buffer.from("4294967295 3\n")],
    ["ff-info w", [art("12")], Buffer.from("2\n")],
    ["ff-info height", [art("12")], Buffer.from("1\n")],
  ])("%s", (line, inputs, expected) => {
    expect(hex(succeeded(command(line, ...inputs)))).toBe(hex(expected));
  });

  test("the waves and their product have the digests of the test files of ff-tools", () => {
    const sine = succeeded(command("ff-singen 100 100 3"));
    const cosine = succeeded(command("ff-cosgen 100 100 2"));
    const product = succeeded(command("ff-mul", sine, cosine));
    const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");
    expect([sine, cosine, product].map(digest)).toEqual([
      "11ffa1886062129656e3133313f6c8cd5e7827151185fc56a45493257c579f44",
      "038f1f06f5bc53690f59ba1a2fac13ab90ea331f620e7da8dc9c12b8951bd2dd",
      "3289175f50425c60645b64a74a7e54d35e0a9ab4d24fd4896b81e73af4ec28d2",
    ]);
  });
});

describe("on pictures that span several buffers", () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "a"), noise(151, 131, 1));
  writeFileSync(join(cwd, "b"), noise(151, 131, 2));
  for (const [ours, netpbm] of [
    ["cat a b | ff-add", "pamarith -add <(ff2pam < a) <(ff2pam < b)"],
    ["ff-chuffle a r r b < a", "ff2pam < a | pamchannel 3 0 0 2"],
    [
      "ff-invert < a",
      "pamstack -quiet <(ff2pam < a | pamchannel 0 1 2 | pnminvert) <(ff2pam < a | pamchannel 3)",
    ],
    ["ff-crop 9 20 140 100 < a", "ff2pam < a | pamcut 9 20 140 100"],
    ["ff-enlarge 3 < a", "ff2pam < a | pamenlarge 3"],
  ]) {
    testWith("ff2pam", "pamarith")(`${ours} agrees with netpbm`, () => {
      const pixels = succeeded(sh(ours, { cwd })).subarray(16);
      const pam = succeeded(sh(netpbm, { cwd }));
      expect(pixels.equals(pam.subarray(pam.indexOf("ENDHDR\n") + 7))).toBe(true);
    });
  }
});

describe("failures", () => {
  const cut = noise(4, 4).subarray(0, -1);
  test.each([
    ["ff-color 1 1 1 1", [], 1, /missing required argument 'blue'/],
    ["ff-color 0 1 1 1 1", [], 1, /the width is "0"/],
    ["ff-color 1 1 255 0 0", [], 1, /red is "255"; give a number from 0 to 1/],
    ["ff-color 1 1 0 0,5 0", [], 1, /green is "0,5"/],
    ["ff-singen 1 1 0", [], 1, /steps is "0"/],
    ["ff-cosgen 134217729 1 1", [], 4, /a row has 134217729 pixels, over the limit of 134217728/],
    ["ff-glow -3", [], 1, /the size is "-3"/],
    ["ff-gamma 0", [], 1, /give a number over 0/],
    ["ff-gamma", [], 2, /the input is empty/],
    ["ff-invert", [cut], 2, /truncated: 4x4 pixels need 128 bytes after the header, found 127/],
    ["ff-invert a.ff", [], 1, /looks like a file.s name; use -i FILE/],
    ["ff-chuffle r grey b a", [], 1, /the source of green is "grey"; give r, g, b or a/],
    ["ff-add", [art("1")], 2, /no second picture/],
    ["ff-sub", [art("12"), art("1", "2")], 1, /first picture is 2x1 and the second 1x2/],
    ["ff-mul", [noise(4, 4), cut], 2, /truncated/],
    ["ff-mul", [header(2e4, 2e4), Buffer.alloc(1 << 16)], 4, /20000x20000 is over the limit/],
    ["ff-strip 0 8 1", [], 1, /the tile width is 0/],
    ["ff-strip 1 1 -1", [], 1, /tiles in a row is "-1"/],
    ["ff-strip 3 1 1", [art("1234")], 1, /width, 4, is not a multiple of the tile's, 3/],
    ["ff-strip -5 1 1", [art("1234")], 1, /a width of 4 has no room for 5 tiles/],
    ["ff-strip 1 2 2", [art("123", "456")], 1, /3 tiles cannot fill rows of 2/],
    [
      "ff-strip -1 -1 1",
      [header(2e4, 2e4)],
      1,
      /in the input has 400000000 pixels, over the limit/,
    ],
    ["ff-strip 1 1 1", [header(1e5, 1e5)], 1, /would be 1x10000000000/],
    ["ff-strip 2 2 1", [cut], 1, /truncated/],
    ["ff-uniq 3", [noise(4, 4)], 1, /height, 4, is not a multiple of the tile's, 3/],
    ["ff-uniq 1", [header(2e4, 2e4)], 1, /over the limit/],
    ["ff-uniq 1", [cut], 1, /truncated/],
    ["ff-crop 0 0 1 1 red", [], 1, /"red" is not a colour/],
    ["ff-crop 0 0 1 1", [noise(200, 200).subarray(0, -1)], 1, /truncated/],
    ["ff-enlarge 1.5", [], 1, /the x factor is "1.5"/],
    ["ff-enlarge 1 4294967295", [art("1", "2")], 1, /would be 1x8589934590/],
    ["ff-enlarge 134217729 1", [art("1")], 1, /a row of the result has 134217729 pixels/],
    ["ff-enlarge", [cut], 1, /truncated/],
    ["ff-info x", [], 1, /give w or h/],
    ["ff-info", [Buffer.from("no picture, and then some")], 1, /not farbfeld/],
  ])("%s fails with one line and its status (case %#)", (line, inputs, status, message) => {
    expectFailure(command(line, ...inputs), message, status);
  });

  test.each([
    ["ff-glow 4", 3],
    ["ff-glow 4 | ff-enlarge", 1],
  ])("%s on a full disk exits %i", (line, status) => {
    expectFailure(sh(`${line} > /dev/full`), /no space left/, status);
  });

  test("-o replaces its file on success, and only then", () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "a"), art("12"));
    expectFailure(sh("ff-enlarge -o a < a; ff-add -o a < a", { cwd }), /no second/, 2);
    expect(hex(readFileSync(join(cwd, "a")))).toBe(hex(art("1122", "1122")));
  });
});

test("a generator of the largest picture ends quietly when its reader goes away", () => {
  const script = "ff-color 4294967295 4294967295 0 0 0 | ff-invert | ff-info";
  expect(succeeded(sh(script)).toString()).toBe("4294967295 4294967295\n");
});

testWith("/usr/bin/time")("the streaming tools pass 134 MB along in under 100 MB each", () => {
  const stages = [
    "ff-color 4096 2048 1 0 0",
    "ff-enlarge 1 2",
    "ff-gamma",
    "ff-strip 8 8 1",
    "ff-crop 0 1 8 2097152",
  ];
  const script = `${stages.map((stage) => `/usr/bin/time -f %M ${stage}`).join(" | ")} | wc -c`;
  const { text, stderr } = sh(script);
  expect(text).toBe("134217744\n");
  const peaks = stderr.trim().split("\n");
  expect(peaks).toHaveLength(stages.length);
  for (const kibibytes of peaks) expect(kibibytes * 1024).toBeLessThan(100e6);
});
