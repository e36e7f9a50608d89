//! Each lesson's claim, against the numbers that it computes.

use rv_evidence::data::read;
use rv_evidence::lessons::{Block, Control, LESSONS, Lesson, Material};
use rv_evidence::plots::results::Findings;
use rv_evidence::plots::{Figure, View};
use rv_evidence::study::Query;
use rv_evidence::study::link::decode;
use rv_evidence::study::{DataSource, Report, Runner, Study};

/// `None`, and then the lesson's real star if it has one and `RV_EVIDENCE_DATA` is set.
fn stars(lesson: &Lesson) -> Vec<Option<DataSource>> {
    let Some(star) = lesson.star else { return vec![None] };
    let Some(folder) = std::env::var_os("RV_EVIDENCE_DATA") else {
        println!("skipped {} on {}: RV_EVIDENCE_DATA is not set", lesson.title, star.name);
        return vec![None];
    };
    let input = star.input(std::fs::read(std::path::Path::new(&folder).join(star.source)).unwrap());
    vec![None, Some(DataSource::Upload(read(&[input]).unwrap().dataset.into()))]
}

fn compute(lesson: &Lesson, star: Option<DataSource>) -> Material {
    let (mut runner, studies) = (Runner::new(|| 0.0), (lesson.studies)(star));
    let probes = (lesson.probes)(&studies)
        .into_iter()
        .map(|probe| Some(probe.run(&mut runner).unwrap().into()))
        .collect();
    let findings = |study: Study| {
        let plan = study.plan_without_challenge().unwrap();
        Some(Findings {
            report: Report::new(&plan, &runner.run(&plan)).into(),
            plan: plan.into(),
            stale: false,
        })
    };
    Material { studies: studies.into_iter().map(findings).collect(), probes }
}

#[test]
fn every_claim_holds_and_every_figure_draws() {
    let mut false_claims = Vec::new();
    for (lesson, star) in
        LESSONS.iter().flat_map(|lesson| stars(lesson).into_iter().map(move |star| (lesson, star)))
    {
        assert!(lesson.answer < lesson.choices.len());
        assert!(
            (lesson.conclusion)(&Material::default()).is_none(),
            "{} concludes without numbers",
            lesson.title
        );
        let material = compute(lesson, star);
        let conclusion = (lesson.conclusion)(&material).unwrap();
        println!("{}: {}", lesson.title, conclusion.text);
        if !conclusion.holds {
            false_claims.push(lesson.title);
        }
        for exhibit in lesson.exhibits {
            let positions = match exhibit.control {
                Control::None => 1,
                Control::Slider { stops, .. } => stops.len(),
                Control::Player(probe) => material.probe(probe).unwrap().frames.len(),
            };
            assert!(positions > usize::from(!matches!(exhibit.control, Control::None)), "{}", exhibit.title);
            for position in 0..positions {
                let scene = (exhibit.draw)(&material, position).unwrap().scene(&View::of_width(340.0));
                assert_eq!(scene.misplaced_labels(), Vec::<String>::new(), "{}", exhibit.title);
            }
        }
    }
    assert_eq!(false_claims, Vec::<&str>::new());
}

#[test]
fn links_in_lessons_and_in_the_teachers_guide_open() {
    let blocks = LESSONS.iter().flat_map(|lesson| lesson.introduction.iter().chain(lesson.afterword));
    let in_lessons =
        blocks.filter_map(|block| if let Block::Link(_, fragment) = block { Some(*fragment) } else { None });
    let in_guide = include_str!("../docs/teaching.md")
        .split('`')
        .filter(|span| span.starts_with('#') && span.contains('='));
    let fragments: Vec<&str> = in_lessons.chain(in_guide.filter(|span| !span.contains('\n'))).collect();
    assert!(fragments.len() > 5);
    for fragment in fragments {
        let study = decode(fragment).unwrap().study;
        assert!(fragment.contains("eprv3") || study.plan_without_challenge().is_ok(), "{fragment}");
    }
}
