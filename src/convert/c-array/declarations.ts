import { constantValue, type Tokens } from "./tokens.js";

/** An array's declaration, up to any `=`. */
export interface Declaration {
  readonly name: string;
  /** The words before the name. */
  readonly type: string;
  /** NaN where a size is absent, or is more than a product of numbers and macros for them. */
  readonly dimensions: readonly number[];
  readonly hasValues: boolean;
}

/** The value of a size such as `8` or `WIDTH * HEIGHT / 8`. */
function evaluate(size: readonly string[], macros: ReadonlyMap<string, number>): number {
  const operand = (token = ""): number => macros.get(token) ?? constantValue(token);
  let value = operand(size[0]);
  for (let i = 1; i < size.length; i += 2) {
    if (size[i] === "*") value *= operand(size[i + 1]);
    else value = size[i] === "/" ? Math.floor(value / operand(size[i + 1])) : Number.NaN;
  }
  return value;
}

/** Stops at each array that the source declares: at its initialiser, if it has one. */
export function* declarations(tokens: Tokens): Generator<Declaration> {
  const macros = new Map<string, number>();
  let words: string[] = [];
  // In `short a[] = {1}, b[] = {2};` the second array has the type of the first.
  let type = "";
  while (tokens.token !== "") {
    const token = tokens.next();
    const [, macro, value] = /^#\s*define\s+(\w+)\s+\(?(\w+)\)?\s*(\/[/*].*)?$/.exec(token) ?? [];
    if (macro) macros.set(macro, macros.has(macro) ? Number.NaN : constantValue(value));
    if (/^[;{}]$/.test(token)) words = [];
    if (!/^[A-Za-z_]/.test(token)) continue;

    const dimensions: number[] = [];
    while (tokens.accept("[")) dimensions.push(evaluate(tokens.until("[", "]"), macros));
    if (dimensions.length === 0) {
      words.push(token);
      continue;
    }
    // Pass attributes such as PROGMEM or __attribute__((aligned(4))).
    while (/^[A-Za-z_(]/.test(tokens.token)) if (tokens.next() === "(") tokens.until("(", ")");
    tokens.accept("=");
    const hasValues = /^[{"]/.test(tokens.token);
    type = words.join(" ") || type;
    if (hasValues || words.includes("extern")) yield { name: token, type, dimensions, hasValues };
  }
}
