// Makes one font of the characters that are asked for, from one file or several.

import { checkBytes } from "../io/bytes.js";
import { atPlace, fail } from "../io/error.js";
import { option, type Warn, worded } from "../io/wording.js";
import { kindOf } from "../picture/files/open.js";
import { checkImage, type ImageInput } from "../picture/image.js";
import {
  describeCharacter,
  describeCharacters,
  isByCharacter,
  isExpected,
  isVisible,
  MAX_GLYPHS,
  type Request,
} from "./characters.js";
import { type FontSize, openFace, pixelsOf, type Rendering } from "./files/freetype.js";
import { openFontFile } from "./files/open.js";
import { openSheet, type SheetLayout } from "./files/sheet.js";
import type { Face, Font, Glyph, KerningPair } from "./font.js";
import type { GlyphOptions } from "./options.js";

/** A glyph holds a byte for each pixel until it is packed. */
const MAX_PIXELS = 2 ** 28;
const LAST_ASCII = 0x7f;

/** The bytes of a font file, or a picture of cells. */
export type FontInput = Uint8Array | ImageInput;

export interface FontSource {
  readonly input: FontInput;
  /** What messages call it, if it is one of several. */
  readonly name?: string;
}

/** What a caller of the library gave as one font or several. */
export function sourcesOf(fonts: FontInput | readonly FontInput[]): FontSource[] {
  if (!Array.isArray(fonts)) return [{ input: fonts as FontInput }];
  if (fonts.length === 0) fail("usage", "the list of fonts is empty; give one or more");
  return fonts.map((input, i) => ({ input, name: fonts.length > 1 ? `font ${i + 1}` : undefined }));
}

export interface Recipe extends Rendering, Pick<GlyphOptions, "face" | "kerning"> {
  readonly requests: readonly Request[];
  /** Absent if no picture may be among the sources. */
  readonly sheet?: Partial<SheetLayout>;
}

/** A source, once it is open. Its errors and warnings have its name in front. */
interface OpenSource {
  readonly face: Face;
  readonly isCollection?: boolean;
  readonly warn: Warn;
  within<T>(work: () => T): T;
  /** For each of its characters that is taken, the codes that it gets. */
  readonly taken: Map<number, number[]>;
}

function isPicture(input: FontInput): input is ImageInput {
  return typeof input === "object" && input !== null && "width" in input;
}

function openPicture(image: ImageInput, index: number, recipe: Recipe, warn: Warn): Face {
  const { sheet, requests, depth } = recipe;
  if (!sheet?.cell)
    fail(
      "usage",
      `the font is a picture; give the size of its cells with ${option("cell", "WxH")}`,
    );
  const font = requests.some((request) => request.font === index) ? index : undefined;
  const codes = requests
    .filter((request) => request.font === font && request.by !== "text")
    .map(({ source }) => source);
  if (codes.length === 0) {
    fail(
      "usage",
      `nothing lists the picture's characters; give them in order with ${option("range")} or ${option("chars")}, or in a file that has each just once`,
    );
  }
  return openSheet(checkImage(image), { ...sheet, cell: sheet.cell }, codes, depth, warn);
}

function open({ input, name }: FontSource, index: number, recipe: Recipe, tell: Warn): OpenSource {
  const within = <T>(work: () => T): T => (name === undefined ? work() : atPlace(name, work));
  const warn: Warn = (message) => tell(name === undefined ? message : `${name}: ${message}`);
  const opened = within(() => {
    if (isPicture(input) && recipe.sheet) return { face: openPicture(input, index, recipe, warn) };
    const bytes = isPicture(input) ? undefined : checkBytes("the font's file", input);
    if (!bytes || kindOf(bytes)) {
      const wayOut = recipe.sheet
        ? "give the image that readPicture makes of it"
        : `give a font, or use ${worded("fontAsset", "font2bit")}`;
      fail("read", `the input is a picture; ${wayOut}`);
    }
    const file = openFontFile(bytes, recipe.face, warn);
    if (file.charset && recipe.requests.some(({ source }) => source > LAST_ASCII)) {
      warn(
        `the font's codes are those of ${file.charset}, and not Unicode's; past ASCII, only ${option("range")} reaches them`,
      );
    }
    return { face: openFace(file, recipe), isCollection: file.isCollection };
  });
  return { ...opened, warn, within, taken: new Map() };
}

/** A font of bitmaps keeps its own size beside one of outlines, but alone it must not ignore `size`. */
function checkSizeIsUsed(faces: readonly Face[], size: FontSize | undefined): void {
  if (!size || faces.some((face) => face.isScalable || face.metrics.size === pixelsOf(size)))
    return;
  const own = faces[0].metrics.size;
  fail("usage", `the font is made of bitmaps of size ${own}; leave out ${option("size")}`);
}

function isSpecific({ code, source, font }: Request): boolean {
  return font !== undefined || source !== code;
}

/** The requests for each code, in rising order. Those that name a font or move a code beat the others. */
function byCode(requests: readonly Request[]): Request[][] {
  const chosen = new Map<number, Request[]>();
  for (const request of requests.filter(isSpecific))
    chosen.set(request.code, [...(chosen.get(request.code) ?? []), request]);
  for (const request of requests)
    if (!chosen.has(request.code)) chosen.set(request.code, [request]);
  return [...chosen.values()].sort(([a], [b]) => a.code - b.code);
}

