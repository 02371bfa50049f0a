// What our lib9p does beyond generated code: the protocol's rules, bad messages, and sockets.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { scratch, sh } from "../../support/commands.js";
import { seededRandom } from "../../support/random.js";
import { counted, FIELDS, int, message, OREAD, OWRITE, T } from "./client.js";
import { connect, converse, dial, listening, OURS, session, start } from "./servers.js";

const { test, link, build, buildBoth, sessionTest } = OURS;
const [lamps, later, faulty] = ["lamps", "later", "faulty"].map(sessionTest);

describe("the protocol", () => {
  test("a conversation from a file is answered byte for byte", () => {
    const requests = [
      "13000000 64 ffff 00200000 0600 395032303030",
      "14000000 68 0100 00000000 ffffffff 0100 75 0000",
      "0b000000 78 0200 00000000",
    ];
    const replies = [
      "13000000 65 ffff 00200000 0600 395032303030",
      "14000000 69 0100 80 00000000 25232284e49cf2cb",
      "07000000 79 0200",
    ];
    const hex = (lines) => lines.join("").replaceAll(" ", "");
    const { stdout, status } = sh(build("lamps"), { input: Buffer.from(hex(requests), "hex") });
    expect([stdout.toString("hex"), status]).toEqual([hex(replies), 0]);
  });

  lamps("a version settles the dialect and the size, and frees every fid", async (c) => {
    for (const offer of ["9P2000", "9P2000.L", "9P2000.u", "9P2010"]) {
      expect(await c.ask("version", 2 ** 31, offer)).toEqual({ msize: 65536, version: "9P2000" });
    }
    await expect(c.ask("stat", 0)).rejects.toThrow("unknown fid");
    await expect(c.ask("version", 255)).rejects.toThrow("msize is too small");
    for (const offer of ["", "9", "9P", "9P1999", "9P2000x", "HTTP"]) {
      expect((await c.ask("version", 8192, offer)).version).toBe("unknown");
    }
    await expect(c.ask("attach", 0)).rejects.toThrow("version not negotiated");
  });

  lamps("a request that breaks a rule gets an error, and the conversation goes on", async (c) => {
    const [reading, writing] = [await c.open("version"), await c.open("lamp/1/level", OWRITE)];
    const file = await c.walk("version");
    for (const [error, ...request] of [
      ["authentication not required", "auth", 900],
      ["authentication not required", "attach", 900, 0],
      ["fid already in use", "attach", 0],
      ["fid already in use", "walk", 0, file, []],
      ["unknown fid", "walk", 900, 901, []],
      ["cannot walk an open fid", "walk", reading, 900, []],
      ["not a directory", "walk", file, 900, [".."]],
      ["fid already open", "open", reading, OREAD],
      ["is a directory", "open", 0, OWRITE],
      ["fid not open for reading", "read", file, 0, 1],
      ["fid not open for reading", "read", writing, 0, 1],
      ["fid not open for writing", "write", file, 0, "1"],
      ["fid not open for writing", "write", reading, 0, "1"],
      ["bad offset", "read", reading, -1, 1],
      ["bad offset", "write", writing, -1, "1"],
      ["create prohibited", "create", 0, "new"],
      ["remove prohibited", "remove", file],
      ["unknown fid", "clunk", file],
    ]) {
      await expect(c.ask(...request), request.join(" ")).rejects.toThrow(error);
    }
    for (const type of [0, 12, 101, 107, 255]) {
      await expect(c.raw(type, 1, int(4, 0))).rejects.toThrow("unknown message type");
    }
    expect(await c.read("version")).toBe("lamps 1\n");
  });

  lamps(
    "no reply is larger than msize",
    async (c) => {
      const { length } = await c.ask("read", await c.open("lamp"), 0, 0xffffffff);
      expect(length).toBe(67 + 65 + 65);
      await expect(c.stat(`lamp/${"x".repeat(220)}`)).rejects.toThrow("larger than msize");
    },
    { msize: 256 },
  );

  test("dirread9p fails a read that an entry is too large for, in any server", () =>
    session(link("by-hand", "by-hand.c"), async (c) => {
      await c.ask("open", 0, OREAD);
      expect(await c.ask("read", 0, 0, 60)).toHaveLength(50);
      expect(await c.ask("read", 0, 50, 10)).toHaveLength(0);
      await expect(c.ask("read", 0, 50, 148)).rejects.toThrow("entry is too large for the read");
      expect(await c.ask("read", 0, 50, 149)).toHaveLength(149);
      expect(await c.ask("read", 0, 199, 1)).toHaveLength(0);
    }));

  // Not in server.test.ts, as plan9port refuses these itself.
  lamps("a wstat may truncate a writable file, and change nothing else", async (c) => {
    const fid = await c.walk("lamp/1/level");
    await c.ask("wstat", fid, { length: 0 });
    for (const change of [{ length: 1 }, { mode: 0o777 }, { name: "new" }]) {
      await expect(c.ask("wstat", fid, change)).rejects.toThrow("permission denied");
    }
    await expect(c.ask("wstat", await c.walk("version"), { length: 0 })).rejects.toThrow("denied");
  });

  lamps("a message may come a byte at a time", async (c) => {
    const whole = c.output;
    const pieces = [];
    c.output = { write: (bytes) => pieces.push(...bytes) };
    const stat = c.ask("stat", 0);
    c.output = whole;
    for (const byte of pieces) {
      whole.write(Buffer.of(byte));
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    expect((await stat).name).toBe("/");
  });

  lamps("a client has at most 65536 fids", async (c) => {
    for (let first = 1; first < 65536; first += 4369) {
      await Promise.all(Array.from({ length: 4369 }, (_, i) => c.ask("walk", 0, first + i, [])));
    }
    await expect(c.ask("walk", 0, 70000, [])).rejects.toThrow("too many fids");
    await c.ask("clunk", 5);
    expect(await c.ask("walk", 0, 70000, [])).toEqual([]);
  });
});

describe("pending requests", () => {
  later(
    "with no flush function, a flush is answered at once and the late reply dropped",
    async (c) => {
      const read = c.ask("read", await c.open("event"), 0, 99);
      await c.ask("flush", read.tag);
      await c.write("event", "late");
      expect(c.answered).not.toContain(read.tag);
    },
  );

  later("a flush of an unknown tag, of itself or of a flush is answered", async (c) => {
    await c.ask("flush", c.ask("read", await c.open("interruptible"), 0, 99).tag);
    await c.ask("flush", 999);
    await c.raw(T.flush, 999, int(2, 999));
    const stat = c.ask("stat", await c.walk("slow/x"));
    const flush = c.ask("flush", stat.tag);
    await c.ask("flush", flush.tag);
    await c.write("event", "");
    expect(c.answered).toContain(stat.tag);
    expect(c.answered).not.toContain(flush.tag);
  });

  later("a tag in use is refused, and its first request still answered", async (c) => {
    const { tag } = c.ask("read", await c.open("event"), 0, 99);
    await expect(c.raw(T.stat, tag, int(4, 0))).rejects.toThrow("duplicate tag");
    await c.write("event", "");
    expect(c.answered.filter((answered) => answered === tag)).toHaveLength(2);
  });

  later("past 4096 a request is refused until a flush makes room", async (c) => {
    const fid = await c.open("interruptible");
    const reads = Array.from({ length: 4096 }, () => c.ask("read", fid, 0, 1));
    await expect(c.ask("stat", 0)).rejects.toThrow("too many pending requests");
    await c.ask("flush", reads[0].tag);
    expect(await c.read("waiting")).toBe("4095");
  });

  later("a new version aborts them through the flush function, with no reply", async (c) => {
    const read = c.ask("read", await c.open("interruptible"), 0, 99);
    await c.start();
    expect(await c.read("waiting")).toBe("0");
    expect(c.answered).not.toContain(read.tag);
  });
});

describe("a handler's mistakes", () => {
  faulty("a count past the request's becomes an error", async (c) => {
    await expect(c.read("overlong")).rejects.toThrow("count is larger");
  });

  faulty("a long error is cut between characters", async (c) => {
    await expect(c.read("wordy")).rejects.toThrow(/^ {125}x$/);
  });

  test("a leak fails the run, as it would in any of these tests", async () => {
    const { client, exit } = converse(build("faulty"));
    await (await client.start()).stat("leaky");
    client.output.end();
    expect(await exit).toEqual({ status: 1, stderr: expect.stringContaining("leaked in 1 alloc") });
  });

  test("a second respond ends the server with its cause", async () => {
    const { client, exit } = converse(build("faulty"));
    await expect((await client.start()).read("twice")).rejects.toThrow("an error");
    expect(await exit).toEqual({
      status: 1,
      stderr: expect.stringMatching(/responded twice.*\n$/),
    });
  });
});

describe("malformed messages", () => {
  const SAMPLES = {
    version: [8192],
    auth: [9],
    attach: [9],
    flush: [9],
    walk: [0, 9, ["lamp", "1"]],
    open: [0, OREAD],
    create: [0, "x"],
    read: [1, 0, 500],
    write: [2, 0, "12"],
    clunk: [1],
    remove: [1],
    stat: [0],
    wstat: [2, { length: 0 }],
  };
  const bodies = Object.entries(SAMPLES).map(([name, values]) => [
    T[name],
    Buffer.concat(FIELDS[name](...values)),
  ]);

  const hangsUpOn = (messages, reason) =>
    listening(
      build("lamps"),
      async (path) => {
        for (const bytes of messages) {
          const c = await connect(path);
          await c.open("lamp/1/level");
          const replies = c.answered.length;
          c.output.end(bytes);
          await c.closed;
          expect(c.answered, bytes.toString("hex")).toHaveLength(replies);
        }
        expect(await (await connect(path)).read("version")).toBe("lamps 1\n");
      },
      new RegExp(`^(.*: hanging up on a 9P message that ${reason}\n){${messages.length}}$`),
    );

  test("every request is refused with any part of its end missing, or a byte too many", () =>
    hangsUpOn(
      bodies.flatMap(([type, body]) => [
        ...Array.from(body, (_, length) => message(type, 1, body.subarray(0, length))),
        message(type, 1, body, int(1, 0)),
      ]),
      "is malformed",
    ));

  test("a length that lies, a NUL in a name and 17 names are refused", () =>
    hangsUpOn(
      [
        message(T.walk, 1, ...FIELDS.walk(0, 9, Array(17).fill(".."))),
        message(T.walk, 1, ...FIELDS.walk(0, 9, ["lamp\0"])),
        message(T.walk, 1, int(4, 0), int(4, 9), int(2, 1), int(2, 0xffff), counted("a")),
        message(T.write, 1, int(4, 0), int(8, 0), int(4, 0xffffffff), counted("a")),
        message(T.wstat, 1, ...FIELDS.wstat(0, {}).map((field) => field.fill(9, 2, 3))),
      ],
      "is malformed",
    ));

  test("a size below a header's or above msize is refused before its bytes come", () =>
    hangsUpOn(
      [0, 4, 6, 8193, 2 ** 31, 2 ** 32 - 1].map((size) => int(4, size)),
      "has an impossible size",
    ));

  test("an end inside a message is reported", () =>
    hangsUpOn([int(1, 11), message(T.stat, 1, int(4, 0)).subarray(0, 10)], "is cut short"));

  test("requests with random bytes changed upset neither the server nor its memory", () => {
    const random = seededRandom(8);
    return listening(
      build("lamps"),
      async (path) => {
        for (let round = 0; round < 300; round++) {
          const c = await connect(path);
          await c.open("lamp");
          await c.open("lamp/1/level", OWRITE);
          for (let i = 0; i < 10; i++) {
            const [type, body] = bodies[1 + random(bodies.length - 1)];
            const bytes = message(type, i, body);
            if (random(2))
              bytes[4 + random(bytes.length - 4)] = random(2) ? random(4) : random(256);
            c.output.write(bytes);
          }
          c.output.end();
          await c.closed;
        }
        expect(await (await connect(path)).read("version")).toBe("lamps 1\n");
      },
      /^(.*: hanging up on a 9P message that is malformed\n)+$/,
    );
  });

  test("on stdio, one ends the server without a leak", async () => {
    const { client, exit } = converse(build("lamps"));
    await (await client.start()).open("lamp/1/level");
    client.output.write(message(T.clunk, 1));
    expect(await exit).toEqual({ status: 0, stderr: expect.stringMatching(/is malformed\n$/) });
  });
});

describe("a socket", () => {
  test("clients have their own fids and tags, and one may wake another", () =>
    listening(build("later"), async (path) => {
      const [a, b] = [await connect(path), await connect(path)];
      const read = a.ask("read", await a.open("event"), 0, 99);
      await a.ask("stat", 0);
      await b.write("event", "hello");
      expect(String(await read)).toBe("hello");
    }));

  for (const [file, left] of [
    ["event", "1"],
    ["interruptible", "0"],
  ]) {
    test(`a client that hangs up in a read of ${file} leaves ${left} waiting, and no leak`, () =>
      listening(build("later"), async (path) => {
        const [a, b] = [await connect(path), await connect(path)];
        a.ask("read", await a.open(file), 0, 99);
        a.output.end();
        await a.closed;
        expect(await b.read("waiting")).toBe(left);
        await b.write("event", "too late");
      }));
  }

  test("a client that reads no replies holds up no other, and gets them all later", () =>
    listening(build("lamps"), async (path) => {
      const slow = await connect(path, 65536);
      const fid = await slow.open("lamp");
      slow.output.pause();
      const reads = Array.from({ length: 100 }, () => slow.ask("read", fid, 0, 60000));
      expect(await (await connect(path)).read("version")).toBe("lamps 1\n");
      slow.output.resume();
      expect(new Set((await Promise.all(reads)).map(({ length }) => length))).toEqual(
        new Set([20057]),
      );
    }));

  test("a client that leaves before its replies does not kill the server", () =>
    listening(build("lamps"), async (path) => {
      const rude = await connect(path, 65536);
      const fid = await rude.open("lamp");
      rude.output.pause();
      for (let i = 0; i < 100; i++) rude.ask("read", fid, 0, 60000);
      rude.output.destroy();
      expect(await (await connect(path)).read("version")).toBe("lamps 1\n");
    }));

  test("it is its owner's alone, and goes when a handler exits after its reply", async () => {
    const path = join(scratch(), "socket");
    const { exit } = start(build("later"), ["-s", path]);
    const c = await connect(path);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(await c.write("quit", "x")).toBe(1);
    expect(await exit).toEqual({ status: 0, stderr: "" });
    expect(existsSync(path)).toBe(false);
  });

  test("a live server's is left alone, and a dead one's replaced", async () => {
    const path = join(scratch(), "socket");
    const first = start(build("lamps"), ["-s", path]);
    await dial(path);
    const second = await start(build("lamps"), ["-s", path]).exit;
    expect(second).toEqual({ status: 1, stderr: expect.stringContaining("is in use") });
    await connect(path);
    first.child.kill("SIGKILL");
    await first.exit;
    start(build("later"), ["-s", path]);
    expect(await (await connect(path)).read("waiting")).toBe("0");
  });

  test("a bad path or argument is one line, and harms no file", async () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "notes"), "mine");
    for (const [args, line] of [
      [["-s", "notes"], /notes exists and is not a socket/],
      [["-s", "no/folder"], /cannot listen on no\/folder: No such file/],
      [["-s", "x".repeat(200)], /path takes 1 to \d+ bytes/],
      [["-s", ""], /path takes 1 to \d+ bytes/],
      ...[["-s"], ["-x"], ["operand"]].map((args) => [args, /^usage: .*lamps \[-s service]/]),
    ]) {
      const { status, stderr } = await start(build("lamps"), args, { cwd }).exit;
      expect([status, stderr.split("\n")]).toEqual([1, [expect.stringMatching(line), ""]]);
    }
    expect(readFileSync(join(cwd, "notes"), "utf8")).toBe("mine");
  });

  test("one program posts two, and a signal ends both and removes them", async () => {
    const paths = ["a", "b"].map((name) => join(scratch(), name));
    const { child, exit } = start(buildBoth(), paths);
    expect(await (await connect(paths[0])).read("waiting")).toBe("0");
    expect(await (await connect(paths[1])).read("version")).toBe("lamps 1\n");
    child.kill("SIGINT");
    expect(await exit).toEqual({ status: 0, stderr: "start lamps\nend lamps\n" });
    expect(paths.filter(existsSync)).toEqual([]);
  });
});
