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
const NUMBER = String.raw`(?<![\w#.]|[a-z_]-)(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?`;
/** A length, or else a URL or a string, which may hold what looks like one. */
const LENGTH = new RegExp(
  String.raw`url\([^)]*\)?|"[^"]*"|'[^']*'|(${NUMBER})(in|cm|mm|q|pt|pc|rem|em|ex|ch)(?![\w-])`,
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
  String.raw`/\*[\s\S]*?(?:\*/|$)|<!\[CDATA\[|\]\]>|@[^@{};]*;|@media[^@{]*color-scheme:\s*dark[^@{]*${BLOCK}`,
  "g",
);
const RULE = new RegExp(`(?<=^|})([^{}]*)(${BLOCK})`, "g");
const SELECTS_ROOT = /(^|,)\s*(:root|svg|svg:root|\*)\s*(,|$)/;
const DEFINITION = /(?<![\w-])(--[\w-]+)\s*:([^;}!]*)/g;
/** A variable's name, and its fallback, which may hold two more levels of brackets. */
const VARIABLE = /\bvar\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\((?:[^()]|\([^()]*\))*\))*))?\)/g;
/** Variables made of one another can grow without end. One that is longer than this has no value. */
const MAX_VALUE_LENGTH = 1000;
const MAX_DEPTH = 32;

/** The values that variables have on the root, and the names of those that differ somewhere else. */
function definitionsIn(text: string): { values: Map<string, string>; varying: Set<string> } {
  const onRoot: string[] = [];
  const anywhere: string[] = [];
  editValues(text, (css, name) => {
    if (name === "style") anywhere.push(css);
    if (name) return css;
    for (const [, selector, block] of css.replace(IGNORED, "").matchAll(RULE)) {
      (SELECTS_ROOT.test(selector) ? onRoot : anywhere).push(block);
    }
    return css;
  });
  onRoot.push(rootAttributes(text).get("style") ?? "");
  const pairsIn = (blocks: string[]): [string, string][] =>
    Array.from(blocks.join(";").matchAll(DEFINITION), ([, name, value]) => [name, value.trim()]);
  const values = new Map(pairsIn(onRoot));
  const others = pairsIn(anywhere).filter(([name, value]) => value !== values.get(name));
  return { values, varying: new Set(others.map(([name]) => name)) };
}

function withoutVariables(text: string, report: Reporter): string {
  if (!text.includes("var(")) return text;
  const { values, varying } = definitionsIn(text);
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
