import { parse } from "node:path";
import { fail } from "../../io/error.js";
import { deliver, type Files, type Outlet } from "../../io/files.js";
import { type WarningOptions, worded } from "../../io/wording.js";
import { writeRuntime } from "../runtime-files.js";
import { fromBytes, toBytes } from "./bytes.js";
import { parseDescription } from "./description.js";
import { emitServer } from "./emit.js";
import { faultIn } from "./fault.js";
import { fsgenRuntime } from "./runtime-list.js";
import { buildTree } from "./tree.js";

const DESCRIPTION_LIMIT_MIB = 4;

/** Each option matches the fsgen argument or flag of the same name. */
export interface FsgenOptions extends WarningOptions {
  /** The description, NAME.fs. */
  readonly file?: string;
  /** Add an entry point. */
  readonly main?: boolean;
  /** The C file to write. */
  readonly output?: string;
  /** A directory to write our lib9p into, with its headers and its part of Plan 9's libc. */
  readonly runtime?: string;
}

/** The C source of the 9P server that `file` describes; with `main`, of a whole program. */
function serverSource(files: Files, file: string, main: boolean): string {
  const fault = faultIn(file);
  const description = parseDescription(fromBytes(files.read(file, DESCRIPTION_LIMIT_MIB)), fault);
  if (description.routes.length === 0) {
    throw fault(1, "the description has no route; add one, such as /ctl");
  }
  const name = parse(file).name.replace(/\W/gu, "_");
  return emitServer(description, buildTree(description, fault), { file, name, main });
}

export function generateServer(options: FsgenOptions, outlet: Outlet): void {
  const { file, main = false, output, runtime } = options;
  const { files } = outlet;
  if (file === undefined && (runtime === undefined || main || output !== undefined)) {
    const example = worded('{ file: "NAME.fs" }', "fsgen NAME.fs");
    fail("usage", `no description is named; give one, as in ${example}`);
  }
  if (file !== undefined) files.checkSpares(output, [file]);
  const source = file === undefined ? undefined : serverSource(files, file, main);
  if (runtime !== undefined) writeRuntime(files, runtime, fsgenRuntime(), options);
  if (source) deliver(outlet, output, (sink) => sink.write(toBytes(source)));
}
