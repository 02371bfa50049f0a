import { expect, test } from "vitest";
import { run, scratchWithFixtures, succeeded } from "../support/commands.js";

const cwd = scratchWithFixtures();

test.each([
  ["ff2sprite gbc --to-json -i robot.aseprite --pivot", "8,16"],
  ["ff2sprite gbc --to-json -i robot.aseprite --ticks", "9/3,4"],
  ["font2bit plain --size 8 --to-json -i pixel.ttf --range", "65-67,70"],
  ["ff2map md --to-json -i screen.png --compress", "tiles=aplib,map=lz4w"],
])("%s takes %s with spaces, as PowerShell passes it", (line, list) => {
  const [name, ...args] = line.split(" ");
  const given = (value) => succeeded(run(name, [...args, value], { cwd }));
  expect(given(list.replaceAll(",", " "))).toEqual(given(list));
});
