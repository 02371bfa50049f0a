// Lays a tree out in the format that runtime/image.c describes and reads, and writes that image as
// C or as an ivm64 object.

import { readFileSync } from "node:fs";
import type { Sink } from "../../io/bytes.js";
import { packageFile } from "../../io/package-file.js";
import { worded } from "../../io/wording.js";
import { copyFile, type HostFile, type RawName, rawBytes } from "../host-files.js";
import { checkSourceSize, LONG_STRINGS_PRAGMA, literalSink } from "../string-literal.js";
import type { Directory, TreeNode } from "./tree.js";

export const IMAGE_SYMBOL = "ivmfs_image";

const COUNT_BYTES = 4;
const ENTRY_BYTES = 25;
const KIND_CODES = { file: 0x66, directory: 0x64, link: 0x6c };

/** The image is `index`, then the contents of `files` end to end. */
export interface FsImage {
  readonly index: Buffer;
  readonly files: readonly HostFile[];
  readonly size: number;
}

interface Entry {
  readonly name: RawName;
  readonly node: TreeNode;
  readonly parent: number;
}

/** Breadth first, so that each directory's children lie together. */
function listEntries(root: Directory): Entry[] {
  const entries: Entry[] = [{ name: "", node: root, parent: 0 }];
  for (const [parent, { node }] of entries.entries()) {
    if (node.kind !== "directory") continue;
    const children = [...node.children].sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [name, child] of children) entries.push({ name, node: child, parent });
  }
  return entries;
}

export function layOut(root: Directory): FsImage {
  const entries = listEntries(root);
  const texts = entries.map(({ name, node }) =>
    node.kind === "link" ? `${name}\0${node.target}\0` : `${name}\0`,
  );
  const table = Buffer.alloc(COUNT_BYTES + entries.length * ENTRY_BYTES);
  const strings = rawBytes(texts.join(""));
  const files: HostFile[] = [];
  let nextText = table.length;
  let nextContent = table.length + strings.length;
  let nextChild = 1;

  let at = table.writeUint32LE(entries.length);
  const putExtent = (start: number, size: number): number => {
    at = table.writeBigUint64LE(BigInt(start), at);
    at = table.writeBigUint64LE(BigInt(size), at);
    return start + size;
  };
  for (const [i, { name, node, parent }] of entries.entries()) {
    at = table.writeUint8(KIND_CODES[node.kind], at);
    at = table.writeUint32LE(parent, at);
    at = table.writeUint32LE(nextText, at);
    if (node.kind === "directory") nextChild = putExtent(nextChild, node.children.size);
    else if (node.kind === "link") putExtent(nextText + name.length + 1, node.target.length);
    else {
      nextContent = putExtent(nextContent, node.size);
      files.push(node);
    }
    nextText += texts[i].length;
  }
  return { index: Buffer.concat([table, strings]), files, size: nextContent };
}

function writeFsImage({ index, files }: FsImage, sink: Sink): void {
  sink.write(index);
  for (const file of files) copyFile(file, sink);
}

const RUNTIME_FOLDER = "src/embed/ivmfs/runtime";

export const IVMFS_HEADERS = [`${RUNTIME_FOLDER}/dirent.h`];

/** A file of the runtime, with each `#include "..."` replaced by that file. */
function amalgamate(name: string): string {
  return readFileSync(packageFile(`${RUNTIME_FOLDER}/${name}`), "utf8").replace(
    /^#include "(.+)"$/gm,
    (_, part: string) => `\n/* ---- ${part} ---- */\n\n${amalgamate(part)}`,
  );
}

/** Writes ivmfs.c: the runtime, then the files. */
export function writeIvmfsSource(image: FsImage, sink: Sink): void {
  checkSourceSize(
    image.size,
    `write an object with ${worded('{ output: "ivmfs.o" }', "-o ivmfs.o")}`,
  );
  sink.write(
    Buffer.from(`/* Written by ivm64-fsgen. Link it ahead of the C library. */

${amalgamate("runtime.c")}
${LONG_STRINGS_PRAGMA}
const unsigned char ${IMAGE_SYMBOL}[] =`),
  );
  writeFsImage(image, literalSink(sink));
  sink.write(Buffer.from(";\n"));
}

/** With an id on the first line, the linker takes the text as it is and renames no labels. */
const OBJECT_HEAD = `##:ivm64:obj-id: ivmfs
# Written by ivm64-fsgen for ivm64-gcc. Link it ahead of an empty ivmfs.c.
EXPORT ${IMAGE_SYMBOL}
${IMAGE_SYMBOL}:
`;

const WORD_BYTES = 8;
const LINE_BYTES = 256;
const WORD_TEXT = " 0x0000000000000000";
const OPENING = "data8 [";
const DIGITS = Buffer.from("0123456789abcdef");

function blankLine(bytes: number): Buffer {
  return Buffer.from(`${OPENING}${WORD_TEXT.repeat(Math.ceil(bytes / WORD_BYTES))} ]\n`);
}

/** Puts `bytes` into a line as little-endian words. */
function fillLine(line: Buffer, bytes: Uint8Array): Buffer {
  for (let i = 0; i < bytes.length; i++) {
    const at = OPENING.length + ((i >> 3) + 1) * WORD_TEXT.length - 2 - (i & 7) * 2;
    line[at] = DIGITS[bytes[i] >> 4];
    line[at + 1] = DIGITS[bytes[i] & 15];
  }
  return line;
}

/** Writes the image as an ivm64 object, which is assembly text with each `data8` on one line. */
export function writeIvm64Object(image: FsImage, sink: Sink): void {
  const line = blankLine(LINE_BYTES);
  const pending = new Uint8Array(LINE_BYTES);
  let filled = 0;
  sink.write(Buffer.from(OBJECT_HEAD));
  writeFsImage(image, {
    write(bytes) {
      for (let done = 0; done < bytes.length; ) {
        const piece = bytes.subarray(done, done + LINE_BYTES - filled);
        pending.set(piece, filled);
        done += piece.length;
        filled = (filled + piece.length) % LINE_BYTES;
        if (filled === 0) sink.write(fillLine(line, pending));
      }
    },
  });
  if (filled > 0) sink.write(fillLine(blankLine(filled), pending.subarray(0, filled)));
}
