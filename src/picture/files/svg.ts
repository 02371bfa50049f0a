// An SVG reaches sharp as bytes, with no address of its own. So its renderer, librsvg, refuses every
// reference but those within the file and data: URLs.

import { fail } from "../../io/error.js";
import { quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { checkFitsMemory, type Image } from "../image.js";
import { scaledSize } from "../scale.js";
import { formatSize, type Size } from "../size.js";
import { type PictureFile, type Reporter, startAsText } from "./kind.js";
import { sharp, toImage, withSharp } from "./sharp.js";
import { plainCss } from "./svg-css.js";
import { rootAttributes, setRootAttributes } from "./svg-markup.js";

/** The renderer's limit. */
const MAX_SIDE = 32767;

const DECLARATION = /^\s*<\?xml\s[^>]*>/;
const OTHER_ENCODING = /encoding\s*=\s*["'](?!utf|us-ascii|iso-8859-1["'])/i;
const REFERENCE =
  /(?:<(?:\w+:)?(?:image|use|feImage|include)\b[^<>]*?\bhref\s*=|<\?xml-stylesheet\b[^<>]*?\bhref\s*=|\burl\(|@import(?=\s*["']))\s*(?:["']|&quot;)?\s*([^\s"')]*)/g;

/**
 * The file as sharp can read it, however an editor saved it, with a character for each byte. Warns of
 * a part that will be missing.
 */
function plainSvg(bytes: Uint8Array, { name, warn }: Reporter): string {
  const text = decodeText(bytes);
  for (const [, target] of text.matchAll(REFERENCE)) {
    if (/^(#|data:|$)/i.test(target)) continue;
    warn(`${name} refers to ${quote(target)}, which is not loaded; embed that in the SVG`);
    break;
  }
  const [declaration = ""] = DECLARATION.exec(text) ?? [];
  const plain = OTHER_ENCODING.test(declaration)
    ? bytes
    : text.slice(declaration.length).trimStart();
  // sharp knows an SVG by these letters near its start, which a prefix or a long comment would hide.
  return Buffer.from(plain)
    .toString("latin1")
    .replace(/^(<\?xml\s[^>]*>)?/, "$&<!--<svg-->");
}

/**
 * The SVG, made to ask for `size` itself. Left to scale it, sharp rounds its `own` size first, and
 * does not enlarge what has no viewBox.
 */
function atSize(text: string, own: Size, { width, height }: Size): Uint8Array {
  const viewBox = rootAttributes(text).get("viewBox") ?? `0 0 ${own.width} ${own.height}`;
  return Buffer.from(setRootAttributes(text, { width, height, viewBox }), "latin1");
}

export async function openSvg(file: Uint8Array, report: Reporter): Promise<PictureFile> {
  const text = plainCss(plainSvg(file, report), report);
  const source = Buffer.from(text, "latin1");
  const attempt = <T>(work: () => Promise<T>): Promise<T> =>
    withSharp(`${report.name} is a damaged or truncated SVG`, "export it again", work);
  const sizeAt = async (density: number): Promise<Size> => {
    const { width, height } = await attempt(() => sharp(source, { density }).metadata());
    return { width, height };
  };
  // At any other density, sharp scales pixels by it once, and inches twice.
  const own = await sizeAt(72);
  // Sizes come in whole pixels, so a small one tells the proportions badly.
  const shape = Math.max(own.width, own.height) < 1000 ? await sizeAt(72 * 30) : own;

  const draw = (bytes: Uint8Array, size: Size, window = size): Promise<Image> => {
    if (Math.max(size.width, size.height) > MAX_SIDE) {
      fail(
        "memory",
        `to draw the SVG at ${formatSize(size)} is over the limit of ${MAX_SIDE} pixels a side; give a smaller box`,
      );
    }
    checkFitsMemory(size);
    return attempt(() => toImage(sharp(bytes, {}).resize({ ...window, fit: "cover" }), false));
  };
  return {
    ...own,
    shape,
    pixels: () => draw(source, own),
    resized(box, fit) {
      const factor = Math.max(box.width / shape.width, box.height / shape.height);
      const size = fit === "fill" ? box : scaledSize(shape, factor);
      return draw(atSize(text, own, size), size, box);
    },
  };
}

export function isSvg(start: Uint8Array): boolean {
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(([\w.-]+:)?svg\b|\?xml|!--|!DOCTYPE svg)/.test(
    startAsText(start),
  );
}
