import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectFailure, run, scratch, sh, succeeded } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import {
  ARM_GCC,
  AWKWARD_FILES,
  CORTEX_M,
  DESKTOP,
  folderOf,
  script,
  under,
  WARNINGS,
  walked,
} from "./toolchains.js";

const BARE = { "/": "", "/tmp/": "", "/work/": "" };
const FILES = { "in/a": "A", "in/sub/b": "B", "in/link": { link: "sub/b" } };
const [A, B] = [Buffer.from("A"), Buffer.from("B")];

let walker = "";

/** What a program finds when `command` has made `$OUT`, and that is linked before an empty ivmfs. */
function found(cwd, command) {
  if (!walker) {
    walker = scratch();
    script(walker, `ivm64-fsgen > ivmfs.c; gcc ${WARNINGS} -O2 -c ivmfs.c $P/ivmfs-walk.c`);
  }
  const link = `gcc -o ${walker}/walk $OUT ${walker}/ivmfs.o ${walker}/ivmfs-walk.o`;
  return walked(script(cwd, `OUT=${walker}/data.o; ${command}; ${link}; ${walker}/walk`));
}

/** A command that makes `$OUT` of an ivm64 object, with GNU as. */
function assembleIvm64(object) {
  const translate = String.raw`sed -E 's/^EXPORT/.globl/; /^data8/{s/\[ (.*) \]/\1/; s/ 0x/,0x/2g; s/data8/.quad/}'`;
  return `${translate} ${object} | gcc -Wa,--noexecstack -c -x assembler -o $OUT -`;
}

describe("awkward names and every byte come back", () => {
  const expected = {
    ...BARE,
    "/work/in/": "",
    "/work/in/a*/": "",
    "/work/in/a??/": "",
    ...under("/work/in/", AWKWARD_FILES),
  };
  const folder = () => folderOf(under("in/", AWKWARD_FILES));

  DESKTOP.test("from C", () => {
    const build = `ivm64-fsgen -r in > ivmfs.c; ${DESKTOP.link} -trigraphs -Wpedantic ivmfs.c $P/ivmfs-walk.c`;
    expect(walked(script(folder(), `${build}; ./program`))).toEqual(expected);
  });

  DESKTOP.test("from gcc's object", () => {
    expect(found(folder(), "ivm64-fsgen --cc gcc -o $OUT -r in")).toEqual(expected);
  });

  CORTEX_M.test("from a Cortex-M object", () => {
    const generate = `ivm64-fsgen --cc '${ARM_GCC}' -o ivmfs.o -r in --runtime inc; ivm64-fsgen > ivmfs.c`;
    const link = `${CORTEX_M.link} -Iinc ivmfs.o ivmfs.c $P/ivmfs-walk.c`;
    expect(walked(script(folder(), `${generate}; ${link}; ${CORTEX_M.start()}`))).toEqual(expected);
  });

  DESKTOP.test("from the words of an ivm64 object, when GNU as reads them", () => {
    const command = `ivm64-fsgen -o ivm.o -r in; ${assembleIvm64("ivm.o")}`;
    expect(found(folder(), command)).toEqual(expected);
  });
});

// Users keep objects. These were written by an earlier release, and must never be made again.
describe("a stored object opens whole with today's runtime", () => {
  const expected = {
    ...BARE,
    ...under("/work/in/", {
      "": "",
      "a.txt": Buffer.from("hello there\n"),
      "empty/": "",
      link: { link: "sub/bytes" },
      "sub/": "",
      "sub/bytes": Buffer.from(Array.from({ length: 1280 }, (_, i) => i % 256)),
    }),
  };

  DESKTOP.test("for x86-64", ({ skip }) => {
    if (process.arch !== "x64") skip("needs an x86-64 machine");
    expect(found(scratch(), "cp $P/ivmfs-stored/x86-64.o $OUT")).toEqual(expected);
  });

  DESKTOP.test("for ivm64", () => {
    expect(found(scratch(), assembleIvm64("$P/ivmfs-stored/ivm64.o"))).toEqual(expected);
  });

  CORTEX_M.test("for Cortex-M", () => {
    const generate = "ivm64-fsgen --runtime inc; ivm64-fsgen > ivmfs.c";
    const link = `${CORTEX_M.link} -Iinc $P/ivmfs-stored/cortex-m.o ivmfs.c $P/ivmfs-walk.c`;
    expect(walked(script(scratch(), `${generate}; ${link}; ${CORTEX_M.start()}`))).toEqual(
      expected,
    );
  });
});

