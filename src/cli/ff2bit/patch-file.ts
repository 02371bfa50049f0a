import { MAX_ROM_MIB, type PackOptions } from "../../convert/index.js";
import { equalBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { namesFile } from "../../io/files.js";
import { findInputs } from "../../io/inputs.js";
import { checkNoLanguage, type Patched, patchBytes, patching } from "../../rom/index.js";
import type { Context, OutputFlags } from "../shared/context.js";
import { inputPicture } from "../shared/pictures.js";

interface PatchFlags extends OutputFlags {
  readonly offset?: number;
  readonly length?: number;
  readonly savePalette?: string;
}

const WHY_LEFT_ALONE = {
  blank: "it was never filled in",
  wrong: "it was already wrong; if the game checks it, mend it with the tool that built the ROM",
};

function reportChecksum(context: Context, name: string, patched: Patched): void {
  const { repairedChecksum, skippedChecksum } = patched;
  if (repairedChecksum) context.complain(`repaired the checksum of ${name}`);
  if (skippedChecksum)
    context.complain(`left the checksum of ${name} alone, as ${WHY_LEFT_ALONE[skippedChecksum]}`);
}

/** Puts `bytes` in the place of `old`, and keeps what other runs have changed elsewhere meanwhile. */
async function patchInPlace(
  context: Context,
  name: string,
  offset: number,
  old: Uint8Array,
  bytes: Uint8Array,
): Promise<void> {
  let patched: Patched | undefined;
  const { lostOwner, lostHardLinks } = await context.files.update(name, () => {
    const file = context.files.read(name, MAX_ROM_MIB);
    const now = file.subarray(offset, offset + bytes.length);
    if (!equalBytes(now, old) && !equalBytes(now, bytes))
      fail(
        "write",
        `another program has just changed the same bytes of ${name}, so this patch was not written; check that the places do not overlap, and run it again`,
      );
    patched = patchBytes(file, offset, bytes);
    return patched.bytes;
  });
  if (patched) reportChecksum(context, name, patched);
  if (lostOwner) context.warn(`${name} now belongs to you, since only root can keep its owner`);
  if (lostHardLinks) context.warn(`the other hard links to ${name} still have the old bytes`);
}

/** Does what --patch asks, to the file `name` or to a copy of it. */
export async function patchFile(
  context: Context,
  name: string,
  flags: PatchFlags,
  options: PackOptions,
  colours: readonly string[],
): Promise<void> {
  const { files } = context;
  const { offset, length, output = name } = flags;
  if (offset === undefined) fail("usage", "a patch needs a place; add --offset N");
  if (flags.savePalette !== undefined) fail("usage", "give --patch or --save-palette, not both");
  if (findInputs(files, context.inputNames))
    fail("usage", "a patch takes one picture; give -i once, with no pattern");
  checkNoLanguage(flags);
  const replacement = patching({ ...options, offset, length }, colours);
  const file = files.read(name, MAX_ROM_MIB);
  const bytes = replacement(file, await inputPicture(context));
  const old = file.subarray(offset, offset + bytes.length);
  const isInPlace = namesFile(output) && files.wouldReplace(output, name);
  // A file that is left alone keeps its time, so make rebuilds nothing.
  if ((isInPlace || output === name) && equalBytes(old, bytes)) return;
  if (isInPlace) return patchInPlace(context, name, offset, old, bytes);
  if (files.areSame(output, name)) files.allowRewrite(output);
  const patched = patchBytes(file, offset, bytes);
  context.write({ output }, "binary", (sink) => sink.write(patched.bytes));
  reportChecksum(context, namesFile(output) ? output : "the ROM", patched);
}
