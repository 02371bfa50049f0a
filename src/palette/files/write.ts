import { utf8, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { option } from "../../io/wording.js";
import { FULL, isTransparent, type Rgba } from "../../picture/rgba.js";
import { formatColour } from "../colour.js";
import type { PaletteWords } from "../words.js";
import { ACT_BYTES, isAlphaFirst } from "./colour-list.js";

export interface PaletteWriter {
  readonly content: "text" | "binary";
  /** Present for a machine's words. */
  readonly words?: PaletteWords;
  write(colours: readonly Rgba[]): Uint8Array;
}

function text(lines: (colours: readonly Rgba[]) => string[], end = "\n"): PaletteWriter {
  const write = (colours: readonly Rgba[]): Uint8Array =>
    utf8(
      lines(colours)
        .map((line) => line + end)
        .join(""),
    );
  return { content: "text", write };
}

function hasAlpha(colours: readonly Rgba[]): boolean {
  return colours.some(({ a }) => a !== FULL);
}

/** 8-bit channels, with alpha only if some colour needs it. */
function channels(colours: readonly Rgba[]): number[][] {
  const count = hasAlpha(colours) ? 4 : 3;
  return colours.map(({ r, g, b, a }) => [r, g, b, a].slice(0, count).map((value) => value >> 8));
}

function hexLines(colours: readonly Rgba[]): string[] {
  const lines = colours.map(formatColour);
  return isAlphaFirst(lines) ? lines.map((line) => `#${line}`) : lines;
}

function gimpLines(colours: readonly Rgba[]): string[] {
  const entries = channels(colours).map(
    (values, i) => `${values.map((value) => String(value).padStart(3)).join(" ")}\tIndex ${i}`,
  );
  return ["GIMP Palette", ...(hasAlpha(colours) ? ["Channels: RGBA"] : []), "#", ...entries];
}

function jascLines(colours: readonly Rgba[]): string[] {
  return [
    "JASC-PAL",
    "0100",
    `${colours.length}`,
    ...channels(colours).map((values) => values.join(" ")),
  ];
}

function writeAct(colours: readonly Rgba[]): Uint8Array {
  if (colours.length === 0 || colours.length > 256) {
    fail(
      "usage",
      `act holds 1 to 256 colours, and there are ${colours.length}; use ${option("as", "gpl")}`,
    );
  }
  const bytes = new Uint8Array(ACT_BYTES + 4);
  bytes.set(channels(colours).flatMap((values) => values.slice(0, 3)));
  viewOf(bytes).setUint16(ACT_BYTES, colours.length);
  viewOf(bytes).setInt16(ACT_BYTES + 2, colours.findIndex(isTransparent));
  return bytes;
}

/** The kinds of palette file that paint programs read. */
export const PALETTE_WRITERS = {
  hex: text(hexLines),
  gpl: text(gimpLines),
  jasc: text(jascLines, "\r\n"),
  act: { content: "binary", write: writeAct },
} as const satisfies Record<string, PaletteWriter>;

/** The kind of palette file that a name such as `hero.gpl` suggests. */
export function kindByExtension(name = ""): string | undefined {
  return Object.keys(PALETTE_WRITERS).find((kind) => name.toLowerCase().endsWith(`.${kind}`));
}
