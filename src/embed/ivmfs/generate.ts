import type { Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { deliver, type Files, namesFile, type Outlet } from "../../io/files.js";
import { option, type WarningOptions, warnerOf, worded } from "../../io/wording.js";
import { type ExcludeOptions, exclusion } from "../exclude.js";
import { type RawName, rawName } from "../host-files.js";
import { writeRuntime } from "../runtime-files.js";
import { writeElfObject } from "./elf-object.js";
import { readFileList } from "./file-list.js";
import { layOut } from "./image.js";
import { writeIvm64Object } from "./ivm64-object.js";
import { IVMFS_HEADERS, writeIvmfsSource } from "./source.js";
import { buildTree } from "./tree.js";

/** Each option matches the ivm64-fsgen argument or flag of the same name. */
export interface Ivm64FsgenOptions extends WarningOptions, ExcludeOptions {
  /** Files, links and directories. A directory's contents are added only with `recursive`. */
  readonly files?: readonly string[];
  /** Add what is in each directory too. */
  readonly recursive?: boolean;
  /** Files that list more paths, one a line. */
  readonly filesFrom?: readonly string[];
  /** Zero bytes end the paths in those lists. */
  readonly null?: boolean;
  /** The object to write, which has the data alone; or C, if its name ends in `.c`. */
  readonly output?: string;
  /** Make that an ELF object of this compiler's, not an ivm64 one. */
  readonly cc?: string;
  /** A directory to write dirent.h into, for newlib on a bare board. */
  readonly runtime?: string;
}

function listedPaths(
  { filesFrom = [], null: zeros }: Ivm64FsgenOptions,
  files: Files,
  input?: Source,
): RawName[] {
  if (zeros && filesFrom.length === 0) {
    fail("usage", `${option("null")} is about a list; name one with ${option("filesFrom")}`);
  }
  const separator = zeros ? "null" : "line";
  return filesFrom.flatMap((list) =>
    list === "-" && input
      ? readFileList(input, "standard input", separator)
      : files.open(list, (source) => readFileList(source, list, separator)),
  );
}

/** `input`, if given, is read for a `filesFrom` entry of `-`. */
export function generateIvmfs(options: Ivm64FsgenOptions, outlet: Outlet, input?: Source): void {
  const { files: named = [], output, cc, runtime, recursive = false } = options;
  const isObject = namesFile(output) && !/\.c$/i.test(output);
  if (cc !== undefined && !isObject) {
    fail(
      "usage",
      `${option("cc")} makes an object; name it with ${worded("`output`", "-o ivmfs.o")}`,
    );
  }
  const paths = [...named.map(rawName), ...listedPaths(options, outlet.files, input)];
  const [warn, isExcluded] = [warnerOf(options), exclusion(options)];
  const image = layOut(buildTree(paths, { outlet, output, recursive, warn, isExcluded }));
  if (runtime !== undefined) {
    writeRuntime(outlet.files, runtime, IVMFS_HEADERS, options);
    if (named.length === 0 && !options.filesFrom && output === undefined) return;
  }
  deliver(outlet, output, (sink) => {
    if (cc !== undefined) writeElfObject(outlet.files, image, cc, sink);
    else if (isObject) writeIvm64Object(image, sink);
    else writeIvmfsSource(image, sink);
  });
}
