// A JavaScript caller has no compiler to catch an argument of the wrong type, which could
// otherwise give wrong bytes with no error.

import { fail } from "./failure.js";
import { option } from "./wording.js";

/** A caller's bytes, as unsigned ones. */
export function checkBytes(what: string, bytes: Uint8Array): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  const { buffer, byteOffset, length, BYTES_PER_ELEMENT }: Int8Array = bytes ?? {};
  if (BYTES_PER_ELEMENT === 1) return new Uint8Array(buffer, byteOffset, length);
  fail("usage", `${what} must be bytes; give a Buffer or a Uint8Array, as readFileSync returns`);
}

/** Refuses options that are not an object, or that lack one of the `needed`. */
export function checkOptions<T extends object>(options: T, ...needed: (keyof T & string)[]): T {
  if (typeof options !== "object" || options === null) {
    fail("usage", `the options are ${String(options)}; give an object that names each`);
  }
  const absent = needed.find((name) => options[name] === undefined);
  if (absent !== undefined) fail("usage", `the options have no ${option(absent)}; add it`);
  return options;
}
