// Rewrites the CSS that sharp's renderer draws differently from a browser. It has 72 pixels to the
// inch and a font of 12 pixels, where CSS has 96 and 16, and it knows no variables.

import type { Reporter } from "./kind.js";
import { editValues, rootAttributes, setRootAttributes } from "./svg-markup.js";

const FONT_PIXELS = 16;
const UNIT_PIXELS: Readonly<Record<string, number>> = {
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
  q: 96 / 101.6,
  pt: 96 / 72,
  pc: 96 / 6,
  rem: FONT_PIXELS,
};

/** Attributes that hold no CSS. In a path's data, `5q` is a number and a command. */
const NOT_CSS = /^(d|path|id|class|href|in|in2|result|unicode|data-.*|.*:.*)$/;
const NUMBER = String.raw`(?<![\w#.])(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?`;
const COMMENT = String.raw`/\*[\s\S]*?(?:\*/|$)`;
const NAME_CHARACTER = String.raw`(?:[\w\u0080-\uffff-]|\\.)`;
const NAME = String.raw`(?!-?\d|-\.)${NAME_CHARACTER}+`;
/** A length, or else a URL, a string, a comment or a name, which may hold what looks like one. */
const LENGTH = new RegExp(
  String.raw`url\([^)]*\)?|"[^"]*"|'[^']*'|${COMMENT}|${NAME}|(${NUMBER})(in|cm|mm|q|pt|pc|rem|em|ex|ch)(?![\w-])`,
  "gi",
);

function withLengthsInPixels(text: string): string {
  let needsFontSize = false;
  const inPixels = (whole: string, number?: string, unit?: string): string => {
    if (!unit) return whole;
    const pixels = UNIT_PIXELS[unit.toLowerCase()];
    if (pixels) return `${Number(number) * pixels}px`;
    needsFontSize = true;
    return whole;
  };
  const edited = editValues(text, (css, name = "") =>
    NOT_CSS.test(name) ? css : css.replace(LENGTH, inPixels),
  );
  // Any style overrides an attribute, so this is only a default.
  return needsFontSize && !rootAttributes(edited).has("font-size")
    ? setRootAttributes(edited, { "font-size": FONT_PIXELS })
    : edited;
}

const BLOCK = String.raw`\{[^{}]*(?:\{[^{}]*\}[^{}]*)*\}`;
/** Comments, the marks around a sheet, statements such as `@import`, and the rules of a dark theme. */
const IGNORED = new RegExp(
  String.raw`${COMMENT}|<!\[CDATA\[|\]\]>|@[^@{};]*;|@media(?![^@{]*\bnot\b)[^@{]*color-scheme:\s*dark[^@{]*${BLOCK}`,
  "gi",
);
const LIGHT_THEME = new RegExp(
  String.raw`@media\s*(?:(?:only\s+)?(?:screen|all)\s+and\s*)?\(\s*prefers-color-scheme\s*:\s*light\s*\)\s*(${BLOCK})`,
  "gi",
);
const RULE = new RegExp(`(?<=^|})([^{}]*)(${BLOCK})`, "g");
/** The selectors that match the root, from the least specific to the most. */
const ROOT_SELECTORS = ["*", "svg", ":root", "svg:root"];
/** A `style` attribute outranks every selector, and `!important` outranks all else. */
const ATTRIBUTE_RANK = ROOT_SELECTORS.length;
const IMPORTANT_RANK = ATTRIBUTE_RANK + 1;
const DEFINITION = new RegExp(
  String.raw`(?<!${NAME_CHARACTER})(--${NAME_CHARACTER}+)\s*:([^;}!]*)(!\s*important)?`,
  "gi",
);
/** A variable's name, and its fallback, which may hold two more levels of brackets. */
const VARIABLE = new RegExp(
  String.raw`\bvar\(\s*(--${NAME_CHARACTER}+)\s*(?:,((?:[^()]|\((?:[^()]|\([^()]*\))*\))*))?\)`,
  "gi",
);
/** Variables made of one another can grow without end. One that is longer than this has no value. */
const MAX_VALUE_LENGTH = 1000;
const MAX_DEPTH = 32;

