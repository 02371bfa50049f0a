import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { compress, decompress } from "../../src/compress/index.js";
import { scratch, sh, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import { hex, patchwork } from "./samples.js";

const CORE = sh("echo /usr/lib/*/libretro/mgba_libretro.so").text.trim();
const LZ77_TO_VIDEO = 0x12;
const RUNS_TO_VIDEO = 0x15;

/** A ROM that hands the stream to one call of the BIOS, and then waits. */
function rom(call: number, stream: Uint8Array): Buffer {
  const head = Buffer.alloc(0x100);
  head.writeUInt32LE(0xea00002e, 0); // b 0xc0
  head[0xb2] = 0x96; // Every header has this.
  const code = [
    0xe3a00302, // mov r0, #0x08000000
    0xe2800c01, // add r0, r0, #0x100
    0xe3a01406, // mov r1, #0x06000000
    0xef000000 + (call << 16), // swi
    0xeafffffe, // b .
  ];
  for (const [i, word] of code.entries()) head.writeUInt32LE(word, 0xc0 + 4 * i);
  return Buffer.concat([head, stream], 1 << 19);
}

testWith("gcc", CORE)("an emulator's BIOS unpacks lz10 and rl30 into video memory", () => {
  const cwd = scratch();
  succeeded(sh(`gcc -o video-memory ${join(__dirname, "video-memory.c")} -ldl`, { cwd }));
  const unpacked = (call: number, stream: Uint8Array, size: number): Buffer => {
    writeFileSync(join(cwd, "test.gba"), rom(call, stream));
    return succeeded(sh(`./video-memory ${CORE} test.gba`, { cwd })).subarray(0, size);
  };
  const data = Buffer.concat([Buffer.alloc(100, 7), patchwork(40_000, 1)]);
  expect(unpacked(LZ77_TO_VIDEO, compress(data, "lz10"), data.length).equals(data)).toBe(true);
  expect(unpacked(RUNS_TO_VIDEO, compress(data, "rl30"), data.length).equals(data)).toBe(true);

  // This emulator is a fair judge: like the console, it spoils a copy from one byte back.
  const tooNear = hex("10 040000 40 07 0000");
  expect(Buffer.from(decompress(tooNear, "lz10").data)).toEqual(hex("07070707"));
  expect(unpacked(LZ77_TO_VIDEO, tooNear, 4)).not.toEqual(hex("07070707"));
});
