// The benchmark's sections on the fitted kernel.
// @ts-check
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { kernels, visit } from "./measure.js";
import { DATA, median, native, options, output, peer, row, short, spread, table, wallSeconds } from "./tools.js";

export async function activityLikelihood() {
  table("One `activity` likelihood with new noise values, 200 rows", "µs", "÷ the browser's", "Share of the SIMD peak");
  const browser = await kernels({ rows: 200, noise: "activity" });
  /** @type {[string, import("./measure.js").Timings][]} */
  const builds = [["Chromium", browser]];
  if (options["native-kernels"]) builds.push(["Native", JSON.parse(output(options["native-kernels"])).activity]);
  for (const [name, { likelihood, likelihood_of_four, semiseparable_shares_of_peak }] of builds) {
    const [ofFour, alone] = semiseparable_shares_of_peak.map((share) => `${Math.round(100 * share)}%`);
    row(`${name}, alone`, likelihood[0], likelihood[0] / browser.likelihood[0], alone);
    row(`${name}, four at a time`, likelihood_of_four, likelihood_of_four / browser.likelihood[0], ofFour);
  }
  if (options.peers) {
    const { noise_us } = peer("likelihood", 3, "--activity");
    row("S+LEAF", noise_us, noise_us / browser.likelihood[0], "");
  }
}

/** The challenge's second system, on a star like the Sun. @param {number} rows @param {boolean} isShared */
const spottedStar = (rows, isShared) =>
  `#data=simulated&sim-rows=${rows}&sim-span=${3 * rows}&sim-planets=15.96:2.12,120.5:1.36&sim-spots=2:26:2:0.5:2` +
  `&sim-indicators=1:0:0.3,0.5:-0.8:0.5&noise=activity&methods=reference&run=1` +
  (isShared ? "&indicators=fwhm,bis&indicator-model=shared" : "");

export async function indicators() {
  table("`reference` at `quick`, 0 to 3 planets, two indicators shared", "Measured");
  const ratios = [];
  for (const seed of [1, 2, 3]) {
    const time = async (/** @type {boolean} */ isShared) => wallSeconds(await visit(`?workers=1${spottedStar(200, isShared)}&sim-seed=${seed}`));
    ratios.push((await time(true)) / (await time(false)));
  }
  row("200 epochs, three stars: time ÷ that of the velocities alone", spread(ratios));
  const large = await visit(`?workers=2${spottedStar(500, true)}`);
  row("500 epochs, two workers", `${short(wallSeconds(large))} s; ${short(large.megabytes)} MB a worker`);
}

/** Every so many of the Keck stars. */
const KECK_STEP = 60;

export function keck() {
  table("A Keck star, natively", "Measured");
  const folder = join(DATA, "keck/stars");
  /** @param {string} star @param {string[]} flags */
  const time = (star, ...flags) => {
    const start = performance.now();
    native("run", join(folder, star), "--trend", "linear", "--threads", "1", ...flags);
    return (performance.now() - start) / 1000;
  };
  const stars = readdirSync(folder).sort().filter((_, index) => index % KECK_STEP === 0);
  const times = stars.map((star) => [time(star, "--noise", "auto", "--planets", "auto"), time(star)]);
  row(`Seconds with \`noise=auto\` and \`planets=auto\`, median of ${stars.length} stars`, median(times.map(([auto]) => auto)));
  row("That ÷ white noise with 0 to 3 planets", spread(times.map(([auto, white]) => auto / white)));
}
