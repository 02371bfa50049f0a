// Programs that bring their own threadmain or main.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { scratch, sh } from "../../support/commands.js";
import { FIELDS, message, T } from "./client.js";
import { connect, listening, OURS, PLAN9PORT, session } from "./servers.js";

const withLamps = ({ link }, name) => link(name, `${name}.c a.c`, "fsgen lamps.fs > a.c");
const readsVersion = async (c) => expect(await c.read("version")).toBe("lamps 1\n");

describe.each([OURS, PLAN9PORT])("on $name", (library) => {
  library.test("a threadmain that sets no descriptor serves stdio", () =>
    session(withLamps(library, "own-threadmain"), readsVersion),
  );
});

describe("on our runtime", () => {
  const { test, link } = OURS;
  const ownMain = () => withLamps(OURS, "own-main");

  test("a main serves stdio, and what a handler prints stays out of the conversation", () =>
    session(
      ownMain(),
      async (c) => {
        const fid = await c.open('odd/"quoted" \\n %s ??/*é😀*/x');
        expect(String(await c.ask("read", fid, 0, 99))).toBe("odd");
      },
      { stderr: "this is no part of the conversation\n" },
    ));

  test("a main that ends with threadexits serves what it has posted", () =>
    listening(ownMain(), async (path) => readsVersion(await connect(path))));

  test("a main that returns before it has served says so", () => {
    const path = join(scratch(), "socket");
    expect(sh(`${ownMain()} -r ${path}`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^\S+own-main: .* before it served .*threadexits\(nil\)\n$/),
    });
    expect(existsSync(path)).toBe(false);
  });

  for (const [words, line] of [
    ["-o 3 3< /dev/null", "cannot write replies to descriptor 3: Bad file descriptor"],
    ["> /dev/full", "cannot write replies to descriptor 1: No space left on device"],
    ["-i 3 3< .", "cannot read requests from descriptor 3: Is a directory"],
    ["-i 3 3<&-", "cannot read requests from descriptor 3: Bad file descriptor"],
    [">&-", "cannot write replies to descriptor 1: Bad file descriptor"],
  ]) {
    test(`a descriptor that cannot serve is an error: ${words}`, () => {
      const input = message(T.version, 0xffff, ...FIELDS.version(8192));
      expect(sh(`${ownMain()} ${words}`, { input })).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(new RegExp(`^\\S+: ${line}; .+\n$`)),
      });
    });
  }

  test("a program with no entry point says so", () => {
    expect(sh(link("headless", "a.c", "fsgen lamps.fs > a.c"))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^\S+: .* no threadmain .* --main.*\n$/),
    });
  });
});
