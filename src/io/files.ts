import { existsSync, fstatSync, mkdirSync, readdirSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { BufferedSink, type MeasurableSource, type Sink } from "./bytes.js";
import { attempt } from "./descriptor.js";
import { errorCode, fail } from "./error.js";
import { type OpenFile, openForReading, readAll, using } from "./input.js";
import { replaceFiles } from "./output-file.js";

/**
 * All of a command's access to the files that its user names goes through here. So a subclass can
 * learn which files it depends on, from `locate`, and which it writes, from `replace`.
 */
export class Files {
  /**
   * Names are relative to `directory`, or else to the working directory of the process. A build
   * matches the patterns of `-i` beforehand, and gives each one's files in `matches`.
   */
  constructor(
    readonly directory?: string,
    readonly matches?: ReadonlyMap<string, readonly string[]>,
  ) {}

  /** The system's path for a file that is about to be looked at. A name need not be UTF-8. */
  locate(name: string | Buffer): Buffer {
    return Buffer.concat([Buffer.from(this.#prefix(name.toString())), Buffer.from(name)]);
  }

  exists(name: string): boolean {
    return existsSync(this.locate(name));
  }

  openForReading(name: string): OpenFile {
    return openForReading(this.locate(name), name);
  }

  /** Opens a file for the length of one call. */
  open<T>(name: string, use: (source: MeasurableSource) => T): T {
    return using(this.openForReading(name), use);
  }

  read(name: string, limitMiB: number): Buffer {
    return this.open(name, (source) => readAll(source, name, limitMiB));
  }

  /** The names in a folder, with one character for each byte. */
  list(folder: Buffer): string[] {
    return attempt("read", folder.toString(), () => readdirSync(this.locate(folder), "latin1"));
  }

  /** Gives `produce` a sink for each file, and replaces them only when all has succeeded. */
  replace(names: readonly string[], produce: (sinks: Sink[]) => void): void {
    replaceFiles(
      names.map((name) => ({ name, path: this.pathOf(name) })),
      produce,
    );
  }

  makeDirectory(name: string): void {
    if (name === "") {
      fail("usage", "the directory's name is empty; name one, such as .");
    }
    attempt("write", name, () => {
      try {
        mkdirSync(this.pathOf(name), { recursive: true });
      } catch (error) {
        if (errorCode(error) !== "EEXIST") throw error;
        fail("write", `${name} is not a directory; name one, or a new name`);
      }
    });
  }

  /** Refuses an output that would replace one of `others`, which are inputs or other outputs. */
  checkSpares(output: string | undefined, others: readonly string[]): void {
    if (!namesFile(output)) return;
    const clash = others.find((name) => this.areSame(name, output));
    if (clash === undefined) return;
    fail("usage", `the output would replace ${clash}; give it another name`);
  }

  /** Whether two names lead to one file, which need not exist yet. */
  areSame(one: string, other: string): boolean {
    const real = (name: string): string => {
      const path = this.pathOf(name);
      return existsSync(path) ? realpathSync(path) : resolve(path);
    };
    return real(one) === real(other);
  }

  /** Whether `name` is the regular file that `descriptor` has open. */
  isOpenAs(name: string, descriptor: number): boolean {
    const path = this.pathOf(name);
    if (!existsSync(path)) return false;
    const [named, open] = [statSync(path), fstatSync(descriptor)];
    return named.isFile() && named.dev === open.dev && named.ino === open.ino;
  }

  /** As `locate`, for a name that is not read: an output, or a directory to serve. */
  pathOf(name: string): string {
    return this.#prefix(name) + name;
  }

  /** `path.join` would remove `link/..` and a trailing slash, which changes what a path means. */
  #prefix(name: string): string {
    return this.directory === undefined || name === "" || isAbsolute(name)
      ? ""
      : `${this.directory}/`;
  }
}

/** Whether an output option names a file. `-`, like no name at all, means standard output. */
export function namesFile(output: string | undefined): output is string {
  return output !== undefined && output !== "-";
}

/** Where results go: to files, or to standard output. */
export interface Outlet {
  readonly files: Files;
  /** It has a descriptor if it is a stream of the process, and not memory. */
  readonly output: Sink & { readonly descriptor?: number };
}

/** Gives `produce` the file `name`, or standard output if that names no file. */
export function deliver(
  { files, output }: Outlet,
  name: string | undefined,
  produce: (sink: Sink) => void,
): void {
  const buffered = (target: Sink): void => {
    const sink = new BufferedSink(target);
    produce(sink);
    sink.flush();
  };
  if (namesFile(name)) files.replace([name], ([file]) => buffered(file));
  else buffered(output);
}
