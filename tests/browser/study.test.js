// Running a study: from an upload to a link, stopping, resuming, and failing.
import assert from "node:assert/strict";
import { test } from "node:test";
import { choose } from "./support/files.js";
import { button, dataFile, finishedReport, needsData, numbers, reaches, report, useSite } from "./support/site.js";

const site = useSite();
const FAST = "#data=twin-1&period=narrow&planets=0-1&run=1&methods=";
const tick = (page, id) => page.locator(`[data-method="${id}"]`).getByRole("checkbox").check();

/** Runs in the page before it loads, and lists the tasks that it sends to workers. */
function recordTasks() {
  const post = Worker.prototype.postMessage;
  window.tasksSent = [];
  Worker.prototype.postMessage = function ([kind, body]) {
    if (kind === "job") window.tasksSent.push(...JSON.parse(body).tasks.map((task) => task.method.id));
    post.call(this, [kind, body]);
  };
}
const methodsSent = async (page) => [...new Set(await page.evaluate(() => window.tasksSent.splice(0)))];

test("an upload runs four methods to the reference values, and its link gives the same", needsData, async (t) => {
  const page = await site.open(t, "#data=twin-1&planets=0-1");
  await button(page, "Settings").click();
  await button(page, "None").click();
  await button(page, "Use your own data").click();
  await choose(page, "Choose files", dataFile("challenge/data/rvs_0001.txt"));
  await page.getByRole("option", { name: /rvs_0001/ }).waitFor({ state: "attached" });
  await button(page, "Settings").click();
  await page.getByRole("combobox", { name: /^Noise/ }).first().selectOption("challenge");
  await page.getByLabel("Most planets").selectOption("1");
  for (const id of ["quadrature", "laplace-epicycle", "perrakis", "nested-mcmc"]) await tick(page, id);
  const ours = await finishedReport(page);

  const noPlanet = (id) => ours.results.find(({ method, planets }) => method === id && planets === 0).log10_z;
  const tolerances = { quadrature: 0.002, "laplace-epicycle": 0.3, perrakis: 0.3, "nested-mcmc": 0.3 };
  for (const [id, tolerance] of Object.entries(tolerances)) {
    assert.ok(Math.abs(noPlanet(id) + 211.977) < tolerance, `${id} gave ${noPlanet(id)}`);
  }
  assert.equal(ours.results.length, 7);

  await button(page, "Copy link").click();
  const reader = await site.open(t, await page.evaluate(() => navigator.clipboard.readText()));
  assert.deepEqual(numbers(await finishedReport(reader)), numbers(ours));
});

test("the original dataset with its narrow prior gives the reference value for one planet", needsData, async (t) => {
  const page = await site.open(t, "#data=eprv3-1&period=narrow&planets=1&methods=reference,perrakis,nested-mcmc&run=1&section=methods");
  await page.getByRole("row", { name: /Perrakis/ }).waitFor();
  const { results, dataset } = await finishedReport(page);
  assert.equal(dataset, "EPRV3 dataset 1");
  assert.equal(results.length, 3);
  for (const { method, log10_z } of results) assert.ok(Math.abs(log10_z + 191.781) < 0.3, `${method} gave ${log10_z}`);
});

test("ticking a method runs only that one, and Back, Forward and a reload run nothing", async (t) => {
  const page = await site.open(t, `${FAST}laplace-circular`, { beforeLoad: recordTasks });
  const before = await finishedReport(page);
  assert.deepEqual(await methodsSent(page), ["laplace-circular"]);

  await button(page, "Settings").click();
  await tick(page, "quadrature");
  await page.waitForURL(/quadrature/);
  const after = await finishedReport(page);
  assert.deepEqual(await methodsSent(page), ["quadrature"]);

  await page.goBack();
  assert.deepEqual(numbers(await finishedReport(page)), numbers(before));
  await page.goForward();
  assert.deepEqual(numbers(await finishedReport(page)), numbers(after));
  assert.deepEqual(await methodsSent(page), []);
  await page.reload();
  assert.deepEqual(numbers(await finishedReport(page)), numbers(after));
  assert.deepEqual(await methodsSent(page), []);
});

