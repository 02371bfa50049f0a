// The worker thread behind `run` in commands.ts. It runs each command line that it is sent on
// surroundings in memory, so that a test need neither start a process nor await.
const { parentPort, workerData } = require("node:worker_threads");
const { farbkit } = require("../../dist/cli/farbkit.js");
const { Files } = require("../../dist/io/files.js");
const { MemorySink, MemorySource } = require("../../dist/io/memory.js");

const { done, results } = workerData;
const noTerminal = (stream) => Object.assign(stream, { isTerminal: () => false });

parentPort.on("message", async ({ args, input, cwd, env }) => {
  const [output, errors] = [new MemorySink(), new MemorySink()].map(noTerminal);
  const status = await farbkit(args, {
    input: noTerminal(new MemorySource(input)),
    output,
    errors,
    files: new Files(cwd),
    environment: env,
    terminalWidth() {},
    onInterrupt() {},
  });
  results.postMessage({ status, stdout: output.bytes(), stderr: errors.text() });
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});
