import { fail } from "../io/error.js";

/** The settings that are whole numbers: their ranges and defaults. */
export const LIMITS = {
  port: { min: 0, max: 0xffff, usual: 69 },
  maxClients: { min: 1, max: 4096, usual: 128 },
  maxFileSize: { min: 0, max: Number.MAX_SAFE_INTEGER, usual: 1 << 30 },
  maxNameLength: { min: 1, max: 512, usual: 255 },
  // The range is RFC 2348's. The default fills an Ethernet frame under IPv4.
  maxBlksize: { min: 8, max: 65464, usual: 1468 },
  retries: { min: 0, max: 255, usual: 5 },
} as const;

export type Limit = keyof typeof LIMITS;

/** In seconds. The longest is RFC 2349's. */
export const TIMEOUT = { min: 0.01, max: 255, usual: 1 } as const;

/** Returns `seconds` if it is in range. `shown` is how the user wrote it. */
export function checkTimeout(what: string, seconds: number, shown = String(seconds)): number {
  const { min, max } = TIMEOUT;
  if (seconds >= min && seconds <= max) return seconds;
  fail("usage", `${what} is ${shown}; give seconds, from ${min} to ${max}`);
}
