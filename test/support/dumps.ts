// The forms in which people have ROMs, written from their descriptions.

import { crc32, deflateRawSync } from "node:zlib";

export function interleaved(rom: Uint8Array): Buffer {
  const header = Buffer.alloc(512);
  header.set([rom.length >> 14, 3, 0, 0, 0, 0, 0, 0, 0xaa, 0xbb, 6]);
  const halves = [];
  for (let at = 0; at < rom.length; at += 0x4000) {
    const block = rom.subarray(at, at + 0x4000);
    for (const parity of [1, 0]) halves.push(block.filter((_, i) => i % 2 === parity));
  }
  return Buffer.concat([header, ...halves]);
}

export function zipped(files: Record<string, Uint8Array>, method = 8): Buffer {
  const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
  const longs = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [text, data] of Object.entries(files)) {
    const [name, packed] = [Buffer.from(text), method === 8 ? deflateRawSync(data) : data];
    const sizes = longs(crc32(data), packed.length, data.length);
    const fields = Buffer.concat([words(20, 0, method, 0, 33), sizes, words(name.length, 0)]);
    const listed = [longs(0x02014b50), words(20), fields, words(0, 0, 0), longs(0, body.length)];
    directory = Buffer.concat([directory, ...listed, name]);
    body = Buffer.concat([body, longs(0x04034b50), fields, name, packed]);
  }
  const count = Object.keys(files).length;
  const end = [longs(0x06054b50), words(0, 0, count, count), longs(directory.length, body.length)];
  return Buffer.concat([body, directory, ...end, words(0)]);
}
