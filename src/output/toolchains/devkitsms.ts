// Metasprites for SMS_addMetaSprite. devkitSMS has no converter for them, so the names are GBDK's.

import { byteListsCode } from "./metasprites.js";
import type { Toolchain } from "./toolchain.js";

export const devkitsms: Toolchain = {
  name: "devkitsms",
  machines: ["sms", "gg"],
  includes: "",
  forms: {
    ff2sprite: {
      refuses: ["stream"],
      write(listed, writeArray, target) {
        const nameOf = (frame: number): string => `${listed.symbol}_metasprite${frame}`;
        return byteListsCode(listed, writeArray, target, nameOf, `${listed.symbol}_metasprites`);
      },
    },
  },
};
