//! Every method that claims to converge must reach known evidences, within its Monte Carlo error.

use rv_evidence::data::Dataset;
use rv_evidence::estimators::{Context, Estimate, METHODS, Method, Run, RunError, Subject, find};
use rv_evidence::math::real::{LN_TAU, hypot, ln, ln_factorial};
use rv_evidence::math::statistics::{mean, root_mean_square, variance};
use rv_evidence::model::{
    IndicatorModel, MAX_PLANETS, MAX_SAMPLED_PLANETS, ModelSpec, Noise, Orbit, PeriodPrior, PeriodRange,
    Recipe, twin,
};

use crate::cases::{self, Case};
use crate::running::{Bench, shortened};

const SEEDS: u64 = 4;
/// Standard errors allowed. It is generous because a few seeds measure the error only roughly.
const STANDARD_ERRORS: f64 = 5.0;

/// Methods whose nature it is to scatter by more than a factor of 2 on a case. Every such run must warn. Chib's method
/// measures the posterior's density at one point, which a short chain does badly where the posterior is diffuse.
const STRAYS: &[(&str, &str)] = &[("chib", "2 faint planets, white")];

/// The mean over seeds must be within some standard errors of the truth. The error of one run is its own claim, or
/// the scatter if that is larger. No error excuses a missing 2 or n!.
fn judge(case: &Case, method: &Method, estimates: &[Estimate]) -> Result<(), String> {
    let errors: Vec<f64> = estimates.iter().map(|estimate| estimate.ln_value - case.ln_z).collect();
    let claimed: Vec<f64> = estimates.iter().map(|estimate| estimate.ln_sigma.unwrap_or(0.0)).collect();
    let each = root_mean_square(&claimed).max(variance(&errors).sqrt());
    let tolerance = STANDARD_ERRORS * hypot(each / (SEEDS as f64).sqrt(), case.ln_error);
    let smallest_bug = ln_factorial(case.planets.max(2));
    let strays = STRAYS.contains(&(method.id, &case.name));
    if strays && estimates.iter().any(|estimate| estimate.warnings.is_empty()) {
        return Err("a run that is known to stray gave no warning".into());
    }
    let tolerance = if strays { tolerance } else { tolerance.min(0.6 * smallest_bug) };
    if mean(&errors).abs() <= tolerance {
        return Ok(());
    }
    Err(format!("errors in ln Z of {errors:.4?}, with a tolerance of {tolerance:.4} on their mean"))
}

/// The only refusals that pass, and these must come.
fn expected_refusal(case: &Case, method: &Method) -> Option<RunError> {
    let Subject::Velocities(problem) = &case.subject else {
        return ["reference", "quadrature"].contains(&method.id).then_some(RunError::NeedsVelocities);
    };
    let cause = (method.id == "quadrature" && !problem.has_only_jitters())
        .then(|| (method.declines)(&problem.spec).unwrap());
    cause.map(|cause| RunError::Declined { method: method.name, cause })
}

fn failures(case: &Case, methods: &[&Method]) -> Vec<String> {
    let mut benches: Vec<Bench> =
        (1..=SEEDS).map(|seed| Bench::new(&case.subject, case.planets, seed)).collect();
    let failure = |method: &&Method| {
        // The reference sums over the labellings at each draw.
        let labellings = if method.id == "reference" { f64::from(1 << case.planets) } else { 1.0 };
        let length = match method.id {
            // Gaussians fitted to a short chain cover the 27 dimensions of five planets too badly.
            "vb-is" if case.planets == 5 => 1.5,
            // A short chain lingers near its own best point, which makes the density there too high.
            "chib" if case.name.ends_with("activity") => 3.0,
            _ => case.length,
        };
        let settings = shortened(method, length / (labellings / 8.0).max(1.0));
        let runs = benches.iter_mut().map(|bench| bench.run(method, &settings));
        let verdict = match (runs.collect::<Result<Vec<_>, _>>(), expected_refusal(case, method)) {
            (Ok(estimates), None) => judge(case, method, &estimates),
            (Err(refusal), Some(expected)) if refusal == expected => Ok(()),
            (found, expected) => Err(format!("the refusal is {:?}, not {expected:?}", found.err())),
        };
        verdict.err().map(|cause| format!("{} on {}: {cause}", method.id, case.name))
    };
    methods.iter().filter(|method| case.planets <= method.max_planets).filter_map(failure).collect()
}

