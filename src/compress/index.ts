import { checkBytes } from "../io/bytes.js";
import { fail } from "../io/error.js";
import type { Named } from "../io/options.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import { aplib } from "./aplib.js";
import { gbcompress } from "./gbcompress.js";
import { lz4w } from "./lz4w.js";
import { lz10, lz11 } from "./lz77.js";
import { Method, type Unpacked } from "./method.js";
import { neslib } from "./neslib.js";
import { pb16 } from "./pb16.js";
import { psgaiden } from "./psgaiden.js";
import { rl30 } from "./rl30.js";
import { zx0, zx0Classic } from "./zx0.js";

export type { Measured, Method, Unpacked } from "./method.js";
export { LIMIT, LIMIT_MIB } from "./method.js";

const STRATEGIES = [
  lz10,
  lz11,
  rl30,
  zx0,
  zx0Classic,
  aplib,
  gbcompress,
  psgaiden,
  lz4w,
  neslib,
  pb16,
] as const;

export const METHODS: readonly Method[] = STRATEGIES.map((strategy) => new Method(strategy));

export type MethodName = Named<(typeof STRATEGIES)[number]["name"]>;

/** The method that has this name, in any letter case. */
export function findMethod(name: string): Method {
  const text = String(name);
  const found = METHODS.find((method) => method.name === text.toLowerCase());
  if (found) return found;
  const names = METHODS.map((method) => method.name);
  fail(
    "usage",
    `${quote(text)} is not a method of compression (nearest: ${alternatives(nearestNames(text, names))}); use ${alternatives(names)}`,
    { word: text },
  );
}

/** The method that an option names, if it was given. */
export function optionalMethod(name: string | undefined): Method | undefined {
  return name === undefined ? undefined : findMethod(name);
}

/** Packs `data`, and pads the stream as its method asks. */
export function compress(data: Uint8Array, method: MethodName): Uint8Array {
  const found = findMethod(method);
  return found.pad(found.pack(checkBytes("the data", data)));
}

/** Unpacks the stream at the start of `bytes`. What follows it is ignored. */
export function decompress(bytes: Uint8Array, method: MethodName): Unpacked {
  return findMethod(method).unpack(checkBytes("the stream", bytes));
}
