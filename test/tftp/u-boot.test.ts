import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { testWith } from "../support/tools.js";
import { NETWORK_TOOLS, privateNetwork } from "./support/network.js";
import { eventually, gate, serve } from "./support/server.js";
import { firstReply, loopbackSocket } from "./support/wire.js";

const FIRMWARE = "/usr/lib/u-boot/qemu_arm/u-boot.bin";
const SERVER = "192.0.2.1";

/** Boots U-Boot to its prompt. */
async function boot(network) {
  const machine = `-M virt -nographic -monitor none -bios ${FIRMWARE}`;
  const card = "-netdev user,id=net -device virtio-net-device,netdev=net";
  const [program, ...words] = [
    ...network.enter,
    "qemu-system-arm",
    ...`${machine} ${card}`.split(" "),
  ];
  const qemu = spawn(program, words, { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void qemu.kill("SIGKILL"));
  let screen = "";
  qemu.stdout.on("data", (text) => {
    screen += text;
  });
  const type = (keys) => qemu.stdin.write(keys);
  /** Types `keys`, and returns what is shown up to the next prompt. */
  async function run(keys) {
    screen = "";
    type(keys);
    await eventually(() => expect(screen).toMatch(/\n=> $/));
    return screen;
  }
  await eventually(() => expect(screen).toMatch("autoboot"));
  await run(" ");
  return { type, run };
}

/**
 * Joins U-Boot's port 69 to `served`, which sees all requests come from one port. `passes` is asked
 * about each block. Returns a function that counts the requests.
 */
async function relay(network, served, passes) {
  const [front, back] = [await network.socket(SERVER, 69), await loopbackSocket()];
  const peers = { board: undefined, transfer: undefined };
  let requests = 0;
  front.on("message", (packet, sender) => {
    if (packet[1] === 1) requests++;
    peers.board = sender;
    back.send(packet, packet[1] === 1 ? served.port : peers.transfer.port, served.address);
  });
  back.on("message", (packet, sender) => {
    peers.transfer = sender;
    if (packet[1] === 3 && !passes(packet.readUInt16BE(2))) return;
    front.send(packet, peers.board.port, peers.board.address);
  });
  return () => requests;
}

testWith("qemu-system-arm", ...NETWORK_TOOLS)(
  "U-Boot loads a file after breaking off once, and after losing a window's first block",
  async ({ skip }) => {
    if (!existsSync(FIRMWARE) && process.env.CI !== "true") skip("needs u-boot-qemu");
    const network = await privateNetwork(skip, [`address add ${SERVER}/32 dev lo`]);
    const served = await serve({ image: "a".repeat(1_000_000) });
    const stalled = gate();
    let passes = (block) => block <= 40 || void stalled.open();
    const requests = await relay(network, served, (block) => passes(block));
    const board = await boot(network);
    const settings = {
      ipaddr: "10.0.2.15",
      netmask: "255.255.255.0",
      gatewayip: "10.0.2.2",
      serverip: SERVER,
      tftpwindowsize: 8,
      // Longer than the test may take, so that no timer on either side can mend anything.
      tftptimeout: 255_000,
    };
    for (const setting of Object.entries(settings))
      await board.run(`setenv ${setting.join(" ")}\n`);

    board.type("tftpboot 41000000 image\n");
    await stalled.opened;
    expect(await board.run("\x03")).toMatch("Abort");

    // The server waits for a second request, which U-Boot would send only after that timeout.
    board.type("tftpboot 41000000 image\n");
    await eventually(() => expect(requests()).toBe(2));
    await firstReply(served, "");
    await setTimeout(1000);
    expect(await board.run("\x03")).toMatch("Abort");

    const blocks = [];
    passes = (block) => blocks.push(block) !== 81;
    expect(await board.run("tftpboot 41000000 image\n")).toMatch("Bytes transferred = 1000000");
    // The known CRC-32 of a million times "a".
    expect(await board.run("crc32 41000000 f4240\n")).toMatch("==> dc25bfbc");
    expect(await served.outcome(1)).toMatchObject({ event: "completed" });
    // The file has 682 blocks, and just the one window went twice.
    expect(blocks).toHaveLength(682 + 8);
  },
);
