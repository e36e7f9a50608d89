//! The methods paragraph, in an author's words: the data, the model, the method, the result and the cautions.

use super::number::{self, plain, planets_in_words};
use super::prose::{methods_run, noise_in_words, rows_left_out};
use crate::estimators::{Class, Interval};
use crate::model::{EccentricityPrior, JeffreysPrior, LogRange, ModelPrior, ModelSpec, Noise, Trend};
use crate::study::{Caution, CautionKind, IndicatorChoice, Plan, Report, ResultRow};

pub fn methods_paragraph(plan: &Plan, report: &Report) -> String {
    let parts = [
        data(plan, report),
        models(plan, report),
        noise(plan),
        priors(plan, report),
        methods(plan, report),
        result(report).unwrap_or_default(),
        cautions(report),
    ];
    parts.concat().join(" ")
}

fn data(plan: &Plan, report: &Report) -> Vec<String> {
    let instruments = match &plan.data.instruments[..] {
        [_] => String::new(),
        names => format!(" from the instruments {}", number::list(names)),
    };
    let opening = format!(
        "We analysed {} radial velocities{instruments}, spanning {} days ({}), with RV Evidence {}, following Nelson \
         et al. (2020).",
        report.rows,
        number::short(report.span_days),
        report.dataset,
        report.version
    );
    [opening].into_iter().chain(rows_left_out(plan)).collect()
}

fn models(plan: &Plan, report: &Report) -> Vec<String> {
    let model = &plan.setup.model;
    let compared = match report.planets_tried {
        (fewest, most) if fewest == most => format!("fitted a model with {}", planets_in_words(most)),
        (fewest, most) => format!("compared models with {fewest} to {most} planets"),
    };
    let orbits = if model.circular { "circular" } else { "Keplerian" };
    let each = if plan.data.instruments.len() > 1 { " for each instrument" } else { "" };
    let jitter = if matches!(model.noise, Noise::Kernel(_)) {
        "one jitter and an offset"
    } else {
        "a jitter and an offset"
    };
    let trend = match model.trend {
        Trend::None => "",
        Trend::Linear => ", and a linear trend",
        Trend::Quadratic => ", and a quadratic trend",
    };
    let mut sentences = vec![format!("We {compared}, on {orbits} orbits, with {jitter}{each}{trend}.")];
    if plan.study.auto_planets {
        sentences
            .push("Planets were added until two in a row failed to raise the posterior probability.".into());
    }
    sentences.extend(model.known.iter().map(|known| {
        let given = |value: f64, sigma: f64, unit: &str| match sigma > 0.0 {
            true => format!("a normal prior of {} ± {}{unit}", plain(value), plain(sigma)),
            false => format!("a fixed value of {}{unit}", plain(value)),
        };
        format!(
            "Every model also held a known planet{}, with {} for its period and {} for its time of transit.",
            if known.circular { " on a circular orbit" } else { "" },
            given(known.period, known.period_sigma, " days"),
            given(known.transit_time, known.transit_time_sigma, "")
        )
    }));
    sentences
}

fn jeffreys(prior: JeffreysPrior) -> String {
    format!("(knee {} m/s, maximum {} m/s)", plain(prior.knee), plain(prior.max))
}

fn noise(plan: &Plan) -> Vec<String> {
    let names: Vec<String> = plan.noise_models.iter().map(|model| noise_in_words(&model.setup)).collect();
    let mut sentences = vec![match &names[..] {
        [only] => format!("We assumed {only}."),
        _ => format!("We averaged over noise models of equal prior probability: {}.", names.join("; ")),
    }];
    if plan.study.indicators == IndicatorChoice::Auto && !plan.indicators.is_empty() {
        sentences.push("We used the indicators that follow the velocities or vary smoothly in time.".into());
    }
    let models = || plan.noise_models.iter().map(|model| &model.setup.model);
    sentences.extend(models().find(|model| model.noise.is_fitted()).map(kernel));
    if models().any(ModelSpec::shares_process) {
        sentences.push(
            "Where the process and its derivative also drive the indicators (Rajpaul et al. 2015), we give the \
             evidence of the velocities conditional on the indicators."
                .into(),
        );
    }
    sentences
}

