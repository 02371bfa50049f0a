// Tells the kinds of font file apart, and reads what FreeType's binding does not give.

import { hasSignature } from "../../io/bytes.js";
import { FarbkitError, fail, isOutOfMemory, outOfMemory } from "../../io/error.js";
import { option, type Warn } from "../../io/wording.js";
import { SIGNATURE_BYTES } from "../../picture/files/kind.js";
import { checkNotMangled, checkSignature } from "../../picture/files/mangled.js";
import { zlib } from "../../picture/files/png/zlib.js";
import {
  adaptedFile,
  defaultWeight,
  faceCount,
  familyOf,
  isSfnt,
  noticeOf,
  readTables,
  type Tables,
} from "./sfnt.js";
import {
  type FlawFinder,
  foreignCharset,
  isBdf,
  isPcf,
  type Properties,
  readBdf,
  readPcfProperties,
} from "./x11.js";

/** The largest font file that is read, whether packed or unpacked. */
export const MAX_FONT_MIB = 256;

const REGULAR_WEIGHT = 400;

export interface FontFile {
  /** What FreeType is to open, and the face in it. */
  readonly bytes: Uint8Array;
  readonly face: number;
  /** The font's name, copyright and licence. It is empty if the font has no word on its rights. */
  readonly notice: string;
  readonly isCollection?: boolean;
  /** Only TrueType and OpenType have them. */
  readonly tables?: Tables;
  /** The encoding of its codes, if that is not Unicode. */
  readonly charset?: string;
  readonly findFlaw?: FlawFinder;
}

/** Words a failure of FreeType's, or of our own readers, to read `what`. */
export function refuseDamaged(what: string, cause: unknown, wayOut?: string): never {
  if (cause instanceof FarbkitError || !(cause instanceof Error)) throw cause;
  if (isOutOfMemory(cause)) throw outOfMemory(cause);
  const reason = cause instanceof RangeError ? "an offset or a size is wrong" : cause.message;
  const waysOut = `${wayOut ? `${wayOut}, or ` : ""}get another copy of the file`;
  fail("read", `${what} is damaged (${reason}); ${waysOut}`, { cause });
}

/** Runs `work`, which reads `what`, and refuses that as damaged if it throws. */
export function reading<T>(what: string, work: () => T, wayOut?: string): T {
  try {
    return work();
  } catch (error) {
    refuseDamaged(what, error, wayOut);
  }
}

function notice(family: string | undefined, rights: readonly (string | undefined)[]): string {
  const lines = rights.filter(Boolean);
  return lines.length > 0 ? [family, ...lines].filter(Boolean).join("\n") : "";
}

function openSfnt(bytes: Uint8Array, chosen: number | undefined, warn: Warn): FontFile {
  const count = faceCount(bytes);
  const face = count > 1 ? (chosen ?? 0) : 0;
  if (face >= count && count > 0)
    fail("read", `${option("face")} is ${face}, but the file has ${count}; give 0 to ${count - 1}`);
  const tables = readTables(bytes, face, MAX_FONT_MIB * 2 ** 20);
  const family = familyOf(tables);
  if (count > 1 && chosen === undefined)
    warn(`the file has ${count} faces, and ${family} is taken; choose with ${option("face", "N")}`);
  const weight = defaultWeight(tables) ?? REGULAR_WEIGHT;
  if (weight !== REGULAR_WEIGHT) {
    warn(
      `the font is variable, and its default weight of ${weight} is taken, where regular is ${REGULAR_WEIGHT}; for another, give a static font`,
    );
  }
  const adapted = adaptedFile(tables);
  const file = adapted ? { bytes: adapted, face: 0 } : { bytes, face };
  return { ...file, isCollection: count > 1, tables, notice: notice(family, noticeOf(tables)) };
}

function openX11(bytes: Uint8Array, properties: Properties): FontFile {
  const rights = [properties.get("COPYRIGHT"), properties.get("NOTICE")];
  const charset = foreignCharset(properties);
  return { bytes, face: 0, notice: notice(properties.get("FAMILY_NAME"), rights), charset };
}

function openPcf(bytes: Uint8Array): FontFile {
  const properties = readPcfProperties(bytes);
  // FreeType's binding fails without one, and here none can be added as it is to BDF.
  if (!properties.has("FAMILY_NAME"))
    fail("read", "the font has no FAMILY_NAME; convert it with pcf2bdf");
  return openX11(bytes, properties);
}

function isGzip(bytes: Uint8Array): boolean {
  return hasSignature(bytes, "\x1f\x8b");
}

/** `face` chooses among those of a collection. Any other file has just one. */
export function openFontFile(given: Uint8Array, face: number | undefined, warn: Warn): FontFile {
  if (given.length === 0) fail("read", "the font file is empty; give a font");
  if (given.length > MAX_FONT_MIB * 2 ** 20)
    fail("memory", `the font is over the limit of ${MAX_FONT_MIB} MiB; make a subset of it`);
  // Every kind but BDF has zeros, which a shell keeps when it passes the file through text.
  if (!isBdf(given) && given.includes(0)) checkNotMangled(given, "the font");
  return reading("the font", () => {
    const maxOutputLength = MAX_FONT_MIB * 2 ** 20;
    const bytes = isGzip(given) ? zlib().gunzipSync(given, { maxOutputLength }) : given;
    if (isBdf(bytes)) {
      const { file, properties, findFlaw } = readBdf(bytes);
      return { ...openX11(file, properties), findFlaw };
    }
    if (isSfnt(bytes)) return openSfnt(bytes, face, warn);
    if (isPcf(bytes)) return openPcf(bytes);
    checkSignature(bytes.subarray(0, SIGNATURE_BYTES), "the font", isSfnt);
    if (hasSignature(bytes, "wOF2"))
      fail("read", "the font is WOFF2, which is not read; unpack it with woff2_decompress");
    fail("read", "the file is not TTF, OTF, WOFF, BDF or PCF; convert the font to one of those");
  });
}
