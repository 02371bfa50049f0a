import { findMethod, type Unpacked } from "../../compress/index.js";
import { fail } from "../../io/error.js";
import { checkBrowsable, type PageContents, type PageRegion } from "../contents.js";

/** A file that the page holds. */
export class HeldFile implements PageContents {
  #stream?: Unpacked & { readonly method: string; readonly offset: number };

  constructor(
    readonly name: string,
    readonly bytes: Uint8Array,
    readonly regions?: readonly PageRegion[],
  ) {}

  /** The last stream is kept, so that scrolling through it does not unpack it again. */
  unpack(method: string, offset: number): Unpacked {
    if (this.#stream?.method !== method || this.#stream.offset !== offset) {
      this.#stream = { ...findMethod(method).unpack(this.bytes, offset), method, offset };
    }
    return this.#stream;
  }
}

function fromBase64(text: string): Uint8Array {
  // It is three times as fast, but older browsers lack it.
  if (typeof Uint8Array.fromBase64 === "function") return Uint8Array.fromBase64(text);
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

/** The file that came in the page, from the text of its two elements. */
export function embeddedFile(json: string, base64: string): HeldFile {
  const { name, regions }: PageContents = JSON.parse(json);
  return new HeldFile(name, fromBase64(base64), regions);
}

/** A file that the user has chosen or dropped. */
export async function chosenFile(file: File): Promise<HeldFile> {
  checkBrowsable(file.name, file.size);
  const buffer = await file
    .arrayBuffer()
    .catch(() => fail("read", `cannot read ${file.name}; check that it is a file, not a folder`));
  return new HeldFile(file.name, new Uint8Array(buffer));
}
