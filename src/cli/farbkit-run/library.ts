import { checkBytes } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { Files } from "../../io/files.js";
import { asBuffer } from "../../io/input.js";
import { MemorySink, MemorySource } from "../../io/memory.js";
import { type OptionsOf, readOptions, unflaggedOption } from "../../io/options.js";
import { warnerOf } from "../../io/wording.js";

const PIPELINE_OPTIONS = {
  /** The standard input of the first command; empty by default. */
  input: unflaggedOption<Uint8Array>(),
};

export type PipelineOptions = OptionsOf<typeof PIPELINE_OPTIONS>;

/** Runs a pipeline as `farbkit run` does, and gives the standard output of its last command. */
export async function runPipeline(
  pipeline: string,
  options: PipelineOptions = {},
): Promise<Buffer> {
  // A pipeline needs every command, which a program that only converts should not have to load.
  const { runPipelineIn } = require("./pipeline.js") as typeof import("./pipeline.js");
  const { surroundingsOf } =
    require("../farbkit-build/command-runner.js") as typeof import("../farbkit-build/command-runner.js");
  if (typeof pipeline !== "string")
    fail("usage", "the pipeline must be text; join commands with |");
  const { input = new Uint8Array() } = readOptions(PIPELINE_OPTIONS, options);
  const warn = warnerOf(options);
  const [output, errors] = [new MemorySink(), new MemorySink()];
  const surroundings = surroundingsOf({
    input: new MemorySource(checkBytes("the input", input)),
    output,
    errors,
    files: new Files(),
    onWarning: (command, text) => warn(`${command}: ${text}`),
  });
  const status = await runPipelineIn(surroundings, pipeline);
  const lines = errors.text().split("\n").filter(Boolean);
  if (status !== 0) fail("read", lines.join("; "));
  for (const line of lines) warn(line);
  return asBuffer(output.bytes());
}
