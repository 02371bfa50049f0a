import type { Sink } from "../../io/bytes.js";
import { EXIT_STATUS } from "../../io/error.js";
import type { Context } from "./context.js";
import { outputOption } from "./options.js";
import type { Tool } from "./tool.js";

/** A command that has operands, and no option but `-o`. */
interface SmallTool extends Pick<Tool, "summary" | "examples"> {
  /** The help for each operand, under its name as `<required>` or `[optional]`. */
  readonly operands?: Readonly<Record<string, string>>;
  /** Checks the operands before any file is touched, and returns the work. */
  prepare(operands: readonly string[]): (context: Context, sink: Sink) => void;
}

/** A command of farbfeld-utils, which exits 1 on any failure. */
export function smallTool(definition: SmallTool): Tool {
  const { summary, examples, operands = {}, prepare } = definition;
  return {
    summary,
    examples,
    define(program, context) {
      for (const [name, help] of Object.entries(operands)) program.argument(name, help);
      program.addOption(outputOption()).action(() => {
        const work = prepare(program.args);
        context.write(program.opts(), "binary", (sink) => work(context, sink));
      });
    },
  };
}

/** A command of ff-tools, whose exit status tells the kind of failure. */
export function ffTool(definition: SmallTool): Tool {
  return { ...smallTool(definition), exitStatus: ({ kind }) => EXIT_STATUS[kind] };
}
