// What the encoders share: one input or many, and raw files or a language. Each makes an asset of
// every input, and only then writes all its files.

import type { MeasurableSource, Sink } from "../../io/bytes.js";
import { fail, failAt, readerHasGone } from "../../io/error.js";
import { namesFile } from "../../io/files.js";
import {
  findInputs,
  hasNameMark,
  type InputUse,
  type NamedInput,
  outputNameFor,
} from "../../io/inputs.js";
import { type FlagsOf, listOption } from "../../io/options.js";
import { flagFor } from "../../io/wording.js";
import {
  type Asset,
  bytesOfSource,
  checkAssetBytes,
  checkToolchainHasC,
  chosenLanguage,
  SHARED_NAME,
  SOURCE_OPTIONS,
  withUsualConstants,
} from "../../output/index.js";
import type { Content, Context } from "./context.js";
import { OUTPUT } from "./tool.js";

export const ENCODER_OPTIONS = {
  ...SOURCE_OPTIONS,
  input: listOption(
    "FILE",
    "read FILE, or all that a quoted pattern matches; may be given again",
    "i",
  ),
  ...OUTPUT,
};
type EncoderFlags = FlagsOf<typeof ENCODER_OPTIONS>;

/** A file that gets bytes of an asset as they are. */
export interface RawOutput<Made> {
  /** The flag that names it, for messages. */
  readonly flag: string;
  /** `-` is standard output. Without a path, it is not written. */
  readonly path?: string;
  readonly content: Content;
  /** Whether the bytes of many inputs make sense end to end in one file. */
  readonly canJoin?: boolean;
  /** The file that it may replace although that is read, since it holds the same kind of thing. */
  readonly rewrites?: { readonly file: string } | "its input";
  /** `index` counts the assets of one file. */
  bytesOf(asset: Made, picture?: string, index?: number): Uint8Array;
}

export interface EncoderCommand<Made extends Asset> {
  /** `name` is what errors call the input. */
  encode(source: MeasurableSource, name: string): Promise<Made>;
  /** How `-o` gets the lone part if no language is chosen. Absent if each part has its own flag. */
  readonly raw?: Pick<RawOutput<Made>, "content" | "canJoin" | "rewrites">;
  /**
   * Present where the tool `mayNumberFrames`. Separable frames get a raw file each, unless they
   * `canJoin` and the name has no `%`.
   */
  readonly frames?: "separable" | "whole";
  readonly others?: readonly RawOutput<Made>[];
  /** Writes the lone part without holding it, where that is all there is to do. */
  stream?(): Promise<void>;
  /** Makes one asset of many inputs, where `runEncoder` was told to join them. See `withInput`. */
  encodeAll?(inputs: readonly NamedInput[]): Promise<Made>;
  /** Makes an asset for each of many inputs, where those depend on one another. */
  encodeTogether?(inputs: readonly NamedInput[]): Promise<readonly Made[]>;
}

interface Encoded<Made> {
  readonly picture?: string;
  /** The input's file, if it is one of many. */
  readonly path?: string;
  readonly asset: Made;
}

/** One of a command's outputs. With a `%` in its path, it is a file for each input. */
interface Destination<Made> extends Omit<RawOutput<Made>, "bytesOf"> {
  readonly path: string;
  readonly isRaw: boolean;
  /** Each frame gets a file, and a `%` stands for its number too. */
  readonly splitsFrames?: boolean;
  piecesOf(assets: readonly Encoded<Made>[], isSet: boolean): Iterable<Uint8Array>;
  /** Where each input has its own file, the parts that they share get one too. */
  sharedPiecesOf?(shared: Asset): Iterable<Uint8Array>;
}

function rawDestinations<Made>(outputs: readonly RawOutput<Made>[]): Destination<Made>[] {
  return outputs.flatMap(({ path, bytesOf, ...output }) => {
    const piecesOf: Destination<Made>["piecesOf"] = (assets) =>
      assets.map(({ asset, picture }, i) => bytesOf(asset, picture, i));
    return path === undefined ? [] : [{ ...output, path, isRaw: true, piecesOf }];
  });
}

