// Real processes that change one file at once, or that are interrupted.

import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectFailure, scratch, sh, succeeded } from "../support/commands.js";
import { hex, picture } from "../support/pictures.js";
import { testWith } from "../support/tools.js";

function folder() {
  const cwd = scratch();
  writeFileSync(join(cwd, "rom"), Buffer.alloc(8));
  for (const digit of "12") writeFileSync(join(cwd, `${digit}.ff`), picture([digit.repeat(6)]));
  return {
    cwd,
    rom: () => hex(readFileSync(join(cwd, "rom"))),
    strays: () => readdirSync(cwd).filter((name) => name.startsWith(".")),
  };
}

const PATCH = "ff2bit l8 --patch rom --length 1 --offset";
/** Sends a signal to a command at each such system call. */
const signalAt = (call, signal) => `strace -o /dev/null -e inject=${call}:signal=${signal}`;
/** Runs `second` after `first` has read its other files, and while it waits for its picture. */
const overtake = (first, second) =>
  `mkfifo pipe; ${first} -i pipe & exec 3> pipe; ${second}; cat 1.ff >&3; exec 3>&-; wait $!`;

test("patches that run at once all land", () => {
  const { cwd, rom, strays } = folder();
  succeeded(
    sh(`seq 0 7 | xargs -P 8 -n 1 ${PATCH.replace("--offset", "-i 1.ff --offset")}`, { cwd }),
  );
  expect([rom(), strays()]).toEqual(["11".repeat(8), []]);
});

test("a patch keeps one that landed after it read the file, and the checksum covers both", () => {
  const { cwd } = folder();
  const gameBoy = Buffer.alloc(0x8000);
  gameBoy.write("ceed6666", 0x104, "hex");
  gameBoy.write("0287", 0x14e, "hex");
  writeFileSync(join(cwd, "rom"), gameBoy);
  expect(sh(overtake(`${PATCH} 0`, `${PATCH} 1 -i 2.ff`), { cwd }).status).toBe(0);
  gameBoy.write("1122", 0, "hex");
  gameBoy.write("02ba", 0x14e, "hex");
  expect(readFileSync(join(cwd, "rom")).equals(gameBoy)).toBe(true);
});

test("of two patches of the same bytes, the later fails", () => {
  const { cwd, rom, strays } = folder();
  expectFailure(sh(overtake(`${PATCH} 0`, `${PATCH} 0 -i 2.ff`), { cwd }), /same bytes of rom/);
  expect([rom(), strays()]).toEqual(["2200000000000000", []]);
});

test("of two runs that add to one tile file, the later fails", () => {
  const { cwd, strays } = folder();
  const add = "ff2map gba4 --use-tiles t --tiles t --palettes p --map";
  const script = `ff-color 8 8 1 0 0 > 1.ff; ff-color 8 8 0 0 0 0 > 2.ff; : > t
    ${overtake(`${add} first`, `${add} second -i 2.ff`)}`;
  expectFailure(sh(script, { cwd }), /another run has just changed t,/);
  expect([readdirSync(cwd).includes("first"), strays()]).toEqual([false, []]);
});

testWith("strace")("the lock of a killed patch does not block a later one for ever", () => {
  const { cwd, rom, strays } = folder();
  sh(`${signalAt("fsync", "KILL")} ${PATCH} 0 -i 1.ff`, { cwd });
  expect([rom(), strays().length]).toEqual(["00".repeat(8), 1]);
  // Aged by 9 of the 10 seconds, it is first waited for, and then removed.
  const then = Date.now() / 1000 - 9;
  utimesSync(join(cwd, strays()[0]), then, then);
  succeeded(sh(`${PATCH} 1 -i 2.ff`, { cwd }));
  expect([rom(), strays()]).toEqual(["0022000000000000", []]);
});

