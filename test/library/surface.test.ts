// Whatever is released keeps working, so every public name stands here. Add to these lists, and
// never take from them.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { COMMANDS } from "../../src/cli/farbkit.js";
import { ROOT, run, scratchWithFixtures, sh } from "../support/commands.js";
import { manExamples, manSource } from "../support/manual.js";

const words = (text) => text.split(/\s+/).filter(Boolean).sort();

const LANGUAGES = "--to-c --header --attribute --include --to-python --to-json";
const DRAWS = "--png -o --output";
const MIXES = "--dither --dither-strength --no-serpentine --linear";
const SELECTS = "--layer --tag";
const FRAMES = "--frames --cell --gap --margin";
const GLYPHS = "--size --range --chars --chars-from --depth --hinting --no-kerning --face";
const CHANGES = `${DRAWS} ${SELECTS} -i --input`;

/** Beside -h, --help, -V and --version. */
const FLAGS = {
  bit2ff: `--mask --palette --palette-start --depth --tile --block --columns --offset --pad
    --sheet-width --chart --define --from-c -o --output --png -i --input
    --length --compress --palette-offset`,
  ff2bit: `${FRAMES} --mask ${SELECTS} --palette --palette-start --depth --tile --block --columns --nearest
    --transparent --background --pad ${LANGUAGES} --save-palette --count -o --output --indices
    --shades --invert --threshold --sheet-width --chart -i --input --c-type
    --compress --patch --offset --length --move-to --pointer-at --palette-offset --for --bank`,
  png2ff: CHANGES,
  ff2png: CHANGES,
  "2ff": `${SELECTS} --fit --cover --pixelated --frame --frames --background --png -o --output -i --input`,
  ff2pal: `--frames ${SELECTS} --patch --offset --length --compress --move-to --pointer-at
    --as --chart --all --count ${LANGUAGES} --for --bank --c-type -o --output -i --input`,
  pal2ff: "--from --chart --png -o --output -i --input",
  ff2lvgl: `${FRAMES} --lvgl ${SELECTS} ${LANGUAGES} --background -o --output -i --input`,
  lvgl2ff: "--from-c --define --png -o --output -i --input",
  ff2map: `${FRAMES} ${SELECTS} --base-colour --tile --share --map-only --for --bank --priority-all
    --patch --tiles-at --map-at --palettes-at --attributes-at --map-width --free-tiles --other-maps
    --move-to --pointer-at
    --tiles --map --palettes --attributes --base-tile --base-palette --block
    --use-palette --indices --backdrop --no-flips --stats -i --input --vram --chart --pad --use-tiles
    --keep-duplicates --priority ${LANGUAGES} --c-type -o --output --lossy ${MIXES} --max-tiles --compress`,
  map2ff: `--base-colour --tile --tiles --map --palettes --attributes --base-tile --base-palette --block
    --clear -o --output --png --vram --chart --compress
    --map-width --rom --tiles-at --map-at --attributes-at --palettes-at`,
  ff2sprite: `--tiles --palettes --piece-table --frame-table --animation-table --cell --gap --margin
    --ticks --pieces --prefer --stream --no-flips --pivot --base-tile --base-palette --use-palette
    --indices --backdrop --compress --chart --for --bank --stats --preview ${SELECTS} ${LANGUAGES}
    --c-type -i --input -o --output`,
  ff2level: `${SELECTS} ${LANGUAGES} --c-type --for --bank -o --output -i --input --stats --preview
    --tiles --palettes --metatiles --properties --grid --objects --metatile --property --drop-unused
    --columns --block --pad --compress --base-tile --base-palette --base-colour --tile --chart
    --use-palette --use-tiles --indices --backdrop --no-flips --priority --priority-all --lossy
    ${MIXES} --max-tiles`,
  font2bit: `${GLYPHS} ${SELECTS} --cell --gap --margin --baseline --spacing --monospace --large --preview --text
    ${LANGUAGES} -o --output -i --input`,
  font2ff: `${GLYPHS} --text --cell --across --baseline --clip ${DRAWS} -i --input`,
  "bit-guess": "--top --json --sheet --offset --length -o --output -i --input",
  "bit-compress": `-d --decompress ${LANGUAGES} --c-type -o --output -i --input`,
  "bit-find": "--machine --json --screenshot --sheet --extract -o --output -i --input",
  "bit-browse": "--machine --no-find -o --output -i --input",
  "bit-patch": "--apply --as -o --output",
  "ff-quantize": `${SELECTS} --chart --palette --machine ${MIXES} --cell --gap --margin --inks --alpha --preview --palette-only -o --output --png -i --input`,
  "ff-view": `${SELECTS} --width -o --output -i --input`,
  "ff-add": CHANGES,
  "ff-chuffle": CHANGES,
  "ff-color": DRAWS,
  "ff-cosgen": DRAWS,
  "ff-crop": CHANGES,
  "ff-enlarge": CHANGES,
  "ff-gamma": CHANGES,
  "ff-glow": DRAWS,
  "ff-info": `${SELECTS} -o --output -i --input`,
  "ff-invert": CHANGES,
  "ff-mul": CHANGES,
  "ff-rotate": `${SELECTS} --flip --png -o --output -i --input`,
  "ff-singen": DRAWS,
  "ff-strip": CHANGES,
  "ff-sub": CHANGES,
  "ff-uniq": CHANGES,
  mkllfs: "--exclude --runtime -o --output",
  "ivm64-fsgen": "-r --recursive --files-from --null -o --output --cc --runtime --exclude",
  fsgen: "--main --runtime -o --output",
  formats: "-o --output",
  "tftp-serve": `--address --interface --port --write --overwrite --max-clients
    --max-file-size --max-name-length --max-blksize --timeout --retries
    --ignore-case --single-port --json`,
  build: "-f --file --run --watch --force -n --dry-run -j --jobs",
  run: "-i --input",
};