function sourceDestinations(flags: EncoderFlags, isMany: boolean): Destination<Asset>[] {
  const { output = "-", header } = flags;
  const language = chosenLanguage({ ...flags, header: header !== undefined }, isMany);
  if (!language) return [];
  if (isMany && header !== undefined && hasNameMark(header) !== hasNameMark(output))
    fail(
      "usage",
      "a header declares what one source file defines; put % in both their names, or in neither",
    );
  const destination = (
    flag: string,
    path: string,
    text: "source" | "header",
  ): Destination<Asset> => ({
    flag,
    path,
    content: "text",
    canJoin: true,
    isRaw: false,
    piecesOf(given, isSet) {
      const assets = isMany ? given : [{ asset: withUsualConstants(given[0].asset, flags) }];
      return bytesOfSource(language.write({ assets, isSet })[text] ?? []);
    },
    sharedPiecesOf: (asset) =>
      bytesOfSource(language.write({ assets: [{ asset }], isSet: false })[text] ?? []),
  });
  const source = destination(flagFor(language.name), output, "source");
  return header === undefined ? [source] : [source, destination("--header", header, "header")];
}

/** Refuses `-o` in a run with no language, for an encoder whose raw parts each have their own flag. */
export function checkNoSourceName(output: string | undefined): void {
  if (output !== undefined)
    fail("usage", "-o names a C header or the like; add --to-c NAME, or leave it out");
}

/** Warns of a lone % that looks meant for a picture's name, unlike that of 50%.bin or a%20b.bin. */
function checkUnfilledMark(context: Context, path: string): void {
  if (!/^[^%]*(?<!\d)%(?![\dA-F]{2})[^%]*$/.test(path) || context.inputName?.includes("%")) return;
  context.warn(`the % in ${path} stays as it is, since there is one input and no pattern`);
}

function checkDestinations<Made>(
  context: Context,
  all: readonly Destination<Made>[],
  isMany: boolean,
): void {
  const [first, second] = all.filter(({ path }) => !namesFile(path));
  if (second)
    fail("usage", `${first.flag} and ${second.flag} both write to standard output; name a file`);
  for (const { flag, path, canJoin, content, isRaw, splitsFrames } of all) {
    if (splitsFrames && !hasNameMark(path))
      fail(
        "usage",
        `each frame needs its own file; put % in the name, as in ${flag} build/frame%.bin, or add --to-c NAME`,
      );
    if (isMany && !canJoin && !hasNameMark(path))
      fail(
        "usage",
        `each input needs its own file for ${flag}; put % in the name, as in ${flag} build/%.bin`,
      );
    if (!namesFile(path)) context.checkOutput(path, content);
    else if (isRaw && content !== "picture") context.checkRawName(path);
  }
}

/** Gives `use` one of many inputs, and puts its path before any warning or error. */
export async function withInput<T>(
  context: Context,
  { path }: NamedInput,
  use: (source: MeasurableSource, name: string) => Promise<T>,
): Promise<T> {
  const file = context.files.openForReading(path);
  context.subject = path;
  const result = await use(file, "the file")
    .catch((error: unknown) => failAt(path, error))
    .finally(() => file.close());
  context.subject = undefined;
  return result;
}

async function encodeEach<Made extends Asset>(
  context: Context,
  inputs: readonly NamedInput[],
  encoder: EncoderCommand<Made>,
): Promise<Encoded<Made>[]> {
  const encoded: Encoded<Made>[] = [];
  let bytes = 0;
  const together = await encoder.encodeTogether?.(inputs);
  for (const [i, input] of inputs.entries()) {
    const asset = together?.[i] ?? (await withInput(context, input, encoder.encode));
    for (const part of asset.parts) bytes += part.bytes.length;
    checkAssetBytes(bytes);
    encoded.push({ picture: input.name, path: input.path, asset });
  }
  return encoded;
}

interface OutputFile {
  readonly path: string;
  readonly pieces: Iterable<Uint8Array>;
  /** The file that it is made from, if it is made from just one of many. */
  readonly input?: string;
}

function frameFiles(path: string, { picture, asset }: Encoded<Asset>): OutputFile[] {
  return (asset.frames ?? []).map(({ offset, size }, i) => ({
    path: outputNameFor(path, picture === undefined ? `${i}` : `${picture}_${i}`),
    pieces: [asset.parts[0].bytes.subarray(offset, offset + size)],
  }));
}

