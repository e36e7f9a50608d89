// The verdict's cautions, and the star's activity.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, button, figure, finishedReport, needsData, useSite } from "./support/site.js";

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
  const star = "#data=simulated&sim-spots=5:20:3:0.6&sim-indicators=1:0:0.3&sim-rows=90&sim-span=120";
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
