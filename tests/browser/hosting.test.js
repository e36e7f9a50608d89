// Offline use, updates, and browsers that cannot run the page.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { choose, hardFile } from "./support/files.js";
import { DIST, serve } from "./support/server.js";
import { button, finishedReport, reaches, useSite } from "./support/site.js";

const site = useSite();
const CHEAP = "#data=twin-1&methods=quadrature&planets=0&run=1";

/** A page on a host of its own. Errors in the console are expected here, so `site.open` does not serve. */
async function visit(t, { alter, beforeLoad } = {}) {
  const [server, context] = [await serve({ alter }), await site.browser.newContext()];
  t.after(() => Promise.all([context.close(), server.close()]));
  context.setDefaultTimeout(60_000);
  if (beforeLoad) await context.addInitScript(beforeLoad);
  const page = await context.newPage();
  await page.goto(server.url + CHEAP);
  return { server, context, page };
}

const isKept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);
const iconOf = (page) => page.evaluate(async () => (await fetch("icon.svg")).text());

/** Looks for an update, and returns "installed", or "redundant" if it was discarded. */
const update = (page) =>
  page.evaluate(async () => {
    const { installing, waiting } = await (await navigator.serviceWorker.ready).update();
    const worker = installing ?? waiting;
    while (worker?.state === "installing") await new Promise((resolve) => (worker.onstatechange = resolve));
    return worker?.state ?? "redundant";
  });

test("the site works with its host gone, even files that were evicted before the last visit", async (t) => {
  const { server, context, page } = await visit(t);
  await isKept(page);
  const keptFiles = () => page.evaluate(async () => (await (await caches.open((await caches.keys())[0])).keys()).length);
  const all = await keptFiles();
  await page.evaluate(async () => {
    const cache = await caches.open((await caches.keys())[0]);
    await Promise.all(["index.html", "containers_bg.wasm"].map((path) => cache.delete(path)));
  });
  assert.equal(await keptFiles(), all - 2);
  await page.reload();
  for (let tries = 0; tries < 300 && (await keptFiles()) < all; tries++) await page.waitForTimeout(100);
  await server.close();
  await page.close();
  const later = await context.newPage();
  await later.goto(`${server.url}#data=twin-4&methods=quadrature&planets=0&run=1`);
  assert.ok((await finishedReport(later)).results[0].log10_z < 0);
  await button(later, "Use your own data").click();
  await choose(later, "Choose files", hardFile("workbook.xlsx"));
  await later.getByText("Read 20 rows").waitFor();
  await later.goto(`${server.url}index.html#lesson=1`);
  await later.locator("main canvas:visible, main button:visible").first().waitFor();
});

test("an update is taken whole or not at all", async (t) => {
  const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
  const [oldIcon, newIcon] = [await readFile(join(DIST, "icon.svg"), "utf8"), "<svg xmlns='http://www.w3.org/2000/svg'/>"];
  const [, version] = (await readFile(join(DIST, "service-worker.js"), "utf8")).match(/VERSION = "(\w+)"/);
  const uploaded = new Set();
  const alter = (path, bytes) => {
    if (!uploaded.has(path)) return bytes;
    return path === "icon.svg" ? newIcon : String(bytes).replace(version, "second-version").replace(sha256(oldIcon), sha256(newIcon));
  };
  const { context, page } = await visit(t, { alter });
  await isKept(page);

  uploaded.add("service-worker.js").add("index.html");
  assert.equal(await update(page), "redundant");
  uploaded.add("icon.svg");
  assert.equal(await update(page), "installed");

  const second = await context.newPage();
  await second.goto(page.url());
  await reaches(second, "finished");
  assert.deepEqual([await iconOf(page), await iconOf(second)], [oldIcon, oldIcon]);
  await second.close();

  await page.reload({ waitUntil: "commit" });
  await page.locator("meta[content=second-version]").waitFor({ state: "attached" });
  assert.equal(await iconOf(page), newIcon);
});

const SPOILT = { missing: () => null, "cut short": (bytes) => bytes.subarray(0, bytes.length / 2) };

for (const [fault, spoil] of Object.entries(SPOILT)) {
  test(`a page whose packed module is ${fault} says so`, async (t) => {
    const { page } = await visit(t, { alter: (path, bytes) => (path.endsWith(".lzma") ? spoil(bytes) : bytes) });
    await page.getByRole("status").filter({ hasText: "did not load whole" }).waitFor();
  });
}

const LACKS = {
  "WebAssembly SIMD": () => (WebAssembly.validate = () => false),
  "module workers": () => {
    const Modern = Worker;
    window.Worker = function (url) {
      return new Modern(url);
    };
  },
};

for (const [feature, beforeLoad] of Object.entries(LACKS)) {
  test(`a browser without ${feature} is told so`, async (t) => {
    const { page } = await visit(t, { beforeLoad });
    await page.getByRole("alert").filter({ hasText: `This browser lacks ${feature}.` }).waitFor();
    assert.equal(await page.locator("main:visible").count(), 0);
  });
}
