import {
  FONT_OPTIONS,
  FONT_PREVIEW_OPTIONS,
  type FontSource,
  findFontFormat,
  fontEncoding,
  previewFont,
} from "../fonts/index.js";
import { fail } from "../io/error.js";
import type { Asset } from "../output/index.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { ENCODER_OPTIONS, runEncoder } from "./shared/encoder.js";
import { charsFrom, FONT_INPUT, fontIn, fontsIn } from "./shared/fonts.js";
import { PREVIEW, type Previewed, previewOutput, withPreview } from "./shared/preview.js";
import { defineTool, type Tool } from "./shared/tool.js";

// Each format has its own types.
const { cType: _, ...OUTPUT_OPTIONS } = ENCODER_OPTIONS;

export const tool: Tool = defineTool({
  summary: "convert a font for Adafruit GFX, LVGL, U8g2 or your own code",
  examples: [
    "font2bit adafruit --size 9pt --to-c Sans9 -i pixel.ttf -o Sans9.h",
    "font2bit lvgl --size 20 --depth 4 --to-c ui20 -i pixel.ttf -o ui20.c",
  ],
  operands: { "<format>": "adafruit, lvgl, u8g2 or plain" },
  options: {
    ...FONT_OPTIONS,
    ...SELECTION_OPTIONS,
    ...PREVIEW,
    ...FONT_PREVIEW_OPTIONS,
    ...OUTPUT_OPTIONS,
    ...FONT_INPUT,
  },
  run: (context, flags, [format]) =>
    runEncoder<Previewed<Asset>>(
      context,
      flags,
      (asSource) => {
        const { preview, text } = flags;
        const { name, hasFile } = findFontFormat(format);
        if (!asSource && !hasFile && (preview === undefined || flags.output !== undefined))
          fail(
            "usage",
            `${name} has no binary file; add --to-c NAME, --to-python NAME or --to-json`,
          );
        if (text !== undefined && preview === undefined)
          fail("usage", "--text is what a preview shows; add --preview FILE, or use --chars");
        const convert = fontEncoding({
          ...flags,
          format,
          charsFrom: charsFrom(context, flags.charsFrom),
          ...context.warnings,
        });
        const encodeFonts = (fonts: readonly FontSource[]): Promise<Previewed<Asset>> =>
          withPreview(context, preview, convert(fonts), (asset) =>
            previewFont(asset, { text, ...context.warnings }),
          );
        // A preview may be all that is wanted, to try a size.
        const isRawWanted = flags.output !== undefined || preview === undefined;
        return {
          encode: async (source, input) => encodeFonts([await fontIn(context, source, input)]),
          encodeAll: async (inputs) => encodeFonts(await fontsIn(context, inputs)),
          raw: isRawWanted ? { content: "binary" } : undefined,
          others: [previewOutput(preview)],
        };
      },
      "listed",
    ),
  check: (_, [format]) => findFontFormat(format),
  takesManyInputs: true,
  outputs: ({ output, header, preview }) => [output, header, preview],
});
