import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectFailure, run, sh, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import {
  ARM_GCC,
  AWKWARD_FILES,
  CORTEX_M,
  DESKTOP,
  folderOf,
  script,
  TARGETS,
  under,
  WARNINGS,
  walked,
} from "./toolchains.js";

const FILES = under("in/", {
  "z.txt": "0123456789",
  "a.bmp": "first",
  "b.bmp.txt": "",
  "sub/c.bmp": "",
});
const GENERATE = "mkllfs in llfs_data.c --runtime .";
const SOURCES = "-I. llfs.c llfs_data.c";

function embedded(target, files) {
  const build = `${target.link} -std=c99 $P/llfs-walk.c ${SOURCES}`;
  return walked(script(folderOf(files), `${GENERATE}; ${build}; ${target.start()}`));
}

describe.each(TARGETS)("on $name", (target) => {
  target.test("awkward names and every byte come back, in order of name", () => {
    expect(Object.entries(embedded(target, under("in/", AWKWARD_FILES)))).toEqual(
      Object.entries(AWKWARD_FILES),
    );
  });

  target.test("the calls give their known answers", () => {
    const build = `${target.link} -O2 -flto -DEXPECTED_DESCRIPTORS=10 $P/llfs-calls.c ${SOURCES}`;
    expect(script(folderOf(FILES), `${GENERATE}; ${build}; ${target.start()}`)).toBe("done\n");
  });
});

DESKTOP.test("a directory with no files gives an empty list", () => {
  expect(embedded(DESKTOP, { "in/empty/": "" })).toEqual({});
});

DESKTOP.test("links are followed", () => {
  const files = { "out/x": "x", "in/file": { link: "../out/x" }, "in/folder": { link: "../out" } };
  expect(embedded(DESKTOP, files)).toEqual({
    file: Buffer.from("x"),
    "folder/x": Buffer.from("x"),
  });
});

testWith("g++")("C++ can pass literals as filters, and compile the C too", () => {
  const build = `g++ ${WARNINGS} -Wpedantic $P/llfs-calls.c ${SOURCES}`;
  expect(script(folderOf(FILES), `${GENERATE}; ${build}; ./a.out`)).toBe("done\n");
});

CORTEX_M.test("with newlib-nano, POSIX_MAX_FILES moves the bound on open files", () => {
  const flags = "--specs=nano.specs -DPOSIX_MAX_FILES=5 -DEXPECTED_DESCRIPTORS=5";
  const build = `${CORTEX_M.link} ${flags} $P/llfs-calls.c ${SOURCES}`;
  expect(script(folderOf(FILES), `${GENERATE}; ${build}; ${CORTEX_M.start()}`)).toBe("done\n");
});

CORTEX_M.test("isatty is 0 for an open file, whatever the board's own _isatty says", () => {
  const main = `#include <errno.h>
    #include <fcntl.h>
    #include <stdio.h>
    #include <unistd.h>
    #ifdef ALWAYS
    int _isatty(int fd) { return fd >= 0; }
    #endif
    int main(void) {
        int file = isatty(open("z.txt", O_RDONLY)), why = errno, closed = isatty(9);
        printf("%d %d %d %d\\n", isatty(1), file, why == ENOTTY, closed);
    }`;
  const cwd = folderOf({ ...FILES, "main.c": main });
  script(cwd, `${GENERATE}; sed s/_isatty/unused/ "$P/board.c" > board.c`);
  const link = CORTEX_M.link.replace("$P/board.c", "board.c");
  const answers = (flag) => script(cwd, `${link} ${flag} main.c ${SOURCES}; ${CORTEX_M.start()}`);
  expect([answers(""), answers("-DALWAYS")]).toEqual(["1 0 1 0\n", "1 0 1 1\n"]);
});

CORTEX_M.test("the runtime needs no heap, and has no system calls if POSIX_MAX_FILES is 0", () => {
  const cwd = folderOf(FILES);
  const symbols = (flags) =>
    script(cwd, `${GENERATE}; ${ARM_GCC} ${flags} -c llfs.c; arm-none-eabi-nm llfs.o`);
  const usual = symbols("");
  expect(usual.match(/(?<= T )_\w+/g)).toEqual([
    "_close",
    "_fstat",
    "_lseek",
    "_open",
    "_read",
    "_stat",
  ]);
  expect(usual).not.toMatch(/alloc|sbrk/);
  expect(symbols("-DPOSIX_MAX_FILES=0")).not.toMatch(/ T _/);
});

describe("mkllfs", () => {
  test("the same files give the same bytes, wherever they are and however the output is named", () => {
    const [first, second] = [
      folderOf(FILES),
      folderOf(Object.fromEntries(Object.entries(FILES).reverse())),
    ];
    const source = succeeded(run("mkllfs", [join(first, "in/")])).toString();
    expect(script(second, "mkllfs in a.c; mkllfs -o b.c ./in; cat a.c b.c")).toBe(source + source);
    expect(source).toContain('{llfs_data_0, "a.bmp", 5, &llfs_files[1]}');
  });

  test("an output inside the directory is left out, so a second run gives the same", () => {
    const { status, stderr } = sh(
      "mkllfs in > a.c; cp a.c in/out.c; mkllfs in in/out.c; cmp a.c in/out.c",
      { cwd: folderOf(FILES) },
    );
    expect({ status, stderr }).toEqual({
      status: 0,
      stderr: "mkllfs: warning: in/out.c is the output, so it is left out\n",
    });
  });

  test("--runtime alone writes its two files and prints nothing", () => {
    const cwd = folderOf({});
    expect(script(cwd, "mkllfs --runtime new/lib")).toBe("");
    expect(readdirSync(join(cwd, "new/lib"))).toEqual(["llfs.c", "llfs.h"]);
  });

  test.each([
    ["no directory", "mkllfs -o out.c", /no DIRECTORY/],
    ["a missing directory", "mkllfs absent out.c", /cannot read absent: no such file/],
    ["a file for a directory", "mkllfs in/a.bmp out.c", /in\/a.bmp is not a directory/],
    ["two outputs", "mkllfs in out.c -o b.c", /named twice/],
    [
      "a dangling link",
      "ln -s absent in/link; mkllfs in out.c",
      /in\/link is a dangling link to absent/,
    ],
    ["a loop of links", "ln -s .. in/sub/up; mkllfs in out.c", /in\/sub\/up leads back/],
    ["a pipe", "mkfifo in/pipe; mkllfs in out.c", /in\/pipe is a pipe/],
    [
      "a file longer than it says",
      "ln -s /proc/self/status in; mkllfs in out.c",
      /in\/status changed size/,
    ],
    ["a file for the runtime's directory", "mkllfs --runtime out.c", /out.c is not a directory/],
  ])("%s is refused, and the output is kept", (_, command, message) => {
    const cwd = folderOf({ ...FILES, "out.c": "old" });
    expectFailure(sh(command, { cwd }), message);
    expect(readFileSync(join(cwd, "out.c"), "utf8")).toBe("old");
  });

  test("over 1 GiB is refused before anything is written", () => {
    const cwd = folderOf({ "in/huge": "" });
    truncateSync(join(cwd, "in/huge"), 2 ** 30 + 1);
    const result = run("mkllfs", ["in"], { cwd });
    expectFailure(result, /over the limit of 1 GiB/);
    expect(result.text).toBe("");
  });
});
