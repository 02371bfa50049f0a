import { listOption, textOption } from "../../io/options.js";

/** The flags that name a command's files. */
export const OUTPUT = {
  output: textOption("FILE", "write to FILE, which is replaced only on success", "o"),
};
export const INPUT = { input: listOption("FILE", "read FILE, and not standard input", "i") };
