// Bringing one's own data.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { choose, fixture, hardFile, textFile } from "./support/files.js";
import { PHONE, assertAccessible, assertNoSidewaysScroll, button, finishedReport, saved, useSite } from "./support/site.js";

const site = useSite();
const CHEAP = "#data=twin-1&methods=quadrature&planets=0&run=1";

async function openImport(t, options) {
  const page = await site.open(t, CHEAP, options);
  await button(page, "Use your own data").click();
  return page;
}

const exported = async (page) => String(await saved(button(page, "Save the data on show as CSV"))).trim().split("\n");

test("a chosen file is previewed, analysed and exported unchanged", async (t) => {
  const page = await openImport(t, PHONE);
  await choose(page, "Choose files", fixture("aas.mrt"));
  await page.getByText(/Read 8 rows over 202 days.*HARPS \(5\) and HIRES \(3\)/).waitFor();
  assert.equal(await page.getByLabel("Unit of velocities").inputValue(), "km/s");
  const { dataset, rows, model } = await finishedReport(page);
  assert.deepEqual([dataset, rows, model.noise], ["aas.mrt", 8, "white"]);
  assert.equal((await exported(page))[1], "2459001.5125,-12.34,1.21,HARPS");
  await assertNoSidewaysScroll(page);
  await assertAccessible(page);
});

test("dropped files become instruments, whose names stay text", async (t) => {
  const page = await site.open(t, CHEAP);
  const text = await readFile(fixture("systemic.vels"), "utf8");
  const dataTransfer = await page.evaluateHandle((rows) => {
    const held = new DataTransfer();
    for (const name of ["<img src=x>.txt", "=1+1.txt"]) held.items.add(new File([rows], name));
    return held;
  }, text);
  await page.dispatchEvent("h1", "drop", { dataTransfer });
  await page.getByText("<img src=x> (8) and =1+1 (8)").waitFor();
  assert.equal(await page.locator("img[src=x]").count(), 0);
  assert.match((await exported(page))[2], /,'=1\+1,/);
  await button(page, "Remove").first().click();
  await page.getByText("Read 8 rows").waitFor();
});

test("a paste shows its skipped rows, repeats and questions, and takes corrections", async (t) => {
  const page = await openImport(t);
  await page.getByLabel("Or paste rows").fill("t\trv\terr\n1,5\t0,7\t0,3\n2,5\t\t0,3\n3,5\t0,9\t0,2\n3,5\t0,9\t0,2\n6,5\t0,1\t0,3");
  await button(page, "Read pasted rows").click();
  await page.getByText("Line 3: the velocity is missing.").waitFor();
  await button(page, "Remove the repeated rows").click();
  await page.getByText("Read 3 rows").waitFor();
  await button(page, "km/s").click();
  await page.getByText("median uncertainty of 300 m/s").waitFor();
  await page.getByLabel("Velocity column").selectOption("err");
  await page.getByText("median uncertainty of 700 m/s").waitFor();
  assert.equal((await exported(page))[1], "1.5,300.0,700.0");
});

test("a bad file says why, and leaves the study as it was", async (t) => {
  const page = await openImport(t);
  for (const [content, cause] of [
    ["PK\x03\x04", /damaged workbook/],
    ["1.5 2 0\n", /line 1, the uncertainty is not above zero/],
    ["1".repeat(20_000_001), /limit of 20 MB/],
    ["date,rv,err\n01/02/2024,1,2\n03/04/2024,3,2\n", /day or the month/],
  ]) {
    await choose(page, "Choose files", textFile("bad.csv", content));
    await page.getByRole("alert").filter({ hasText: cause }).waitFor();
  }
  assert.equal((await finishedReport(page)).rows, 200);
  await button(page, "Month first").click();
  await page.getByText("Read 2 rows over 62 days").waitFor();
});

test("the readers of containers are fetched only when such a file arrives", async (t) => {
  const page = await openImport(t);
  const fetched = [];
  page.context().on("request", (request) => fetched.push(request.url()));
  const hasReaders = () => fetched.some((url) => url.includes("containers"));
  await choose(page, "Choose files", fixture("plain.txt"));
  await page.getByText("Read 8 rows").waitFor();
  assert.ok(!hasReaders());
  const rows = { "workbook.xlsx": 20, "binary-table.fits": 22, "virtual-observatory.vot": 18, "time-unit.ecsv": 30 };
  for (const [name, count] of Object.entries(rows)) {
    await choose(page, "Choose files", hardFile(name));
    await page.getByText(`Read ${count} rows`).waitFor();
  }
  assert.ok(hasReaders());
});

test("indicators are ticked in the file's table, and a constant column is refused by name", async (t) => {
  const page = await openImport(t);
  const row = (_, i) => [2459000.5 + 3 * i, ((i * 7) % 11) - 5.5, 1.5, 7000 + ((i * 5) % 7), 0.25 + (i % 3), 4.5];
  const text = ["bjd,rv,err,fwhm,NaD,airmass", ...Array.from({ length: 9 }, row)].join("\n");
  await choose(page, "Choose files", textFile("active.csv", text));
  const box = (column) => page.getByRole("checkbox", { name: `Use ${column} as an indicator` });
  const inLink = (names) => page.waitForFunction((wanted) => location.hash.includes(wanted), `indicators=${names}`);
  await inLink("auto");
  await box("fwhm").click();
  await inLink("fwhm");
  await box("NaD").click();
  await inLink("fwhm,nad");
  await box("airmass").click();
  await page.getByRole("alert").filter({ hasText: '"airmass" is constant' }).waitFor();
  assert.deepEqual(await Promise.all(["fwhm", "NaD", "airmass"].map((column) => box(column).isChecked())), [true, true, false]);
  assert.match((await exported(page))[0], /,fwhm,NaD/);
  await page.setViewportSize(PHONE.viewport);
  await assertNoSidewaysScroll(page);
});
