import type { Format } from "../codec/format.js";
import {
  checkFramesHaveNoToolchain,
  coloursInUse,
  hasFrames,
  PACK_OPTIONS,
  packAsset,
  packFrames,
  packJobFor,
  packPicture,
  paletteEncoder,
  WRITE_PALETTE_OPTIONS,
} from "../convert/index.js";
import { pump } from "../io/conversion.js";
import { fail } from "../io/error.js";
import { type FlagsOf, textOption } from "../io/options.js";
import { findFormat, machineOf } from "../machines/find.js";
import { type Asset, checkToolchainHasC } from "../output/index.js";
import { kindByExtension } from "../palette/files/write.js";
import type { Palette } from "../palette/picture-colours.js";
import type { Indexed } from "../picture/image.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import { MOVE_OPTIONS, PLACE_OPTIONS, patching } from "../rom/index.js";
import type { Context } from "./shared/context.js";
import {
  ENCODER_OPTIONS,
  type EncoderCommand,
  type RawOutput,
  runEncoder,
} from "./shared/encoder.js";
import { parseEncoderOperands } from "./shared/encoder-arguments.js";
import {
  asksForFrames,
  FRAMES,
  frameEncoder,
  refuseFramesInPatch,
  useOfInputs,
} from "./shared/frames.js";
import { loadChart, PALETTE_FILE, paletteFor, shareChart } from "./shared/palette-file.js";
import { inputPicture, pictureIn } from "./shared/pictures.js";
import { checkNeedsPatch, PATCH, patchRom } from "./shared/rom-file.js";
import { defineTool, type Tool } from "./shared/tool.js";

const OPTIONS = {
  ...PACK_OPTIONS,
  ...FRAMES,
  ...PALETTE_FILE,
  savePalette: textOption(
    "[KIND:]FILE",
    "also write the palette, by default as the machine's words",
  ),
  count: WRITE_PALETTE_OPTIONS.count,
  ...PATCH,
  ...PLACE_OPTIONS,
  ...MOVE_OPTIONS,
  ...SELECTION_OPTIONS,
  ...ENCODER_OPTIONS,
};
type Flags = FlagsOf<typeof OPTIONS>;

interface PackedPicture extends Asset {
  /** The picture's indices, if the asset's palette is the picture's own. */
  readonly own?: Indexed;
}

/** Takes the `KIND:` off the value of --save-palette. Without one, the extension may tell the kind. */
function savedPalette(spec: string | undefined): { as?: string; path?: string } {
  // One letter before the colon is a drive.
  const [, as, path] = /^(\w[\w-]+):(.+)$/s.exec(spec ?? "") ?? [];
  if (as) return { as, path };
  return { as: kindByExtension(spec), path: spec };
}

function paletteOutput(
  context: Context,
  flags: Flags,
  format: Format,
  chart?: Palette,
): RawOutput<PackedPicture> {
  const { name, depths, words } = machineOf(format);
  const { as = words && name, path } = savedPalette(flags.savePalette);
  if (depths.length === 0)
    fail("usage", `${name} is direct colour, so it has no palette; leave out --save-palette`);
  if (as === undefined)
    fail(
      "usage",
      `${name} has no palette words of its own; name a kind, as in --save-palette gpl:${path} or gba4:${path}`,
    );
  const {
    content,
    words: saved,
    assetOf,
  } = paletteEncoder({ as, count: flags.count, chart, ...context.warnings });
  return {
    flag: "--save-palette",
    path,
    content,
    canJoin: saved !== undefined,
    bytesOf: ({ palette = [], own }) => assetOf(palette, own && coloursInUse(own)).parts[0].bytes,
  };
}

async function run(context: Context, flags: Flags, words: readonly string[]): Promise<void> {
  const { patch, offset, length, savePalette, count, compress } = flags;
  if (patch === undefined && (offset ?? length) !== undefined)
    fail("usage", "--offset and --length are a place in a file; add --patch FILE");
  checkNeedsPatch(flags, MOVE_OPTIONS);
  if (savePalette === undefined && count !== undefined)
    fail("usage", "--count is the length of a palette to write; add --save-palette FILE");
  if (patch !== undefined && flags.frames) refuseFramesInPatch();
  checkToolchainHasC(flags);
  const { colours, ...operands } = parseEncoderOperands(words, flags);
  const { format } = operands;
  const saved =
    savePalette === undefined ? undefined : (savedPalette(savePalette).as ?? String(format));
  const charts = shareChart(context.files, await loadChart(context, flags), flags.palette, saved);
  const palette = await paletteFor(
    context,
    flags,
    format,
    charts.forPalette ?? (saved ? undefined : charts.forMachine),
  );
  const options = { ...flags, ...operands, palette, ...context.warnings };
  if (patch !== undefined) {
    if (offset === undefined) fail("usage", "a patch needs a place; add --offset N");
    if (savePalette !== undefined) fail("usage", "give --patch or --save-palette, not both");
    const editOf = patching({ ...options, offset }, colours);
    return patchRom(context, patch, flags, async (rom) => editOf(rom, await inputPicture(context)));
  }

  const job = packJobFor(options, colours);
  const counted = (asset: Asset): Asset =>
    count ? { ...asset, constants: { ...asset.constants, colour_count: count } } : asset;
  const encoder: EncoderCommand<PackedPicture> = {
    async encode(source, name) {
      const picture = await pictureIn(context, source, name);
      const asset = pump(packAsset(job, picture), picture.source);
      const own = asset.palette === picture.indexed?.palette ? picture.indexed : undefined;
      return { ...counted(asset), own };
    },
    raw: { content: "binary", canJoin: compress === undefined },
    others: saved ? [paletteOutput(context, flags, job.format, charts.forMachine)] : [],
  };
  if (flags.frames || hasFrames(job)) {
    checkFramesHaveNoToolchain(job);
    const uncut = { ...job, cell: undefined };
    // A header makes one whole of the frames.
    const frames = machineOf(job.format).spriteHeader ? "whole" : "separable";
    const animated: typeof encoder = {
      ...encoder,
      ...frameEncoder(context, flags, (given) => counted(packFrames(uncut, given))),
      ...(asksForFrames(flags) && { frames }),
    };
    return runEncoder(context, flags, () => animated, useOfInputs(flags, [savePalette]));
  }
  const stream = async (): Promise<void> => {
    const picture = await inputPicture(context);
    context.write(flags, "binary", (sink) => pump(packPicture(job, picture), picture.source, sink));
  };
  await runEncoder(context, flags, () =>
    compress === undefined ? { ...encoder, stream } : encoder,
  );
}

export const tool: Tool = defineTool({
  summary: "convert a picture to headerless bit-packed graphics",
  examples: [
    "ff2bit nes < hero.png > hero.chr",
    "ff2bit ssd1306 --shades --to-c logo -i logo.png -o logo.h",
  ],
  usage: `[options] <format> [colour...]
       ff2bit [options] <default> <transparent> <format> <colour>...
       ff2bit [options] <tile width> <tile height> <plane map> <colour>...`,
  operands: {
    "<format>": "a name, a letter or a plane map: see farbkit formats",
    "[colour...]":
      "rrggbb[aa] or rrrrggggbbbb[aaaa] (default: the picture's own indices, or greys)",
  },
  options: OPTIONS,
  run,
  takesManyInputs: true,
  mayNumberFrames: asksForFrames,
  outputs: ({ output, header, savePalette }) => [output, header, savedPalette(savePalette).path],
  check(flags, operands) {
    const { format } = parseEncoderOperands(operands, flags);
    if (typeof format === "string") findFormat(format);
  },
});
