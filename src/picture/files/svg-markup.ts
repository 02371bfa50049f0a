// Edits an SVG's text in place. Whatever is not edited stays as it was, for the renderer to judge.

const COMMENT = String.raw`<!--[\s\S]*?(?:-->|$)`;
const CDATA = String.raw`<!\[CDATA\[[\s\S]*?(?:\]\]>|$)`;
const PREFIX = String.raw`(?:[\w.-]+:)?`;
const REST_OF_TAG = `(?=[\\s/>])[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*>`;
const STYLE_SHEET = `(<${PREFIX}style${REST_OF_TAG})(?<!/>)((?:${CDATA}|${COMMENT}|[^<]+)*)`;

const COMMENT_OR_SVG_TAG = new RegExp(`${COMMENT}|<${PREFIX}svg${REST_OF_TAG}`, "g");
const MARKUP = new RegExp(`${COMMENT}|${CDATA}|${STYLE_SHEET}|(<[\\w.:-]+${REST_OF_TAG})`, "g");
const ATTRIBUTE = /\s([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;

function rootTag(text: string): { tag: string; index: number } {
  for (const { 0: tag, index } of text.matchAll(COMMENT_OR_SVG_TAG)) {
    if (!tag.startsWith("<!--")) return { tag, index };
  }
  return { tag: "", index: 0 };
}

/** The attributes of the outermost `svg` element. */
export function rootAttributes(text: string): Map<string, string> {
  const attributes = rootTag(text).tag.matchAll(ATTRIBUTE);
  return new Map(Array.from(attributes, ([, name, quoted]) => [name, quoted.slice(1, -1)]));
}

export function setRootAttributes(text: string, values: Record<string, string | number>): string {
  const { tag, index } = rootTag(text);
  const added = Object.entries(values).map(([name, value]) => ` ${name}="${value}"`);
  const edited = tag
    .replace(ATTRIBUTE, (whole, name) => (Object.hasOwn(values, name) ? "" : whole))
    .replace(/^<[^\s/>]+/, (start) => start + added.join(""));
  return text.slice(0, index) + edited + text.slice(index + tag.length);
}

/** Passes the value of each attribute through `edit`, and each style sheet, which has no name. */
export function editValues(text: string, edit: (value: string, name?: string) => string): string {
  const editAttribute = (whole: string, name: string, quoted: string): string => {
    const value = quoted.slice(1, -1);
    const edited = edit(value, name);
    if (edited === value) return whole;
    return ` ${name}="${edited.replaceAll('"', "&quot;").replaceAll("<", "&lt;")}"`;
  };
  return text.replace(MARKUP, (whole, styleTag?: string, sheet = "", tag?: string) => {
    if (styleTag) return styleTag + edit(sheet);
    return tag ? tag.replace(ATTRIBUTE, editAttribute) : whole;
  });
}
