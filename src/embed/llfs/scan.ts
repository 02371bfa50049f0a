import { fail } from "../../io/error.js";
import {
  childPath,
  type HostFile,
  inspect,
  namesIn,
  outputGuard,
  type RawName,
  rawName,
  type ScanOptions,
  shown,
} from "../host-files.js";

export interface NamedFile {
  readonly name: RawName;
  readonly file: HostFile;
}

/** The files under `directory`, named by their paths from it and sorted. Links are followed. */
export function scanDirectory(directory: string, options: ScanOptions): NamedFile[] {
  const { files } = options.outlet;
  const isOutput = outputGuard(options);
  const found: NamedFile[] = [];
  const visit = (path: RawName, name: RawName, ancestors: readonly string[]): void => {
    const entry = inspect(files, path, "follow");
    if (entry.kind === "directory") {
      if (ancestors.includes(entry.identity)) {
        fail("read", `${shown(path)} leads back to a folder above it; remove that link`);
      }
      for (const child of namesIn(files, path)) {
        const childName = name ? `${name}/${child}` : child;
        if (options.isExcluded(childName)) continue;
        visit(childPath(path, child), childName, [...ancestors, entry.identity]);
      }
    } else if (name === "") {
      fail("usage", `${directory} is not a directory; name the one that holds the files`);
    } else if (entry.kind === "file" && !isOutput(entry)) {
      found.push({ name, file: entry });
    }
  };
  visit(rawName(directory), "", []);
  return found.sort((a, b) => (a.name < b.name ? -1 : 1));
}
