import { parse } from "node:path";
import { fail } from "../../io/error.js";
import { deliver, type Files, type Outlet } from "../../io/files.js";
import {
  type OptionsOf,
  readOptions,
  switchOption,
  textOption,
  unflaggedOption,
} from "../../io/options.js";
import { worded } from "../../io/wording.js";
import { writeRuntime } from "../runtime-files.js";
import { fromBytes, toBytes } from "./bytes.js";
import { parseDescription } from "./description.js";
import { emitServer } from "./emit.js";
import { faultIn } from "./fault.js";
import { fsgenRuntime } from "./runtime-list.js";
import { buildTree } from "./tree.js";

const DESCRIPTION_LIMIT_MIB = 4;

export const FSGEN_OPTIONS = {
  /** The description, NAME.fs. */
  file: unflaggedOption<string>(),
  /** Add an entry point. */
  main: switchOption("add an entry point: 9P on stdin and stdout, or a service with -s"),
  /** A directory to write our lib9p into, with its headers and its part of Plan 9's libc. */
  runtime: textOption("DIR", "write a small lib9p for Unix into DIR"),
  /** The C file to write. */
  output: unflaggedOption<string>(),
};

export type FsgenOptions = OptionsOf<typeof FSGEN_OPTIONS>;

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

export function generateServer(given: FsgenOptions, outlet: Outlet): void {
  const options = readOptions(FSGEN_OPTIONS, given);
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
