// The verdict's cautions, the star's activity, and many studies at once.
import assert from "node:assert/strict";
import { test } from "node:test";
import { choose, fixture, textFile } from "./support/files.js";
import {
  PATIENCE_MS, assertAccessible, button, figure, finishedReport, needsData, reaches, section, useSite,
} from "./support/site.js";

const site = useSite();
const STAR = "#data=simulated&sim-planets=12.5:6&sim-rows=30&sim-span=100&run=1";

test("a caution stands under the verdict, and one click settles it", async (t) => {
  const page = await site.open(t, `${STAR}&planets=0-1`);
  const caution = page.locator("[data-caution=edge]");
  await caution.getByRole("button").click();
  await page.waitForURL(/planets=auto/);
  const { verdict } = await finishedReport(page);
  assert.deepEqual([verdict.planets, verdict.cautions, await caution.count()], [1, [], 0]);
});

test("an active star's false planet is marked, and goes once the noise is weighed", async (t) => {
  const star = "#data=simulated&sim-spots=5:20:3:0.6&sim-indicators=1:0:0.3&sim-rows=50&sim-span=120";
  const page = await site.open(t, `${star}&planets=0-1&run=1&section=noise`);
  await page.locator("[data-suspicion]").getByText("also shows in FWHM").waitFor();
  await button(page, "Weigh white noise against activity").click();
  await page.waitForURL(/noise=auto/);
  const { verdict } = await finishedReport(page);
  assert.deepEqual([verdict.planets, verdict.noise], [0, "activity"]);
  for (const name of ["Noise models side by side", "Posterior of the rotation", "Indicators"]) {
    await figure(page, name).getByRole("img").waitFor();
  }
  await assertAccessible(page);
});

test("a real star has its story, and an address that only names it", needsData, async (t) => {
  const page = await site.open(t, "#data=twin-1");
  await page.getByRole("combobox", { name: "Data" }).selectOption("51-peg");
  await page.waitForURL(/noise=auto.*star=51-peg/);
  await button(page, "Stop").click();
  const reader = await site.open(t, "#star=51-peg&noise=white&planets=0-1");
  await reader.getByText("Mayor and Queloz").waitFor();
  const { results, rows } = await finishedReport(reader);
  assert.equal(rows, 256);
  assert.ok(Math.abs(results[1].log10_z + 394.741) < 0.1);
});

test("limits and a small calibration run from the study on show", async (t) => {
  const page = await site.open(t, `${STAR}&planets=0-1&period=5-50&section=planets`);
  await reaches(page, "finished");
  await button(page, "Compute the limits").click();
  await figure(page, "Limits on a further planet").getByRole("img").waitFor({ timeout: PATIENCE_MS });
  await section(page, "Methods");
  await button(page, "Run a calibration").click();
  await page.getByText("20 simulations.").waitFor({ timeout: PATIENCE_MS });
});

test("files become a sortable table of stars, a bad one a row with its cause, and a row opens its study", async (t) => {
  const page = await site.open(t, "#data=twin-1&section=survey");
  await choose(page, "Choose the stars' files", textFile("<b>bad.csv", "1.5 2 0\n"));
  await choose(page, "Choose the stars' files", fixture("systemic.vels"));
  const rows = page.getByRole("table", { name: "The stars" }).getByRole("row");
  await rows.filter({ hasText: /<b>bad.csv.*not above zero/ }).waitFor();
  await rows.filter({ hasText: /systemic.*%/ }).waitFor({ timeout: PATIENCE_MS });
  await button(page, "Star").click();
  assert.match(await rows.nth(1).innerText(), /^systemic/);
  await button(page, "systemic.vels").click();
  assert.equal((await finishedReport(page)).rows, 8);
});
