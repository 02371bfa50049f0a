// Mednafen cannot take a screenshot or stop by itself. So it records a film of raw frames, and is
// stopped once that is long enough.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { scratch } from "./commands.js";

export const MEDNAFEN = "/usr/games/mednafen";
const FRAMES = 16;
/** Films of these are enlarged, by this many pixels for each of the screen's. */
const ENLARGED = { md: 8, snes: 4, sms: 5 };

/** The last frame of a QuickTime film whose one track of pictures is raw RGB. */
function lastFrame(film) {
  const format = film.lastIndexOf("raw ");
  const [width, height] = [28, 30].map((at) => film.readUInt16BE(format + at));
  const offsets = film.lastIndexOf("stco");
  const start = film.readUInt32BE(offsets + 8 + 4 * film.readUInt32BE(offsets + 8));
  return { width, height, rgb: film.subarray(start, start + width * height * 3) };
}

/** What a ROM shows soon after it starts, as a colour in hex for each pixel of a screen of this size. */
export async function screenOf(rom, module, [width, height]) {
  const home = scratch();
  const [path, film] = ["game.rom", "film.mov"].map((name) => join(home, name));
  writeFileSync(path, rom);
  const settings = `-force_module ${module} -sound 0 -nothrottle 1 -video.driver softfb
    -${module}.xscale 1 -${module}.yscale 1 -nes.slstart 0 -nes.slend 239 -qtrecord.vcodec raw
    -qtrecord.w_double_threshold 0 -qtrecord.h_double_threshold 0`;
  const child = spawn(MEDNAFEN, [...settings.split(/\s+/), "-qtrecord", film, path], {
    env: { MEDNAFEN_HOME: home, SDL_VIDEODRIVER: "dummy", SDL_AUDIODRIVER: "dummy" },
    stdio: "ignore",
    timeout: 60_000,
  });
  const ended = once(child, "exit");
  const enough = FRAMES * width * height * 3 * (ENLARGED[module] ?? 1);
  while ((statSync(film, { throwIfNoEntry: false })?.size ?? 0) < enough) {
    if (child.exitCode !== null || child.signalCode) throw new Error("mednafen ended too soon");
    await setTimeout(5);
  }
  child.kill();
  await ended;
  const frame = lastFrame(readFileSync(film));
  rmSync(film);

  // The screen is in the middle, between borders above and below.
  const [across, down] = [Math.floor(frame.width / width), Math.floor(frame.height / height)];
  const top = (frame.height - height * down) / 2;
  return Array.from({ length: width * height }, (_, i) => {
    const at = ((top + Math.floor(i / width) * down) * frame.width + (i % width) * across) * 3;
    return frame.rgb.toString("hex", at, at + 3);
  });
}
