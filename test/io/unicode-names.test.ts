// macOS may store é as e and an accent. A pattern in either form must match a name in either form.

import { describe, expect, test } from "vitest";
import { manifest, project, tile } from "../build/support.js";
import { run, succeeded } from "../support/commands.js";

describe.each([
  ["NFC", "NFD"],
  ["NFD", "NFC"],
])("a pattern in %s and a name in %s", (typedForm, storedForm) => {
  const typed = (text) => text.normalize(typedForm);
  const stored = (text) => text.normalize(storedForm);
  const files = { [stored("été/héros.png")]: tile(1), [stored("été/z.png")]: tile(2) };
  const PATTERNS = ["été/hé*.png", "*/h?ros.png", "**/h[éè]ros.*", "été/{héros,héros}.png"];

  test.each(PATTERNS)("match for -i %s", (pattern) => {
    const { cwd, list } = project(files);
    succeeded(run("ff2bit", ["gb", "-i", typed(pattern), "-o", "%.bin"], { cwd }));
    expect(list()).toContain(stored("héros.bin"));
  });

  test.each([...PATTERNS, "été/héros.png"])("match for from = %s", (pattern) => {
    const rule = [typed(pattern), "ff2bit gb -o out/{name}"];
    const { build, list } = project({ ...files, "farbkit.toml": manifest(rule) });
    succeeded(build());
    expect(list("out")).toEqual([stored("héros")]);
  });

  test("match for ! and for an earlier rule's outputs", () => {
    const rules = manifest(
      [["*/*.png", typed("!hé*")], "2ff -o out/{dir}/{name}.ff"],
      typed("ff2bit gb --shades -i 'out/été/*.ff' -o tiles/%"),
    );
    const { build, list } = project({ ...files, "farbkit.toml": rules });
    succeeded(build());
    expect([list("tiles"), build().counts]).toEqual([["z"], "0 built, 2 up to date"]);
  });

  test.each(["hé*", "été/héros.png"])("match for --exclude %s", (pattern) => {
    const { cwd } = project(files);
    const embedded = (exclude) => succeeded(run("mkllfs", [".", "--exclude", exclude], { cwd }));
    expect(embedded(typed(pattern))).toEqual(embedded("*ros.png"));
  });

  test("a plain name means only its own form, where both exist", () => {
    const { build, list } = project({
      [typed("é.png")]: tile(1),
      [stored("é.png")]: tile(2),
      "farbkit.toml": manifest([typed("é.png"), "ff2bit gb -o out/{name}"]),
    });
    succeeded(build());
    expect(list("out")).toEqual([typed("é")]);
  });
});
