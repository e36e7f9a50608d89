// Measures the built site and the native build, and prints Markdown tables. Start it with scripts/benchmark.
// @ts-check
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { DIST } from "../../tests/browser/support/server.js";
import { CHALLENGE_KERNEL, kernels, visit } from "./measure.js";
import { longTasks } from "./responsiveness.js";

/** @typedef {import("./measure.js").Result} Result */

const text = /** @type {const} */ ({ type: "string" });
const { values: options, positionals: chosen } = parseArgs({
  options: { native: text, "native-kernels": text, scalar: text, peers: text, samplers: { ...text, default: "dynesty" } },
  allowPositionals: true,
});

/** Dataset 2 with two planets and the broad prior, and its true log₁₀ Z. */
const CASE = "#data=eprv3-2&planets=2-2&methods=reference&repeats=10&run=1";
const TRUTH = -165.793;
const FIRST_SCREEN_OF_0_2 = "#data=twin-2&methods=reference,bic,laplace-epicycle,perrakis,nested-mcmc,aic&run=1";
const CHALLENGE_SIZE = { rows: 200, noise: CHALLENGE_KERNEL };

/** @param {string} program @param {string[]} args */
const output = (program, ...args) =>
  execFileSync(program, args, { encoding: "utf8", maxBuffer: 1e9, stdio: ["ignore", "pipe", "ignore"] });
/** @param {string[]} args */
const native = (...args) => output(options.native ?? "rv-evidence", ...args);
/** @param {string} name @param {string[]} flags */
const peer = (name, ...flags) => {
  const data = join(process.env.RV_EVIDENCE_DATA ?? "", "challenge/data/rvs_0002.txt");
  return JSON.parse(output("python3", options.peers ?? "", name, data, "2", ...flags));
};

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);
/** @param {Result[]} results */
const seconds = (results) => sum(results.map((result) => result.seconds));
/** @param {number} value */
const short = (value) => String(Number(value.toPrecision(value < 100 ? 2 : 3)));
/** @param {(string | number)[]} cells */
const row = (...cells) => console.log(`| ${cells.map((cell) => (typeof cell === "number" ? short(cell) : cell)).join(" | ")} |`);
/** @param {string[]} names */
const table = (...names) => console.log(`\n| ${names.join(" | ")} |\n|${"---|".repeat(names.length)}`);
/** @param {import("./measure.js").Visit} run From the first worker's start to the last result. */
const wallSeconds = ({ marks }) => (marks.lastResult - marks.firstJob) / 1000;

/** @returns {{id: string, in_paper: boolean}[]} */
const methods = () => JSON.parse(native("methods", "--json"));
/** @param {{id: string}[]} list */
const ids = (list) => list.map(({ id }) => id).join(",");

async function evidence() {
  table("Dataset 2, two planets, one core", "Seconds", "Error, dex", "Time ÷ the browser's");
  const inBrowser = (await visit(`?workers=1${CASE}`)).results;
  /** @type {[string, Result[]][]} */
  const ours = [["Chromium", inBrowser], ["native", JSON.parse(native("run", CASE, "--threads", "1", "--json")).results]];
  for (const [where, results] of ours) {
    const error = Math.sqrt(sum(results.map((result) => (result.log10_z - TRUTH) ** 2)) / results.length);
    row(`\`reference\`, ${where}, ten seeds`, seconds(results) / 10, `${error.toFixed(3)} rms`, seconds(results) / seconds(inBrowser));
  }
  for (const name of options.peers ? options.samplers.split(",") : []) {
    const { cpu_seconds, log10_z } = peer(name);
    row(name, cpu_seconds, (log10_z - TRUTH).toFixed(2), cpu_seconds / (seconds(inBrowser) / 10));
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
  if (options["native-kernels"]) builds.push(["Native", JSON.parse(output(options["native-kernels"]))]);
  for (const [name, { likelihood, rough_likelihood }] of builds) compare(name, likelihood[2], rough_likelihood[2]);
  for (const flags of options.peers ? [[], ["--dense"]] : []) {
    compare(flags.length ? "NumPy, Cholesky at each call" : "NumPy, tuned", peer("likelihood", ...flags).single_us);
  }
  table("Kernel, in Chromium and double precision", "Measured");
  row("Kepler's equation for one planet", `${short(simd.kepler)} µs`);
  row("One `activity` likelihood with new noise values, no planet", `${short((await kernels({ rows: 200, noise: "activity" })).likelihood[0])} µs`);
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
  const [now, earlier] = [await visit(""), await visit(FIRST_SCREEN_OF_0_2)];
  row("First screen finished ÷ that of version 0.2.0's study", now.marks.lastResult / earlier.marks.lastResult);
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

  table("`reference` at `quick`, 2,000 rows, one planet", "Seconds", "MB");
  const folder = mkdtempSync(join(tmpdir(), "rv-evidence-"));
  const line = (/** @type {number} */ index) => {
    const time = 0.5 * index + 0.2 * Math.sin(index * index);
    return `${time.toFixed(4)} ${(3 * Math.sin(time / 5) + 2 * Math.sin(index ** 3)).toFixed(3)} 1.0\n`;
  };
  writeFileSync(join(folder, "star.txt"), Array.from({ length: 2000 }, (_, index) => line(index)).join(""));
  for (const noise of ["white", "challenge"]) {
    const link = native("link", join(folder, "star.txt"), "--planets", "1", "--noise", noise, "--method", "reference").trim();
    const { results, megabytes } = await visit(`?workers=1${link.includes("run=1") ? link : `${link}&run=1`}`);
    row(noise === "white" ? "White noise" : "Correlated noise", seconds(results), megabytes);
  }
  rmSync(folder, { recursive: true });
}

const sections = { evidence, likelihood, page, responsiveness, methods: eachMethod, memory, rows };
const unknown = chosen.find((name) => !Object.hasOwn(sections, name));
if (unknown) throw new Error(`There is no section "${unknown}". The sections are: ${Object.keys(sections).join(", ")}.`);

console.log(`${cpus()[0].model}, ${cpus().length} cores`);
for (const [name, section] of Object.entries(sections)) {
  if (chosen.length === 0 || chosen.includes(name)) await section();
}
