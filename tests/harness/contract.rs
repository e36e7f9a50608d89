//! What the page, links and lessons rely on in every method.

use rv_evidence::estimators::{Context, Effort, METHODS, Method, Quantity, find};
use rv_evidence::math::hash::stable_hash;
use rv_evidence::model::{Recipe, twin};
use rv_evidence::study::link::APP;
use rv_evidence::study::{DataSource, MethodChoice, Report, Runner, Study};

use crate::cases;
use crate::running::shortened;

fn report(recipe: Recipe, planets: usize, methods: Vec<MethodChoice>) -> Report {
    let study = Study {
        min_planets: planets,
        max_planets: planets,
        methods,
        ..Study::new(DataSource::Simulated(recipe))
    };
    let plan = study.plan(|_| unreachable!()).unwrap();
    Report::new(&plan, &Runner::new(|| 0.0).run(&plan))
}

fn brief(method: &&Method) -> MethodChoice {
    let values = shortened(method, 0.05);
    let settings =
        method.settings.iter().map(|setting| (setting.key.into(), values.value(setting.key))).collect();
    MethodChoice { id: method.id.into(), settings }
}

/// Twin 1 with white noise, and only its planet of 12.1 days.
fn one_planet(rows: usize, amplitude: f64) -> Recipe {
    let mut recipe = Recipe { rows, span_days: 100.0, activity: None, ..twin(1).unwrap() };
    recipe.orbits.truncate(1);
    recipe.orbits[0].amplitude = amplitude;
    recipe
}

#[test]
fn a_result_does_not_depend_on_what_else_is_ticked() {
    let forwards: Vec<MethodChoice> = METHODS.iter().map(brief).collect();
    let together = report(one_planet(24, 3.0), 1, forwards.clone()).results;
    let backwards = report(one_planet(24, 3.0), 1, forwards.iter().rev().cloned().collect()).results;
    assert_eq!(together.len(), METHODS.iter().filter(|method| method.max_planets > 0).count());
    for row in together {
        let choice = forwards.iter().find(|choice| choice.id == row.method).unwrap();
        assert!(backwards.contains(&row), "{} depends on the order", row.method);
        assert!(
            report(one_planet(24, 3.0), 1, vec![choice.clone()]).results == [row],
            "{} differs alone",
            choice.id
        );
    }
}

#[test]
fn the_registry_holds_the_papers_fifteen_with_usable_settings() {
    assert_eq!(METHODS.iter().filter(|method| method.in_paper).count(), 15);
    for method in METHODS {
        assert_eq!(METHODS.iter().filter(|other| other.id == method.id).count(), 1);
        let bibtex = method.citation.bibtex;
        assert!(
            bibtex.starts_with('@') && bibtex.matches('{').count() == bibtex.matches('}').count(),
            "{bibtex}"
        );
        for setting in method.settings {
            let allowed = |value: &f64| (setting.min..=setting.max).contains(value);
            assert!(setting.defaults.iter().all(allowed), "{} of {}", setting.key, method.id);
        }
    }
}

#[test]
fn cheap_and_predictive_methods_prefer_a_clear_planet() {
    let methods = METHODS.iter().filter(|method| !method.converges || method.quantity == Quantity::Score);
    let methods = methods.filter(|method| method.quantity != Quantity::PValue);
    let choices: Vec<MethodChoice> = methods.map(brief).collect();
    let [without, with] =
        [0, 1].map(|planets| report(one_planet(50, 10.0), planets, choices.clone()).results);
    for (without, with) in without.iter().zip(&with) {
        assert!(with.value().unwrap().0 > without.value().unwrap().0 + 10.0, "{}", with.method);
        assert!(
            with.diagnostics.get("period_1").is_none_or(|period| (period - 12.1).abs() < 0.1),
            "{}",
            with.method
        );
    }
}

#[test]
fn the_l1_periodogram_tells_a_planet_from_noise() {
    let [one, two] = [1, 2]
        .map(|planets| report(one_planet(50, 3.0), planets, vec![MethodChoice::new("l1")]).results.remove(0));
    assert!(one.diagnostics["log10_false_alarm"] < -6.0 && two.diagnostics["log10_false_alarm"] > -2.0);
    let drawn = one.periodogram.unwrap();
    let tallest = drawn.periods.iter().zip(&drawn.powers).max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    assert!((tallest.0 - 12.1).abs() < 0.3 && (2.0..3.5).contains(tallest.1), "{tallest:?}");
}

#[test]
fn a_sampler_that_misses_a_peak_says_so() {
    let settings = [("live".into(), 20.0), ("steps".into(), 3.0)].into();
    let recipe = Recipe { span_days: 5000.0, ..one_planet(60, 3.0) };
    let row = report(recipe, 1, vec![MethodChoice { id: "nested-mcmc".into(), settings }]).results.remove(0);
    assert!(row.warnings.iter().any(|warning| warning.contains("12.10 days")), "{:?}", row.warnings);
}

/// Without ellipsoids that shrink with their points, it takes many times the budget.
#[test]
fn multinest_reaches_the_top_with_two_planets_and_the_broad_prior() {
    let recipe = Recipe { rows: 80, activity: None, ..twin(1).unwrap() };
    let row = report(recipe, 2, vec![MethodChoice::new("nested-ellipsoid")]).results.remove(0);
    assert!(row.stopped.contains("nothing left to add"), "{}", row.stopped);
}

/// A link's reader is told that other numbers come from another version, so the version must change with them.
#[test]
fn the_numbers_are_those_of_this_version() {
    let rows =
        report(Recipe { rows: 24, ..twin(1).unwrap() }, 1, METHODS.iter().map(brief).collect()).results;
    let values = rows.iter().filter_map(|row| row.value());
    let bytes: Vec<u8> =
        values.flat_map(|(value, sigma)| [value, sigma.unwrap_or(0.0)]).flat_map(f64::to_le_bytes).collect();
    assert_eq!((APP, stable_hash(&bytes)), ("0.3.0", 13807991675127458451));
}

#[test]
fn frames_end_at_the_result_and_do_not_change_it() {
    let case = cases::no_planet();
    for method in ["laplace-epicycle", "nested-mcmc", "ratio"].map(|id| find(id).unwrap()) {
        let context = || Context::new(case.subject.clone(), 0, Effort::Quick, shortened(method, 1.0), 1);
        let watched = context();
        watched.recorder.record_frames();
        assert_eq!(watched.run_to_end(method), context().run_to_end(method));
        let frames = watched.recorder.take_frames();
        assert!((3..100).contains(&frames.len()), "{} has {} frames", method.id, frames.len());
        assert!(frames.iter().all(|frame| !frame.caption.is_empty() && frame.points[0].len() == 2));
        assert!((frames.last().unwrap().ln_z.unwrap() - case.ln_z).abs() < 0.7, "{}", method.id);
    }
}
