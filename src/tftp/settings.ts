import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import { type DirectoryOptions, DirectoryStorage } from "./directory.js";
import { checkTimeout, LIMITS, type Limit, TIMEOUT } from "./limits.js";
import type { TftpStorage } from "./storage.js";

export interface TftpServerOptions extends DirectoryOptions {
  /** The directory to serve. The default is the current one. */
  readonly directory?: string;
  /** Takes the place of `directory`, `overwrite` and `ignoreCase`. */
  readonly storage?: TftpStorage;
  /** 69 by default; 0 takes a free one. */
  readonly port?: number;
  /** Accept uploads. `overwrite` implies it. */
  readonly write?: boolean;
  /** The most transfers at once. */
  readonly maxClients?: number;
  /** The most bytes in an upload. */
  readonly maxFileSize?: number;
  /** The most bytes in a name. */
  readonly maxNameLength?: number;
  /** The largest `blksize` to grant. */
  readonly maxBlksize?: number;
  /** Seconds until the first resend, unless the client asks for another time. */
  readonly timeout?: number;
  /** How often to resend before giving up. */
  readonly retries?: number;
  /** Reply from the listening port, for clients behind NAT. */
  readonly singlePort?: boolean;
}

export type Settings = Required<Omit<TftpServerOptions, "directory" | keyof DirectoryOptions>>;

function storageOf({ storage, directory, overwrite, ignoreCase }: TftpServerOptions): TftpStorage {
  if (!storage) return new DirectoryStorage(directory ?? ".", { overwrite, ignoreCase });
  if (directory === undefined && !overwrite && !ignoreCase) return storage;
  fail(
    "usage",
    "directory, overwrite and ignoreCase do not apply to a storage; give them to a DirectoryStorage",
  );
}

/** Checks the options, and fills in the defaults. */
export function settle(options: TftpServerOptions): Settings {
  const limit = (name: Limit): number => {
    const { min, max, usual } = LIMITS[name];
    return checkInteger(name, options[name] ?? usual, min, max);
  };
  const storage = storageOf(options);
  const write = options.write ?? options.overwrite ?? false;
  if (write && !storage.write) {
    fail("usage", "write is on, but the storage has no write method; add one");
  }
  return {
    storage,
    write,
    port: limit("port"),
    maxClients: limit("maxClients"),
    maxFileSize: limit("maxFileSize"),
    maxNameLength: limit("maxNameLength"),
    maxBlksize: limit("maxBlksize"),
    retries: limit("retries"),
    timeout: checkTimeout("timeout", options.timeout ?? TIMEOUT.usual),
    singlePort: options.singlePort ?? false,
  };
}
