import { isCIdentifier } from "../../io/c-source.js";
import { quote } from "../../io/text.js";
import { toBytes } from "./bytes.js";
import type { Fault } from "./fault.js";

export interface Segment {
  readonly name: string;
  readonly isVariable: boolean;
}

export interface Route {
  readonly line: number;
  /** As the user wrote it. */
  readonly path: string;
  readonly segments: readonly Segment[];
  readonly variables: readonly string[];
}

/** `fsgen_maxname` in template/server.c. */
const MAX_NAME_BYTES = 1024;
/** The server hashes a path by recursion, on a stack that may be small. */
const MAX_SEGMENTS = 64;

/** Names that handlers need, which a route variable must not shadow. */
const NEEDED = /^(r|respond|nil|USED|fsgen_\w*)$/;

/** Macros of the compiler and the headers that a route is likely to meet. */
const MACROS = /^(unix|linux|errno|NULL|O(READ|WRITE|RDWR|EXEC|TRUNC))$/;

function variableFault(name: string, earlier: readonly string[]): string | undefined {
  const variable = `the variable ${quote(name)}`;
  if (!isCIdentifier(name)) {
    return `${variable} is no C identifier; use letters, digits and _, and no keyword`;
  }
  if (NEEDED.test(name)) return `${variable} clashes with the handlers' own ${name}; rename it`;
  if (MACROS.test(name)) return `${variable} is a macro in C; rename it`;
  if (earlier.includes(name)) return `${variable} is in the route twice; rename one`;
  return undefined;
}

function nameFault(name: string): string | undefined {
  if (name === "") return "the route has two slashes in a row; remove one";
  if (name === "." || name === "..")
    return `no file can be named ${name}; give the path without it`;
  if (/[{}]/.test(name)) {
    return `${quote(name)} has a brace; a variable is a whole segment, as in /{id}/ctl`;
  }
  if (/\s#/.test(name)) return "a comment follows the route; move it to a line of its own";
  if (/\p{Cc}/u.test(name)) return `${quote(name)} has a control character; remove it`;
  if (toBytes(name).length > MAX_NAME_BYTES) {
    return `${quote(name)} is over the limit of ${MAX_NAME_BYTES} bytes; shorten it`;
  }
  return undefined;
}

export function parseRoute(path: string, line: number, fault: Fault): Route {
  const texts = path.replace(/\/$/, "").split("/").slice(1);
  if (texts.length > MAX_SEGMENTS) {
    throw fault(line, `the route is over the limit of ${MAX_SEGMENTS} segments; shorten it`);
  }
  const variables: string[] = [];
  const segments = texts.map((text): Segment => {
    const isVariable = /^\{[^{}]*\}$/.test(text);
    const name = isVariable ? text.slice(1, -1) : text;
    const message = isVariable ? variableFault(name, variables) : nameFault(name);
    if (message) throw fault(line, message);
    if (isVariable) variables.push(name);
    return { name, isVariable };
  });
  return { line, path, segments, variables };
}
