import { constants, opendirSync, type Stats } from "node:fs";
import { access, type FileHandle, link, open, rename, rm } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { systemError } from "../io/descriptor.js";
import { errorCode, fail } from "../io/error.js";
import { type OptionsOf, readOptions, switchOption } from "../io/options.js";
import { temporaryPath } from "../io/spool.js";
import { refuse } from "./error.js";
import { checkOpened, locate, statsOf } from "./locate.js";
import { toBuffer } from "./names.js";
import type { FileRequest, FileStream, TftpStorage } from "./storage.js";

const READ_BYTES = 128 << 10;

/** A link or a pipe could replace the file after the check. These flags neither follow nor hang. */
const READ_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

export const DIRECTORY_OPTIONS = {
  /** Let an upload replace a file. */
  overwrite: switchOption("accept uploads, and let them replace files"),
  ignoreCase: switchOption("match names in any letter case"),
};

export type DirectoryOptions = OptionsOf<typeof DIRECTORY_OPTIONS>;

function refuseChanged(): never {
  refuse("other", "the file changed while it was read; ask again");
}

function refuseExisting(): never {
  refuse("alreadyExists", "the file exists, and --overwrite is off");
}

/** Fails if the file is rewritten meanwhile, so that no board boots halves of two builds. */
async function* readChunks(file: FileHandle, before: Stats): AsyncGenerator<Uint8Array> {
  try {
    for (let position = 0; position < before.size; ) {
      const chunk = Buffer.allocUnsafe(Math.min(READ_BYTES, before.size - position));
      const { bytesRead } = await file.read(chunk, 0, chunk.length, position);
      if (bytesRead === 0) refuseChanged();
      position += bytesRead;
      yield chunk.subarray(0, bytesRead);
    }
    const after = await file.stat();
    // Check ctime too, as `cp -p` restores mtime. But ctime also changes when another file is
    // renamed over this one, which is harmless. That case shows as a change in the link count.
    const touched = after.ctimeMs !== before.ctimeMs && after.nlink === before.nlink;
    if (touched || after.size !== before.size || after.mtimeMs !== before.mtimeMs) refuseChanged();
  } finally {
    await file.close();
  }
}

/** Unlike `rename`, `link` cannot replace a file that has appeared during the upload. */
async function nameNewFile(partial: Buffer, path: string): Promise<void> {
  try {
    await link(partial, toBuffer(path));
  } catch {
    if (await statsOf(path)) refuseExisting();
    // FAT and some network file systems have no hard links.
    await rename(partial, toBuffer(path));
  }
}

/**
 * Flushes a folder's entries to disk. Failure is ignored: not every system can do it, and the file
 * is already in place.
 */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(toBuffer(path), "r").catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

/** The regular files in a directory and below it, and nothing else. */
export class DirectoryStorage implements TftpStorage {
  readonly #directory: string;
  readonly #options: DirectoryOptions;

  constructor(directory: string, options: DirectoryOptions = {}) {
    this.#options = readOptions(DIRECTORY_OPTIONS, options);
    try {
      opendirSync(directory).closeSync();
    } catch (error) {
      if (errorCode(error) !== "ENOTDIR") throw systemError("read", directory || '""', error);
      fail("usage", `${directory} is no directory; name the one that holds it`);
    }
    this.#directory = resolve(directory);
  }

  async read(request: FileRequest): Promise<FileStream | undefined> {
    const location = await locate(this.#directory, request, this.#options.ignoreCase);
    if (!location?.stats) return undefined;
    const file = await open(toBuffer(location.path), READ_FLAGS);
    try {
      await checkOpened(location.root, file);
      const opened = await file.stat();
      if (!opened.isFile()) refuseChanged();
      return { size: opened.size, chunks: readChunks(file, opened) };
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  async write(request: FileRequest, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    const location = await locate(this.#directory, request, this.#options.ignoreCase);
    if (!location) refuse("notFound", "no such directory");
    const { root, path, stats } = location;
    const { overwrite } = this.#options;
    if (stats && !overwrite) refuseExisting();
    if (stats) await access(toBuffer(path), constants.W_OK);
    const partial = toBuffer(temporaryPath(dirname(path)));
    const mode = stats && stats.mode & 0o777;
    const file = await open(partial, "wx", mode);
    try {
      try {
        await checkOpened(root, file);
        // Only root can keep the old file's owner, so a failure is ignored.
        if (stats) await file.chown(stats.uid, stats.gid).catch(() => {});
        // The umask may have removed bits from the mode that `open` was given.
        if (mode !== undefined && (await file.stat()).mode !== stats?.mode) await file.chmod(mode);
        for await (const chunk of chunks) await file.appendFile(chunk);
        await file.sync();
      } finally {
        await file.close();
      }
      await (overwrite ? rename(partial, toBuffer(path)) : nameNewFile(partial, path));
    } finally {
      await rm(partial, { force: true });
    }
    await syncFolder(dirname(path));
  }
}
