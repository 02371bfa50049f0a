// What the words of a declaration or a cast say of an integer type.

export interface Type {
  /** In bits, where every compiler agrees. It is "other" for what is no integer. */
  readonly size?: number | "bool" | "int" | "long" | "other";
  /** Of two words that give a size, the one of higher priority counts. */
  readonly priority?: number;
  readonly isUnsigned?: boolean;
}

/**
 * Priorities: a name that only ends like a type, as `prog_uchar` does, yields to one such as `u8` or
 * `byte`, and those yield to C's own. `int` yields to `long` or `short`.
 */
const [SUFFIX, CUSTOMARY, INT, LONG, STANDARD] = [1, 2, 3, 4, 5];
export const OTHER: Type = { size: "other", priority: Infinity };

// biome-ignore format: a table
const KEYWORDS = new Map<string, Type>([
  ["char", { size: 8, priority: STANDARD }], ["short", { size: 16, priority: STANDARD }],
  ["int", { size: "int", priority: INT }], ["long", { size: "long", priority: LONG }],
  ["signed", { size: "int", isUnsigned: false }], ["unsigned", { size: "int", isUnsigned: true }],
  ["size_t", { size: "int", priority: LONG, isUnsigned: true }],
  ...["bool", "_Bool"].map((word) => [word, { size: "bool", priority: STANDARD }] as const),
  ...["float", "double", "struct", "union", "*"].map((word) => [word, OTHER] as const),
]);
const STANDARD_NAME = /^(?:u?int(?:_least)?|char)(8|16|32|64)_t$/;
const CUSTOMARY_NAME = /(?:^|_)(u?char|byte|u?short|d?word|(?:u?int|[us])(8|16|32|64)(?:_t)?)$/i;

/** Whether a name that ends like a type is as likely to be a value's, as `START_BYTE` is. */
export const mayBeValue = (word: string): boolean =>
  /_(BYTE|CHAR|SHORT|D?WORD|byte|word)$/.test(word);

/** What one word says of a type, if anything. */
export function typeNamed(word: string): Type | undefined {
  const known = KEYWORDS.get(word);
  if (known) return known;
  const standard = STANDARD_NAME.exec(word);
  if (standard) return { size: +standard[1], priority: STANDARD, isUnsigned: word[0] !== "i" };
  const [, name, bits] = CUSTOMARY_NAME.exec(word) ?? [];
  if (!name) return undefined;
  const size = bits ? +bits : /^d/i.test(name) ? 32 : /short|word/i.test(name) ? 16 : 8;
  const isUnsigned = /^char/i.test(name) ? undefined : /^[ubdw]/i.test(name);
  return { size, priority: name === word ? CUSTOMARY : SUFFIX, isUnsigned };
}

/** The type that two parts of one declaration make, such as `unsigned` and `short`. */
export function combine(a: Type, b: Type): Type {
  const lead = (b.priority ?? 0) - (a.priority ?? 0);
  const [winner, loser] = lead > 0 || a.size === undefined ? [b, a] : [a, b];
  const isUnsigned =
    winner.isUnsigned ??
    (loser.size === "int" || loser.size === "long" ? loser.isUnsigned : undefined);
  if (a.size === "long" && b.size === "long") return { size: 64, priority: STANDARD, isUnsigned };
  const clash = lead === 0 && loser.size !== undefined && loser.size !== winner.size;
  return { size: clash ? "other" : winner.size, priority: winner.priority, isUnsigned };
}
