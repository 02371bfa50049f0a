// Loads the files that a map refers to, and holds them all to one set of limits.

import { posix } from "node:path";
import { checkBytes } from "../../../io/bytes.js";
import { FarbkitError, fail } from "../../../io/error.js";
import { printable, quote } from "../../../io/text.js";
import { option } from "../../../io/wording.js";
import type { Image } from "../../image.js";
import type { PixelReader } from "../../reader.js";
import { type ReadFile, reporterFor } from "../kind.js";
import { type Fields, MAX_TEXT_MIB, parseDocument } from "./fields.js";

/** The most of each that a map may have, together with the files that it refers to. */
const LIMITS = {
  cells: [2 ** 25, "cells in its layers; split it"],
  layers: [2 ** 10, "tile layers; merge some, or hide them"],
  tiles: [2 ** 18, "tiles in its tilesets; remove those that it does not use"],
  pixels: [2 ** 25, "pixels in its tilesets; remove the tiles that it does not use"],
  properties: [2 ** 22, "properties in its objects; give their templates and tiles fewer"],
  text: [MAX_TEXT_MIB * 2 ** 20, "bytes in its tilesets and templates; list fewer of them"],
} as const;
/** A tileset's picture may be a map, whose tileset's picture may be one too. */
const MAX_NESTED_MAPS = 4;

/** A map, a tileset or a template. */
export interface TiledFile {
  readonly fields: Fields;
  /** Where its own references start from, as a path from the folder of the outermost map. */
  readonly folder: string;
}

/** Decodes a picture of any kind, which is in `folder` and which errors call `name`. */
type OpenPicture = (bytes: Uint8Array, name: string, folder: string) => Promise<PixelReader>;

function pathOf(source: string, { folder }: TiledFile): string {
  const path = source.replaceAll("\\", "/");
  return /^([a-z]:)?\//i.test(path) ? path : posix.join(folder, path);
}

export class References {
  readonly #readFile?: ReadFile;
  readonly #openPicture: OpenPicture;
  readonly #pictures = new Map<string, Image>();
  readonly #counts = { cells: 0, layers: 0, tiles: 0, pixels: 0, properties: 0, text: 0 };
  #depth = 0;

  constructor(readFile: ReadFile | undefined, openPicture: OpenPicture) {
    this.#readFile = readFile;
    this.#openPicture = openPicture;
  }

  document(source: string, owner: TiledFile, type: "tileset" | "template"): TiledFile {
    const path = pathOf(source, owner);
    const report = reporterFor(
      { name: `Tiled ${type}` },
      printable(path),
      owner.fields.report.warn,
    );
    const bytes = this.#read(path, owner);
    this.count("text", bytes.length);
    return { fields: parseDocument(bytes, type, report), folder: posix.dirname(path) };
  }

  async picture(source: string, owner: TiledFile): Promise<Image> {
    const path = pathOf(source, owner);
    const picture =
      this.#pictures.get(path) ??
      (await this.#decode(this.#read(path, owner), printable(path), posix.dirname(path)));
    this.#pictures.set(path, picture);
    return picture;
  }

  embeddedPicture(bytes: Uint8Array, { fields, folder }: TiledFile): Promise<Image> {
    return this.#decode(bytes, `a picture in ${fields.report.name}`, folder);
  }

  /** Call this before allocating. */
  count(what: keyof typeof LIMITS, more: number): void {
    const [limit, wording] = LIMITS[what];
    this.#counts[what] += more;
    if (this.#counts[what] > limit)
      fail("memory", `the map is over the limit of ${limit} ${wording}`);
  }

  async #decode(bytes: Uint8Array, name: string, folder: string): Promise<Image> {
    if (++this.#depth > MAX_NESTED_MAPS) {
      const fact = `${name} lies more than ${MAX_NESTED_MAPS} tilesets deep`;
      fail(
        "read",
        `${fact}, as when a map is its own tileset's picture; give that another picture`,
      );
    }
    const reader = await this.#openPicture(bytes, name, folder);
    this.#depth--;
    this.count("pixels", reader.width * reader.height);
    return reader.readImage();
  }

  #read(path: string, { fields: { report } }: TiledFile): Uint8Array {
    const fact = `${report.name} refers to ${quote(path)}`;
    if (path.includes("\0")) report.damaged(`${quote(path)} is no file's name`);
    // Windows would log in to that computer, which a map from a stranger must not bring about.
    if (path.startsWith("//"))
      fail(
        "read",
        `${fact}, which is on another computer; copy it beside the map, and mend its path in Tiled`,
      );
    if (!this.#readFile) fail("usage", `${fact}; give ${option("readFile")}, to load that`);
    try {
      return checkBytes(`what ${option("readFile")} returns`, this.#readFile(path));
    } catch (cause) {
      if (cause instanceof FarbkitError) throw cause;
      const reason = printable(cause instanceof Error ? cause.message : String(cause));
      fail("read", `${fact}, which cannot be read (${reason}); put it there`, { cause });
    }
  }
}
