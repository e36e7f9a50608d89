// Measures the built site and the native build, and prints Markdown tables. Start it with scripts/benchmark.
// @ts-check
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DIST } from "../../tests/browser/support/server.js";
import { activityLikelihood, indicators, keck } from "./fitted.js";
import { CHALLENGE_KERNEL, kernels, visit } from "./measure.js";
import { nativeAgainstBrowser } from "./native.js";
import { longTasks } from "./responsiveness.js";
import { CASES, TURNS, chosen, manyRows, median, native, nativeKernels, nativeResults, options, peer, row, seconds, short, spread, sum, table, wallSeconds } from "./tools.js";

/** @typedef {import("./measure.js").Result} Result */

const CHALLENGE_SIZE = { rows: 200, noise: CHALLENGE_KERNEL };

/** @returns {{id: string, in_paper: boolean}[]} */
const methods = () => JSON.parse(native("methods", "--json"));
/** @param {{id: string}[]} list */
const ids = (list) => list.map(({ id }) => id).join(",");

async function evidence() {
  for (const { dataset, noise, truth } of CASES) {
    table(`Dataset ${dataset}, \`${noise}\`, two planets, one core`, "Seconds: median and range", "Error, dex rms", "Time ÷ the browser's");
    const link = `#data=eprv3-${dataset}&noise=${noise}&planets=2-2&methods=reference&repeats=10&run=1`;
    const inBrowser = (await visit(`?workers=1${link}`)).results;
    /** @type {[string, {seconds: number, log10_z: number | null}[]][]} */
    const tools = [["`reference`, Chromium", inBrowser], ["`reference`, native", nativeResults(link)]];
    for (const name of options.peers ? options.samplers.split(",") : []) {
      /** @type {{cpu_seconds: number, log10_z: number | null}[]} */
      const runs = peer(name, dataset, "--limit", options.limit, ...(noise === "activity" ? ["--activity"] : [])).runs;
      tools.push([name, runs.map(({ cpu_seconds, log10_z }) => ({ seconds: cpu_seconds, log10_z }))]);
    }
    for (const [name, runs] of tools) {
      const misses = runs.flatMap((run) => (run.log10_z === null ? [] : [(run.log10_z - truth) ** 2]));
      const error = misses.length ? Math.sqrt(sum(misses) / misses.length).toFixed(3) : "";
      const stopped = misses.length < runs.length ? `, ${runs.length - misses.length} of ${runs.length} stopped unfinished` : "";
      const times = runs.map((run) => run.seconds);
      row(name + stopped, spread(times), error, median(times) / median(inBrowser.map((run) => run.seconds)));
    }
  }
}

async function likelihood() {
  table("One likelihood, 200 rows, two planets", "Exact, µs", "As samplers call it, µs", "Exact ÷ the browser's", "÷ the browser's samplers'");
  const simd = await kernels(CHALLENGE_SIZE);
  /** @param {string} name @param {number} exact @param {number} [rough] */
  const compare = (name, exact, rough) =>
    row(name, exact, rough ?? "", exact / simd.likelihood[2], (rough ?? exact) / simd.rough_likelihood[2]);
  /** @type {[string, import("./measure.js").Timings][]} */
  const builds = [["Chromium", simd]];
  if (options.scalar) builds.push(["Chromium, no SIMD", await kernels(CHALLENGE_SIZE, options.scalar)]);
  if (options["native-kernels"]) builds.push(["Native", nativeKernels("challenge")]);
  for (const [name, { likelihood, rough_likelihood }] of builds) compare(name, likelihood[2], rough_likelihood[2]);
  for (const flags of options.peers ? [[], ["--dense"]] : []) {
    compare(flags.length ? "NumPy, Cholesky at each call" : "NumPy, tuned", peer("likelihood", 2, ...flags).single_us);
  }
  table("Kernel, in Chromium and double precision", "Measured");
  row("Kepler's equation for one planet", `${short(simd.kepler)} µs`);
  row("Rotating two columns, and its share of the peak", `${short(simd.rotation)} µs; ${Math.round(100 * simd.rotation_share_of_peak)}%`);
}

