// The main journeys, in Firefox.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "./support/files.js";
import { needsFirefox, useFirefox } from "./support/firefox.js";
import { numbers, useSite } from "./support/site.js";

const firefox = useFirefox(useSite());
const STAR = "#data=simulated&sim-planets=12.5:6&sim-rows=30&sim-span=100&planets=0-1&run=1";

test("the first screen gives its verdict and draws both figures", needsFirefox, async (t) => {
  const tab = await firefox.open(t);
  await tab.find("#verdict", "These data favour 2 planets");
  const hasInk = (canvas) => new Set(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data).size > 50;
  await tab.until(`[...document.querySelectorAll(".cards canvas")].filter(${hasInk}).length === 2`);
});

test("a caution is settled by a click, and the results are exported", needsFirefox, async (t) => {
  const tab = await firefox.open(t, STAR);
  await tab.press("", "[data-caution=edge] button");
  await tab.until(() => location.hash.includes("planets=auto"));
  const { verdict } = await tab.finishedReport();
  assert.deepEqual([verdict.planets, verdict.cautions], [1, []]);
  await tab.press("Export");
  await tab.find("button", "Download everything");
  assert.match(await tab.saved("Download everything"), /^PK[^]*study\.json/);
});

test("an upload survives a reload, stays out of the address, and its link reproduces", needsFirefox, async (t) => {
  const tab = await firefox.open(t, STAR);
  await tab.press("Use your own data");
  await (await tab.page.waitForSelector(".drop input[type=file]")).uploadFile(fixture("aas.mrt"));
  await tab.until(() => location.hash.includes("data=upload"));
  await tab.page.reload();
  const report = await tab.finishedReport();
  assert.equal(report.dataset, "aas.mrt");
  assert.doesNotMatch(await tab.page.evaluate(() => location.hash), /rows=/);
  await tab.press("Share");
  const link = await (await tab.find(".share textarea")).evaluate((box) => box.value);
  const reader = await firefox.open(t, link);
  assert.deepEqual(numbers(await reader.finishedReport()), numbers(report));
  await reader.find(".notice", "Reproduced exactly");
});

test("a lesson marks a prediction, and remembers it", needsFirefox, async (t) => {
  const tab = await firefox.open(t, "#lesson=1");
  await tab.press("Less than a tenth");
  await tab.find("[data-conclusion]", "times less");
  await tab.page.reload();
  await tab.find("[data-mark]", "Right");
});
