import { runInTurn, splitPipeline, typedPipeline } from "../../build/index.js";
import { COMMAND_RUNNER, runCommand } from "../farbkit-build/command-runner.js";
import { noTerminal, type Surroundings } from "../shared/context.js";
import { HeldFiles } from "./held-files.js";

/**
 * Runs a pipeline between the streams of `surroundings`, or from the file `inputName`. Returns the
 * status of the command that failed, or 0.
 */
export async function runPipelineIn(
  surroundings: Surroundings,
  pipeline: string,
  inputName?: string,
): Promise<number> {
  const commands = splitPipeline(typedPipeline(pipeline));
  // A mistake in the last command should not wait for the first to read its input.
  for (const command of commands) COMMAND_RUNNER.inspect(command);
  const files = new HeldFiles(surroundings.files);
  const source = inputName === undefined ? undefined : files.openForReading(inputName);
  try {
    const status = await runInTurn(commands, (command, input = source, output) => {
      files.isLastCommand = output === undefined;
      return runCommand(command, {
        ...surroundings,
        files,
        input: input ? noTerminal(input) : surroundings.input,
        output: output ? noTerminal(output) : surroundings.output,
      });
    });
    if (status === 0) files.commit();
    return status;
  } finally {
    source?.close();
    files.close();
  }
}
