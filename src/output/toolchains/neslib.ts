// Metasprites for neslib's oam_meta_spr, under the names that NES Screen Tool and NEXXT export.

import { byteListsCode } from "./metasprites.js";
import type { Toolchain } from "./toolchain.js";

export const neslib: Toolchain = {
  name: "neslib",
  machines: ["nes"],
  includes: "",
  // It walks a list with an index of one byte, and the mark at the end needs a place too.
  sprites: { pieces: 63 },
  forms: {
    ff2sprite: {
      refuses: ["stream"],
      write(listed, writeArray, target) {
        const nameOf = (frame: number): string => `${listed.symbol}_${frame}_data`;
        return byteListsCode(listed, writeArray, target, nameOf, `${listed.symbol}_list`);
      },
    },
  },
};
