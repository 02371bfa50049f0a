import type { Format } from "../codec/format.js";
import { settle } from "../codec/options.js";
import type { Method } from "../compress/index.js";
import { fail } from "../io/error.js";
import { option } from "../io/wording.js";
import type { Language } from "./c-array/spell.js";
import { inC } from "./c-array/write.js";
import { inPython } from "./c-array/write-python.js";
import type { EncodeOptions } from "./options.js";

/** A word of 16 or 32 bits would hold parts of two such pixels. */
function hasThreeBytePixels(format: Format): boolean {
  const packer = format.packer({ ...settle({ format }), width: 1 });
  return packer.takes === "pixels" && packer.pixelBytes === 3;
}

/** The language that the options ask for, or undefined for plain bytes. */
export function languageFor(
  options: EncodeOptions,
  format: Format,
  method?: Method,
): Language | undefined {
  const { toC, toPython, attribute, cType } = options;
  if (toC === undefined) {
    const stray = (["attribute", "cType"] as const).find((name) => options[name] !== undefined);
    if (stray) fail("usage", `${option(stray)} belongs to a C array; add ${option("toC", "NAME")}`);
    return toPython === undefined ? undefined : inPython(toPython);
  }
  if (toPython !== undefined)
    fail("usage", `give ${option("toC")} or ${option("toPython")}, not both`);
  // A stream that is padded to words is read by words.
  const isAligned = (method?.alignment ?? 1) > 1;
  const language = inC(toC, { attribute, cType, bigEndian: format.bigEndian, isAligned });
  if (language.spelling.wordBytes > 1 && !method && hasThreeBytePixels(format)) {
    fail(
      "usage",
      `a pixel of ${format.name} has 3 bytes, so it is no ${cType}; leave out ${option("cType")}, or use a format such as xrgb8888`,
    );
  }
  return language;
}
