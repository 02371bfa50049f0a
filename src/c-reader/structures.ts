import { decodeText } from "../io/text-file.js";
import type { Warn } from "../io/wording.js";
import { Preprocessor } from "./preprocessor.js";
import { isWord, Tokens } from "./tokens.js";

/** The tokens of each field's value, under the last part of its name: `w` for `.header.w`. */
export type Fields = ReadonlyMap<string, readonly string[]>;

function readFields(tokens: Tokens, name: string, fields: Map<string, string[]>, depth = 0): void {
  while (!tokens.accept("}")) {
    let field: string | undefined;
    while (tokens.accept(".")) field = tokens.next();
    if (field === undefined || !tokens.accept("=")) {
      tokens.refuse(
        `${name} has a value that does not name its field; write each as .field = value`,
      );
    }
    if (depth < 2 && tokens.accept("{")) readFields(tokens, name, fields, depth + 1);
    else fields.set(field, tokens.until(",", "}"));
    tokens.accept(",");
  }
}

function search(source: Preprocessor, type: RegExp, warn: Warn): Map<string, Fields> {
  const tokens: Tokens = new Tokens(source);
  const found = new Map<string, Fields>();
  while (tokens.token !== "") {
    if (!type.test(tokens.next())) continue;
    source.startStatement();
    const around = source.doubtAround;
    let name = "";
    while (isWord(tokens.token)) name = tokens.next();
    if (name === "" || !tokens.accept("=") || !tokens.accept("{")) continue;
    if (found.has(name)) tokens.refuse(`${name} is defined again; remove one`);
    const fields = new Map<string, string[]>();
    readFields(tokens, name, fields);
    source.reportDoubts(name, around, warn);
    found.set(name, fields);
  }
  return found;
}

/** The structures of a `type` that C source defines, by name. `defines` are as for `cc -D`. */
export function readCStructures(
  source: Uint8Array,
  type: RegExp,
  defines: readonly string[],
  warn: Warn,
): Map<string, Fields> {
  const text = decodeText(source);
  const found = search(new Preprocessor(text, defines, false), type, warn);
  // As with arrays, the only definition may be under an #if that a build would turn on.
  return found.size > 0 ? found : search(new Preprocessor(text, defines, true), type, warn);
}
