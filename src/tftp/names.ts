// A name is bytes. Here, and in paths, bytes are held as a string with one character for each, so
// that they can be split and joined like text.
import { isUtf8 } from "node:buffer";
import { printable } from "../io/text.js";
import { refuse } from "./error.js";
import type { FileRequest } from "./storage.js";

export type FileName = Pick<FileRequest, "name" | "nameBytes">;

/** One step of a path. */
export interface NamePart {
  readonly bytes: string;
  readonly text: string;
}

export function toBuffer(bytes: string): Buffer {
  return Buffer.from(bytes, "latin1");
}

export function utf8Bytes(text: string): string {
  return Buffer.from(text).toString("latin1");
}

/** Reads bytes as UTF-8, or else as Latin-1. */
export function textOf(bytes: string): string {
  const buffer = toBuffer(bytes);
  return isUtf8(buffer) ? buffer.toString() : bytes;
}

/** A client's name for a file as a relative path with `/` between its parts. Refuses `..`. */
function cleanPath(bytes: string): string {
  const parts = bytes.split(/[/\\]/).filter((part) => part !== "" && part !== ".");
  if (parts.includes("..")) refuse("accessViolation", 'a name may not hold ".."');
  // Not read as Latin-1, whose upper control characters are letters in other code pages.
  const text = toBuffer(bytes).toString();
  if (printable(text) !== text) {
    refuse("accessViolation", "a name may not hold control characters");
  }
  if (/(^|[/\\])\.?$/.test(bytes)) refuse("accessViolation", "the name lacks a file part");
  return parts.join("/");
}

/** What a storage is told of a client's name, once it has been checked. */
export function fileName(bytes: string): FileName {
  const path = cleanPath(bytes);
  const nameBytes = toBuffer(path);
  if (isUtf8(nameBytes)) return { name: nameBytes.toString() };
  return { name: path.replace(/[\x80-\x9f]/g, "\ufffd"), nameBytes };
}

/**
 * The names to try for a download, in order. Some PXE ROMs copy the name from a DHCP reply together
 * with what follows it there: the end mark 0xFF, and at times more.
 */
export function namesToRead(bytes: string): FileName[] {
  const end = bytes.indexOf("\xff");
  const names: FileName[] = [];
  let refusal: unknown;
  for (const each of end < 0 ? [bytes] : [bytes, bytes.slice(0, end)]) {
    try {
      names.push(fileName(each));
    } catch (error) {
      refusal ??= error;
    }
  }
  if (names.length === 0) throw refusal;
  return names;
}

/** Checks the name again, as a program may call a storage itself. */
export function nameParts({ name, nameBytes }: FileName): NamePart[] {
  const exact = nameBytes && Buffer.from(nameBytes).toString("latin1");
  // A storage that passes a request on may have changed the name and left the bytes.
  const path = cleanPath(exact && fileName(exact).name === name ? exact : utf8Bytes(name));
  const texts = textOf(path).split("/");
  return path.split("/").map((bytes, i) => ({ bytes, text: texts[i] }));
}
