import { hasWildcards } from "../io/glob.js";
import { fillIn } from "./placeholders.js";
import type { Rule } from "./rule.js";
import { pathFrom } from "./sources.js";

function sharedIdentifier(sources: readonly (string | undefined)[]): string[] {
  const firsts = new Map<string, string | undefined>();
  for (const source of sources) {
    const id = fillIn("{id}", source);
    const first = firsts.get(id) ?? source;
    if (fillIn("{name}", first) !== fillIn("{name}", source)) {
      return [`${first} and ${source} both have the {id} ${id}; rename one`];
    }
    firsts.set(id, first);
  }
  return [];
}

/** The warnings about a rule's sources. */
export function doubtsOf(
  rule: Rule,
  sources: readonly (string | undefined)[],
  directory: string,
): string[] {
  const wanted = rule.from?.filter((pattern) => pattern[0] !== "!") ?? [];
  const found = new Set(sources);
  // In a list, a pattern may well match nothing, but a plain name is meant to be there.
  const isLost = (pattern: string): boolean =>
    !hasWildcards(pattern) && !found.has(pathFrom(directory, pattern.replace(/\\(.)/gs, "$1")));
  const unmatched = sources.length === 0 ? wanted : wanted.filter(isLost);
  const usesId = rule.commands.flat().some((word) => word.includes("{id}"));
  return [
    ...(unmatched.length > 0 ? [`no file matches ${unmatched.join(" ")}`] : []),
    ...(usesId ? sharedIdentifier(sources) : []),
  ].map((doubt) => `${rule.place("from")}: ${doubt}`);
}
