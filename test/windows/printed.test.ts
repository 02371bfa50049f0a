import { expect, test } from "vitest";
import { exampleForWindows, shellWord } from "../../src/io/shell.js";
import { run, scratchWithFixtures, succeeded } from "../support/commands.js";

test.each([
  ["game.gb", "game.gb", "game.gb"],
  ["Kirby's Land & ^2.gb", `"Kirby's Land & ^2.gb"`, `"Kirby's Land & ^2.gb"`],
  ["+0,1;2,3", '"+0,1;2,3"', '"+0,1;2,3"'],
  ["100% done", "'100% done'", '"100% done"'],
  ["%PATH%.gb", "%PATH%.gb", '%"PATH"%".gb"'],
  ["a $b", "'a $b'", 'a" "$"b"'],
  ["roms\\a.gb", "'roms\\a.gb'", '"roms\\a.gb"'],
])("%s is %s for sh, and %s on Windows", (word, sh, windows) => {
  expect([shellWord(word, false), shellWord(word, true)]).toEqual([sh, windows]);
});

test("an example loses its redirections, pipes and single quotes on Windows", () => {
  expect(exampleForWindows("2ff < a.jpg | ff2png > b.png")).toBe(
    'farbkit run "2ff -i a.jpg | ff2png -o b.png"',
  );
  expect(exampleForWindows("farbkit build --run '2ff | ff2png -o b' a")).toBe(
    'farbkit build --run "2ff | ff2png -o b" a',
  );
});

test("an example that is already for any shell stays as it is", () => {
  const line = 'farbkit run "2ff -i a.jpg | ff2png -o b.png"';
  expect(exampleForWindows(line)).toBe(line);
});

test("bit2ff takes a listed line with its comment, as cmd.exe passes it", () => {
  const cwd = scratchWithFixtures();
  const typed = (line) =>
    succeeded(run("farbkit", `${line} -i tiles.chr --pad`.split(/ +/), { cwd }));
  const lines = run("bit-guess", ["-i", "tiles.chr"], { cwd }).text.trimEnd().split("\n");
  expect(lines[0]).toContain(" # ");
  for (const line of lines) expect(typed(line)).toEqual(typed(line.replace(/ +#.*/, "")));
});

test.each(["#", "# ffffff", "#000000 #"])("%j is a missing colour, and no comment", (colours) => {
  const { status, stderr } = run("bit2ff", `8 1 mono ${colours}`.split(" "), { input: "a" });
  expect([status, stderr]).toEqual([1, expect.stringContaining('"#" is not a colour')]);
});
