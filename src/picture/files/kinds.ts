// Tells a picture file's kind by its first bytes.

import { hasSignature } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { type Warn, worded } from "../../io/wording.js";

export const MAGIC = "farbfeld";
export const PNG_MAGIC = "\x89PNG\r\n\x1a\n";

/** Enough to tell any kind. Only SVG needs more than 16, since it may start with blank lines. */
export const TELLING_BYTES = 1024;

/** The sizes of the headers of OS/2 and of Windows. "BM" alone would match too much. */
const BMP_HEADERS = [12, 16, 40, 52, 56, 64, 108, 124];

export type Kind =
  "farbfeld" | "PNG" | "BMP" | "Netpbm file" | "JPEG" | "GIF" | "WebP" | "TIFF" | "SVG";

/** sharp reads more kinds, but which ones depends on how it was built. */
export function kindOf(bytes: Uint8Array): Kind | undefined {
  const starts = (...signatures: string[]): boolean =>
    signatures.some((signature) => hasSignature(bytes, signature));
  if (starts(MAGIC)) return "farbfeld";
  if (starts(PNG_MAGIC)) return "PNG";
  if (starts("BM") && BMP_HEADERS.includes(bytes[14]) && bytes[15] === 0) return "BMP";
  if (starts("\xff\xd8\xff")) return "JPEG";
  if (starts("GIF87a", "GIF89a")) return "GIF";
  if (starts("RIFF") && hasSignature(bytes, "WEBP", 8)) return "WebP";
  if (starts("II*\0", "MM\0*", "II+\0", "MM\0+")) return "TIFF";
  // SVG and Netpbm's plain forms are text, so they may have a byte-order mark, or be in UTF-16.
  const text = String.fromCharCode(...bytes.subarray(0, TELLING_BYTES)).replaceAll("\0", "");
  if (/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(svg\b|\?xml|!--|!DOCTYPE svg)/.test(text))
    return "SVG";
  return /^(P[4-7]|(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*[Pp][1-3])[\s#]/.test(text)
    ? "Netpbm file"
    : undefined;
}

/** As `kindOf`, but anything else is an error that calls the file `name`. */
export function checkKind(bytes: Uint8Array, name: string): Kind {
  const kind = kindOf(bytes);
  if (kind) return kind;
  fail(
    "read",
    bytes.length === 0
      ? `${name} is empty; give a picture${worded("", " with -i FILE, or on standard input")}`
      : `${name} is not farbfeld, PNG, BMP, Netpbm, JPEG, GIF, WebP, TIFF or SVG; convert it to one of those or, if it is a raw dump, use ${worded("decodeImage", "bit2ff")}`,
  );
}

/** How a reader of one file speaks of it. */
export interface Reporter {
  /** What errors call the file. */
  readonly name: string;
  readonly warn: Warn;
  /** Ends the reading of a file that breaks its format. */
  damaged(reason: string): never;
}

export function reporterFor(kind: Kind, name: string, warn: Warn): Reporter {
  return {
    name,
    warn,
    damaged: (reason) =>
      fail("read", `${name} is a damaged or truncated ${kind} (${reason}); export it again`),
  };
}
