import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch, sh, succeeded } from "../support/commands.js";
import { fencedBlocks } from "../support/manual.js";
import { testWith } from "../support/tools.js";

const EXAMPLE = join(ROOT, "docs/example");
const CORE = sh("echo /usr/lib/*/libretro/nestopia_libretro.so").text.trim();
const RIGHT = 1 << 7;

function example() {
  const cwd = scratch();
  cpSync(EXAMPLE, cwd, { recursive: true, filter: (path) => !/\/(build|\.farbkit)$/.test(path) });
  return (script) => succeeded(sh(script, { cwd }));
}

/** As lines of hex. Two of Nestopia's colours are one step from our chart's. */
function rows(rgb) {
  const pixels = rgb.toString("hex").match(/.{6}/g);
  return pixels
    .join(" ")
    .replaceAll("fffeff", "ffffff")
    .replaceAll("0d9300", "0c9300")
    .match(/(\w+ ?){256}/g);
}

testWith(
  "make",
  "ca65",
  "gcc",
  "convert",
  CORE,
)("an emulator shows the example's PNGs, as the README does, and the pad moves the robot", () => {
  const inExample = example();
  inExample(`make; gcc -o console ${join(__dirname, "console.c")} -ldl`);
  const frame = (buttons) =>
    rows(inExample(`./console ${CORE} build/game.nes 30 ${buttons} | convert - rgb:-`));
  // ImageMagick lays the sprites on the background, so no code of ours draws what is expected.
  const drawn = (robotX) =>
    rows(
      inExample(`convert art/night.png art/sprites/robot.png -geometry +${robotX}+192 -composite \
          art/sprites/star.png -geometry +160+112 -composite -depth 8 rgb:-`),
    );
  const still = frame(0);
  expect(still).toHaveLength(240);
  expect(still).toEqual(drawn(64));
  expect(rows(inExample(`convert ${ROOT}/docs/example.png -depth 8 rgb:-`))).toEqual(still);
  expect(frame(RIGHT)).toEqual(drawn(88));
});

testWith("make", "ca65")("make assembles again only when the bytes of the art change", () => {
  const inExample = example();
  inExample("make; touch -d '1 minute ago' game.s nes.cfg build/*");
  expect(inExample("touch art/*.png; make").toString()).not.toContain("ca65");
  expect(inExample("cp art/sprites/{star,robot}.png; make").toString()).toContain("ca65");
});

test("the README shows the example's manifest", () => {
  expect(fencedBlocks("README.md", "toml")).toEqual([
    readFileSync(join(EXAMPLE, "farbkit.toml"), "utf8"),
  ]);
});