fn kernel(model: &ModelSpec) -> String {
    let range = |range: LogRange, unit: &str| match range.is_fixed() {
        true => format!("fixed at {}{unit}", plain(range.min)),
        false => format!("log-uniform from {} to {}{unit}", plain(range.min), plain(range.max)),
    };
    let kernel = match model.noise {
        Noise::Activity => "the MEP kernel of Delisle et al. (2022)".into(),
        other => format!("a {} kernel", other.id()),
    };
    format!(
        "The Gaussian process had {kernel}, with a modified Jeffreys prior on its amplitude {}, a rotation period {}, \
         a decay time {}, and a smoothness {}.",
        jeffreys(model.activity.amplitude),
        range(model.activity.rotation, " days"),
        range(model.activity.decay, " rotations"),
        range(model.activity.smoothness, "")
    )
}

fn priors(plan: &Plan, report: &Report) -> Vec<String> {
    let (model, priors, (fewest, most)) = (&plan.setup.model, &plan.setup.model.priors, report.planets_tried);
    let ranges = (0..if priors.planets_are_exchangeable() { most.min(1) } else { most }).map(|planet| {
        let range = priors.period_range(planet);
        format!("from {} to {}", plain(range.min), plain(range.max))
    });
    let mut clauses = Vec::new();
    if most > 0 {
        clauses.push(format!("log-uniform in period, {} days", number::list(&ranges.collect::<Vec<_>>())));
    }
    if most + model.known.len() > 0 {
        clauses.push(format!("modified Jeffreys in semi-amplitude {}", jeffreys(priors.amplitude)));
        clauses.extend((!model.circular).then(|| match priors.eccentricity {
            EccentricityPrior::Rayleigh { sigma } => format!("Rayleigh in eccentricity, with scale {sigma}"),
            EccentricityPrior::Beta { a, b } => format!("Beta({a}, {b}) in eccentricity"),
            EccentricityPrior::Uniform => "uniform in eccentricity".into(),
        }));
        clauses.push("uniform in the angles".into());
    }
    clauses.push(format!("modified Jeffreys in jitter {}", jeffreys(priors.jitter)));
    if model.trend != Trend::None {
        clauses
            .push(format!("uniform within {} m/s in each term of the trend", plain(priors.trend_half_width)));
    }
    let centre = if ModelSpec::offset_centres(&plan.data) == [0.0] { "zero" } else { "its median velocity" };
    let offsets =
        format!("uniform in each offset, within {} m/s of {centre}", plain(priors.offset_half_width));
    let mut sentences = vec![format!("The priors were {}; and {offsets}.", clauses.join("; "))];
    sentences.extend(model.star_mass.filter(|_| model.is_constrained()).map(|star| {
        format!(
            "They were cut to systems that are AMD-stable (Laskar & Petit 2017) about a star of {} solar masses, and \
             normalised again for each number of planets.",
            star.mass
        )
    }));
    sentences.extend((fewest < most).then(|| match priors.models {
        ModelPrior::Geometric { beta } => format!(
            "One planet had a prior probability of 1 in {0}, each further planet was {0} times less probable, and the \
             model without planets took the rest.",
            number::short(1.0 / beta)
        ),
        ModelPrior::Equal => "Each number of planets had the same prior probability.".into(),
    }));
    sentences
}

fn methods(plan: &Plan, report: &Report) -> Vec<String> {
    let names = methods_run(&plan.study, report).into_iter().map(|(choice, method)| match method.class {
        Class::Reference => "importance sampling, with the linear parameters integrated out".into(),
        _ => format!("{}, after {}", choice.label(), method.citation.short),
    });
    let Some(most) = report.results.iter().map(|row| row.evaluations).max() else { return Vec::new() };
    let repeats = match plan.study.repeats {
        1 => String::new(),
        repeats => format!(" Each method was run {repeats} times, and we quote the first run."),
    };
    vec![format!(
        "The models were weighed by {}, using up to {} likelihood evaluations for each (random seed {}).{repeats}",
        names.collect::<Vec<_>>().join("; and by "),
        number::count(most),
        report.seed
    )]
}

