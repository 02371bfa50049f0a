import { fail } from "../io/error.js";
import { hasNameMark } from "../io/inputs.js";
import { type FlagsOf, textOption } from "../io/options.js";
import { alternatives } from "../io/text.js";
import { findMachine, machinesWith } from "../machines/find.js";
import { SELECTION_OPTIONS } from "../picture/selection.js";
import {
  checkTotalSize,
  drawSprite,
  type NamedAnimation,
  SPRITE_OPTIONS,
  type SpriteAsset,
  spriteEncoding,
} from "../sprites/index.js";
import type { Context } from "./shared/context.js";
import {
  checkNoSourceName,
  ENCODER_OPTIONS,
  type EncoderCommand,
  type RawOutput,
  runEncoder,
  withInput,
} from "./shared/encoder.js";
import { animationIn } from "./shared/pictures.js";
import {
  PREVIEW,
  type Previewed,
  previewOutput,
  STATS,
  statsOutput,
  withPreview,
} from "./shared/preview.js";
import { loadSubPaletteOptions, SCREEN_FILES, usageLine } from "./shared/screen-options.js";
import { defineTool, type Tool } from "./shared/tool.js";

const OPTIONS = {
  tiles: SCREEN_FILES.tiles,
  palettes: SCREEN_FILES.palettes,
  pieceTable: textOption("FILE", "the table of pieces"),
  frameTable: textOption("FILE", "the table of frames"),
  animationTable: textOption("FILE", "the table of animations"),
  ...SPRITE_OPTIONS,
  ...STATS,
  ...PREVIEW,
  ...SELECTION_OPTIONS,
  ...ENCODER_OPTIONS,
};
type Flags = FlagsOf<typeof OPTIONS>;

function partFiles(flags: Flags): { flag: string; part: string; path?: string }[] {
  return [
    { flag: "--tiles", part: "tiles", path: flags.tiles },
    { flag: "--palettes", part: "palettes", path: flags.palettes },
    { flag: "--piece-table", part: "pieces", path: flags.pieceTable },
    { flag: "--frame-table", part: "frames", path: flags.frameTable },
    { flag: "--animation-table", part: "animations", path: flags.animationTable },
  ];
}

function outputs(flags: Flags): (string | undefined)[] {
  return [...partFiles(flags).map(({ path }) => path), flags.preview, flags.output, flags.header];
}

/** A `%` in the name of an output, or of its arrays, asks for a sprite of each input. */
function isOneSprite(flags: Flags): boolean {
  return ![...outputs(flags), flags.toC, flags.toPython].some((name) => hasNameMark(name ?? ""));
}

function statistics({ records: { frames }, constants, usage }: SpriteAsset): string[] {
  const worst = (title: string, count: SpriteAsset["usage"]["pixelsOnLine"]): string[] =>
    count ? [`${title}: ${count.used} of ${count.limit}, in frame ${count.frame}`] : [];
  const isStreamed = usage.tiles.used < constants.tile_count;
  return [
    `frames: ${frames.length}`,
    `pieces: ${frames.reduce((sum, { pieces }) => sum + pieces.length, 0)}`,
    isStreamed ? `tiles: ${constants.tile_count}` : usageLine(usage, "tiles"),
    usageLine(usage, "palettes"),
    ...(isStreamed ? worst("most tiles in a frame", usage.tiles) : []),
    ...worst("most pieces in a frame", usage.piecesInFrame),
    ...worst("most pieces on a line", usage.piecesOnLine),
    ...worst("most pixels on a line", usage.pixelsOnLine),
  ];
}

function checkRawFiles(flags: Flags): void {
  checkNoSourceName(flags.output);
  if (flags.stats || outputs(flags).some((path) => path !== undefined)) return;
  fail("usage", "no output is asked for; add --to-c NAME, or --tiles FILE and --piece-table FILE");
}

async function prepare(
  context: Context,
  flags: Flags,
  word: string,
  asSource: boolean,
): Promise<EncoderCommand<Previewed<SpriteAsset>>> {
  const machine = findMachine(word, "sprites").name;
  if (!asSource) checkRawFiles(flags);
  const encode = spriteEncoding({
    ...flags,
    machine,
    ...(await loadSubPaletteOptions(context, flags, machine)),
    hasTileFile: flags.tiles !== undefined,
    ...context.warnings,
  });
  const spriteOf = (pictures: readonly NamedAnimation[]): Promise<Previewed<SpriteAsset>> =>
    withPreview(context, flags.preview, encode(pictures), drawSprite);
  const files = partFiles(flags).map(
    ({ flag, part, path }): RawOutput<SpriteAsset> => ({
      flag,
      path,
      content: "binary",
      bytesOf: ({ parts }) => parts.find(({ name }) => name === part)?.bytes ?? new Uint8Array(),
    }),
  );
  return {
    encode: async (source, name) => spriteOf([await animationIn(context, source, name)]),
    async encodeAll(inputs) {
      const pictures: NamedAnimation[] = [];
      for (const input of inputs) {
        const read = await withInput(context, input, (...file) => animationIn(context, ...file));
        pictures.push({ ...read, name: input.name });
        checkTotalSize(pictures);
      }
      return spriteOf(pictures);
    },
    others: [statsOutput(flags.stats, statistics), ...files, previewOutput(flags.preview)],
  };
}

export const tool: Tool = defineTool({
  summary: "cut animated sprites into hardware sprites, with their tables",
  examples: ["ff2sprite gbc --for gbdk --to-c robot -o robot.c -i robot.aseprite"],
  operands: { "<machine>": alternatives(machinesWith("sprites").map(({ name }) => name)) },
  options: OPTIONS,
  // For --palette, the suggestion would be --palettes, which overwrites that file.
  suggestsFlags: false,
  run: (context, flags, [machine]) =>
    runEncoder(
      context,
      flags,
      (asSource) => prepare(context, flags, machine, asSource),
      isOneSprite(flags) ? "joined" : "apart",
    ),
  check: (_, [machine]) => findMachine(machine, "sprites"),
  takesManyInputs: true,
  isSlow: true,
  outputs,
});
