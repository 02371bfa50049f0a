import { copyFileSync, statSync, writeFileSync } from "node:fs";
import { delimiter } from "node:path";
import { legalScreen } from "../../screens/generate.js";
import {
  checkSameOutput,
  installed,
  ours,
  peer,
  ROOT,
  race,
  shell,
  shellWord,
  table,
} from "../measure.js";

function oneSprite(folder) {
  writeFileSync(`${folder}/empty.js`, "");
  copyFileSync(`${ROOT}/fixtures/hero.png`, `${folder}/hero.png`);
  const rgbgfx = peer("rgbgfx");
  const scripts = [
    ":",
    `${ours("ff2bit")} gb -i hero.png -o out`,
    `${shellWord(process.execPath)} empty.js`,
    rgbgfx && `${rgbgfx} -o out hero.png`,
  ];
  // The shell's own start is a good part of so short a run, and would flatter the ratio.
  const [idle, ...times] = race(
    scripts.map((script) => script && `cd ${folder}; ${script}`),
    101,
  );
  const [sprite, empty, inC] = times.map((time) => (time - idle) * 1000);
  const row = table("One sprite from PNG", [
    "ff2bit, ms",
    "empty Node program, ms",
    "ratio",
    "rgbgfx, ms",
  ]);
  row(sprite, empty, sprite / empty, inC);
}

function largePictures(folder) {
  const [reader, writer] = ["/usr/bin/png2ff", "/usr/bin/ff2png"].map(installed);
  const [ff, png] = [`${folder}/in.ff`, `${folder}/in.png`];
  const photo = process.env.FARBKIT_PHOTOS?.split(delimiter)[0];
  const row = table("2048x2048 pixels", [
    "",
    "png2ff, s",
    "Debian's, s",
    "ff2png, s",
    "Debian's, s",
    "PNG, kB",
    "Debian's, kB",
  ]);
  writeFileSync(`${folder}/tiles.ff`, legalScreen("gbc", { columns: 256, rows: 256, tiles: 200 }));
  for (const [title, draw] of [
    ["random tiles", `cat ${folder}/tiles.ff`],
    ["a gradient of 16 bits", `${ours("ff-glow")} 2048`],
    ...(photo ? [["a photograph", `${ours("2ff")} --cover 2048x2048 < ${shellWord(photo)}`]] : []),
  ]) {
    shell(`${draw} > ${ff}; ${ours("ff2png")} < ${ff} > ${png}`);
    checkSameOutput(`${reader ?? ours("png2ff")} < ${png}`, `cat ${ff}`);
    const times = race([
      ...[ours("png2ff"), reader].map((program) => program && `${program} < ${png} > /dev/null`),
      `${ours("ff2png")} < ${ff} > /dev/null`,
      writer && `${writer} < ${ff} > ${folder}/theirs.png`,
    ]);
    const kilobytes = (file) => statSync(file).size / 1000;
    row(title, ...times, kilobytes(png), writer ? kilobytes(`${folder}/theirs.png`) : Number.NaN);
  }
}

export function bench(folder) {
  oneSprite(folder);
  largePictures(folder);
}
