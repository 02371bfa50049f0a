// A method of compression for each part of an asset.

import { fail } from "../io/error.js";
import { type Option, parsedOption } from "../io/options.js";
import { alternatives, listItems, quote } from "../io/text.js";
import { option } from "../io/wording.js";
import { findMethod, type Method, type MethodName } from "./index.js";

/** One method for the usual parts, or the method of each part that is to be compressed. */
export type PartMethods<Part extends string> =
  MethodName | { readonly [Name in Part]?: MethodName };

/** Its flag takes `METHOD` or `PART=METHOD`, or several with commas between, and may be given again. */
export function partMethodsOption<Part extends string>(help: string): Option<PartMethods<Part>> {
  return parsedOption<PartMethods<Part>>("[PART=]METHOD", help, (text, _, earlier) =>
    earlier === undefined ? text : `${earlier},${text}`,
  );
}

/** The method for each of the `parts` that has one. One with no part's name is for the `usual` parts. */
export function methodsOfParts<Part extends string>(
  given: PartMethods<Part> | undefined,
  parts: readonly Part[],
  usual: readonly Part[],
): Partial<Record<Part, Method>> {
  if (given === undefined) return {};
  const choices =
    typeof given === "object" && given !== null
      ? Object.entries(given).flatMap(([part, name]) =>
          name === undefined ? [] : `${part}=${name}`,
        )
      : listItems(String(given));
  const general: Partial<Record<Part, Method>> = {};
  const own: Partial<Record<Part, Method>> = {};
  for (const choice of choices) {
    const split = choice.indexOf("=");
    const method = findMethod(choice.slice(split + 1));
    if (split < 0) {
      for (const part of usual) general[part] = method;
      continue;
    }
    const name = choice.slice(0, split);
    const part =
      parts.find((one) => one === name.toLowerCase()) ??
      fail(
        "usage",
        `${option("compress")} names the part ${quote(name)}; give ${alternatives(parts)}`,
      );
    own[part] = method;
  }
  return { ...general, ...own };
}
