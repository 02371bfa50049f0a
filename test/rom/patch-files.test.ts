import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyPatch, FarbkitError, makePatch } from "../../src/index.js";
import { expectFailure, run, scratch, succeeded } from "../support/commands.js";
import { randomBytes } from "../support/random.js";

const KINDS = ["ips", "bps"] as const;
const quiet = { onWarning() {} };
const bytes = (text: string) => Buffer.from(text, "latin1");
const ROM = Buffer.from(randomBytes(0x8000));
const HACK = Buffer.from(ROM).fill("hacked", 0x100, 0x106);

/** Gives a BPS patch the right checksum of itself, so that a reader goes on into it. */
function sealed(patch: Buffer): Buffer {
  if (patch.length >= 4) patch.writeUInt32LE(crc32(patch.subarray(0, -4)), patch.length - 4);
  return patch;
}

function bps(body: string, old: Buffer, edited: Buffer): Buffer {
  const footer = Buffer.alloc(12);
  footer.writeUInt32LE(crc32(old), 0);
  footer.writeUInt32LE(crc32(edited), 4);
  return sealed(Buffer.concat([bytes(`BPS1${body}`), footer]));
}

describe("IPS", () => {
  test.each([
    ["a record", "abcdef", "abXYef", "\0\0\x02\0\x02XYEOF"],
    ["near changes in one record", "abcdef", "XbcdeY", "\0\0\0\0\x06XbcdeYEOF"],
    ["a run", "abcdefgh", "a------h", "\0\0\x01\0\0\0\x06-EOF"],
    ["zeros past the old end", "ab", "ab\0\0", "\0\0\x02\0\x02\0\0EOF"],
    ["a cut", "abcdef", "abc", "EOF\0\0\x03"],
  ])("%s", (_, old, edited, records) => {
    const patch = bytes(`PATCH${records}`);
    expect(makePatch(bytes(old), bytes(edited), { as: "ips" })).toEqual(patch);
    expect(applyPatch(bytes(old), patch)).toEqual(bytes(edited));
  });

  test.each([
    [0x454f46, 1],
    [0x454f46, 100],
    [0x454f46 - 0xffff, 0x10100],
    [0x454f46 - 100, 100],
  ])("no record starts at the offset that reads as EOF (%i, %i)", (start, length) => {
    const old = Buffer.alloc(0x456000);
    const edited = Buffer.from(old).fill(7, start, start + length);
    edited[start + length] = 9;
    expect(applyPatch(old, makePatch(old, edited, { as: "ips" })).equals(edited)).toBe(true);
  });

  test("a change past 16 MiB is refused", () => {
    const edited = Buffer.alloc(2 ** 24 + 1).fill(1, 2 ** 24);
    expect(() => makePatch(Buffer.alloc(edited.length), edited, { as: "ips" })).toThrow(
      "make a BPS",
    );
  });

  test.each(["", "\0\0\0\0\x05abEOF", "\0\0\0\0\0\0\0xEOF", "EOFx"])("%j is damaged", (records) => {
    expect(() => applyPatch(ROM, bytes(`PATCH${records}`))).toThrow("the patch is damaged");
  });
});

describe("BPS", () => {
  test("each of the four commands, a move back, and metadata", () => {
    const [old, edited] = [bytes("abcdef"), bytes("abXefcdcdcd")];
    const patch = bps("\x86\x8b\x82hi\x84\x81X\x86\x88\x86\x89\x8f\x8a", old, edited);
    expect(applyPatch(old, patch)).toEqual(edited);
  });

  test("a number of several bytes counts from 1 in each further one", () => {
    const body = "\0\x7f\x80\0\x7f\x80\x80\x7c\x86\x95hacked\x64\x76\x86";
    expect(makePatch(ROM, HACK)).toEqual(bps(body, ROM, HACK));
  });

  test("moved data and padding take a few bytes", () => {
    const moved = Buffer.concat([ROM.subarray(0x4001), Buffer.alloc(0x8000, 0xff), ROM]);
    expect(makePatch(ROM, moved).length).toBeLessThan(50);
  });

  const headed = (rom: Buffer, fill = 0) => Buffer.concat([Buffer.alloc(512, fill), rom]);
  test.each([
    [ROM, HACK, "has this patch already"],
    [ROM, headed(ROM, 5), "for this ROM without a copier's header of 512 bytes"],
    [headed(ROM), ROM, "for this ROM with a copier's header"],
    [headed(ROM, 5), ROM, "longer by a copier's header"],
    [bytes("123456789"), ROM, "another ROM, of 9 bytes with the CRC-32 cbf43926"],
  ])("a patch for another ROM is refused (%#)", (source, given, message) => {
    expect(() => applyPatch(given, makePatch(source, HACK, quiet))).toThrow(message);
  });

  test("a huge size is refused before it is allocated", () => {
    const patch = bps("\x81\0\0\0\0\0\x81\x80", bytes("a"), bytes(""));
    expect(() => applyPatch(bytes("a"), patch)).toThrow("over the limit of 256 MiB");
  });
});

