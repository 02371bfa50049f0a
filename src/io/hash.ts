import type { Hash } from "node:crypto";

/** SHA-256. Its module is slow to load, and many runs hash nothing, so it is loaded on use. */
export function newHash(): Hash {
  return (require("node:crypto") as typeof import("node:crypto")).createHash("sha256");
}