interface Definition {
  readonly name: string;
  readonly value: string;
  /** Of two definitions of one name, the higher rank wins, or else the later one. */
  readonly rank: number;
}

function definitionsOf(block: string, rank = 0): Definition[] {
  return Array.from(block.matchAll(DEFINITION), ([, name, value, important]) => ({
    name,
    value: value.trim(),
    rank: important ? rank + IMPORTANT_RANK : rank,
  }));
}

/** The values that variables have on the root, and the names of those that differ somewhere else. */
function variablesIn(text: string): { values: Map<string, string>; varying: Set<string> } {
  const rootStyle = rootAttributes(text).get("style") ?? "";
  const hasInnerSvg = (text.match(/<([\w.-]+:)?svg[\s>]/g) ?? []).length > 1;
  const isOnlyRoot = (selector: string): boolean =>
    selector === "svg" ? !hasInnerSvg : selector === ":root" || selector === "svg:root";
  const onRoot = [definitionsOf(rootStyle, ATTRIBUTE_RANK)];
  const elsewhere: Definition[][] = [];
  editValues(setRootAttributes(text, { style: "" }), (css, name) => {
    if (name === "style") elsewhere.push(definitionsOf(css));
    if (name) return css;
    const sheet = css.replace(IGNORED, "").replace(LIGHT_THEME, (_, rules) => rules.slice(1, -1));
    for (const [, list, block] of sheet.matchAll(RULE)) {
      const selectors = list.split(",").map((selector) => selector.trim());
      const rank = ROOT_SELECTORS.findLastIndex((selector) => selectors.includes(selector));
      if (rank >= 0) onRoot.push(definitionsOf(block, rank));
      const hasInnerRules = block.includes("{", 1);
      if (hasInnerRules || !selectors.every(isOnlyRoot)) elsewhere.push(definitionsOf(block));
    }
    return css;
  });
  const ranked = onRoot.flat().sort((a, b) => a.rank - b.rank);
  const values = new Map(ranked.map(({ name, value }) => [name, value]));
  const others = elsewhere.flat().filter(({ name, value }) => value !== values.get(name));
  return { values, varying: new Set(others.map(({ name }) => name)) };
}

function withoutVariables(text: string, report: Reporter): string {
  if (!/var\(/i.test(text)) return text;
  const { values, varying } = variablesIn(text);
  const expanded = new Map<string, string | undefined>();
  let unknown: string | undefined;

  function lookUp(name: string, depth: number): string | undefined {
    const written = values.get(name);
    if (written === undefined || expanded.has(name)) return expanded.get(name);
    // A variable that is defined by itself finds this.
    expanded.set(name, undefined);
    const value = expand(written, depth);
    if (value.length <= MAX_VALUE_LENGTH) expanded.set(name, value);
    return expanded.get(name);
  }

  function expand(css: string, depth: number): string {
    return css.replace(VARIABLE, (whole, name: string, fallback?: string) => {
      const value =
        depth < MAX_DEPTH
          ? (lookUp(name, depth + 1) ?? (fallback && expand(fallback.trim(), depth + 1)))
          : undefined;
      if (value === undefined || varying.has(name)) unknown ??= name;
      return value ?? whole;
    });
  }

  const edited = editValues(text, (css, name = "") => (NOT_CSS.test(name) ? css : expand(css, 0)));
  if (unknown) {
    report.warn(
      `${report.name} uses the CSS variable ${unknown}, which has no one value for the whole drawing, so parts may be wrong; set it only in :root, or write its value in its place`,
    );
  }
  return edited;
}

/** An SVG with the values of its variables in their place, and its lengths in pixels. */
export function plainCss(text: string, report: Reporter): string {
  return withLengthsInPixels(withoutVariables(text, report));
}
