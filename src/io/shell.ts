// Writes commands for a user to paste. Windows has two shells, cmd.exe and PowerShell, and a program
// cannot tell which will get its text, so there one spelling must serve both.

import { printable } from "./text.js";

/** A word as sh must be given it. */
export function shWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  // A control character would act on the terminal that it is pasted into, whatever quotes it has.
  const escaped = Array.from(new TextEncoder().encode(word), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w .-]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `$'${escaped.join("")}'`;
}

/**
 * Both shells take `""` for a quote, and join quoted and bare pieces into one word. A bare `$` or `%`
 * before a quote starts no variable's name in either, and a bare backslash escapes no quote.
 */
function windowsWord(word: string): string {
  // Only PowerShell acts on a backtick or a curly quote, and only it can undo this escape.
  const quoted = (text: string): string =>
    `"${text.replaceAll('"', '""').replace(/[`\u201c-\u201e]/g, "`$&")}"`;
  if (!/\$|%.+%|\\("|$)/.test(word)) return quoted(word);
  // PowerShell ends a word that starts with a quote at the next one. Such a word is a file's name.
  const [, bare, rest] = /^([\p{L}\w.:/+=-]*)(.*)/su.exec(word) ?? [];
  const pieces = rest.replace(
    /[$%](?=[$%\\])|([$%]|\\+(?=[$%]|$))|[^$%]*[^$%\\]/g,
    (piece, isBare) => {
      if (isBare) return piece;
      return /^[$%]$/.test(piece) ? `${piece}""` : quoted(piece);
    },
  );
  return `${bare === "" && pieces.startsWith('"') ? "./" : bare}${pieces}`;
}

/** A word in a spelling that sh, cmd.exe and PowerShell share, or else in that of one system. */
export function shellWord(word: string, isWindows: boolean): string {
  // PowerShell splits a word at a comma, and one such as -a.b at the dot.
  if (/^(?!-[^-].*[.:])[\w+=:./-]+$/.test(word)) return word;
  if (isWindows) return windowsWord(word);
  return /[$%!`"\\\u201c-\u201e]/.test(word) || printable(word) !== word
    ? shWord(word)
    : `"${word}"`;
}

export function shellLine(words: readonly string[], isWindows: boolean): string {
  return words.map((word) => shellWord(word, isWindows)).join(" ");
}

/**
 * An example that is written for sh, as Windows can run it. PowerShell has no `<`, and passes `|`
 * and `>` through text.
 */
export function exampleForWindows(line: string): string {
  const plain = line
    .replace(/^sudo /, "")
    .replace(" < ", " -i ")
    .replace(" > ", " -o ");
  return plain.replace(/'[^']*'|"[^"]*"/g, "").includes("|")
    ? `farbkit run "${plain}"`
    : plain.replaceAll("'", '"');
}
