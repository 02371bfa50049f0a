import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectFailure, scratch, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";

const LARGE = "bit2ff 1024 1024 B --pad < /dev/null";

describe("-o", () => {
  test("may name the input, and keeps the file's mode and a link to it", () => {
    const cwd = scratch();
    succeeded(
      sh(
        "printf U | bit2ff 8 1 B > a; chmod 640 a; ln -s a link; ff-enlarge 2 -o link < a; test -L link",
        {
          cwd,
        },
      ),
    );
    const { size, mode } = statSync(join(cwd, "a"));
    expect([size, mode & 0o777]).toEqual([272, 0o640]);
    expect(readdirSync(cwd)).toEqual(["a", "link"]);
  });

  test("keeps a mode that the umask would take bits from", () => {
    const script = "umask 077; echo > a; chmod 664 a; bit2ff 8 1 B --pad -o a; stat -c %a a";
    expect(succeeded(sh(script, { cwd: scratch() })).toString()).toBe("664\n");
  });

  test("holds the same bytes as standard output, past what is kept in memory", () => {
    succeeded(sh(`${LARGE} -o a; ${LARGE} | cmp - a`, { cwd: scratch() }));
  });

  test.each([
    ["bad input", "head -c 200000 /dev/zero | bit2ff 4096 4096 B -o a", /input is short/],
    [
      "a failed write",
      `trap '' XFSZ; ulimit -f 1; bit2ff 64 64 B --pad -o a`,
      /cannot write a: file too large/,
    ],
  ])("leaves the old file and nothing else after %s", (_, script, message) => {
    const cwd = scratch();
    expectFailure(sh(`echo old > a; ${script}`, { cwd }), message);
    expect(readdirSync(cwd)).toEqual(["a"]);
    expect(readFileSync(join(cwd, "a"), "utf8")).toBe("old\n");
  });

  test("leaves nothing behind when the command is killed", () => {
    const cwd = scratch();
    // Once head has finished, the command has read far more than a pipe holds.
    const script = `
      mkfifo pipe
      bit2ff 4096 4096 Z -o a < pipe &
      exec 3> pipe
      head -c 2000000 /dev/zero >&3
      kill -KILL $!
      wait $! || echo $?`;
    expect(sh(script, { cwd }).text).toBe("137\n");
    expect(readdirSync(cwd)).toEqual(["pipe"]);
  });

  test("writes to a device or an inherited descriptor without replacing it", () => {
    const script =
      "bit2ff 1 1 B --pad -o /dev/null; { echo; bit2ff 1 1 B --pad -o /dev/stdout; } > a; wc -c < a";
    expect(succeeded(sh(script, { cwd: scratch() })).toString()).toBe("25\n");
  });

  test.each([
    ["absent/a", /cannot write absent\/a: no such file or directory; check the path/],
    [".", /name a file/],
    ["''", /name is empty/],
  ])("refuses %s", (path, message) => {
    expectFailure(sh(`bit2ff 1 1 B --pad -o ${path}`, { cwd: scratch() }), message);
  });
});

describe.each([
  "bit2ff 8 8 nes < tiles.chr",
  "ff2bit B < logo.ff",
  "png2ff < logo.png",
  "ff2png < logo.ff",
])("%s", (line) => {
  const cwd = scratchWithFixtures();
  const prepared = (script) => sh(`png2ff < logo.png > logo.ff; ${script}`, { cwd });

  test("reports a full disk", () => {
    expectFailure(
      prepared(`${line} > /dev/full`),
      /cannot write standard output: no space left on device/,
    );
  });

  testWith("script")("declines to write to a terminal", () => {
    const { status, text } = prepared(`script -qec '${line}' /dev/null`);
    expect(text).toMatch(/^\w+: will not write binary data to a terminal[^\n]*\n$/);
    expect(status).toBe(1);
  });
});

test("a command ends quietly when its reader goes away", () => {
  expect(succeeded(sh(`${LARGE} | head -c 8`)).toString()).toBe("farbfeld");
});

testWith("perl")("non-blocking pipes lose nothing, at either end", () => {
  const nonBlocking = `perl -MFcntl -e 'fcntl($_, F_SETFL, O_NONBLOCK) for STDIN, STDOUT; exec @ARGV'`;
  const script = `
    seq 100000 > a
    { sleep 0.5; cat a; } | ${nonBlocking} bit2ff 1 auto Z | { sleep 1; ff2bit Z; } | cmp - a`;
  succeeded(sh(script, { cwd: scratch() }));
});

for (const [shape, width, height, format] of [
  ["a square", 8192, 4096, "snes4"],
  ["one long row", 40_000_000, 1, "B"],
  ["the largest band", 2048, 4096, "snes8 --columns"],
]) {
  testWith("/usr/bin/time")(`${shape} streams both ways in under 100 MB`, () => {
    const script = `
      /usr/bin/time -f %M -o first bit2ff ${width} ${height} ${format} < /dev/zero |
        /usr/bin/time -f %M -o second ff2bit ${format} > /dev/null
      cat first second`;
    const peaks = succeeded(sh(script, { cwd: scratch() })).toString();
    expect(peaks).toMatch(/^\d+\n\d+\n$/);
    for (const kibibytes of peaks.trim().split("\n")) expect(kibibytes * 1024).toBeLessThan(100e6);
  });
}
