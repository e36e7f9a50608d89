// The benchmark's sections on the fitted kernel.
// @ts-check
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { visit, withKernels } from "./measure.js";
import { DATA, TURNS, median, native, options, peer, row, short, spread, table, wallSeconds } from "./tools.js";

export async function activityLikelihood() {
  table("One `activity` likelihood with new noise values, 200 rows", "Median and range");
  await withKernels({ rows: 200, noise: "activity" }, async (inBrowser) => {
    /** @type {[import("./measure.js").Timings, number][]} */
    const turns = [];
    while (turns.length < TURNS) {
      turns.push([await inBrowser(), options.peers ? peer("likelihood", 3, "--activity").noise_us : NaN]);
    }
    const percent = (/** @type {number} */ index) => spread(turns.map(([own]) => 100 * own.semiseparable_shares_of_peak[index]));
    row("In Chromium, alone, µs", spread(turns.map(([own]) => own.likelihood[0])));
    row("Its share of the SIMD peak, %", percent(1));
    row("Four at a time, µs each", spread(turns.map(([own]) => own.likelihood_of_four)));
    row("Their share of the SIMD peak, %", percent(0));
    if (options.peers) row("S+LEAF's time ÷ Chromium's alone", spread(turns.map(([own, theirs]) => theirs / own.likelihood[0])));
  });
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
