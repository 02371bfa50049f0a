import { FarbkitError } from "../../io/error.js";
import { showBytes } from "./bytes.js";

/** Makes the error for a fault on a line of the description. */
export type Fault = (line: number, message: string) => FarbkitError;

export function faultIn(file: string): Fault {
  return (line, message) => new FarbkitError("read", `${file}:${line}: ${showBytes(message)}`);
}
