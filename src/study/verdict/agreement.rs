//! How far the methods agree with the verdict, in words.

use super::Choice;
use crate::estimators::Class;
use crate::math::order::Order;
use crate::math::statistics::median;
use crate::study::ResultRow;
use crate::study::export::number;

/// Evidences within this many dex of the reference's, a factor of two, are said to agree.
const AGREEMENT: f64 = 0.3;
const MOST_NAMED: usize = 3;

/// Empty where only one method ran.
pub(super) fn sentences(verdict: &Choice, choices: &[Choice], results: &[ResultRow]) -> String {
    let dissent = (verdict.compares && choices.len() > 1).then(|| dissent(choices, verdict.row.planets));
    spread(verdict.row, results).into_iter().chain(dissent).collect::<Vec<_>>().join(" ")
}

fn spread(favoured: &ResultRow, results: &[ResultRow]) -> Option<String> {
    let model = (&favoured.noise_model, favoured.planets, 0);
    let rows = results.iter().filter(|row| (&row.noise_model, row.planets, row.replicate) == model);
    let evidences: Vec<(&ResultRow, f64)> = rows.filter_map(|row| Some((row, row.log10_z?))).collect();
    let all = Some(evidences.len()).filter(|&all| all > 1)?;
    let truth = favoured.log10_z.filter(|_| favoured.class == Class::Reference);
    let centre = truth.unwrap_or_else(|| median(evidences.iter().map(|(_, value)| *value)));
    let errors: Vec<(&ResultRow, f64)> =
        evidences.into_iter().map(|(row, value)| (row, value - centre)).collect();
    let close: Vec<f64> = errors.iter().map(|(_, error)| *error).filter(|e| e.abs() <= AGREEMENT).collect();
    let range = |values: &[f64]| {
        let highest = |sign: f64| values.iter().map(|value| sign * value).fold(f64::MIN, f64::max);
        number::factor(highest(1.0) + highest(-1.0))
    };
    if close.len() == all {
        let factor = range(&close);
        return Some(format!(
            "The {all} methods agree on that model's evidence within a factor of {factor}."
        ));
    }
    if close.len() < 2 {
        let factor = range(&errors.iter().map(|(_, error)| *error).collect::<Vec<_>>());
        return Some(format!("The {all} methods differ on that model's evidence by a factor of {factor}."));
    }
    let &(worst, error) = errors.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let direction = match (truth, error > 0.0) {
        (Some(_), true) => "too high",
        (Some(_), false) => "too low",
        (None, true) => "higher",
        (None, false) => "lower",
    };
    Some(format!(
        "{} of {all} methods agree on that model's evidence within a factor of {}; {} is {} times {direction}.",
        close.len(),
        range(&close),
        without_comma(&worst.label),
        number::factor(error.abs())
    ))
}

fn dissent(choices: &[Choice], planets: usize) -> String {
    let dissenters: Vec<&ResultRow> =
        choices.iter().map(|choice| choice.row).filter(|row| row.planets != planets).collect();
    let mut others: Vec<usize> = dissenters.iter().map(|row| row.planets).collect();
    others.order_by(usize::cmp);
    others.dedup();
    let mut names: Vec<String> =
        dissenters.iter().take(MOST_NAMED).map(|row| without_comma(&row.label)).collect();
    names.extend((dissenters.len() > MOST_NAMED).then(|| format!("{} more", dissenters.len() - MOST_NAMED)));
    match others[..] {
        [] => "All reach the same verdict.".into(),
        [other] => format!("{} would choose {} instead.", number::list(&names), number::planets(other)),
        _ => {
            let counts: Vec<String> = others.iter().map(usize::to_string).collect();
            format!("{} would choose {} planets instead.", number::list(&names), counts.join(" or "))
        }
    }
}

/// In a sentence, "Laplace, epicycles" would read as two methods.
pub(super) fn without_comma(label: &str) -> String {
    match label.split_once(", ") {
        Some((name, kind)) if !name.contains('(') => format!("{name} ({kind})"),
        _ => label.into(),
    }
}
