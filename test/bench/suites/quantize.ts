// FARBKIT_PHOTOS names photographs, with colons between them. The first is also the one timed.
import { basename, delimiter, join } from "node:path";
import { psnr } from "../../quantize/psnr.js";
import { toneError } from "../../quantize/tone-error.js";
import { installed, ours, race, shell, shellWord, table } from "../measure.js";

const COUNTS = [4, 16, 256];

function photographs() {
  const named = (process.env.FARBKIT_PHOTOS ?? "").split(delimiter).filter(Boolean);
  if (named.length === 0) console.log("Skipping quantize: set FARBKIT_PHOTOS to photographs.");
  return named;
}

export function bench(folder) {
  const photos = photographs();
  if (photos.length === 0) return;
  const pngquant = installed("pngquant");
  const [ff, png] = ["photo.ff", "photo.png"].map((name) => shellWord(join(folder, name)));
  const prepare = (photo, options = "") =>
    shell(
      `${ours("2ff")} ${options} < ${shellWord(photo)} > ${ff} && ${ours("ff2png")} < ${ff} > ${png} && cat ${ff}`,
    );
  const theirs = (count) => pngquant && `pngquant --nofs --speed 1 ${count} - < ${png}`;

  const quality = table("PSNR over RGB in dB, with no dithering", [
    "photograph",
    ...COUNTS.flatMap((count) => [`ff-quantize ${count}`, `pngquant ${count}`]),
  ]);
  for (const photo of photos) {
    const original = prepare(photo);
    const decibels = (script) => psnr(original, shell(script)).toFixed(2);
    const cells = COUNTS.flatMap((count) => [
      decibels(`${ours("ff-quantize")} ${count} < ${ff}`),
      pngquant ? decibels(`${theirs(count)} | ${ours("png2ff")}`) : "-",
    ]);
    quality(basename(photo), ...cells);
  }

  const methods = ["floyd-steinberg", "atkinson", "blue-noise", "bayer"];
  const onPanel = (method) => `${ours("ff-quantize")} --machine epd6 --dither ${method} < ${ff}`;
  const panel = table("Mean CIE76 error on epd6, at 800x480", ["photograph", ...methods, "s"]);
  for (const photo of photos) {
    const original = prepare(photo, "--cover 800x480");
    const errors = methods.map((method) =>
      toneError(original, shell(`${onPanel(method)} --preview - -o /dev/null`), "bec8c8").toFixed(
        1,
      ),
    );
    panel(basename(photo), ...errors, ...race([`${onPanel(methods[0])} > /dev/null`], 3));
  }

  prepare(photos[0], "--cover 2048x2048");
  const speed = table(`Seconds for ${basename(photos[0])} at 2048x2048`, [
    "colours",
    "ff-quantize",
    "from PNG to PNG",
    "pngquant",
  ]);
  for (const count of COUNTS) {
    const quantize = `${ours("ff-quantize")} ${count}`;
    const scripts = [`${quantize} < ${ff}`, `${quantize} --png < ${png}`, theirs(count)].map(
      (script) => script && `${script} > /dev/null`,
    );
    speed(count, ...race(scripts, 3));
  }
}
