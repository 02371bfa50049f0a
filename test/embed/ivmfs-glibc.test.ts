import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { scratch } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import {
  DESKTOP,
  folderOf,
  PROGRAMS,
  SANITIZERS,
  script,
  skipUnlessAllowed,
  WARNINGS,
} from "./toolchains.js";

const FILES = { "a.txt": "hello there\n" };
const FORTIFIED = "-O2 -D_FILE_OFFSET_BITS=64 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2";

function casesOf(source) {
  const text = readFileSync(join(PROGRAMS, source), "utf8");
  return Array.from(text.matchAll(/\bCASE\((\w+)\)/g), ([, name]) => name);
}

/** Links `source` with an ivmfs that holds `files`, and returns the program's path. */
function build(compiler, source, files = FILES) {
  const cwd = folderOf(files);
  script(cwd, `ivm64-fsgen ${Object.keys(files).join(" ")} > ivmfs.c`);
  script(cwd, `${compiler} ${WARNINGS} ivmfs.c $P/${source} -o program`);
  return join(cwd, "program");
}

/** Runs a command in an empty folder, which must stay empty. */
function inRam(command) {
  const cwd = scratch();
  const output = script(cwd, command);
  expect(readdirSync(cwd)).toEqual([]);
  return output;
}

/** A command that runs `program` with /proc covered. */
const withoutProc = (program) => `unshare -rm sh -c 'mount -t tmpfs none /proc && ${program}'`;

/** The cases that need the kernel to serve a file from the moment that it is opened. */
const NEED_EARLY_COPY = ["kernel_calls", "wide"];
const NEED_COPY = [
  ...NEED_EARLY_COPY,
  ...["mapping", "rival_locks", "other_programs", "many_files"],
  ...["encodings", "changing_orientation", "saved_stdout"],
];

describe.each(["ivmfs-descriptors.c", "ivmfs-stdio.c"])("%s", (source) => {
  const expectDone = (run, except = []) => {
    const names = casesOf(source).filter((name) => !except.includes(name));
    expect(names.length).toBeGreaterThan(3);
    for (const name of names) expect(run(name), name).toBe("done\n");
  };

  DESKTOP.test("has the answers of Linux without ivmfs", () => {
    const cwd = scratch();
    script(cwd, `gcc ${WARNINGS} $P/${source}`);
    expectDone((name) => script(folderOf(FILES), `${cwd}/a.out ${name}`));
  });

  DESKTOP.test("gets them from ivmfs, whatever the limit on descriptors", () => {
    const program = build(`gcc ${SANITIZERS}`, source);
    for (const limit of ["", "ulimit -Sn 256;", "ulimit -n 256;"]) {
      expectDone((name) => inRam(`${limit} ${program} ${name}`));
    }
  });

  DESKTOP.test("gets them in a static, fortified program, optimised at link time", () => {
    const program = build(`gcc -static -flto=auto ${FORTIFIED}`, source);
    expectDone((name) => inRam(`${program} ${name}`));
  });

  DESKTOP.test("gets them from a file too large to copy when it is opened", () => {
    const program = build(`gcc ${SANITIZERS} -DIVMFS_MAX_COPY=4`, source);
    expectDone((name) => inRam(`${program} ${name}`), NEED_EARLY_COPY);
  });

  testWith("gcc", "unshare")("gets the rest of them without /proc", ({ skip }) => {
    skipUnlessAllowed(skip, withoutProc("true"));
    const program = build("gcc", source);
    expectDone((name) => inRam(withoutProc(`${program} ${name}`)), NEED_COPY);
  });
});

testWith("g++", "unshare")("std::filesystem copies a file, with or without /proc", ({ skip }) => {
  const program = build("g++ -std=c++17 -fvisibility=hidden", "ivmfs-copy.cpp");
  expect(inRam(program)).toBe("hello there\n");
  skipUnlessAllowed(skip, withoutProc("true"));
  expect(inRam(withoutProc(program))).toBe("hello there\n");
});

DESKTOP.test("a file takes RAM only as the manual says, and a limit is an error", ({ skip }) => {
  skipUnlessAllowed(skip, "ulimit -n 2048");
  const cwd = folderOf({ ...FILES, big: "" });
  truncateSync(join(cwd, "big"), 100e6);
  script(cwd, "ivm64-fsgen --cc gcc -o data.o a.txt big; ivm64-fsgen > ivmfs.c");
  script(cwd, `${DESKTOP.link} data.o ivmfs.c $P/ivmfs-limits.c; rm data.o`);
  for (const name of casesOf("ivmfs-limits.c")) {
    expect(inRam(`ulimit -n 2048; ${cwd}/program ${name}`), name).toBe("done\n");
  }
});

describe.each([
  ["dynamic", "-O0", "/work/probe.txt\n/work/probe/*\n"],
  ["dynamic, fortified", FORTIFIED, "/work/probe.txt\n/work/probe/*\n"],
  ["static", "-static", "no glob\nno wordexp\n"],
  ["static, fortified", `-static ${FORTIFIED}`, "no glob\nno wordexp\n"],
])("in a %s program", (_, flags, expanded) => {
  testWith("gcc", "strace")(
    "each call on a path works or fails, and no path reaches the kernel",
    ({ skip }) => {
      skipUnlessAllowed(skip, "strace -f true");
      const program = build(`gcc ${flags}`, "ivmfs-paths.c", { "probe.txt": "hello" });
      // The program's own path could be anything, so the calls that show it are left out.
      const trace = "strace -f -e 'trace=!write,execve'";
      expect(inRam(`${trace} -o ${program}.log ${program}`)).toBe(expanded);
      const calls = readFileSync(`${program}.log`, "utf8").replace(/.*"\/proc\/self\/exe".*/g, "");
      expect(calls).toContain('memfd_create("ivmfs"');
      expect(calls.match(/.*(probe|"\/work|"\/tmp\/file).*/g)).toBeNull();
    },
  );
});

// It maps its memory through our mmap. setarch gives it the address space that it expects.
testWith("gcc", "setarch")("a program can start under ThreadSanitizer", ({ skip }) => {
  skipUnlessAllowed(skip, "setarch -R true");
  const program = build("gcc -fsanitize=thread", "ivmfs-descriptors.c");
  expect(inRam(`setarch -R ${program} mapping`)).toBe("done\n");
});

DESKTOP.test("a program may have its own function under the name of a rarer call", () => {
  const main = "int mount(void) { return 0; }\nint main(void) { return mount(); }\n";
  const cwd = folderOf({ "main.c": main });
  expect(script(cwd, "ivm64-fsgen > ivmfs.c; gcc ivmfs.c main.c; ./a.out; echo $?")).toBe("0\n");
});

DESKTOP.test("reports go to the first standard error, and not into a file", () => {
  const main = '#include <stdio.h>\nint main(void) { return !freopen("log", "w", stderr); }\n';
  const link = "ivm64-fsgen > ivmfs.c; gcc -DIVMFS_DUMPFILES ivmfs.c main.c";
  expect(script(folderOf({ "main.c": main }), `${link}; ./a.out 2>&1`)).toBe(
    "ivmfs: /tmp/\nivmfs: /work/\nivmfs: /work/log (0 bytes)\n",
  );
});
