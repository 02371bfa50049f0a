import { MAX_ROM_MIB } from "../../convert/index.js";
import { checkBytes } from "../../io/bytes.js";
import { errorCode } from "../../io/error.js";
import { asBuffer } from "../../io/input.js";
import { checkLength } from "../../io/memory.js";
import { zlib } from "../../picture/files/png/zlib.js";
import { mayBeRearranged, type RomFile, romIn } from "./forms.js";
import { isZip, zippedRom } from "./zip.js";

/** Nothing if the stream is damaged, or gives more than `length` bytes. */
function inflate(deflated: Uint8Array, length: number): Uint8Array | undefined {
  try {
    return zlib().inflateRawSync(deflated, { maxOutputLength: Math.max(1, length) });
  } catch (error) {
    if (/^(Z_|ERR_BUFFER_TOO_LARGE)/.test(errorCode(error) ?? "")) return undefined;
    throw error;
  }
}

/** Whether a file that starts like this has to be opened by `openRom`, and cannot be streamed. */
export function needsOpening(start: Uint8Array): boolean {
  return isZip(start) || mayBeRearranged(start);
}

/** Takes a ROM in any form that we know. Any other bytes are their own plain ROM. */
export function openRom(given: Uint8Array, name: string, limitMiB = MAX_ROM_MIB): RomFile {
  const file = checkBytes(name, given);
  checkLength(name, file.length, limitMiB);
  if (!isZip(file)) return romIn(file, name);
  const { deflated, length, open } = zippedRom(file, name, limitMiB);
  return open(deflated && inflate(deflated, length));
}

export interface OpenedRom {
  /** The plain ROM, in which offsets count. */
  readonly bytes: Buffer;
  /** A changed plain ROM in the form of the file, or of the one in its zip. */
  store(rom: Uint8Array): Buffer;
}

/** Opens a zip of one ROM, or an interleaved or byte-swapped dump, as the commands do. */
export function readRom(file: Uint8Array): OpenedRom {
  const { rom, store } = openRom(file, "the file");
  return {
    bytes: asBuffer(rom),
    store: (edited) => asBuffer(store(checkBytes("the ROM", edited))),
  };
}
