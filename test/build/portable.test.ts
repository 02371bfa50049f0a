// Outputs that Linux can write, and Windows cannot. test/windows has the other side.

import { expect, test } from "vitest";
import { succeeded } from "../support/commands.js";
import { manifest, project, SPRITES, tile } from "./support.js";

const TWINS = { "gfx/Hero.png": tile(1), "gfx/sub/hero.png": tile(2) };

test("a manifest builds both, and warns that it would not on Windows", () => {
  const { build, row } = project({ ...TWINS, "farbkit.toml": manifest(SPRITES) });
  const stderr =
    "farbkit build: warning: farbkit.toml:3: out/Hero.2bpp and out/hero.2bpp would be one file on a system that ignores letter case, as Windows and macOS do; rename one\n";
  expect(build()).toMatchObject({ status: 0, stderr, counts: "2 built, 0 up to date" });
  expect([row("out/Hero.2bpp"), row("out/hero.2bpp")]).toEqual(["ff00", "00ff"]);
  expect(build()).toMatchObject({ status: 0, stderr, counts: "0 built, 2 up to date" });
});

test("names that differ only in Unicode form get that as the cause", () => {
  const files = { "gfx/\u00e9.png": tile(1), "gfx/e\u0301.png": tile(2) };
  const { stderr, counts } = project({ ...files, "farbkit.toml": manifest(SPRITES) }).build();
  expect(stderr).toContain("one file on macOS, as they differ only in how an accent is stored");
  expect(counts).toBe("2 built, 0 up to date");
});

test("--run, which is typed for one system, builds both in silence", () => {
  const { build, list } = project(TWINS);
  succeeded(build("--run", SPRITES[1], SPRITES[0]));
  expect(list("out")).toEqual(["Hero.2bpp", "hero.2bpp"]);
});

test("NUL is a file here, with a warning", () => {
  const { build, list } = project({ "farbkit.toml": manifest("ff-glow 8 -o out/NUL") });
  expect(build().stderr).toContain("warning: farbkit.toml:2: Windows would discard out/NUL;");
  expect(list("out")).toEqual(["NUL"]);
});
