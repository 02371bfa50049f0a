// An output that is also an input is replaced only if the same command wrote it.
import { expect, test } from "vitest";
import { expectFailure, scratch, sh } from "../support/commands.js";
import { testWith } from "../support/tools.js";

const LLFS = "mkllfs d d/m.o";
const IVM64 = "ivm64-fsgen -r d -o d/m.o";
const ELF = `${IVM64} --cc gcc`;
const LICENCE = "{ seq -f '// line %g of a licence' 900; cat d/m.o; } > new; mv new d/m.o";

function folderAfter(script) {
  const cwd = scratch();
  expect(sh(`mkdir d; seq 40000 > d/a; ${script}; cp d/m.o old`, { cwd }).status).toBe(0);
  return cwd;
}

function expectKept(first, second) {
  const cwd = folderAfter(first);
  expectFailure(sh(second, { cwd }), /would replace d\/m\.o, which is an input/);
  expect(sh("cmp old d/m.o", { cwd }).status).toBe(0);
}

function expectReplaced(first, second) {
  const { status, stderr } = sh(second, { cwd: folderAfter(first) });
  expect([status, stderr]).toEqual([0, expect.stringContaining("d/m.o is the output")]);
}

test.each([
  [LLFS, IVM64],
  [IVM64, LLFS],
  ["echo 'Notes. Written by mkllfs users' > d/m.o", LLFS],
])("the file from %s is kept from %s", expectKept);

test.each([LLFS, IVM64])("%s replaces its output, with a licence in front too", (command) => {
  expectReplaced(command, command);
  expectReplaced(`${command}; ${LICENCE}`, command);
});

testWith("gcc")("only ivm64-fsgen replaces an ELF object, and only its own", () => {
  const compile = "echo 'int x;' | gcc -x c -c -o d/m.o -";
  for (const command of [LLFS, IVM64, ELF]) expectKept(compile, command);
  expectKept(ELF, LLFS);
  expectReplaced(ELF, ELF);
});