describe("an object does not link without the runtime, where it would use the real disk", () => {
  const refusesToLink = (compiler, flags) => {
    const main = '#include <stdio.h>\nint main(void) { return !fopen("victim", "w"); }\n';
    const command = `ivm64-fsgen --cc '${compiler}' -o data.o; ${compiler} ${flags} data.o main.c`;
    const { status, stderr } = sh(command, { cwd: folderOf({ "main.c": main }) });
    expect(status).toBe(1);
    expect(stderr).toMatch(/also_link_the_C_file_from_ivm64_fsgen.*undefined reference/);
  };

  DESKTOP.test("on glibc", () => {
    for (const flags of ["", "-static", "-O2 -flto -Wl,--gc-sections"]) refusesToLink("gcc", flags);
  });

  CORTEX_M.test("with semihosting", () => refusesToLink(ARM_GCC, "--specs=rdimon.specs"));
});

test("a ? in a path reaches the assembler in octal, the only escape of it that clang reads", () => {
  const cwd = folderOf({ "a\\?": "x", cc: 'cat > "$5"' });
  const source = script(cwd, "ivm64-fsgen --cc 'sh cc' -o source.s a*; cat source.s");
  expect(source).toContain(String.raw`.incbin "a\\\077", 0, 1`);
});

test("an empty ivm64 object has the form that its linker takes", () => {
  const lines = script(scratch(), "ivm64-fsgen -o empty.o; cat empty.o").split("\n");
  expect(lines[0]).toBe("##:ivm64:obj-id: ivmfs");
  expect(lines.slice(2, 4)).toEqual(["EXPORT ivmfs_image", "ivmfs_image:"]);
  // Three entries, the first a directory; the names are "", "tmp" and "work".
  expect(lines[4]).toMatch(
    /^data8 \[ 0x0000006400000003( 0x[\da-f]{16}){9} 0x6b726f7700706d74 0x0{16} \]$/,
  );
});

describe("where inputs go", () => {
  const adding = (cwd, args) => found(cwd, `ivm64-fsgen --cc gcc -o $OUT ${args}`);

  DESKTOP.test("no input gives /tmp and /work", () => {
    expect(adding(scratch(), "")).toEqual(BARE);
  });

  DESKTOP.test("a directory is added empty, and a file brings its parents", () => {
    expect(adding(folderOf({ ...FILES, "other/c": "" }), "other in/sub/b ./in//sub/b")).toEqual({
      ...BARE,
      ...under("/work/", { "other/": "", "in/": "", "in/sub/": "", "in/sub/b": B }),
    });
  });

  DESKTOP.test("-r adds all below, and a link stays a link", () => {
    expect(adding(join(folderOf(FILES), "in"), "-r .")).toEqual({
      ...BARE,
      ...under("/work/", { a: A, link: { link: "sub/b" }, "sub/": "", "sub/b": B }),
    });
  });

  DESKTOP.test("an absolute path keeps its place", () => {
    const cwd = folderOf(FILES);
    expect(adding(cwd, `${cwd}/in/a`)).toMatchObject({ [`${cwd}/`]: "", [`${cwd}/in/a`]: A });
  });

  DESKTOP.test("a path through .. goes where that leads from /work", () => {
    expect(adding(join(folderOf(FILES), "in/sub"), "../a")).toEqual({ ...BARE, "/a": A });
  });
});

describe("the output is the same bytes", () => {
  const files = { ...FILES, "in/\xc3\xa9 b": "" };
  const list = "in\r\n\r\nin/é b\r\nin/sub/b\r\nin/link\r\nin/a";
  const expected = () => script(folderOf(files), "ivm64-fsgen -r in");

  test.each([
    ["find's list", "find in | sort -r | ivm64-fsgen --files-from -", ""],
    ["find's -print0", "find in -print0 | ivm64-fsgen --null --files-from -", ""],
    ["a list with a BOM and CRLF", "ivm64-fsgen --files-from -", `\ufeff${list}`],
    ["a list in UTF-16", "ivm64-fsgen --files-from -", Buffer.from(`\ufeff${list}`, "utf16le")],
    [
      "two lists and an argument",
      "ivm64-fsgen in/link --files-from <(echo in/sub/b) --files-from -",
      "in/a\nin/é b",
    ],
    ["-o with a name in .c", "ivm64-fsgen -r in -o out.c; cat out.c", ""],
  ])("from %s as from -r in another folder", (_, command, input) => {
    expect(script(folderOf(files), command, { input })).toBe(expected());
  });

  DESKTOP.test("in an ELF object made in another folder", () => {
    const command = "ivm64-fsgen --cc gcc -o out.o -r in; cksum < out.o";
    expect(script(folderOf(FILES), command)).toBe(script(folderOf(FILES), command));
  });

  test("when standard output is one of the inputs, which is left out", () => {
    const { stderr, text } = sh("ivm64-fsgen -r in > in/ivmfs.c; cat in/ivmfs.c", {
      cwd: folderOf(files),
    });
    expect(stderr).toBe("ivm64-fsgen: warning: in/ivmfs.c is the output, so it is left out\n");
    expect(text).toBe(expected());
  });
});

