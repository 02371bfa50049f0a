// An option is declared once, as a row in a table. From the table come the type of the library's
// options, the check of a caller's keys, and the command's flags with their help. The row `baseTile`
// is the flag `--base-tile`.

import { fail } from "./error.js";
import { parseInteger } from "./numbers.js";
import { alternatives, nearestNames, quote } from "./text.js";
import { option, type WarningOptions, warnerOf } from "./wording.js";

/** How an option is written on a command line. */
export interface Flag<Value> {
  readonly help: string;
  /** What the help calls its value, such as `N`. A flag with no argument is a switch. */
  readonly argument?: string;
  /** The letter of its short form. */
  readonly short?: string;
  /** The switch starts with `--no-`, and makes the option false. */
  readonly isNegative?: boolean;
  /** `flag` is for errors. `earlier` is the value so far, if the flag was given before. */
  parse?(text: string, flag: string, earlier?: Value): Value;
}

/** The library takes a `Value` for it, and its flag gives a `FlagValue`. */
export interface Option<Value, FlagValue = Value> {
  readonly flag?: Flag<FlagValue>;
  readonly isRequired?: boolean;
  /** Never set. It only carries the type. */
  readonly value?: Value;
}

export type OptionTable = Readonly<Record<string, Option<unknown>>>;

type Required = { readonly isRequired: true };
type ValueOf<Row> = Row extends Option<infer Value, unknown> ? Value : never;

/** The values that the library takes for the rows of a table. */
export type ValuesOf<Table> = {
  readonly [Key in keyof Table as Table[Key] extends Required ? Key : never]: ValueOf<Table[Key]>;
} & {
  readonly [Key in keyof Table as Table[Key] extends Required ? never : Key]?: ValueOf<Table[Key]>;
};

/** The options of a library call that has this table. */
export type OptionsOf<Table> = ValuesOf<Table> & WarningOptions;

/** What the flags of a command that has this table give. */
export type FlagsOf<Table> = {
  readonly [Key in keyof Table]?: Table[Key] extends Option<unknown, infer Value> ? Value : never;
};

export function switchOption(help: string, short?: string): Option<boolean> {
  return { flag: { help, short } };
}

/** An option that is on unless it is false. Its flag starts with `--no-`. */
export function negativeOption(help: string): Option<boolean> {
  return { flag: { help, isNegative: true } };
}

/** An option whose flag takes a word as it is. The library checks it. */
export function textOption<Value = string>(
  argument: string,
  help: string,
  short?: string,
): Option<NoInfer<Value>> {
  return { flag: { argument, help, short } };
}

/** An option whose flag names a file, and for which the library takes what the file holds. */
export function fileOption<Value>(argument: string, help: string): Option<Value, string> {
  return { flag: { argument, help } };
}

export function parsedOption<Value>(
  argument: string,
  help: string,
  parse: Flag<Value>["parse"],
  short?: string,
): Option<Value> {
  return { flag: { argument, help, parse, short } };
}

/** An option whose flag takes a decimal or `0x` number. */
export function integerOption(
  argument: string,
  help: string,
  min = 0,
  max?: number,
): Option<number> {
  return parsedOption(argument, help, (text, flag) => parseInteger(flag, text, min, max));
}

/** An option whose flag may be given again. Its value is the list of them all. */
export function listOption(
  argument: string,
  help: string,
  short?: string,
): Option<readonly string[]> {
  return parsedOption(argument, help, (text, _, earlier = []) => [...earlier, text], short);
}

/** An option with no flag: a command takes it as an operand, or has no use for it. */
export function unflaggedOption<Value>(): Option<Value, never> {
  return {};
}

/** As `unflaggedOption`, but a caller of the library must give it. */
export function requiredOption<Value>(): Option<Value, never> & Required {
  return { isRequired: true };
}

/** One of some names, which an editor offers, or any other text, which is checked when it is used. */
export type Named<Name extends string> = Name | (string & {});

/**
 * Checks a caller's options against their table, and warns of each key that it lacks. The result is
 * a plain copy, which can be spread even if the caller's values were inherited. Call this once,
 * where the options enter the library.
 */
export function readOptions<Options extends WarningOptions>(
  table: Record<Exclude<keyof Options, keyof WarningOptions>, Option<unknown>>,
  options: Options,
): Options {
  if (typeof options !== "object" || options === null) {
    fail("usage", `the options are ${String(options)}; give an object that names each`);
  }
  const given = options as Readonly<Record<string, unknown>>;
  const known = [...Object.keys(table), "onWarning"];
  for (const [key, { isRequired }] of Object.entries<Option<unknown>>(table)) {
    if (isRequired && given[key] === undefined)
      fail("usage", `the options have no ${option(key)}; add it`);
  }
  // A command's options also hold the flags that it deals with itself, such as -o.
  for (const key of options.asCommand ? [] : Object.keys(given)) {
    if (known.includes(key) || given[key] === undefined) continue;
    const nearest = alternatives(nearestNames(key, known));
    warnerOf(options)(`the option ${quote(key)} is unknown, and ignored (nearest: ${nearest})`);
  }
  const entries = [...known, "asCommand"].map((key) => [key, given[key]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
