import { BufferedSink, type Sink } from "./bytes.js";
import type { Files } from "./files.js";
import { namesFile } from "./files.js";

/** Where results go: to files, or to standard output. */
export interface Outlet {
  readonly files: Files;
  /** It has a descriptor if it is a stream of the process, and not memory. */
  readonly output: Sink & { readonly descriptor?: number };
}

/** Gives `produce` the file `name`, or standard output if that names no file. */
export function deliver(
  { files, output }: Outlet,
  name: string | undefined,
  produce: (sink: Sink) => void,
): void {
  const buffered = (target: Sink): void => {
    const sink = new BufferedSink(target);
    produce(sink);
    sink.flush();
  };
  if (namesFile(name)) files.replace([name], ([file]) => buffered(file));
  else buffered(output);
}
