import { DECODE_OPTIONS, imageUnpacking, unpacking } from "../convert/index.js";
import type { MeasurableSource } from "../io/bytes.js";
import { pump } from "../io/conversion.js";
import { parseCInteger } from "../io/numbers.js";
import { findFormat } from "../machines/find.js";
import { warnIfMangled } from "../picture/files/mangled.js";
import { MAX_SIDE } from "../picture/size.js";
import { loadChart, PALETTE_FILE, paletteFor } from "./shared/palette-file.js";
import { canStream, outputImage, PICTURE_OUTPUT } from "./shared/pictures.js";
import { plainInput } from "./shared/rom-input.js";
import { defineTool, INPUT, type Tool } from "./shared/tool.js";

/**
 * The lines of bit-find and bit-guess end in a comment, which cmd.exe passes on as words. A `#` with
 * only hex after it is no comment, but a colour that lacks its digits, as from an empty `"#$ink"`.
 */
function withoutComment(words: readonly string[]): readonly string[] {
  const start = words.indexOf("#");
  const isComment = start >= 0 && words.slice(start).some((word) => /[^#\da-f]/i.test(word));
  return isComment ? words.slice(0, start) : words;
}

export const tool: Tool = defineTool({
  summary: "convert headerless bit-packed graphics to farbfeld or PNG",
  examples: [
    "bit2ff 128 auto nes --png < tiles.chr > tiles.png",
    "bit2ff 8 8 F8 000000 F06060 8080A0 FFFFFF < tiles.chr > tile.ff",
  ],
  operands: {
    "<width>": "in pixels, or auto for an Arduboy sprite",
    "<height>": "in pixels, or auto to take all the input",
    "<format>": "a name, a letter or a plane map: see farbkit formats",
    "[colour...]": "rrggbb[aa] or rrrrggggbbbb[aaaa] (default: greys)",
  },
  options: { ...DECODE_OPTIONS, ...PALETTE_FILE, ...INPUT, ...PICTURE_OUTPUT },
  async run(context, flags, [width, height, format, ...rest]) {
    const colours = withoutComment(rest);
    const options = {
      ...flags,
      width: /^auto$/i.test(width)
        ? ("auto" as const)
        : parseCInteger("the width", width, 0, MAX_SIDE),
      height: /^auto$/i.test(height) ? undefined : parseCInteger("the height", height, 0, MAX_SIDE),
      format,
      palette: await paletteFor(context, flags, format, await loadChart(context, flags)),
      ...context.warnings,
    };
    const content = flags.fromC === undefined ? "binary" : "text";
    const takesAll = (options.height ?? flags.length) === undefined;
    if (content === "binary") warnIfMangled(context.input(), context.warn, takesAll);
    const input = (): MeasurableSource =>
      content === "binary" ? plainInput(context, flags) : context.input(content);
    if (!canStream(flags))
      return outputImage(context, flags, imageUnpacking(options, colours)(input()));
    const conversion = unpacking(options, colours);
    context.write(flags, "binary", (sink) => pump(conversion, input(), sink));
  },
  check: (_, [, , format]) => findFormat(format),
});
