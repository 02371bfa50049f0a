import { COLOURS_OPTIONS, paletteEncoder, WRITE_PALETTE_OPTIONS } from "../convert/index.js";
import { checkToolchainHasC } from "../output/index.js";
import { kindByExtension } from "../palette/files/write.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { ENCODER_OPTIONS, runEncoder } from "./shared/encoder.js";
import { loadChart } from "./shared/palette-file.js";
import { pictureIn } from "./shared/pictures.js";
import { defineTool, type Tool } from "./shared/tool.js";

export const tool: Tool = defineTool({
  summary: "write a picture's colours as a palette file",
  examples: ["ff2pal --as snes4 < hero.png > hero.pal"],
  options: {
    ...WRITE_PALETTE_OPTIONS,
    ...COLOURS_OPTIONS,
    ...SELECTION_OPTIONS,
    ...ENCODER_OPTIONS,
  },
  run: (context, flags) =>
    runEncoder(context, flags, async (asSource) => {
      checkToolchainHasC(flags);
      const suggested = asSource || flags.as ? undefined : kindByExtension(flags.output);
      if (suggested && suggested !== "hex")
        context.warn(`${flags.output} gets hex; add --as ${suggested}`);
      const options = { ...flags, chart: await loadChart(context, flags), ...context.warnings };
      const { content, words, assetOfPicture } = paletteEncoder(options, asSource);
      return {
        encode: async (source, name) =>
          assetOfPicture(await pictureIn(context, source, name), flags.all),
        raw: { content, canJoin: words !== undefined },
      };
    }),
  takesManyInputs: true,
  outputs: ({ output, header }) => [output, header],
});
