import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch, sh, succeeded } from "../support/commands.js";
import { fencedBlocks } from "../support/manual.js";
import { testWith } from "../support/tools.js";

const EXAMPLE = join(ROOT, "docs/example");
const CORE = sh("echo /usr/lib/*/libretro/nestopia_libretro.so").text.trim();
const [LEFT, RIGHT] = [1 << 6, 1 << 7];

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
)("an emulator shows the example's art, as the README does, and the robot walks both ways", () => {
  const inExample = example();
  inExample(`make; gcc -o console ${join(__dirname, "console.c")} -ldl`);
  const frame = (buttons, count = 30) =>
    rows(inExample(`./console ${CORE} build/game.nes ${count} ${buttons} | convert - rgb:-`));
  // ImageMagick lays the sprites on the background, so ff2sprite has no part in what is expected.
  const drawn = (robotX, number, flip = "") =>
    rows(
      inExample(`2ff --frame ${number} -i art/robot.aseprite -o robot.png
        convert art/night.png \\( robot.png ${flip} \\) -geometry +${robotX}+184 -composite \
          art/star.png -geometry +160+176 -composite -depth 8 rgb:-`),
    );
  const still = frame(0);
  expect(still).toHaveLength(240);
  expect(still).toEqual(drawn(64, 0));
  expect(rows(inExample(`convert ${ROOT}/docs/example.png -depth 8 rgb:-`))).toEqual(still);
  // The walk's four frames last 8, 6, 8 and 6 ticks, and the game takes 6 ticks to start.
  for (const [steps, number] of [
    [8, 1],
    [9, 2],
    [15, 3],
    [28, 4],
    [29, 1],
  ])
    expect(frame(RIGHT, 6 + steps)).toEqual(drawn(64 + steps, number));
  expect(frame(LEFT, 6 + 15)).toEqual(drawn(64 - 15, 3, "-flop"));
});

testWith("make", "ca65")("make assembles again only when the bytes of the art change", () => {
  const inExample = example();
  inExample("make; touch -d '1 minute ago' game.s nes.cfg build/*");
  expect(inExample("touch art/*; make").toString()).not.toContain("ca65");
  expect(inExample("ff-rotate 180 -i art/star.png -o art/star.png; make").toString()).toContain(
    "ca65",
  );
});

test("the README shows the example's manifest", () => {
  expect(fencedBlocks("README.md", "toml")).toEqual([
    readFileSync(join(EXAMPLE, "farbkit.toml"), "utf8"),
  ]);
});
