import { viewOf } from "../../io/bytes.js";
import type { Size } from "../../picture/size.js";
import type { Kernel } from "../format.js";
import type { PlaneMap } from "./plane-map.js";

/** The map that stores each index whole, such as `+3210` or `-0123`. */
export function chunkyMap(depth: number, highFirst: boolean): string {
  return highFirst ? `+${"76543210".slice(-depth)}` : `-${"01234567".slice(0, depth)}`;
}

// A byte's indices are read as words, in the byte order that puts its high one on top.

function eightPerByte(lowFirst: boolean): Kernel {
  const [high, low] = lowFirst ? [4, 0] : [0, 4];
  return {
    pack(indices, bytes) {
      const view = viewOf(indices);
      for (let i = 0; i < bytes.length; i++) {
        const top = view.getInt32((i << 3) | high, lowFirst) & 0x01010101;
        const bottom = view.getInt32((i << 3) | low, lowFirst) & 0x01010101;
        // The product gathers the eight scattered bits in its top byte, with no carries.
        bytes[i] = Math.imul((top << 4) | bottom, 0x01020408) >> 24;
      }
    },
    unpack(bytes, indices) {
      const view = viewOf(indices);
      for (let i = 0; i < bytes.length; i++) {
        const byte = bytes[i];
        // The product puts each bit of a nibble at the foot of a byte of its own.
        view.setInt32((i << 3) | high, Math.imul(byte >> 4, 0x00204081) & 0x01010101, lowFirst);
        view.setInt32((i << 3) | low, Math.imul(byte & 15, 0x00204081) & 0x01010101, lowFirst);
      }
    },
  };
}

function fourPerByte(lowFirst: boolean): Kernel {
  return {
    pack(indices, bytes) {
      const view = viewOf(indices);
      for (let i = 0; i < bytes.length; i++) {
        // The product gathers the four pairs of bits in its top byte, with no carries.
        bytes[i] = Math.imul(view.getInt32(i * 4, lowFirst) & 0x03030303, 0x01041040) >> 24;
      }
    },
    unpack(bytes, indices) {
      const view = viewOf(indices);
      for (let i = 0; i < bytes.length; i++) {
        const nibbles = bytes[i] | (bytes[i] << 12);
        view.setInt32(i * 4, (nibbles | (nibbles << 6)) & 0x03030303, lowFirst);
      }
    },
  };
}

/** Two bytes at a time. An odd byte is done by itself. */
function twoPerByte(lowFirst: boolean): Kernel {
  return {
    pack(indices, bytes) {
      const from = viewOf(indices);
      const into = viewOf(bytes);
      const odd = bytes.length & 1;
      if (odd) {
        const two = from.getUint16(0, lowFirst) & 0x0f0f;
        bytes[0] = two | (two >> 4);
      }
      for (let i = odd; i < bytes.length; i += 2) {
        const four = from.getInt32(i << 1, lowFirst) & 0x0f0f0f0f;
        const pair = (four | (four >> 4)) & 0x00ff00ff;
        into.setUint16(i, pair | (pair >> 8), lowFirst);
      }
    },
    unpack(bytes, indices) {
      const from = viewOf(bytes);
      const into = viewOf(indices);
      const odd = bytes.length & 1;
      if (odd) into.setUint16(0, (bytes[0] | (bytes[0] << 4)) & 0x0f0f, lowFirst);
      for (let i = odd; i < bytes.length; i += 2) {
        const pair = from.getUint16(i, lowFirst);
        const apart = (pair | (pair << 8)) & 0x00ff00ff;
        into.setInt32(i << 1, (apart | (apart << 4)) & 0x0f0f0f0f, lowFirst);
      }
    },
  };
}

function copy(from: Uint8Array, into: Uint8Array): void {
  into.set(from);
}

/** The fast path for maps in which each byte holds whole indices of 1, 2, 4 or 8 bits. */
export function chunky(map: PlaneMap, { width, height }: Size): Kernel | undefined {
  const { highFirst, passes, depth } = map;
  const groups = passes.flat();
  const whole = groups.length === 1 && groups[0].join("") === chunkyMap(depth, highFirst).slice(1);
  if (!whole || (width * height * depth) % 8 !== 0) return undefined;
  if (depth === 1) return eightPerByte(!highFirst);
  if (depth === 2) return fourPerByte(!highFirst);
  if (depth === 4) return twoPerByte(!highFirst);
  return depth === 8 ? { pack: copy, unpack: copy } : undefined;
}
