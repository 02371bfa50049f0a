import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { copy, type Sink } from "../../io/bytes.js";
import { cString } from "../../io/c-source.js";
import { attempt } from "../../io/descriptor.js";
import { errorCode, fail } from "../../io/error.js";
import type { Files } from "../../io/files.js";
import { withFile } from "../../io/input.js";
import { quote } from "../../io/text.js";
import { option } from "../../io/wording.js";
import { OBJECT_MARK } from "../own-output.js";
import { type FsImage, IMAGE_SYMBOL } from "./image.js";

/** clang's assembler knows no `\?`. */
function include(path: string | Uint8Array, size: number): string {
  return size > 0 ? `.incbin ${cString(path).replaceAll("\\?", "\\077")}, 0, ${size}\n` : "";
}

/**
 * Linked without the runtime, a program would use the real disk. So the object refers to `getdents`,
 * which every version of the runtime defines, and neither glibc nor newlib does. The linker's error
 * shows the section's name. `R` keeps the section under `--gc-sections`.
 */
const NEED_FOR_RUNTIME = `#ifdef __linux__
.section .data.rel.ro.${OBJECT_MARK}, "awR"
#else
.section .rodata.${OBJECT_MARK}, "a"
#endif
.balign __SIZEOF_POINTER__
.dc.a getdents
`;

/**
 * On x86-64, ordinary sections must all lie within 2 GiB, so an image over 1 GiB goes in
 * `.lrodata`, which is linked after them.
 */
function assembly({ index, files, size }: FsImage, indexPath: string): string {
  const contents = files.map((file) => include(file.location, file.size));
  return `#ifndef __ELF__
#error it does not make ELF objects
#endif
#if defined __x86_64__ && ${size} > 0x40000000
.section .lrodata, "a"
#else
.section .rodata.${IMAGE_SYMBOL}, "a"
#endif
.globl ${IMAGE_SYMBOL}
.type ${IMAGE_SYMBOL}, %object
.size ${IMAGE_SYMBOL}, ${size}
${IMAGE_SYMBOL}:
${include(indexPath, index.length)}${contents.join("")}
${NEED_FOR_RUNTIME}
#ifdef __linux__
.section .note.GNU-stack, "", %progbits
#endif
`;
}

/** Like make's CC, `compiler` may carry options. */
function assemble(files: Files, compiler: string, source: string, objectPath: string): void {
  const [program, ...options] = files.exists(compiler) ? [compiler] : compiler.trim().split(/\s+/);
  if (program === "") fail("usage", `${option("cc")} is empty; name a compiler, such as gcc`);
  // Read from standard input, the source has no path to leave in the object.
  const args = [...options, "-c", "-x", "assembler-with-cpp", "-o", objectPath, "-"];
  const { error, status, stderr } = spawnSync(program, args, {
    input: source,
    encoding: "utf8",
    cwd: files.directory,
  });
  if (error && errorCode(error) !== "EPIPE") {
    fail(
      "usage",
      `cannot run ${quote(program)} (${errorCode(error)}); give ${option("cc")} a compiler that is installed`,
    );
  }
  if (status === 0 && existsSync(objectPath)) return;
  const cause = /^.*error.*$/im.exec(stderr)?.[0] ?? stderr.split("\n")[0];
  fail(
    "write",
    `${program} made no object${cause && `: ${cause}`}; give ${option("cc")} a gcc or clang for ELF, or leave it out for ivm64`,
  );
}

/** Has `compiler` make an ELF object of the image. Its assembler reads the files, by `.incbin`. */
export function writeElfObject(files: Files, image: FsImage, compiler: string, sink: Sink): void {
  files.deferInterrupts();
  const folder = attempt("write", tmpdir(), () => mkdtempSync(join(tmpdir(), "farbkit-")));
  try {
    const [indexPath, objectPath] = [join(folder, "index"), join(folder, "image.o")];
    attempt("write", indexPath, () => writeFileSync(indexPath, image.index));
    assemble(files, compiler, assembly(image, indexPath), objectPath);
    withFile(objectPath, objectPath, (object) => copy(object, sink));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
