import { type CopyForm, lz77 } from "./lz77.js";
import type { Strategy } from "./method.js";

const COPY: CopyForm = { bytes: 2, shortest: 3, longest: 18, bias: 3 };

export const lz10: Strategy<"lz10"> = lz77({
  name: "lz10",
  description: "LZ77 of the GBA and DS BIOS",
  type: 0x10,
  forms: [COPY],
  formOf: () => COPY,
});
