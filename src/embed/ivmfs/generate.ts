import type { Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { deliver, type Files, namesFile, type Outlet } from "../../io/files.js";
import { readAll } from "../../io/input.js";
import {
  listOption,
  type OptionsOf,
  readOptions,
  switchOption,
  textOption,
  unflaggedOption,
} from "../../io/options.js";
import { withSlashes } from "../../io/system-names.js";
import { decodeText } from "../../io/text-file.js";
import { option, worded } from "../../io/wording.js";
import { EXCLUDE_OPTIONS, type RawName, rawName, startScan } from "../host-files.js";
import { printed, writeRuntime } from "../output.js";
import { writeElfObject } from "./elf-object.js";
import { IVMFS_HEADERS, layOut, writeIvm64Object, writeIvmfsSource } from "./image.js";
import { buildFileTree } from "./tree.js";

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

const MAX_LIST_MIB = 64;

/** The paths in a list. Each is a line, however an editor saved it, or ends in a zero byte. */
function readFileList(source: Source, name: string, zeros: boolean): RawName[] {
  const bytes = readAll(source, name, MAX_LIST_MIB);
  const raw = bytes.toString("latin1");
  if (zeros) return raw.split("\0").filter((path) => path !== "");
  // The output of `find . -print0` starts with "." and a zero byte, which looks like UTF-16. Three
  // ASCII characters in a row before a zero show that it is not.
  const text = /^(?!\xff\xfe|\xfe\xff).*?[ -~]{3}\0/s.test(raw) ? raw : decodeText(bytes);
  if (text.includes("\0")) {
    fail("read", `${name} has zero bytes in it; if they end the paths, add ${option("null")}`);
  }
  return text
    .split("\n")
    .filter((line) => line.trim() !== "")
    .map(rawName);
}

function listedPaths(
  { filesFrom = [], null: zeros = false }: Ivm64FsgenOptions,
  files: Files,
  input?: Source,
): RawName[] {
  if (zeros && filesFrom.length === 0) {
    fail("usage", `${option("null")} is about a list; name one with ${option("filesFrom")}`);
  }
  return filesFrom.flatMap((list) =>
    list === "-" && input
      ? readFileList(input, "standard input", zeros)
      : files.open(list, (source) => readFileList(source, list, zeros)),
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
  const paths = [...named.map(rawName), ...listedPaths(options, outlet.files, input)].map(
    withSlashes,
  );
  const image = layOut(buildFileTree(paths, recursive, startScan("ivm64-fsgen", options, outlet)));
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

/** Embeds files as a read/write filesystem. Returns the C, unless `output` names a file for it. */
export function ivm64Fsgen(options: Ivm64FsgenOptions): Buffer {
  return printed((outlet) => generateIvmfs(options, outlet));
}
