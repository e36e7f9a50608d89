// Opens the built site in Chromium, and reads timings out of it.
// @ts-check
import { readFile } from "node:fs/promises";
import { launchChromium } from "../../tests/browser/support/browsers.js";
import { serve } from "../../tests/browser/support/server.js";

/**
 * @typedef {{method: string, noise_model: string, planets: number, log10_z: number, seconds: number, evaluations: number}} Result
 * @typedef {{likelihood: number[], rough_likelihood: number[], kepler: number, rotation: number, multiply_add: number, rotation_share_of_peak: number, likelihood_of_four: number, semiseparable_shares_of_peak: number[]}} Timings
 * @typedef {{firstResult: number, firstJob: number, lastResult: number}} Marks Milliseconds.
 * @typedef {{results: Result[], marks: Marks, megabytes: number, requested: string[]}} Visit
 */

export const CHALLENGE_KERNEL = { kernel: { amplitude: Math.sqrt(3), decay_days: 50, smoothness: 0.5, rotation_days: 20 } };

/** Runs in the page before its own code, and notes when workers are used. */
function watch() {
  /** @type {Marks} */
  const marks = { firstResult: 0, firstJob: 0, lastResult: 0 };
  Object.assign(window, { marks });
  window.Worker = class extends Worker {
    /** @param {string | URL} url @param {WorkerOptions} [options] */
    constructor(url, options) {
      super(url, options);
      this.addEventListener("message", ({ data }) => {
        if (data.startsWith('{"Ready')) marks.firstJob ||= performance.now();
        if (!data.startsWith('{"TaskEnded')) return;
        marks.lastResult = performance.now();
        marks.firstResult ||= marks.lastResult;
      });
    }
  };
}

/** Runs in a worker. WebAssembly's memory never shrinks, so its size is its peak. */
async function workerBytes() {
  const { default: exportsOf } = await import(location.href.replace("_loader", ""));
  return (await exportsOf()).memory.buffer.byteLength;
}

/**
 * Lets the browser's processes run for only a share of the time. Chromium's own throttle spares workers.
 * @param {import("playwright-core").Browser} browser
 * @param {number} factor
 * @returns {Promise<() => Promise<void>>} Ends the slowdown.
 */
async function slowDown(browser, factor) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const renderers = processInfo.filter(({ type }) => type === "renderer");
  /** @param {"SIGSTOP" | "SIGCONT"} signal @param {number} milliseconds */
  const hold = (signal, milliseconds) => {
    for (const { id } of renderers) {
      try {
        process.kill(id, signal);
      } catch {
        // A spare renderer may have ended.
      }
    }
    return new Promise((resolve) => setTimeout(resolve, milliseconds));
  };
  let slowed = true;
  const cycling = (async () => {
    while (slowed) await hold("SIGSTOP", 10 * (factor - 1)).then(() => hold("SIGCONT", 10));
  })();
  return () => ((slowed = false), cycling);
}

/**
 * @template Answer
 * @param {string | undefined} folder
 * @param {(page: import("playwright-core").Page, server: Awaited<ReturnType<typeof serve>>) => Promise<Answer>} work
 */
export async function inFreshBrowser(folder, work) {
  const [server, browser] = [await serve({ folder }), await launchChromium()];
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, serviceWorkers: "block" });
    page.setDefaultTimeout(3_600_000);
    // Any file of the site puts the page in the renderer that will serve the site.
    await page.goto(`${server.url}worker_loader.js`);
    return await work(page, server);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

/**
 * Opens an address, and waits until its study has finished.
 * @param {string} address
 * @param {string} [folder] Another build of the site.
 * @returns {Promise<Visit>}
 */
export function visit(address, slowdown = 1, folder = undefined) {
  return inFreshBrowser(folder, async (page, server) => {
    await page.addInitScript(watch);
    const browser = page.context().browser();
    const restore = browser && slowdown > 1 ? await slowDown(browser, slowdown) : undefined;
    await page.goto(server.url + address);
    const ending = await page.waitForSelector('[data-state="finished"], [role="alert"]').finally(restore);
    if (await ending.getAttribute("role")) throw new Error(await ending.innerText());
    const marks = await page.evaluate(() => Reflect.get(window, "marks"));
    const requested = [...new Set(server.requested.filter(({ found }) => found).map(({ path }) => path))];
    const bytes = await Promise.all(page.workers().filter((worker) => /(worker|starter)_loader\.js$/.test(worker.url())).map((worker) => worker.evaluate(workerBytes)));
    const button = page.getByRole("button", { name: "Download JSON", exact: true });
    const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
    const { results } = JSON.parse(await readFile(await download.path(), "utf8"));
    return { results, marks, requested, megabytes: Math.max(...bytes) / 1e6 };
  });
}

/** @typedef {{rows: number, noise: string | object}} Size The noise is spelled as in a report's `model`. */

/** Runs in the page, which keeps one worker for all queries. @param {string} query @returns {Promise<Timings>} */
function askWorker(query) {
  return new Promise((resolve, reject) => {
    /** @type {Worker | undefined} */
    const kept = Reflect.get(window, "worker");
    const worker = kept ?? new Worker("worker_loader.js", { type: "module" });
    Object.assign(window, { worker });
    worker.onmessage = ({ data }) => {
      const { Crashed, Done } = JSON.parse(data);
      if (Crashed) reject(new Error(Crashed));
      else if (Done) resolve(JSON.parse(Done));
      else worker.postMessage(["benchmark", query]);
    };
    kept?.postMessage(["benchmark", query]);
  });
}

/**
 * Lets `work` have a site's worker time its own inner loops, as often as it likes.
 * @template Answer
 * @param {Size} size
 * @param {(time: () => Promise<Timings>) => Promise<Answer>} work
 * @param {string} [folder] Another build of the site.
 */
export function withKernels(size, work, folder) {
  return inFreshBrowser(folder, async (page) => {
    const time = () => page.evaluate(askWorker, JSON.stringify(size));
    // The browser optimises code only once it has run.
    await time();
    return work(time);
  });
}

/** @param {Size} size @param {string} [folder] */
export const kernels = (size, folder) => withKernels(size, (time) => time(), folder);
