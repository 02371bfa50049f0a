import { findMethod, type Unpacked } from "../../compress/index.js";
import { fail } from "../../io/error.js";
import { isZip, type RomFile, romIn, zippedRom } from "../../rom/index.js";
import { checkBrowsable, MAX_BROWSED_MIB } from "../contents.js";
import type { Edit } from "./edits.js";
import { inflate } from "./zlib.js";

/** A file that the page holds. */
export class HeldFile {
  #stream?: Unpacked & { readonly method: string; readonly offset: number };
  readonly #edits: readonly Edit[];
  readonly #original: Uint8Array;

  /** If it is a ROM with `edits`, the `original` is that ROM without them. */
  constructor(
    readonly name: string,
    readonly bytes: Uint8Array,
    edits: readonly Edit[] = [],
    original = bytes,
  ) {
    this.#edits = edits;
    this.#original = original;
  }

  /** The last stream is kept, so that scrolling through it does not unpack it again. */
  unpack(method: string, offset: number): Unpacked {
    if (this.#stream?.method !== method || this.#stream.offset !== offset) {
      // An edited stream is shown at its old place, with its old room, even if it has moved.
      const edit = this.#edits.findLast(
        (each) => each.compress === method && each.offset === offset,
      );
      const { data, used } = findMethod(method).unpack(edit ? this.#original : this.bytes, offset);
      this.#stream = { data: edit?.data ?? data, used, method, offset };
    }
    return this.#stream;
  }
}

export function fromBase64(text: string): Uint8Array {
  // It is three times as fast, but older browsers lack it.
  if (typeof Uint8Array.fromBase64 === "function") return Uint8Array.fromBase64(text);
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** A file that the user has chosen or dropped. */
export async function chosenFile(file: File): Promise<HeldFile> {
  checkBrowsable(file.name, file.size);
  const buffer = await file
    .arrayBuffer()
    .catch(() => fail("read", `cannot read ${file.name}; check that it is a file, not a folder`));
  return new HeldFile(file.name, new Uint8Array(buffer));
}

/** The ROM in a file of any form that the commands read. */
export async function romOf({ name, bytes }: HeldFile): Promise<RomFile> {
  if (!isZip(bytes)) return romIn(bytes, name);
  const { deflated, length, open } = zippedRom(bytes, name, MAX_BROWSED_MIB);
  return open(deflated && (await inflate(deflated, "deflate-raw", length)));
}