fn planets_found(row: &ResultRow) -> Vec<String> {
    let of =
        |quantity: &'static str| row.parameters.iter().filter(move |each| each.column.quantity == quantity);
    let planet = |(period, amplitude): (&Interval, &Interval)| {
        let rounded = |median: f64, low: f64, high: f64| number::to_precision_of(median, 0.5 * (high - low));
        match period.rivals.first() {
            Some(top) => format!(
                "{} days (K near {} m/s; the likeliest of several periods)",
                rounded(top.median, top.low, top.high),
                number::short(top.amplitude)
            ),
            None => {
                let [days, speed] = [period, amplitude].map(|each| rounded(each.median, each.low, each.high));
                format!("{days} days (K = {speed} m/s)")
            }
        }
    };
    of("period").zip(of("amplitude")).map(planet).collect()
}

fn result(report: &Report) -> Option<Vec<String>> {
    let (verdict, row) = (report.verdict.as_ref()?, report.favoured()?);
    let mut sentences = vec![verdict.text.clone()];
    let found = planets_found(row);
    sentences.extend((!found.is_empty()).then(|| {
        let subject = if found.len() == 1 { "The signal lies" } else { "The signals lie" };
        format!("{subject} at {}.", number::list(&found))
    }));
    if let Some(log10_z) = row.log10_z {
        let fewer = report.results.iter().find(|other| {
            (&other.variant, &other.noise_model, other.planets + 1)
                == (&row.variant, &row.noise_model, row.planets)
        });
        let factor = fewer.and_then(|fewer| fewer.log10_z).map_or(String::new(), |fewer| {
            format!(
                ", and a Bayes factor of {} over that with one planet fewer",
                bayes_factor(log10_z - fewer)
            )
        });
        sentences
            .push(format!("This model has log₁₀ Z = {}{factor}.", number::with_error(log10_z, row.sigma)));
    }
    sentences.extend(report.known_planets.iter().filter_map(|planet| {
        let amplitude = planet.amplitude.as_ref().map_or(String::new(), |k| {
            let error = 0.5 * (k.high - k.low);
            let [k, error] = [k.median, error].map(|value| number::to_precision_of(value, error));
            format!("K = {k} ± {error} m/s, and ")
        });
        let (period, factor) = (plain(planet.period), bayes_factor(planet.log10_odds?));
        Some(format!(
            "The known planet at {period} days has {amplitude}a Bayes factor of {factor} for its detection."
        ))
    }));
    Some(sentences)
}

fn bayes_factor(dex: f64) -> String {
    if dex < 0.0 { format!("1/{}", number::factor(-dex)) } else { number::factor(dex) }
}

fn cautions(report: &Report) -> Vec<String> {
    let caution = |caution: &Caution| match caution.kind {
        CautionKind::Edge => "No model with more planets was tried, so their number is a lower limit.".into(),
        _ => caution.text.clone(),
    };
    let mut sentences: Vec<String> = report.verdict.iter().flat_map(|v| &v.cautions).map(caution).collect();
    // What follows a warning's first sentence is advice to the program's user.
    let warnings = report.favoured().into_iter().flat_map(|row| &row.warnings);
    sentences
        .extend(warnings.filter_map(|warning| warning.split_inclusive(". ").next()).map(|s| s.trim().into()));
    let fates = |is_weighed: bool, fate: &'static str| {
        let models = report.noise_models.iter().filter(|model| model.left_out.is_some());
        models
            .filter(move |model| model.probability.is_some() == is_weighed)
            .map(move |model| format!("The noise model \"{}\" {fate}.", model.label))
    };
    sentences.extend(fates(false, "could not be computed, and took no part"));
    sentences.extend((!report.complete).then(|| "The computation had not finished.".into()));
    if !sentences.is_empty() {
        sentences.insert(0, "These results call for caution.".into());
    }
    // A hopeless model is no reason for caution.
    fates(true, "fell far behind, and was not given further planets").chain(sentences).collect()
}
