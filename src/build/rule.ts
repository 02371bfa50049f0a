import { commandMessage, FarbkitError, fail } from "../io/error.js";
import { quote } from "../io/text.js";
import type { RuleText } from "./manifest.js";
import { checkPlaceholders, hasPlaceholder } from "./placeholders.js";
import type { CommandLine, Output, Toolbox } from "./toolbox.js";
import { splitPipeline } from "./words.js";

/** A rule whose pipeline has been checked. Its words and outputs still have their placeholders. */
export interface Rule extends RuleText {
  readonly commands: readonly CommandLine[];
  readonly outputs: readonly Output[];
  readonly isSlow: boolean;
}

function compile(text: RuleText, toolbox: Toolbox): Rule {
  const commands = splitPipeline(text.run).map((words) =>
    words[0] === "farbkit" && words.length > 1 ? words.slice(1) : words,
  );
  for (const word of commands.flat()) {
    checkPlaceholders(word);
    if (text.from === undefined && hasPlaceholder(word)) {
      fail(
        "usage",
        `${quote(word)} needs a source's name, and the rule has none; name its sources`,
      );
    }
  }
  const facts = commands.map((command) => toolbox.inspect(command));
  if (facts[facts.length - 1].outputs.length === 0) {
    fail("usage", "the last command writes no file; name one with -o FILE");
  }
  return {
    ...text,
    commands,
    outputs: facts.flatMap(({ outputs }) => outputs),
    isSlow: facts.some(({ isSlow }) => isSlow),
  };
}

/** Runs `work`, and puts the place of a rule's key before any fault that it finds. */
export function atPlace<T>(rule: RuleText, key: "from" | "run", work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FarbkitError)) throw error;
    fail("usage", `${rule.place(key)}: ${commandMessage(error)}`);
  }
}

export function checkRule(text: RuleText, toolbox: Toolbox): Rule {
  return atPlace(text, "run", () => compile(text, toolbox));
}
