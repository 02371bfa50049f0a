import { Option } from "commander";
import { fail } from "../../io/error.js";
import { parseInteger } from "../../io/numbers.js";
import { textOption } from "../../io/options.js";
import { quote } from "../../io/text.js";
import type { Size } from "../../picture/size.js";

/** An option whose value is a decimal or `0x` number. */
export function integerOption(flags: string, description: string, min = 0, max?: number): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parseInteger(`--${option.name()}`, text, min, max));
}

/** An option whose value is `WxH`. */
export function sizeOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text): Size => {
    const [width, height] = /^(\d+)[x\u00d7](\d+)$/i.exec(text)?.slice(1).map(Number) ?? [];
    if (width > 0 && height > 0) return { width, height };
    fail(
      "usage",
      `--${option.name()} is ${quote(text)}; give a width and a height in pixels, such as 8x16`,
    );
  });
}

export function outputOption(): Option {
  return new Option("-o, --output <FILE>", "write to FILE, which is replaced only on success");
}

/** An option that may be given again. Its value is the list of them all. */
export function listOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [
    ...earlier,
    text,
  ]);
}

export function compressOption(description: string): Option {
  return new Option("--compress <METHOD>", `${description}: see bit-compress`);
}

export function defineOption(): Option {
  return listOption("--define <NAME[=VALUE]>", "a macro for that source; may be given again");
}

export function excludeOption(): Option {
  return listOption("--exclude <GLOB>", "leave out what matches; may be given again");
}

export function inputOption(): Option {
  return new Option("-i, --input <FILE>", "read FILE, and not standard input");
}

/** The flags that name a command's files. */
export const OUTPUT = {
  output: textOption("FILE", "write to FILE, which is replaced only on success", "o"),
};
export const INPUT = { input: textOption("FILE", "read FILE, and not standard input", "i") };
