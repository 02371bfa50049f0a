import { describe, expect, test } from "vitest";
import { expectFailure, run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { header, picture } from "../support/pictures.js";
import { testWith } from "../support/tools.js";

/** What is drawn, with each escape sequence in angle brackets. */
function view(input, args = [], env = { COLORTERM: "truecolor" }) {
  const text = succeeded(run("ff-view", args, { input, env })).toString();
  return text.replaceAll("\x1b[", "<").replaceAll("m", ">");
}

const widths = (text) => text.match(/.*▀.*/g).map((line) => line.match(/▀/g).length);
const black = (width, height) => picture(Array(width * height).fill("000000"), width);

describe("drawing", () => {
  test("a character holds two rows, and a colour is set only when it changes", () => {
    const input = picture(["ff0000", "ff0000", "010203", "0000ff", "00ff00", "00ff00"], 3);
    expect(view(input)).toBe("<38;2;255;0;0><48;2;0;0;255>▀<48;2;0;255;0>▀<38;2;1;2;3>▀<0>\n");
  });

  test("under the last row of an odd height the background is the terminal's", () => {
    expect(view(black(1, 3))).toBe("<38;2;0;0;0><48;2;0;0;0>▀<0>\n<38;2;0;0;0>▀<0>\n");
  });

  test("a chequer shows through transparency, in part where that is partial", () => {
    const input = picture([...Array(8).fill("ff000000"), "00000080"]);
    expect(view(input)).toBe("<38;2;158;158;158>▀▀▀▀<38;2;108;108;108>▀▀▀▀<38;2;79;79;79>▀<0>\n");
  });

  test("a picture with no pixels draws nothing", () => {
    expect(view(header(0, 5))).toBe("");
  });

  test("input that is no picture is refused", () => {
    expectFailure(run("ff-view", [], { input: "no picture, and some more" }), /not farbfeld/);
  });
});

describe("size", () => {
  test("a wide picture shrinks to 80 characters, or to COLUMNS, and keeps its shape", () => {
    expect(widths(view(black(160, 8)))).toEqual([80, 80]);
    expect(widths(view(black(160, 8), [], { COLUMNS: "40" }))).toEqual([40]);
    expect(widths(view(black(160, 1), [], { COLUMNS: "wide" }))).toEqual([80]);
  });

  test("shrinking averages by area, and hidden colours have no part in it", () => {
    expect(view(picture(["000000", "5a5a5a", "b4b4b4"]), ["--width", 2])).toBe(
      "<38;2;30;30;30>▀<38;2;150;150;150>▀<0>\n",
    );
    expect(view(picture(["000000", "ff000000"]), ["--width", 1])).toBe("<38;2;79;79;79>▀<0>\n");
  });

  test("--width enlarges with hard edges", () => {
    expect(view(picture(["000000", "ffffff"]), ["--width", 4])).toBe(
      "<38;2;0;0;0><48;2;0;0;0>▀▀<38;2;255;255;255><48;2;255;255;255>▀▀<0>\n",
    );
  });

  test("a drawing past the limit of pixels is refused", () => {
    expectFailure(run("ff-view", ["--width", 65535], { input: black(1, 1) }), /over the limit/);
  });

  testWith("script")("a terminal gives its width, even with a pager in between", () => {
    const draw = "bit2ff 128 8 nes < tiles.chr | ff-view";
    const session = `unset COLUMNS; stty cols 32 rows 24; ${draw}; ${draw} | cat`;
    const { text } = sh(`script -qec '${session}' /dev/null`, { cwd: scratchWithFixtures() });
    expect(widths(text)).toEqual([32, 32]);
  });
});

describe("colour", () => {
  test.each([
    [{ COLORTERM: "24bit" }, "2;255;135;0"],
    [{ TERM: "xterm-direct" }, "2;255;135;0"],
    [{ TERM: "xterm-kitty" }, "2;255;135;0"],
    [{ TERM: "xterm-kitty", COLORTERM: "256" }, "5;208"],
    [{ TERM: "xterm-256color" }, "5;208"],
    [{}, "5;208"],
  ])("with %j, orange is %s", (env, ink) => {
    expect(view(picture(["ff8700"]), [], env)).toBe(`<38;${ink}>▀<0>\n`);
  });

  test("256 colours are xterm's cube and greys, never the theme's", () => {
    const input = picture(["000000", "ffffff", "fa0505", "5f87af", "808080", "090909"]);
    expect(view(input, [], {}).match(/(?<=5;)\d+/g)).toEqual("16 231 196 67 244 232".split(" "));
  });
});
