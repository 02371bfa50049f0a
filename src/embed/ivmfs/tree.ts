import { fail } from "../../io/error.js";
import { option } from "../../io/wording.js";
import {
  childPath,
  danglingMessage,
  type HostEntry,
  inspect,
  isDangling,
  namesIn,
  type RawName,
  type Scan,
  shown,
} from "../host-files.js";

/** The runtime's bounds, which are Linux's. */
const LONGEST_NAME = 255;
const MOST_LINKS = 40;

export class Directory {
  readonly kind = "directory";
  readonly children = new Map<RawName, TreeNode>();
  readonly parent: Directory;

  constructor(parent?: Directory) {
    this.parent = parent ?? this;
  }
}

type Leaf = Exclude<HostEntry, { kind: "directory" }>;
export type TreeNode = Directory | Leaf;

function isSame(there: TreeNode, node: TreeNode): boolean {
  if (there.kind === "file") return node.kind === "file" && node.identity === there.identity;
  if (there.kind === "link") return node.kind === "link" && node.target === there.target;
  return node.kind === "directory";
}

function childOf(directory: Directory, name: RawName): TreeNode | undefined {
  if (name === "" || name === ".") return directory;
  return name === ".." ? directory.parent : directory.children.get(name);
}

/** Puts `node` in `directory` unless it is there already. `path` is the input, for errors. */
function place<T extends TreeNode>(directory: Directory, name: RawName, node: T, path: RawName): T {
  if (name.length > LONGEST_NAME) {
    fail("usage", `${shown(path)} has a name of over ${LONGEST_NAME} bytes; shorten it`);
  }
  const there = childOf(directory, name);
  if (there && !isSame(there, node)) {
    fail(
      "usage",
      `cannot embed ${shown(path)}: ${there.kind === node.kind ? "another" : "a"} ${there.kind} is in the place of ${shown(name)}; leave one out, or name it by another path`,
    );
  }
  if (!there) directory.children.set(name, node);
  return (there ?? node) as T;
}

/** Where a link's target leads inside the tree, if anywhere. */
function resolve(
  root: Directory,
  from: Directory,
  target: RawName,
  links = { left: MOST_LINKS },
): TreeNode | undefined {
  let node: TreeNode | undefined = target.startsWith("/") ? root : from;
  for (const name of target.split("/")) {
    if (node?.kind !== "directory") return undefined;
    const child = childOf(node, name);
    if (child?.kind !== "link") node = child;
    else node = --links.left > 0 ? resolve(root, node, child.target, links) : undefined;
  }
  return node;
}

/**
 * The filesystem that holds `paths`. A relative path is resolved from /work, where the program
 * starts, so the program opens the file by the same path. `..` is resolved there too, so it does
 * not reveal the build's directory.
 */
export function buildFileTree(
  paths: readonly RawName[],
  recursive: boolean,
  scan: Scan,
): Directory {
  const { files, warn, isExcluded, isOutput } = scan;
  const root = new Directory();
  const work = new Directory(root);
  root.children.set("tmp", new Directory(root)).set("work", work);
  const links = new Map<RawName, { directory: Directory; target: RawName }>();

  const add = (path: RawName): void => {
    if (isExcluded(path)) return;
    const entry = inspect(files, path, "keep");
    if (entry.kind === "file" && isOutput(entry)) return;
    const names = path.split("/");
    const folders = entry.kind === "directory" ? names : names.slice(0, -1);
    const directory = folders.reduce(
      (parent, name) => place(parent, name, new Directory(parent), path),
      path.startsWith("/") ? root : work,
    );
    if (entry.kind !== "directory") place(directory, names[folders.length], entry, path);
    else if (recursive) for (const name of namesIn(files, path)) add(childPath(path, name));
    if (entry.kind === "link") links.set(path, { directory, target: entry.target });
  };
  for (const path of paths) add(path);
  if (paths.length > 0 && paths.every(isExcluded)) {
    warn(
      `${option("exclude")} leaves out every input, such as ${shown(paths[0])}; a pattern also matches the folders in a path`,
    );
  }

  for (const [path, { directory, target }] of links) {
    if (resolve(root, directory, target)) continue;
    warn(
      isDangling(files, path)
        ? danglingMessage(path, target)
        : `${shown(path)} is a link to ${shown(target)}, which is not embedded; add that too`,
    );
  }
  return root;
}