fn check_reference(cases: impl IntoIterator<Item = Case>) {
    let failures = cases.into_iter().flat_map(|case| failures(&case, &[find("reference").unwrap()]));
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

fn faint(name: &str, planets: usize, spec: ModelSpec) -> Case {
    cases::faint(name, planets, PeriodPrior::Shared(PeriodRange { min: 4.0, max: 40.0 }), spec)
}

fn with_noise(noise: Noise) -> ModelSpec {
    ModelSpec { noise, ..ModelSpec::default() }
}

fn check(cases: impl IntoIterator<Item = Case>) {
    let methods: Vec<&Method> = METHODS.iter().copied().filter(|method| method.converges).collect();
    let failures: Vec<String> = cases.into_iter().flat_map(|case| failures(&case, &methods)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_gaussian() {
    check([cases::gaussian()]);
}

#[test]
fn two_modes() {
    check([cases::two_modes()]);
}

#[test]
fn no_planet() {
    check([cases::no_planet()]);
}

#[test]
fn a_flat_likelihood_under_the_broad_prior() {
    check((0..=MAX_SAMPLED_PLANETS).map(|planets| cases::flat(planets, false)));
}

#[test]
fn a_flat_likelihood_under_the_narrow_prior() {
    check((1..=MAX_SAMPLED_PLANETS).map(|planets| cases::flat(planets, true)));
}

#[test]
fn faint_planets_with_two_instruments_and_a_trend() {
    let white = ModelSpec::default;
    check([
        faint("white", 0, white()),
        faint("white", 2, white()),
        cases::faint("narrow", 2, cases::narrow_ranges(), white()),
    ]);
}

#[test]
fn a_faint_planet_with_the_fixed_kernel() {
    check([faint("the fixed kernel", 1, ModelSpec::challenge())]);
}

#[test]
fn a_faint_planet_with_fitted_activity() {
    check([faint("activity", 1, with_noise(Noise::Activity))]);
}

#[test]
fn the_reference_on_every_other_kind_of_model() {
    let linear = ModelSpec { indicators: vec![0], ..with_noise(Noise::Activity) };
    let shared = ModelSpec { indicator_model: IndicatorModel::Shared, ..linear.clone() };
    let known = ModelSpec { known: vec![cases::KNOWN], ..ModelSpec::default() };
    check_reference([
        faint("activity", 2, with_noise(Noise::Activity)),
        faint("quasi-periodic", 1, with_noise(Noise::QuasiPeriodic)),
        faint("a linear indicator", 1, linear),
        faint("a shared indicator", 0, shared.clone()),
        faint("a shared indicator", 1, shared),
        faint("a known planet", 0, known.clone()),
        faint("a known planet, stable", 1, cases::stable(known, 0.1)),
        faint("stable", 2, cases::stable(ModelSpec::default(), 0.1)),
    ]);
}

#[test]
fn a_flat_likelihood_with_stability() {
    check([cases::flat_and_stable(2)]);
    check_reference([1, 3, 4].map(cases::flat_and_stable));
}

#[test]
fn a_flat_likelihood_with_eight_planets() {
    let case = cases::flat_with_many_rows(MAX_PLANETS);
    let method = find("reference").unwrap();
    let estimate = Bench::new(&case.subject, case.planets, 1).run(method, &shortened(method, 0.02)).unwrap();
    let sigma = estimate.ln_sigma.unwrap();
    assert!(sigma < 0.15 && (estimate.ln_value - case.ln_z).abs() < 4.0 * sigma, "{estimate:?}");
}

/// Walkers hardly ever meet so narrow a peak by chance. If only one of the two planets can jump to it, Z is halved.
#[test]
fn tempering_lets_either_planet_take_a_narrow_peak() {
    let link = "#data=simulated&sim-planets=9:2&sim-rows=40&sim-span=3000&circular=1&planets=2&offset-prior=1\
                &k-prior=5&jitter-prior=0.2&methods=reference,stepping-stone:sweeps=3000:rungs=12&repeats=4";
    let report: serde_json::Value = serde_json::from_str(&rv_evidence::run_link(link).unwrap()).unwrap();
    let mean_of = |id: &str| {
        let rows = report["results"].as_array().unwrap().iter().filter(|row| row["method"] == id);
        mean(&rows.map(|row| row["log10_z"].as_f64().unwrap()).collect::<Vec<_>>())
    };
    let (error, each) = (mean_of("stepping-stone") - mean_of("reference"), 0.05);
    assert!(error.abs() < STANDARD_ERRORS * each / 2.0, "off by {error} dex");
}

#[test]
fn the_laplace_methods_are_exact_with_no_planet() {
    let case = cases::no_planet();
    assert_eq!(
        failures(&case, &["laplace-circular", "laplace-epicycle", "l1"].map(|id| find(id).unwrap())),
        [""; 0]
    );
}

/// Perrakis, with a fault applied to its ln Z.
fn with_fault(context: Context, fault: fn(usize) -> f64) -> Run {
    Box::pin(async move {
        let estimate = (find("perrakis").unwrap().run)(context.clone()).await?;
        Ok(Estimate { ln_value: estimate.ln_value + fault(context.planets), ..estimate })
    })
}

#[test]
fn broken_estimators_fail() {
    let broken = |run| Method { run, ..*find("perrakis").unwrap() };
    let one_labelling = broken(|context| with_fault(context, |planets| -ln_factorial(planets)));
    let no_jacobian =
        broken(|context| with_fault(context, |planets| -std::f64::consts::LN_2 * planets as f64));
    let a_tenth_high = broken(|context| with_fault(context, |_| 0.1));
    for (method, case) in [
        (&one_labelling, cases::flat(2, false)),
        (&no_jacobian, cases::flat(1, true)),
        (&a_tenth_high, cases::gaussian()),
        (find("harmonic-mean").unwrap(), cases::gaussian()),
    ] {
        assert_eq!(failures(&case, &[method]).len(), 1, "{}", case.name);
    }
}

/// Beyond 500 rows a fixed kernel's search takes short cuts. Rows that say nothing bring them on, and add a constant.
#[test]
fn short_cuts_on_a_long_series_leave_the_evidence_of_an_eccentric_planet() {
    const VAGUE_SIGMA: f64 = 1000.0;
    let orbit = Orbit { period: 33.0, amplitude: 5.0, eccentricity: 0.88, omega: 1.0, mean_anomaly: 2.0 };
    let short = Recipe { rows: 490, orbits: vec![orbit], ..twin(1).unwrap() }.dataset("");
    let mut rows = Vec::new();
    for row in 0..short.rows() {
        rows.push([short.times[row], short.velocities[row], short.sigmas[row]]);
        rows.extend((row % 20 == 0).then_some([short.times[row], 0.0, VAGUE_SIGMA]));
    }
    let [times, velocities, sigmas] = [0, 1, 2].map(|column| rows.iter().map(|row| row[column]).collect());
    let constant = -((rows.len() - short.rows()) as f64) * (ln(VAGUE_SIGMA) + 0.5 * LN_TAU);
    let [short, long] = [short, Dataset::single("", times, velocities, sigmas)].map(|data| {
        let spec = ModelSpec { noise: Noise::CHALLENGE, ..ModelSpec::default() };
        let (subject, method) = (Subject::Velocities(cases::problem(data, spec)), find("reference").unwrap());
        Bench::new(&subject, 1, 1).run(method, &shortened(method, 1.0)).unwrap()
    });
    let best = &long.posterior.as_ref().unwrap().best.orbits[0];
    assert!((best.period - 33.0).abs() < 0.1 && best.eccentricity > 0.75, "{best:?}");
    let sigma = hypot(short.ln_sigma.unwrap(), long.ln_sigma.unwrap());
    let error = long.ln_value - constant - short.ln_value;
    assert!(error.abs() < STANDARD_ERRORS * sigma && sigma < 0.1, "{error} ± {sigma}");
}
