// The editor of the model and its priors.
import assert from "node:assert/strict";
import { test } from "node:test";
import { choose, textFile } from "./support/files.js";
import { PHONE, assertAccessible, assertNoSidewaysScroll, button, finishedReport, useSite } from "./support/site.js";

const site = useSite();

async function openEditor(t, options) {
  const page = await site.open(t, "#data=twin-1&methods=quadrature&planets=0-2&run=1", options);
  await button(page, "Settings").click();
  await page.getByText("Model and priors", { exact: true }).click();
  return page;
}

async function type(page, label, text) {
  await page.getByLabel(label).fill(text);
  await page.getByLabel(label).press("Enter");
}

test("a prior ten times wider costs one dex, and edits travel in the address", async (t) => {
  const page = await openEditor(t);
  const evidence = async () => (await finishedReport(page)).results[0].log10_z;
  const before = await evidence();
  await type(page, "Offset within", "10000");
  await page.waitForURL(/offset-prior=10000/);
  assert.ok(Math.abs(before - (await evidence()) - 1) < 0.002);

  await type(page, "Rotation τ", "27,5");
  await page.getByLabel("Shape of the prior").selectOption("Beta");
  await page.getByLabel("Kind of trend").selectOption("Linear");
  await choose(page, "Read ranges from a file", textFile("bounds.txt", "P,1,10,13\nP,2,38,45\n"));
  await type(page, "Planet 2 to", "50");
  await page.waitForURL(/noise=kernel:1.7320508075688772:50:0.5:27.5&period=each:10-13,38-50&e-prior=beta:.*trend=linear/);
  const drawings = page.locator(".prior canvas:visible");
  // Figures follow the address by a moment.
  await drawings.nth(7).waitFor();
  assert.equal(await drawings.count(), 8);
});

test("a bad value is refused beside its field, and the model stays", async (t) => {
  const page = await openEditor(t, PHONE);
  for (const [text, cause] of [["many", /not a number/], ["20,000", /two ways/], ["0.5", /shorter end first/]]) {
    await type(page, "Longest period", text);
    await page.getByRole("group", { name: "Period" }).getByRole("alert").filter({ hasText: cause }).waitFor();
    assert.equal(await page.getByLabel("Longest period").inputValue(), "10000");
  }
  await assertNoSidewaysScroll(page);
  await assertAccessible(page);
});

test("the rotation, a known planet and the star's mass go into the link", async (t) => {
  const page = await site.open(t, "#data=simulated&sim-rows=20&planets=0&methods=");
  await button(page, "Settings").click();
  await page.getByText("Model and priors", { exact: true }).click();
  await page.getByLabel("Kind of noise").selectOption("activity");
  await type(page, "Rotation (days)", "25-22");
  await page.getByRole("alert").filter({ hasText: /rotation.*reversed/ }).waitFor();
  await type(page, "Rotation (days)", "22 to 25");
  const known = page.getByRole("group", { name: "Known planets" });
  for (const [place, text] of ["3.5", "0.001", "10", "0.01"].entries()) await known.getByRole("textbox").nth(place).fill(text);
  await button(page, "Add this planet").click();
  await page.getByLabel("I know the star's mass").check();
  await page.getByLabel("Allow only stable systems").check();
  await page.waitForURL(/stability=amd/);
  for (const pair of ["noise=activity", "rotation=22-25", "known=3.5:0.001:10:0.01:circular", "star-mass=1"]) {
    assert.ok(page.url().includes(pair), pair);
  }
});
