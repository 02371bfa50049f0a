import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyPatch, FarbkitError, makePatch, readRom } from "../../src/index.js";
import { expectFailure, run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { interleaved, zipped } from "../support/dumps.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";

const cwd = scratchWithFixtures();
const read = (name: string) => readFileSync(join(cwd, name));
const write = (name: string, bytes: Uint8Array) => writeFileSync(join(cwd, name), bytes);
const command = (line: string) => run(line.split(" ")[0], line.split(" ").slice(1), { cwd });
const output = (line: string) => command(line).stdout.toString("hex");

const ROM = Buffer.from(randomBytes(0x8000));
ROM.write("SEGA MEGA DRIVE ", 0x100);
succeeded(command("bit2ff 128 auto gba4 --offset 0x62c --length 2048 -i game.gba -o title.png"));
ROM.set(succeeded(command("ff2bit md -i title.png")), 0x3c00);
const swapped = (rom: Uint8Array) => Buffer.from(rom).swap16();
const FORMS = {
  "g.smd": interleaved,
  "bare.smd": (rom) => interleaved(rom).subarray(512),
  "g.bin": swapped,
};
write("g.md", ROM);
write("g.zip", zipped({ "a/": Buffer.alloc(0), "README.md": Buffer.from("hi"), "a/g.md": ROM }));
write("smd.zip", zipped({ "g.smd": interleaved(ROM), "g.nfo": Buffer.from("hi") }, 0));
for (const [name, form] of Object.entries(FORMS)) write(name, form(ROM));

const EDIT = "ff2bit md --offset 0x3ff0 --length 32 -i tile.png --patch";
succeeded(command("bit2ff 8 8 md -i tiles.chr -o tile.png"));
const HACK = command(`${EDIT} g.md -o -`).stdout;

test.each([...Object.keys(FORMS), "g.zip", "smd.zip"])("%s reads as the plain ROM", (name) => {
  expect(readRom(read(name)).bytes.equals(ROM)).toBe(true);
  for (const line of [
    "bit2ff 8 8 md --offset 0x3ff0 --palette md:ROM --palette-offset 0x201 -i ROM",
    "bit-find -i ROM",
  ]) {
    const plain = output(line.replaceAll("ROM", "g.md"));
    expect(plain).not.toBe("");
    expect(output(line.replaceAll("ROM", name))).toBe(plain);
  }
});

test("a pipe is looked into as far as the command would read it", () => {
  const line = "bit2ff 8 8 md --offset 0x200";
  expect(succeeded(sh(`cat g.smd | ${line}`, { cwd })).toString("hex")).toBe(
    output(`${line} -i g.md`),
  );
});

test("both orders of a Nintendo 64 dump are put right", () => {
  const rom = Buffer.from("80371240000000ff", "hex");
  for (const dump of ["378040120000ff00", "40123780ff000000"])
    expect(readRom(Buffer.from(dump, "hex")).bytes).toEqual(rom);
});

test("a swapped dump is known though its size suggests a copier's header, or hides one", () => {
  const trimmed = ROM.subarray(0, -512);
  for (const header of [Buffer.alloc(0), Buffer.alloc(512)])
    expect(readRom(Buffer.concat([header, swapped(trimmed)])).bytes.equals(trimmed)).toBe(true);
});

test("an archive of another kind is not taken for a ROM", () => {
  const archive = gzipSync(ROM);
  write("g.md.gz", archive);
  expectFailure(command(`${EDIT} g.md.gz`), /g.md.gz is packed by gzip; unpack it/);
  expect(read("g.md.gz").equals(archive)).toBe(true);
  expect(() => readRom(Buffer.from("377abcaf271c0004", "hex"))).toThrow("packed by 7-Zip");
  expect(() => readRom(zipped({ "g.zip": read("g.zip") }))).toThrow("packed by zip twice");
});

test("a copier's header on one ROM alone is refused, and IPS warns of one", () => {
  const headed = Buffer.concat([Buffer.alloc(512), ROM]);
  expect(() => makePatch(ROM, headed, { as: "ips" })).toThrow("only the new ROM has a copier's");
  expect(() => makePatch(headed, HACK)).toThrow("only the old ROM has a copier's");
  const warnings = [];
  for (const rom of [ROM, headed])
    applyPatch(rom, makePatch(ROM, HACK, { as: "ips" }), {
      onWarning: (text) => warnings.push(text),
    });
  expect(warnings).toEqual([expect.stringMatching("has a copier's header, and IPS")]);
});

test("a plain ROM under an SMD's header is left as it is, and a short SMD is refused", () => {
  const headed = Buffer.concat([interleaved(ROM).subarray(0, 512), ROM]);
  expect(readRom(headed).bytes.equals(headed)).toBe(true);
  expect(() => readRom(interleaved(ROM).subarray(0, -1))).toThrow("is cut short");
});

test.each(Object.entries(FORMS))("a patch of %s keeps its form", (name, form) => {
  expect(HACK.equals(ROM)).toBe(false);
  write(`own-${name}`, form(ROM));
  expect(command(`${EDIT} own-${name}`).status).toBe(0);
  expect(read(`own-${name}`).equals(form(HACK))).toBe(true);
  expect(command(`${EDIT} ${name} -o copy.md`).stderr).toMatch("though its extension differs");
  expect(read("copy.md").equals(form(HACK))).toBe(true);
});

describe.each(["ips", "bps"])("--patch with -o NAME.%s", (as) => {
  test.each(["g.md", "g.zip", "g.smd"])("writes a patch for the plain ROM of %s", (name) => {
    const { stderr } = command(`${EDIT} ${name} -o hack.${as}`);
    expect(stderr.includes("the patch is for the plain ROM")).toBe(name === "g.smd");
    expect(read(`hack.${as}`)).toEqual(makePatch(ROM, HACK, { as }));
    const { stdout } = command(`bit-patch --apply hack.${as} ${name}`);
    expect(stdout.equals(name === "g.smd" ? interleaved(HACK) : HACK)).toBe(true);
  });
});

test("an SMD that grows has its blocks counted, and must have whole ones", () => {
  const [grown, odd] = [0x4000, 1].map((more) => Buffer.concat([ROM, Buffer.alloc(more)]));
  expect(applyPatch(interleaved(ROM), makePatch(ROM, grown)).equals(interleaved(grown))).toBe(true);
  expect(() => applyPatch(interleaved(ROM), makePatch(ROM, odd))).toThrow(
    "start from a plain dump",
  );
});

test.each([
  ["g.zip", /g.zip is a zip, which cannot be changed in place; give -o .* new.md/],
  ["g.md -o hack.zip", /be no archive/],
  ["g.md -o hack.xdelta", /no kind of patch that we make/],
])("--patch %s is refused", (words, message) =>
  expectFailure(command(`${EDIT} ${words}`), message),
);

describe("a zip", () => {
  test.each([
    [zipped({ "a.md": ROM, "b.md": ROM }), 'holds both "a.md" and "b.md"'],
    [zipped({ "a.txt": ROM }), "holds no ROM"],
    [zipped({ "a.md": ROM }, 14), "another method than deflate"],
    [zipped({ "a.md": ROM }, 0).fill(1, 99, 101), "is a damaged zip"],
  ])("is refused with its reason (%#)", (zip, message) => {
    expect(() => readRom(zip)).toThrow(message);
  });

  test("that is mangled gives its own ROM or one line", () => {
    const rom = ROM.subarray(0x3800, 0x3880);
    const good = zipped({ a: rom });
    const mangle = (at: number, byte: number, isCut: boolean) => {
      const zip = isCut ? good.subarray(0, at) : Buffer.from(good).fill(byte, at, at + 1);
      try {
        return readRom(zip).bytes.equals(rom);
      } catch (error) {
        return error instanceof FarbkitError;
      }
    };
    const place = fc.integer({ min: 4, max: good.length - 1 });
    fc.assert(fc.property(place, fc.nat(255), fc.boolean(), mangle), { seed: 1, numRuns: 500 });
  });

  testWith("python3")("that Python writes is read", () => {
    succeeded(sh("python3 -m zipfile -c python.zip g.smd hero.png", { cwd }));
    expect(readRom(read("python.zip")).bytes.equals(ROM)).toBe(true);
  });
});
