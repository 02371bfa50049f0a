// Tells a command's earlier output, which it may replace, from an input that would be lost.

import { closeSync, fstatSync, openSync } from "node:fs";
import { attempt, readDescriptor } from "../io/descriptor.js";

/** The commands that embed files. */
export type Embedder = "mkllfs" | "ivm64-fsgen";

/** Ends the name of a section in each ELF object that ivm64-fsgen makes. */
export const OBJECT_MARK = "also_link_the_C_file_from_ivm64_fsgen";

/** Enough for a licence in front of a source, or for the tables at the end of an object. */
const END_BYTES = 128 * 1024;
const ELF_OBJECT = /^7f454c46.{24}(0100|0001)/;

function endsOf(location: Buffer, name: string): Buffer[] {
  const fd = openSync(location, "r");
  try {
    return [0, Math.max(0, fstatSync(fd).size - END_BYTES)].map((position) => {
      const bytes = Buffer.alloc(END_BYTES);
      return bytes.subarray(0, readDescriptor(fd, name, bytes, { position }));
    });
  } finally {
    closeSync(fd);
  }
}

/** Whether `command` wrote the file at `location`, which messages call `name`. */
export function isOutputOf(command: Embedder, location: Buffer, name: string): boolean {
  const [start, end] = attempt("read", name, () => endsOf(location, name));
  if (ELF_OBJECT.test(start.toString("hex", 0, 18)))
    return command === "ivm64-fsgen" && end.includes(`.${OBJECT_MARK}\0`);
  return new RegExp(String.raw`^\ufeff?(/\*|#) Written by ${command}\b`, "m").test(
    start.toString(),
  );
}
