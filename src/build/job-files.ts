import type { Hash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { copy, type Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { Files } from "../io/files.js";
import { newHash } from "../io/hash.js";
import type { OpenFile } from "../io/input.js";
import { replaceFiles } from "../io/output-file.js";
import { Spool } from "../io/spool.js";
import { isNullDevice } from "../io/system-names.js";
import type { BuildJob } from "./job.js";
import { RealPaths } from "./real-paths.js";
import { RECORD_FOLDER } from "./record.js";
import { digestOf, isSame, type Stamp, stampName, stampOf, UNKNOWABLE } from "./stamp.js";

/**
 * The outputs of the current rule and of all later ones. A job must not read them: it would get
 * those of the last build, or none on a clean tree.
 */
export class UnwrittenOutputs {
  readonly paths: RealPaths;
  readonly #outputs: ReadonlySet<string>;

  /** `outputs` are real paths. */
  constructor(directory: string, outputs: ReadonlySet<string>) {
    this.#outputs = outputs;
    this.paths = new RealPaths(directory);
  }

  /** Whether `name` is such an output, or a new folder for one. A job's `own` outputs do not count. */
  has(name: string, own: readonly string[]): boolean {
    const path = this.paths.of(name);
    if (this.#outputs.has(path)) return !this.#isAmong(path, own);
    return !existsSync(path) && this.namesIn(name, own).length > 0;
  }

  /** The entries that `folder` will have because of such outputs, apart from a job's `own`. */
  namesIn(folder: string, own: readonly string[]): string[] {
    const prefix = join(this.paths.of(folder), sep);
    return [...this.#outputs]
      .filter((output) => output.startsWith(prefix) && !this.#isAmong(output, own))
      .map((output) => output.slice(prefix.length).split(sep)[0]);
  }

  #isAmong(path: string, names: readonly string[]): boolean {
    return names.some((name) => this.paths.of(name) === path);
  }
}

/** What each of some files is to the build, in words for a message, by its `RealPaths.keyOf`. */
export type ReservedFiles = ReadonlyMap<string, string>;

/** Where a job's outputs may go. */
export interface CommitOptions {
  /** A folder for unfinished files, so that a killed build leaves none among outputs. */
  readonly staging?: string;
  readonly reserved: ReservedFiles;
}

/** An output that is held back until its job has succeeded. */
interface PendingOutput extends Sink {
  readonly name: string;
  readonly spool: Spool;
  readonly hash: Hash;
}

/** The files of one job. It stamps what the commands read, and holds back what they write. */
export class JobFiles extends Files {
  readonly #disk: Files;
  readonly #inputs = new Map<string, Stamp>();
  readonly #opened: string[] = [];
  readonly #pending: PendingOutput[] = [];
  readonly #unwritten: UnwrittenOutputs;
  readonly #job: BuildJob;

  constructor(job: BuildJob, unwritten: UnwrittenOutputs) {
    super(unwritten.paths.directory, job.matches);
    this.#unwritten = unwritten;
    this.#job = job;
    this.#disk = new Files(this.directory);
  }

  get inputs(): Stamp[] {
    return [...this.#inputs.values()];
  }

  /** A rule's backslashes are escapes on every system. */
  override patternOf(word: string): string {
    return word;
  }

  /** Stamps a file before it is read, so that a change during the job can be detected. */
  override locate(name: string | Buffer): Buffer {
    const key = stampName(name);
    if (!this.#inputs.has(key)) {
      this.#inputs.set(key, stampOf(this.#disk, key));
      if (name !== this.#job.source && this.#unwritten.has(name.toString(), this.#job.outputs)) {
        fail(
          "usage",
          `${name} is not written until this rule or a later one; write it in an earlier rule, or elsewhere`,
        );
      }
    }
    return super.locate(name);
  }

  /**
   * Lists a folder as it will be after the build, so that rules in the wrong order fail on a clean
   * tree too. The record and the job's own outputs are left out, as they change with each run.
   */
  override list(folder: Buffer): string[] {
    const { paths } = this.#unwritten;
    const { outputs } = this.#job;
    const hidden = [RECORD_FOLDER, ...outputs]
      .map((name) => paths.of(name))
      .filter((path) => dirname(path) === paths.of(folder.toString()))
      .map((path) => stampName(basename(path)));
    const planned = this.#unwritten.namesIn(folder.toString(), outputs).map(stampName);
    const names = new Set([...super.list(folder), ...planned]);
    return [...names].filter((name) => !hidden.includes(name));
  }

  override openForReading(name: string): OpenFile {
    this.#opened.push(name);
    return super.openForReading(name);
  }

  override replace(names: readonly string[], produce: (sinks: Sink[]) => void): void {
    const sinks = names.map((name) => {
      const [spool, hash] = [new Spool(), newHash()];
      const write = (bytes: Uint8Array): void => {
        hash.update(bytes);
        spool.write(bytes);
      };
      return { name, spool, hash, write };
    });
    this.#pending.push(...sinks);
    produce(sinks);
  }

  override update(name: string): never {
    fail("usage", `${name} would replace a file that the job reads; give it another name with -o`);
  }

  /** `commit` makes the folders that outputs need. */
  override makeDirectory(): void {}

  /** Whether the stamps describe what was read: no input is a pipe or device, or has changed since. */
  isRepeatable(): boolean {
    return this.inputs.every((before) => {
      const now = stampOf(this.#disk, before.name, before, true);
      return isSame(now, before) && now.status === before.status && now.content !== UNKNOWABLE;
    });
  }

  /** Writes the outputs that differ from what is there, and returns the stamps of them all. */
  commit({ staging, reserved }: CommitOptions): Stamp[] {
    const outputs = this.#pending
      .filter(({ name }) => !isNullDevice(name))
      .map(({ name, spool, hash }) => {
        const old = stampOf(this.#disk, stampName(name));
        return { name, spool, old, content: digestOf(hash) };
      });
    // The plan has checked sources and matches. This also protects a palette, or a plain -i file.
    const read = new Set(this.#opened.map((name) => this.#inputs.get(stampName(name))?.status));
    const clash = outputs.find(({ old }) => old.status !== undefined && read.has(old.status));
    if (clash) {
      fail("usage", `${clash.name} would replace a file that the job reads; give it another name`);
    }
    this.#checkUnplanned(reserved);
    const changed = outputs.filter(({ old, content }) => old.content !== content);
    for (const { name, old } of changed) {
      if (old.status === undefined) this.#disk.makeDirectory(dirname(name));
    }
    replaceFiles(
      changed.map(({ name }) => ({ name, path: this.pathOf(name), staging })),
      (sinks) => {
        for (const [i, { spool }] of changed.entries()) copy(spool, sinks[i]);
      },
    );
    return outputs.map(({ old, content }) =>
      old.content === content || old.content === UNKNOWABLE
        ? old
        : { name: old.name, link: old.link, content },
    );
  }

  /** The plan could not check outputs whose names only the command knows, as `bit-find` extracts. */
  #checkUnplanned(reserved: ReservedFiles): void {
    const { paths } = this.#unwritten;
    const keyOf = (name: string): string => paths.keyOf(paths.of(name));
    const planned = new Set(this.#job.outputs.map(keyOf));
    for (const { name } of this.#pending.filter(({ name }) => !isNullDevice(name))) {
      const use = planned.has(keyOf(name)) ? undefined : reserved.get(keyOf(name));
      if (use) fail("usage", `${name} would replace ${use}; write it in another folder`);
    }
  }

  close(): void {
    for (const { spool } of this.#pending) spool.close();
  }
}