/** A glyph, with the number of its font from 0, and its code there. */
interface Found {
  readonly glyph: Glyph;
  readonly font: number;
  readonly source: number;
}

function findFirst(sources: readonly OpenSource[], request: Request): Found | undefined {
  const { source } = request;
  for (const font of request.font === undefined ? sources.keys() : [request.font]) {
    const { face, within } = sources[font];
    // Under that code, such a font has some other character.
    if (face.charset && source > LAST_ASCII && isByCharacter(request)) continue;
    const glyph = within(() => face.glyph(source));
    if (glyph) return { glyph, font, source };
  }
  return undefined;
}

/** The glyph for the requests of one code. Ranges may overlap, as long as they do not find two. */
function findOnly(sources: readonly OpenSource[], requests: readonly Request[]): Found | undefined {
  const [found, ...others] = requests.flatMap((request) => findFirst(sources, request) ?? []);
  const rival = others.find(({ font, source }) => font !== found.font || source !== found.source);
  if (!rival) return found;
  const [one, other] = [found, rival].map(
    ({ font, source }) =>
      describeCharacter(source) + (sources.length > 1 ? ` of font ${font + 1}` : ""),
  );
  fail(
    "usage",
    `both ${one} and ${other} would get the code ${describeCharacter(requests[0].code)}; leave one out of its range`,
  );
}

/** `blank` has the characters that should have ink, and have none that `depth` bits keep. */
function takeGlyphs(
  sources: readonly OpenSource[],
  { requests, depth }: Recipe,
): { glyphs: Map<number, Glyph>; missing: Request[]; blank: number[] } {
  const glyphs = new Map<number, Glyph>();
  const missing: Request[] = [];
  const blank: number[] = [];
  let pixels = 0;
  for (const rivals of byCode(requests)) {
    const found = findOnly(sources, rivals);
    if (!found) {
      for (const request of rivals) missing.push(request);
      continue;
    }
    const { glyph, font, source } = found;
    const [{ code }] = rivals;
    const { taken } = sources[font];
    glyphs.set(code, glyph);
    taken.set(source, [...(taken.get(source) ?? []), code]);
    if (!glyph.coverage.some((ink) => ink >> (8 - depth)) && isVisible(source)) blank.push(source);
    pixels += glyph.coverage.length;
    if (glyphs.size > MAX_GLYPHS || pixels > MAX_PIXELS) {
      fail(
        "memory",
        `the font is over the limit of ${MAX_GLYPHS} glyphs and ${MAX_PIXELS} pixels; take fewer characters, or a smaller size`,
      );
    }
  }
  return { glyphs, missing, blank };
}

/** The pairs within each source, under their codes in the output. */
function takeKerning(sources: readonly OpenSource[]): KerningPair[] {
  const pairs: KerningPair[] = [];
  for (const { face, within, taken } of sources) {
    for (const pair of within(() => face.kerning([...taken.keys()]))) {
      for (const left of taken.get(pair.left) ?? [])
        for (const right of taken.get(pair.right) ?? []) pairs.push({ ...pair, left, right });
    }
  }
  return pairs.sort((a, b) => a.left - b.left || a.right - b.right);
}

export function mergeFonts(given: readonly FontSource[], recipe: Recipe, warn: Warn): Font {
  const [stray] = Object.entries(recipe.sheet ?? {}).find(([, value]) => value !== undefined) ?? [];
  if (stray && !given.some(({ input }) => isPicture(input)))
    fail("usage", `${option(stray)} is for a picture of cells, and there is none; leave it out`);
  const sources = given.map((source, index) => open(source, index, recipe, warn));
  if (recipe.face && !sources.some(({ isCollection }) => isCollection))
    fail("usage", `${option("face")} is for a collection, and there is none; leave it out`);
  const faces = sources.map(({ face }) => face);
  checkSizeIsUsed(faces, recipe.size);

  const { glyphs, missing, blank } = takeGlyphs(sources, recipe);
  const named = (requests: Request[]): string =>
    describeCharacters(requests.map(({ source }) => source));
  const lacks = sources.length > 1 ? "the fonts lack" : "the font lacks";
  if (glyphs.size === 0)
    fail("read", `${lacks} ${named(missing)}, and no character is left; choose others`);
  const expected = missing.filter(isExpected);
  if (expected.length > 0) warn(`${lacks} ${named(expected)}`);
  if (blank.length > 0) warn(`there is no ink in ${describeCharacters(blank)}`);
  const used = sources.filter(({ taken }) => taken.size > 0);
  // A font may well be there only in case some text needs it.
  const hasText = recipe.requests.some(isByCharacter);
  for (const [i, source] of sources.entries()) {
    if (!hasText && !used.includes(source))
      source.warn(
        `no character comes from it; name some, as in ${option("range", `${i + 1}:0x20-0x7e`)}`,
      );
  }
  const notices = new Set(used.map(({ face }) => face.notice).filter(Boolean));
  return {
    ...used[0].face.metrics,
    isScalable: used[0].face.isScalable,
    glyphs,
    kerning: recipe.kerning === false ? [] : takeKerning(used),
    depth: recipe.depth,
    notice: [...notices].join("\n\n"),
  };
}
