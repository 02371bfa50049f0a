// How font2bit and font2ff read their files.

import { type FontSource, MAX_FONT_MIB, unicodeText } from "../../fonts/index.js";
import type { Source } from "../../io/bytes.js";
import { readAll } from "../../io/input.js";
import type { NamedInput } from "../../io/inputs.js";
import { MemorySource } from "../../io/memory.js";
import { listOption } from "../../io/options.js";
import { kindOf } from "../../picture/files/open.js";
import type { Context } from "./context.js";
import { withInput } from "./encoder.js";
import { pictureIn } from "./pictures.js";

const MAX_TEXT_MIB = 64;

export const FONT_INPUT = {
  input: listOption("FILE", "read the font in FILE; give it again to merge several", "i"),
};

/** The texts of the files that `--chars-from` named. */
export function charsFrom(context: Context, paths?: readonly string[]): string[] | undefined {
  return paths?.map((path) => unicodeText(context.files.read(path, MAX_TEXT_MIB), path));
}

/** A font file's bytes, or the picture that a file holds. */
export async function fontIn(context: Context, source: Source, name: string): Promise<FontSource> {
  const bytes = readAll(source, name, MAX_FONT_MIB);
  if (!kindOf(bytes)) return { input: bytes };
  return { input: (await pictureIn(context, new MemorySource(bytes), name)).readImage() };
}

export async function fontsIn(
  context: Context,
  inputs: readonly NamedInput[],
): Promise<FontSource[]> {
  const fonts: FontSource[] = [];
  for (const input of inputs) {
    const font = await withInput(context, input, (source, name) => fontIn(context, source, name));
    fonts.push({ ...font, name: input.path });
  }
  return fonts;
}
