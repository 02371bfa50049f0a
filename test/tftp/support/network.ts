import { spawn } from "node:child_process";
import { on } from "node:events";
import { onTestFinished } from "vitest";
import { sh, succeeded } from "../../support/commands.js";

export const NETWORK_TOOLS = ["unshare", "nsenter", "ip"];

/** Runs inside the namespace. A socket stays in its namespace when it is handed to another process. */
const KEEPER = `
  process.on("message", (at) => {
    const socket = require("node:dgram").createSocket("udp4");
    const letGo = () => socket.close(() => process.send("closed"));
    socket.bind(at, () => process.send("bound", socket, letGo));
  });
  process.send("ready");
`;

/** A network namespace that lasts for the test, set up by the arguments of `ip` in `commands`. */
export async function privateNetwork(skip, commands) {
  if (sh("unshare -rn true").status !== 0) skip("needs user namespaces");
  const keeper = spawn("unshare", ["-rn", process.execPath, "-e", KEEPER], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  onTestFinished(() => void keeper.kill());
  const messages = on(keeper, "message");
  await messages.next();
  /** The words that run a program inside. */
  const enter = ["nsenter", "-U", "-n", "--preserve-credentials", "-t", `${keeper.pid}`];
  const input = ["link set lo up", ...commands].join("\n");
  succeeded(sh(`${enter.join(" ")} ip -batch -`, { input }));

  async function socket(address, port = 0) {
    keeper.send({ address, port });
    const [, bound] = (await messages.next()).value;
    // Until the keeper has closed its copy, it could read our packets.
    await messages.next();
    onTestFinished(() => void bound.close());
    return bound;
  }
  return { enter, socket };
}
