// One link gives the same numbers, to the last bit, however and wherever it runs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { needsFirefox, useFirefox } from "./support/firefox.js";
import { PATIENCE_MS, button, commandLine, finishedReport, needsCommandLine, numbers, reaches, useSite } from "./support/site.js";

const site = useSite();
const firefox = useFirefox(site);
// Few rows keep all the methods quick. The kernel and a planet still take them through every SIMD path.
const STUDY = "#data=simulated&sim-planets=12.5:5&sim-rows=24&sim-span=60&noise=challenge&planets=0-1";
// White noise and the fitted kernel, each alone and with an indicator, and the process that is shared with it.
const ACTIVE = "#data=simulated&sim-planets=7.3:4&sim-spots=3:20:3:0.6:1&sim-indicators=1:0:0.3&sim-rows=24&sim-span=60" +
  "&noise=auto&indicators=fwhm&planets=0-1&methods=reference,laplace-epicycle&run=1";
let link, expected, expectedOfActive;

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

test("the first screen's small worker gives the same, and makes way when a method needs the whole one", async (t) => {
  const few = ["reference", "bic", "laplace-circular", "laplace-epicycle"];
  const page = await site.open(t, `?workers=1${link.replace(/methods=[^&]*/, `methods=${few}`).replace("&section=methods", "")}`);
  const programs = () => new Set(page.workers().map((worker) => worker.url().match(/(\w+)_loader/)[1]));
  await reaches(page, "finished");
  assert.deepEqual(programs(), new Set(["starter"]));
  await button(page, "Settings").click();
  await page.locator('[data-method="chib"]').getByRole("checkbox").check();
  await page.waitForFunction(() => location.hash.includes("chib"));
  const { results } = numbers(await finishedReport(page));
  assert.ok(programs().has("worker"));
  assert.deepEqual(results.sort(), expected.results.filter(([method]) => [...few, "chib"].includes(method)).sort());
});

test("fitted noise gives the same with one worker and with three", async (t) => {
  const report = await finishedReport(await site.open(t, `?workers=1${ACTIVE}`));
  const computed = report.results.filter(({ method, log10_z }) => method === "reference" && log10_z !== null);
  assert.deepEqual(
    [...new Set(computed.map(({ noise_model }) => noise_model))],
    ["white", "white+linear", "activity", "activity+linear", "activity+shared"],
  );
  expectedOfActive = numbers(report);
  assert.deepEqual(numbers(await finishedReport(await site.open(t, `?workers=3${ACTIVE}`))), expectedOfActive);
});

test("the command line gives the same", needsCommandLine, async () => {
  assert.deepEqual(numbers(JSON.parse(await commandLine("run", link, "--json"))), expected);
  assert.deepEqual(numbers(JSON.parse(await commandLine("run", ACTIVE, "--json"))), expectedOfActive);
});

test("Firefox gives the same", needsFirefox, async (t) => {
  assert.deepEqual(numbers(await (await firefox.open(t, link)).finishedReport()), expected);
  assert.deepEqual(numbers(await (await firefox.open(t, ACTIVE)).finishedReport()), expectedOfActive);
});
