import { hasSignature, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { plural, quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { type Rgba, rgba8, rgbEntries } from "../../picture/rgba.js";
import { isColour, parseColour } from "../colour.js";
import { MAX_COLOURS, refuseTooManyColours } from "../picture-colours.js";

/** A line that is not blank, trimmed. */
interface Line {
  readonly text: string;
  /** `file:number`, for errors. */
  readonly place: string;
}

function refuse({ place }: Line, problem: string): never {
  fail("read", `${place}: ${problem}`);
}

/** The colour of a line's first three or four words. */
function decimalColour(line: Line, count: number): Rgba {
  const words = line.text.split(/\s+/).slice(0, count);
  if (words.length < count || !words.every((word) => /^-?\d+$/.test(word))) {
    const channels = count === 4 ? "red, green, blue and alpha" : "red, green and blue";
    refuse(line, `${quote(line.text)} is not a colour; give ${channels} as numbers from 0 to 255`);
  }
  const [r, g, b, a] = words.map((word) => {
    const value = Number(word);
    return value >= 0 && value <= 255
      ? value
      : refuse(line, `${word} is out of range; give 0 to 255`);
  });
  return rgba8(r, g, b, a);
}

function readGimp(lines: readonly Line[]): Rgba[] {
  // A colour's name may be all digits, so a fourth number is alpha only where the file says so.
  const hasAlpha = lines.some(({ text }) => /^channels\s*:\s*rgba$/i.test(text));
  return lines
    .filter(({ text }) => !/^(#|(name|columns|channels)\s*:)/i.test(text))
    .map((line) => decimalColour(line, hasAlpha ? 4 : 3));
}

function readJasc(header: Line, [version, count, ...entries]: readonly Line[]): Rgba[] {
  if (version?.text !== "0100")
    refuse(version ?? header, "the version is missing; put 0100 after JASC-PAL");
  if (!/^\d+$/.test(count?.text ?? "")) {
    refuse(count ?? version, "the count is missing; put the number of colours after 0100");
  }
  const colours = entries.map((line) =>
    decimalColour(line, /^(\S+\s+){3}-?\d+$/.test(line.text) ? 4 : 3),
  );
  if (colours.length !== Number(count.text)) {
    refuse(
      count,
      `the count is ${count.text}, but the file has ${plural(colours.length, "colour")}; correct it`,
    );
  }
  return colours;
}

/**
 * Whether eight bare digits are Paint.NET's `AARRGGBB`, not `rrggbbaa`. Its `;` comments say so.
 * Without them, they are if several lines all start with FF and do not all end with it.
 */
export function isAlphaFirst(lines: readonly string[]): boolean {
  if (lines.some((line) => line.startsWith(";"))) return true;
  const startOpaque = lines.every((line) => /^ff[\da-f]{6}$/i.test(line));
  return startOpaque && lines.length > 1 && !lines.every((line) => /ff$/i.test(line));
}

function readHex(lines: readonly Line[]): Rgba[] {
  const alphaFirst = isAlphaFirst(lines.map(({ text }) => text));
  return lines
    .filter(({ text }) => !/^(;|\/\/|#+(\s|$))/.test(text))
    .map((line) => {
      const hex = line.text.replace(/\s*(;|\/\/).*/, "");
      if (!isColour(hex)) {
        refuse(
          line,
          `${quote(line.text)} is not a colour; give one on each line, as rrggbb in hex`,
        );
      }
      return parseColour(alphaFirst && hex.length === 8 ? hex.slice(2) + hex.slice(0, 2) : hex);
    });
}

/** A GIMP, JASC, Paint.NET or hex palette. */
function readTextPalette(text: string, name: string): Rgba[] {
  const lines: Line[] = [];
  let number = 0;
  for (const [line] of text.matchAll(/[^\n]*\n?/g)) {
    number++;
    if (line.trim() !== "") lines.push({ text: line.trim(), place: `${name}:${number}` });
    // This leaves room for a comment on every colour.
    if (lines.length > 3 * MAX_COLOURS) refuseTooManyColours(name);
  }
  const [first, ...rest] = lines;
  if (/^gimp\s+palette/i.test(first?.text ?? "")) return readGimp(rest);
  if (/^jasc-pal$/i.test(first?.text ?? "")) return readJasc(first, rest);
  return readHex(lines);
}

export const ACT_BYTES = 768;

function damaged(name: string, problem: string): never {
  fail("read", `${name}: ${problem}; export it again`);
}

/** Raw RGB has no signature, so its size is all that tells what it is. */
export function readRawPalette(bytes: Uint8Array): Rgba[] | undefined {
  switch (bytes.length) {
    // An NES emulator's, perhaps followed by seven tinted copies.
    case 192:
    case 1536:
      return rgbEntries(bytes, 64, 3);
    case ACT_BYTES:
      return rgbEntries(bytes, 256, 3);
    // The transparent index after the count is no use: Aseprite always writes 0.
    case ACT_BYTES + 4:
      return rgbEntries(bytes, Math.min(viewOf(bytes).getUint16(ACT_BYTES) || 256, 256), 3);
    default:
      return undefined;
  }
}

export function isRiffPalette(bytes: Uint8Array): boolean {
  return hasSignature(bytes, "RIFF") && hasSignature(bytes, "PAL ", 8);
}

function readRiffPalette(bytes: Uint8Array, name: string): Rgba[] {
  const view = viewOf(bytes);
  for (let at = 12; at + 12 <= bytes.length; ) {
    if (hasSignature(bytes, "data", at)) {
      const count = view.getUint16(at + 10, true);
      const entries = bytes.subarray(at + 12);
      if (entries.length >= count * 4) return rgbEntries(entries, count, 4);
      damaged(name, `the RIFF palette ends before its ${count} colours do`);
    }
    const size = view.getUint32(at + 4, true);
    at += 8 + size + (size % 2);
  }
  damaged(name, "the RIFF palette has no data chunk");
}

export const TEXT = /^[\s -~][^\0-\b]*$/;

/**
 * The colours of a palette file that is no picture, or undefined if it is of no known kind.
 * This also runs in a web page.
 */
export function readColourList(bytes: Uint8Array, name: string): Rgba[] | undefined {
  if (isRiffPalette(bytes)) return readRiffPalette(bytes, name);
  const text = decodeText(bytes);
  // A text palette can have the size of a raw one: 24 hex colours with CRLF are 192 bytes.
  const raw = readRawPalette(bytes);
  const isText = TEXT.test(text) && (!raw || /[ -~]{6}\s*\n/.test(text));
  return isText || text === "" ? readTextPalette(text, name) : raw;
}
