// The kinds of patch file, in which a hack is published without the game.

import { hasSignature } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { alternatives, quote } from "../../io/text.js";
import type { Warn } from "../../io/wording.js";
import { applyBps, BPS_SIGNATURE, isBpsFor, makeBps } from "./bps.js";
import { applyIps, IPS_SIGNATURE, makeIps } from "./ips.js";

export interface PatchKind {
  readonly signature: string;
  make(old: Uint8Array, edited: Uint8Array): Uint8Array;
  apply(old: Uint8Array, patch: Uint8Array, warn: Warn): Uint8Array;
  /** Absent if its patches do not say which file they are for. */
  isFor?(file: Uint8Array, patch: Uint8Array): boolean;
}

/** Each under its files' extension. */
export const PATCH_KINDS = {
  ips: { signature: IPS_SIGNATURE, make: makeIps, apply: applyIps },
  bps: { signature: BPS_SIGNATURE, make: makeBps, apply: applyBps, isFor: isBpsFor },
} satisfies Record<string, PatchKind>;

export type PatchKindName = keyof typeof PATCH_KINDS;

/** Patches that we cannot make. A whole game must not be published under such a name by mistake. */
const OTHER_EXTENSIONS = /^(ups|aps|ppf|rup|ebp|ips32|xdelta3?|vcdiff|bsdiff)$/;

export function findPatchKind(name: string): PatchKind {
  return (
    new Map(Object.entries(PATCH_KINDS)).get(name.toLowerCase()) ??
    fail(
      "usage",
      `${quote(name)} is no kind of patch that we make; use ${alternatives(Object.keys(PATCH_KINDS))}`,
    )
  );
}

/** The kind of patch that a file's name asks for, if it asks for one. */
export function patchKindNamed(fileName: string): PatchKind | undefined {
  const extension = /\.(\w+)$/.exec(fileName)?.[1].toLowerCase() ?? "";
  const isPatch = Object.hasOwn(PATCH_KINDS, extension) || OTHER_EXTENSIONS.test(extension);
  return isPatch ? findPatchKind(extension) : undefined;
}

export function patchKindOf(file: Uint8Array): PatchKind | undefined {
  return Object.values(PATCH_KINDS).find(({ signature }) => hasSignature(file, signature));
}
