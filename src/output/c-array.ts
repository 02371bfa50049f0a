// One array in C.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { inHex, type SourceText } from "./language.js";
import type { ListedAsset, NamedArray } from "./listing.js";

export const TYPE_BYTES = { uint8_t: 1, uint16_t: 2, uint32_t: 4 } as const;
export type CType = keyof typeof TYPE_BYTES;

/** Defines an array. `type` has its storage class and qualifiers too. `width` is that of an element. */
export type ArrayWriter = (array: NamedArray, type: string, width?: CType) => SourceText;

/** Compilers for 8-bit machines lack this attribute, and have no need of it. */
export const ALIGNED = `
#if !defined FARBKIT_ALIGNED && defined __GNUC__
#define FARBKIT_ALIGNED __attribute__((aligned(4)))
#elif !defined FARBKIT_ALIGNED
#define FARBKIT_ALIGNED
#endif
`;

/** A source file of its own does not get this word from Arduino.h. */
export const PROGMEM = `#if defined __AVR__
#include <avr/pgmspace.h>
#elif defined ESP8266
#include <pgmspace.h>
#elif !defined PROGMEM
#define PROGMEM
#endif
`;

/** The array's name and length, as both its declaration and its definition have them. */
export function declarator(array: NamedArray, cType: CType = "uint8_t"): string {
  const { symbol, bytes, hasThreeBytePixels } = array;
  const wordBytes = TYPE_BYTES[cType];
  if (bytes.length === 0)
    fail(
      "read",
      `${symbol} would have no bytes, and C has no empty arrays; give an input that is not empty`,
    );
  if (hasThreeBytePixels && wordBytes > 1) {
    fail(
      "usage",
      `a pixel of this format has 3 bytes, so it is no ${cType}; leave out ${option("cType")}, or use a format such as xrgb8888`,
    );
  }
  if (bytes.length % wordBytes !== 0) {
    fail(
      "read",
      `${symbol} takes ${plural(bytes.length, "byte")}, which is not a whole number of ${cType}; use a smaller ${option("cType")}`,
    );
  }
  return `${symbol}[${bytes.length / wordBytes}]`;
}

/** `attribute` is a word to put after each array's name. */
export function arrayWriter(attribute?: string): ArrayWriter {
  return (array, type, width = "uint8_t") => {
    const { bytes, bigEndian, aligned } = array;
    const words = [type, declarator(array, width), attribute, aligned && "FARBKIT_ALIGNED"];
    const wordBytes = TYPE_BYTES[width];
    const values = inHex(bytes, { line: "\n ", before: " 0x", after: ",", wordBytes, bigEndian });
    return [`\n${words.filter(Boolean).join(" ")} = {`, values, "\n};\n"];
  };
}

/** A constant array of numbers or pointers: what follows `const` in its declaration, and its rows. */
export type CTable = [declarator: string, rows: string];

/** An animation's durations, if it has any. */
export function durationTable({ asset: { frames = [] }, tables }: ListedAsset): CTable[] {
  if (tables.durations === undefined) return [];
  const type = frames.every(({ duration }) => duration <= 0xffff) ? "short" : "long";
  const rows = frames.map(({ duration }) => `  ${duration},\n`);
  return [[`unsigned ${type} ${tables.durations}[${frames.length}]`, rows.join("")]];
}
