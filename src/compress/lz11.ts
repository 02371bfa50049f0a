import { type CopyForm, lz77 } from "./lz77.js";
import type { Strategy } from "./method.js";

/** Their codes are 0x2 to 0xf, 0x000 to 0x0ff, and 0x10000 to 0x1ffff. */
const SHORT: CopyForm = { bytes: 2, shortest: 3, longest: 0x10, bias: 1 };
const MEDIUM: CopyForm = { bytes: 3, shortest: 0x11, longest: 0x110, bias: 0x11 };
const LONG: CopyForm = { bytes: 4, shortest: 0x111, longest: 0x10110, bias: 0x111 - 0x10000 };

export const lz11: Strategy<"lz11"> = lz77({
  name: "lz11",
  description: "LZ77 with long copies, of DS and 3DS games",
  type: 0x11,
  forms: [SHORT, MEDIUM, LONG],
  formOf(firstNibble) {
    if (firstNibble > 1) return SHORT;
    return firstNibble === 0 ? MEDIUM : LONG;
  },
});
