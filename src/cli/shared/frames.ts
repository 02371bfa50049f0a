// How the encoders read an animation: from one file, or from many that are its frames.

import type { Source } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { hasNameMark, type InputUse } from "../../io/inputs.js";
import { type FlagsOf, switchOption } from "../../io/options.js";
import type { Asset } from "../../output/index.js";
import type { Frame } from "../../picture/animation.js";
import { checkFrameCount, framesIn, type SheetOptions } from "../../picture/sheet.js";
import { formatSize } from "../../picture/size.js";
import type { Context } from "./context.js";
import { type ENCODER_OPTIONS, type EncoderCommand, withInput } from "./encoder.js";
import { animationIn } from "./pictures.js";

export const FRAMES = {
  frames: switchOption("take every frame of an animation, or the inputs as frames"),
};
type Flags = FlagsOf<typeof FRAMES & typeof ENCODER_OPTIONS> & SheetOptions;

export function asksForFrames({ frames, cell }: Flags): boolean {
  return frames === true || cell !== undefined;
}

export function refuseFramesInPatch(): never {
  fail("usage", "a patch is one picture; leave out --frames, and put 2ff --frames in front");
}

/**
 * As with ff2sprite, a `%` in the name of an output or of its arrays keeps the inputs apart.
 * Otherwise they are frames, and one may come twice. `files` are the command's other outputs.
 */
export function useOfInputs(flags: Flags, files: readonly (string | undefined)[] = []): InputUse {
  const names = [flags.output, flags.header, flags.toC, flags.toPython, ...files];
  return asksForFrames(flags) && !names.some((name) => hasNameMark(name ?? ""))
    ? "listed"
    : "apart";
}

/** Reads inputs for `convert`, which gets any sheet already cut. */
export function frameEncoder<Made extends Asset>(
  context: Context,
  flags: Flags,
  convert: (animation: { frames: readonly Required<Frame>[] }) => Made,
): Pick<EncoderCommand<Made>, "encode" | "encodeAll"> {
  const read = async (source: Source, name: string): Promise<Required<Frame>[]> =>
    framesIn(await animationIn(context, source, name), flags);
  return {
    encode: async (source, name) => convert({ frames: await read(source, name) }),
    async encodeAll(inputs) {
      const frames: Required<Frame>[] = [];
      for (const input of inputs) {
        const own = await withInput(context, input, read);
        const [size, first] = [own[0], frames[0] ?? own[0]].map(({ image }) => formatSize(image));
        if (size !== first)
          fail(
            "read",
            `${input.path} is ${size}, and ${inputs[0].path} is ${first}; give them one size, or put % in the output's name for an animation of each`,
          );
        checkFrameCount(frames.length + own.length, own[0].image);
        for (const frame of own) frames.push(frame);
      }
      return convert({ frames });
    },
  };
}
