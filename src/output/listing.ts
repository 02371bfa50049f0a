// Gives every array and constant of some assets its name. A language then only has to spell them,
// and need not know whether there was one picture or many.

import { fail } from "../io/error.js";
import { identifierFor } from "../io/identifiers.js";
import { printable, quote } from "../io/text.js";
import { type Asset, hasLonePart, type Part } from "./asset.js";

/** What stands for `%` in the names of the parts that many assets share. */
export const SHARED_NAME = "shared";

/** The assets that go into one file. */
export interface FileContents {
  /** In a run with many inputs, `picture` is the name of each. */
  readonly assets: readonly { readonly picture?: string; readonly asset: Asset }[];
  /** The file holds every input of such a run, and so gets a count and a table. */
  readonly isSet: boolean;
}

export interface NamedArray extends Part {
  readonly symbol: string;
}

/** One asset, with its names. */
export interface ListedAsset {
  /** What its other names start with. */
  readonly symbol: string;
  readonly asset: Asset;
  readonly arrays: readonly NamedArray[];
  /** What it has in common with others, which may be in another file. */
  readonly shared?: ListedAsset;
  /** Of an animation: the names of its table of frames and, if any are stated, of their durations. */
  readonly tables: { readonly frames?: string; readonly durations?: string };
}

/** One field of an asset's row in the table: one of its arrays, or a number. */
export type TableField = readonly [name: string, value: NamedArray | number];

export interface Listing {
  /** The name of the whole: that of its table, or else that of its first asset. */
  readonly symbol: string;
  readonly encoder: string;
  readonly constants: readonly (readonly [symbol: string, value: number])[];
  readonly assets: readonly ListedAsset[];
  readonly arrays: readonly NamedArray[];
  /** A row for each asset of a set, all with the same fields. */
  readonly table?: readonly (readonly TableField[])[];
}

/** How a language names things. */
export interface Naming {
  /** What the user wants the names to start with. A `%` stands for a picture's name. */
  readonly prefix: string;
  /** Makes any text a name that the language allows. */
  identifier(text: string): string;
}

function joined(...words: string[]): string {
  return words.filter((word) => word !== "").join("_");
}

function rowOf({ asset, arrays }: ListedAsset): TableField[] {
  const pointers = arrays.flatMap((array): TableField[] => [
    [array.name, array],
    [hasLonePart(asset) ? "size" : `${array.name}_size`, array.bytes.length],
  ]);
  return [...pointers, ...Object.entries(asset.constants)];
}

/** The notices of the assets, each once, as lines that have no control characters. */
export function noticeLines({ assets }: Pick<Listing, "assets">): string[] {
  const notices = [...new Set(assets.flatMap(({ asset }) => asset.notice ?? []))];
  const lines = notices.length > 0 ? notices.join("\n\n").split(/\r\n?|\n/) : [];
  return lines.map((line) => printable(line.replaceAll("\t", " ")));
}

/** Refuses a name that is among `names` twice, or that is `taken`. */
export function checkDistinct(names: readonly string[], taken: readonly string[] = []): void {
  const seen = new Set(taken);
  for (const name of names) {
    if (seen.has(name))
      fail(
        "usage",
        `two things would both be called ${quote(name)}; choose another name, or rename a file`,
      );
    seen.add(name);
  }
}

/** Refuses a listing in which two things have one name. `others` are names that a language adds. */
export function checkNames(
  { symbol, constants, assets, arrays, table }: Listing,
  others: readonly string[] = [],
): void {
  const tables = assets.flatMap((one) => Object.values(one.tables));
  checkDistinct(
    [...arrays.map((array) => array.symbol), ...tables, ...constants.map(([name]) => name)],
    [...(table ? [symbol] : []), ...others],
  );
}

export function listingOf({ assets: given, isSet }: FileContents, naming: Naming): Listing {
  const { prefix, identifier } = naming;
  const template = prefix.includes("%") ? prefix : joined(prefix, "%");
  const listed = (asset: Asset, picture?: string): ListedAsset => {
    const symbol =
      picture === undefined
        ? prefix.replaceAll("%", SHARED_NAME)
        : identifier(template.split("%").join(picture));
    const arrays = asset.parts.map((part) => ({
      ...part,
      symbol: hasLonePart(asset) ? symbol || part.name : identifier(joined(symbol, part.name)),
    }));
    const { frames } = asset;
    const isTimed = frames?.some(({ duration }) => duration > 0);
    const tables = {
      ...(frames && { frames: identifier(joined(symbol, "frames")) }),
      ...(isTimed && { durations: identifier(joined(symbol, "durations")) }),
    };
    return { symbol, asset, arrays, tables, shared: asset.shared && listed(asset.shared) };
  };
  const pictures = given.map(({ picture, asset }) => listed(asset, picture));
  const [{ shared }] = pictures;
  const assets = isSet && shared ? [shared, ...pictures] : pictures;
  const { encoder } = given[0].asset;
  const own = assets.flatMap(({ symbol, asset }) =>
    Object.entries({ ...asset.constants, ...asset.labels }).map(
      ([name, value]) => [identifier(joined(symbol, name)), value] as const,
    ),
  );
  // With a % in it, the prefix names each picture, and nothing names a table.
  const hasTable = isSet && template !== prefix;
  const listing: Listing = {
    symbol: hasTable ? prefix : pictures[0].symbol,
    encoder,
    constants: hasTable ? [[joined(prefix, "count"), pictures.length], ...own] : own,
    assets,
    arrays: assets.flatMap(({ arrays }) => arrays),
    table: hasTable ? pictures.map(rowOf) : undefined,
  };
  checkNames(listing);
  return listing;
}

/** The naming for a language whose names are letters, digits and `_`. `isFree` refuses its keywords. */
export function wordNaming(
  prefix: string,
  language: string,
  isFree: (name: string) => boolean,
  hasManyInputs: boolean,
): Naming {
  const sample = hasManyInputs ? String(prefix).replaceAll("%", "x") : prefix;
  if (typeof prefix !== "string" || !isFree(sample)) {
    fail(
      "usage",
      `${quote(String(prefix))} is not a ${language} identifier; use letters, digits and _, with no digit first, and no word that ${language} reserves`,
    );
  }
  return { prefix, identifier: identifierFor };
}
