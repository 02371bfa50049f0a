// An SVG reaches sharp as bytes, with no address of its own. So its renderer, librsvg, refuses every
// reference but those within the file and data: URLs.

import { fail } from "../../io/error.js";
import { quote } from "../../io/text.js";
import { decodeText } from "../../io/text-file.js";
import { checkFitsMemory, type Image } from "../image.js";
import { scaledSize } from "../scale.js";
import { formatSize, type Size } from "../size.js";
import { type Kind, type PictureFile, type Reporter, startAsText } from "./kind.js";
import { sharp, toImage, withSharp } from "./sharp.js";

/** The renderer's limit. */
const MAX_SIDE = 32767;

const COMMENT_OR_SVG_TAG = /<!--[\s\S]*?-->|<(?:\w+:)?svg\b(?:"[^"]*"|'[^']*'|[^>"'])*>/g;
const ATTRIBUTE = /\s([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g;
const DECLARATION = /^\s*<\?xml\s[^>]*>/;
const OTHER_ENCODING = /encoding\s*=\s*["'](?!utf|us-ascii|iso-8859-1["'])/i;
const REFERENCE =
  /(?:<(?:\w+:)?(?:image|use|feImage|include)\b[^<>]*?\bhref\s*=|<\?xml-stylesheet\b[^<>]*?\bhref\s*=|\burl\(|@import(?=\s*["']))\s*(?:["']|&quot;)?\s*([^\s"')]*)/g;

/** The file as sharp can read it, however an editor saved it. Warns of a part that will be missing. */
function plainSvg(bytes: Uint8Array, { name, warn }: Reporter): Uint8Array {
  const text = decodeText(bytes);
  for (const [, target] of text.matchAll(REFERENCE)) {
    if (/^(#|data:|$)/i.test(target)) continue;
    warn(`${name} refers to ${quote(target)}, which is not loaded; embed that in the SVG`);
    break;
  }
  const [declaration = ""] = DECLARATION.exec(text) ?? [];
  return OTHER_ENCODING.test(declaration)
    ? bytes
    : Buffer.from(text.slice(declaration.length).trimStart());
}

/**
 * The SVG, made to ask for `size` itself. Left to scale it, sharp rounds its `own` size first, and
 * does not enlarge what has no viewBox.
 */
function atSize(source: Uint8Array, own: Size, size: Size): Uint8Array {
  const text = Buffer.from(source).toString("latin1");
  for (const { 0: tag, index } of text.matchAll(COMMENT_OR_SVG_TAG)) {
    if (tag.startsWith("<!--")) continue;
    const rest = tag.replace(ATTRIBUTE, (whole, name) =>
      /^(width|height)$/.test(name) ? "" : whole,
    );
    const view = /\sviewBox\s*=/.test(tag) ? "" : ` viewBox="0 0 ${own.width} ${own.height}"`;
    const sized = rest.replace("svg", `svg width="${size.width}" height="${size.height}"${view}`);
    return Buffer.from(text.slice(0, index) + sized + text.slice(index + tag.length), "latin1");
  }
  return source;
}

async function openSvg(file: Uint8Array, report: Reporter): Promise<PictureFile> {
  const source = plainSvg(file, report);
  const attempt = <T>(work: () => Promise<T>): Promise<T> =>
    withSharp(`${report.name} is a damaged or truncated SVG`, "export it again", work);
  const sizeAt = async (density: number): Promise<Size> => {
    const { width, height } = await attempt(() => sharp(source, { density }).metadata());
    return { width, height };
  };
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
      return draw(atSize(source, own, size), size, box);
    },
  };
}

export const svg: Kind = {
  name: "SVG",
  matches: (start) =>
    /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(svg\b|\?xml|!--|!DOCTYPE svg)/.test(startAsText(start)),
  open: openSvg,
};
