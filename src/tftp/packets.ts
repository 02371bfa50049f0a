// The packets of RFC 1350 and 2347. Numbers are 16 bits, big-endian; text ends in a NUL.
//
//   READ, WRITE   opcode  name  mode  (option  value)...
//   DATA          opcode  block  bytes...
//   ACK           opcode  block
//   ERROR         opcode  code  message
//   OACK          opcode  (option  value)...
import { ERROR_CODES, type TftpErrorKind } from "./error.js";
import { textOf } from "./names.js";

const READ = 1;
const WRITE = 2;
export const DATA = 3;
export const ACK = 4;
export const ERROR = 5;
const OACK = 6;

export const PACKET_HEADER_BYTES = 4;

/** The largest block number. */
export const BLOCK_MASK = 0xffff;

/** RFC 2347 allows 512 bytes. The rest is room for clients that pad. */
const MAX_REQUEST_BYTES = 1024;

/** An error fits the smallest buffer that a client may have. */
const MAX_MESSAGE_BYTES = 500;

export type RequestOption = readonly [name: string, value: number];

export interface RequestPacket {
  readonly direction: "read" | "write";
  /** Its bytes, as names.ts describes. */
  readonly name: string;
  /** In lower case. */
  readonly mode: string;
  /** The options that have a numeric value, with their names as the client spelt them. */
  readonly options: readonly RequestOption[];
}

/** 0 if the packet is too short to have a header. */
export function opcodeOf(packet: Buffer): number {
  return packet.length < PACKET_HEADER_BYTES ? 0 : packet.readUInt16BE(0);
}

/** The block number of a DATA or an ACK, or the code of an ERROR. */
export function numberOf(packet: Buffer): number {
  return packet.readUInt16BE(2);
}

/** Splits at each NUL. The last piece is what follows the last NUL. */
function fieldsOf(bytes: Buffer): string[] {
  return bytes.toString("latin1").split("\0");
}

/** Undefined unless `packet` is a well-formed request. */
export function parseRequest(packet: Buffer): RequestPacket | undefined {
  const opcode = opcodeOf(packet);
  if ((opcode !== READ && opcode !== WRITE) || packet.length > MAX_REQUEST_BYTES) return undefined;
  const [name, ...rest] = fieldsOf(packet.subarray(2)).slice(0, -1);
  // Boot ROMs pad with NULs, so fields cannot be paired by their position.
  const [mode, ...fields] = rest.filter((field) => field !== "").map(textOf);
  if (mode === undefined) return undefined;
  return {
    direction: opcode === READ ? "read" : "write",
    name,
    mode: mode.toLowerCase(),
    options: fields.flatMap((field, i): RequestOption[] =>
      i > 0 && /^\d+$/.test(field) ? [[fields[i - 1], Number(field)]] : [],
    ),
  };
}

export function errorMessageOf(packet: Buffer): string {
  return textOf(
    fieldsOf(packet.subarray(PACKET_HEADER_BYTES, PACKET_HEADER_BYTES + MAX_MESSAGE_BYTES))[0],
  );
}

export function withHeader(packet: Buffer, opcode: number, number: number): Buffer {
  packet.writeUInt16BE(opcode, 0);
  packet.writeUInt16BE(number & BLOCK_MASK, 2);
  return packet;
}

export function ackPacket(block: number): Buffer {
  return withHeader(Buffer.allocUnsafe(PACKET_HEADER_BYTES), ACK, block);
}

export function errorPacket(kind: TftpErrorKind, message: string): Buffer {
  const text = Buffer.from(message.replace(/[^ -~]/g, "?").slice(0, MAX_MESSAGE_BYTES));
  const packet = Buffer.alloc(PACKET_HEADER_BYTES + text.length + 1);
  packet.set(text, PACKET_HEADER_BYTES);
  return withHeader(packet, ERROR, ERROR_CODES[kind]);
}

export function oackPacket(options: readonly RequestOption[]): Buffer {
  const text = options.map(([name, value]) => `${name}\0${value}\0`).join("");
  return Buffer.concat([Buffer.of(0, OACK), Buffer.from(text)]);
}

/**
 * The answer to a packet that belongs to no transfer. Errors get none, or two servers would loop.
 */
export function answerToStray(packet: Buffer): Buffer | undefined {
  if (packet[0] === 0 && packet[1] === ERROR) return undefined;
  const opcode = opcodeOf(packet);
  return opcode === DATA || opcode === ACK || parseRequest(packet)
    ? errorPacket("unknownTransfer", "unknown transfer ID")
    : errorPacket("illegalOperation", "malformed packet");
}

// In netascii a line ends in CR LF, and any other CR is CR NUL. In storage a line ends in LF.
const NUL = 0;
const LF = 10;
const CR = 13;

export function toNetascii(bytes: Uint8Array): Uint8Array {
  const wire = Buffer.allocUnsafe(2 * bytes.length);
  let length = 0;
  for (const byte of bytes) {
    if (byte === LF || byte === CR) wire[length++] = CR;
    wire[length++] = byte === CR ? NUL : byte;
  }
  return wire.subarray(0, length);
}

export class NetasciiDecoder {
  /** A pair may straddle two blocks. */
  #afterCr = false;

  /** A CR that is in no pair is kept. */
  decode(wire: Uint8Array, last: boolean): Uint8Array {
    const bytes = Buffer.allocUnsafe(wire.length + 1);
    let length = 0;
    for (const byte of wire) {
      if (this.#afterCr && byte !== LF) bytes[length++] = CR;
      if (byte !== CR && !(this.#afterCr && byte === NUL)) bytes[length++] = byte;
      this.#afterCr = byte === CR;
    }
    if (last && this.#afterCr) bytes[length++] = CR;
    return bytes.subarray(0, length);
  }
}
