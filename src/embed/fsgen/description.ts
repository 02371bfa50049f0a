import { quote } from "../../io/text.js";
import { withPlainBlanks } from "./bytes.js";
import type { Fault } from "./fault.js";
import { parseRoute, type Route } from "./route.js";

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
function readBlock(lines: readonly string[], line: number, kind: string, fault: Fault): Block {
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
  throw fault(line, `${opener} is never closed; ${wayOut}`);
}

/** Why a line outside any block is no command. */
function stray(text: string): string {
  const command = text.trim();
  if (text.includes("\0")) return "this is not text; check that it is the right file";
  if (C_COMMENT.test(command)) return `${quote(command)} is no route; start a comment with #`;
  if (command.startsWith("/") || BLOCK_COMMAND.test(command)) {
    return `${quote(command)} is indented; start it in the first column`;
  }
  return `${quote(command)} is no command; give a /route, r{, w{, s{, ls{, or %{ before C`;
}

/** Splits a description, with `\n` for line ends, into its routes and blocks. */
export function parseDescription(source: string, fault: Fault): Description {
  const lines = source.split("\n");
  const routes: Route[] = [];
  const blocks: (Verbatim | Handler)[] = [];
  for (let line = 1; line <= lines.length; line++) {
    const text = commandOf(lines[line - 1]);
    if (/^\s*(#|$)/.test(text)) continue;
    if (text.startsWith("/") && !C_COMMENT.test(text)) {
      routes.push(parseRoute(lines[line - 1].trimEnd(), line, fault));
      continue;
    }

    const [, name, brace, rest] = BLOCK_COMMAND.exec(text) ?? [];
    if (!name) throw fault(line, stray(text));
    if (brace === "}") throw fault(line, `${name}} closes nothing; remove it, or add its ${name}{`);
    if (rest) throw fault(line, `text follows ${name}{; move it to the next line`);
    const kind = name as HandlerKind | "%";
    const route = routes.at(-1);
    if (kind === "%") blocks.push({ kind, ...readBlock(lines, line, kind, fault) });
    else if (route) blocks.push({ kind, route, ...readBlock(lines, line, kind, fault) });
    else throw fault(line, `${kind}{ comes before any route; put one, such as /ctl, above it`);
    line += blocks[blocks.length - 1].body.length + 1;
  }
  return { routes, blocks };
}
