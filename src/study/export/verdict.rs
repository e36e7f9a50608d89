//! One sentence on what the results mean.

use super::number;
use crate::estimators::Class;
use crate::study::{ModelProbability, Report, ResultRow};

/// Methods closer than this many dex are said to agree.
const AGREEMENT: f64 = 0.1;
const MOST_NAMED: usize = 3;

/// The sentence is its three texts, joined.
#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub planets: usize,
    pub opening: String,
    pub favoured: String,
    pub rest: String,
}

/// The probability of each number of planets, from the reference's first run. Empty until all its models end.
pub fn reference_probabilities(report: &Report) -> Vec<(usize, f64)> {
    let first = report.probabilities.iter().find(|each| each.method == "reference");
    let same_run = report.probabilities.iter().filter(|each| {
        first.is_some_and(|first| (&first.variant, first.replicate) == (&each.variant, each.replicate))
    });
    same_run.map(|each| (each.planets, each.probability)).collect()
}

/// Each method's result for its most probable model, with that probability.
fn choices(report: &Report) -> Vec<(&ResultRow, f64)> {
    let runs = report.probabilities.chunk_by(|a, b| a.variant == b.variant && a.replicate == b.replicate);
    let choice = |run: &[ModelProbability]| {
        let best = run.iter().max_by(|a, b| a.probability.total_cmp(&b.probability))?;
        let row =
            report.results.iter().find(|row| row.variant == best.variant && row.planets == best.planets)?;
        Some((row, best.probability))
    };
    runs.filter(|run| run[0].replicate == 0).filter_map(choice).collect()
}

impl Verdict {
    /// `None` until some method has ended on every model.
    pub fn of(report: &Report) -> Option<Self> {
        let choices = choices(report);
        let reference = choices.iter().find(|(row, _)| row.class == Class::Reference);
        let votes = |planets: usize| choices.iter().filter(|(row, _)| row.planets == planets).count();
        let most_votes =
            || choices.iter().max_by_key(|(row, _)| (votes(row.planets), usize::MAX - row.planets));
        let &(judge, probability) = reference.or_else(most_votes)?;
        let (planets, compares) =
            (judge.planets, report.odds.iter().any(|odds| odds.variant == judge.variant));
        let (opening, support) = match (reference, choices.len()) {
            _ if !compares => ("only one model was run, with ".into(), String::new()),
            (Some(_), _) => {
                ("these data favour ".into(), format!(" ({} probable)", number::percent(probability)))
            }
            (None, 1) => (format!("{} favours ", judge.label), String::new()),
            (None, all) => (format!("{} of {all} methods favour ", votes(planets)), String::new()),
        };
        let dissent = (compares && choices.len() > 1).then(|| dissent(&choices, planets));
        let clauses: Vec<String> = spread(report, planets).into_iter().chain(dissent).collect();
        let apart = report.dispersion.iter().any(|each| each.planets == planets && each.range >= AGREEMENT);
        let joint = if apart && votes(planets) == choices.len() { ", yet " } else { ", and " };
        let link = if clauses.is_empty() { "" } else { "; " };
        Some(Self {
            planets,
            opening: if report.complete {
                number::capitalised(&opening)
            } else {
                format!("So far, {opening}")
            },
            favoured: number::planets(planets),
            rest: format!("{support}{link}{}.", clauses.join(joint)),
        })
    }

    pub fn sentence(&self) -> String {
        format!("{}{}{}", self.opening, self.favoured, self.rest)
    }
}

fn spread(report: &Report, planets: usize) -> Option<String> {
    let spread = report.dispersion.iter().find(|spread| spread.planets == planets && spread.methods > 1)?;
    let how = if spread.range < AGREEMENT {
        "agree on that model's evidence within"
    } else {
        "differ on that model's evidence by"
    };
    Some(format!("{} methods {how} a factor of {}", spread.methods, number::factor(spread.range)))
}

fn dissent(choices: &[(&ResultRow, f64)], planets: usize) -> String {
    let dissenters: Vec<&ResultRow> =
        choices.iter().map(|choice| choice.0).filter(|row| row.planets != planets).collect();
    let mut others: Vec<usize> = dissenters.iter().map(|row| row.planets).collect();
    others.sort_unstable();
    others.dedup();
    let named: Vec<&ResultRow> = dissenters.iter().copied().take(MOST_NAMED).collect();
    let mut names: Vec<String> = named.iter().map(|row| without_comma(&row.label)).collect();
    names
        .extend((dissenters.len() > named.len()).then(|| format!("{} more", dissenters.len() - named.len())));
    match others[..] {
        [] => "all reach the same verdict".into(),
        [other] => format!("{} would choose {} instead", number::list(&names), number::planets(other)),
        _ => {
            let counts: Vec<String> = others.iter().map(usize::to_string).collect();
            format!("{} would choose {} planets instead", number::list(&names), counts.join(" or "))
        }
    }
}

/// In a list, "Laplace, epicycles" would read as two methods.
fn without_comma(label: &str) -> String {
    match label.split_once(", ") {
        Some((name, kind)) if !name.contains('(') => format!("{name} ({kind})"),
        _ => label.into(),
    }
}