testWith("strace")("a patch that was stopped, and lost its lock, starts again", () => {
  const { cwd, rom, strays } = folder();
  const script = `
    strace -o log -e trace=fsync -e inject=fsync:signal=STOP:when=1 \\
      bash -c 'echo $$ > pid; exec ${PATCH} 0 -i 1.ff' &
    until grep -qs 'stopped by' log; do sleep 0.05; done
    touch -d '1 minute ago' .farbkit-*
    ${PATCH} 1 -i 2.ff
    kill -CONT $(cat pid)
    wait $!`;
  succeeded(sh(script, { cwd }));
  expect([rom(), strays()]).toEqual(["1122000000000000", []]);
});

for (const [signal, status] of [
  ["INT", 130],
  ["TERM", 143],
  ["HUP", 129],
]) {
  for (const line of [`${PATCH} 0 -i 1.ff`, "ff2bit l8 -i 1.ff -o rom"]) {
    testWith("strace")(`SIG${signal} ends ${line}, and leaves no temporary file`, () => {
      const { cwd, rom, strays } = folder();
      const { text } = sh(`trap : INT; ${signalAt("fchmod", signal)} ${line} || echo $?`, { cwd });
      expect([text, rom().slice(0, 2), strays()]).toEqual([`${status}\n`, "11", []]);
    });
  }
}

for (const line of [`${PATCH} 0 -i 1.ff`, "ff-invert -i 1.ff -o 1.ff"]) {
  testWith("strace")(`${line} syncs the new file before it replaces the old`, () => {
    const script = `strace -o log -e trace=fsync,/^rename ${line}; grep -oE '^(fsync|rename)' log`;
    expect(succeeded(sh(script, { cwd: folder().cwd })).toString()).toBe("fsync\nrename\nfsync\n");
  });
}

test.runIf(process.getuid?.() === 0)("a replaced file keeps its owner, group and mode", () => {
  const script = `chown 123:456 rom; chmod 2750 rom
    ${PATCH} 0 -i 1.ff; stat -c '%u %g %a' rom
    ff2bit l8 -i 1.ff -o rom; stat -c '%u %g %a' rom`;
  expect(succeeded(sh(script, { cwd: folder().cwd })).toString()).toBe("123 456 2750\n".repeat(2));
});

/** Root ignores permissions, unless it gives up these capabilities. */
const AS_USER =
  process.getuid?.() === 0 ? "setpriv --bounding-set=-dac_override,-dac_read_search" : "";

testWith("setpriv")("a file is changed in place in a folder that cannot be listed", () => {
  const { cwd, rom, strays } = folder();
  const script = `trap 'chmod 700 .' EXIT; chmod 300 .
    ${AS_USER} ff-invert -i 1.ff -o 1.ff; ${AS_USER} ${PATCH} 0 -i 1.ff`;
  succeeded(sh(script, { cwd }));
  expect([rom(), strays()]).toEqual(["ee00000000000000", []]);
});

for (const line of [`${PATCH} 0 -i 1.ff`, "ff2bit l8 -i 1.ff -o rom"]) {
  testWith("setpriv")(`${line} blames a folder that is read-only`, () => {
    const script = `trap 'chmod 700 .' EXIT; chmod 500 .; ${AS_USER} ${line}`;
    expectFailure(sh(script, { cwd: folder().cwd }), /rom: .*check that folder's permissions/);
  });
}

test("a patch goes through a symbolic link, and warns that hard links keep the old bytes", () => {
  const { cwd, rom } = folder();
  const script = `mv rom real; ln -s real rom; ln real backup; ${PATCH} 0 -i 1.ff; test -L rom`;
  expectFailure(sh(script, { cwd }), /warning: the other hard links to rom still have the old/, 0);
  expect([rom(), hex(readFileSync(join(cwd, "backup")))]).toEqual([
    "1100000000000000",
    "00".repeat(8),
  ]);
});

test("a rule of a build cannot patch in place", () => {
  const { cwd, rom } = folder();
  const { status, stderr } = sh(`farbkit build --run '${PATCH} 0 -o rom' 1.ff`, { cwd });
  expect(stderr).toMatch(/rom would replace a file that the job reads/);
  expect([status, rom()]).toEqual([1, "00".repeat(8)]);
});
