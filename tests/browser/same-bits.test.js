// One link gives the same numbers, to the last bit, however and wherever it runs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { FIREFOX, launchFirefox } from "./support/browsers.js";
import { PATIENCE_MS, button, commandLine, finishedReport, needsCommandLine, numbers, useSite } from "./support/site.js";

const site = useSite();
// Few rows keep all the methods quick. The kernel and a planet still take them through every SIMD path.
const STUDY = "#data=simulated&sim-planets=12.5:5&sim-rows=24&sim-span=60&noise=challenge&planets=0-1";
let link, expected;

test("every method runs with one worker", async (t) => {
  const page = await site.open(t, `?workers=1${STUDY}`);
  await button(page, "Settings").click();
  const methods = await page.locator("[data-method]").evaluateAll((boxes) => boxes.map((box) => box.dataset.method));
  link = `${STUDY}&methods=${methods}&run=1&section=methods`;
  await page.goto(`${site.server.url}?workers=1${link}`);
  await page.getByRole("row", { name: /WAIC/ }).first().waitFor({ timeout: PATIENCE_MS });
  const report = await finishedReport(page);
  assert.equal(new Set(report.results.map(({ method }) => method)).size, methods.length);
  assert.deepEqual(report.results.filter(({ error }) => error), []);
  expected = numbers(report);
});

test("eight workers give the same", async (t) => {
  assert.deepEqual(numbers(await finishedReport(await site.open(t, `?workers=8${link}`))), expected);
});

test("a method gives the same whatever else is ticked", async (t) => {
  const few = ["chib", "nested-ins", "stepping-stone"];
  const page = await site.open(t, link.replace(/methods=[^&]*/, `methods=${few}`));
  const { results } = numbers(await finishedReport(page));
  assert.deepEqual(results.sort(), expected.results.filter(([method]) => few.includes(method)).sort());
});

test("the command line gives the same", needsCommandLine, async () => {
  assert.deepEqual(numbers(JSON.parse(await commandLine("run", link, "--json"))), expected);
});

test("Firefox gives the same", { skip: !FIREFOX && "Firefox was not found" }, async (t) => {
  const firefox = await launchFirefox();
  t.after(() => firefox.close());
  const page = await firefox.newPage();
  await page.goto(site.server.url + link);
  await page.waitForSelector('[data-state="finished"]', { timeout: PATIENCE_MS });
  const json = await page.evaluate(() => new Promise((resolve) => {
    HTMLAnchorElement.prototype.click = function () {
      resolve(fetch(this.href).then((response) => response.text()));
    };
    [...document.querySelectorAll("button")].find((button) => button.textContent === "Download JSON").click();
  }));
  assert.deepEqual(numbers(JSON.parse(json)), expected);
});
