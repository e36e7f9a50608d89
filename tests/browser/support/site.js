// What every browser test starts from: a served site, a browser, and pages that must stay free of errors.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, before } from "node:test";
import { promisify } from "node:util";
import axe from "axe-core";
import { launchChromium } from "./browsers.js";
import { serve } from "./server.js";

export const PATIENCE_MS = 300_000;
export const PHONE = { viewport: { width: 375, height: 740 }, hasTouch: true };

const DATA = process.env.RV_EVIDENCE_DATA;
export const needsData = { skip: !DATA && "RV_EVIDENCE_DATA is not set" };
export const dataFile = (path) => join(DATA, path);

const BIN = process.env.RV_EVIDENCE_BIN;
export const needsCommandLine = { skip: !BIN && "RV_EVIDENCE_BIN is not set" };
export const commandLine = async (...args) => (await promisify(execFile)(BIN, args, { maxBuffer: 1e9 })).stdout;

/** Call once at the top of a test file. Its argument goes to `serve`. */
export function useSite(serving) {
  const site = {
    /**
     * Opens `address` (a query and fragment, or a whole URL) in a fresh profile, with Playwright's context
     * options. The test fails if the page logs an error or asks another host for anything.
     */
    async open(t, address = "", { beforeLoad, ...options } = {}) {
      const defaults = { viewport: { width: 1280, height: 900 }, serviceWorkers: "block", reducedMotion: "reduce" };
      const context = await site.browser.newContext({ ...defaults, ...options });
      context.setDefaultTimeout(60_000);
      await context.grantPermissions(["clipboard-read", "clipboard-write"]);
      if (beforeLoad) await context.addInitScript(beforeLoad);
      const faults = [];
      context.on("weberror", (error) => faults.push(error.error().message));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      context.on("request", (request) => {
        const url = request.url();
        if (url.startsWith("http") && !url.startsWith(site.server.url)) faults.push(`requested ${url}`);
      });
      t.after(async () => {
        await context.close();
        assert.deepEqual(faults, []);
      });
      const page = await context.newPage();
      await page.goto(new URL(address, site.server.url).href);
      await page.locator("main").waitFor();
      return page;
    },
  };
  before(async () => {
    site.server = await serve(serving);
    site.browser = await launchChromium();
  });
  after(() => Promise.all([site.browser?.close(), site.server?.close()]));
  return site;
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });

export const section = (page, name) => button(page.getByRole("navigation", { name: "Sections" }), name).click();
export const figure = (page, name) => page.getByRole("figure", { name, exact: true });

/** Waits until the study is "waiting", "running", "stopped" or "finished". */
export const reaches = (page, state) => page.waitForSelector(`[data-state="${state}"]`, { timeout: PATIENCE_MS });

/** Clicks, and returns the bytes of the file that the click saves. */
export async function saved(control) {
  const [download] = await Promise.all([control.page().waitForEvent("download"), control.click()]);
  return readFile(await download.path());
}

export const report = async (page) => JSON.parse(await saved(button(page, "Download JSON")));

export async function finishedReport(page) {
  await reaches(page, "finished");
  return report(page);
}

/** A report's numbers, without the timings that differ between runs. */
export const numbers = ({ results, odds }) => ({
  results: results.map(({ method, planets, log10_z, sigma, evaluations }) => [method, planets, log10_z, sigma, evaluations]),
  odds: odds.map(({ method, planets, log10_odds, sigma }) => [method, planets, log10_odds, sigma]),
});

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), []);
}

export async function assertNoSidewaysScroll(page) {
  const [content, screen] = await page.evaluate(() => [document.documentElement.scrollWidth, innerWidth]);
  assert.ok(content <= screen, `${content} px of content on a screen of ${screen}`);
}
