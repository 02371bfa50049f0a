/** Escapes what would break a line, or steer or reorder a terminal. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
  return text.replace(/[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

/** A user's text, quoted for a message and cut to a length that fits one. */
export function quote(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}

/** "1, 2 or 4" */
export function alternatives(items: readonly (string | number)[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} or ${items.at(-1)}` : `${items[0]}`;
}

/** "1 byte", "2 bytes" */
export function plural(count: number | bigint, noun: string): string {
  return `${count} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

/** Levenshtein's distance, with a swap of two neighbours as one edit. */
function distance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  rows[0] = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The names that `typed` most resembles: those that it begins, else the fewest edits away. */
export function nearestNames(typed: string, names: readonly string[]): string[] {
  const word = typed.toLowerCase().slice(0, 40);
  const costs = names.map((name) =>
    word.length > 1 && name.startsWith(word) ? 0 : distance(word, name.toLowerCase()),
  );
  const least = Math.min(...costs);
  return names.filter((_, i) => costs[i] === least).slice(0, 3);
}

/** The items of a list with commas. PowerShell hands one that is not in quotes over with spaces instead. */
export function listItems(text: string): string[] {
  return text.trim().split(/\s*,\s*|\s+/);
}
