// U8g2's fonts: a head, the glyphs of codes up to 255, an index, and the glyphs of higher codes.
// A glyph is its code, its length, its metrics, and then pairs of runs: paper, and then ink.

import { concatBytes, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { option } from "../../io/wording.js";
import { formatSize } from "../../picture/size.js";
import { BitReader, BitWriter, bitsFor, signedBitsFor } from "../bits.js";
import { describeCharacter } from "../characters.js";
import {
  boundsOf,
  checkFields,
  type Font,
  type Glyph,
  type Lettering,
  NO_PIXELS,
  trimmed,
} from "../font.js";
import { type FontFormat, type PackedFont, SIGNED_BYTE } from "./format.js";

const LIBRARY = "U8g2";
const HEAD_BYTES = 23;
const MAX_GLYPH_BYTES = 255;
const RUN_BITS = [1, 2, 3, 4, 5, 6, 7, 8];

/** As in the library's own fonts. It walks through a block to find a glyph. */
const GLYPHS_IN_BLOCK = 101;

/** The library keeps a glyph's width and height in signed bytes. */
const SIDE = [0, 127] as const;
const LIMITS = {
  width: SIDE,
  height: SIDE,
  "x offset": SIGNED_BYTE,
  "y offset": SIGNED_BYTE,
  advance: SIGNED_BYTE,
  // The head has the tops of some glyphs.
  top: SIGNED_BYTE,
};

/** Its reader of UTF-8 keeps the last two codes as signals. */
const CODES = [0, 0xfffd] as const;

/** Of a glyph's five metrics, those from this one on have a sign. */
const FIRST_SIGNED = 2;

interface RunGlyph {
  readonly code: number;
  /** Width, height, x offset, y offset and advance. */
  readonly metrics: readonly number[];
  /** The lengths of paper and ink in turn. Their count is even. */
  readonly runs: readonly number[];
}

/** The widths of the fields, which are the same for all glyphs. */
interface Coding {
  readonly metricBits: readonly number[];
  readonly paperBits: number;
  readonly inkBits: number;
}

function runGlyphOf(code: number, glyph: Glyph): RunGlyph {
  const { width, height, left, top, advance, coverage } = glyph;
  const moveIt = `move it, as with ${option("range", "0x1f600=0xe000")}`;
  checkFields(code, { code }, { code: CODES }, LIBRARY, moveIt);
  const metrics = { width, height, "x offset": left, "y offset": top - height, advance };
  checkFields(code, { ...metrics, top }, LIMITS, LIBRARY, "use a smaller size");
  const runs: number[] = [];
  for (let at = 0; at < coverage.length || runs.length % 2 === 1; ) {
    const start = at;
    while (at < coverage.length && coverage[at] >> 7 === runs.length % 2) at++;
    runs.push(at - start);
  }
  return { code, metrics: Object.values(metrics), runs };
}

/** Calls `visit` for each pair of runs, once those that are too long for their fields are split. */
function forEachPair(
  { runs }: RunGlyph,
  { paperBits, inkBits }: Coding,
  visit: (paper: number, ink: number, isRepeat: boolean) => void,
): void {
  const [maxPaper, maxInk] = [(1 << paperBits) - 1, (1 << inkBits) - 1];
  let [lastPaper, lastInk] = [-1, -1];
  for (let i = 0; i < runs.length; i += 2) {
    for (let paperLeft = runs[i], inkLeft = runs[i + 1]; paperLeft + inkLeft > 0; ) {
      const paper = Math.min(paperLeft, maxPaper);
      const ink = paper < paperLeft ? 0 : Math.min(inkLeft, maxInk);
      visit(paper, ink, paper === lastPaper && ink === lastInk);
      lastPaper = paper;
      lastInk = ink;
      paperLeft -= paper;
      inkLeft -= ink;
    }
  }
}

/** The bytes of a glyph's code and length. */
function prefixBytes(code: number): number {
  return code > 255 ? 3 : 2;
}

function glyphBytes(glyph: RunGlyph, coding: Coding): number {
  let bits = coding.metricBits.reduce((sum, count) => sum + count);
  forEachPair(glyph, coding, (_paper, _ink, isRepeat) => {
    bits += isRepeat ? 1 : coding.paperBits + coding.inkBits + 1;
  });
  return prefixBytes(glyph.code) + Math.ceil(bits / 8);
}

/** The coding that gives the smallest font in which every glyph fits. */
function bestCoding(glyphs: readonly RunGlyph[]): Coding {
  const metricBits = glyphs[0].metrics.map((_, i) =>
    (i < FIRST_SIGNED ? bitsFor : signedBitsFor)(glyphs.map(({ metrics }) => metrics[i])),
  );
  const trials = RUN_BITS.flatMap((paperBits) =>
    RUN_BITS.map((inkBits) => {
      const coding = { metricBits, paperBits, inkBits };
      const sizes = glyphs.map((glyph) => glyphBytes(glyph, coding));
      const largest = sizes.reduce((most, size) => Math.max(most, size));
      const total = sizes.reduce((sum, size) => sum + size);
      return { coding, total, largest, code: glyphs[sizes.indexOf(largest)].code };
    }),
  );
  const [best] = trials
    .filter(({ largest }) => largest <= MAX_GLYPH_BYTES)
    .sort((a, b) => a.total - b.total);
  if (best) return best.coding;
  const [{ code, largest }] = trials.sort((a, b) => a.largest - b.largest);
  fail(
    "read",
    `${describeCharacter(code)} takes ${largest} bytes, but ${LIBRARY} holds ${MAX_GLYPH_BYTES} for a glyph; use a smaller size`,
  );
}

function packGlyph(glyph: RunGlyph, coding: Coding): Uint8Array {
  const writer = new BitWriter("low first");
  if (glyph.code > 255) writer.write(glyph.code >> 8, 8);
  writer.write(glyph.code, 8);
  writer.write(glyphBytes(glyph, coding), 8);
  for (const [i, bits] of coding.metricBits.entries())
    writer.write(glyph.metrics[i] + (i < FIRST_SIGNED ? 0 : 1 << (bits - 1)), bits);
  // After a pair, each 1 repeats it, and a 0 ends it.
  let isOpen = false;
  forEachPair(glyph, coding, (paper, ink, isRepeat) => {
    if (isOpen) writer.write(Number(isRepeat), 1);
    isOpen = true;
    if (isRepeat) return;
    writer.write(paper, coding.paperBits);
    writer.write(ink, coding.inkBits);
  });
  if (isOpen) writer.write(0, 1);
  return writer.bytes();
}

function word(value: number): number[] {
  return [value >> 8, value];
}

/** The glyphs of codes past 255, after an index that has each block's distance and its last code. */
function packIndexed(glyphs: readonly RunGlyph[], coding: Coding): Uint8Array[] {
  const count = Math.max(1, Math.floor(glyphs.length / GLYPHS_IN_BLOCK));
  const blocks: Uint8Array[] = [];
  const index: number[] = [];
  for (let i = 0; i < count; i++) {
    const isLast = i === count - 1;
    const end = isLast ? glyphs.length : (i + 1) * GLYPHS_IN_BLOCK;
    index.push(...word(blocks.at(-1)?.length ?? count * 4));
    index.push(...word(isLast ? 0xffff : glyphs[end - 1].code));
    const block = glyphs.slice(i * GLYPHS_IN_BLOCK, end);
    blocks.push(concatBytes(block.map((glyph) => packGlyph(glyph, coding))));
  }
  return [Uint8Array.from(index), ...blocks];
}

/** The head has a box around all glyphs. This refuses the first that makes it too large. */
function checkSpan(glyphs: ReadonlyMap<number, Glyph>): void {
  let box: Glyph = { ...NO_PIXELS, advance: 0 };
  for (const [code, glyph] of glyphs) {
    if (glyph.width === 0) continue;
    const { left, right, top, bottom } = boundsOf([box, glyph]);
    box = { ...glyph, left, top, width: right - left, height: top - bottom };
    if (Math.max(box.width, box.height) <= SIDE[1]) continue;
    fail(
      "read",
      `with ${describeCharacter(code)}, the glyphs together span ${formatSize(box)}, but ${LIBRARY} holds ${SIDE[1]} a side; use a smaller size`,
    );
  }
}

/** The head's box around all glyphs, and the heights by which the library places a line. */
function headMetrics(glyphs: ReadonlyMap<number, Glyph>): number[] {
  checkSpan(glyphs);
  const all = boundsOf(glyphs.values());
  const boundsOfFirst = (characters: string): typeof all => {
    const [glyph] = Array.from(characters).flatMap((one) => glyphs.get(one.charCodeAt(0)) ?? []);
    return glyph ? boundsOf([glyph]) : all;
  };
  const [capital, descender, bracket] = ["A1", "g", "("].map(boundsOfFirst);
  const heights = [capital.top, descender.bottom, bracket.top, bracket.bottom];
  return [all.right - all.left, all.top - all.bottom, all.left, all.bottom, ...heights];
}

function pack(font: Font): PackedFont {
  const tight = new Map(Array.from(font.glyphs, ([code, glyph]) => [code, trimmed(glyph)]));
  const glyphs = Array.from(tight, ([code, glyph]) => runGlyphOf(code, glyph));
  const coding = bestCoding(glyphs);
  const low = glyphs.filter(({ code }) => code <= 255).map((glyph) => packGlyph(glyph, coding));
  const offsetOf = (first: number): number =>
    low.reduce((sum, bytes) => sum + (bytes[0] < first ? bytes.length : 0), 0);
  const end = new Uint8Array(2);
  const metrics = headMetrics(tight);
  const head = [
    ...[glyphs.length, 0, coding.paperBits, coding.inkBits, ...coding.metricBits, ...metrics],
    ...[offsetOf(0x41), offsetOf(0x61), offsetOf(256) + end.length].flatMap(word),
  ];
  const high = packIndexed(glyphs.slice(low.length), coding);
  return {
    constants: { glyph_count: glyphs.length, line_height: metrics[1] },
    parts: [
      { name: "bitmap", bytes: concatBytes([Uint8Array.from(head), ...low, end, ...high, end]) },
    ],
  };
}

function unpackGlyph(reader: BitReader, { metricBits, paperBits, inkBits }: Coding): Glyph {
  const [width, height, left, bottom, advance] = metricBits.map(
    (bits, i) => reader.read(bits) - (i < FIRST_SIGNED ? 0 : 1 << (bits - 1)),
  );
  const coverage = new Uint8Array(width * height);
  for (let at = 0; at < coverage.length; ) {
    const [paper, ink] = [reader.read(paperBits), reader.read(inkBits)];
    if (paper + ink === 0) fail("usage", "the font's bytes are damaged; make the asset again");
    do {
      coverage.fill(255, at + paper, at + paper + ink);
      at += paper + ink;
    } while (reader.read(1));
  }
  return { width, height, left, top: bottom + height, advance, coverage };
}

function unpack({ parts: [{ bytes }] }: PackedFont): Lettering {
  const view = viewOf(bytes);
  const coding = { paperBits: bytes[2], inkBits: bytes[3], metricBits: [...bytes.subarray(4, 9)] };
  const glyphs = new Map<number, Glyph>();
  const add = (code: number, at: number): void => {
    glyphs.set(code, unpackGlyph(new BitReader(bytes, at, "low first"), coding));
  };
  for (let at = HEAD_BYTES; bytes[at + 1] > 0; at += bytes[at + 1]) add(bytes[at], at + 2);
  const index = HEAD_BYTES + view.getUint16(21);
  for (let at = index + view.getUint16(index); bytes[at + 2] > 0; at += bytes[at + 2])
    add(view.getUint16(at), at + 3);
  return { glyphs, kerning: [], lineHeight: bytes[10] };
}

export const u8g2: FontFormat = {
  name: "u8g2",
  rendering: { hinting: "font" },
  hasFile: true,
  pack,
  unpack,
};
