// Links, QR codes and study files.
import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import jsQR from "jsqr";
import { choose, fixture, textFile } from "./support/files.js";
import {
  assertAccessible, button, commandLine, finishedReport, needsCommandLine, numbers, reaches, saved, useSite,
} from "./support/site.js";

const site = useSite();
const SMALL = "#data=simulated&sim-planets=12:5&sim-rows=25&methods=reference,quadrature&planets=0-1&run=1";

async function copied(page, read = () => navigator.clipboard.readText()) {
  await button(page, "Copy link").click();
  await page.getByText("Link copied").waitFor();
  return page.evaluate(read);
}

test("a link with uploaded data reproduces, and an edited one says that it differs", async (t) => {
  const page = await site.open(t, SMALL);
  await button(page, "Use your own data").click();
  await choose(page, "Choose files", fixture("dace.rdb"));
  await page.getByText("Read 8 rows").waitFor();
  const authors = numbers(await finishedReport(page));
  const link = await copied(page);
  await page.getByText("It holds your data").waitFor();

  const reader = await site.open(t, link);
  assert.deepEqual(numbers(await finishedReport(reader)), authors);
  await reader.getByText("Reproduced exactly").waitFor();
  await reader.goto(link.replace("seed=1", "seed=2"));
  await reader.getByText("settings or the data were changed").waitFor();
  await reader.goto(link.slice(0, -30));
  await reader.getByRole("alert").filter({ hasText: "cut short" }).waitFor();
});

test("copying works without the clipboard interface, as over plain HTTP", async (t) => {
  const beforeLoad = () => {
    window.realClipboard = navigator.clipboard;
    delete Navigator.prototype.clipboard;
    delete Navigator.prototype.serviceWorker;
  };
  const page = await site.open(t, SMALL, { beforeLoad });
  assert.match(await copied(page, () => window.realClipboard.readText()), /#v=1&.*sim-rows=25.*&end=1$/);
});

test("the QR code holds the link", async (t) => {
  const page = await site.open(t, SMALL);
  await reaches(page, "finished");
  await button(page, "Share").click();
  await assertAccessible(page);
  await button(page, "Fill the screen").click();
  const picture = await page.getByRole("img", { name: "QR code" }).screenshot();
  const { pixels, width, height } = await page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const canvas = new OffscreenCanvas(400, 400).getContext("2d");
    canvas.drawImage(image, 0, 0, 400, 400);
    return { pixels: [...canvas.getImageData(0, 0, 400, 400).data], width: 400, height: 400 };
  }, [...picture]);
  assert.equal(jsQR(Uint8ClampedArray.from(pixels), width, height).data, await page.getByLabel("The link", { exact: true }).inputValue());
});

test("a study file opens on the page and the command line without recomputing", needsCommandLine, async (t) => {
  const page = await site.open(t, SMALL);
  // Timings are compared too: a second run would have others.
  const { results } = await finishedReport(page);
  await button(page, "Share").click();
  const study = await saved(button(page, "Save study file"));

  const folder = await mkdtemp(join(tmpdir(), "rv-evidence-"));
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, "study.json"), study);
  assert.deepEqual(JSON.parse(await commandLine("run", join(folder, "study.json"), "--json")).results, results);

  const reader = await site.open(t, "#data=twin-1");
  await button(reader, "Share").click();
  await choose(reader, "Open study file", textFile("study.json", study.subarray(0, 500)));
  await reader.getByRole("alert").filter({ hasText: "cut short" }).waitFor();
  await choose(reader, "Open study file", textFile("study.json", study));
  assert.deepEqual((await finishedReport(reader)).results, results);
});

test("an upload stays out of the address, yet Back, Forward and a reload work", async (t) => {
  const page = await site.open(t, SMALL);
  const dataset = async () => (await finishedReport(page)).dataset;
  await button(page, "Use your own data").click();
  await choose(page, "Choose files", fixture("aas.mrt"));
  await page.waitForURL(/data=upload.*planets=auto.*noise=auto/);
  assert.doesNotMatch(page.url(), /rows=/);
  await page.reload();
  assert.equal(await dataset(), "aas.mrt");
  await page.goBack();
  await page.getByText("this star was simulated").waitFor();
  await page.goForward();
  await page.getByText("this star was simulated").waitFor({ state: "hidden" });
  assert.equal(await dataset(), "aas.mrt");

  const stranger = await site.open(t, page.url());
  await stranger.getByRole("alert").getByText("but not its data").waitFor();
});
