import { readdirSync } from "node:fs";
import { describe, expect } from "vitest";
import { scratch, sh } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import {
  ARM_GCC,
  CORTEX_M,
  DESKTOP,
  folderOf,
  QEMU,
  script,
  TARGETS,
  WARNINGS,
} from "./toolchains.js";

const FILES = {
  "in/hello.txt": "hello",
  "in/dir/a": "",
  "in/dir/b": "",
  "in/dir/c": "",
  "in/q/r/": "",
};
const GENERATE = "(cd in; ivm64-fsgen -r . --runtime ../inc) > ivmfs.c";

function program(body) {
  return `#include <stdio.h>\n#include <unistd.h>\n#include <sys/stat.h>\nint main(void) { ${body} return 0; }\n`;
}

/** Links `source` with the files under in/, and runs it. */
function result(target, files, source, flags = "", input = "") {
  const cwd = folderOf(files);
  script(cwd, `${GENERATE}; ${target.link} -Iinc ${flags} ivmfs.c ${source}`);
  const { status, text, stderr } = sh(target.start(), { cwd, input });
  return { status, text, stderr };
}

const printed = (text, stderr = "") => ({ status: 0, text, stderr });

describe.each(TARGETS)("on $name", (target) => {
  target.test("the calls give POSIX's answers", () => {
    expect(result(target, FILES, "$P/ivmfs-posix.c")).toEqual(printed("done\n"));
  });

  const cat = { "cat.c": program("for (int c; (c = getchar()) != EOF;) putchar(c);") };

  target.test("an embedded file named stdin is standard input", () => {
    expect(result(target, { ...cat, "in/stdin": "embedded" }, "cat.c", "", "typed")).toEqual(
      printed("embedded"),
    );
  });

  target.test("the debugging macros trace each call, then list and print the files", () => {
    const main = `mkdir("d", 0); symlink("x\\n", "d/l"); rmdir("d");
      FILE *f = fopen("f", "w"); write(fileno(f), "un", 2); fputs("flushed", f);`;
    const files = { "main.c": program(main), "in/a": "A" };
    const { stderr } = result(target, files, "main.c", "-DIVMFS_DEBUG -DIVMFS_DUMPFILECONTENTS");
    expect(stderr).toMatch(
      /^ivmfs: mkdir\("d"\) = 0\nivmfs: symlink\("x\\012", "d\/l"\) = 0\nivmfs: rmdir\("d"\) = -1, Directory not empty\nivmfs: open\("f", \d+\) = 3\n/,
    );
    expect(stderr).toContain("ivmfs: write(3, 2) = 2\n");
    expect(stderr).toContain(`
ivmfs: /tmp/
ivmfs: /work/
ivmfs: /work/a (1 byte)
A
ivmfs: /work/d/
ivmfs: /work/d/l -> x\\012
ivmfs: /work/f (9 bytes)
unflushed
`);
  });
});

DESKTOP.test("STDIN_FILE names another file; where that is absent, input is the console's", () => {
  const files = { "main.c": program("putchar(getchar());"), "in/stdin": "s", "in/other": "o" };
  expect(result(DESKTOP, files, "main.c", `-DSTDIN_FILE='"other"'`, "c")).toEqual(printed("o"));
  expect(result(DESKTOP, files, "main.c", `-DSTDIN_FILE='"absent"'`, "c")).toEqual(printed("c"));
});

DESKTOP.test("IVMFS_DUMPFILES lists the files of a program that makes no call", () => {
  expect(
    result(DESKTOP, { "main.c": program(""), "in/a": "AB" }, "main.c", "-DIVMFS_DUMPFILES"),
  ).toEqual(printed("", "ivmfs: /tmp/\nivmfs: /work/\nivmfs: /work/a (2 bytes)\n"));
});

DESKTOP.test("the calls give POSIX's answers in a static program, optimised at link time", () => {
  const target = { ...DESKTOP, link: `gcc ${WARNINGS} -std=c99 -O2 -flto=auto -static -o program` };
  expect(result(target, FILES, "$P/ivmfs-posix.c")).toEqual(printed("done\n"));
});

CORTEX_M.test("the calls give POSIX's answers with newlib-nano, optimised at link time", () => {
  const flags = "--specs=nano.specs -Os -flto -Wl,--gc-sections";
  expect(result(CORTEX_M, FILES, "$P/ivmfs-posix.c", flags)).toEqual(printed("done\n"));
});

CORTEX_M.test("files take no RAM until they change, and running out of it loses nothing", () => {
  const files = { "in/big": "x".repeat(1 << 20), "in/old": "old" };
  for (let i = 0; i < 5000; i++) files[`in/dir/${i}`] = String(i);
  expect(result(CORTEX_M, files, "$P/ivmfs-memory.c")).toEqual(printed("done\n"));
});

CORTEX_M.test(
  "it links beside newlib's own semihosting, and does not reach the host's files",
  () => {
    const main =
      'char s[9]; puts(fgets(s, 9, fopen("hello.txt", "r"))); puts(fopen("main.c", "r") ? "host" : "none");';
    const vectors =
      'void _start(void); __attribute__((section(".v"))) void *v[] = {(void *)0x20400000, _start};';
    const cwd = folderOf({ ...FILES, "main.c": program(main) + vectors });
    const link = `${ARM_GCC} ${WARNINGS} --specs=rdimon.specs -Wl,--section-start=.v=0 ivmfs.c main.c`;
    const start = `${QEMU} -semihosting-config enable=on,target=native -kernel a.out`;
    expect(script(cwd, `${GENERATE}; ${link}; ${start}`)).toBe("hello\nnone\n");
  },
);

testWith("g++")("compiled as C++, it serves file streams and std::filesystem", () => {
  const cwd = folderOf(FILES);
  script(cwd, `${GENERATE}; g++ ${WARNINGS} -std=c++17 ivmfs.c $P/ivmfs-streams.cpp`);
  const empty = scratch();
  expect(script(empty, `${cwd}/a.out`)).toBe('hello 100005 3 "/work"\n');
  expect(readdirSync(empty)).toEqual([]);
});
