import type { Sink } from "../../io/bytes.js";
import { cString } from "../../io/c-source.js";
import { fail } from "../../io/error.js";
import { deliver, type Outlet } from "../../io/files.js";
import { type OptionsOf, readOptions, textOption, unflaggedOption } from "../../io/options.js";
import { withSlashes } from "../../io/system-names.js";
import { worded } from "../../io/wording.js";
import {
  childPath,
  copyFile,
  EXCLUDE_OPTIONS,
  type HostFile,
  inspect,
  namesIn,
  type RawName,
  rawBytes,
  rawName,
  type Scan,
  shown,
  startScan,
} from "../host-files.js";
import { printed, writeRuntime } from "../output.js";
import { checkSourceSize, LONG_STRINGS_PRAGMA, literalSink } from "../string-literal.js";

interface NamedFile {
  readonly name: RawName;
  readonly file: HostFile;
}

/** The files under `directory`, named by their paths from it and sorted. Links are followed. */
function scanDirectory(directory: string, { files, isExcluded, isOutput }: Scan): NamedFile[] {
  const found: NamedFile[] = [];
  const visit = (path: RawName, name: RawName, ancestors: readonly string[]): void => {
    const entry = inspect(files, path, "follow");
    if (entry.kind === "directory") {
      if (ancestors.includes(entry.identity)) {
        fail("read", `${shown(path)} leads back to a folder above it; remove that link`);
      }
      for (const child of namesIn(files, path)) {
        const childName = name ? `${name}/${child}` : child;
        if (isExcluded(childName)) continue;
        visit(childPath(path, child), childName, [...ancestors, entry.identity]);
      }
    } else if (name === "") {
      fail("usage", `${directory} is not a directory; name the one that holds the files`);
    } else if (entry.kind === "file" && !isOutput(entry)) {
      found.push({ name, file: entry });
    }
  };
  visit(rawName(withSlashes(directory)), "", []);
  return found.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export const LLFS_RUNTIME = ["src/embed/llfs/runtime/llfs.h", "src/embed/llfs/runtime/llfs.c"];

const PREAMBLE = `/* Written by mkllfs. Compile it with llfs.c, from mkllfs --runtime. */
#include "llfs.h"

${LONG_STRINGS_PRAGMA}
/* Pictures are often read in place as words, or by DMA. */
#ifdef __GNUC__
#define ALIGNED __attribute__((aligned(4)))
#else
#define ALIGNED
#endif
`;

/** Writes llfs_data.c. */
function writeLlfsSource(files: readonly NamedFile[], sink: Sink): void {
  checkSourceSize(
    files.reduce((sum, { file }) => sum + file.size, 0),
    "embed fewer, or use ivm64-fsgen -o",
  );
  const put = (text: string): void => sink.write(Buffer.from(text));
  const pointerTo = (i: number): string => (i < files.length ? `&llfs_files[${i}]` : "NULL");

  put(PREAMBLE);
  for (const [i, { file }] of files.entries()) {
    put(`\nstatic const uint8_t llfs_data_${i}[] ALIGNED =${file.size === 0 ? ' ""' : ""}`);
    copyFile(file, literalSink(sink));
    put(";\n");
  }
  if (files.length > 0) {
    put(`\nstatic const struct llfs_data_file llfs_files[${files.length}] = {\n`);
    for (const [i, { name, file }] of files.entries()) {
      put(`    {llfs_data_${i}, ${cString(rawBytes(name))}, ${file.size}, ${pointerTo(i + 1)}},\n`);
    }
    put("};\n");
  }
  put(`\nconst struct llfs_data_file *llfs_root = ${pointerTo(0)};\n`);
}

export const MKLLFS_OPTIONS = {
  /** The files to embed, with those in its subfolders. */
  directory: unflaggedOption<string>(),
  ...EXCLUDE_OPTIONS,
  /** A directory to write llfs.h and llfs.c into. */
  runtime: textOption("DIR", "write llfs.h and llfs.c into DIR"),
  /** The C file to write. */
  output: unflaggedOption<string>(),
};

export type MkllfsOptions = OptionsOf<typeof MKLLFS_OPTIONS>;

export function generateLlfs(given: MkllfsOptions, outlet: Outlet): void {
  const options = readOptions(MKLLFS_OPTIONS, given);
  const { directory, output, runtime } = options;
  if (directory === undefined && (runtime === undefined || output !== undefined)) {
    fail("usage", `no ${worded("`directory`", "DIRECTORY")}; name the one that holds the files`);
  }
  const found =
    directory === undefined
      ? undefined
      : scanDirectory(directory, startScan("mkllfs", options, outlet));
  // Write the runtime first, as that may create the output's folder.
  if (runtime !== undefined) writeRuntime(outlet.files, runtime, LLFS_RUNTIME, options);
  if (found) deliver(outlet, output, (sink) => writeLlfsSource(found, sink));
}

/** Embeds a directory as a read-only filesystem. Returns the C, unless `output` is given. */
export function mkllfs(options: MkllfsOptions): Buffer {
  return printed((outlet) => generateLlfs(options, outlet));
}
