// C and C++. Alone, the output is a header of static arrays. With `header`, it is a source file to
// compile, and a header that only declares what is in it.

import { bigEndianMacro } from "../io/c-source.js";
import { fail } from "../io/error.js";
import { isFreeName } from "../io/identifiers.js";
import { fileOption, listOption, textOption, type ValuesOf } from "../io/options.js";
import { alternatives, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import type { Part, Target } from "./asset.js";
import {
  ALIGNED,
  arrayWriter,
  type CTable,
  type CType,
  declarator,
  durationTable,
  PROGMEM,
  TYPE_BYTES,
} from "./c-array.js";
import type { Language, SourceText } from "./language.js";
import {
  checkDistinct,
  checkNames,
  type ListedAsset,
  type Listing,
  listingOf,
  noticeLines,
  type TableField,
  wordNaming,
} from "./listing.js";
import { lvglCode } from "./lvgl.js";
import type { Element } from "./toolchains/arrays.js";
import { toolchainNamed } from "./toolchains/index.js";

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

/** The type of an array's elements: the user's, or else bytes or words as the part has them. */
function elementOf({ hasWords }: Part, { cType }: COptions): Element {
  if (cType) return [cType, cType];
  return hasWords ? ["unsigned short", "uint16_t"] : ["unsigned char", "uint8_t"];
}

function entryType(
  { symbol }: Listing,
  table: readonly (readonly TableField[])[],
  options: COptions,
): string {
  const fields = table[0].map(([name, value], i) => {
    if (typeof value !== "number") return `  const ${elementOf(value, options)[0]} *${name};\n`;
    const isShort = table.every((row) => Number(row[i][1]) <= 0xffff);
    return `  unsigned ${isShort ? "short" : "long"} ${name};\n`;
  });
  return `\ntypedef struct {\n${fields.join("")}} ${symbol}_entry;\n`;
}

function initialiser(row: readonly TableField[]): string {
  return `  { ${row.map(([, value]) => (typeof value === "number" ? value : value.symbol)).join(", ")} },\n`;
}

/** A pointer to each frame of an animation. */
function framePointers({ asset, arrays, tables }: ListedAsset, options: COptions): CTable[] {
  if (!asset.frames) return [];
  const [array] = arrays;
  const { cType } = options;
  const rows = asset.frames.map(({ offset }) => {
    const words = offset / wordBytesOf(options);
    if (Number.isInteger(words)) return `  ${array.symbol} + ${words},\n`;
    return fail(
      "read",
      `a frame of ${array.symbol} starts inside a ${cType}; use a smaller ${option("cType")}`,
    );
  });
  return [[`${cType ?? "unsigned char"} *const ${tables.frames}[${rows.length}]`, rows.join("")]];
}

function plainCode(listing: Listing, options: COptions): CCode {
  const { symbol, arrays, table } = listing;
  const { cType, header, attribute } = options;
  const storage = header ? "const" : "static const";
  const tableName = `${symbol}_entry ${symbol}[${table?.length}]`;
  const frameTables = listing.assets.flatMap((one) => [
    ...framePointers(one, options),
    ...durationTable(one),
  ]);
  const declared = [
    ...arrays.map((array) => {
      const [type, width] = elementOf(array, options);
      return `${type} ${declarator(array, width)}`;
    }),
    ...frameTables.map(([name]) => name),
    ...(table ? [tableName] : []),
  ];
  const externs = header ? `\n${declared.map((name) => `extern const ${name};\n`).join("")}` : "";
  return {
    // Most constants are fields of the table too, and a macro of a field's name would replace it.
    names: table ? [`${symbol}_entry`, ...table[0].map(([name]) => name)] : [],
    includes: cType ? "\n#include <stdint.h>\n" : "",
    declarations: (table ? entryType(listing, table, options) : "") + externs,
    definitions: [
      arrays.some(({ aligned }) => aligned) ? ALIGNED : "",
      ...arrays.flatMap((array) => {
        const [type, width] = elementOf(array, options);
        return arrayWriter(attribute)(array, `${storage} ${type}`, width);
      }),
      ...frameTables.map(([name, rows]) => `\n${storage} ${name} = {\n${rows}};\n`),
      table ? `\n${storage} ${tableName} = {\n${table.map(initialiser).join("")}};\n` : "",
    ],
  };
}

function defines(macros: readonly (readonly [string, number | string])[]): string {
  return macros.map(([name, value]) => `#define ${name} ${value}\n`).join("");
}

function macros({ constants, arrays }: Listing, options: COptions): string {
  const swapped = arrays.filter(
    (array) => array.bigEndian && elementOf(array, options)[1] !== "uint8_t",
  );
  return defines([
    ...constants,
    ...swapped.map(({ symbol }) => [bigEndianMacro(symbol), 1] as const),
  ]);
}

type CFiles = { source: SourceText; header?: SourceText };

function commentOf(listing: Listing): string {
  // A slash beside a star would end or nest the comment, and ?? may start a trigraph.
  const harmless = (line: string): string => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ");
  const lines = noticeLines(listing).map((line) => `${` * ${harmless(line)}`.trimEnd()}\n`);
  const notice = lines.length > 0 ? `/*\n${lines.join("")} */\n` : "";
  return `/* Generated by ${listing.encoder}. */\n${notice}`;
}

/** The start of a header, up to its macros. */
function guardOf({ symbol }: Listing): string {
  return `#ifndef FARBKIT_${symbol}_H\n#define FARBKIT_${symbol}_H\n\n`;
}

/** The whole of a header that only declares, for C and C++. */
function declaring(opening: string, declarations: string): string[] {
  const inCpp = (text: string): string => `\n#ifdef __cplusplus\n${text}\n#endif\n`;
  return [opening, inCpp('extern "C" {'), declarations, inCpp("}"), "\n#endif\n"];
}

/** What the user's attribute needs. `isCompiled` tells that no other file comes before this one. */
function includesOfUser({ attribute, include = [] }: COptions, isCompiled: boolean): string {
  const lines = include.map((name) => `#include ${name[0] === "<" ? name : `"${name}"`}\n`);
  return lines.join("") + (isCompiled && attribute === "PROGMEM" ? PROGMEM : "");
}

function ownFiles(listing: Listing, given: COptions, hasManyInputs: boolean): CFiles {
  const [{ asset }] = listing.assets;
  const options = { ...given, attribute: given.attribute ?? asset.attribute };
  const { header, attribute } = options;
  const isLvgl = asset.lvglFormat !== undefined;
  if (isLvgl && wordBytesOf(options) > 1)
    fail("usage", `an image for LVGL is an array of bytes; leave out ${option("cType")}`);
  const code = isLvgl ? lvglCode(listing, arrayWriter(attribute)) : plainCode(listing, options);
  const { includes, names, declarations, definitions } = code;
  checkNames(listing, names);

  const comment = commentOf(listing);
  const opening = `${guardOf(listing)}${macros(listing, options)}${includes}`;
  const isCompiled = header || isLvgl;
  const users = includesOfUser(options, isCompiled || asset.attribute !== undefined);
  if (!isCompiled)
    return { source: [comment, users, opening, declarations, ...definitions, "\n#endif\n"] };
  if (!header) {
    const constants = hasManyInputs || asset.frames ? `\n${macros(listing, options)}` : "";
    return { source: [comment, users, includes, constants, ...definitions] };
  }
  // The source repeats the declarations, and so compiles wherever the header is kept.
  const declared = declaring(opening, declarations);
  return { source: [comment, users, ...declared, ...definitions], header: [comment, ...declared] };
}

/** As a toolchain's own converter writes them: a source file to link, which may also be included once. */
function toolchainFiles(listing: Listing, options: COptions, target: Target): CFiles {
  const { header, attribute, cType } = options;
  const { name, includes, forms, bankPragma } = toolchainNamed(target.toolchain);
  if (cType) fail("usage", `${name} has its own types; leave out ${option("cType")}`);
  const pragma = target.bank === undefined ? "" : (bankPragma?.(target.bank) ?? "");
  const plainWriter = arrayWriter(attribute);
  let isAligned = false;
  const writeArray: typeof plainWriter = (array, ...type) => {
    isAligned ||= array.aligned === true;
    return plainWriter(array, ...type);
  };
  const all = listing.assets.flatMap((one) =>
    forms[listing.encoder].write(one, writeArray, one.asset.target ?? target, options),
  );
  const constants = all.flatMap((code) => code.macros ?? []);
  checkDistinct([...constants.map(([macro]) => macro), ...all.flatMap((code) => code.names ?? [])]);

  const comment = commentOf(listing);
  const opening = `${guardOf(listing)}${includes}${defines(constants)}`;
  const declared = declaring(opening, `\n${all.map((code) => code.declarations ?? "").join("")}`);
  const definitions = [isAligned ? ALIGNED : "", ...all.flatMap((code) => code.definitions ?? [])];
  const source = [comment, pragma, includesOfUser(options, true), ...declared, ...definitions];
  return header ? { source, header: [comment, ...declared] } : { source };
}

export const c: Language<typeof OPTIONS> = {
  noun: "a C array",
  options: OPTIONS,
  writer(options, hasManyInputs) {
    const naming = wordNaming(options.toC ?? "", "C", isFreeName, hasManyInputs);
    checkCOptions(options);
    return (contents) => {
      const listing = listingOf(contents, naming);
      const { target } = listing.assets[0].asset;
      return target
        ? toolchainFiles(listing, options, target)
        : ownFiles(listing, options, hasManyInputs);
    };
  },
};
