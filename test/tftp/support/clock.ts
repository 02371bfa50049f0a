import { expect, onTestFinished, vi } from "vitest";

/** For the rest of the test, time passes for a server in this process only when the test says so. */
export function stopClock() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
}

/** Checks that `packets` come after exactly `seconds`, and nothing before. */
export async function expectAfter(seconds, client, ...packets) {
  vi.advanceTimersByTime(1000 * seconds - 1);
  expect(await client.drain()).toEqual([]);
  vi.advanceTimersByTime(1);
  expect(await client.take(packets.length)).toEqual(packets);
}