test("a long run shows its cost, stops at once, keeps what finished, and resumes after a reload", async (t) => {
  const link = "?workers=2#data=twin-1&planets=0-3&methods=quadrature,multirun-ns&effort=thorough&run=1&section=methods";
  const page = await site.open(t, link, { beforeLoad: recordTasks });
  await page.getByText(/Computing with 2 workers: about \d/).waitFor();
  await page.getByRole("row", { name: /Direct integration/ }).waitFor();
  assert.ok(await button(page, "Download JSON").isDisabled());

  await page.reload();
  await page.waitForFunction(() => window.tasksSent.length > 0);
  assert.deepEqual(await methodsSent(page), ["multirun-ns"]);
  await button(page, "Stop").click();
  await reaches(page, "stopped");
  const { complete, results } = await report(page);
  assert.equal(complete, false);
  assert.equal(results[0].method, "quadrature");
  // Only the worker for queries is left.
  while (page.workers().length > 1) await page.waitForTimeout(100);
});

test("a change that would take long waits to be asked, and marks the old results as stale", async (t) => {
  const page = await site.open(t, "#data=twin-1&planets=0&methods=quadrature&run=1");
  await reaches(page, "finished");
  await page.evaluate(() => (location.hash = "data=twin-2&methods=quadrature&planets=0"));
  await page.getByText("Stale: the results below are for Twin 1").waitFor();
  await button(page, "Settings").click();
  await page.getByRole("combobox", { name: "Effort" }).selectOption("thorough");
  await button(page, "The paper's fifteen").click();
  await page.getByLabel("Most planets").selectOption("3");
  await page.getByText(/Press Run to start. It will take about \d/).waitFor();
});

test("a bad link or setting names its cause, and the results stay", async (t) => {
  const page = await site.open(t, `${FAST}laplace-circular`);
  const before = await finishedReport(page);
  await page.evaluate(() => (location.hash = "data=twin-1&effort=heroic"));
  await page.getByRole("alert").getByText(/"effort".*"heroic"/).waitFor();
  await button(page, "Settings").click();
  await page.getByLabel("Seed", { exact: true }).fill("many");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").getByText(/Seed.*"many"/).waitFor();
  assert.deepEqual(numbers(await finishedReport(page)), numbers(before));
});

test("blocked storage is no failure", async (t) => {
  const beforeLoad = () => {
    const blocked = { get: () => { throw new DOMException("blocked", "SecurityError"); } };
    Object.defineProperties(window, { indexedDB: blocked, localStorage: blocked });
  };
  const page = await site.open(t, `${FAST}laplace-circular`, { beforeLoad });
  assert.equal((await finishedReport(page)).results.length, 2);
});

test("a job whose worker fails says why, the others go on, and Run tries it again", async (t) => {
  const beforeLoad = () => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function ([kind, body]) {
      post.call(this, [kind, !window.mended && body.includes('"quadrature"') ? "{" : body]);
    };
  };
  const page = await site.open(t, `${FAST}quadrature,laplace-circular`, { beforeLoad });
  const errors = async () => (await finishedReport(page)).results.map(({ error }) => error !== null);
  assert.deepEqual(await errors(), [true, false, false]);
  await page.getByRole("alert").getByText("The worker that computes this stopped").waitFor();
  await page.evaluate(() => (window.mended = true));
  await button(page, "Run").click();
  assert.deepEqual(await errors(), [false, false, false]);
});

test("a worker from another build is noticed", async (t) => {
  const page = await site.open(t, "#data=twin-1&methods=quadrature");
  const body = 'postMessage(JSON.stringify({ Ready: { build: "old" } }))';
  await page.context().route("**/worker_loader.js", (route) => route.fulfill({ body, contentType: "text/javascript" }));
  await button(page, "Run").click();
  await page.getByRole("alert").getByText("another version of this site").waitFor();
});
