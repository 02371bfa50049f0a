// FARBKIT_PHOTOS names photographs, with colons between them. The first is also the one timed.
import { delimiter } from "node:path";
import { psnr } from "../../quantize/psnr.js";
import { ours, peer, race, shell, shellWord, table } from "../measure.js";

/** Each machine's screen and, where it has tiles enough for any picture, qualetize's options for it. */
const SCREENS = {
  gbc: ["160x144", "-npal:8 -cols:4 -rgba:5551 -col0isclear:n"],
  snes4: ["256x224", "-npal:8 -cols:16 -rgba:5551"],
  gba4: ["240x160", "-npal:16 -cols:16 -rgba:5551"],
  md: ["320x224", "-npal:4 -cols:16 -rgba:3331"],
  nes: ["256x240"],
  gb: ["160x144"],
  sms: ["256x192"],
};

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

export function bench(folder) {
  const photos = (process.env.FARBKIT_PHOTOS ?? "").split(delimiter).filter(Boolean);
  if (photos.length === 0) return console.log("Skipping lossy: set FARBKIT_PHOTOS to photographs.");
  const qualetize = peer("qualetize");
  const here = (script) => `cd ${folder} && ${script}`;
  const row = table(`ff2map --lossy on ${photos.length} photographs`, [
    ...["", "mean dB", "qualetize's", "least gain", "s", "with --dither bayer, s"],
  ]);
  for (const [machine, [size, options]] of Object.entries(SCREENS)) {
    const files = `${machine} --vram --tiles t --map m --palettes p${machine === "gbc" ? " --attributes a" : ""}`;
    const convert = `${ours("ff2map")} ${files} --lossy -i in.ff`;
    const scores = photos.toReversed().map((photo) => {
      const wanted = shell(
        here(`${ours("2ff")} --cover ${size} < ${shellWord(photo)} | tee in.ff`),
      );
      const scoreOf = (script) => psnr(wanted, shell(here(script)));
      const theirs = `${ours("ff2png")} < in.ff | convert - BMP3:in.bmp &&
        ${qualetize} in.bmp out.bmp ${options} -colspace:srgb -dither:none >/dev/null &&
        ${ours("2ff")} < out.bmp`;
      return [
        scoreOf(`${convert} && ${ours("map2ff")} ${size.replace("x", " ")} ${files}`),
        qualetize && options ? scoreOf(theirs) : Number.NaN,
      ];
    });
    row(
      `${machine}, ${size}`,
      ...[0, 1]
        .map((i) => mean(scores.map((pair) => pair[i])))
        .map((db) => (db ? db.toFixed(2) : db)),
      Math.min(...scores.map(([own, other]) => own - other)),
      ...race([here(convert), here(`${convert} --dither bayer`)], 3),
    );
  }
}
