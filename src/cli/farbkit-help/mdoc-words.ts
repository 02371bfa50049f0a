// The words that a line of mdoc stands for. Only the macros and escapes of our own pages are here.

const ESCAPES: Readonly<Record<string, string>> = {
  "&": "",
  "-": "-",
  e: "\\",
  "(aq": "'",
  "(dq": '"',
};

/** Macros that only choose a font. */
const FONTS = ["Ar", "Cm", "Dv", "Ev", "Fa", "Ic", "Li", "No", "Pa", "Sx", "Sy", "Va", "Vt"];

/** Macros that put two characters around the rest of their line. */
const ENCLOSURES = new Map([
  ["Op", "[]"],
  ["Pq", "()"],
  ["Dq", '""'],
  ["Qq", '""'],
  ["Ql", "`'"],
  ["Sq", "`'"],
]);

const MACROS = new Set([...FONTS, ...ENCLOSURES.keys(), ..."Fl Fn In Nm Ns Oc Oo Xr".split(" ")]);

/** Stands between two words that no space parts. */
const JOIN = "\0";

const isClosing = (token: string): boolean => /^[.,:;)\]?!]$/.test(token);
const isOpening = (token: string): boolean => /^[([]$/.test(token);
const isPlain = (token: string): boolean =>
  !(MACROS.has(token) || isClosing(token) || isOpening(token) || token === "|");

export function plainText(text: string): string {
  return text.replace(/\\(\(..|.)/g, (found, name) => ESCAPES[name] ?? found);
}

/** The words of a macro's line. A quoted one keeps its quotes, so it is never taken for a macro. */
export function tokensOf(line: string): string[] {
  return line.match(/"(?:[^"]|"")*"|\S+/g) ?? [];
}

export function unquote(token: string): string {
  return plainText(token.replace(/^"(.*)"$/, (_, inner) => inner.replaceAll('""', '"')));
}

/** What `macro` makes of the plain words that follow it. */
function expand(macro: string, words: readonly string[], pageName: string): readonly string[] {
  const [first, ...rest] = words;
  switch (macro) {
    case "Ar":
      return words.length > 0 ? words : ["file ..."];
    case "Fl":
      return words.length > 0 ? words.map((word) => `-${word}`) : ["-"];
    case "Fn":
      return [`${first}(${rest.join(", ")})`];
    case "In":
      return [`<${first}>`, ...rest];
    case "Nm":
      return words.length > 0 ? words : [pageName];
    case "Ns":
      return [JOIN, ...words];
    case "Oo":
      return ["[", JOIN, ...words];
    case "Oc":
      return [JOIN, "]", ...words];
    case "Xr":
      return [`${first}(${rest[0]})`, ...rest.slice(1)];
    default:
      return words;
  }
}

/** The words for `tokens`, which `joinWords` turns into text. */
export function wordsOf(tokens: readonly string[], pageName: string): string[] {
  const words: string[] = [];
  const left = [...tokens];
  const takeWhile = (test: (token: string) => boolean): string[] => {
    const end = left.findIndex((token) => !test(token));
    return left.splice(0, end < 0 ? left.length : end);
  };
  const takeOpening = (): string[] => takeWhile(isOpening).flatMap((token) => [token, JOIN]);
  // After punctuation, more words belong to Fl, but not to a macro such as Xr.
  let resumed = "No";
  while (left.length > 0) {
    const token = isPlain(left[0]) ? resumed : left.splice(0, 1)[0];
    const ends = ENCLOSURES.get(token);
    if (ends) {
      words.push(...takeOpening(), ends[0], JOIN);
      let end = left.length;
      while (end > 0 && isClosing(left[end - 1])) end--;
      words.push(...wordsOf(left.splice(0, end), pageName), JOIN, ends[1]);
    } else if (MACROS.has(token)) {
      if (token !== "Ns" && token !== "Oo") words.push(...takeOpening());
      words.push(...expand(token, takeWhile(isPlain).map(unquote), pageName));
      resumed = token === "Fl" ? token : "No";
    } else if (isClosing(token)) words.push(JOIN, token);
    else words.push(token, ...(isOpening(token) ? [JOIN] : []));
  }
  return words;
}

export function joinWords(words: readonly string[]): string {
  return words.join(" ").replace(new RegExp(` ?(${JOIN} ?)+`, "g"), "");
}
