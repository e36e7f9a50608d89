// Firefox, with the few steps that the journeys need. Call `useFirefox` once, after `useSite`.
import assert from "node:assert/strict";
import { after } from "node:test";
import { FIREFOX, launchFirefox } from "./browsers.js";
import { PATIENCE_MS } from "./site.js";

export const needsFirefox = { skip: !FIREFOX && "Firefox was not found" };

/** Runs in the page: what a button saves, as text. */
const savedBy = (name) =>
  new Promise((resolve) => {
    HTMLAnchorElement.prototype.click = function () {
      resolve(fetch(this.href).then((response) => response.text()));
    };
    [...document.querySelectorAll("button")].find((each) => (each.ariaLabel ?? each.textContent) === name).click();
  });

function steps(page) {
  const until = (holds, ...args) => page.waitForFunction(holds, { timeout: PATIENCE_MS, polling: 100 }, ...args);
  /** Waits for a visible match that holds this text. */
  const find = (selector, text = "") =>
    until(
      (selector, text) =>
        [...document.querySelectorAll(selector)].find((each) => each.offsetParent && !each.disabled && each.textContent.includes(text)),
      selector,
      text,
    );
  const saved = (name) => page.evaluate(savedBy, name);
  return {
    page,
    until,
    find,
    saved,
    press: async (text, selector = "button") => (await find(selector, text)).evaluate((each) => each.click()),
    async finishedReport() {
      await find('[data-state="finished"]');
      return JSON.parse(await saved("Download JSON"));
    },
  };
}

export function useFirefox(site) {
  let browser;
  after(() => browser?.close());
  return {
    /** Opens a fragment or a whole URL. The test fails if the page throws an error. */
    async open(t, address = "") {
      browser ??= await launchFirefox();
      const [page, faults] = [await browser.newPage(), []];
      page.on("pageerror", (error) => faults.push(error.message));
      t.after(async () => {
        await page.close();
        assert.deepEqual(faults, []);
      });
      await page.setViewport({ width: 1366, height: 768 });
      await page.goto(new URL(address, site.server.url).href);
      return steps(page);
    },
  };
}
