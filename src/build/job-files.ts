import type { Hash } from "node:crypto";
import { basename, dirname } from "node:path";
import { copy, type Sink } from "../io/bytes.js";
import { fail } from "../io/error.js";
import { Files } from "../io/files.js";
import { newHash } from "../io/hash.js";
import type { OpenFile } from "../io/input.js";
import { replaceFiles } from "../io/output-file.js";
import { Spool } from "../io/spool.js";
import type { Job } from "./job.js";
import { RECORD_FOLDER } from "./record.js";
import { digestOf, isSame, type Stamp, stampName, stampOf, UNKNOWABLE } from "./stamp.js";
import type { Upcoming } from "./upcoming.js";

/** An output that waits for its job to succeed. */
class Pending implements Sink {
  readonly spool: Spool = new Spool();
  readonly hash: Hash = newHash();

  constructor(readonly name: string) {}

  write(bytes: Uint8Array): void {
    this.hash.update(bytes);
    this.spool.write(bytes);
  }
}

/** The files of one job. It notes what the commands look at, and holds back what they write. */
export class JobFiles extends Files {
  readonly #disk: Files;
  readonly #inputs = new Map<string, Stamp>();
  readonly #opened: string[] = [];
  readonly #pending: Pending[] = [];
  readonly #upcoming: Upcoming;
  readonly #job: Pick<Job, "source" | "outputs">;

  constructor(directory: string, upcoming: Upcoming, job: Pick<Job, "source" | "outputs">) {
    super(directory);
    this.#upcoming = upcoming;
    this.#job = job;
    this.#disk = new Files(directory);
  }

  get inputs(): Stamp[] {
    return [...this.#inputs.values()];
  }

  /** Stamps a file before it is read, so that a change during the job shows next time. */
  override locate(name: string | Buffer): Buffer {
    const key = stampName(name);
    if (!this.#inputs.has(key)) {
      this.#inputs.set(key, stampOf(this.#disk, key));
      if (name !== this.#job.source && this.#upcoming.has(name.toString(), this.#job.outputs)) {
        fail(
          "usage",
          `${name} is not written until this rule or a later one; write it in an earlier rule, or elsewhere`,
        );
      }
    }
    return super.locate(name);
  }

  /**
   * A folder as it will be after the build, so that a wrong order of rules fails on a clean tree
   * too. The record and the job's own outputs change with each run, and are left out.
   */
  override list(folder: Buffer): string[] {
    const { paths } = this.#upcoming;
    const { outputs } = this.#job;
    const hidden = [RECORD_FOLDER, ...outputs]
      .map((name) => paths.of(name))
      .filter((path) => dirname(path) === paths.of(folder.toString()))
      .map((path) => stampName(basename(path)));
    const coming = this.#upcoming.namesIn(folder.toString(), outputs).map(stampName);
    return [...new Set([...super.list(folder), ...coming])].filter(
      (name) => !hidden.includes(name),
    );
  }

  override openForReading(name: string): OpenFile {
    this.#opened.push(name);
    return super.openForReading(name);
  }

  override replace(names: readonly string[], produce: (sinks: Sink[]) => void): void {
    const sinks = names.map((name) => new Pending(name));
    this.#pending.push(...sinks);
    produce(sinks);
  }

  /** `commit` makes the folders that outputs need. */
  override makeDirectory(): void {}

  /** Whether the same inputs would give the same outputs: none is a device or has just changed. */
  isRepeatable(): boolean {
    return this.inputs.every((before) => {
      const now = stampOf(this.#disk, before.name, before, true);
      return isSame(now, before) && now.status === before.status && now.content !== UNKNOWABLE;
    });
  }

  /** Writes the outputs that differ from what is there, and returns the stamps of them all. */
  commit(staging: string | undefined): Stamp[] {
    const outputs = this.#pending
      .filter(({ name }) => name !== "/dev/null")
      .map(({ name, spool, hash }) => {
        const old = stampOf(this.#disk, stampName(name));
        return { name, spool, old, content: digestOf(hash) };
      });
    for (const { name, old } of outputs) this.#checkNotRead(name, old);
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

  close(): void {
    for (const { spool } of this.#pending) spool.close();
  }

  /** The plan knows only the source. This also spares a palette, or a file that `-i` named. */
  #checkNotRead(output: string, { status }: Stamp): void {
    const isRead = (name: string): boolean => this.#inputs.get(stampName(name))?.status === status;
    if (status !== undefined && this.#opened.some(isRead)) {
      fail("usage", `${output} would replace a file that the job reads; give it another name`);
    }
  }
}