describe.each(KINDS)("%s", (as) => {
  const piece = fc.oneof(
    fc.tuple(fc.nat(300), fc.nat(200)).map(([at, length]) => ROM.subarray(at, at + length)),
    fc.tuple(fc.nat(40), fc.nat(2)).map(([length, byte]) => Buffer.alloc(length, byte)),
    fc.uint8Array(),
  );
  const file = fc.array(piece).map((pieces) => Buffer.concat(pieces));

  test("a patch gives the file that it was made for", () => {
    const gives = (start: Buffer, before: Buffer, after: Buffer) => {
      const [old, edited] = [before, after].map((rest) => Buffer.concat([start, rest]));
      return applyPatch(old, makePatch(old, edited, { as, ...quiet }), quiet).equals(edited);
    };
    fc.assert(fc.property(file, file, file, gives), { seed: 1, numRuns: 60 });
  });

  test("a mangled patch is refused in one line, or at worst applied", () => {
    const old = ROM.subarray(0, 300);
    const edited = Buffer.concat([
      ROM.subarray(0, 50),
      bytes("new"),
      Buffer.alloc(30),
      ROM.subarray(200, 300),
    ]);
    const good = makePatch(old, edited, { as });
    const mangle = (at: number, dropped: number, added: number[]) => {
      const patch = Buffer.concat([
        good.subarray(0, at),
        Buffer.from(added),
        good.subarray(at + dropped),
      ]);
      let result: Buffer;
      try {
        result = applyPatch(old, as === "bps" ? sealed(patch) : patch, quiet);
      } catch (error) {
        return error instanceof FarbkitError && !error.message.includes("\n");
      }
      return as === "ips" || result.equals(edited);
    };
    const noise = fc.array(fc.nat(255), { maxLength: 4 });
    fc.assert(fc.property(fc.nat(good.length), fc.nat(good.length), noise, mangle), {
      seed: 1,
      numRuns: 500,
    });
  });
});

describe("bit-patch", () => {
  const cwd = scratch();
  const command = (line: string) => run("bit-patch", line.split(" "), { cwd });
  writeFileSync(join(cwd, "old"), ROM);
  writeFileSync(join(cwd, "new"), HACK);
  writeFileSync(join(cwd, "p.bps"), makePatch(ROM, HACK));

  test.each(KINDS)("the name chooses %s, and the patch applies in place", (as) => {
    const name = `hack.${as.toUpperCase()}`;
    succeeded(command(`old new -o ${name}`));
    expect(readFileSync(join(cwd, name))).toEqual(makePatch(ROM, HACK, { as }));
    writeFileSync(join(cwd, "copy"), ROM);
    succeeded(command(`--apply ${name} copy -o copy`));
    expect(readFileSync(join(cwd, "copy")).equals(HACK)).toBe(true);
    expect(command(`--apply ${name} copy`).stderr).toMatch(/already/);
  });

  test.each([
    ["old new -o hack", /nothing tells the kind/],
    ["old new -o hack.ups", /"ups" is no kind of patch that we make/],
    ["old new --as ips -o hack.bps", /named for another kind/],
    ["old -o hack.bps", /give the old ROM and the new one/],
    ["p.bps old -o x.bps", /p.bps is a patch, not a ROM/],
    ["--apply p.bps old new", /give -o new/],
    ["--apply p.bps old -o x.bps", /would get the whole game/],
    ["--apply new old", /new: the patch is neither IPS nor BPS/],
    ["old new --as ips -o old", /would replace/],
  ])("%s is refused", (line, message) => expectFailure(command(line), message));
});
