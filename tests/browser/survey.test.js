// Many studies at once: a survey's stars, limits, a calibration, and the bootstrap.
import assert from "node:assert/strict";
import { test } from "node:test";
import { choose, fixture, textFile } from "./support/files.js";
import {
  PATIENCE_MS, assertAccessible, button, figure, finishedReport, reaches, saved, section, useSite,
} from "./support/site.js";

const site = useSite();
const STAR = "#data=simulated&sim-planets=12.5:6&sim-rows=30&sim-span=100&planets=0-1&period=5-50&circular=1&run=1";

test("limits and a small calibration run from the study on show, and go when it changes", async (t) => {
  const page = await site.open(t, `${STAR}&section=planets`);
  await reaches(page, "finished");
  await button(page, "Compute the limits").click();
  await page.getByText("The limits in numbers").click();
  await page.getByRole("row", { name: /^34(\.\d)? 50 / }).waitFor({ timeout: PATIENCE_MS });
  await figure(page, "Limits on a further planet").getByRole("img").waitFor();

  await section(page, "Methods");
  await page.getByText(/^\d{3,} simulations\. Each has 40/).waitFor();
  await button(page, "Run a calibration").click();
  await page.getByText(/^20 simulations\. Each has new dates/).waitFor({ timeout: PATIENCE_MS });

  await page.evaluate((hash) => (location.hash = hash), `${STAR}&seed=2&section=planets`);
  await button(page, "Compute the limits").waitFor();
});

test("the bootstrap's p-value has a figure of its own, and no evidence", async (t) => {
  const page = await site.open(t, `${STAR}&methods=reference,bootstrap-lr:simulations=9&section=methods`);
  const { results } = await finishedReport(page);
  assert.deepEqual([results[3].diagnostics.p_value, results[3].log10_z], [0.1, null]);
  await figure(page, "p-values of the bootstrap").scrollIntoViewIfNeeded();
  await figure(page, "p-values of the bootstrap").getByRole("img").waitFor();
});

test("files become a sortable table of stars, a bad one a row with its cause, and a row opens its study", async (t) => {
  const page = await site.open(t, "#data=twin-1&planets=0&section=survey");
  await choose(page, "Choose the stars' files", textFile("<b>bad.csv", "no numbers here\n"));
  await choose(page, "Choose the stars' files", fixture("systemic.vels"));
  const rows = page.getByRole("table", { name: "The stars" }).getByRole("row");
  await rows.filter({ hasText: /<b>bad.csv.*Cannot read/ }).waitFor();
  await rows.filter({ hasText: /systemic.*%/ }).waitFor({ timeout: PATIENCE_MS });
  await rows.first().getByRole("button", { name: /^Star/ }).click();
  assert.match(await rows.nth(1).innerText(), /^\s*systemic/);
  assert.match(String(await saved(button(page, "Save stars.csv"))), /^systemic.vels,8,/m);
  await assertAccessible(page);
  await button(page, "systemic.vels").click();
  assert.equal((await finishedReport(page)).rows, 8);
});

test("files that were taken for instruments can become stars", async (t) => {
  const page = await site.open(t, "#data=twin-1&planets=0");
  await button(page, "Use your own data").click();
  await choose(page, "Choose files", [fixture("systemic.vels"), fixture("plain.txt")]);
  await button(page, "They are separate stars").click();
  await button(page, "plain.txt").waitFor();
});
