import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { devNull } from "node:os";
import { isAbsolute } from "node:path";
import { BufferedSink, type MeasurableSource, type Sink } from "./bytes.js";
import { attempt } from "./descriptor.js";
import { errorCode, fail } from "./error.js";
import { areSameEntry, type FileState, followLinks, stateOf } from "./identity.js";
import { type OpenFile, openForReading, readAll, using } from "./input.js";
import { isReplaceable, type NamedPath, OutputNames, replaceFiles } from "./output-file.js";
import { isNullDevice, isRelativeToDrive, withSlashes } from "./system-names.js";
import { type Losses, updateFile } from "./update-file.js";

/** A file that a run has read. */
interface Input {
  readonly version: string;
  /** Standard input is not among them. */
  readonly readers: OpenFile[];
}

/**
 * All of a command's access to the files that its user names goes through here. So a subclass can
 * learn which files it depends on, from `locate`, and which it writes, from `replace`.
 *
 * An instance serves one run, and refuses an output that is a file which the run has read or written.
 */
export class Files {
  /** The files that have been read, by identity. */
  readonly #inputs = new Map<string, Input>();
  readonly #outputs = new OutputNames();
  readonly #rewritten = new Set<string>();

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
    if (isNullDevice(name.toString())) return Buffer.from(devNull);
    return Buffer.concat([Buffer.from(this.#prefix(name.toString())), Buffer.from(name)]);
  }

  /** A pattern as it was typed, in the form of glob.ts, where a backslash is always an escape. */
  patternOf(word: string): string {
    return withSlashes(word);
  }

  exists(name: string): boolean {
    return existsSync(this.locate(name));
  }

  openForReading(name: string): OpenFile {
    const input = this.#addInput(name);
    const file = openForReading(this.locate(name), name);
    input?.readers.push(file);
    return file;
  }

  /** Protects the file, if it is one, that a descriptor such as standard input reads. */
  addInputDescriptor(descriptor: number): void {
    this.#addInput(descriptor);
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
    this.#checkNoneIsInput(names);
    const produceAll = (sinks: Sink[]): void => {
      produce(sinks);
      // A command that streams may open its input only now.
      this.#checkNoneIsInput(names);
      // Windows cannot replace a file that is open.
      for (const name of names) for (const file of this.#inputAt(name)?.readers ?? []) file.close();
      this.deferInterrupts();
    };
    const files = names.map((name) => this.#output(name));
    replaceFiles(files, produceAll, this.#outputs);
  }

  /** Lets `output` replace a file that was read, since it gets the same kind of thing back. */
  allowRewrite(output: string): void {
    this.#rewritten.add(output);
  }

  /** Refuses now what `replace` would refuse later, before slow work or the first of several writes. */
  checkOutputs(outputs: readonly (string | undefined)[]): void {
    const [names, named] = [outputs.filter(namesFile), new OutputNames()];
    this.#checkNoneIsInput(names);
    for (const name of names) named.add(this.#output(name));
  }

  /** Whether `output` would replace the regular file `name` itself, and not just a hard link to it. */
  wouldReplace(output: string, name: string): boolean {
    const [path, old] = [this.pathOf(output), this.pathOf(name)];
    const isSameEntry = (): boolean => areSameEntry(followLinks(path), followLinks(old));
    return attempt("write", output, () => isReplaceable(path) && existsSync(path) && isSameEntry());
  }

  /** Changes a regular file in place, taking turns with other runs: see `updateFile`. */
  update(name: string, newBytes: () => Uint8Array): Promise<Losses> {
    return updateFile(this.#output(name), newBytes, () => this.deferInterrupts());
  }

  /**
   * Call this before blocking code makes a temporary file. Where farbkit owns the process, Ctrl-C
   * then waits for that code to return, by which time it must have removed the file.
   */
  deferInterrupts(): void {}

  makeDirectory(name: string): void {
    if (name === "") {
      fail("usage", "the directory's name is empty; name one, such as .");
    }
    attempt("write", name, () => {
      try {
        mkdirSync(this.pathOf(name), { recursive: true });
      } catch (error) {
        // Windows refuses to make the root of a drive, though it is there already.
        if (errorCode(error) === "EPERM" && existsSync(this.pathOf(name))) return;
        if (errorCode(error) !== "EEXIST") throw error;
        fail("write", `${name} is not a directory; name one, or a new name`);
      }
    });
  }

  /** Whether a name leads to the file that another name does, or that a descriptor has open. */
  areSame(name: string, other: string | number): boolean {
    const identity = this.#stateOf(name)?.identity;
    if (identity === undefined) return false;
    // Another run may replace the file between two looks at it.
    return name === other || identity === this.#stateOf(other)?.identity;
  }

  /** As `locate`, for a name that is not read: an output, or a directory to serve. */
  pathOf(name: string): string {
    return isNullDevice(name) ? devNull : this.#prefix(name) + name;
  }

  #stateOf(file: string | number): FileState | undefined {
    return stateOf(typeof file === "string" ? this.pathOf(file) : file);
  }

  #addInput(file: string | number): Input | undefined {
    const state = this.#stateOf(file);
    if (!state) return undefined;
    const input = this.#inputs.get(state.identity) ?? { version: state.version, readers: [] };
    this.#inputs.set(state.identity, input);
    return input;
  }

  #inputAt(name: string): Input | undefined {
    return this.#inputs.get(this.#stateOf(name)?.identity ?? "");
  }

  #checkNoneIsInput(names: readonly string[]): void {
    const input = names.find((name) => !this.#rewritten.has(name) && this.#inputAt(name));
    if (input !== undefined)
      fail("usage", `the output would replace ${input}, which is an input; give it another name`);
  }

  #output(name: string): NamedPath {
    const isAsRead = (): boolean => this.#inputAt(name)?.version === this.#stateOf(name)?.version;
    return {
      name,
      path: this.pathOf(name),
      isAsRead: this.#rewritten.has(name) ? isAsRead : undefined,
    };
  }

  /** `path.join` would remove `link/..` and a trailing slash, which changes what a path means. */
  #prefix(name: string): string {
    const hasRoot = isAbsolute(name) || isRelativeToDrive(name);
    return this.directory === undefined || name === "" || hasRoot ? "" : `${this.directory}/`;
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
