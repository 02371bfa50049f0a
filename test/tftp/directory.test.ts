import { execFileSync } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { DirectoryStorage } from "../../src/tftp/index.js";
import { filesIn, folderWith, serve } from "./support/server.js";
import { data, error, firstReply, rrq, upload, wrq } from "./support/wire.js";

vi.mock("node:fs/promises", async (original) => {
  const real = await original();
  return { ...real, open: vi.fn(real.open) };
});

const NOT_FOUND = error(1, "file not found");
const LEADS_OUT = error(2, "a link leads out of the served directory");

/** Serves `root`, whose sibling has a name that starts with the same letters. */
async function withSibling() {
  const top = folderWith({ "root/boot/a": "inside", "root-private/secret": "secret" });
  const [root, outside] = [join(top, "root"), join(top, "root-private")];
  for (const [name, target] of Object.entries({
    file: "../root-private/secret",
    folder: outside,
    up: "..",
    dangling: join(outside, "new"),
    loop: "loop",
    latest: "boot/a",
    absolute: join(root, "boot"),
  })) {
    symlinkSync(target, join(root, name));
  }
  execFileSync("mkfifo", [join(root, "pipe")]);
  const served = await serve({}, { directory: root, overwrite: true, ignoreCase: true });
  return { ...served, root, outside };
}

test.each(["boot/a", "/boot/a", "boot\\a", "\\boot\\a", "//boot/./a", "latest", "absolute/a"])(
  "%s names the file inside",
  async (name) => {
    expect(await firstReply(await withSibling(), rrq(name))).toBe(data(1, "inside"));
  },
);

test.each([
  ["../root-private/secret", error(2, 'a name may not hold ".."')],
  ["boot\\..\\..\\root-private\\secret", error(2, 'a name may not hold ".."')],
  ["file", LEADS_OUT],
  ["FILE", LEADS_OUT],
  ["folder/secret", LEADS_OUT],
  ["folder/new", LEADS_OUT],
  ["up/root/boot/a", LEADS_OUT],
  ["dangling", NOT_FOUND],
  ["loop", NOT_FOUND],
  ["boot/a/b", NOT_FOUND],
  ["boot", error(2, "not a regular file")],
  ["pipe", error(2, "not a regular file")],
  ["", error(2, "the name lacks a file part")],
  ["new/", error(2, "the name lacks a file part")],
  ["a\nb", error(2, "a name may not hold control characters")],
])("%j is neither read nor written", async (name, refusal) => {
  const served = await withSibling();
  expect(await firstReply(served, rrq(name))).toBe(refusal);
  expect(await firstReply(served, wrq(name))).toBe(refusal);
  expect(filesIn(served.outside)).toEqual({ secret: "secret" });
});

test.runIf(process.platform === "linux").each([rrq("boot/secret"), wrq("boot/secret")])(
  "%j is refused when its directory becomes a link between the check and the opening",
  async (request) => {
    const served = await withSibling();
    await upload(served, "boot/secret", "harmless");
    vi.mocked(open).mockImplementationOnce((...args) => {
      renameSync(join(served.root, "boot"), join(served.root, "moved"));
      symlinkSync(served.outside, join(served.root, "boot"));
      return open(...args);
    });
    expect(await firstReply(served, request)).toBe(LEADS_OUT);
    expect(filesIn(served.outside)).toEqual({ secret: "secret" });
  },
);

test("an absolute path starts at the directory, and no directory is made for it", async () => {
  const served = await withSibling();
  const name = join(served.outside, "secret");
  expect(await firstReply(served, rrq(name))).toBe(NOT_FOUND);
  expect(await firstReply(served, wrq(name))).toBe(error(1, "no such directory"));
});

test("an upload through a link inside replaces its target, and the link stays", async () => {
  const served = await withSibling();
  await upload(served, "latest", "new");
  expect(filesIn(join(served.root, "boot"))).toEqual({ a: "new" });
  expect(lstatSync(join(served.root, "latest")).isSymbolicLink()).toBe(true);
});

test("a directory that is a link is followed anew for each request", async () => {
  const top = folderWith({ "1/a": "one", "2/a": "two" });
  const directory = join(top, "current");
  symlinkSync("1", directory);
  const served = await serve({}, { directory });
  expect(await firstReply(served, rrq("a"))).toBe(data(1, "one"));
  rmSync(directory);
  symlinkSync("2", directory);
  expect(await firstReply(served, rrq("a"))).toBe(data(1, "two"));
});

test("a system error reaches the client without the path", async () => {
  const served = await serve({}, { maxNameLength: 512 });
  expect(await firstReply(served, rrq("n".repeat(300)))).toBe(
    error(2, "the name is too long for the file system"),
  );
});

test("a DirectoryStorage guards its names when it is called directly, too", async () => {
  const storage = new DirectoryStorage(join(folderWith({ "root/a": "", b: "" }), "root"));
  await expect(storage.read({ name: "../b" })).rejects.toMatchObject({ kind: "accessViolation" });
});

describe("letter case", () => {
  const FILES = { "Boot/BCD": "upper", "Boot/bcd": "lower" };

  test("matters by default", async () => {
    expect(await firstReply(await serve(FILES), rrq("boot/BCD"))).toBe(NOT_FOUND);
  });

  test("is ignored in each part with ignoreCase, where an exact match wins", async () => {
    const served = await serve(FILES, { ignoreCase: true });
    expect(await firstReply(served, rrq("\\BOOT\\bcd"))).toBe(data(1, "lower"));
    expect(await firstReply(served, rrq("\\boot\\Bcd"))).toBe(data(1, "upper"));
  });

  test("is ignored in every folder that matches, not just in the first", async () => {
    const files = { BOOT: "", "Boot/Fonts/a": "", "Boot/Bcd/b": "", "boot/bcd": "found" };
    const served = await serve(files, { ignoreCase: true, overwrite: true });
    symlinkSync("nowhere", join(served.directory, "BOOt"));
    symlinkSync("..", join(served.directory, "BOot"));
    for (const name of ["\\Boot\\BCD", "BOOT/BCD"]) {
      expect(await firstReply(served, rrq(name))).toBe(data(1, "found"));
    }
    await upload(served, "Boot/BCD", "new");
    expect(filesIn(join(served.directory, "boot"))).toEqual({ bcd: "new" });
  });

  test("of a new file's folder is the closest that exists", async () => {
    const served = await serve(
      { "A/x": "", "a/b/x": "", "a/B/x": "" },
      { ignoreCase: true, write: true },
    );
    symlinkSync("../..", join(served.directory, "a/B/new"));
    await upload(served, "A/b/new", "dump");
    expect(filesIn(join(served.directory, "a/b"))).toEqual({ new: "dump", x: "" });
  });

  test("is searched to an end where links give a name countless spellings", async () => {
    const served = await serve({}, { ignoreCase: true });
    for (const name of ["a", "A"]) symlinkSync(".", join(served.directory, name));
    expect(await firstReply(served, rrq(`${"a/".repeat(100)}b`))).toBe(NOT_FOUND);
  });

  test("does not make a second file of an upload with ignoreCase", async () => {
    const served = await serve({ "Dumps/Ram": "old" }, { ignoreCase: true, overwrite: true });
    await upload(served, "DUMPS/RAM", "new");
    await upload(served, "dumps/Rom", "");
    expect(readdirSync(join(served.directory, "Dumps"))).toEqual(["Ram", "Rom"]);
    expect(readFileSync(join(served.directory, "Dumps/Ram"), "utf8")).toBe("new");
  });
});
