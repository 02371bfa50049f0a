import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch, sh, succeeded } from "../support/commands.js";
import { fencedBlocks } from "../support/manual.js";
import { testWith } from "../support/tools.js";

const EXAMPLE = join(ROOT, "docs/example");
const CORE = sh("echo /usr/lib/*/libretro/nestopia_libretro.so").text.trim();
const [LEFT, RIGHT, A] = [1 << 6, 1 << 7, 1 << 8];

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

const inEmulator = testWith("make", "ca65", "gcc", "convert", "tmxrasterizer", CORE);

/** Builds the game, and gives what the emulator shows and what it should. */
function game() {
  const inExample = example();
  inExample(`make; gcc -o console ${join(__dirname, "console.c")} -ldl
    export QT_QPA_PLATFORM=offscreen XDG_RUNTIME_DIR=.
    tmxrasterizer --hide-layer actors art/night.tmx level.png 2> log`);
  return {
    inExample,
    /** The last frame, once the game has started and each mask of buttons was held for so many frames. */
    frame: (...turns) =>
      rows(
        inExample(
          `./console ${CORE} build/game.nes 30 0 ${turns.flat().join(" ")} | convert - rgb:-`,
        ),
      ),
    // Tiled draws the level and ImageMagick the sprites, so no encoder has a part in what is expected.
    drawn: ({ camera = 0, x, y = 184, number = 0, flip = "", star = "+160+176" }) =>
      rows(
        inExample(`2ff --frame ${number} -i art/robot.aseprite -o robot.png
          convert level.png \\( robot.png ${flip} \\) -geometry +${x}+${y} -composite \
            art/star.png -geometry ${star} -composite -crop 256x240+${camera}+0 -depth 8 rgb:-`),
      ),
  };
}

inEmulator("an emulator shows the example's art, as the README does, and the robot walks", () => {
  const { inExample, frame, drawn } = game();
  const still = frame();
  expect(still).toHaveLength(240);
  expect(still).toEqual(drawn({ x: 64 }));
  expect(rows(inExample(`convert ${ROOT}/docs/example.png -depth 8 rgb:-`))).toEqual(still);
  // The walk's four frames last 8, 6, 8 and 6 ticks, and a step shows in the frame after it.
  for (const [steps, number] of [
    [8, 1],
    [9, 2],
    [15, 3],
    [28, 4],
    [29, 1],
  ])
    expect(frame([steps + 1, RIGHT])).toEqual(drawn({ x: 64 + steps, number }));
  expect(frame([15 + 1, LEFT])).toEqual(drawn({ x: 64 - 15, number: 3, flip: "-flop" }));
});

inEmulator("the level scrolls both ways, and the robot stops at solid tiles", () => {
  const { frame, drawn } = game();
  const REST = [90, 0];
  // The first crate is at 352. On the way there, the robot takes the first star.
  expect(frame([400, RIGHT], REST)).toEqual(drawn({ camera: 216, x: 336, star: "+504+128" }));
  expect(frame([400, RIGHT], [14, RIGHT | A], REST)).toEqual(
    drawn({ camera: 222, x: 342, y: 168, star: "+504+128" }),
  );
  // It jumps to the wall at 1008, which is four screens in. From there it walks back to the crates at 848.
  const toTheEnd = [[1100, RIGHT | A], REST];
  expect(frame(...toTheEnd)).toEqual(drawn({ camera: 768, x: 992, star: "+160+176" }));
  expect(frame(...toTheEnd, [200, LEFT], REST)).toEqual(
    drawn({ camera: 744, x: 864, flip: "-flop", star: "+160+176" }),
  );
  // Back at the start, the title has been drawn again. These rows are above any sprite.
  expect(frame(...toTheEnd, [1100, LEFT | A], REST).slice(0, 160)).toEqual(
    drawn({ x: 0 }).slice(0, 160),
  );
});

testWith("make", "ca65")("make assembles again only when the bytes of the art change", () => {
  const inExample = example();
  inExample("make; touch -d '1 minute ago' *.s nes.cfg build/*");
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
