import { type Sink, viewOf } from "../io/bytes.js";
import { fail } from "../io/error.js";

/** gcc takes over ten bytes of memory for each byte of a string. */
const LIMIT_GIB = 1;

/** Longer lines compile sooner, in less memory. */
const BYTES_PER_LINE = 4096;
const LINE_START = '\n    "';
const QUOTE = 0x22;

/** ISO C promises strings of only 4,095 bytes, and -Wpedantic says so. */
export const LONG_STRINGS_PRAGMA = `#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Woverlength-strings"
#endif
`;

export function checkSourceSize(bytes: number, wayOut: string): void {
  if (bytes <= LIMIT_GIB * 2 ** 30) return;
  fail(
    "memory",
    `the files come to ${bytes} bytes, over the limit of ${LIMIT_GIB} GiB for C source; ${wayOut}`,
  );
}

/**
 * Added to a byte's index in the table when it follows an octal escape of under three digits. A
 * plain digit there would be read as part of that escape.
 */
const AFTER_SHORT_ESCAPE = 256;

interface Spellings {
  /** Up to four characters, little-endian. */
  readonly text: Uint32Array;
  readonly length: Uint8Array;
  /** 0, or AFTER_SHORT_ESCAPE. */
  readonly state: Uint16Array;
}

let spellings: Spellings | undefined;

/** Compile time grows with the length of the source, so each byte gets its shortest ASCII form. */
function shortestSpellings(): Spellings {
  const table = {
    text: new Uint32Array(512),
    length: new Uint8Array(512),
    state: new Uint16Array(512),
  };
  for (let i = 0; i < 512; i++) {
    const byte = i & 0xff;
    const character = String.fromCharCode(byte);
    const octal = /[^ -~]/.test(character) || (i >= AFTER_SHORT_ESCAPE && /[0-7]/.test(character));
    // `?` could start a trigraph.
    const text = octal ? `\\${byte.toString(8)}` : character.replace(/["?\\]/, "\\$&");
    table.text[i] = Buffer.from(text.padEnd(4)).readUint32LE();
    table.length[i] = text.length;
    table.state[i] = octal && text.length < 4 ? AFTER_SHORT_ESCAPE : 0;
  }
  return table;
}

const line = Buffer.alloc(LINE_START.length + BYTES_PER_LINE * 4 + 1, LINE_START);

/** Writes the bytes that it is given as C string literals, each on a new line. */
export function literalSink(sink: Sink): Sink {
  spellings ??= shortestSpellings();
  const { text, length, state } = spellings;
  const view = viewOf(line);
  return {
    write(bytes) {
      for (let start = 0; start < bytes.length; start += BYTES_PER_LINE) {
        const end = Math.min(start + BYTES_PER_LINE, bytes.length);
        let at = LINE_START.length;
        for (let i = start, after = 0; i < end; i++) {
          const spelling = after + bytes[i];
          view.setUint32(at, text[spelling], true);
          at += length[spelling];
          after = state[spelling];
        }
        line[at] = QUOTE;
        sink.write(line.subarray(0, at + 1));
      }
    },
  };
}