function filesFor<Made extends Asset>(
  { path, piecesOf, sharedPiecesOf, splitsFrames }: Destination<Made>,
  assets: readonly Encoded<Made>[],
  isMany: boolean,
): OutputFile[] {
  if (splitsFrames) return assets.flatMap((one) => frameFiles(path, one));
  if (!isMany) return [{ path, pieces: piecesOf(assets, false) }];
  if (!hasNameMark(path))
    return [{ path: outputNameFor(path, ""), pieces: piecesOf(assets, true) }];
  const own = assets.map((one) => {
    const name = outputNameFor(path, one.picture ?? "");
    // A picture called - must not mean standard output.
    return {
      path: namesFile(name) ? name : `./${name}`,
      pieces: piecesOf([one], false),
      input: one.path,
    };
  });
  const { shared } = assets[0].asset;
  if (!shared || !sharedPiecesOf) return own;
  return [...own, { path: outputNameFor(path, SHARED_NAME), pieces: sharedPiecesOf(shared) }];
}

function isRewrite(
  context: Context,
  { rewrites }: Pick<RawOutput<unknown>, "rewrites">,
  { path, input }: OutputFile,
  isMany: boolean,
): boolean {
  if (rewrites === "its input" && !isMany) return context.isInput(path);
  const old = rewrites === "its input" ? input : rewrites?.file;
  return old !== undefined && context.files.areSame(path, old);
}

function send({ pieces }: OutputFile, sink: Sink): void {
  try {
    for (const piece of pieces) sink.write(piece);
  } catch (error) {
    // A reader that leaves one pipe early must not keep the other files from being written.
    if (!readerHasGone(error)) throw error;
  }
}

/**
 * Runs an encoder. `prepare` checks its options, and is told whether a language was chosen, and
 * whether there are many assets. One that is made of all the inputs is written as that of a lone
 * input is.
 */
export async function runEncoder<Made extends Asset>(
  context: Context,
  flags: EncoderFlags,
  prepare: (
    asSource: boolean,
    isMany: boolean,
  ) => EncoderCommand<Made> | Promise<EncoderCommand<Made>>,
  use: InputUse = "apart",
): Promise<void> {
  checkToolchainHasC(flags, ["bank"]);
  const inputs = findInputs(context.files, context.inputNames, use);
  const isMany = inputs !== undefined && use === "apart";
  const sources = sourceDestinations(flags, isMany);
  const encoder = await prepare(sources.length > 0, isMany);
  const { raw, others = [] } = encoder;
  const lone: RawOutput<Made>[] =
    raw && sources.length === 0
      ? [{ ...raw, flag: "-o", path: flags.output ?? "-", bytesOf: ({ parts }) => parts[0].bytes }]
      : [];
  const destinations: Destination<Made>[] = [
    ...rawDestinations(lone).map((one) => ({
      ...one,
      splitsFrames:
        encoder.frames === "separable" && (!one.canJoin || (!isMany && hasNameMark(one.path))),
    })),
    ...rawDestinations(others),
    ...sources,
  ];
  for (const { path, splitsFrames } of destinations)
    if (!isMany && !splitsFrames) checkUnfilledMark(context, path);
  if (encoder.stream && !isMany && lone.length === destinations.length) return encoder.stream();
  checkDestinations(context, destinations, isMany);

  const encodeOne = (): Promise<Made> =>
    inputs && encoder.encodeAll
      ? encoder.encodeAll(inputs)
      : encoder.encode(context.input(), "the input");
  const assets = isMany
    ? await encodeEach(context, inputs, encoder)
    : [{ asset: await encodeOne() }];
  const all = destinations.flatMap((destination) => {
    const { path, splitsFrames } = destination;
    // Wherever a % could have been a mark, %% is a percent sign.
    const hasEscapes = inputs !== undefined || (encoder.frames && path === flags.output);
    const own = hasEscapes && !isMany && !splitsFrames ? path.replaceAll("%%", "%") : path;
    const made = filesFor({ ...destination, path: own }, assets, isMany);
    for (const file of made)
      if (isRewrite(context, destination, file, isMany)) context.files.allowRewrite(file.path);
    return made;
  });
  const files = all.filter(({ path }) => namesFile(path));
  const piped = all.find(({ path }) => !namesFile(path));
  context.files.replace(
    files.map(({ path }) => path),
    (sinks) => {
      for (const [i, file] of files.entries()) send(file, sinks[i]);
      if (piped) send(piped, context.surroundings.output);
    },
  );
}
