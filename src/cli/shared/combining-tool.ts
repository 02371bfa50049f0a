import { combine, type Operation } from "../../filters/index.js";
import type { Source } from "../../io/bytes.js";
import { FarbkitError, fail } from "../../io/error.js";
import { PixelReader } from "../../picture/reader.js";
import { ffTool } from "./small-tool.js";
import type { Tool } from "./tool.js";

function readSecondHeader(source: Source): PixelReader {
  try {
    return new PixelReader(source);
  } catch (error) {
    // An error with a cause is the system's, and says it better.
    if (!(error instanceof FarbkitError) || error.cause) throw error;
    fail("read", "no second farbfeld picture follows the first; give two, as cat a.ff b.ff does");
  }
}

/** A command that makes one picture of the two that follow one another in its input. */
export function combiningTool(
  operation: Operation,
  help: Pick<Tool, "summary" | "examples">,
): Tool {
  return ffTool({
    ...help,
    prepare: () => (context, sink) => {
      const first = context.farbfeld().readImage();
      combine(first, readSecondHeader(context.input()), sink, operation);
    },
  });
}
