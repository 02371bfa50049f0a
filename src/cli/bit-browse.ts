import { MAX_BROWSED_MIB, writeBrowsePage } from "../browse/index.js";
import { fail } from "../io/error.js";
import { namesFile } from "../io/files.js";
import { readAll } from "../io/input.js";
import { negativeOption } from "../io/options.js";
import { warnIfMangled } from "../picture/files/mangled.js";
import { FIND_OPTIONS, openRom } from "../rom/index.js";
import { search } from "./shared/search.js";
import { defineTool, INPUT, OUTPUT } from "./shared/tool.js";

function checkFlags({ find, machine }: { find?: boolean; machine?: string }): void {
  if (find !== false || machine === undefined) return;
  fail(
    "usage",
    "option '--no-find' cannot be used with option '--machine <NAME>'; see bit-browse --help",
  );
}

export const tool = defineTool({
  summary: "write a web page that looks through a file for graphics",
  examples: ["bit-browse -i tiles.chr -o tiles.html"],
  options: {
    ...FIND_OPTIONS,
    find: negativeOption("do not search, and mark no regions"),
    ...INPUT,
    ...OUTPUT,
  },
  run(context, flags) {
    const name = namesFile(context.inputName) ? context.inputName : undefined;
    checkFlags(flags);
    // A page has a line that is megabytes long, so a terminal is spared it as if it were binary.
    context.write(flags, "binary", (sink) => {
      warnIfMangled(context.input(), context.warn);
      const bytes = readAll(context.input(), name ?? "the input", MAX_BROWSED_MIB);
      const { rom } = openRom(bytes, name ?? "the input", MAX_BROWSED_MIB);
      context.files.checkOutputs([flags.output]);
      const regions = flags.find ? search(context, rom, flags) : undefined;
      sink.write(writeBrowsePage(bytes, { name, regions }));
    });
  },
  check: checkFlags,
  isSlow: true,
});
