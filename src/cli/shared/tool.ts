import { type Command, Option as CommanderOption, type OptionValues } from "commander";
import type { FarbkitError } from "../../io/error.js";
import { type FlagsOf, listOption, type OptionTable, textOption } from "../../io/options.js";
import { plural } from "../../io/text.js";
import { flagFor } from "../../io/wording.js";
import type { Context } from "./context.js";

/** What `src/cli/NAME.ts` exports as `tool`. */
export interface Tool<Flags = OptionValues> {
  /** One line in lower case, as in the NAME section of its man page. */
  readonly summary: string;
  /** Command lines for `--help`. Each also stands in the man page, where a test runs it. */
  readonly examples: readonly string[];
  /** Adds the arguments, the options and the action. */
  define(program: Command, context: Context): void;
  /** The files that a command line writes, where that is not just `-o`. */
  outputs?(flags: Flags, operands: readonly string[]): readonly (string | undefined)[];
  /** The files of the package that `--runtime` copies. */
  runtime?(): readonly string[];
  /** Refuses operands that no input could make right, so that a build says so once. */
  check?(flags: Flags, operands: readonly string[]): void;
  /** It reads every `-i`, and patterns too. A `%` in an output's name is then an input's name. */
  readonly takesManyInputs?: boolean;
  /** Whether a `%` in `-o` may stand for the numbers of frames, which only the input can tell. */
  mayNumberFrames?(flags: Flags): boolean;
  /** How many `-i` it reads otherwise, if that is more than one. */
  readonly inputCount?: number;
  /** Whether a run on even a small input is worth a thread of its own. */
  readonly isSlow?: boolean;
  /** The exit status for a failure, where that is not always 1. */
  exitStatus?(error: FarbkitError): number;
}

interface Definition<Table> extends Omit<Tool<FlagsOf<Table>>, "define"> {
  /** What follows the command's name in its help, if the operands do not say it all. */
  readonly usage?: string;
  /** The help for each operand, under its name: `<required>`, `[optional]` or `[many...]`. */
  readonly operands?: Readonly<Record<string, string>>;
  readonly options: Table;
  /** `false` keeps a mistyped flag's error from suggesting another. */
  readonly suggestsFlags?: boolean;
  run(context: Context, flags: FlagsOf<Table>, operands: readonly string[]): void | Promise<void>;
}

export function defineTool<Table extends OptionTable>(definition: Definition<Table>): Tool {
  const { usage, operands = {}, options, run, takesManyInputs, inputCount = 1 } = definition;
  return {
    ...(definition as Definition<OptionTable>),
    define(program, context) {
      if (usage) program.usage(usage);
      program.showSuggestionAfterError(definition.suggestsFlags ?? true);
      for (const [name, help] of Object.entries(operands)) program.argument(name, help);
      for (const [key, { flag }] of Object.entries(options)) {
        if (!flag) continue;
        const { help, argument, short, isNegative, parse } = flag;
        const long = isNegative ? `--no${flagFor(key).slice(1)}` : flagFor(key);
        const syntax = `${short ? `-${short}, ` : ""}${long}${argument ? ` <${argument}>` : ""}`;
        const added = new CommanderOption(syntax, help);
        if (parse) added.argParser((text, earlier) => parse(text, long, earlier));
        program.addOption(added);
      }
      program.action(() => {
        const flags = program.opts();
        const inputs: readonly string[] = flags.input ?? [];
        context.inputNames = takesManyInputs ? inputs : inputs.slice(-inputCount);
        context.selection = { layer: flags.layer, tag: flags.tag };
        if (inputs.length > context.inputNames.length)
          context.warn(
            `-i ${inputs[0]} is ignored, as this command takes ${plural(inputCount, "input")}`,
          );
        return run(context, flags as FlagsOf<Table>, program.args);
      });
    },
  };
}

/** The flags that name a command's files. */
export const OUTPUT = {
  output: textOption("FILE", "write to FILE, which is replaced only on success", "o"),
};
export const INPUT = { input: listOption("FILE", "read FILE, and not standard input", "i") };
