// What an encoder shows of its result, beside the files that a program links.

import { utf8 } from "../../io/bytes.js";
import { switchOption, textOption } from "../../io/options.js";
import { printable } from "../../io/text.js";
import type { Image } from "../../picture/image.js";
import type { Context } from "./context.js";
import type { RawOutput } from "./encoder.js";
import { contentOf, pictureFile } from "./pictures.js";

export const PREVIEW = {
  preview: textOption("FILE", "draw the result in FILE, as PNG or BMP if its name says so"),
};
export const STATS = { stats: switchOption("print what is used, and the machine's limits") };

/** An asset, with the file for `--preview` if that was given. */
export type Previewed<Made> = Made & { readonly preview?: Uint8Array };

export async function withPreview<Made>(
  context: Context,
  path: string | undefined,
  asset: Made,
  draw: (asset: Made) => Image,
): Promise<Previewed<Made>> {
  if (path === undefined) return { ...asset, preview: undefined };
  return { ...asset, preview: await pictureFile(context, { output: path }, draw(asset)) };
}

export function previewOutput<Made>(path: string | undefined): RawOutput<Previewed<Made>> {
  return {
    flag: "--preview",
    path,
    content: contentOf({ output: path }),
    bytesOf: ({ preview }) => preview ?? new Uint8Array(),
  };
}

/**
 * Prints some lines about each asset, after its picture's name if there are many. The lines about
 * what they all share come first, and once.
 */
export function statsOutput<Made>(
  isWanted: boolean | undefined,
  linesOf: (asset: Made) => readonly string[],
  sharedLinesOf?: (asset: Made) => readonly string[],
): RawOutput<Made> {
  return {
    flag: "--stats",
    path: isWanted ? "-" : undefined,
    content: "text",
    canJoin: true,
    bytesOf(asset, picture, index) {
      const prefix = picture === undefined ? "" : `${picture}: `;
      const shared = index === 0 && sharedLinesOf ? sharedLinesOf(asset) : [];
      const lines = [...shared, ...linesOf(asset).map((line) => prefix + line)];
      return utf8(lines.map((line) => `${printable(line)}\n`).join(""));
    },
  };
}
