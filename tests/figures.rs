//! Figures and the verdict, from made-up results.

use std::f64::consts::LN_10;
use std::sync::Arc;

use rv_evidence::data::Dataset;
use rv_evidence::estimators::{Estimate, METHODS};
use rv_evidence::plots::results::{
    Comparison, Findings, Heat, Showing, convergence, dispersion, heat_map, odds, repeats, velocities,
};
use rv_evidence::plots::{Figure, Theme, View, Zoom};
use rv_evidence::study::export::{bibtex, stamp, tables};
use rv_evidence::study::{DataSource, Outcome, Report, Study, Task};

/// Two planets are best, with a probability of 0.968 under the paper's prior over models.
const LOG10_Z: [f64; 4] = [-200.0, -190.0, -180.0, -181.0];

/// Results that lie `error(task)` dex from `LOG10_Z`, and claim 0.1.
fn findings(study: Study, error: impl Fn(&Task) -> f64) -> Findings {
    let plan = study.plan_without_challenge().unwrap();
    let outcome = |task: &Task| {
        let estimate =
            Estimate::new(LN_10 * (LOG10_Z[task.planets] + error(task)), Some(0.1 * LN_10), "done");
        (task.key.clone(), Outcome { evaluations: 1000, seconds: 1.0, ..Outcome::new(Ok(estimate)) })
    };
    let report = Report::new(&plan, &plan.tasks.iter().map(outcome).collect());
    Findings { plan: Arc::new(plan), report: Arc::new(report), stale: false }
}

fn study(methods: &[&str]) -> Study {
    Study::new(DataSource::Twin(1)).with_methods(methods)
}

fn every_method() -> Study {
    study(&METHODS.iter().map(|method| method.id).collect::<Vec<_>>())
}

/// BIC is 15 dex too low on two planets and more.
fn with_an_outlier() -> Findings {
    let error = |task: &Task| if task.method.id == "bic" && task.planets >= 2 { -15.0 } else { 0.0 };
    findings(study(&["bic", "perrakis", "nested-mcmc"]), error)
}

#[test]
fn no_label_overlaps_another_with_every_method_on() {
    let error =
        |task: &Task| (task.method.id.len() as f64 - 9.0) * task.planets as f64 + task.replicate as f64;
    let (findings, showing) = (findings(Study { repeats: 4, ..every_method() }, error), Showing::default());
    let comparison = || Comparison::new(&findings, &showing);
    let twelve: Vec<Comparison> = (0..12).map(|_| comparison()).collect();
    let figures: [Box<dyn Figure>; 6] = [
        Box::new(dispersion(&comparison()).unwrap()),
        Box::new(odds(&comparison()).unwrap()),
        Box::new(repeats(&comparison()).unwrap()),
        Box::new(convergence(&comparison(), 2, &Default::default()).unwrap()),
        Box::new(heat_map(&twelve, Heat::Evidence).unwrap()),
        Box::new(heat_map(&[comparison()], Heat::Odds).unwrap()),
    ];
    for (index, figure) in figures.iter().enumerate() {
        for (width, factor) in [(320.0, 1.0), (337.0, 4.0), (700.0, 0.25), (1140.0, 1.0)] {
            let scene = figure.scene(&View { width, zoom: Zoom { factor, ..Zoom::default() } });
            assert!(factor > 1.0 || !scene.hits.is_empty(), "figure {index} is empty");
            assert_eq!(scene.misplaced_labels(), [""; 0], "figure {index} at {width} px");
        }
    }
}

#[test]
fn a_distant_method_becomes_an_arrow_with_its_value() {
    let (findings, showing) = (with_an_outlier(), Showing::default());
    let scene = dispersion(&Comparison::new(&findings, &showing)).unwrap().scene(&View::of_width(1000.0));
    let svg = scene.to_svg(Theme::Light).unwrap();
    assert_eq!(svg.matches("−15.0").count(), 2);
    assert!(svg.contains("\n0.2\n"), "the axis still resolves the other methods");
}

#[test]
fn the_verdict_names_the_spread_and_who_disagrees() {
    let findings = with_an_outlier();
    let bic = &findings.report.result("bic", 0).unwrap().label;
    assert_eq!(
        findings.report.verdict.as_ref().unwrap().text,
        format!(
            "2 of 3 methods favour 2 planets. The star's activity is assumed, not fitted. 2 of 3 methods agree on \
             that model's evidence within a factor of 1.00; {bic} is 10¹⁵ times lower. {bic} would choose 1 planet instead."
        )
    );
}

#[test]
fn predictive_scores_are_shown_as_odds_and_never_as_evidences() {
    let (findings, showing) = (findings(study(&["bic", "aic"]), |_| 0.0), Showing::default());
    let comparison = Comparison::new(&findings, &showing);
    assert_eq!(dispersion(&comparison).unwrap().rows.len(), 1);
    assert_eq!(odds(&comparison).unwrap().rows.len(), 2);
    let summary = tables::summary(&findings.plan.study, &findings.report, "log₁₀", 1.0);
    assert_eq!([&summary.rows[0][1], &summary.rows[1][1]], ["−200.00 ± 0.10", "–"]);
}

#[test]
fn optimistic_error_bars_are_flagged_and_honest_ones_are_not() {
    let error =
        |task: &Task| [-1.0, 1.0][task.replicate % 2] * if task.method.id == "bic" { 0.095 } else { 0.95 };
    let findings = findings(Study { repeats: 10, ..study(&["bic", "perrakis"]) }, error);
    let figure = repeats(&Comparison::new(&findings, &Showing::default())).unwrap();
    assert_eq!(figure.panels[0].remarks, [(0, "×1.0".into()), (1, "×10".into())]);
    assert_eq!(figure.panels[0].flagged, [1]);
}

#[test]
fn every_citation_is_listed_once() {
    let findings = findings(every_method(), |_| 0.0);
    let text = bibtex(&findings.plan.study, &findings.report);
    assert_eq!(text.matches("Quantifying the").count(), 1, "{text}");
    assert_eq!(text.matches('{').count(), text.matches('}').count());
    assert!(text.matches("\n@").count() > 10);
}

#[test]
fn names_stay_text_in_svg_even_for_one_row_each() {
    let name = "<script>&\u{1}";
    let data = Dataset {
        instrument_of: vec![0, 1],
        instruments: vec![name.into(), "b".into()],
        ..Dataset::single(name, vec![2455000.0; 2], vec![3.0; 2], vec![1.0; 2])
    };
    let mut scene = velocities(&data).scene(&View::of_width(600.0));
    scene.note(&stamp(&Study::new(DataSource::Upload(data.into())).plan_without_challenge().unwrap()));
    let svg = scene.to_svg(Theme::Dark).unwrap();
    assert_eq!(svg.matches("&lt;script&gt;&amp;").count(), 2);
    assert!(!svg.contains("<script") && !svg.contains('\u{1}') && !svg.contains("NaN"));
}
