// How the challenge's files enter a build, against a stand-in for GitHub.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { dataFile, needsData } from "./support/site.js";

const run = promisify(execFile);
const SCRIPTS = fileURLToPath(new URL("../../scripts", import.meta.url));
const archiveOf = async (parent, folder) =>
  (await run("tar", ["-cz", "-C", parent, folder], { encoding: "buffer", maxBuffer: 1e8 })).stdout;

async function build(t, archive) {
  const server = createServer((_, response) => response.writeHead(archive ? 200 : 404).end(archive));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const folder = await mkdtemp(join(tmpdir(), "rv-evidence-"));
  t.after(() => Promise.all([rm(folder, { recursive: true }), server.close()]));
  const url = `http://127.0.0.1:${server.address().port}/archive`;
  const env = { PATH: process.env.PATH, HOME: folder, RV_EVIDENCE_CHALLENGE_URL: url };
  const { stderr } = await run(join(SCRIPTS, "add-challenge"), [folder], { env });
  const { available } = JSON.parse(await readFile(join(folder, "challenge/index.json")));
  return { available, stderr, has: (path) => existsSync(join(folder, "challenge", path)) };
}

test("a download that matches its sums enters the site, with its licence", needsData, async (t) => {
  const { available, has } = await build(t, await archiveOf(dataFile("."), "challenge"));
  assert.ok(available && ["LICENSE", "data/rvs_0006.txt", "results.txt"].every(has));
});

test("stars that cannot be had, or that fail their sums, are left out and the build goes on", async (t) => {
  const server = createServer((_, response) => response.end("not the star's file"));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const folder = await mkdtemp(join(tmpdir(), "rv-evidence-"));
  t.after(() => Promise.all([rm(folder, { recursive: true }), server.close()]));
  const env = { PATH: process.env.PATH, HOME: folder, RV_EVIDENCE_STARS_URL: `http://127.0.0.1:${server.address().port}` };
  const { stderr } = await run(join(SCRIPTS, "add-stars"), [folder], { env });
  assert.deepEqual(JSON.parse(await readFile(join(folder, "stars/index.json"))), []);
  assert.match(stderr, /Going on without the star sun/);
});

test("without a good download the build says so and succeeds", async (t) => {
  for (const [archive, cause] of [[undefined, /404/], [await archiveOf(SCRIPTS, "lib"), /SHA-256/]]) {
    const { available, stderr, has } = await build(t, archive);
    assert.ok(!available && !has("data"));
    assert.match(stderr, cause);
    assert.match(stderr, /Going on without/);
  }
});
