// What the words of a declaration or a cast say of an integer type.

export interface Type {
  /** In bits, where every compiler agrees. It is "other" for what is no integer. */
  readonly size?: number | "bool" | "int" | "long" | "other";
  /** Of two words that give a size, the surer one counts. */
  readonly sureness?: number;
  readonly isUnsigned?: boolean;
}

/** The sureness of a name that only ends like a type, as both `prog_uchar` and `START_BYTE` do. */
export const HINTED = 1;
/** A name such as `u8` or `byte` is less sure than C's own, and `int` yields to `long` or `short`. */
const [CUSTOMARY, INT, LONG, STANDARD] = [2, 3, 4, 5];
export const OTHER: Type = { size: "other", sureness: Infinity };

// biome-ignore format: a table
const KEYWORDS = new Map<string, Type>([
  ["char", { size: 8, sureness: STANDARD }], ["short", { size: 16, sureness: STANDARD }],
  ["int", { size: "int", sureness: INT }], ["long", { size: "long", sureness: LONG }],
  ["signed", { size: "int", isUnsigned: false }], ["unsigned", { size: "int", isUnsigned: true }],
  ["size_t", { size: "int", sureness: LONG, isUnsigned: true }],
  ...["bool", "_Bool"].map((word) => [word, { size: "bool", sureness: STANDARD }] as const),
  ...["float", "double", "struct", "union", "*"].map((word) => [word, OTHER] as const),
]);
const STANDARD_NAME = /^(?:u?int(?:_least)?|char)(8|16|32|64)_t$/;
const CUSTOMARY_NAME = /(?:^|_)(u?char|byte|u?short|d?word|(?:u?int|[us])(8|16|32|64)(?:_t)?)$/i;

/** What one word says of a type, if anything. */
export function typeNamed(word: string): Type | undefined {
  const known = KEYWORDS.get(word);
  if (known) return known;
  const standard = STANDARD_NAME.exec(word);
  if (standard) return { size: +standard[1], sureness: STANDARD, isUnsigned: word[0] !== "i" };
  const [, name, bits] = CUSTOMARY_NAME.exec(word) ?? [];
  if (!name) return undefined;
  const size = bits ? +bits : /^d/i.test(name) ? 32 : /short|word/i.test(name) ? 16 : 8;
  const isUnsigned = /^char/i.test(name) ? undefined : /^[ubdw]/i.test(name);
  return { size, sureness: name === word ? CUSTOMARY : HINTED, isUnsigned };
}

/** The type that two parts of one declaration make, such as `unsigned` and `short`. */
export function combine(a: Type, b: Type): Type {
  const lead = (b.sureness ?? 0) - (a.sureness ?? 0);
  const [sure, less] = lead > 0 || a.size === undefined ? [b, a] : [a, b];
  const isUnsigned =
    sure.isUnsigned ?? (less.size === "int" || less.size === "long" ? less.isUnsigned : undefined);
  if (a.size === "long" && b.size === "long") return { size: 64, sureness: STANDARD, isUnsigned };
  const clash = lead === 0 && less.size !== undefined && less.size !== sure.size;
  return { size: clash ? "other" : sure.size, sureness: sure.sureness, isUnsigned };
}
