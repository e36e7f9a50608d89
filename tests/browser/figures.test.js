// What a visitor sees and can do with the figures.
import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import {
  PHONE, assertAccessible, assertNoSidewaysScroll, button, figure, finishedReport, needsData, reaches, saved, section,
  useSite,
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

const picture = (page, name) => figure(page, name).locator("canvas").evaluate((canvas) => canvas.toDataURL());
const svg = async (page, name) => String(await saved(button(page, `Save as SVG: ${name}`)));

async function eventually(page, holds) {
  for (let tries = 0; !(await holds()); tries++) {
    assert.ok(tries < 600, `never came true: ${holds}`);
    await page.waitForTimeout(100);
  }
}

const SECTIONS = {
  Overview: ["Velocities and fit", DISPERSION],
  Planets: ["Folded orbits", "Periodogram", "Corner plot", "Probability of each number of planets"],
  Noise: ["Fit and residuals", "Periodograms of velocities and indicators"],
  Methods: [DISPERSION, "Odds of one more planet", "Cost against error", "Heat map of methods and models"],
  Survey: [],
  Export: [],
};

async function visit(page, name) {
  await section(page, name);
  for (const title of SECTIONS[name]) await figure(page, title).getByRole("img").waitFor();
}

test("the first screen holds the velocities, the verdict and the dispersion, within the download budget", async (t) => {
  const page = await site.open(t, "", { viewport: { width: 1366, height: 768 } });
  const { results, verdict } = await finishedReport(page);
  assert.ok(new Set(results.map((row) => row.class)).size >= 3);
  assert.match(await page.locator("#verdict").innerText(), new RegExp(`^These data favour ${verdict.planets} planet[^]*BIC`));
  await visit(page, "Overview");
  await page.evaluate(() => scrollTo(0, 0));
  for (const name of SECTIONS.Overview) {
    const { y, height } = await figure(page, name).getByRole("img").boundingBox();
    assert.ok(y + height <= 768, `${name} ends at ${y + height} px`);
  }
  assert.doesNotMatch(await page.locator("main").innerText(), /\bdex\b|\bTwin\b/);
  const stops = await page.evaluate(() =>
    [...document.querySelectorAll("body *")].filter((each) => each.tabIndex >= 0 && each.checkVisibility()).length);
  assert.ok(stops <= 35, `${stops} tab stops`);
  assert.deepEqual(site.server.requested.filter(({ found }) => !found), []);
  t.diagnostic(`${compressedBytes} bytes with gzip`);
  assert.ok(compressedBytes <= 1.2e6, `${compressedBytes} bytes with gzip`);
});

test("every section is accessible and fits a phone, light and dark", async (t) => {
  const page = await site.open(t, SMALL, PHONE);
  await reaches(page, "finished");
  await button(page, "Jobs").click();
  await button(page, `Table: ${DISPERSION}`).click();
  for (const name of Object.keys(SECTIONS)) {
    await visit(page, name);
    if (name === "Export") await button(page, "Settings").click();
    await page.evaluate(() => document.querySelectorAll("details").forEach((fold) => (fold.open = true)));
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await page.locator(`[data-theme=${colorScheme}]`).waitFor();
      await assertNoSidewaysScroll(page);
      await assertAccessible(page);
    }
  }
});

test("the keyboard skips to the results, closes panels and reaches a figure's tools", async (t) => {
  const page = await site.open(t, SMALL);
  const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.equal(await focused(), "results");
  assert.ok(page.url().endsWith(SMALL));

  await button(page, "Settings").click();
  await page.getByLabel("Seed", { exact: true }).press("Escape");
  await page.getByLabel("Seed", { exact: true }).waitFor({ state: "detached" });
  assert.equal(await focused(), "Settings");

  await button(page, `Table: ${DISPERSION}`).press("ArrowLeft");
  assert.equal(await focused(), "PNG");
  await page.locator(".term").first().focus();
  await page.locator(".tip.fixed").waitFor();
  await page.keyboard.press("Tab");
  await page.locator(".tip.fixed").waitFor({ state: "detached" });
});

test("the section is part of the link, and the projector shows one figure at a time", async (t) => {
  const page = await site.open(t, SMALL);
  await section(page, "Noise");
  await page.waitForURL(/section=noise/);
  await page.reload();
  await figure(page, "Fit and residuals").waitFor();
  await page.goBack();
  await figure(page, "Velocities and fit").waitFor();

  await button(page, "Projector").click();
  await page.waitForURL(/projector=1/);
  for (const name of ["Velocities and fit", DISPERSION, "Folded orbits"]) {
    await figure(page, name).waitFor();
    assert.equal(await page.getByRole("figure").count(), 1);
    await page.keyboard.press("PageDown");
  }
});

test("figures answer to the keyboard and the pointer", async (t) => {
  const page = await site.open(t, `${SMALL}&section=methods`, { deviceScaleFactor: 3 });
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
  const page = await site.open(t, `${SMALL}&omit=3&section=methods`);
  const { results } = await finishedReport(page);
  assert.match(await svg(page, DISPERSION), /Twin 1 \(re-simulated\).*left out: 3.*narrow period prior[^]*seed\s+7/);
  assert.equal((await saved(button(page, `Save as PNG: ${DISPERSION}`))).subarray(1, 4).toString(), "PNG");
  const table = (format) => saved(page.getByRole("button", { name: `Save as ${format}: Evidences and odds` }));
  await eventually(page, async () => String(await table("CSV")).trim().split("\n").length === 3);
  assert.match(String(await table("LaTeX")), /left out: 3[^]*\\begin\{tabular\}[^]*Laplace/);
  await section(page, "Export");
  assert.match(String(await saved(button(page, "Download the paragraph"))), /199 radial[^]*Laplace/);
  assert.match(String(await saved(button(page, "Download BibTeX"))), /1806\.04683/);
  const archive = (await saved(button(page, "Download everything"))).toString("latin1");
  assert.match(archive, /^PK[^]*study\.json[^]*parameters\.tex[^]*draws\.csv[^]*rows-left-out\.csv[^]*velocities\.svg/);
  assert.match(String(await saved(button(page, "Save as LaTeX: Parameters"))), /\^\{\+[\d.]+\}_\{-|\\pm/);
  await section(page, "Planets");
  const draws = String(await saved(button(page, "Download the draws"))).trim().split("\n");
  assert.match(draws[0], /^P1 \(d\),K1/);
  assert.equal(draws.length - 1, results[1].posterior.draws.length);
});

test("ten seeds set the scatter beside the claimed error", async (t) => {
  const page = await site.open(t, "#data=twin-1&planets=0&methods=nested-mcmc&run=1&section=methods");
  await reaches(page, "finished");
  await button(page, "Repeat with 10 seeds").click();
  const { results } = await finishedReport(page);
  assert.equal(new Set(results.map(({ log10_z }) => log10_z)).size, 10);
  await eventually(page, async () => /×\d/.test((await svg(page, "Scatter between runs")).split("A box")[0]));
});

test("the whole challenge fills the heat map, beside the published results", needsData, async (t) => {
  const page = await site.open(t, "#data=eprv3-2&methods=quadrature&run=1&section=methods");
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
