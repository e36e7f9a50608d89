// Starts the system's browsers, which contact no host but the test's own.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

function find(variable, names, macPath) {
  const onPath = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  return process.env[variable] ?? [...onPath, macPath].find(existsSync);
}

export const FIREFOX = find("FIREFOX", ["firefox-esr", "firefox"], "/Applications/Firefox.app/Contents/MacOS/firefox");

export function launchChromium() {
  const executablePath = find(
    "CHROMIUM",
    ["chromium", "chromium-browser", "google-chrome"],
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  );
  if (!executablePath) throw new Error("Chromium was not found: run scripts/setup, or set CHROMIUM.");
  const args = [
    "--disable-background-networking",
    "--disable-gpu",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath, args });
}

/** Playwright drives only its own build of Firefox, so this is a Puppeteer browser. */
export async function launchFirefox() {
  const { launch } = await import("puppeteer-core");
  const extraPrefsFirefox = { "network.dns.disabled": true, "network.proxy.type": 0 };
  return launch({ browser: "firefox", executablePath: FIREFOX, extraPrefsFirefox, timeout: 120_000 });
}
