import { type FlagsOf, listOption, switchOption } from "../io/options.js";
import { OUTCOMES, SERVER_OPTIONS, TftpServer } from "../tftp/index.js";
import type { Context } from "./shared/context.js";
import { defineTool } from "./shared/tool.js";
import { jsonLog, LogOutput, textLog } from "./tftp-serve/log.js";
import { ProgressLine } from "./tftp-serve/progress.js";

const OPTIONS = {
  address: listOption("A", "listen on A, not loopback; 0.0.0.0 or :: for all"),
  interface: listOption("NAME", "listen on the addresses of an interface"),
  ...SERVER_OPTIONS,
  json: switchOption("log one JSON object a line"),
};

/** Serves until a signal comes, or until the log can no longer be written. */
async function serve(
  context: Context,
  options: FlagsOf<typeof OPTIONS>,
  name: string,
): Promise<void> {
  const { surroundings } = context;
  const directory = context.files.pathOf(name);
  const server = new TftpServer({ ...options, directory, ...context.warnings });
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

export const tool = defineTool({
  summary: "deliver files to boards over TFTP, and take dumps back",
  examples: ["tftp-serve boot --port 6969", "sudo tftp-serve boot --interface eth0 --write"],
  operands: { "[DIRECTORY]": 'the directory to serve (default: ".")' },
  options: OPTIONS,
  run: (context, flags, [directory = "."]) => serve(context, flags, directory),
});
