// The page's longest main-thread tasks while all workers run and a reader scrolls and points. Run: npm run responsiveness
import { launchChromium } from "../tests/browser/support/browsers.js";
import { serve } from "../tests/browser/support/server.js";

const SECONDS_FOR_EACH = 25;

function observeLongTasks() {
  window.longTasks = [];
  const note = (list) => window.longTasks.push(...list.getEntries().map((entry) => entry.duration));
  new PerformanceObserver(note).observe({ type: "longtask", buffered: true });
}

const [server, browser] = await Promise.all([serve(), launchChromium()]);
const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
await page.addInitScript(observeLongTasks);
const press = (name) => page.getByRole("button", { name, exact: true }).click();

const scenarios = {
  "First screen": () => page.goto(server.url),
  "All methods": async () => {
    for (const name of ["Settings", "Everything", "Settings"]) await press(name);
    if (await page.locator('[data-state="waiting"]').count()) await press("Run");
  },
  "Ten seeds": async () => {
    for (const name of ["Settings", "Fast", "Settings", "Repeat with 10 seeds"]) await press(name);
  },
  "Whole challenge": () => press("Run the whole challenge"),
};

const rows = {};
for (const [name, begin] of Object.entries(scenarios)) {
  await begin();
  for (let step = 0; step < 2 * SECONDS_FOR_EACH; step++) {
    await page.evaluate((step) => scrollTo(0, (step * 300) % document.documentElement.scrollHeight), step);
    await page.mouse.move(400 + ((step * 97) % 700), 450);
    await page.waitForTimeout(500);
  }
  const tasks = await page.evaluate(() => window.longTasks.splice(0));
  const over = (limit) => tasks.filter((duration) => duration > limit).length;
  rows[name] = { "longest, ms": Math.max(0, ...tasks), "over 50 ms": over(50), "over 200 ms": over(200) };
}
console.table(rows);
await Promise.all([browser.close(), server.close()]);
