// What bit-patch does. A patch is between plain ROMs, whatever form their files have.

import { checkBytes, equalBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { asBuffer } from "../../io/input.js";
import { type OptionsOf, readOptions, textOption } from "../../io/options.js";
import { type Warn, type WarningOptions, warnerOf } from "../../io/wording.js";
import type { RomFile } from "../files/forms.js";
import { openRom } from "../files/open.js";
import { COPIER_BYTES, readRomHeader } from "../header.js";
import { findPatchKind, type PatchKind, type PatchKindName, patchKindOf } from "./kinds.js";

export const MAKE_PATCH_OPTIONS = {
  /** The default is bps. */
  as: textOption<PatchKindName>("KIND", "ips or bps (default: the extension of -o)"),
};
export interface MakePatchOptions extends OptionsOf<typeof MAKE_PATCH_OPTIONS> {}

function hasCopierHeader(rom: Uint8Array): boolean {
  return readRomHeader(rom)?.start === COPIER_BYTES;
}

/** The patch that makes the plain ROM `edited` of `old`. */
export function patchBetween(
  old: RomFile,
  edited: Uint8Array,
  kind: PatchKind,
  warn: Warn,
): Uint8Array {
  const { rom, form, name } = old;
  // Every byte would have moved, so an IPS patch would be the whole game.
  const sizesDiffer = Math.abs(rom.length - edited.length) % (2 * COPIER_BYTES) === COPIER_BYTES;
  if (sizesDiffer && hasCopierHeader(rom) !== hasCopierHeader(edited))
    fail(
      "read",
      `only the ${hasCopierHeader(rom) ? "old" : "new"} ROM has a copier's header; take that off, as tail -c +${COPIER_BYTES + 1} does`,
    );
  const patch = kind.make(rom, edited);
  if (equalBytes(rom, edited)) warn("nothing differs, so the patch changes nothing");
  if (form)
    warn(`${name} is ${form}, and the patch is for the plain ROM, which other patchers will need`);
  else if (hasCopierHeader(rom))
    warn(
      `${name} has a copier's header, so the patch suits only dumps that have one; say so with it`,
    );
  return patch;
}

/** The patched ROM, in the form that `old` has. */
export function withPatch(old: RomFile, patch: Uint8Array, warn: Warn): Uint8Array {
  const { rom, stored, form, name } = old;
  const kind =
    patchKindOf(patch) ??
    fail("read", "the patch is neither IPS nor BPS; check the file, and unpack it if it is a zip");
  if (form && kind.isFor?.(stored, patch)) return kind.apply(stored, patch, warn);
  const patched = old.store(kind.apply(rom, patch, warn));
  if (form && !kind.isFor)
    warn(
      `${name} is ${form}, and IPS names no ROM, so the patch was taken to be for the plain one`,
    );
  else if (!kind.isFor && hasCopierHeader(rom))
    warn(
      `${name} has a copier's header, and IPS does not say if it should; if the game fails, take that off and patch again`,
    );
  return patched;
}

/** An IPS or BPS patch, as `bit-patch` makes it. */
export function makePatch(
  old: Uint8Array,
  edited: Uint8Array,
  options: MakePatchOptions = {},
): Buffer {
  const { as = "bps" } = readOptions(MAKE_PATCH_OPTIONS, options);
  const [before, after] = [openRom(old, "the old ROM"), openRom(edited, "the new ROM")];
  return asBuffer(patchBetween(before, after.rom, findPatchKind(String(as)), warnerOf(options)));
}

/** A ROM with an IPS or BPS patch applied, as `bit-patch --apply` makes it. */
export function applyPatch(
  old: Uint8Array,
  patch: Uint8Array,
  options: WarningOptions = {},
): Buffer {
  const warn = warnerOf(readOptions({}, Object(options)));
  return asBuffer(withPatch(openRom(old, "the ROM"), checkBytes("the patch", patch), warn));
}
