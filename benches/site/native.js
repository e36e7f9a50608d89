// The benchmark's section on the native build against the browser. They take turns, since a machine's speed wanders.
// @ts-check
import { CHALLENGE_KERNEL, visit, withKernels } from "./measure.js";
import { CASES, TURNS, nativeKernels, nativeResults, options, row, seconds, spread, table } from "./tools.js";

/** @typedef {import("./measure.js").Timings} Timings */

/** @type {Record<string, [string, (timings: Timings) => number][]>} */
const LIKELIHOODS = {
  challenge: [
    ["fixed kernel, two planets, exact", (timings) => timings.likelihood[2]],
    ["the same as samplers call it", (timings) => timings.rough_likelihood[2]],
  ],
  activity: [
    ["`activity`, new noise values, four at a time", (timings) => timings.likelihood_of_four],
    ["the same alone", (timings) => timings.likelihood[0]],
  ],
};
const LIKELIHOOD_TURNS = 11;

/** @param {string} noise */
function likelihoods(noise) {
  return withKernels({ rows: 200, noise: noise === "challenge" ? CHALLENGE_KERNEL : noise }, async (inBrowser) => {
    /** @type {Timings[][]} */
    const turns = [];
    while (turns.length < LIKELIHOOD_TURNS) turns.push([await inBrowser(), nativeKernels(noise)]);
    for (const [name, time] of LIKELIHOODS[noise]) {
      row(`One likelihood: ${name}`, spread(turns.map(([browser, own]) => time(browser) / time(own))));
    }
  });
}

export async function nativeAgainstBrowser() {
  table("The browser's time ÷ the native build's", "Median and range");
  for (const { dataset, noise } of CASES) {
    const link = `#data=eprv3-${dataset}&noise=${noise}&planets=2-2&methods=reference&repeats=4&run=1`;
    const ratios = [];
    while (ratios.length < TURNS) {
      const both = [(await visit(`?workers=1${link}`)).results, nativeResults(link)];
      const [inBrowser, natively] = both.map((results) => results.map((result) => result.log10_z).join());
      if (inBrowser !== natively) throw new Error(`The browser gave ${inBrowser}, and the native build ${natively}.`);
      // The browser is still optimising its code during the first repeat.
      ratios.push(seconds(both[0].slice(1)) / seconds(both[1].slice(1)));
    }
    row(`\`reference\`, dataset ${dataset}, \`${noise}\`, two planets`, spread(ratios));
  }
  for (const noise of options["native-kernels"] ? Object.keys(LIKELIHOODS) : []) await likelihoods(noise);
}
