// The objects of Tiled maps as tables of words. The levels of one run have the same types and fields.

import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import type { Warn } from "../io/wording.js";
import type { MapObject } from "../picture/files/tiled/map.js";
import { namedConstants } from "./constants.js";
import { fitsWord, wholeNumberOf } from "./properties.js";

/** An object of a level, as JSON has it. Its position and size are those of the box around it, in pixels. */
export interface LevelObject {
  /** Its class, or else its name, or else its tile as `items_3`, or else `object`. */
  readonly type: string;
  readonly name: string;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly properties: Readonly<Record<string, boolean | number | string>>;
}

export interface ObjectTables {
  /** The number of each type, the place of each field in a row, and the length of a row. */
  readonly constants: Readonly<Record<string, number>>;
  /** A row for each object, and then the type 0. */
  wordsOf(objects: readonly LevelObject[]): number[];
}

const FIELDS = ["type", "x", "y", "width", "height"] as const;
/** The most words in one level's table. */
const MAX_WORDS = 1 << 22;

export function levelObjectOf(object: MapObject): LevelObject {
  const { type, name, tile, properties } = object;
  // Adding 0 turns -0 into 0.
  const [x, y, width, height] = [object.x, object.y, object.width, object.height].map(
    (value) => Math.round(value) + 0,
  );
  const all = Object.fromEntries(properties);
  return { type: type || name || tile || "object", name, x, y, width, height, properties: all };
}

function nameOf({ type, x, y }: LevelObject): string {
  return `the object ${quote(type)} at ${x},${y}`;
}

/** A property that is empty text counts as missing. */
function propertiesOf({ properties }: LevelObject): [string, boolean | number | string][] {
  return Object.entries(properties).filter(([, value]) => value !== "");
}

/** The properties that are whole numbers in all the objects that have them, in alphabetical order. */
function numberProperties(objects: readonly LevelObject[], warn: Warn): string[] {
  const numeric = new Set<string>();
  const others = new Map<string, LevelObject>();
  for (const object of objects) {
    for (const [name, value] of propertiesOf(object)) {
      const number = wholeNumberOf(value);
      if (number !== undefined || typeof value === "number") numeric.add(name);
      if ((number === undefined || !fitsWord(number)) && !others.has(name))
        others.set(name, object);
    }
  }
  for (const [name, object] of others) {
    if (!numeric.delete(name)) continue;
    warn(
      `${nameOf(object)} has ${quote(String(object.properties[name]))} for ${quote(name)}, so the table leaves that property out; give a whole number from -32768 to 65535`,
    );
  }
  return [...numeric].sort();
}

/** `all` has the objects of every level. */
export function objectTables(all: readonly LevelObject[], warn: Warn): ObjectTables {
  const types = [...new Set(all.map(({ type }) => type))].sort();
  const typeNumbers = new Map(types.map((type, i) => [type, i + 1]));
  const extra = numberProperties(all, warn);
  const rowWords = FIELDS.length + extra.length;
  if (all.length * rowWords > MAX_WORDS) {
    const fact = `${all.length} objects of ${rowWords} fields are over the limit of ${MAX_WORDS} words`;
    fail("memory", `${fact}; use fewer objects, or fewer different properties`);
  }
  const rowOf = (object: LevelObject): number[] => {
    const { type, x, y, width, height } = object;
    const own = new Map(propertiesOf(object));
    const row = [typeNumbers.get(type) ?? 0, x, y, width, height];
    if (!row.every(fitsWord))
      fail("read", `${nameOf(object)} does not fit the table's words of 16 bits; split the level`);
    return [...row, ...extra.map((name) => wholeNumberOf(own.get(name) ?? 0) ?? 0)];
  };
  return {
    constants: {
      object_words: rowWords,
      ...namedConstants(
        "field",
        [...FIELDS, ...extra].map((name, i) => [name, i]),
        warn,
      ),
      ...namedConstants("type", typeNumbers, warn),
    },
    wordsOf: (objects) => [...objects.flatMap(rowOf), 0],
  };
}
