// The record of earlier builds. An entry only says "these commands made these outputs from these
// inputs". That stays true when the entry is old or another build wrote it, so we need no lock.

import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../io/descriptor.js";
import { replaceFiles } from "../io/output-file.js";
import { VERSION } from "../io/package-file.js";
import type { Warn } from "../io/wording.js";
import type { JobStamps } from "./stamp.js";

export const RECORD_FOLDER = ".farbkit";

/** A job takes about 300 bytes, so a record larger than this must be damaged. */
const MAX_RECORD_BYTES = 256 << 20;

/** A temporary file this old belongs to a build that was killed. */
const ABANDONED_MS = 3_600_000;

interface Entry extends JobStamps {
  /** The manifest that the job was in, if any. */
  readonly manifest?: string;
}

/** The file's first line. Another version of farbkit may give other bytes for the same inputs. */
const HEADING = `farbkit ${VERSION} record 1`;

/** Damage inside a name or a hash needs no check: it matches no file, so the job runs. */
function isStampList(stamps: unknown): boolean {
  return (
    Array.isArray(stamps) &&
    stamps.every(({ name, content }) => typeof name === "string" && typeof content === "string")
  );
}

function load(path: string): Map<string, Entry> {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_RECORD_BYTES) return new Map();
    const [heading, body] = readFileSync(path, "utf8").split("\n");
    const pairs: [string, Entry][] = heading === HEADING ? JSON.parse(body) : [];
    return new Map(pairs.filter(([, { inputs, outputs }]) => [inputs, outputs].every(isStampList)));
  } catch {
    return new Map();
  }
}

export class BuildRecord {
  readonly #folder: string;
  readonly #entries: Map<string, Entry>;
  /** What has been set or removed since the last save. */
  readonly #changes = new Map<string, Entry | undefined>();
  #isWritable?: boolean;
  readonly #warn: Warn;

  constructor(directory: string, warn: Warn) {
    this.#warn = warn;
    this.#folder = join(directory, RECORD_FOLDER);
    this.#entries = load(join(this.#folder, "record"));
  }

  /** The entries as they were when this build started, with its own changes. */
  get entries(): ReadonlyMap<string, Entry> {
    return this.#entries;
  }

  /** Undefined removes the entry. */
  set(key: string, entry: Entry | undefined): void {
    this.#changes.set(key, entry);
    if (entry) this.#entries.set(key, entry);
    else this.#entries.delete(key);
  }

  /** Makes the record's folder and clears it of old temporary files. Undefined if that fails. */
  openFolder(): string | undefined {
    this.#isWritable ??= this.#tryTo(() => {
      mkdirSync(this.#folder, { recursive: true });
      writeFileSync(join(this.#folder, ".gitignore"), "*\n");
      for (const name of readdirSync(this.#folder).filter((file) => file.endsWith(".tmp"))) {
        const path = join(this.#folder, name);
        const made = statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? Infinity;
        if (made < Date.now() - ABANDONED_MS) rmSync(path, { force: true });
      }
    });
    return this.#isWritable ? this.#folder : undefined;
  }

  save(): void {
    if (this.#changes.size === 0 || !this.openFolder()) return;
    const file = { name: `${RECORD_FOLDER}/record`, path: join(this.#folder, "record") };
    // Another build may have saved its own work meanwhile.
    const merged = new Map([...load(file.path), ...this.#changes]);
    const body = JSON.stringify([...merged].filter(([, entry]) => entry));
    this.#isWritable = this.#tryTo(() => {
      // The record is only a cache, so a folder or the like that has its name can be removed.
      if (statSync(file.path, { throwIfNoEntry: false })?.isFile() === false) {
        rmSync(file.path, { recursive: true });
      }
      replaceFiles([file], ([sink]) => sink.write(Buffer.from(`${HEADING}\n${body}\n`)));
    });
    this.#changes.clear();
  }

  #tryTo(write: () => void): boolean {
    try {
      attempt("write", RECORD_FOLDER, write);
      return true;
    } catch (error) {
      this.#warn(`the next build will start afresh: ${(error as Error).message}`);
      return false;
    }
  }
}
