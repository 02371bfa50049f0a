import type { Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { deliver, type Files, namesFile, type Outlet } from "../../io/files.js";
import {
  listOption,
  type OptionsOf,
  readOptions,
  switchOption,
  textOption,
  unflaggedOption,
} from "../../io/options.js";
import { option, warnerOf, worded } from "../../io/wording.js";
import { EXCLUDE_OPTIONS, exclusion } from "../exclude.js";
import { type RawName, rawName } from "../host-files.js";
import { writeRuntime } from "../runtime-files.js";
import { writeElfObject } from "./elf-object.js";
import { readFileList } from "./file-list.js";
import { layOut } from "./image.js";
import { writeIvm64Object } from "./ivm64-object.js";
import { IVMFS_HEADERS, writeIvmfsSource } from "./source.js";
import { buildTree } from "./tree.js";

export const IVM64_FSGEN_OPTIONS = {
  /** Files, links and directories. A directory's contents are added only with `recursive`. */
  files: unflaggedOption<readonly string[]>(),
  recursive: switchOption("add what is in each directory too", "r"),
  /** Files that list more paths, one a line. */
  filesFrom: listOption("LIST", "add the paths in LIST, one a line; - is standard input"),
  /** Zero bytes end the paths in those lists. */
  null: switchOption("zero bytes end the paths in LIST"),
  ...EXCLUDE_OPTIONS,
  /** The object to write, which has the data alone; or C, if its name ends in `.c`. */
  output: textOption("FILE", "write the data alone as an object; C if FILE ends in .c", "o"),
  /** Make that an ELF object of this compiler's, not an ivm64 one. */
  cc: textOption("COMPILER", "make that an ELF object of COMPILER's, not an ivm64 one"),
  /** A directory to write dirent.h into, for newlib on a bare board. */
  runtime: textOption("DIR", "write dirent.h, for newlib on a bare board, into DIR"),
};

export type Ivm64FsgenOptions = OptionsOf<typeof IVM64_FSGEN_OPTIONS>;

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
export function generateIvmfs(given: Ivm64FsgenOptions, outlet: Outlet, input?: Source): void {
  const options = readOptions(IVM64_FSGEN_OPTIONS, given);
  const { files: named = [], filesFrom = [], output, cc, runtime, recursive = false } = options;
  if (![named, filesFrom].every(Array.isArray)) {
    fail("usage", `${option("files")} and ${option("filesFrom")} are lists; give arrays of names`);
  }
  const isObject = namesFile(output) && !/\.c$/i.test(output);
  if (cc !== undefined && !isObject) {
    fail(
      "usage",
      `${option("cc")} makes an object; name it with ${worded("`output`", "-o ivmfs.o")}`,
    );
  }
  const paths = [...named.map(rawName), ...listedPaths(options, outlet.files, input)];
  const [warn, isExcluded] = [warnerOf(options), exclusion(options.exclude)];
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
