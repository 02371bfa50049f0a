import { streamedTiles } from "../../codec/formats/layouts.js";
import { isPlaneMap } from "../../codec/formats/plane-map.js";
import type { EncodeOptions } from "../../convert/index.js";
import { fail } from "../../io/error.js";
import { cInteger, parseCInteger } from "../../io/numbers.js";
import { quote } from "../../io/text.js";
import { isFormat } from "../../machines/find.js";
import { isColour } from "../../palette/colour.js";
import { MAX_SIDE } from "../../picture/size.js";

/** What the operands of ff2bit say. */
interface Operands
  extends Pick<EncodeOptions, "format" | "fallback" | "transparent" | "preferLast"> {
  readonly colours: readonly string[];
}

/** No format starts with a digit. A colour can look like one (`F06060`), so the third word decides. */
function isCForm([first, second = "", third = ""]: readonly string[]): boolean {
  if (/^[\d#]/.test(first)) return true;
  return !isColour(third) && isFormat(third) && (isColour(first) || !isColour(second));
}

function parseIndex(what: string, text: string): number {
  if (isColour(text) && !(cInteger(text) <= 255)) {
    fail(
      "usage",
      `<${what}> is ${quote(text)}, which looks like a colour, but an index is wanted; give its place in the palette, from 0`,
    );
  }
  return parseCInteger(`the ${what} index`, text, 0, 255);
}

function cPlaneMap(width: string, height: string, text: string): Omit<Operands, "colours"> {
  const tile = {
    width: parseCInteger("the tile's width", width, 1, MAX_SIDE),
    height: parseCInteger("the tile's height", height, 1, MAX_SIDE),
  };
  return {
    format: { name: text, ...streamedTiles(text, tile) },
    fallback: 255,
    transparent: 0,
  };
}

/** Reads `<format> [colour...]`, or the C tool's form. `flags` are the options that were given. */
export function parseEncoderOperands(operands: readonly string[], flags: object): Operands {
  if (!isCForm(operands)) return { format: operands[0], colours: operands.slice(1) };
  const [first, second, format, ...colours] = operands;
  if (format === undefined || isColour(format) || (colours.length === 0 && !("palette" in flags))) {
    fail(
      "usage",
      `arguments that start with ${quote(first)} must be <default> <transparent> <format> <colour>...; or start with the format`,
      { word: first },
    );
  }
  const clash = ["nearest", "transparent", "tile"].find((flag) => flag in flags);
  if (clash) {
    fail("usage", `--${clash} is for the short form; leave out the two numbers before the format`);
  }
  const rest = isPlaneMap(format)
    ? cPlaneMap(first, second, format)
    : {
        format,
        fallback: parseIndex("default", first),
        transparent: parseIndex("transparent", second),
      };
  return { ...rest, colours, preferLast: true };
}
