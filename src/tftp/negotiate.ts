import { oackPacket, type RequestOption, type RequestPacket } from "./packets.js";

/** The size of a block where no option says otherwise. */
export const PLAIN_BLKSIZE = 512;
/** The range of RFC 2348. */
export const [MIN_BLKSIZE, MAX_BLKSIZE] = [8, 65464];
/** In seconds, from RFC 2349. */
export const MAX_TIMEOUT = 255;

/** A window goes out in one burst, which must fit the receiver's socket buffer. */
const MAX_WINDOW_BLOCKS = 64;
const MAX_WINDOW_BYTES = 96 << 10;

/** What both sides have agreed on. */
export interface AgreedOptions {
  readonly blksize: number;
  readonly windowsize: number;
  /** In seconds, if the client chose one. */
  readonly timeout?: number;
  /** The block number that follows 65535 in a download, if the client chose one. */
  readonly rollover?: number;
  /** The reply that grants the options, if any were granted. */
  readonly oack?: Buffer;
}

/** Microchip's Harmony stack calls the timeout option `interval`. */
function canonical(name: string): string {
  const lower = name.toLowerCase();
  return lower === "interval" ? "timeout" : lower;
}

/** The first value that the client gave for an option, if it is in range. */
export function asked(
  { options }: RequestPacket,
  option: string,
  min = 0,
  max: number = Number.POSITIVE_INFINITY,
): number | undefined {
  const value = options.find(([name]) => canonical(name) === option)?.[1];
  return value !== undefined && value >= min && value <= max ? value : undefined;
}

/** Grants what it can and leaves out the rest (RFC 2347). `tsize` is the size to tell, if any. */
export function negotiate(
  request: RequestPacket,
  maxBlksize: number,
  tsize?: number,
): AgreedOptions {
  const atMost = (limit: number, value?: number): number | undefined =>
    value && Math.min(value, limit);
  const blksize = atMost(maxBlksize, asked(request, "blksize", MIN_BLKSIZE));
  const block = blksize ?? PLAIN_BLKSIZE;
  const maxWindow = Math.min(MAX_WINDOW_BLOCKS, Math.floor(MAX_WINDOW_BYTES / block));
  const windowsize = atMost(maxWindow, asked(request, "windowsize", 1, 0xffff));
  const timeout = asked(request, "timeout", 1, MAX_TIMEOUT);
  // An upload needs no such option, since its blocks show how they are numbered.
  const rollover = request.direction === "read" ? asked(request, "rollover", 0, 1) : undefined;

  const values = new Map(Object.entries({ blksize, windowsize, timeout, tsize, rollover }));
  const granted: RequestOption[] = [];
  for (const [name] of request.options) {
    const value = values.get(canonical(name));
    if (value !== undefined) granted.push([name, value]);
    values.delete(canonical(name));
  }
  return {
    blksize: block,
    windowsize: windowsize ?? 1,
    timeout,
    rollover,
    oack: granted.length > 0 ? oackPacket(granted) : undefined,
  };
}
