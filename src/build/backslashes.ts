// On a Windows command line a backslash separates folders. In a manifest it is an escape on every
// system, so one that was meant as a separator would quietly give the wrong names.

import { fail } from "../io/error.js";
import type { Files } from "../io/files.js";
import { IS_WINDOWS } from "../io/system-names.js";
import type { Warn } from "../io/wording.js";

/** A backslash after a name, and before what needs no escape: a letter, a digit or a placeholder. */
const SEPARATOR = /[^\s/\\]\\([\p{L}\p{N}_%]|\{\w+\})/u;

/** A backslash after a name, and before a character that may be meant as plain text. */
const DOUBTFUL = /[^\s/\\]\\([*?\\]|\{(?![^{}]*\\\}))/;

/** A word, other than a flag, with one of the escapes that TOML spells with a letter. */
const HAS_TOML_ESCAPE = /^[^-\\][^\\]*(\\[bfnrt][^\\]*)+$/;

/** A backspace or a form feed; or a tab or a line end, and then what looks like the rest of a path. */
const ESCAPE_IN_PATH = /\\[bf]|\\[nrt](\w[\w-]*)?[./{]/;

/** A pipeline that was typed on a command line, as a manifest would have it. */
export function typedPipeline(text: string): string {
  return IS_WINDOWS ? text.replace(/\\(?!\r?\n)/g, "/") : text;
}

export function mayHaveSeparator(pattern: string): boolean {
  return SEPARATOR.test(pattern) || DOUBTFUL.test(pattern);
}

export function separatorMessage(word: string): string {
  return `a backslash does not separate folders in a manifest; write / in ${word}`;
}

/**
 * In TOML's double quotes, `build\font.chr` has a form feed and no backslash. This finds such paths
 * in a manifest's text, and gives each as it is written, and as double quotes would make it.
 */
export function pathsWithTomlEscapes(text: string): { written: string; parsed: string }[] {
  return text
    .split(/[\s"'=|]+/)
    .filter((word) => HAS_TOML_ESCAPE.test(word) && ESCAPE_IN_PATH.test(word))
    .map((written) => ({ written, parsed: JSON.parse(`"${written}"`) }));
}

/** Refuses a backslash in a manifest's pipeline that is surely a separator, and warns if it may be. */
export function checkBackslashes(pipeline: string, files: Files, warn: Warn): void {
  for (const word of pipeline.split(/\s+/).filter(mayHaveSeparator)) {
    if (SEPARATOR.test(word)) fail("usage", separatorMessage(word));
    // Out of quotes, hero\*.png is the shell's way to pass the pattern hero*.png.
    const start = /([^=\\]*)\\/.exec(word)?.[1];
    if (/['"]|\\\\/.test(word) || files.exists(`${start}/.`)) warn(separatorMessage(word));
  }
}
