// Turns tiles of indices into the bytes of a tile file, and back.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { type Hardware, TILE_PIXELS } from "./hardware.js";

/** A byte for each pixel of each tile. `what` is what errors call the bytes. */
export function unpackTiles(bytes: Uint8Array, what: string, machine: Hardware): Uint8Array {
  const { name, packer, tileBytes } = machine;
  if (bytes.length % tileBytes !== 0) {
    const fact = `${what} has ${plural(bytes.length, "byte")}, but ${name} tiles take ${tileBytes} each`;
    fail("read", `${fact}; check the file and the machine`);
  }
  const indices = new Uint8Array((bytes.length / tileBytes) * TILE_PIXELS);
  packer.unpack(bytes, indices);
  return indices;
}

export function packTiles(indices: Uint8Array, { packer, tileBytes }: Hardware): Uint8Array {
  const bytes = new Uint8Array((indices.length / TILE_PIXELS) * tileBytes);
  packer.pack(indices, bytes);
  return bytes;
}
