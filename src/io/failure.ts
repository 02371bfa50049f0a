import { type ErrorKind, FarbkitError } from "./error.js";

/** How a filter exits: the five codes of ff-tools. */
export const EXIT_STATUS = Object.freeze({
  ok: 0,
  usage: 1,
  read: 2,
  write: 3,
  memory: 4,
} as const);

const OWN_MESSAGES: Readonly<Record<ErrorKind, string>> = {
  usage: "wrong usage; check the arguments",
  read: "cannot read the input; check the program that wrote it",
  write: "cannot write the output; check where it goes",
  memory: "out of memory; try a smaller input",
};

/** Ends a filter with an error of one kind, in the given words or the kind's own. */
export function fail(kind: ErrorKind, message: string = OWN_MESSAGES[kind]): never {
  throw new FarbkitError(kind, message);
}
