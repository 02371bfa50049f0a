import { decompress, findMethod, METHODS } from "../compress/index.js";
import { dataAsset } from "../convert/index.js";
import { readAll } from "../io/input.js";
import { switchOption } from "../io/options.js";
import { warnIfMangled } from "../picture/files/mangled.js";
import { ENCODER_OPTIONS, runEncoder } from "./shared/encoder.js";
import { defineTool, type Tool } from "./shared/tool.js";

/** More than a method packs, since a stream may have the rest of a ROM after it. */
const MAX_INPUT_MIB = 64;

const METHOD_LIST = METHODS.map(({ name, description }) => name.padEnd(13) + description);

export const tool: Tool = defineTool({
  summary: "compress or decompress data as consoles do",
  examples: [
    "bit-compress lz10 < tiles.chr > tiles.lz",
    "bit-compress -d lz10 -i tiles.lz -o back.chr",
  ],
  operands: { "<method>": METHOD_LIST.join("\n") },
  options: {
    decompress: switchOption("unpack a stream, and ignore what follows it", "d"),
    ...ENCODER_OPTIONS,
  },
  run(context, flags, [word]) {
    const method = findMethod(word).name;
    return runEncoder(context, flags, () => ({
      async encode(source, name) {
        warnIfMangled(source, context.warn);
        const input = readAll(source, name, MAX_INPUT_MIB);
        return flags.decompress
          ? dataAsset(decompress(input, method).data)
          : dataAsset(input, method);
      },
      raw: { content: "binary", canJoin: flags.decompress, rewrites: "its input" },
    }));
  },
  check: (_, [method]) => findMethod(method),
  isSlow: true,
  takesManyInputs: true,
  outputs: ({ output, header }) => [output, header],
});
