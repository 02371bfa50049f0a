import { Option } from "commander";
import { parseInteger } from "../../io/numbers.js";
import { listOption, textOption } from "../../io/options.js";

/** An option whose value is a decimal or `0x` number. */
export function integerOption(flags: string, description: string, min = 0, max?: number): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parseInteger(`--${option.name()}`, text, min, max));
}

/** The flags that name a command's files. */
export const OUTPUT = {
  output: textOption("FILE", "write to FILE, which is replaced only on success", "o"),
};
export const INPUT = { input: listOption("FILE", "read FILE, and not standard input", "i") };
