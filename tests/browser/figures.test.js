// What a visitor sees and can do with the figures.
import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import {
  PHONE, assertAccessible, assertNoSidewaysScroll, button, finishedReport, needsData, reaches, saved, useSite,
} from "./support/site.js";

let compressedBytes = 0;
const counted = new Set();
const site = useSite({
  alter(path, bytes) {
    if (!counted.has(path)) compressedBytes += gzipSync(bytes).length;
    counted.add(path);
    return bytes;
  },
});
const SMALL = "#data=twin-1&period=narrow&planets=0-1&methods=reference,laplace-circular&seed=7&run=1";
const DISPERSION = "Dispersion of the evidence";

const figure = (page, name) => page.getByRole("figure", { name, exact: true });
const picture = (page, name) => figure(page, name).locator("canvas").evaluate((canvas) => canvas.toDataURL());
const svg = async (page, name) => String(await saved(button(page, `Save as SVG: ${name}`)));

async function eventually(page, holds) {
  for (let tries = 0; !(await holds()); tries++) {
    assert.ok(tries < 600, `never came true: ${holds}`);
    await page.waitForTimeout(100);
  }
}

test("the first screen computes a verdict with no click, within the download budget", async (t) => {
  const page = await site.open(t);
  const { results, probabilities } = await finishedReport(page);
  assert.ok(new Set(results.map((row) => row.class)).size >= 5);
  const byReference = probabilities.filter(({ method }) => method === "reference");
  const { planets } = byReference.reduce((a, b) => (a.probability > b.probability ? a : b));
  assert.match(await page.locator("#verdict").innerText(), new RegExp(`^These data favour ${planets} planet.*factor of`));
  for (const name of [DISPERSION, "Odds of one more planet", "Velocities and fit", "Periodogram", "Corner plot",
    "Cost against error", "Heat map of methods and models", "Probability of each number of planets"]) {
    await figure(page, name).getByRole("img").waitFor();
  }
  assert.deepEqual(site.server.requested.filter(({ found }) => !found), []);
  t.diagnostic(`${compressedBytes} bytes with gzip`);
  assert.ok(compressedBytes < 1.5e6, `${compressedBytes} bytes with gzip`);
});

test("the page is accessible and fits a phone, light and dark", async (t) => {
  const page = await site.open(t, SMALL, PHONE);
  await reaches(page, "finished");
  await button(page, "Settings").click();
  await button(page, "Jobs").click();
  await button(page, `Table: ${DISPERSION}`).click();
  await page.evaluate(() => document.querySelectorAll("details").forEach((fold) => (fold.open = true)));
  await page.getByText("@misc{nelson2020").waitFor();
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`[data-theme=${colorScheme}]`).waitFor();
    await assertNoSidewaysScroll(page);
    await assertAccessible(page);
  }
});

test("figures answer to the keyboard and the pointer", async (t) => {
  const page = await site.open(t, SMALL, { deviceScaleFactor: 3 });
  const { results } = await finishedReport(page);
  const [plot, canvas] = [figure(page, DISPERSION), figure(page, DISPERSION).locator("canvas")];
  await eventually(page, () => canvas.evaluate((canvas) => canvas.width === 3 * canvas.clientWidth));
  await page.waitForTimeout(1500);
  const [plain, odds] = [await picture(page, DISPERSION), await picture(page, "Odds of one more planet")];

  await canvas.press("ArrowRight");
  const value = results[0].log10_z.toFixed(3).replace("-", "−");
  assert.match(await plot.locator(".tip").innerText(), new RegExp(`${value}[^]*Evaluations`));
  await eventually(page, async () => (await picture(page, "Odds of one more planet")) !== odds);
  const ring = await plot.locator(".ring").boundingBox();
  await canvas.press("Escape");
  await plot.locator(".tip").waitFor({ state: "detached" });
  await page.mouse.move(ring.x + ring.width / 2, ring.y + ring.height / 2);
  await plot.getByText(value).waitFor();

  await button(page, `Zoom in: ${DISPERSION}`).click();
  await eventually(page, async () => (await picture(page, DISPERSION)) !== plain);
  await page.getByLabel("ln instead of").check();
  await page.getByLabel("Measure from the median").check();
  await eventually(page, async () => (await svg(page, DISPERSION)).includes("ln Z minus the median"));
  await page.getByText("Show or hide methods").click();
  await page.locator(".chips").getByRole("button", { name: /Laplace/ }).click();
  await eventually(page, async () => !(await svg(page, DISPERSION)).includes("Laplace"));

  await page.locator(".term", { hasText: "dex" }).hover();
  await page.locator(".tip.fixed").getByText("One dex is a factor of 10").waitFor();
});

test("figures, tables and citations are saved with their provenance", async (t) => {
  const page = await site.open(t, SMALL);
  const { results } = await finishedReport(page);
  assert.match(await svg(page, DISPERSION), /Twin 1 \(re-simulated\).*narrow period prior.*seed 7/);
  assert.equal((await saved(button(page, `Save as PNG: ${DISPERSION}`))).subarray(1, 4).toString(), "PNG");
  const table = (format) => saved(page.getByRole("button", { name: `Save as ${format}: Evidences and odds` }));
  await eventually(page, async () => String(await table("CSV")).trim().split("\n").length === 3);
  assert.match(String(await table("LaTeX")), /\\begin\{tabular\}[^]*Laplace[^]*\\end\{table\}/);
  assert.match(String(await saved(button(page, "Download the paragraph"))), /200 radial velocities.*seed 7.*Laplace/);
  assert.match(String(await saved(button(page, "Download BibTeX"))), /1806\.04683/);
  const draws = String(await saved(button(page, "Download the draws"))).trim().split("\n");
  assert.match(draws[0], /^P1 \(d\),K1/);
  assert.equal(draws.length - 1, results[1].posterior.draws.length);
});

test("ten seeds set the scatter beside the claimed error", async (t) => {
  const page = await site.open(t, "#data=twin-1&planets=0&methods=nested-mcmc&run=1");
  await reaches(page, "finished");
  await button(page, "Repeat with 10 seeds").click();
  const { results } = await finishedReport(page);
  assert.equal(new Set(results.map(({ log10_z }) => log10_z)).size, 10);
  await eventually(page, async () => /×\d/.test((await svg(page, "Scatter between runs")).split("A box")[0]));
});

test("the whole challenge fills the heat map, beside the published results", needsData, async (t) => {
  const page = await site.open(t, "#data=eprv3-2&methods=quadrature&run=1");
  await page.getByLabel("Show the teams' published results").check();
  await eventually(page, async () => /Published by[^]*DNest4[^]*Nelson et al/.test(await svg(page, DISPERSION)));
  await button(page, "Run the whole challenge").click();
  await page.getByText("All twelve cases are finished.").waitFor();
  await button(page, "Table: Heat map of methods and models").click();
  const save = page.getByRole("button", { name: "Save as CSV: Heat map" });
  const live = async () => String(await saved(save)).split("\n").filter((row) => row.startsWith("Direct integration"));
  await eventually(page, async () => (await live()).length === 12);
  assert.match((await live())[0], /-211\.97[678].*EPRV3 dataset 1,narrow/);
});

test("a site without the original datasets says how to add them", async (t) => {
  const page = await site.open(t, "#data=twin-1");
  await page.route("**/challenge/index.json", (route) => route.fulfill({ json: { available: false } }));
  await page.reload();
  await page.getByRole("combobox", { name: "Data" }).selectOption("eprv3-1");
  await page.getByRole("alert").getByText("RV_EVIDENCE_DATA").waitFor();
});
