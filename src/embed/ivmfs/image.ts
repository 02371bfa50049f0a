// Lays a tree out in the format that runtime/image.c describes and reads.
import type { Sink } from "../../io/bytes.js";
import { bytesOf, copyFile, type HostFile, type RawName } from "../host-files.js";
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
  const strings = bytesOf(texts.join(""));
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

export function writeFsImage({ index, files }: FsImage, sink: Sink): void {
  sink.write(index);
  for (const file of files) copyFile(file, sink);
}
