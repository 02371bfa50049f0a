// What generated code does, which must be the same on every lib9p.
import fc from "fast-check";
import { describe, expect } from "vitest";
import { sh, succeeded } from "../../support/commands.js";
import { DMDIR, OEXEC, ORCLOSE, ORDWR, OREAD, OTRUNC, OWRITE, parseDirs } from "./client.js";
import { OURS, PLAN9PORT, session } from "./servers.js";

const names = (dirs) => dirs.map(({ name }) => name);

describe.each([OURS, PLAN9PORT])("on $name", ({ test, buildBoth, sessionTest }) => {
  const [lamps, later, faulty] = ["lamps", "later", "faulty"].map(sessionTest);

  lamps("a write and a read reach their handlers with the route's variable", async (c) => {
    expect(await c.write("lamp/7/level", "42")).toBe(2);
    expect(await c.read("lamp/7/level")).toBe("7 42\n");
    expect(await c.read("lamp/8/level")).toBe("8 0\n");
    await expect(c.read("lamp/kitchen/level")).rejects.toThrow("no such lamp");
  });

  lamps("write data ends with a NUL, even when it is empty or fills the message", async (c) => {
    for (const data of ["123456", "9", "", "77".padStart(8192 - 24)]) {
      expect(await c.write("lamp/1/level", data)).toBe(data.length);
      expect(await c.read("lamp/1/level")).toBe(`1 ${Number(data)}\n`);
    }
  });

  lamps("a read gives the bytes at its offset, and none past the end", async (c) => {
    const fid = await c.open("version");
    expect((await c.pieces(fid, 3)).map(String)).toEqual(["lam", "ps ", "1\n"]);
    expect(await c.ask("read", fid, 2n ** 62n, 10)).toHaveLength(0);
  });

  lamps("a control file parses commands, and names those that it refuses", async (c) => {
    await c.write("lamp/all/ctl", "fill '5'\n");
    expect(await c.read("lamp/299/level")).toBe("299 5\n");
    await expect(c.write("lamp/all/ctl", "dim 2")).rejects.toThrow(/^unknown control.*dim 2/);
    await expect(c.write("lamp/all/ctl", "fill")).rejects.toThrow(/fill/);
  });

  lamps("implied directories list their children in the description's order", async (c) => {
    expect((await c.list("/")).map(({ name, mode }) => [name, mode])).toEqual([
      ["version", 0o444],
      ...["lamp", "empty", "deep", "odd"].map((name) => [name, DMDIR + 0o555]),
    ]);
    expect(names(await c.list("lamp/3"))).toEqual(["level", "tag"]);
    expect(await c.list("empty")).toEqual([]);
    expect(await c.list("deep")).toEqual([]);
  });

  lamps("a long listing comes whole in several reads, and again from offset 0", async (c) => {
    const fid = await c.open("lamp");
    for (const count of [70, 500, 8000]) {
      const pieces = await c.pieces(fid, count);
      expect(pieces.length).toBeGreaterThan(2);
      expect(names(pieces.flatMap(parseDirs))).toEqual([
        "all",
        ...[...Array(300).keys()].map(String),
      ]);
    }
    await expect(c.ask("read", fid, 1, 500)).rejects.toThrow(/offset/);
  });

  lamps("ls sets what it likes, but repeats no fixed name and adds no illegal one", async (c) => {
    const fid = await c.open("lamp/9/tag");
    for (const count of [75, 150, 4096]) {
      expect((await c.pieces(fid, count)).flatMap(parseDirs)).toMatchObject([
        { name: "fixed", uid: "lamps", length: 0, mode: 0 },
        { name: "a", uid: "lamp9", gid: "lamps", length: 0, mode: 0o444 },
        { name: "b", length: 4 },
        { name: "c", length: 6 },
      ]);
    }
  });

  faulty("an entry that ls leaves nameless fails the listing", async (c) => {
    await expect(c.list("nameless")).rejects.toThrow("ls gave an entry no name");
  });

  lamps("an entry too large for a read is an error, and a larger read gets it", async (c) => {
    const fid = await c.open("/");
    await expect(c.ask("read", fid, 0, 70)).rejects.toThrow("entry is too large for the read");
    expect(await c.ask("read", fid, 0, 0)).toHaveLength(0);
    expect(names(parseDirs(await c.ask("read", fid, 0, 71)))).toEqual(["version"]);
    await expect(c.ask("read", fid, 71, 67)).rejects.toThrow("too large");
    expect(names(parseDirs(await c.ask("read", fid, 71, 68)))).toEqual(["lamp"]);
  });

  faulty("an entry too large for any read fails the listing", async (c) => {
    await expect(c.list("bulky")).rejects.toThrow("too large");
  });

  // Linux reads until its buffer is full or a read is empty, and gives up the listing at an error.
  lamps("a read of the room that the last one left is empty, and no error", async (c) => {
    const fid = await c.open("/");
    expect(await c.ask("read", fid, 0, 100)).toHaveLength(71);
    expect(await c.ask("read", fid, 71, 29)).toHaveLength(0);
    await expect(c.ask("read", fid, 71, 29)).rejects.toThrow("too large");
    expect(names(parseDirs(await c.ask("read", fid, 71, 100)))).toEqual(["lamp"]);
  });

  lamps("stat has defaults, which a handler may change", async (c) => {
    const owners = { uid: "lamps", gid: "lamps", muid: "lamps" };
    expect(await c.stat("/")).toEqual({
      name: "/",
      mode: DMDIR + 0o555,
      length: 0,
      qid: c.root,
      ...owners,
    });
    expect(await c.stat("version")).toMatchObject({ name: "version", length: 8, ...owners });
    expect(await c.stat("lamp/é")).toMatchObject({ name: "é", qid: { type: 0x80 } });
    expect(await c.stat("lamp/1/level")).toMatchObject({ mode: 0o666, qid: { type: 0 } });
    expect(await c.stat("lamp/all/ctl")).toMatchObject({ mode: 0o222 });
  });

  lamps(
    "a qid is the FNV-1a hash of the path, alike in a listing, a walk and a stat",
    async (c) => {
      expect(c.root).toEqual({ type: 0x80, path: 0xcbf29ce484222325n });
      expect((await c.stat("lamp/7/level")).qid.path).toBe(0x84f7c2c8626fc39bn);
      const listed = await c.list("lamp");
      expect(new Set(listed.map(({ qid }) => qid.path)).size).toBe(301);
      for (const { name, qid } of [listed[0], listed[1], listed[300]]) {
        expect((await c.ask("walk", 0, 900, ["lamp", name]))[1]).toEqual(qid);
        expect((await c.ask("stat", 900)).qid).toEqual(qid);
        await c.ask("clunk", 900);
      }
    },
  );

  lamps("a fixed segment wins over a variable one, for all below it", async (c) => {
    expect(names(await c.list("lamp/all"))).toEqual(["ctl"]);
    await expect(c.walk("lamp/all/level")).rejects.toThrow("stopped at level");
    await expect(c.open("lamp/1/tag/fixed")).rejects.toThrow("permission denied");
  });

  lamps("a path of more than 16 names keeps every variable", async (c) => {
    const path = `deep/${[...Array(18).keys()].join("/")}`;
    expect(await c.read(`${path}/end`)).toBe("0 7 13 17");
    expect(await c.read(`${path}/${"../".repeat(5)}v/w/x/y/z/end`)).toBe("0 7 v z");
    expect(await c.read(`${path}/${"../".repeat(30)}version`)).toBe("lamps 1\n");
  });

  lamps("a clone has its own variables, which outlive the original", async (c) => {
    const fid = await c.walk("lamp/1/tag");
    await c.ask("walk", fid, 900, []);
    await c.ask("walk", fid, fid, ["..", "..", "2", "tag", "x"]);
    await c.ask("open", fid, OREAD);
    expect(String(await c.ask("read", fid, 0, 99))).toBe("2:x");
    await c.ask("clunk", fid);
    await c.ask("walk", 900, 900, ["y"]);
    await c.ask("open", 900, OREAD);
    expect(String(await c.ask("read", 900, 0, 99))).toBe("1:y");
  });

  lamps("a failed walk makes no fid, and moves none", async (c) => {
    await expect(c.ask("walk", 0, 900, ["nothing"])).rejects.toThrow("file does not exist");
    expect(await c.ask("walk", 0, 900, ["lamp", "1", "nothing", "more"])).toHaveLength(2);
    expect(await c.ask("walk", 0, 900, ["version", ".."])).toHaveLength(1);
    await expect(c.ask("stat", 900)).rejects.toThrow("unknown fid");
    const fid = await c.walk("lamp/1");
    expect(await c.ask("walk", fid, fid, ["..", "2", "nothing"])).toHaveLength(2);
    expect((await c.ask("stat", fid)).name).toBe("1");
  });

  lamps("a variable takes no name that a file cannot have", async (c) => {
    const fid = await c.walk("lamp");
    for (const name of ["", ".", "a/b", "a\nb", "x".repeat(1025)]) {
      await expect(c.ask("walk", fid, 900, [name])).rejects.toThrow("file does not exist");
    }
    expect((await c.stat(`lamp/${"x".repeat(1024)}`)).name).toHaveLength(1024);
  });

  lamps("any series of walks leaves a fid where a model says", async (c) => {
    const step = (path, name) => {
      const next = name === ".." ? path.replace(/\/[^/]+$/, "") : `${path}/${name}`;
      const isFile = /^\/lamp\/\w+\/(level|tag\/\w+)$/.test(path);
      return !isFile && /^(\/lamp(\/\w+(\/level|\/tag(\/\w+)?)?)?)?$/.test(next) ? next : undefined;
    };
    const walk = fc.array(fc.constantFrom("..", "..", "lamp", "1", "tag", "level"), {
      maxLength: 5,
    });
    const holds = async (walks) => {
      let path = "/lamp/1";
      const fid = await c.walk(path);
      for (const names of walks) {
        const visited = [path];
        for (const name of names) {
          const next = step(visited.at(-1), name);
          if (next === undefined) break;
          visited.push(next);
        }
        const qids = await c.ask("walk", fid, fid, names).catch(() => []);
        expect(qids).toHaveLength(visited.length - 1);
        if (qids.length === names.length) path = visited.at(-1);
      }
      expect(await c.ask("stat", fid)).toEqual(await c.stat(path));
    };
    await fc.assert(fc.asyncProperty(fc.array(walk), holds));
  });

  lamps("a file opens only for what it has handlers for", async (c) => {
    const modes = { OREAD, OWRITE, ORDWR, OEXEC, ORCLOSE, OTRUNC, both: OWRITE | OTRUNC };
    const allowed = async (path) => {
      const opened = await Promise.allSettled(
        Object.values(modes).map((mode) => c.open(path, mode)),
      );
      return Object.keys(modes).filter((_, i) => opened[i].status === "fulfilled");
    };
    expect(await allowed("version")).toEqual(["OREAD"]);
    expect(await allowed("lamp/all/ctl")).toEqual(["OWRITE", "both"]);
    expect(await allowed("lamp/1/level")).toEqual(["OREAD", "OWRITE", "ORDWR", "OTRUNC", "both"]);
    expect(await allowed("lamp")).toEqual(["OREAD"]);
  });

  lamps(
    "route text stays text, and what a handler prints goes to stderr",
    async (c) => {
      expect(names(await c.list("odd"))).toEqual(['"quoted" \\n %s ??']);
      const fid = await c.open('odd/"quoted" \\n %s ??/*é😀*/x');
      expect(String(await c.ask("read", fid, 0, 99))).toBe("odd");
    },
    { stderr: "this is no part of the conversation\n" },
  );

  later("a handler may leave its response to another, even past a clunk", async (c) => {
    const fid = await c.open("event");
    const read = c.ask("read", fid, 0, 99);
    await c.ask("clunk", fid);
    expect(c.answered).not.toContain(read.tag);
    await c.write("event", "ring");
    expect(String(await read)).toBe("ring");
  });

  later("other procs may respond", async (c) => {
    const fid = await c.open("proc");
    const reads = await Promise.all(Array.from({ length: 20 }, () => c.ask("read", fid, 0, 99)));
    expect(reads.map(String)).toEqual(Array(20).fill("from a proc"));
  });

  later("a variable lasts until the response, though its fid walks away", async (c) => {
    const fid = await c.walk("slow/first");
    const stat = c.ask("stat", fid);
    for (const name of ["second", "third"]) await c.ask("walk", fid, fid, ["..", name]);
    await c.write("event", "");
    expect(await stat).toMatchObject({ name: "first", uid: "first" });
  });

  later("a flush function interrupts a read, whose error comes before the Rflush", async (c) => {
    const read = c.ask("read", await c.open("interruptible"), 0, 99);
    const flush = c.ask("flush", read.tag);
    await flush;
    await expect(read).rejects.toThrow("interrupted");
    expect(c.answered.slice(-2)).toEqual([read.tag, flush.tag]);
  });

  later("an Rflush waits for a request that the flush function leaves alone", async (c) => {
    await c.ask("flush", c.ask("read", await c.open("interruptible"), 0, 99).tag);
    const stat = c.ask("stat", await c.walk("slow/x"));
    const flushes = [c.ask("flush", stat.tag), c.ask("flush", stat.tag)];
    await c.write("event", "");
    expect(c.answered.slice(-4, -1)).toEqual([stat, ...flushes].map(({ tag }) => tag));
  });

  test("two filesystems link into one program, and each keeps its routes", async () => {
    const program = buildBoth();
    await session(program, async (c) => {
      expect(await c.stat("waiting")).toMatchObject({ uid: "later" });
      await expect(c.walk("version")).rejects.toThrow("file does not exist");
    });
    const exported = succeeded(
      sh(`nm -g --defined-only ${program} | grep -io '\\w*\\(fsgen\\|getfs\\)_\\w*'`),
    );
    expect(String(exported)).toBe("getfs_lamps\ngetfs_later\n");
  });
});
