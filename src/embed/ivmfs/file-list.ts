import type { Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { readAll } from "../../io/input.js";
import { decodeText } from "../../io/text-file.js";
import { option } from "../../io/wording.js";
import { type RawName, rawName } from "../host-files.js";

const LIMIT_MIB = 64;

/** The paths in a list: a line each, however an editor saved it, or each ended by a zero byte. */
export function readFileList(source: Source, name: string, separator: "line" | "null"): RawName[] {
  const bytes = readAll(source, name, LIMIT_MIB);
  const raw = bytes.toString("latin1");
  if (separator === "null") return raw.split("\0").filter((path) => path !== "");
  // The output of `find . -print0` starts with "." and a zero byte, which looks like UTF-16. Three
  // ASCII characters in a row before a zero show that it is not.
  const text = /^(?!\xff\xfe|\xfe\xff).*?[ -~]{3}\0/s.test(raw) ? raw : decodeText(bytes);
  if (text.includes("\0")) {
    fail("read", `${name} has zero bytes in it; if they end the paths, add ${option("null")}`);
  }
  return text
    .split("\n")
    .filter((line) => line.trim() !== "")
    .map(rawName);
}
