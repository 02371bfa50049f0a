import { COLOURS_OPTIONS, paletteEncoder, WRITE_PALETTE_OPTIONS } from "../convert/index.js";
import { fail } from "../io/error.js";
import type { FlagsOf } from "../io/options.js";
import { checkToolchainHasC } from "../output/index.js";
import { kindByExtension } from "../palette/files/write.js";
import { indexedReaderOf } from "../picture/in-memory.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { stacked } from "../picture/sheet.js";
import { PALETTE_PLACE_OPTIONS, palettePatching } from "../rom/index.js";
import type { Context } from "./shared/context.js";
import { ENCODER_OPTIONS, runEncoder } from "./shared/encoder.js";
import { FRAMES, frameEncoder, refuseFramesInPatch, useOfInputs } from "./shared/frames.js";
import { loadChart } from "./shared/palette-file.js";
import { inputPicture, pictureIn } from "./shared/pictures.js";
import { checkNeedsPatch, PATCH, patchRom } from "./shared/rom-file.js";
import { defineTool, type Tool } from "./shared/tool.js";

const OPTIONS = {
  ...WRITE_PALETTE_OPTIONS,
  ...COLOURS_OPTIONS,
  ...FRAMES,
  ...PATCH,
  ...PALETTE_PLACE_OPTIONS,
  ...SELECTION_OPTIONS,
  ...ENCODER_OPTIONS,
};

async function run(context: Context, flags: FlagsOf<typeof OPTIONS>): Promise<void> {
  checkNeedsPatch(flags, PALETTE_PLACE_OPTIONS);
  const { patch, offset, all } = flags;
  const options = { ...flags, chart: await loadChart(context, flags), ...context.warnings };
  if (patch !== undefined) {
    if (offset === undefined) fail("usage", "a patch needs a place; add --offset N");
    if (flags.frames) refuseFramesInPatch();
    const editOf = palettePatching({ ...options, offset });
    return patchRom(context, patch, flags, async (rom) =>
      editOf(rom, (await inputPicture(context)).readImage(), all),
    );
  }
  await runEncoder(
    context,
    flags,
    (asSource) => {
      checkToolchainHasC(flags);
      const suggested = asSource || flags.as ? undefined : kindByExtension(flags.output);
      if (suggested && suggested !== "hex")
        context.warn(`${flags.output} gets hex; add --as ${suggested}`);
      const { content, words, assetOfPicture } = paletteEncoder(options, asSource);
      return {
        encode: async (source, name) => assetOfPicture(await pictureIn(context, source, name), all),
        ...(flags.frames &&
          frameEncoder(context, flags, ({ frames }) =>
            assetOfPicture(indexedReaderOf(stacked(frames.map(({ image }) => image))), all),
          )),
        raw: { content, canJoin: words !== undefined },
      };
    },
    useOfInputs(flags),
  );
}

export const tool: Tool = defineTool({
  summary: "write a picture's colours as a palette file",
  examples: ["ff2pal --as snes4 < hero.png > hero.pal"],
  options: OPTIONS,
  run,
  takesManyInputs: true,
  outputs: ({ output, header }) => [output, header],
});
