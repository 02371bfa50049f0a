// The ways in which machines lay pixels out. Each returns a format without its name.

import { viewOf } from "../../io/bytes.js";
import { roundUp } from "../../io/numbers.js";
import type { Size } from "../../picture/size.js";
import type { Format, IndexPacker } from "../format.js";
import { parsePlaneMap, planeMapPacker } from "./plane-map.js";

export type PixelLayout = Pick<Format, "depths" | "packer">;

const USUAL_TILE = { width: 8, height: 8 };

/** A sheet of tiles, each stored as the plane map `text` says. */
export function tiles(text: string, tile: Size = USUAL_TILE): PixelLayout {
  const map = parsePlaneMap(text);
  return { depths: [map.depth], packer: () => planeMapPacker(map, tile, "sheet") };
}

function swapPairs(from: Uint8Array, into: Uint8Array): Uint8Array {
  const [source, target] = [viewOf(from), viewOf(into)];
  for (let i = 0; i < from.length; i += 2) target.setUint16(i, source.getUint16(i), true);
  return into;
}

/** As `tiles`, but each two bytes are a word that is stored low byte first. */
export function wordTiles(text: string, tile: Size = USUAL_TILE): PixelLayout {
  const map = parsePlaneMap(text);
  const packer = (): IndexPacker => {
    const plain = planeMapPacker(map, tile, "sheet");
    // Kept from run to run, since a fast path makes its loop anew for each new buffer.
    let swapped = new Uint8Array();
    return {
      ...plain,
      pack(indices, bytes) {
        plain.pack(indices, bytes);
        swapPairs(bytes, bytes);
      },
      unpack(bytes, indices) {
        if (swapped.length < bytes.length) swapped = new Uint8Array(bytes.length);
        plain.unpack(swapPairs(bytes, swapped.subarray(0, bytes.length)), indices);
      },
    };
  };
  return { depths: [map.depth], packer };
}

/** Each plane in turn for every `span` pixels of a row or, with no span, for the row in words. */
export function interleavedPlanes(depths: readonly number[], span?: number): PixelLayout {
  const packer: Format["packer"] = ({ depth, width }) => {
    const map = parsePlaneMap(`+${"0,1,2,3,4,5,6,7".slice(0, depth * 2 - 1)}`);
    return planeMapPacker(map, { width: span ?? (roundUp(width, 16) || 16), height: 1 }, "rows");
  };
  return { depths, packer };
}

/** A bit for each pixel, in bytes that run across the picture or down it, from the bit named. */
export function bitmap(way: "across" | "down", first: "high" | "low"): PixelLayout {
  const map = parsePlaneMap(first === "high" ? "+0" : "-0");
  const byte = way === "across" ? { width: 8, height: 1 } : { width: 1, height: 8 };
  return { depths: [1], packer: () => planeMapPacker(map, byte, "rows") };
}

/** Four bits for each pixel, the left one high. Each row starts on a byte. */
export function nibbles(): PixelLayout {
  const map = parsePlaneMap("+3210");
  return {
    depths: [map.depth],
    packer: () => planeMapPacker(map, { width: 2, height: 1 }, "rows"),
  };
}

/** A plane of the whole picture for each of two inks. A bit is 0 where its ink shows. */
export function inkPlanes(): PixelLayout {
  const map = parsePlaneMap("+0;1");
  const whole = ({ length }: Uint8Array): IndexPacker =>
    planeMapPacker(map, { width: length, height: 1 }, "rows");
  const packer: IndexPacker = {
    takes: "indices",
    tile: { width: 8, height: 1 },
    tileBits: 16,
    layout: "rows",
    atOnce: true,
    pack(indices, bytes) {
      whole(indices).pack(indices, bytes);
      bytes.set(bytes.map((byte) => ~byte));
    },
    unpack(bytes, indices) {
      whole(indices).unpack(
        bytes.map((byte) => ~byte),
        indices,
      );
    },
  };
  return { depths: [map.depth], packer: () => packer };
}

/**
 * A plane map as the C ff2bit has it: tiles are cut from the stream of pixels, an index is a whole
 * byte, and only the bits that the map names are written.
 */
export function streamedTiles(text: string, tile: Size): PixelLayout {
  const packer = planeMapPacker(parsePlaneMap(text), tile, "stream");
  return { depths: [8], packer: () => packer };
}
