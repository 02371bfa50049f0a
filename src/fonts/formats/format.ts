// What the file of a font format gives. The table of them is in ../encode.ts.

import type { Warn } from "../../io/wording.js";
import type { Asset } from "../../output/index.js";
import type { Rendering } from "../files/freetype.js";
import type { Font, Lettering } from "../font.js";

export type PackedFont = Pick<Asset, "constants" | "parts" | "records">;

export interface FontFormat {
  /** Also the name of its row among the toolchains, which writes its C. */
  readonly name: string;
  /** How its library's own converter renders outlines. */
  readonly rendering: Pick<Rendering, "hinting" | "hasExactAdvances">;
  /** It has more than one bit a pixel, if asked. */
  readonly hasGrey?: boolean;
  readonly hasKerning?: boolean;
  /** Its library can be built with wider fields. */
  readonly hasLargeForm?: boolean;
  /** Its first part is a whole font, which a program can load from a file. */
  readonly hasFile?: boolean;
  pack(font: Font, isLarge: boolean, warn: Warn): PackedFont;
  /** What its library would draw with. */
  unpack(packed: PackedFont): Lettering;
}

export const BYTE = [0, 255] as const;
export const SIGNED_BYTE = [-128, 127] as const;
export const WORD = [0, 0xffff] as const;
export const SIGNED_WORD = [-0x8000, 0x7fff] as const;
