// Metasprites for neslib's oam_meta_spr, under the names that NES Screen Tool and NEXXT export.

import { byteListsCode } from "./metasprites.js";
import { neslibLevelCode } from "./neslib-level.js";
import type { Toolchain } from "./toolchain.js";

export const neslib: Toolchain = {
  name: "neslib",
  machines: ["nes"],
  includes: "",
  // It walks a list with an index of one byte, and the mark at the end needs a place too.
  sprites: { pieces: 63 },
  // nesdoug's library finds a metatile's five bytes with an index of one byte.
  levels: { metatile: { width: 16, height: 16 }, metatiles: 51 },
  forms: {
    ff2level: { write: neslibLevelCode },
    ff2sprite: {
      refuses: ["stream"],
      write(listed, writeArray, target) {
        const nameOf = (frame: number): string => `${listed.symbol}_${frame}_data`;
        return byteListsCode(listed, writeArray, target, nameOf, `${listed.symbol}_list`);
      },
    },
  },
};
