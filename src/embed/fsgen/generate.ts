import { readdirSync } from "node:fs";
import { fail } from "../../io/error.js";
import { deliver, type Files, type Outlet } from "../../io/files.js";
import {
  type OptionsOf,
  readOptions,
  switchOption,
  textOption,
  unflaggedOption,
} from "../../io/options.js";
import { packageFile } from "../../io/package-file.js";
import { withSlashes } from "../../io/system-names.js";
import { worded } from "../../io/wording.js";
import { printed, writeRuntime } from "../output.js";
import { fromBytes, showBytes, toBytes } from "./bytes.js";
import { type FailOnLine, parseDescription } from "./description.js";
import { emitServer } from "./emit.js";
import { buildRouteTree } from "./tree.js";

const RUNTIME_FOLDER = "src/embed/fsgen/runtime";

/** The files of our lib9p, as paths in the package. */
export function fsgenRuntime(): string[] {
  return readdirSync(packageFile(RUNTIME_FOLDER)).map((name) => `${RUNTIME_FOLDER}/${name}`);
}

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
  const failOn: FailOnLine = (line, message) =>
    fail("read", `${file}:${line}: ${showBytes(message)}`);
  const source = fromBytes(files.read(file, DESCRIPTION_LIMIT_MIB));
  const description = parseDescription(source, failOn);
  if (description.routes.length === 0) {
    failOn(1, "the description has no route; add one, such as /ctl");
  }
  return emitServer(description, buildRouteTree(description, failOn), withSlashes(file), main);
}

export function generateServer(given: FsgenOptions, outlet: Outlet): void {
  const options = readOptions(FSGEN_OPTIONS, given);
  const { file, main = false, output, runtime } = options;
  const { files } = outlet;
  if (file === undefined && (runtime === undefined || main || output !== undefined)) {
    const example = worded('{ file: "NAME.fs" }', "fsgen NAME.fs");
    fail("usage", `no description is named; give one, as in ${example}`);
  }
  const source = file === undefined ? undefined : serverSource(files, file, main);
  if (runtime !== undefined) writeRuntime(files, runtime, fsgenRuntime(), options);
  if (source) deliver(outlet, output, (sink) => sink.write(toBytes(source)));
}

/** Generates a 9P file server from its routes. Returns the C, unless `output` is given. */
export function fsgen(options: FsgenOptions): Buffer {
  return printed((outlet) => generateServer(options, outlet));
}
