// Names that both Unix and plan9port have, with different meanings.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect } from "vitest";
import { scratch, sh, succeeded } from "../../support/commands.js";
import { OURS, PLAN9PORT, session } from "./servers.js";

const EXPECTED = `3 3 <new>
1 n -1 -1 No such file or directory
0 1
16 8 -12 16 4294967296
0<x10>0<X1p3>150<x>0<>NaN<(1)>0<-nan>
25250 19852 31646
glenda ${userInfo().username}
1000 minutes, 1000 minutes
interrupted
1
from the PATH
second registered
first registered
`;

describe.each([OURS, PLAN9PORT])("on $name", ({ test, link }) => {
  test("files, numbers and processes are as in plan9port", () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "file"), "a much longer text");
    const output = sh(link("namesakes", "namesakes.c"), { cwd, env: { USER: "glenda" } });
    expect(String(succeeded(output))).toBe(EXPECTED);
  });
});

describe("on our runtime", () => {
  const { test, build } = OURS;

  test("Unix's forms of them work too", () => {
    const cwd = scratch();
    const file = join(cwd, "a");
    const use = async (c) => {
      for (const [how, data, result] of [
        ["truncate", "first", "first"],
        ["append", "+", "first+"],
        ["keep", "F", "First+"],
        ["mixed", "two", "two"],
        ["truncate", "3", "3"],
      ]) {
        await c.write(`file/${how}/a`, data);
        expect(readFileSync(file, "utf8"), how).toBe(result);
      }
      await expect(c.write("file/ambiguous/a", "4")).rejects.toThrow("failed");
      expect(statSync(file).mode & 0o777).toBe(0o600);
      expect(await c.read("calls")).toBe("3 4 71 25 -1 32767");
    };
    return session(build("unix"), use, { cwd });
  });

  const compile = (flags, code) =>
    sh(`cc ${flags} -I lib9p -fsyntax-only -x c -`, {
      cwd: dirname(build("unix")),
      input: `#include <u.h>\n#include <libc.h>\n${code}`,
    });

  for (const name of ["accept", "listen", "syslog", "times", "wait", "waitpid"]) {
    test(`${name} is not declared, and is free for a program's functions and members`, () => {
      const call = compile("-Werror=implicit-function-declaration", `void f(void) { ${name}(); }`);
      expect(call).toMatchObject({ status: 1, stderr: expect.stringContaining("implicit") });
      const own = `static int ${name}(void) { return 0; }
        struct { int (*${name})(void); } calls = {${name}};
        int f(void) { return ${name}() + calls.${name}(); }`;
      succeeded(compile("-Wall -Werror", own));
    });
  }

  for (const [call, error] of [
    ["ctime(time(0))", "only the Unix form"],
    ["gmtime(0)", "only the Unix form"],
    ["localtime((ulong)argc)", "only the Unix form"],
    ['putenv("a", "b")', "too many arguments"],
  ]) {
    test(`Plan 9's ${call} does not compile, even with warnings off`, () => {
      expect(compile("-w", `void f(int argc) { ${call}; }`)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(error),
      });
    });
  }
});
