import type { Format, IndexPacker } from "../codec/format.js";
import { tiles } from "../codec/formats/layouts.js";
import { letterFormat } from "../codec/formats/letters.js";
import { contextFor } from "../codec/options.js";
import { encode } from "../convert/index.js";
import { viewOf } from "../io/bytes.js";
import type { Machine } from "../machines/machine.js";
import { MACHINES } from "../machines/table.js";
import { stripOf } from "../picture/image.js";
import { rgba8 } from "../picture/rgba.js";
import type { Size } from "../picture/size.js";
import { likelyPlaneSizes } from "./planes.js";

/** A format at one depth. With a width it is a reading: one way to see the bytes as a picture. */
export interface CandidateFormat {
  readonly format: Format;
  /** Bits in a pixel. */
  readonly depth: number;
  /** The other formats that store pixels in just this way. */
  readonly aliases: readonly string[];
  /** The smallest group of pixels that is packed by itself. */
  readonly cell: Size;
  /** Whether its cells are tiles, which make sense in any order and so at any width. */
  readonly tiled: boolean;
  readonly minWidth: number;
  readonly maxWidth?: number;
  /** Indices or RGB565 words, cell after cell. A partial cell is completed with zeros. */
  unpack(bytes: Uint8Array): Uint16Array;
}

export const RGB565_DEPTH = 16;
const MIN_WIDTH = 8;
const FONT: Format = { name: "+0", description: "1-bit tiles, as in 8x8 fonts", ...tiles("+0") };

/** Test bytes that tell layouts apart. Each value occurs once, because 167 is odd. */
const PROBE = Uint8Array.from({ length: 256 }, (_, i) => i * 167);

/** The bytes in one row of cells. */
export function bandBytes({ cell, depth }: CandidateFormat, width: number): number {
  return (width * cell.height * depth) / 8;
}

function indexed(format: Format, depth: number, packer: IndexPacker): CandidateFormat {
  const { tile: cell, tileBits } = packer;
  const tiled = packer.layout === "sheet";
  const unpack = (bytes: Uint8Array): Uint16Array => {
    const cells = Math.ceil((bytes.length * 8) / tileBits);
    const indices = new Uint8Array(cells * cell.width * cell.height);
    packer.unpack(Buffer.concat([bytes], (cells * tileBits) / 8), indices);
    return new Uint16Array(indices);
  };
  return {
    format,
    depth,
    aliases: [],
    cell,
    tiled,
    minWidth: Math.max(MIN_WIDTH, cell.width),
    unpack,
  };
}

function atDepth(format: Format, depth: number, width: number): CandidateFormat[] {
  const packer = format.packer(contextFor({ format, depth }, width));
  return packer.takes === "indices" ? [indexed(format, depth, packer)] : [];
}

/** With one plane, a format of planes in words is only `B` with fewer widths. */
function atEachDepth(format: Format): CandidateFormat[] {
  return format.depths
    .flatMap((depth) => atDepth(format, depth, MIN_WIDTH))
    .filter(({ depth, cell }) => depth > 1 || cell.width <= MIN_WIDTH);
}

/** Whether a format packs a whole row as one cell, so that its pixels depend on the width. */
function packsWholeRows(format: Format): boolean {
  const width = 64;
  return format.depths.some((depth) => atDepth(format, depth, width)[0]?.cell.width === width);
}

/** The formats that pack whole rows, each at the depths and widths that suit these bytes. */
export function wholeRowCandidates(bytes: Uint8Array): CandidateFormat[] {
  return MACHINES.filter((machine) => machine.guess === "yes" && packsWholeRows(machine)).flatMap(
    (format) =>
      likelyPlaneSizes(
        bytes,
        format.depths.filter((depth) => depth > 1),
      ).flatMap(({ depth, width }) =>
        atDepth(format, depth, width).map((candidate) => ({ ...candidate, maxWidth: width })),
      ),
  );
}

/** The model knows one kind of direct colour, RGB565, in either byte order. */
function rgb565(format: Format): CandidateFormat {
  const [firstOfBlue] = encode(stripOf([rgba8(0, 0, 255)]), { format });
  const littleEndian = firstOfBlue !== 0;
  return {
    format,
    depth: RGB565_DEPTH,
    aliases: [],
    cell: { width: 1, height: 1 },
    tiled: false,
    minWidth: MIN_WIDTH,
    unpack(bytes) {
      const words = new Uint16Array(Math.ceil(bytes.length / 2));
      const view = viewOf(Buffer.concat([bytes], words.byteLength));
      return words.map((_, i) => view.getUint16(i * 2, littleEndian));
    },
  };
}

function fingerprint(candidate: CandidateFormat): string {
  return candidate.unpack(PROBE).join();
}

/** Of candidates that give the same pixels for the same bytes, keeps the first, with aliases. */
function distinct(all: readonly CandidateFormat[]): CandidateFormat[] {
  const found = new Map<string, CandidateFormat>();
  for (const candidate of all) {
    const key = `${candidate.cell.height} ${fingerprint(candidate)}`;
    const first = found.get(key);
    const { name } = candidate.format;
    found.set(key, first ? { ...first, aliases: [...first.aliases, name] } : candidate);
  }
  return [...found.values()];
}

/** Every way of storing pixels that is tried at any width. Of two with equal scores, the earlier wins. */
export function candidates(): CandidateFormat[] {
  const marked = (guess: Machine["guess"]): Machine[] =>
    MACHINES.filter((machine) => machine.guess === guess);
  const sheets = distinct(
    [...marked("first"), ...marked(undefined), FONT]
      .flatMap(atEachDepth)
      .filter(({ tiled }) => tiled),
  );
  const strips = new Set(sheets.map(fingerprint));
  const letters = [..."BbZ"].flatMap((letter) => letterFormat(letter) ?? []);
  const rows = distinct(
    [...letters, ...marked("yes").filter((machine) => !packsWholeRows(machine))].flatMap(
      atEachDepth,
    ),
  ).map((row) =>
    // At a width of 8, these rows would give the same picture as one of the tile formats.
    strips.has(fingerprint(row)) ? { ...row, minWidth: MIN_WIDTH + row.cell.width } : row,
  );
  const direct = marked("yes").filter(({ depths }) => depths.length === 0);
  return [...rows, ...sheets, ...direct.map(rgb565)];
}
