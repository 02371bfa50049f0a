import { closeSync, fstatSync, openSync, type PathLike } from "node:fs";
import { concatBytes, copy, type MeasurableSource, type Source } from "./bytes.js";
import { attempt, readDescriptor } from "./descriptor.js";
import { whenFree } from "./held-file.js";
import { LimitedSink } from "./memory.js";
import { Spool } from "./spool.js";

/** Reads a descriptor, and never takes more from it than `read` or `peek` was asked for. */
export class DescriptorSource implements MeasurableSource {
  #measured?: MeasurableSource;
  /** What `peek` has taken from a pipe. */
  #peeked: Uint8Array = new Uint8Array();
  #position = 0;
  readonly #fd: number;
  readonly #name: string;

  constructor(fd: number, name: string) {
    this.#fd = fd;
    this.#name = name;
  }

  read(into: Uint8Array, least = into.length): number {
    if (this.#measured) return this.#measured.read(into);
    const peeked = this.#peeked.subarray(0, into.length);
    into.set(peeked);
    this.#peeked = this.#peeked.subarray(peeked.length);
    const rest = into.subarray(peeked.length);
    const count = readDescriptor(this.#fd, this.#name, rest, { least: least - peeked.length });
    this.#position += count;
    return peeked.length + count;
  }

  peek(count: number, mayWait: boolean): Uint8Array | undefined {
    const isFile = attempt("read", this.#name, () => fstatSync(this.#fd)).isFile();
    if (this.#measured || !(isFile || mayWait)) return undefined;
    const room = new Uint8Array(Math.max(0, count - this.#peeked.length));
    // Node cannot ask for a descriptor's position, so this takes a file to be read from its start.
    const position = isFile ? this.#position : undefined;
    const more = room.subarray(0, readDescriptor(this.#fd, this.#name, room, { position }));
    if (isFile) return more;
    this.#peeked = concatBytes([this.#peeked, more]);
    return this.#peeked.subarray(0, count);
  }

  remaining(): number {
    this.#measured ??= this.#measure();
    return this.#measured.remaining();
  }

  /** Frees what measuring took. The descriptor stays open. */
  release(): void {
    if (this.#measured instanceof Spool) this.#measured.close();
  }

  #measure(): MeasurableSource {
    const stats = attempt("read", this.#name, () => fstatSync(this.#fd));
    // A pipe cannot be read twice, and files under /proc and /sys misreport their size.
    if (!stats.isFile() || stats.blocks === 0) {
      const spool = new Spool();
      copy(this, spool);
      return spool;
    }
    // Node cannot ask for a descriptor's position, so count what is left and work back.
    let left = 0;
    copy(this, {
      write(bytes) {
        left += bytes.length;
      },
    });
    return {
      remaining: () => left,
      read: (into) => {
        const position = stats.size - left;
        const count = readDescriptor(this.#fd, this.#name, into.subarray(0, left), { position });
        left -= count;
        return count;
      },
    };
  }
}

export interface OpenFile extends MeasurableSource {
  /** A second call does nothing. */
  close(): void;
}

/** `name` is what errors call the file. */
export function openForReading(path: PathLike, name: string): OpenFile {
  const fd = attempt("read", name, () =>
    whenFree("read", name, /EBUSY/, () => openSync(path, "r")),
  );
  const source = new DescriptorSource(fd, name);
  let isOpen = true;
  return Object.assign(source, {
    fileName: name,
    close() {
      if (!isOpen) return;
      isOpen = false;
      source.release();
      closeSync(fd);
    },
  });
}

/** Gives a file to `use`, and then closes it. */
export function using<T>(file: OpenFile, use: (source: MeasurableSource) => T): T {
  try {
    return use(file);
  } finally {
    file.close();
  }
}

/** Opens a file for the length of one call. */
export function withFile<T>(path: PathLike, name: string, use: (source: MeasurableSource) => T): T {
  return using(openForReading(path, name), use);
}

/** All that is left of `source`; refused as soon as it passes `limitMiB`. */
export function readAll(source: Source, name: string, limitMiB: number): Buffer {
  const sink = new LimitedSink(name, limitMiB);
  copy(source, sink);
  return asBuffer(sink.bytes());
}

/** The same memory as a Buffer. */
export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}
