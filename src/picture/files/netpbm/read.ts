// PBM, PGM and PPM, as text (P1, P2, P3) or as bytes (P4, P5, P6), and PAM (P7).

import { viewOf } from "../../../io/bytes.js";
import { fail } from "../../../io/error.js";
import { plural, quote } from "../../../io/text.js";
import { decodeText } from "../../../io/text-file.js";
import { checkFitsMemory } from "../../image.js";
import type { Paint } from "../../reader.js";
import { FULL, grey } from "../../rgba.js";
import type { Size } from "../../size.js";
import type { Reporter } from "../kinds.js";
import { paintFromSamples, paintFromTable, type Raster, unpackRows } from "../raster.js";
import { Scanner } from "./scanner.js";

interface Header extends Size {
  readonly channels: number;
  /** The sample that stands for full brightness. */
  readonly maxval: number;
}

const PAM_NUMBERS = ["WIDTH", "HEIGHT", "DEPTH", "MAXVAL"];

function readPamHeader(text: Scanner, report: Reporter): Header {
  const numbers = [0, 0, 0, 0];
  let type = "";
  for (let word = text.word(); word !== "ENDHDR"; word = text.word()) {
    if (word === "TUPLTYPE") type = text.word();
    else if (PAM_NUMBERS.includes(word)) numbers[PAM_NUMBERS.indexOf(word)] = text.number();
    else report.damaged(`its header has the unknown word ${quote(word)}`);
  }
  text.skipLine();
  const [width, height, channels, maxval] = numbers;
  const [, colours, alpha] = /^(BLACKANDWHITE|GRAYSCALE|RGB)(_ALPHA)?$/.exec(type) ?? [];
  const stated = colours && (colours === "RGB" ? 3 : 1) + (alpha ? 1 : 0);
  if (type === "" ? channels <= 4 : channels === stated) return { width, height, channels, maxval };
  fail(
    "read",
    `${report.name} is a PAM of ${plural(channels, "channel")} and the type ${quote(type)}; convert it to GRAYSCALE or RGB, with or without _ALPHA`,
  );
}

function readHeader(text: Scanner, form: number, report: Reporter): Header {
  if (form === 7) return readPamHeader(text, report);
  const [width, height] = [text.number(), text.number()];
  return {
    width,
    height,
    channels: form % 3 === 0 ? 3 : 1,
    maxval: form % 3 === 1 ? 1 : text.number(),
  };
}

/** Samples of two bytes, high one first, that run from 0 to 65535. */
function widened(
  count: number,
  maxval: number,
  next: (i: number) => number,
  report: Reporter,
): Uint8Array {
  const samples = new Uint8Array(count * 2);
  const view = viewOf(samples);
  for (let i = 0; i < count; i++) {
    const sample = next(i);
    if (sample > maxval) report.damaged(`a sample is ${sample}, and its maxval ${maxval}`);
    view.setUint16(i * 2, Math.round((sample * FULL) / maxval));
  }
  return samples;
}

function plainPixels(
  text: Scanner,
  { width, height, channels, maxval }: Header,
  isBitmap: boolean,
  report: Reporter,
): Paint {
  const count = width * height * channels;
  if (count > text.bytes.length) report.damaged("it ends too soon");
  // In a bitmap, 1 is black.
  const next = isBitmap ? () => text.number(true) ^ 1 : () => text.number();
  return paintFromSamples(widened(count, maxval, next, report), channels, 16);
}

function rawBitmap(text: Scanner, size: Size): Paint {
  const rowBytes = Math.ceil(size.width / 8);
  const bits = unpackRows(text.raw(rowBytes * size.height), size, 1, (y) => y * rowBytes);
  return paintFromTable(bits, [grey(FULL), grey(0)]);
}

function rawPixels(
  text: Scanner,
  { width, height, channels, maxval }: Header,
  report: Reporter,
): Paint {
  const count = width * height * channels;
  const deep = maxval > 255;
  const samples = text.raw(deep ? count * 2 : count);
  if (maxval === 255 || maxval === FULL) return paintFromSamples(samples, channels, deep ? 16 : 8);
  const next = (i: number): number =>
    deep ? (samples[i * 2] << 8) | samples[i * 2 + 1] : samples[i];
  return paintFromSamples(widened(count, maxval, next, report), channels, 16);
}

/** The first picture in a file. */
export function readNetpbm(bytes: Uint8Array, report: Reporter): Raster {
  const isMarked = bytes[0] > 0x7f || bytes[0] === 0 || bytes[1] === 0;
  const text = new Scanner(isMarked ? Buffer.from(decodeText(bytes)) : bytes, report);
  const form = Number(
    /^P([1-7])$/.exec(text.word())?.[1] ?? report.damaged("it has no valid header"),
  );
  const header = readHeader(text, form, report);
  const { width, height, channels, maxval } = header;
  if (width * height * channels * maxval === 0 || maxval > FULL)
    report.damaged("its header has a value out of range");
  checkFitsMemory(header);
  if (form <= 3) return { width, height, paint: plainPixels(text, header, form === 1, report) };
  return {
    width,
    height,
    paint: form === 4 ? rawBitmap(text, header) : rawPixels(text, header, report),
  };
}