async function page() {
  table("The page", "Measured");
  for (const slowdown of [1, 4]) {
    const { marks, requested } = await visit("", slowdown);
    const note = slowdown > 1 ? `, ${slowdown} times slower` : "";
    row(`First point; finished first screen${note}`, `${short(marks.firstResult / 1000)} s; ${short(marks.lastResult / 1000)} s`);
    const bytes = sum(requested.map((path) => gzipSync(readFileSync(join(DIST, path))).length));
    if (slowdown === 1) row("Download for the first screen, gzip", `${(bytes / 1e6).toFixed(2)} MB`);
  }
  for (const repeats of [4, 16]) {
    const many = `#data=twin-2&methods=reference,perrakis&repeats=${repeats}&run=1`;
    const [one, two] = [await visit(`?workers=1${many}`), await visit(`?workers=2${many}`)];
    const [alone, together] = [wallSeconds(one), wallSeconds(two)];
    row(`One worker; two workers, ${one.results.length} jobs`, `${short(alone)} s; ${short(together)} s: ${(alone / together).toFixed(2)} times`);
  }
  const fifteen = await visit(`?workers=2#data=eprv3-2&methods=${ids(methods().filter((method) => method.in_paper))}&run=1`);
  row("The paper's fifteen at `quick`, two workers", `${short(wallSeconds(fifteen))} s`);
  const cells = [];
  for (const [dataset, prior] of [1, 2, 3, 4, 5, 6].flatMap((n) => [[n, "broad"], [n, "narrow"]])) {
    cells.push(...(await visit(`?workers=1#data=eprv3-${dataset}&period=${prior}&methods=reference&run=1`)).results);
  }
  row(`The challenge's ${cells.length} cells with \`reference\` at \`quick\`, one worker`, `${short(seconds(cells))} s`);
}

/** Against the built site of another version, by turns, since a machine's speed wanders. */
async function earlier() {
  if (!options.earlier) return;
  table("This site ÷ the earlier one", "Median and range");
  const ratios = [];
  while (ratios.length < TURNS) {
    const [now, before] = [await visit(""), await visit("", 1, options.earlier)];
    ratios.push(now.marks.lastResult / before.marks.lastResult);
  }
  row("First screen finished", spread(ratios));
}

async function responsiveness() {
  table("Main thread, while all workers run", "Longest task, ms", "Tasks over 200 ms");
  for (const [name, tasks] of await longTasks()) {
    row(name, tasks.length ? Math.max(...tasks) : "under 50", tasks.filter((duration) => duration > 200).length);
  }
}

/** Work that a cache spares still counts as a whole likelihood here, so the share is a lower bound. */
async function eachMethod() {
  table("Method, dataset 2, two planets, `quick`", "Seconds", "Evaluations", "Least share outside the likelihood");
  const call = (await kernels(CHALLENGE_SIZE)).rough_likelihood[2] / 1e6;
  const { results } = await visit(`?workers=1#data=eprv3-2&planets=2-2&methods=${ids(methods())}&run=1`);
  for (const { method, seconds, evaluations } of results) {
    row(`\`${method}\``, seconds, evaluations, `${Math.round(100 * Math.max(0, 1 - (evaluations * call) / seconds))}%`);
  }
}

async function memory() {
  table("Memory at 200 rows", "MB");
  const { megabytes } = await visit(`?workers=1#data=eprv3-2&planets=3-3&effort=standard&methods=${ids(methods())}&run=1`);
  row("One worker, after every method at `standard` with three planets", megabytes);
}

async function rows() {
  table("White noise, two planets", "One likelihood, µs");
  for (const rows of [200, 2000, 20000]) row(`${rows} rows`, (await kernels({ rows, noise: "white" })).likelihood[2]);

  table("`reference` at `quick`, one planet", "Seconds: median and range", "MB");
  /** @type {[number, string, number][]} */
  const cases = [[2000, "white", TURNS], [2000, "activity", 3], [20000, "activity", 1]];
  for (const [rows, noise, times] of cases) {
    const runs = [];
    while (runs.length < times) runs.push(await visit(`?workers=1${manyRows(rows, noise)}`));
    row(`${rows} rows, \`${noise}\``, spread(runs.map((run) => seconds(run.results))), runs[0].megabytes);
  }
  await fixedKernelAgainstWhite();
}

/** Equal uncertainties put most eigenvalues in one cluster, which is the easier case. */
async function fixedKernelAgainstWhite() {
  table("The fixed kernel at 2,000 rows, one planet", "Seconds", "÷ white noise's, just before and after", "MB");
  for (const [name, sigmaSpread] of /** @type {const} */ ([["Equal uncertainties", 0], ["From 0.5 to 1.5 m/s", 0.5]])) {
    const run = (/** @type {string} */ noise) => visit(`?workers=1${manyRows(2000, noise, sigmaSpread)}`);
    const turns = [];
    while (turns.length < TURNS) turns.push([await run("white"), await run("challenge"), await run("white")]);
    const times = turns.map((turn) => turn.map(({ results }) => seconds(results)));
    const ratios = times.map(([before, fixed, after]) => (2 * fixed) / (before + after));
    row(name, spread(times.map(([, fixed]) => fixed)), spread(ratios), turns[0][1].megabytes);
  }
}

const sections = { evidence, likelihood, activity: activityLikelihood, native: nativeAgainstBrowser, indicators, keck, page, earlier, responsiveness, methods: eachMethod, memory, rows };
const unknown = chosen.find((name) => !Object.hasOwn(sections, name));
if (unknown) throw new Error(`There is no section "${unknown}". The sections are: ${Object.keys(sections).join(", ")}.`);

console.log(`${cpus()[0].model}, ${cpus().length} cores`);
for (const [name, section] of Object.entries(sections)) {
  if (chosen.length === 0 || chosen.includes(name)) await section();
}
