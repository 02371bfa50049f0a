// #define NAME_width 8
// #define NAME_height 2
// static char NAME_bits[] = { 0x01, 0x80 };
//
// Each row starts a value, with its first pixel in the lowest bit, and 1 is black. X10 has shorts.

import { quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { checkFitsMemory } from "../image.js";
import { paintFromTable, type Raster } from "../raster.js";
import { FULL, grey } from "../rgba.js";
import { type Reporter, SIGNATURE_BYTES, startAsText } from "./kind.js";

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/g;
const SIDE = /#[ \t]*define[ \t]+(\w*?)(width|height)[ \t]+(\d+)/;
const ARRAY_START = /bits\s*\[[^[\]]{0,99}\][^{;=]{0,99}=\s*\{/;

export function readXbm(bytes: Uint8Array, report: Reporter): Raster {
  const text = decodeText(bytes).replace(COMMENT, " ");
  const start = ARRAY_START.exec(text) ?? report.damaged("it has no array of bits");
  const head = text.slice(0, start.index);
  const sides = [...head.matchAll(new RegExp(SIDE, "g"))];
  // Other things may have a width too, so the array's own comes first.
  const own = sides.filter(([, name]) => name !== "" && head.endsWith(name));
  const [width, height] = ["width", "height"].map((side) =>
    Number([...own, ...sides].find((found) => found[2] === side)?.[3] ?? 0),
  );
  if (!width || !height) report.damaged("it has no width and height");
  const valueBits = /\b(short|u?int16_t)\b[^;#]{0,200}$/.test(head.slice(-300)) ? 16 : 8;
  const rowValues = Math.ceil(width / valueBits);
  const from = start.index + start[0].length;
  const end = text.indexOf("}", from);
  if (rowValues * height > end - from) report.damaged("it ends inside its pixels");
  checkFitsMemory({ width, height });

  const bits = new Uint8Array(width * height);
  let count = 0;
  for (const [word] of text.slice(from, end).matchAll(/[^\s,]+/g)) {
    const value = Number(/^0\d/.test(word) ? `0o${word}` : word);
    if (!Number.isInteger(value) || value < 0 || value >= 2 ** valueBits)
      report.damaged(`${quote(word)} is no value of ${valueBits} bits`);
    const left = (count % rowValues) * valueBits;
    const row = Math.floor(count++ / rowValues) * width;
    for (let i = 0; i < valueBits && left + i < width; i++) bits[row + left + i] = (value >> i) & 1;
  }
  if (count !== rowValues * height)
    report.damaged(`it has ${count} values, and its size needs ${rowValues * height}`);
  if (ARRAY_START.test(text.slice(end)))
    report.warn(`${report.name} has several bitmaps, and only the first is read`);
  return { width, height, paint: paintFromTable(bits, [grey(FULL), grey(0)]) };
}

/** The array must start within this many bytes. */
const MAX_HEAD_BYTES = 1 << 15;

export function isXbm(start: Uint8Array, known: Uint8Array): boolean {
  if (!/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(#|\/[*/])/.test(startAsText(start))) return false;
  // If only the start has been read so far, a licence may fill it.
  if (known.length === SIGNATURE_BYTES) return true;
  const code = startAsText(known, MAX_HEAD_BYTES).replace(/\r/g, "\n").replace(COMMENT, " ");
  return SIDE.test(code) && ARRAY_START.test(code);
}