const CORE = {
  values: `FarbkitError coloursOf createImage decode decodeImage decodeScreen drawPalette encode
    encodeScreen listFormats quantize readFarbfeld registerFormat writeFarbfeld writePalette
    drawInks writeBmp drawLevel levelAsset levelAssets
    decodeLvgl encodeLvgl compress decompress
    dataAsset lvglAsset paletteAsset pixelAsset screenAsset writeAsset encodeScreens screenAssets
    spriteAsset drawSprite`,
  types: `Animation AnimationInput Colour DecodeOptions DecodeScreenOptions EncodeOptions EncodeScreenOptions EncodedScreen
    ErrorKind Format FormatContext Image IndexPacker PixelPacker QuantizeOptions Rgba ScreenFiles
    SpriteAsset SpriteMachineName SpriteOptions SpritePicture
    DrawInksOptions LevelAsset LevelOptions TiledMap
    Size DecodeLvglOptions EncodeLvglOptions Unpacked
    Asset CType CanvasImage ColoursOptions Dither ErrorDetails FormatName ImageInput LvglFormatName
    LvglOptions Matching MethodName PackOptions Palette PaletteKind PaletteMachineName Part
    ScreenMachineName EncodeScreensOptions ScreenAssetOptions ScreenAssetsOptions ScreenOptions WarningOptions WriteAssetOptions WritePaletteOptions WrittenAsset`,
};

const EXPORTS = {
  farbkit: {
    source: "src/index.ts",
    manual: manSource("farbkit.3"),
    values: `${CORE.values} applyPatch makePatch readRom
      EXIT_STATUS runPipeline build clamp createDecodeStream createEncodeStream fail filters
      forEachPosition fromUnit guess pixelAt pixelView readPalette readPicture readAnimation runFilter toUnit view
      wrapCoords writePng patch findGraphics findScreenshot drawRegions writeBrowsePage fontAsset previewFont drawFont
      readTiledMap decodeRomScreen patchScreen patchPalette`,
    types: `${CORE.types} MakePatchOptions OpenedRom
      PipelineOptions BuildOptions BuildResult JobReport Coords Filter FilterContext Guess
      GuessOptions AnimationOptions PaletteOptions PictureOptions PixelReader PixelWriter UnitRgba ViewOptions
      Patched PatchOptions PartPlace RomScreenOptions Move PatchedScreen PatchScreenOptions
      PatchPaletteOptions FindOptions FoundScreen FoundTiles ScreenshotOptions ScreenshotParts Region PageOptions Flip RomMachineName
      DrawFontOptions FontFormatName FontInput FontOptions FontPreviewOptions TiledMapOptions`,
  },
  "farbkit/core": { source: "src/core.ts", ...CORE },
  "farbkit/embed": {
    source: "src/embed.ts",
    manual: manSource("farbkit.3"),
    values: "fsgen ivm64Fsgen mkllfs",
    types: "FsgenOptions Ivm64FsgenOptions MkllfsOptions",
  },
  "farbkit/tftp": {
    source: "src/tftp.ts",
    values: "DirectoryStorage TftpError TftpServer",
    types: `DirectoryOptions Endpoint FileContent FileRequest FileStream TftpErrorKind TftpEvents
      TftpServerOptions TftpStorage TransferReport`,
  },
};

