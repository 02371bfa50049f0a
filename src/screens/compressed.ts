import type { Method } from "../compress/index.js";
import { FarbkitError } from "../io/error.js";

/** Of several files, an error must say which it is about. */
function about(what: string, work: () => Uint8Array): Uint8Array {
  try {
    return work();
  } catch (error) {
    throw error instanceof FarbkitError
      ? new FarbkitError(error.kind, `in ${what}, ${error.message}`)
      : error;
  }
}

/** One of a screen's files as it is stored. `what` names it. */
export function compressed(what: string, data: Uint8Array, method?: Method): Uint8Array {
  return method ? about(what, () => method.pad(method.pack(data))) : data;
}

export function decompressed(what: string, file: Uint8Array, method?: Method): Uint8Array {
  return method ? about(what, () => method.unpack(file).data) : file;
}
