// Names and paths are written here with one character for each byte.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { DirectoryStorage, TftpError } from "../../src/tftp/index.js";
import { testWith } from "../support/tools.js";
import { get, put } from "./support/clients.js";
import { folderWith, serve } from "./support/server.js";
import { ack, data, error, firstReply, rrq, upload, wrq } from "./support/wire.js";

const NOT_FOUND = error(1, "file not found");

async function serveBytes(files, options = {}) {
  const served = await serve({}, { write: true, ...options });
  const path = (name) => Buffer.from(`${served.directory}/${name}`, "latin1");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path(dirname(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  return { ...served, path, list: (folder = ".") => readdirSync(path(folder), "latin1") };
}

test("a name that is not UTF-8 also finds its Latin-1 reading", async () => {
  const served = await serve({ "é..bin": "found" });
  for (const name of ["\xc3\xa9..bin", "\xe9..bin"]) {
    expect(await firstReply(served, rrq(name))).toBe(data(1, "found"));
  }
});

test("a storage gets such a name as text without control characters, and as bytes", async () => {
  const requests = [];
  const served = await serve({}, { storage: { read: (request) => void requests.push(request) } });
  for (const name of ["\\a\\\x82\xe9", "\xc3\xa9"]) await firstReply(served, rrq(name));
  expect(requests.map(({ name, nameBytes }) => [name, nameBytes])).toEqual([
    ["a/\ufffdé", Buffer.of(0x61, 0x2f, 0x82, 0xe9)],
    ["é", undefined],
  ]);
});

test("a storage that changes a name before it passes the request on gets that file", async () => {
  const directory = new DirectoryStorage(folderWith({ é: "outer", "board/é": "inner" }));
  const read = (request) => directory.read({ ...request, name: `board/${request.name}` });
  const served = await serve({}, { storage: { read } });
  expect(await firstReply(served, rrq("\xe9"))).toBe(data(1, "inner"));
});

describe.runIf(process.platform === "linux")("a name that is not UTF-8", () => {
  test.each(["up\xe9", "\x83\x65\x83\x58", "d\xe9/\xc3\xa9", "a\xff", "\xe9".repeat(255)])(
    "is stored and fetched under its own bytes: case %#",
    async (name) => {
      const served = await serveBytes({ "d\xe9/other": "" });
      await upload(served, name, "dump");
      expect(readFileSync(served.path(name), "utf8")).toBe("dump");
      expect(await firstReply(served, rrq(name))).toBe(data(1, "dump"));
    },
  );

  test("prefers its own bytes to its Latin-1 reading", async () => {
    const served = await serveBytes({ "\xe9": "exact", "\xc3\xa9": "text" });
    expect(await firstReply(served, rrq("\xe9"))).toBe(data(1, "exact"));
    expect(await firstReply(served, rrq("\xc3\xa9"))).toBe(data(1, "text"));
  });

  test("is uploaded over the file that a download would get", async () => {
    const served = await serveBytes({ "\xc3\xa9/\xc3\xa9": "old" }, { overwrite: true });
    for (const name of ["\xe9/\xe9", "\xe9/\xe8"]) await upload(served, name, "new");
    expect(served.list("\xc3\xa9")).toEqual(["\xc3\xa9", "\xe8"]);
  });

  test("may be the target of a link, which still may not lead out", async () => {
    const served = await serveBytes({ "\xe9": "found" });
    symlinkSync(served.path("\xe9"), served.path("in"));
    symlinkSync("..", served.path("\xe8"));
    expect(await firstReply(served, rrq("in"))).toBe(data(1, "found"));
    expect(await firstReply(served, rrq("\xe8/a"))).toMatch("a link leads out");
  });

  test("has only the case of its ASCII letters ignored", async () => {
    const served = await serveBytes({ "Up\xe9": "found" }, { ignoreCase: true });
    expect(await firstReply(served, rrq("uP\xe9"))).toBe(data(1, "found"));
    expect(await firstReply(served, rrq("up\xc9"))).toBe(NOT_FOUND);
  });

  test.each(["\xe9\x1b", "\xe9\xc2\x9b", "\xe9/../a"])("is checked too: %j", async (name) => {
    expect(await firstReply(await serveBytes({}), wrq(name))).toMatch("a name may not hold");
  });

  testWith("curl")("makes the round trip with curl", async () => {
    const served = await serveBytes({});
    await put("curl", served, "up%E9", "dump");
    expect(served.list()).toEqual(["up\xe9"]);
    expect(String(await get("curl", served, "up%E9"))).toBe("dump");
  });
});

describe("a name with 0xFF", () => {
  test.each([
    ["pxelinux.0\xff", "loader"],
    ["pxelinux.0\xff\xff\xff", "loader"],
    ["pxelinux.0\xff\x01\x04/", "loader"],
    ["\xc3\xa9\xff", "text"],
    ["a\xff", "whole"],
  ])("is read up to it where no file has the whole name: %j", async (name, content) => {
    const served = await serve({ "pxelinux.0": "loader", é: "text", a: "cut", aÿ: "whole" });
    expect(await firstReply(served, rrq(name))).toBe(data(1, content));
  });

  test.each(["absent\xff", "\xff", "..\xff"])("finds nothing as %j", async (name) => {
    expect(await firstReply(await serve(), rrq(name))).toBe(NOT_FOUND);
  });

  test("is cut for any storage that lacks the file, but not for one that refuses it", async () => {
    function read({ name }) {
      if (name.length === 1) return Buffer.from(name);
      throw new TftpError(name[0] === "a" ? "notFound" : "accessViolation", "no");
    }
    const served = await serve({}, { storage: { read } });
    expect(await firstReply(served, rrq("a\xff"))).toBe(data(1, "a"));
    expect(await firstReply(served, rrq("b\xff"))).toBe(error(2, "no"));
  });

  test("is not cut for an upload", async () => {
    const served = await serve({ a: "old" }, { write: true });
    expect(await firstReply(served, wrq("a\xff"))).toBe(ack(0));
  });
});