test("a link that leads to nothing embedded gets a warning", () => {
  const { status, stderr } = run("ivm64-fsgen", ["in/link", "loop"], {
    cwd: folderOf({ ...FILES, loop: { link: "loop" } }),
  });
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /^.*in\/link is a link to sub\/b, which is not embedded.*\n.*loop is a dangling link.*\n$/,
  );
});

test("--runtime alone writes dirent.h and prints nothing", () => {
  const cwd = scratch();
  expect(succeeded(run("ivm64-fsgen", ["--runtime", "inc"], { cwd })).length).toBe(0);
  expect(readdirSync(join(cwd, "inc"))).toEqual(["dirent.h"]);
});

describe("what is refused leaves the output as it was", () => {
  const refuses = (command, message) => {
    const cwd = folderOf({ ...FILES, "out.o": "old" });
    expectFailure(sh(command, { cwd }), message);
    expect(readFileSync(join(cwd, "out.o"), "utf8")).toBe("old");
  };

  test.each([
    ["a missing file", "ivm64-fsgen -o out.o in/a absent", /cannot read absent: no such file/],
    ["an empty name", "ivm64-fsgen -o out.o ''", /name is empty/],
    ["a missing list", "ivm64-fsgen -o out.o --files-from absent", /cannot read absent/],
    [
      "-print0 without --null",
      "find . -print0 | ivm64-fsgen -o out.o --files-from -",
      /add --null/,
    ],
    ["--null without a list", "ivm64-fsgen -o out.o --null", /--files-from/],
    ["a device", "ivm64-fsgen -o out.o /dev/null", /is a pipe, a socket or a device/],
    [
      "two files for one place",
      "touch a; cd in/sub; ivm64-fsgen -o ../../out.o ../a ../../a",
      /another file is in the place of a/,
    ],
    [
      "a path through an embedded link",
      "ln -s in l; ivm64-fsgen -o out.o l l/a",
      /a link is in the place of l/,
    ],
    ["--cc without an object", "ivm64-fsgen --cc gcc", /name it with -o/],
    ["a missing compiler", "ivm64-fsgen -o out.o --cc ./absent", /cannot run ".\/absent"/],
    ["a compiler that makes nothing", "ivm64-fsgen -o out.o --cc true", /true made no object/],
  ])("%s", (_, command, message) => refuses(command, message));

  DESKTOP.test("a compiler that does not make ELF", () => {
    refuses("ivm64-fsgen -o out.o --cc 'gcc -U__ELF__'", /does not make ELF objects/);
  });

  // Root reads everything, until it gives up the capability.
  testWith("setpriv")("an unreadable file", () => {
    const asUser =
      process.getuid() === 0 ? "setpriv --bounding-set=-dac_override,-dac_read_search" : "";
    refuses(
      `chmod 0 in/a; ${asUser} ivm64-fsgen -o out.o -r in`,
      /cannot read in\/a: permission denied/,
    );
  });
});

test("over 1 GiB is refused as C, with the way out", () => {
  const cwd = folderOf({ huge: "" });
  truncateSync(join(cwd, "huge"), 2 ** 30);
  expectFailure(run("ivm64-fsgen", ["huge"], { cwd }), /over the limit of 1 GiB.*-o ivmfs.o/);
});

testWith("/usr/bin/time")("an ivm64 object is streamed, in less memory than its data", () => {
  const cwd = folderOf({ big: "" });
  truncateSync(join(cwd, "big"), 160e6);
  const [bytes, kibibytes] = script(
    cwd,
    "/usr/bin/time -f %M -o peak ivm64-fsgen big -o >(wc -c) | cat; cat peak",
  ).split("\n");
  expect(Number(bytes)).toBeGreaterThan(320e6);
  expect(kibibytes * 1024).toBeLessThan(160e6);
});
