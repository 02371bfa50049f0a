import { isCIdentifier } from "../../io/identifiers.js";
import { quote } from "../../io/text.js";
import { toBytes, withPlainBlanks } from "./bytes.js";

/** Fails with a message about a line of the description. */
export type FailOnLine = (line: number, message: string) => never;

export type HandlerKind = "r" | "w" | "s" | "ls";

/** The parameters that `ls` has beside the route's variables. */
export const DIRGEN_PARAMETERS = ["n", "dir", "aux"];

/** The lines between an opening and a closing command. */
export interface Block {
  /** The line of the opening command, from 1. */
  readonly line: number;
  readonly body: readonly string[];
}

export interface Verbatim extends Block {
  readonly kind: "%";
}

export interface Handler extends Block {
  readonly kind: HandlerKind;
  readonly route: Route;
}

/** What a description says, in its order. */
export interface Description {
  readonly routes: readonly Route[];
  readonly blocks: readonly (Verbatim | Handler)[];
}

const BLOCK_COMMAND = /^(%|r|w|s|ls)([{}])(.*)$/s;
const C_COMMENT = /^\/(\/|\*+(\s|$))/;

function commandOf(line: string): string {
  return withPlainBlanks(line).trimEnd();
}

/** The block that opens on `line`. Inside it, only its own two commands mean anything. */
function readBlock(
  lines: readonly string[],
  line: number,
  kind: string,
  failOn: FailOnLine,
): Block {
  const [opener, closer] = [`${kind}{`, `${kind}}`];
  let end = line;
  while (end < lines.length && ![opener, closer].includes(commandOf(lines[end]))) end++;
  const body = lines.slice(line, end);
  if (commandOf(lines[end] ?? "") === closer) return { line, body };

  const near = body.findIndex((text) => text.trimStart().startsWith(closer));
  const wayOut =
    near >= 0
      ? `put the ${closer} of line ${line + near + 1} in the first column, alone`
      : `end it with ${closer} on a line of its own`;
  failOn(line, `${opener} is never closed; ${wayOut}`);
}

/** Why a line outside any block is no command. */
function whyNoCommand(text: string): string {
  const command = text.trim();
  if (text.includes("\0")) return "this is not text; check that it is the right file";
  if (C_COMMENT.test(command)) return `${quote(command)} is no route; start a comment with #`;
  if (command.startsWith("/") || BLOCK_COMMAND.test(command)) {
    return `${quote(command)} is indented; start it in the first column`;
  }
  return `${quote(command)} is no command; give a /route, r{, w{, s{, ls{, or %{ before C`;
}

/** Splits a description, with `\n` for line ends, into its routes and blocks. */
export function parseDescription(source: string, failOn: FailOnLine): Description {
  const lines = source.split("\n");
  const routes: Route[] = [];
  const blocks: (Verbatim | Handler)[] = [];
  for (let line = 1; line <= lines.length; line++) {
    const text = commandOf(lines[line - 1]);
    if (/^\s*(#|$)/.test(text)) continue;
    if (text.startsWith("/") && !C_COMMENT.test(text)) {
      routes.push(parseRoute(lines[line - 1].trimEnd(), line, failOn));
      continue;
    }

    const [, name, brace, rest] = BLOCK_COMMAND.exec(text) ?? [];
    if (!name) failOn(line, whyNoCommand(text));
    if (brace === "}") failOn(line, `${name}} closes nothing; remove it, or add its ${name}{`);
    if (rest) failOn(line, `text follows ${name}{; move it to the next line`);
    const kind = name as HandlerKind | "%";
    const route = routes.at(-1);
    if (kind === "%") blocks.push({ kind, ...readBlock(lines, line, kind, failOn) });
    else if (route) blocks.push({ kind, route, ...readBlock(lines, line, kind, failOn) });
    else failOn(line, `${kind}{ comes before any route; put one, such as /ctl, above it`);
    line += blocks[blocks.length - 1].body.length + 1;
  }
  return { routes, blocks };
}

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
const RESERVED = /^(r|respond|nil|USED|fsgen_\w*)$/;

/** Macros of the compiler and the headers that a route is likely to meet. */
const MACROS = /^(unix|linux|errno|NULL|O(READ|WRITE|RDWR|EXEC|TRUNC))$/;

function variableProblem(name: string, earlier: readonly string[]): string | undefined {
  const variable = `the variable ${quote(name)}`;
  if (!isCIdentifier(name)) {
    return `${variable} is no C identifier; use letters, digits and _, and no keyword`;
  }
  if (RESERVED.test(name)) return `${variable} clashes with the handlers' own ${name}; rename it`;
  if (MACROS.test(name)) return `${variable} is a macro in C; rename it`;
  if (earlier.includes(name)) return `${variable} is in the route twice; rename one`;
  return undefined;
}

function nameProblem(name: string): string | undefined {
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

function parseRoute(path: string, line: number, failOn: FailOnLine): Route {
  const texts = path.replace(/\/$/, "").split("/").slice(1);
  if (texts.length > MAX_SEGMENTS) {
    failOn(line, `the route is over the limit of ${MAX_SEGMENTS} segments; shorten it`);
  }
  const variables: string[] = [];
  const segments = texts.map((text): Segment => {
    const isVariable = /^\{[^{}]*\}$/.test(text);
    const name = isVariable ? text.slice(1, -1) : text;
    const message = isVariable ? variableProblem(name, variables) : nameProblem(name);
    if (message) failOn(line, message);
    if (isVariable) variables.push(name);
    return { name, isVariable };
  });
  return { line, path, segments, variables };
}
