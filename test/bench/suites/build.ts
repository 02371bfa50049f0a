import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter } from "node:path";
import { chunk, png } from "../../support/png.js";
import { seededRandom } from "../../support/random.js";
import {
  checkSameOutput,
  ours,
  peakMegabytes,
  peer,
  race,
  shell,
  shellWord,
  table,
} from "../measure.js";

const BUILD = `${ours("farbkit")} build`;
const GREYS = chunk("PLTE", Buffer.from("ffffffaaaaaa555555000000", "hex"));

/** A project of indexed sprites, from 16 to 128 pixels a side, in runs of one colour. */
function sprites(folder, count) {
  const random = seededRandom(count);
  mkdirSync(`${folder}/gfx`, { recursive: true });
  for (let i = 0; i < count; i++) {
    const [width, height] = [16 + 8 * random(15), 16 + 8 * random(15)];
    const rows = Buffer.alloc((width + 1) * height);
    for (let at = 0, index = 0; at < rows.length; at++) {
      if (random(4) === 0) index = random(4);
      if (at % (width + 1) > 0) rows[at] = index;
    }
    writeFileSync(`${folder}/gfx/${i}.png`, png({ width, height, type: 3, chunks: [GREYS], rows }));
  }
  writeFileSync(
    `${folder}/farbkit.toml`,
    `[[rule]]\nfrom = "gfx/*.png"\nrun = "ff2bit gb -o build/{name}.2bpp"\n`,
  );
  return `cd ${folder};`;
}

/** Clears the last run's outputs by renaming them, as deleting would add to the time. */
const AFRESH = `old=$(mktemp -d old.XXXXXX); mv build .farbkit $old 2>/dev/null;`;

function manySprites(folder) {
  const [few, many] = [500, 5000].map((count) => sprites(`${folder}/${count}`, count));
  const rgbgfx = peer("rgbgfx");
  const loop =
    rgbgfx &&
    `${few} ${AFRESH} mkdir build; for f in gfx/*.png; do n=\${f#gfx/}; ${rgbgfx} -c embedded -o build/\${n%.png}.2bpp $f; done`;
  const [cold, coldMany] = [few, many].map((cd) => `${cd} ${AFRESH} ${BUILD} >/dev/null`);
  if (loop) checkSameOutput(`${cold}; cat build/*`, `${loop}; cat build/*`);
  const [inC, first, firstMany] = race([loop, cold, coldMany], 7);
  const megabytes = peakMegabytes((time) => `${many} ${AFRESH} ${time} ${BUILD}`);
  table("Sprites from indexed PNG to gb", [
    ...["500, s", "a shell loop over rgbgfx, s", "times as fast"],
    ...["5,000, s", "5,000 / 500", "5,000, peak MB"],
  ])(first, inC, inC / first, firstMany, firstMany / first, megabytes);

  writeFileSync(`${folder}/empty.js`, "");
  const [idle, ...times] = race(
    [":", `${few} ${BUILD}`, `${shellWord(process.execPath)} ${folder}/empty.js`],
    31,
  );
  const [again, empty] = times.map((time) => (time - idle) * 1000);
  table("500 sprites with nothing changed", ["ms", "empty Node program, ms", "ratio"])(
    again,
    empty,
    again / empty,
  );
}

function photographs(folder) {
  const photo = process.env.FARBKIT_PHOTOS?.split(delimiter)[0];
  if (!photo) return console.log("Running without photographs: set FARBKIT_PHOTOS to one.");
  mkdirSync(folder);
  for (let i = 0; i < 20; i++) {
    const size = `${640 + 8 * i}x480`;
    shell(
      `${ours("2ff")} --cover ${size} < ${shellWord(photo)} | ${ours("ff2png")} > ${folder}/${i}.png`,
    );
  }
  const rule = "ff-quantize 256 --dither floyd-steinberg --png -o build/{name}.png";
  const scripts = ["--jobs 1", "--jobs 2"].map(
    (jobs) => `cd ${folder}; ${AFRESH} ${BUILD} ${jobs} --run '${rule}' *.png >/dev/null`,
  );
  checkSameOutput(...scripts.map((script) => `${script}; cat build/*`));
  const [one, two] = race(scripts, 3);
  table("20 photographs of about 720x480, dithered to 256 colours", [
    ...["--jobs 1, s", "--jobs 2, s", "times as fast"],
  ])(one, two, one / two);
}

export function bench(folder) {
  manySprites(folder);
  photographs(`${folder}/photos`);
}
