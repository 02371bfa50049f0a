import { existsSync } from "node:fs";
import { join } from "node:path";
import { installed, ours, race, table } from "../measure.js";

const LATIN = "/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf";
const CHINESE = "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf";

const JOBS = [
  ["95 of DejaVu Serif, 20 pixels", LATIN, "--size 20 --range 0x20-0x7e"],
  ["7,000 of Droid Sans Fallback, 16 pixels", CHINESE, "--size 16 --range 0x4e00-0x6957"],
];

export function bench(folder) {
  const peer = installed("lv_font_conv");
  const output = `-o ${join(folder, "font.c")}`;
  const row = table("C for LVGL, at 4 bits", ["glyphs", "font2bit, s", "lv_font_conv, s", "ratio"]);
  for (const [name, font, options] of JOBS) {
    if (!existsSync(font)) {
      console.log(`Running without ${font}: it is not installed.`);
      continue;
    }
    const [time, peerTime] = race(
      [
        `${ours("font2bit")} lvgl --depth 4 --to-c font -i ${font} ${options} ${output}`,
        peer && `${peer} --format lvgl --bpp 4 --no-compress --font ${font} ${options} ${output}`,
      ],
      3,
    );
    row(name, time, peerTime, time / peerTime);
  }
}
