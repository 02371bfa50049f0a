// Keeps a ROM's edits in the browser, so that they outlive a reload. They are filed under the ROM's
// size and checksum, and so come back whenever that ROM is opened, and never for another.

import type { Warn } from "../../io/wording.js";
import type { Edit } from "./edits.js";
import { fromBase64, toBase64 } from "./file.js";
import type { Hack } from "./hack.js";
import { crc32 } from "./zlib.js";

interface Stored {
  readonly edits: readonly (Omit<Edit, "data"> & { readonly data: string })[];
  readonly pictures: readonly [string, string][];
}

const checksums = new WeakMap<Hack, number>();

function prefixOf({ original }: Hack): string {
  return `bit-browse ${original.rom.length} `;
}

export function keyOf(hack: Hack): string {
  if (!checksums.has(hack)) checksums.set(hack, crc32(hack.original.rom));
  return `${prefixOf(hack)}${checksums.get(hack)}`;
}

/** A browser may deny a page its storage, or have no room left in it. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch (error) {
    if (error instanceof DOMException) return undefined;
    throw error;
  }
}

function storedEdits({ edits }: Hack): Stored["edits"] {
  return edits.map((edit) => ({ ...edit, data: toBase64(edit.data) }));
}

/** Returns whether the browser took them. */
export function storeEdits(hack: Hack): boolean {
  const stored: Stored = { edits: storedEdits(hack), pictures: [...hack.pictures] };
  const isStored = withStorage((storage) => {
    storage.setItem(keyOf(hack), JSON.stringify(stored));
    return true;
  });
  return isStored ?? false;
}

/** Returns whether the browser had other edits than the ROM. */
export function restoreEdits(hack: Hack, warn: Warn): boolean {
  const text = withStorage((storage) => {
    // The checksum of a large ROM takes a while, and most ROMs have no edits.
    const mayHave = Object.keys(storage).some((key) => key.startsWith(prefixOf(hack)));
    return mayHave ? storage.getItem(keyOf(hack)) : null;
  });
  if (!text) return false;
  const { edits, pictures }: Stored = JSON.parse(text);
  hack.pictures = new Map(pictures);
  if (JSON.stringify(edits) === JSON.stringify(storedEdits(hack))) return false;
  hack.setEdits(
    edits.map((edit) => ({ ...edit, data: fromBase64(edit.data) })),
    warn,
  );
  return true;
}
