import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fsgen } from "../../../src/embed.js";
import { expectFailure, ROOT, run, scratch, sh, succeeded } from "../../support/commands.js";
import { testWith } from "../../support/tools.js";

const LAMPS = readFileSync(join(ROOT, "fixtures/fsgen/lamps.fs"), "utf8");
const folder = scratch();

function generate(description, name = "a.fs") {
  writeFileSync(join(folder, name), description);
  return fsgen({ file: join(folder, name) }).toString();
}

describe("a fault gives its file, line and cause", () => {
  test.each([
    ["/a\nr{\nx;\n", "2: r{ is never closed; end it with r}"],
    ["/a\nr{\nw}\n", "2: r{ is never closed"],
    ["/a\nr{\n/b\nr{\nr}\n", "2: r{ is never closed"],
    ["%{\n/a\n%{\n%}\n", "1: %{ is never closed"],
    ["/a\nls{\nx;\n  ls}\n", "2: ls{ is never closed; put the ls} of line 4 in the first column"],
    ["/a\nr{ x; r}\n", "2: text follows r{"],
    ["/a\nw}\n", "2: w} closes nothing"],
    ["# first\n\nr{\nr}\n/a\n", "3: r{ comes before any route"],
    ["/a\n\tr{\nr}\n", '2: "r{" is indented'],
    [" /a\n", '1: "/a" is indented'],
    ["/a\nint x;\n", '2: "int x;" is no command'],
    ["/* why */\n/a\n", '1: "/* why */" is no route; start a comment with #'],
    ["// why\n/a\n", '1: "// why" is no route'],
    ["/a # why\n", "1: a comment follows the route"],
    ["/a\n/b\n/a\n", '3: "/a" repeats the route of line 1'],
    ["/a/{x}\n/a/{y}/\n", '2: "/a/{y}/" repeats the route of line 1'],
    ["/a\ns{\ns}\ns{\ns}\n", '4: "/a" already has s{, on line 2'],
    ["/{1x}\n", '1: the variable "1x" is no C identifier'],
    ["/{}\n", '1: the variable "" is no C identifier'],
    ["/{int}\n", '1: the variable "int" is no C identifier'],
    ["/{r}\n", '1: the variable "r" clashes'],
    ["/{unix}\n", '1: the variable "unix" is a macro in C'],
    ["/{fsgen_vars}\n", '1: the variable "fsgen_vars" clashes'],
    ["/{x}/{x}\n", '1: the variable "x" is in the route twice'],
    ["/{dir}\nls{\nls}\n", '1: the variable "dir" clashes with a parameter of ls{ on line 2'],
    ["/{x}.txt\n", '1: "{x}.txt" has a brace'],
    ["/a//b\n", "1: the route has two slashes in a row"],
    ["/a/../b\n", "1: no file can be named .."],
    ["/a\x1b[2J\n", '1: "a\\x1b[2J" has a control character'],
    [`/${"é".repeat(513)}\n`, `1: "${"é".repeat(57)}..." is over the limit of 1024 bytes`],
    ["/a".repeat(65), "1: the route is over the limit of 64 segments"],
    ["/a\nr{\nr}\n/a/b\n", '2: r{ makes "/a" a file, but line 4 gives it children'],
    ["/a/{b}/c\n/a\nw{\nw}\n", '3: w{ makes "/a" a file, but line 1 gives it children'],
    ["/a\nr{\nr}\nls{\nls}\n", '2: r{ makes "/a" a file, but ls{ on line 4 lists it'],
    ["/\nr{\nr}\n", '2: r{ makes "/" a file, but a last / means a directory'],
    ["farbfeld\0\0\0\x01", "1: this is not text"],
    ["", "1: the description has no route"],
  ])("%j", (description, fault) => {
    expect(() => generate(description)).toThrow(`a.fs:${fault}`);
  });

  test("any mix of commands gives C or such a fault", () => {
    const line = fc.constantFrom(
      ...["/", "/a", "/a/", "/a/{n}", "/{x}/b", "# c", "", "x", "%{\n%}", "r{", "r}"],
      ...["r", "w", "s", "ls"].map((kind) => `${kind}{\n${kind}}`),
    );
    const outcome = (lines) => {
      try {
        return generate(lines.join("\n"));
      } catch (error) {
        return error.message;
      }
    };
    fc.assert(
      fc.property(fc.array(line), (lines) => {
        expect(outcome(lines)).toMatch(/^\/\* Generated|a\.fs:\d+: .+; .+$/);
      }),
    );
  });
});

