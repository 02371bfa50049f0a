import { fail } from "../io/error.js";
import { checkInteger } from "../io/numbers.js";
import {
  integerOption,
  type Option,
  type OptionsOf,
  parsedOption,
  readOptions,
  switchOption,
  unflaggedOption,
} from "../io/options.js";
import { quote } from "../io/text.js";
import { DIRECTORY_OPTIONS, DirectoryStorage } from "./directory.js";
import { MAX_BLKSIZE, MAX_TIMEOUT, MIN_BLKSIZE } from "./negotiate.js";
import type { TftpStorage } from "./storage.js";

const MIN_TIMEOUT = 0.01;

/** A whole number that has a default and a range. */
type LimitOption = Option<number> & Readonly<Record<"usual" | "min" | "max", number>>;

function limitOption(help: string, usual: number, min: number, max: number): LimitOption {
  return { ...integerOption("N", `${help} (default: ${usual})`, min, max), usual, min, max };
}

function parseFileSize(text: string, flag: string): number {
  const [, digits, unit = ""] = /^(\d+|0x[\da-f]+)(?:([kmgt])(?:i?b)?)?$/i.exec(text) ?? [];
  const size = Number(digits) * 1024 ** ["", "k", "m", "g", "t"].indexOf(unit.toLowerCase());
  if (Number.isSafeInteger(size)) return size;
  fail(
    "usage",
    `${flag} is ${quote(text)}; give a whole number of bytes, or of K, M, G or T, such as 64M`,
  );
}

/** Returns `seconds` if it is in range. `shown` is how the user wrote it. */
function checkTimeout(what: string, seconds: number, shown = String(seconds)): number {
  if (seconds >= MIN_TIMEOUT && seconds <= MAX_TIMEOUT) return seconds;
  fail("usage", `${what} is ${shown}; give seconds, from ${MIN_TIMEOUT} to ${MAX_TIMEOUT}`);
}

export const SERVER_OPTIONS = {
  /** The directory to serve. The default is the current one. */
  directory: unflaggedOption<string>(),
  /** Takes the place of `directory`, `overwrite` and `ignoreCase`. */
  storage: unflaggedOption<TftpStorage>(),
  /** 69 by default; 0 takes a free one. */
  port: limitOption("listen on port N; 0 takes a free one", 69, 0, 0xffff),
  /** Accept uploads. `overwrite` implies it. */
  write: switchOption("accept uploads of new files"),
  ...DIRECTORY_OPTIONS,
  maxClients: limitOption("the most transfers at once", 128, 1, 4096),
  /** The most bytes in an upload. */
  maxFileSize: parsedOption("SIZE", "the largest upload, such as 64M (default: 1G)", parseFileSize),
  maxNameLength: limitOption("the most bytes in a name", 255, 1, 512),
  /** The largest `blksize` to grant. The default fills an Ethernet frame under IPv4. */
  maxBlksize: limitOption("the largest block to grant", 1468, MIN_BLKSIZE, MAX_BLKSIZE),
  /** Seconds until the first resend, unless the client asks for another time. */
  timeout: parsedOption("SECONDS", "the wait before the first resend (default: 1)", (text, flag) =>
    checkTimeout(flag, Number(text), quote(text)),
  ),
  retries: limitOption("resends before giving up", 5, 0, 255),
  singlePort: switchOption("reply from the listening port, for clients behind NAT"),
};

export type TftpServerOptions = OptionsOf<typeof SERVER_OPTIONS>;

type Limit = "port" | "maxClients" | "maxNameLength" | "maxBlksize" | "retries";

export type ServerSettings = Required<
  Pick<TftpServerOptions, Limit | "storage" | "write" | "maxFileSize" | "timeout" | "singlePort">
>;

function storageOf({ storage, directory, overwrite, ignoreCase }: TftpServerOptions): TftpStorage {
  if (!storage) return new DirectoryStorage(directory ?? ".", { overwrite, ignoreCase });
  if (directory === undefined && !overwrite && !ignoreCase) return storage;
  fail(
    "usage",
    "directory, overwrite and ignoreCase do not apply to a storage; give them to a DirectoryStorage",
  );
}

/** Checks the options, and fills in the defaults. */
export function serverSettings(given: TftpServerOptions): ServerSettings {
  const options = readOptions(SERVER_OPTIONS, given);
  const limit = (name: Limit): number => {
    const { min, max, usual } = SERVER_OPTIONS[name];
    return checkInteger(name, options[name] ?? usual, min, max);
  };
  const storage = storageOf(options);
  const write = options.write ?? options.overwrite ?? false;
  if (write && !storage.write) {
    fail("usage", "write is on, but the storage has no write method; add one");
  }
  const maxFileSize = options.maxFileSize ?? 2 ** 30;
  return {
    storage,
    write,
    port: limit("port"),
    maxClients: limit("maxClients"),
    maxFileSize: checkInteger("maxFileSize", maxFileSize, 0, Number.MAX_SAFE_INTEGER),
    maxNameLength: limit("maxNameLength"),
    maxBlksize: limit("maxBlksize"),
    retries: limit("retries"),
    timeout: checkTimeout("timeout", options.timeout ?? 1),
    singlePort: options.singlePort ?? false,
  };
}
