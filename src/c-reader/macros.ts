import { fail } from "../io/error.js";
import { tokensOf } from "./tokens.js";

/** The tokens that all of a file's macros may come to, and how deep they may go. */
const MAX_TOKENS = 2 ** 24;
const MAX_DEPTH = 100;

interface Macro {
  /** Absent if it takes no arguments. */
  readonly parameters?: readonly string[];
  readonly body: readonly string[];
  /** A name that was taken to be undefined, on which the definition depends. */
  readonly doubt?: string;
}

/** Where the tokens after a macro's name come from. */
export interface Rest {
  scan(): string;
  unscan(token: string): void;
}

export class Macros {
  readonly #defined = new Map<string, Macro>();
  #count = 0;
  readonly #onDoubt: (name: string) => void;

  constructor(onDoubt: (name: string) => void) {
    this.#onDoubt = onDoubt;
  }

  has(name: string): boolean {
    return this.#defined.has(name);
  }

  /** `text` is what follows `#define`. */
  define(text: string, doubt?: string): void {
    const [, name = "", list, body = ""] = /^\s*(\w+)(?:\(([^)]*)\))?(.*)$/s.exec(text) ?? [];
    const parameters =
      list === undefined ? undefined : tokensOf(list).filter((token) => token !== ",");
    if (name !== "") this.#defined.set(name, { parameters, body: tokensOf(body), doubt });
  }

  /** Notes that a macro would be another, but for `doubt`. */
  question(name: string, doubt: string): void {
    const macro = this.#defined.get(name);
    if (macro) this.#defined.set(name, { ...macro, doubt });
  }

  remove(name: string): void {
    this.#defined.delete(name);
  }

  /** What `token` stands for. A macro with parameters takes its arguments from `rest`. */
  expand(token: string, rest: Rest, within: readonly string[] = []): readonly string[] {
    const macro = within.includes(token) ? undefined : this.#defined.get(token);
    if (!macro) return [token];
    const { parameters, body, doubt } = macro;
    const given = parameters ? argumentsOf(rest) : [];
    if (!given) return [token];
    if (doubt !== undefined && body.length > 0) this.#onDoubt(doubt);
    const values = given.map((argument) => this.expandAll(argument, [...within, ""]));
    const tokens = body.flatMap((word) => values[parameters?.indexOf(word) ?? -1] ?? word);
    this.#count += tokens.length + 1;
    if (this.#count > MAX_TOKENS) tooMany();
    return this.expandAll(tokens, [...within, token]);
  }

  expandAll(tokens: readonly string[], within: readonly string[] = []): string[] {
    if (within.length > MAX_DEPTH) tooMany();
    const left = tokens.toReversed();
    const rest: Rest = {
      scan: () => left.pop() ?? "",
      unscan: (token) => token && left.push(token),
    };
    const done: string[] = [];
    while (left.length > 0)
      for (const token of this.expand(rest.scan(), rest, within)) done.push(token);
    return done;
  }
}

function tooMany(): never {
  fail(
    "memory",
    `the source's macros are over the limit of ${MAX_TOKENS} tokens, or ${MAX_DEPTH} deep; write the values out`,
  );
}

/** The arguments of a call, or undefined if no bracket follows. */
function argumentsOf(rest: Rest): string[][] | undefined {
  const open = rest.scan();
  if (open !== "(") {
    rest.unscan(open);
    return undefined;
  }
  const given: string[][] = [[]];
  for (
    let depth = 0, token = rest.scan();
    token !== "" && (depth > 0 || token !== ")");
    token = rest.scan()
  ) {
    depth += Number(token === "(") - Number(token === ")");
    if (depth === 0 && token === ",") given.push([]);
    else given[given.length - 1].push(token);
  }
  return given;
}