const FILTERS =
  "add chuffle color cosgen crop enlarge gamma glow invert mul rotate singen strip sub uniq";

const cwd = scratchWithFixtures();
const printed = (code) => sh(`node --input-type=module -e '${code}'`, { cwd }).text;

test("the commands are these, in package.json and in farbkit's own list", () => {
  const names = Object.keys(FLAGS);
  expect([...COMMANDS.keys()]).toEqual(names);
  const launched = names.filter((name) => !["formats", "build", "run"].includes(name));
  expect(Object.keys(manifest.bin)).toEqual(["farbkit", ...launched]);
});

test("farbkit alone lists every command, and no other", () => {
  const listed = run("farbkit")
    .text.split("Example:")[0]
    .match(/(?<=^ {2})[\w-]+/gm);
  expect([...new Set(listed)].sort()).toEqual(Object.keys(FLAGS).sort());
});

test.each(Object.entries(FLAGS))("%s has its flags", (name, flags) => {
  const listed = run(name, ["--help"]).text.match(/(?<=^ {2}(-\w, )?)--?[a-zA-Z][\w-]*/gm);
  expect(listed.sort()).toEqual(words(`${flags} -h --help -V --version`));
});

describe.each(Object.entries(EXPORTS))("%s", (entry, { source, manual, values, types }) => {
  test("exports these values", () => {
    const keys = printed(`import * as all from "${entry}"; console.log(...Object.keys(all));`);
    const added = /^(default|__esModule|module\.exports)$/;
    expect(words(keys).filter((name) => !added.test(name))).toEqual(words(values));
  });

  test("exports these types, and no other name", () => {
    const text = readFileSync(join(ROOT, source), "utf8").replace(
      /export \* from "\.\/core\.js"/,
      () => readFileSync(join(ROOT, "src/core.ts"), "utf8"),
    );
    const names = words(
      text
        .match(/(?<=\{)[^}]*/g)
        .join(" ")
        .replace(/\w+ as /g, "")
        .replace(/,|\btype\b/g, " "),
    );
    expect([...new Set(names)]).toEqual(words(`${values} ${types}`));
  });

  if (!manual) return;

  test("has every name in the manual", () => {
    const marked = manual.match(/(?<=\b(Fn|Vt|Dv|Va) )\w+/g);
    expect(marked).toEqual(expect.arrayContaining(words(`${values} ${types}`)));
  });

  test("has every value in an example", () => {
    const code = manExamples("farbkit.3")
      .join("")
      .replace(/^import [^;]*;/gm, "");
    expect(code.match(/\w+/g)).toEqual(expect.arrayContaining(words(values)));
  });
});

test("the filters are these", () => {
  const keys = printed(`import { filters } from "farbkit"; console.log(...Object.keys(filters));`);
  expect(words(keys)).toEqual(words(FILTERS));
});

test("the examples of farbkit(3) pass as strict TypeScript against the package's declarations", () => {
  const examples = manExamples("farbkit.3").map((text) => /<<'EOF'\n([\s\S]*)^EOF/m.exec(text)[1]);
  for (const [i, source] of examples.entries()) writeFileSync(join(cwd, `${i}.mts`), source);
  const tsc = '"$MODULES/.bin/tsc" --strict --noEmit --skipLibCheck --module node20';
  const { status, text } = sh(`${tsc} --typeRoots "$MODULES/@types" --types node *.mts`, {
    cwd,
    env: { MODULES: join(ROOT, "node_modules") },
  });
  expect({ status, text }).toEqual({ status: 0, text: "" });
});
