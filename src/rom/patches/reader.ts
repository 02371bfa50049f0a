import { fail } from "../../io/error.js";

/** Goes through a patch file, and refuses it if it ends too soon. */
export class PatchReader {
  readonly #bytes: Uint8Array;

  constructor(
    bytes: Uint8Array,
    public position: number,
  ) {
    this.#bytes = bytes;
  }

  get left(): number {
    return this.#bytes.length - this.position;
  }

  take(count: number): Uint8Array {
    if (count > this.left) this.damaged("it is cut short");
    this.position += count;
    return this.#bytes.subarray(this.position - count, this.position);
  }

  damaged(reason: string): never {
    fail("read", `the patch is damaged: ${reason}; get a new copy of it`);
  }
}
