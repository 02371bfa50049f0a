import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { launcher } from "../support/commands.js";
import { GREYS, manifest, project, SPRITES, tile } from "./support.js";

/** Starts a watching build. `until` waits for a line of its output, passing over any others. */
function watching(cwd) {
  // Its log lies among what it watches, and must not set it off.
  const script = 'exec "$0" build --watch > >(tee log) 2>&1';
  const child = spawn("bash", ["--norc", "-c", script, launcher("farbkit")], { cwd });
  onTestFinished(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async (pattern) => {
    for (let line = await lines.next(); !pattern.test(line.value); line = await lines.next()) {
      expect(line.done).toBe(false);
    }
  };
}

test("--watch follows saves, new files and the manifest, and outlives errors", async () => {
  const { cwd, write, sh, row, read } = project({
    "farbkit.toml": manifest(SPRITES),
    "colours/p.hex": GREYS.join("\n"),
  });
  const until = watching(cwd);
  /** As a careful editor does. */
  const save = (name, content) => {
    write({ ".new": content });
    sh(`mkdir -p "$(dirname ${name})"; mv .new ${name}`);
  };
  await until(/^0 built/);

  save("gfx/deep/er/a.png", tile(1));
  await until(/^1 built, 0 up/);
  write({ "gfx/deep/er/a.png": tile(2) });
  await until(/^1 built, 0 up/);
  expect(row("out/a.2bpp")).toBe("00ff");

  save("gfx/deep/er/a.png", "broken");
  await until(/1 failed/);
  save("gfx/deep/er/a.png", tile(3));
  await until(/^1 built, 0 up/);
  expect(row("out/a.2bpp")).toBe("ffff");

  save("farbkit.toml", "[[rule]]\nrnu = 1");
  await until(/farbkit\.toml:2: unknown key/);
  save("farbkit.toml", manifest([SPRITES[0], `${SPRITES[1]} --palette colours/p.hex`]));
  await until(/^1 built, 0 up/);
  save("colours/p.hex", GREYS.toReversed().join("\n"));
  await until(/^1 built, 0 up/);
  expect(row("out/a.2bpp")).toBe("0000");

  sh("mv gfx was; mkdir gfx");
  await until(/^0 built, 0 up/);
  save("gfx/b.png", tile(1));
  await until(/^1 built, 0 up/);
  sh("mv out gone");
  await until(/^1 built, 0 up/);
  expect(row("out/b.2bpp")).toBe("00ff");
  expect(String(read("log")).match(/unknown key/g)).toHaveLength(1);
});

test("--watch sees a folder swapped or relinked, and retries a job whose way is cleared", async () => {
  const { cwd, sh, row } = project({
    "farbkit.toml": manifest(["art/now/deep/*.png", "ff2bit gb -o out/{name}"]),
    "art/v1/deep/a.png": tile(1),
    "art/v2/deep/a.png": tile(2),
    "new/now/deep/a.png": tile(3),
  });
  sh("ln -s v1 art/now; mkdir -p out/a");
  const until = watching(cwd);
  await until(/1 failed/);
  for (const [change, expected] of [
    ["rmdir out/a", "ff00"],
    ["ln -s v2 art/next; mv -T art/next art/now", "00ff"],
    ["mv art old; mv new art", "ffff"],
  ]) {
    sh(change);
    await until(/^1 built/);
    expect(row("out/a")).toBe(expected);
  }
});

test("--watch follows the matches of a pattern of -i", async () => {
  const { cwd, sh, read } = project({
    "farbkit.toml": manifest("ff2bit gb -i 'art/**/*.png' -o all"),
    "new/1.png": tile(1),
    "new/2.png": tile(2),
    "new/3.png": tile(3),
  });
  const until = watching(cwd);
  await until(/1 failed/);
  for (const [change, rows] of [
    ["mkdir -p art/deep; mv new/1.png art/deep/b.png", "ff00"],
    ["mv new/2.png art/a.png", "00ff ff00"],
    ["mv art/a.png art/z.png", "ff00 00ff"],
    ["mv new/3.png art/z.png", "ff00 ffff"],
    ["rm art/deep/b.png", "ffff"],
  ]) {
    sh(change);
    await until(/^1 built/);
    expect(
      read("all")
        .toString("hex")
        .replace(/(.{4}).{28}/g, "$1 ")
        .trim(),
    ).toBe(rows);
  }
});

test.each([
  ["files", "ln -s ../b/mid gfx/a.png; ln -s ../v1/a.png b/mid", "../v2/a.png"],
  ["folders", "rmdir gfx; ln -s b/mid gfx; ln -s ../v1 b/mid", "../v2"],
  ["both", "ln -s ../b/mid/a.png gfx/a.png; ln -s ../v1 b/mid", "../v2"],
])("--watch sees the middle of a chain of links to %s change", async (_, links, target) => {
  const { cwd, sh, row } = project({
    "farbkit.toml": manifest(SPRITES),
    "v1/a.png": tile(1),
    "v2/a.png": tile(2),
  });
  sh(`mkdir gfx b; ${links}`);
  const until = watching(cwd);
  await until(/^1 built/);
  // The build looks once more after its own writing, and that look must not be what finds the change.
  sh(`sleep 0.5; ln -s ${target} b/next; mv -T b/next b/mid`);
  await until(/^1 built/);
  expect(row("out/a.2bpp")).toBe("00ff");
});
