// Opens one of Tiled's files, in XML or JSON, and checks each of its values as it is asked for.

import { fail } from "../../../io/error.js";
import { printable, quote } from "../../../io/text.js";
import { decodeText } from "../../../io/text-file.js";
import { type Rgba, rgba8 } from "../../rgba.js";
import type { Reporter } from "../kind.js";
import type { Properties } from "./map.js";
import { jsonOfXml } from "./xml.js";

/** The largest map, tileset or template. */
export const MAX_TEXT_MIB = 32;
/** The most tags of XML, or objects and lists of JSON, in one file. Each takes far more memory than text. */
const MAX_ELEMENTS = 2 ** 20;
/** How deep groups of layers, or classes of properties, may lie in one another. */
export const MAX_DEPTH = 64;

/** Each member of a class repeats the class's name, so a long one would multiply. */
const MAX_PROPERTY_NAME = 256;

const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** One element of XML, or one object of JSON. XML has only text, so a number may come as that. */
export class Fields {
  readonly #values: Readonly<Record<string, unknown>>;
  #knownProperties?: Map<string, Properties>;

  /** `noun` is what errors call it. */
  constructor(
    values: unknown,
    readonly noun: string,
    readonly report: Reporter,
  ) {
    this.#values = isRecord(values) ? values : report.damaged(`${noun} has the wrong form`);
  }

  raw(key: string): unknown {
    return (Object.hasOwn(this.#values, key) ? this.#values[key] : undefined) ?? undefined;
  }

  has(key: string): boolean {
    return this.raw(key) !== undefined;
  }

  text(key: string, fallback = ""): string {
    const value = this.raw(key) ?? fallback;
    return typeof value === "string" ? value : this.#refuse(key);
  }

  /** Without a `fallback`, it must be there. */
  number(key: string, fallback?: number): number {
    const given = this.raw(key) ?? fallback;
    const value = typeof given === "string" && DECIMAL.test(given) ? Number(given) : given;
    return typeof value === "number" && Number.isFinite(value) ? value : this.#refuse(key);
  }

  /** A whole number of 32 bits, from `least` on. */
  count(key: string, least: number, fallback?: number): number {
    const value = this.number(key, fallback);
    return Number.isInteger(value) && value >= least && value < 2 ** 32 ? value : this.#refuse(key);
  }

  flag(key: string, fallback: boolean): boolean {
    const value = this.raw(key) ?? fallback;
    const word = typeof value === "object" ? "" : String(value).toLowerCase();
    return /^(0|1|false|true)$/.test(word) ? word === "1" || word === "true" : this.#refuse(key);
  }

  /** Tiled writes #rrggbb or #aarrggbb, and may leave out the #. */
  colour(key: string): Rgba | undefined {
    const digits = this.text(key).replace(/^#/, "");
    if (digits === "") return undefined;
    if (!/^([\da-f]{2}){3,4}$/i.test(digits)) this.#refuse(key);
    const argb = Number.parseInt(digits.padStart(8, "f"), 16);
    return rgba8((argb >> 16) & 255, (argb >> 8) & 255, argb & 255, argb >>> 24);
  }

  /** What is absent has no fields. */
  child(key: string, noun: string): Fields {
    return new Fields(this.raw(key) ?? {}, noun, this.report);
  }

  list(key: string, noun: string): Fields[] {
    const items = this.raw(key) ?? [];
    if (!Array.isArray(items)) this.#refuse(key);
    return items.map((item) => new Fields(item, noun, this.report));
  }

  /** Tiled 1.9 wrote `class`, and the versions before and after it write `type`. */
  className(): string {
    return this.text("type") || this.text("class");
  }

  keys(): string[] {
    return Object.keys(this.#values);
  }

  /** They are read once, since any number of objects may ask their template or their tile. */
  properties(key = "properties"): Properties {
    this.#knownProperties ??= new Map();
    const found = this.#knownProperties.get(key) ?? new Map(this.#properties(key, "", 0));
    this.#knownProperties.set(key, found);
    return found;
  }

  /** They are a list or, within a class and before Tiled 1.2, an object with a member for each. */
  #properties(key: string, prefix: string, depth: number): [string, boolean | number | string][] {
    if (depth > MAX_DEPTH) this.report.damaged("its properties are nested too deeply");
    const given = this.raw(key);
    const list = isRecord(given)
      ? Object.entries(given).map(([name, value]) => new Fields({ name, value }, "", this.report))
      : this.list(key, "a property");
    return list.flatMap((property): [string, boolean | number | string][] => {
      const [name, type] = [prefix + property.text("name"), property.text("type")];
      if (prefix !== "" && name.length > MAX_PROPERTY_NAME)
        this.report.damaged(
          `a member of a class has a name of over ${MAX_PROPERTY_NAME} characters`,
        );
      const value = property.raw("value") ?? "";
      if (type === "list") return [];
      if (typeof value === "object") return property.#properties("value", `${name}.`, depth + 1);
      if (type === "bool") return [[name, property.flag("value", false)]];
      if (type === "int" || type === "float" || type === "object")
        return [[name, property.number("value")]];
      return [[name, value as boolean | number | string]];
    });
  }

  #refuse(key: string): never {
    const value = this.raw(key);
    if (value === undefined) return this.report.damaged(`${this.noun} has no ${key}`);
    const shown = typeof value === "object" ? "in the wrong form" : quote(String(value));
    return this.report.damaged(`${this.noun} has the ${key} ${shown}`);
  }
}

function parseJson(text: string, { damaged }: Reporter): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const at = /at position (\d+)/.exec(error.message)?.[1];
    const line = text.slice(0, Number(at)).split("\n").length;
    return damaged(at === undefined ? "it is not valid JSON" : `line ${line} is not valid JSON`);
  }
}

function hasTooManyElements(text: string): boolean {
  const start = /[<{[]/g;
  let count = 0;
  while (count <= MAX_ELEMENTS && start.test(text)) count++;
  return count > MAX_ELEMENTS;
}

/** The outermost element of a file that should hold a `type`. */
export function parseDocument(
  bytes: Uint8Array,
  type: "map" | "tileset" | "template",
  report: Reporter,
): Fields {
  const { name } = report;
  const refuse = (limit: string): never =>
    fail(
      "memory",
      `${name} is over the limit of ${limit} for a Tiled file; split it, or have Tiled compress its layers with zlib`,
    );
  if (bytes.length > MAX_TEXT_MIB * 2 ** 20) refuse(`${MAX_TEXT_MIB} MiB`);
  const text = decodeText(bytes);
  if (hasTooManyElements(text)) refuse(`${MAX_ELEMENTS} elements`);
  const values = /^\s*</.test(text) ? jsonOfXml(text, report) : parseJson(text, report);
  const root = new Fields(values, `the ${type}`, report);
  const found = root.text("type", type);
  if (found === type) return root;
  if (type === "map" && found === "tileset")
    fail("read", `${name} is a Tiled tileset; give a map that uses it, or the tileset's picture`);
  return report.damaged(`it holds a ${printable(found.slice(0, 40))} and no ${type}`);
}
