import { Command, type ParseOptionsResult } from "commander";
import { VERSION } from "../../io/package-file.js";
import type { Context } from "./context.js";

/** No real argument can hold a NUL, so one in front hides a leading dash from commander. */
const SHIELD = "\0";

/** A commander program that throws instead of exiting, and takes `-0,1` or `-8` as an operand. */
export class Program extends Command {
  constructor(context: Context) {
    super(context.name);
    this.version(VERSION, "-V, --version", "print the version")
      .helpOption("-h, --help", "print this help")
      .exitOverride()
      .configureOutput({
        writeOut: (text) => context.print(text),
        outputError() {},
        // Commander's defaults open process.stdout, which makes a shared pipe non-blocking.
        getOutHelpWidth: () => 80,
        getOutHasColors: () => false,
      });
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    const takesValue = (flag: string | undefined): boolean =>
      flag !== undefined &&
      this.options.some(({ required, long, short }) => required && [long, short].includes(flag));
    const { operands, unknown } = super.parseOptions(
      args.map((arg, i) => (/^-\d/.test(arg) && !takesValue(args[i - 1]) ? SHIELD + arg : arg)),
    );
    const reveal = (arg: string): string => arg.replace(SHIELD, "");
    return { operands: operands.map(reveal), unknown: unknown.map(reveal) };
  }
}
