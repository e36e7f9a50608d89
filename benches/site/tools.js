// The benchmark's options, the programs that it runs, and its Markdown.
// @ts-check
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

const text = /** @type {const} */ ({ type: "string" });
export const { values: options, positionals: chosen } = parseArgs({
  options: {
    native: text,
    "native-kernels": text,
    scalar: text,
    earlier: text,
    peers: text,
    samplers: { ...text, default: "dynesty" },
    limit: { ...text, default: "0" },
  },
  allowPositionals: true,
});

/** With two planets and the broad prior: the dataset, its noise, and the true log₁₀ Z. */
export const CASES = [
  { dataset: 2, noise: "challenge", truth: -165.793 },
  { dataset: 3, noise: "activity", truth: -161.946 },
];
export const TURNS = 5;

export const DATA = process.env.RV_EVIDENCE_DATA ?? "";

/** @param {string} program @param {string[]} args */
const output = (program, ...args) =>
  execFileSync(program, args, { encoding: "utf8", maxBuffer: 1e9, stdio: ["ignore", "pipe", "ignore"] });
/** @param {string[]} args */
export const native = (...args) => output(options.native ?? "rv-evidence", ...args);
/** @param {string[]} args @returns {import("./measure.js").Result[]} */
export const nativeResults = (...args) => JSON.parse(native("run", ...args, "--threads", "1", "--json")).results;
/** @param {string} noise @returns {import("./measure.js").Timings} */
export const nativeKernels = (noise) => JSON.parse(output(options["native-kernels"] ?? "", noise))[noise];
/** With two planets. @param {string} name @param {number} dataset @param {string[]} flags */
export const peer = (name, dataset, ...flags) =>
  JSON.parse(output("python3", options.peers ?? "", name, join(DATA, `challenge/data/rvs_000${dataset}.txt`), "2", ...flags));

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);
/** @param {number[]} values */
export function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
/** @param {import("./measure.js").Result[]} results */
export const seconds = (results) => sum(results.map((result) => result.seconds));
/** @param {number} value */
export const short = (value) => String(Number(value.toPrecision(value < 100 ? 2 : 3)));
/** The median, and the range. @param {number[]} values */
export const spread = (values) => `${short(median(values))} (${short(Math.min(...values))} to ${short(Math.max(...values))})`;
/** @param {(string | number)[]} cells */
export const row = (...cells) => console.log(`| ${cells.map((cell) => (typeof cell === "number" ? short(cell) : cell)).join(" | ")} |`);
/** @param {string[]} names */
export const table = (...names) => console.log(`\n| ${names.join(" | ")} |\n|${"---|".repeat(names.length)}`);
/** From the first worker's start to the last result. @param {import("./measure.js").Visit} run */
export const wallSeconds = ({ marks }) => (marks.lastResult - marks.firstJob) / 1000;

/**
 * A link that runs `reference` with one planet on a star seen twice a day. Its uncertainties stray from 1 m/s by up to `sigmaSpread`.
 * @param {number} rows @param {string} noise
 */
export function manyRows(rows, noise, sigmaSpread = 0) {
  const folder = mkdtempSync(join(tmpdir(), "rv-evidence-"));
  const line = (/** @type {number} */ index) => {
    const time = 0.5 * index + 0.2 * Math.sin(index * index);
    const sigma = 1 + sigmaSpread * Math.sin(7 * index * index);
    return `${time.toFixed(4)} ${(3 * Math.sin(time / 5) + 2 * Math.sin(index ** 3)).toFixed(3)} ${sigma.toFixed(3)}\n`;
  };
  writeFileSync(join(folder, "star.txt"), Array.from({ length: rows }, (_, index) => line(index)).join(""));
  const link = native("link", join(folder, "star.txt"), "--planets", "1", "--noise", noise, "--method", "reference").trim();
  rmSync(folder, { recursive: true });
  return link.includes("run=1") ? link : `${link}&run=1`;
}