describe("the C file", () => {
  test.each([
    ["CRLF", LAMPS.replaceAll("\n", "\r\n")],
    ["a BOM", `\ufeff${LAMPS}`],
    ["UTF-16", Buffer.from(`\ufeff${LAMPS}`, "utf16le")],
    ["blanks after commands", LAMPS.replace(/^(\/.*|(%|r|w|s|ls)[{}])$/gm, "$1 \t")],
    ["no last newline", LAMPS.trimEnd()],
  ])("%s makes no difference", (_, description) => {
    expect(generate(description)).toBe(generate(LAMPS));
  });

  test("it includes the five headers in order, and no other", () => {
    expect(generate(LAMPS).match(/(?<=^#include ).*/gm)).toEqual(
      ["u", "libc", "fcall", "thread", "9p"].map((name) => `<${name}.h>`),
    );
  });

  test("a block is copied as it is, even where it looks like a description", () => {
    const body = "\n#define A $&  \n/a\n\t r}\nw{\n%}\n\n";
    expect(generate(`/a\nr{\n${body}r}\n`)).toContain(`{\n${body}}}\n`);
  });

  test("its function is named after the file, as far as C allows", () => {
    expect(generate("/a", "9 my-fs.v2.fs")).toContain("\ngetfs_9_my_fs_v2(void)\n");
  });

  testWith("cc")("the compiler's errors point into the description", () => {
    const cwd = scratch();
    const lines = [
      "%{",
      "int a = one;",
      "%}",
      "/{x}",
      "r{",
      "",
      "two;",
      "r}",
      "%{",
      "int b = three;",
      "%}",
    ];
    writeFileSync(join(cwd, 'é "??.fs'), lines.join("\r\n"));
    const { stderr } = sh("fsgen --runtime lib *.fs > a.c; cc -I lib -c a.c", { cwd });
    expect(stderr.match(/^.*?:\d+(?=:\d+: error)/gm)).toEqual(
      [2, 7, 10].map((n) => `é "??.fs:${n}`),
    );
  });

  testWith("cc")("common names in the user's code meet none of ours", () => {
    const cwd = scratch();
    const code = "static int Node, Place, fsread, walk, root;\n#define name !\n#define p !";
    writeFileSync(
      join(cwd, "a.fs"),
      `%{\n${code}\n%}\n/{n}/{dir}/{read}\nr{\nrespond(r, dir);\nr}`,
    );
    succeeded(sh("fsgen --main --runtime lib -o a.c a.fs; cc -I lib -c a.c", { cwd }));
  });
});

describe("the command", () => {
  test("only --main adds an entry point", () => {
    const output = (...args) =>
      String(succeeded(run("fsgen", [...args, "fixtures/fsgen/lamps.fs"], { cwd: ROOT })));
    expect(output()).not.toContain("threadmain");
    expect(output("--main")).toContain("\nthreadmain(");
  });

  test("--runtime alone writes the five headers, and nothing to stdout", () => {
    const directory = join(scratch(), "new", "lib");
    expect(succeeded(run("fsgen", ["--runtime", directory]))).toHaveLength(0);
    expect(readdirSync(directory)).toEqual(
      expect.arrayContaining(["u.h", "libc.h", "fcall.h", "thread.h", "9p.h"]),
    );
  });

  test("a fault is one line, and nothing is written", () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "a.fs"), "/a\nr{\n");
    writeFileSync(join(cwd, "a.c"), "old");
    const result = run("fsgen", ["-o", "a.c", "--runtime", "lib", "a.fs"], { cwd });
    expectFailure(result, /^fsgen: a\.fs:2: r\{ is never closed/);
    expect(readFileSync(join(cwd, "a.c"), "utf8")).toBe("old");
    expect(existsSync(join(cwd, "lib"))).toBe(false);
  });

  test.each([
    [[], "no description is named"],
    [["--main", "--runtime", "lib"], "no description is named"],
    [["missing.fs"], "cannot read missing.fs"],
    [["/dev/zero"], "over the limit of 4 MiB"],
  ])("%j is refused", (args, message) => {
    expectFailure(run("fsgen", args, { cwd: scratch() }), message);
  });
});
