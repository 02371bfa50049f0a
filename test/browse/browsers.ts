import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { type Browser, chromium, firefox } from "playwright-core";

/** Without these, Chromium calls its maker's hosts at every start. */
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
  "--no-first-run",
];

/** The same for Firefox. */
const FIREFOX_OFFLINE = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.trr.mode": 5,
  "dom.push.connection.enabled": false,
};

function pathOf(program: string): string {
  return String(execFileSync("sh", ["-c", `command -v ${program}`])).trim();
}

/** Starts the Chromium on the PATH. `home` is a folder that it may write to. */
export function launchChromium(home: string): Promise<Browser> {
  const executablePath = pathOf("chromium");
  return chromium.launch({ executablePath, args: OFFLINE, env: { ...process.env, HOME: home } });
}

/**
 * This channel drives a Firefox that has none of Playwright's patches, over WebDriver BiDi. Playwright
 * is held at 1.64, since 1.66 sends every page a command that Firefox ESR does not know.
 */
function launchFirefox(home: string): Promise<Browser> {
  return firefox.launch({
    channel: "moz-firefox",
    executablePath: pathOf("firefox-esr"),
    downloadsPath: join(home, "downloads"),
    firefoxUserPrefs: FIREFOX_OFFLINE,
    env: { ...process.env, HOME: home },
  });
}

/** Each under the name of its program. */
export const BROWSERS = { chromium: launchChromium, "firefox-esr": launchFirefox };
