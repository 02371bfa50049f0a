import { errorCode } from "../io/error.js";

/** The error codes of RFC 1350 that a server sends. */
export const ERROR_CODES = {
  other: 0,
  notFound: 1,
  accessViolation: 2,
  diskFull: 3,
  illegalOperation: 4,
  unknownTransfer: 5,
  alreadyExists: 6,
} as const;

export type TftpErrorKind = keyof typeof ERROR_CODES;

/** A refusal. Its message is sent to the client, so it must not name a local path. */
export class TftpError extends Error {
  override readonly name = "TftpError";

  constructor(
    readonly kind: TftpErrorKind,
    message: string,
  ) {
    super(message);
  }
}

/** Ends a transfer, and tells the client why. */
export function refuse(kind: TftpErrorKind, message: string): never {
  throw new TftpError(kind, message);
}

const SYSTEM_REFUSALS = new Map<string | undefined, [TftpErrorKind, string]>([
  ["ENOENT", ["notFound", "file not found"]],
  ["ENOTDIR", ["notFound", "file not found"]],
  ["ELOOP", ["notFound", "file not found"]],
  ["ENAMETOOLONG", ["accessViolation", "the name is too long for the file system"]],
  ["EILSEQ", ["accessViolation", "the file system takes only names in UTF-8"]],
  ["EACCES", ["accessViolation", "permission denied"]],
  ["EPERM", ["accessViolation", "permission denied"]],
  ["EROFS", ["accessViolation", "the file system is read-only"]],
  ["ENOSPC", ["diskFull", "the disk is full"]],
  ["EDQUOT", ["diskFull", "the disk quota is used up"]],
  ["EFBIG", ["diskFull", "the file is too large for the file system"]],
  ["EEXIST", ["alreadyExists", "the file exists"]],
]);

/** What a client may be told of `error`, if anything. Node's own messages name local paths. */
export function asRefusal(error: unknown): TftpError | undefined {
  if (error instanceof TftpError) return error;
  const known = SYSTEM_REFUSALS.get(errorCode(error));
  return known && new TftpError(...known);
}

export function isNotFound(error: unknown): boolean {
  return asRefusal(error)?.kind === "notFound";
}
