import { OUTCOMES, TftpServer, type TftpServerOptions } from "../../tftp/index.js";
import type { Context } from "../shared/context.js";
import { jsonLog, textLog } from "./log.js";
import { LogOutput } from "./log-output.js";
import { ProgressLine } from "./progress.js";

export interface ServeOptions extends TftpServerOptions {
  readonly address?: readonly string[];
  readonly interface?: readonly string[];
  readonly json?: boolean;
}

/** Serves until a signal comes, or until the log can no longer be written. */
export async function serve(context: Context, name: string, options: ServeOptions): Promise<void> {
  const { surroundings } = context;
  const directory = context.files.pathOf(name);
  const server = new TftpServer({ ...options, directory });
  const log = options.json ? jsonLog : textLog;
  const progress = surroundings.errors.isTerminal()
    ? new ProgressLine((text) => context.tell(text))
    : undefined;
  const stop = new AbortController();
  const stopped = new Promise((resolve) => stop.signal.addEventListener("abort", resolve));
  surroundings.onInterrupt(() => stop.abort());

  let logFailure: unknown;
  const output = new LogOutput(surroundings.output, log.dropped, (error) => {
    logFailure ??= error;
    stop.abort();
  });
  if (progress) server.on("progress", (transfer) => progress.update(transfer));
  for (const outcome of OUTCOMES) {
    server.on(outcome, (transfer) => {
      progress?.remove(transfer);
      output.write(log.transfer(outcome, transfer));
    });
  }

  try {
    const places = [...(options.address ?? []), ...(options.interface ?? [])];
    for (const place of places.length > 0 ? places : ["localhost"]) await server.enable(place);
    const { overwrite = false, write = overwrite } = options;
    output.write(log.start({ directory, endpoints: server.endpoints, write, overwrite }));
    await stopped;
  } finally {
    await server.disable();
    await output.close();
  }
  if (logFailure) throw logFailure;
}
