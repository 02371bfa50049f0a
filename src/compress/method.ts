import { fail } from "../io/error.js";
import { roundUp } from "../io/numbers.js";
import { Decoder } from "./decoder.js";
import { Encoder } from "./encoder.js";

/** The most that is packed or unpacked. A few bytes of stream can ask for gigabytes. */
export const LIMIT_MIB = 16;
export const LIMIT = LIMIT_MIB * 2 ** 20;

export interface Unpacked {
  readonly data: Uint8Array;
  /** How many bytes the stream took, without any padding after it. */
  readonly used: number;
}

export interface Measured {
  /** If false, the sizes tell how far the reading came. */
  readonly ok: boolean;
  /** How many bytes the stream unpacks to. */
  readonly size: number;
  readonly used: number;
}

/** What the file of a method gives. */
export interface Strategy<Name extends string = string> {
  readonly name: Name;
  readonly description: string;
  /** A stream is padded with zeros to a multiple of this many bytes. */
  readonly alignment: number;
  /** The most data that a stream can describe, where that is under `LIMIT`. */
  readonly capacity?: number;
  /** Whether the format has no stream for no data. */
  readonly needsData?: boolean;
  /** A stream has neither a size nor a last item, so it takes all the bytes that it is given. */
  readonly hasNoEnd?: boolean;
  /** A stream may copy from what lies before it in its file, such as other streams. */
  readonly copiesFromFile?: boolean;
  /**
   * For a format in which nearly any bytes are a stream. It is as `Method.measure`, but fails at the
   * first item that any compressor would have written in fewer bytes.
   */
  readonly measureTight?: (bytes: Uint8Array, start: number, limit: number) => Measured;
  encode(data: Uint8Array, encoder: Encoder): void;
  /** Reads one stream, and stops soon after `decoder.ok` turns false. */
  decode(decoder: Decoder): void;
}

/** A kind of compression, in both directions. */
export class Method {
  readonly name: string;
  readonly description: string;
  /** A stream is padded with zeros to a multiple of this many bytes. */
  readonly alignment: number;
  readonly hasNoEnd: boolean;
  readonly copiesFromFile: boolean;
  /** @internal */
  readonly measureTight: Strategy["measureTight"];
  readonly #strategy: Strategy;

  constructor(strategy: Strategy) {
    this.name = strategy.name;
    this.description = strategy.description;
    this.alignment = strategy.alignment;
    this.hasNoEnd = strategy.hasNoEnd ?? false;
    this.copiesFromFile = strategy.copiesFromFile ?? false;
    this.measureTight = strategy.measureTight;
    this.#strategy = strategy;
  }

  /** The stream for `data`, without its padding. */
  pack(data: Uint8Array): Uint8Array {
    const { capacity = LIMIT, needsData } = this.#strategy;
    if (needsData && data.length === 0) {
      fail("read", `the data is empty, which ${this.name} cannot hold; give it a byte or more`);
    }
    if (data.length > capacity) {
      fail(
        "memory",
        `the data is ${data.length} bytes, and the limit for ${this.name} is ${capacity}; split it`,
      );
    }
    const encoder = new Encoder();
    this.#strategy.encode(data, encoder);
    return encoder.bytes();
  }

  /** A stream with its padding, as a file holds it. */
  pad(stream: Uint8Array): Uint8Array {
    const padded = new Uint8Array(roundUp(stream.length, this.alignment));
    padded.set(stream);
    return padded;
  }

  /** Reads the stream at `start`, of at most `limit` bytes unpacked. Errors count from `bytes[0]`. */
  unpack(bytes: Uint8Array, start = 0, limit: number = LIMIT): Unpacked {
    const { fault, size } = this.#decode(new Decoder(bytes, start, Math.min(limit, LIMIT)));
    if (fault) {
      const stream = start === 0 ? "stream" : `stream from offset ${start}`;
      fail(fault.kind, `the ${this.name} ${stream} ${fault.text}`);
    }
    const data = new Uint8Array(size);
    const { offset } = this.#decode(new Decoder(bytes, start, size, data));
    return { data, used: offset - start };
  }

  /**
   * The sizes that `unpack` would give, and whether it would succeed. This neither throws nor
   * makes the data, so a search can afford it at every offset of a file.
   */
  measure(bytes: Uint8Array, start: number, limit: number): Measured {
    const { ok, size, offset } = this.#decode(new Decoder(bytes, start, Math.min(limit, LIMIT)));
    return { ok, size, used: offset - start };
  }

  #decode(decoder: Decoder): Decoder {
    this.#strategy.decode(decoder);
    return decoder;
  }
}
