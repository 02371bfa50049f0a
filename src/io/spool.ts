import { closeSync, constants, openSync, unlinkSync } from "node:fs";
import { platform, tmpdir } from "node:os";
import { join } from "node:path";
import type { MeasurableSource, Sink } from "./bytes.js";
import { attempt, DescriptorSink, readDescriptor } from "./descriptor.js";
import { MemorySink, MemorySource } from "./memory.js";

const MEMORY_BYTES = 4 << 20;

/** A name for a file of ours in `directory`. Open it with `wx`, which refuses a planted link. */
export function temporaryPath(directory: string, prefix = ""): string {
  return join(directory, `.farbkit-${prefix}${Math.random().toString(36).slice(2)}.tmp`);
}

/** Linux's flag for a file that never has a name. Node does not export it. */
const O_TMPFILE = 0o20000000 | constants.O_DIRECTORY;

function openNameless(directory: string): number {
  try {
    if (platform() === "linux") return openSync(directory, O_TMPFILE | constants.O_RDWR, 0o600);
  } catch {
    // Not every file system has such files.
  }
  const path = temporaryPath(directory);
  const fd = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return fd;
}

/**
 * Takes any number of bytes, then gives them back. Past 4 MiB they go to a file with no name, so
 * memory stays bounded and a killed process leaves nothing behind.
 */
export class Spool implements Sink, MeasurableSource {
  #memory = new MemorySink();
  #replay?: MemorySource;
  #fd?: number;
  #written = 0;
  #position = 0;
  readonly #place?: { readonly directory: string; readonly name: string };

  /** `place` is the folder for that file and what errors call it, if not the system's own. */
  constructor(place?: { readonly directory: string; readonly name: string }) {
    this.#place = place;
  }

  get #name(): string {
    return this.#place?.name ?? `a temporary file in ${tmpdir()}`;
  }

  write(bytes: Uint8Array): void {
    this.#written += bytes.length;
    if (this.#written <= MEMORY_BYTES) this.#memory.write(bytes);
    else new DescriptorSink(this.#fd ?? this.#spill(), this.#name).write(bytes);
  }

  read(into: Uint8Array): number {
    this.#replay ??= new MemorySource(this.#memory.bytes());
    const count =
      this.#fd === undefined
        ? this.#replay.read(into)
        : readDescriptor(this.#fd, this.#name, into, { position: this.#position });
    this.#position += count;
    return count;
  }

  remaining(): number {
    return this.#written - this.#position;
  }

  close(): void {
    if (this.#fd !== undefined) closeSync(this.#fd);
    this.#fd = undefined;
  }

  #spill(): number {
    return attempt("write", this.#name, () => {
      this.#fd = openNameless(this.#place?.directory ?? tmpdir());
      new DescriptorSink(this.#fd, this.#name).write(this.#memory.bytes());
      this.#memory = new MemorySink();
      return this.#fd;
    });
  }
}
