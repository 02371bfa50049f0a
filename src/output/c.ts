// C and C++. Alone, the output is a header of static arrays. With `header`, it is a source file to
// compile, and a header that only declares what is in it.

import { bigEndianMacro } from "../io/c-source.js";
import { fail } from "../io/error.js";
import { isFreeName } from "../io/identifiers.js";
import { fileOption, listOption, textOption, type ValuesOf } from "../io/options.js";
import { alternatives, plural, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { inHex, type Language, type SourceText } from "./language.js";
import {
  checkNames,
  type Listing,
  listingOf,
  type NamedArray,
  type TableField,
  wordNaming,
} from "./listing.js";
import { lvglCode } from "./lvgl.js";

const TYPE_BYTES = { uint8_t: 1, uint16_t: 2, uint32_t: 4 } as const;
export type CType = keyof typeof TYPE_BYTES;

const OPTIONS = {
  /** Write C, with an array of this name, or with arrays whose names start with it. */
  toC: textOption("NAME", "write C, with arrays and constants named after NAME"),
  /** Write the definitions as a source file, and their declarations as a header of its own. */
  header: fileOption<boolean>("FILE", "declare them in FILE, and write a source file to compile"),
  /** The type of the arrays' elements, which are words in the machine's own byte order. */
  cType: textOption<CType>("TYPE", "their elements: uint8_t, uint16_t or uint32_t"),
  /** A word such as `PROGMEM` to put after each array's name. */
  attribute: textOption("WORD", "add a word such as PROGMEM to each array"),
  /** Headers to include before the arrays, each as `name.h` or `<name.h>`. */
  include: listOption("HEADER", "include the header that defines that word; may be given again"),
};
type COptions = ValuesOf<typeof OPTIONS>;

/** Defines an array. `type` has its storage class and qualifiers too. */
export type ArrayWriter = (array: NamedArray, type: string) => SourceText;

/** The C for a listing, in our own form or a library's. */
export interface CCode {
  /** What both the declarations and the definitions need first. */
  readonly includes: string;
  /** The names that it uses beside those of the listing. */
  readonly names: readonly string[];
  readonly declarations: string;
  readonly definitions: SourceText;
}

/** A word, perhaps with arguments: `PROGMEM`, `__attribute__((section(".gfx")))`. */
const ATTRIBUTE = /^[A-Za-z_]\w*(\(([\w(), ]|"[\w.]*")*\))?( [A-Za-z_]\w*)*$/;
const HEADER_NAME = /^(<[\w./+-]+>|[\w./+ -]+)$/;

/** Compilers for 8-bit machines lack this attribute, and have no need of it. */
const ALIGNED = `
#if !defined FARBKIT_ALIGNED && defined __GNUC__
#define FARBKIT_ALIGNED __attribute__((aligned(4)))
#elif !defined FARBKIT_ALIGNED
#define FARBKIT_ALIGNED
#endif
`;

/** A source file of its own does not get this word from Arduino.h. */
const PROGMEM = `#if defined __AVR__
#include <avr/pgmspace.h>
#elif defined ESP8266
#include <pgmspace.h>
#elif !defined PROGMEM
#define PROGMEM
#endif
`;

function checkCOptions({ attribute, cType, include = [] }: COptions): void {
  if (attribute !== undefined && !ATTRIBUTE.test(attribute))
    fail("usage", `${quote(attribute)} is not an attribute; give a word such as PROGMEM`);
  if (cType !== undefined && !Object.hasOwn(TYPE_BYTES, cType)) {
    const types = alternatives(Object.keys(TYPE_BYTES));
    fail("usage", `${option("cType")} is ${quote(String(cType))}; give ${types}`);
  }
  if (!Array.isArray(include) || !include.every((name) => HEADER_NAME.test(name)))
    fail(
      "usage",
      `${option("include")} takes the names of headers; give each as name.h or <name.h>`,
    );
}

function wordBytesOf({ cType }: COptions): number {
  return cType ? TYPE_BYTES[cType] : 1;
}

/** The array's name and length, as both its declaration and its definition have them. */
function declarator({ symbol, bytes, hasThreeBytePixels }: NamedArray, options: COptions): string {
  const { cType } = options;
  const wordBytes = wordBytesOf(options);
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

function arrayWriter(options: COptions): ArrayWriter {
  const wordBytes = wordBytesOf(options);
  return (array, type) => {
    const { bytes, bigEndian, aligned } = array;
    const words = [
      type,
      declarator(array, options),
      options.attribute,
      aligned && "FARBKIT_ALIGNED",
    ];
    const values = inHex(bytes, { line: "\n ", before: " 0x", after: ",", wordBytes, bigEndian });
    return [`\n${words.filter(Boolean).join(" ")} = {`, values, "\n};\n"];
  };
}

function entryType(
  { symbol }: Listing,
  table: readonly (readonly TableField[])[],
  element: string,
): string {
  const fields = table[0].map(([name, value], i) => {
    if (typeof value !== "number") return `  const ${element} *${name};\n`;
    const isShort = table.every((row) => Number(row[i][1]) <= 0xffff);
    return `  unsigned ${isShort ? "short" : "long"} ${name};\n`;
  });
  return `\ntypedef struct {\n${fields.join("")}} ${symbol}_entry;\n`;
}

function initialiser(row: readonly TableField[]): string {
  return `  { ${row.map(([, value]) => (typeof value === "number" ? value : value.symbol)).join(", ")} },\n`;
}

function plainCode(listing: Listing, options: COptions): CCode {
  const { symbol, arrays, table } = listing;
  const { cType, header } = options;
  const element = cType ?? "unsigned char";
  const storage = header ? "const" : "static const";
  const tableName = `${symbol}_entry ${symbol}[${table?.length}]`;
  const declared = [
    ...arrays.map((array) => `${element} ${declarator(array, options)}`),
    ...(table ? [tableName] : []),
  ];
  const externs = header ? `\n${declared.map((name) => `extern const ${name};\n`).join("")}` : "";
  return {
    // Most constants are fields of the table too, and a macro of a field's name would replace it.
    names: table ? [`${symbol}_entry`, ...table[0].map(([name]) => name)] : [],
    includes: cType ? "\n#include <stdint.h>\n" : "",
    declarations: (table ? entryType(listing, table, element) : "") + externs,
    definitions: [
      arrays.some(({ aligned }) => aligned) ? ALIGNED : "",
      ...arrays.flatMap((array) => arrayWriter(options)(array, `${storage} ${element}`)),
      table ? `\n${storage} ${tableName} = {\n${table.map(initialiser).join("")}};\n` : "",
    ],
  };
}

function macros({ constants, arrays }: Listing, options: COptions): string {
  const swapped = arrays.filter(({ bigEndian }) => bigEndian && wordBytesOf(options) > 1);
  const all = [...constants, ...swapped.map(({ symbol }) => [bigEndianMacro(symbol), 1])];
  return all.map(([name, value]) => `#define ${name} ${value}\n`).join("");
}

function cFiles(
  listing: Listing,
  options: COptions,
  hasManyInputs: boolean,
): { source: SourceText; header?: SourceText } {
  const { header, attribute, include = [] } = options;
  const isLvgl = listing.assets[0].asset.lvglFormat !== undefined;
  if (isLvgl && wordBytesOf(options) > 1)
    fail("usage", `an image for LVGL is an array of bytes; leave out ${option("cType")}`);
  const code = isLvgl ? lvglCode(listing, arrayWriter(options)) : plainCode(listing, options);
  const { includes, names, declarations, definitions } = code;
  checkNames(listing, names);

  const comment = `/* Generated by ${listing.encoder}. */\n`;
  const guard = `FARBKIT_${listing.symbol}_H`;
  const opening = `#ifndef ${guard}\n#define ${guard}\n\n${macros(listing, options)}${includes}`;
  const isCompiled = header || isLvgl;
  const users =
    include.map((name) => `#include ${name[0] === "<" ? name : `"${name}"`}\n`).join("") +
    (isCompiled && attribute === "PROGMEM" ? PROGMEM : "");
  if (!isCompiled)
    return { source: [comment, users, opening, declarations, ...definitions, "\n#endif\n"] };
  if (!header) {
    const constants = hasManyInputs ? `\n${macros(listing, options)}` : "";
    return { source: [comment, users, includes, constants, ...definitions] };
  }
  // The source repeats the declarations, and so compiles wherever the header is kept.
  const inCpp = (text: string): string => `\n#ifdef __cplusplus\n${text}\n#endif\n`;
  const declared = [opening, inCpp('extern "C" {'), declarations, inCpp("}"), "\n#endif\n"];
  return { source: [comment, users, ...declared, ...definitions], header: [comment, ...declared] };
}

export const c: Language<typeof OPTIONS> = {
  noun: "a C array",
  options: OPTIONS,
  writer(options, hasManyInputs) {
    const naming = wordNaming(options.toC ?? "", "C", isFreeName, hasManyInputs);
    checkCOptions(options);
    return (contents) => cFiles(listingOf(contents, naming), options, hasManyInputs);
  },
};
