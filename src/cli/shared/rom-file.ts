// The one place where a command reads a ROM, and where it writes a patched one.

import { extname } from "node:path";
import { equalBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { namesFile } from "../../io/files.js";
import { findInputs } from "../../io/inputs.js";
import { type FlagsOf, type OptionTable, textOption } from "../../io/options.js";
import { flagFor } from "../../io/wording.js";
import {
  type Change,
  checkNoLanguage,
  type Patched,
  patchBetween,
  patchBytes,
  patchKindNamed,
  patchKindOf,
  type RomFile,
} from "../../rom/index.js";
import type { Context, OutputFlags } from "./context.js";
import { openRomFile } from "./rom-input.js";

export const PATCH = {
  patch: textOption("FILE", "write into FILE, or to -o: a copy, or an .ips or .bps"),
};

interface Edit {
  readonly changes: readonly Change[];
  /** Lines for standard error, once the changes are written. */
  readonly notes?: readonly string[];
}

const WHY_LEFT_ALONE = {
  blank: "it was never filled in",
  wrong: "it was already wrong; if the game checks it, mend it with the tool that built the ROM",
};

/** Refuses the flags of `table` unless there is a --patch. */
export function checkNeedsPatch(flags: FlagsOf<typeof PATCH>, table: OptionTable): void {
  const stray = Object.keys(table).find((name) => Object(flags)[name] !== undefined);
  if (stray && flags.patch === undefined)
    fail("usage", `${flagFor(stray)} is for writing into a ROM; add --patch FILE`);
}

export function plainRomIn(context: Context, name: string): Uint8Array {
  return openRomFile(context, name).rom;
}

/** Refuses an output for the edited `file` that would have to be an archive. */
export function checkRomName({ files }: Context, file: RomFile, output = "-"): void {
  const { name, nameInZip } = file;
  const wayOut = `give -o and a ROM's name, such as new${extname(nameInZip ?? name)}`;
  if (nameInZip !== undefined && namesFile(output) && files.areSame(output, name))
    fail("usage", `${name} is a zip, which cannot be changed in place; ${wayOut}`);
  if (output !== name && /\.(zip|7z|rar)$/i.test(output))
    fail("usage", `${output} would get a bare ROM, and be no archive; ${wayOut}`);
}

/** Writes the edited `file`, whose `bytes` are in its form. They may replace it. */
export function writeRom(
  context: Context,
  file: RomFile,
  output: string | undefined,
  bytes: Uint8Array,
): void {
  const { name, nameInZip = name, form } = file;
  if (namesFile(output) && context.files.areSame(output, name)) context.files.allowRewrite(output);
  context.write({ output }, "binary", (sink) => sink.write(bytes));
  // Some emulators go by the extension.
  if (
    form &&
    namesFile(output) &&
    extname(output).toLowerCase() !== extname(nameInZip).toLowerCase()
  )
    context.warn(`${output} is ${form}, as ${name} is, though its extension differs`);
}

function report(context: Context, name: string, { notes = [] }: Edit, patched: Patched): void {
  const { repairedChecksum, skippedChecksum } = patched;
  for (const note of notes) context.complain(note);
  if (repairedChecksum) context.complain(`repaired the checksum of ${name}`);
  if (skippedChecksum)
    context.complain(`left the checksum of ${name} alone, as ${WHY_LEFT_ALONE[skippedChecksum]}`);
}

function bytesUnder(rom: Uint8Array, { offset, bytes }: Change): Uint8Array {
  return rom.subarray(offset, offset + bytes.length);
}

/** Makes an edit of the `old` ROM, and keeps what other runs have changed elsewhere meanwhile. */
async function patchInPlace(
  context: Context,
  name: string,
  old: Uint8Array,
  edit: Edit,
): Promise<void> {
  let patched: Patched | undefined;
  const { lostOwner, lostHardLinks } = await context.files.update(name, () => {
    const { rom, store } = openRomFile(context, name);
    for (const change of edit.changes) {
      const now = bytesUnder(rom, change);
      if (!equalBytes(now, bytesUnder(old, change)) && !equalBytes(now, change.bytes))
        fail(
          "write",
          `another program has just changed the same bytes of ${name}, so this patch was not written; check that the places do not overlap, and run it again`,
        );
    }
    patched = patchBytes(rom, edit.changes);
    return store(patched.bytes);
  });
  if (patched) report(context, name, edit, patched);
  if (lostOwner) context.warn(`${name} now belongs to you, since only root can keep its owner`);
  if (lostHardLinks) context.warn(`the other hard links to ${name} still have the old bytes`);
}

/** Does what --patch asks, to the file `name` or to a copy of it: all the changes, or none. */
export async function patchRom(
  context: Context,
  name: string,
  flags: OutputFlags,
  editOf: (rom: Uint8Array) => Promise<Edit>,
): Promise<void> {
  const { files } = context;
  const { output = name } = flags;
  if (findInputs(files, context.inputNames))
    fail("usage", "a patch takes one picture; give -i once, with no pattern");
  checkNoLanguage(flags);
  const patchKind = output === name ? undefined : patchKindNamed(output);
  const file = openRomFile(context, name);
  const { rom } = file;
  if (patchKindOf(rom))
    fail("usage", `${name} is a patch, not a ROM; give --patch the ROM, and -o the patch to make`);
  if (!patchKind) checkRomName(context, file, output);
  const edit = await editOf(rom);
  const isInPlace = namesFile(output) && files.wouldReplace(output, name);
  const isSame = edit.changes.every((change) => equalBytes(bytesUnder(rom, change), change.bytes));
  // A file that is left alone keeps its time, so make rebuilds nothing.
  if ((isInPlace || output === name) && isSame) return;
  if (isInPlace && !patchKind) return patchInPlace(context, name, rom, edit);
  const patched = patchBytes(rom, edit.changes);
  if (patchKind) {
    const patch = patchBetween(file, patched.bytes, patchKind, context.warn);
    context.write({ output }, "binary", (sink) => sink.write(patch));
  } else {
    writeRom(context, file, output, file.store(patched.bytes));
  }
  report(context, namesFile(output) && !patchKind ? output : "the ROM", edit, patched);
}
