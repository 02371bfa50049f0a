import { forCommand, forLibrary } from "./wording.js";

/** What went wrong: the request, the input, the output, or a limit of size. */
export type ErrorKind = "usage" | "read" | "write" | "memory";

/** How a filter exits: the five codes of ff-tools. */
export const EXIT_STATUS = Object.freeze({
  ok: 0,
  usage: 1,
  read: 2,
  write: 3,
  memory: 4,
} as const);

export interface ErrorDetails {
  readonly cause?: unknown;
  /** @internal The user's word that was refused, so that a command can tell if it is a file's name. */
  readonly word?: string;
  /** @internal A further way out, which follows the message after ", or". Not every caller offers it. */
  readonly alternative?: string;
}

function withAlternative(message: string, details: ErrorDetails | null): string {
  return details?.alternative ? `${message}, or ${details.alternative}` : message;
}

/** A failure that the user can mend. Its message is one line: the cause, then the way out. */
export class FarbkitError extends Error {
  override readonly name = "FarbkitError";
  readonly #wording: string;
  readonly #details: ErrorDetails;

  constructor(
    readonly kind: ErrorKind,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(forLibrary(withAlternative(message, details)), details);
    this.#wording = message;
    this.#details = details;
  }

  /** @internal The message for both the library and the commands: see wording.ts. */
  get wording(): string {
    return this.#wording;
  }

  /** @internal */
  get details(): ErrorDetails {
    return this.#details;
  }
}

const DEFAULT_MESSAGES: Readonly<Record<ErrorKind, string>> = {
  usage: "wrong usage; check the arguments",
  read: "cannot read the input; check the program that wrote it",
  write: "cannot write the output; check where it goes",
  memory: "out of memory; try a smaller input",
};

/** Throws a `FarbkitError`, with the given message or a general one for its kind. */
export function fail(
  kind: ErrorKind,
  message: string = DEFAULT_MESSAGES[kind],
  details?: ErrorDetails,
): never {
  throw new FarbkitError(kind, message, details);
}

/** Throws `error` again, with the `place` where it arose, such as a file's name, in front. */
export function failAt(place: string, error: unknown): never {
  if (!(error instanceof FarbkitError)) throw error;
  fail(error.kind, `${place}: ${error.wording}`, { ...error.details, word: undefined });
}

/** Runs `work`, and puts `place` in front of the message if it fails. */
export function atPlace<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    failAt(place, error);
  }
}

/** The message as a command prints it, with flags in the place of option names. */
export function commandMessage(error: FarbkitError): string {
  return forCommand(withAlternative(error.wording, error.details));
}

/** The `ENOENT` or the like of a failed system call. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Whether a write failed only because nobody reads any more, as after `| head`. */
export function readerHasGone(error: unknown): boolean {
  if (!(error instanceof FarbkitError) || error.kind !== "write") return false;
  const code = errorCode(error.cause);
  return code === "EPIPE" || code === "ECONNRESET";
}

/** Whether V8, Node or a native library could not get the memory that it asked for. */
export function isOutOfMemory(error: unknown): boolean {
  const wording =
    /allocation failed|failed to allocate|out of memory|insufficient memory|bad_alloc/i;
  return error instanceof Error && wording.test(error.message);
}

export function outOfMemory(cause: unknown): FarbkitError {
  return new FarbkitError("memory", DEFAULT_MESSAGES.memory, { cause });
}
