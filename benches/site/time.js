// Times a link's study, or one likelihood, in one worker of the built site.
//   node benches/site/time.js '#data=eprv3-3&noise=activity&planets=2'
//   node benches/site/time.js --likelihood white|challenge|activity|quasi-periodic [--rows 200]
// @ts-check
import { parseArgs } from "node:util";
import { CHALLENGE_KERNEL, kernels, visit } from "./measure.js";

const { values, positionals: links } = parseArgs({
  options: { likelihood: { type: "string" }, rows: { type: "string", default: "200" } },
  allowPositionals: true,
});
if (!values.likelihood && links.length === 0) throw new Error("Give a link, or --likelihood and a noise model.");

if (values.likelihood) {
  const noise = values.likelihood === "challenge" ? CHALLENGE_KERNEL : values.likelihood.replace("-", "_");
  console.log(JSON.stringify(await kernels({ rows: Number(values.rows), noise })));
}
for (const link of links) {
  const { results, megabytes } = await visit(`?workers=1#${link.replace(/^[^#]*#/, "")}&run=1`);
  const brief = results.map(({ method, noise_model, planets, log10_z, seconds, evaluations }) =>
    ({ method, noise_model, planets, log10_z, seconds, evaluations }));
  console.log(JSON.stringify({ seconds: results.reduce((sum, { seconds }) => sum + seconds, 0), megabytes, results: brief }));
}
