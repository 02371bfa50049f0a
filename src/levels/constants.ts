import { quote } from "../io/text.js";
import type { Warn } from "../io/wording.js";

/** Constants for things that have names in Tiled. Where two names would become one, the later also has its value. */
export function namedConstants(
  prefix: string,
  values: Iterable<readonly [name: string, value: number]>,
  warn: Warn,
): Record<string, number> {
  const constants: Record<string, number> = {};
  for (const [name, value] of values) {
    const plain = `${prefix}_${name.replace(/\W/gu, "_")}`;
    let key = plain;
    while (key in constants) key += `_${value}`;
    if (key !== plain)
      warn(`the name ${plain} is taken, so ${quote(name)} has the constant ${key}`);
    constants[key] = value;
  }
  return constants;
}
