import { execFileSync } from "node:child_process";
import { type Browser, chromium } from "playwright-core";

/** Without these, Chromium calls its maker's hosts at every start. */
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
  "--no-first-run",
];

/** Starts the Chromium on the PATH. `home` is a folder that it may write to. */
export function launchChromium(home: string): Promise<Browser> {
  const executablePath = String(execFileSync("sh", ["-c", "command -v chromium"])).trim();
  return chromium.launch({ executablePath, args: OFFLINE, env: { ...process.env, HOME: home } });
}
