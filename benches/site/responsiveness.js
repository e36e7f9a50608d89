// The page's longest main-thread tasks while all workers run, and a reader scrolls and points.
// @ts-check
import { inFreshBrowser } from "./measure.js";

const SECONDS_FOR_EACH = 15;

function observeLongTasks() {
  /** @type {number[]} */
  const longTasks = [];
  Object.assign(window, { longTasks });
  const observer = new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((entry) => entry.duration)));
  observer.observe({ type: "longtask", buffered: true });
}

/** @returns {Promise<[string, number[]][]>} For each scenario, the milliseconds of every task over 50. */
export function longTasks() {
  return inFreshBrowser(undefined, async (page, server) => {
    await page.addInitScript(observeLongTasks);
    /** @param {string[]} names */
    const press = async (...names) => {
      for (const name of names) await page.getByRole("button", { name, exact: true }).click();
    };
    const scenarios = {
      "First screen": () => page.goto(server.url),
      "All methods": async () => {
        await press("Settings", "Everything", "Settings");
        if (await page.locator('[data-state="waiting"]').count()) await press("Run");
      },
      "Ten seeds": () => press("Settings", "Fast", "Settings", "Methods", "Repeat with 10 seeds"),
      "Whole challenge": () => press("Run the whole challenge"),
      "An active star": async () => {
        await page.goto(`${server.url}#data=simulated&sim-planets=9:4&sim-spots=2:26:2:0.5:2&sim-indicators=1:0:0.3&sim-rows=200&noise=auto&planets=auto&indicators=auto&run=1`);
        await press("Planets", "Export", "Noise");
      },
    };
    /** @type {[string, number[]][]} */
    const rows = [];
    for (const [name, begin] of Object.entries(scenarios)) {
      await begin();
      for (let step = 0; step < 2 * SECONDS_FOR_EACH; step++) {
        await page.evaluate((step) => scrollTo(0, (step * 300) % document.documentElement.scrollHeight), step);
        await page.mouse.move(400 + ((step * 97) % 700), 450);
        await page.waitForTimeout(500);
      }
      rows.push([name, await page.evaluate(() => Reflect.get(window, "longTasks").splice(0))]);
    }
    return rows;
  });
}
