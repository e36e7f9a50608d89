//! What the results mean, and when not to trust that. `docs/verdict.md` states the rules.

mod agreement;
mod caution;
mod choice;
mod companion;
mod noise;

pub use caution::{Action, Caution, CautionKind};
pub(super) use choice::Choice;
pub(super) use noise::rotation_remark;
use serde::Serialize;

use super::export::number;
use super::{Outcome, Plan, ResultRow};
use crate::estimators::Class;
use crate::model::{MAX_PLANETS, PeriodPrior};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Verdict {
    /// Known planets are not counted.
    pub planets: usize,
    /// Of that many planets, summed over noise models.
    pub probability: f64,
    /// The variant of the method that gave that probability.
    pub method: String,
    /// Of the noise model that is likeliest with that many planets.
    pub noise: &'static str,
    pub noise_model: String,
    /// `opening`, `favoured`, `rest` and `agreement`, joined.
    pub text: String,
    #[serde(skip)]
    pub opening: String,
    /// Such as "2 planets".
    #[serde(skip)]
    pub favoured: String,
    /// The probability, and a sentence on the noise.
    #[serde(skip)]
    pub rest: String,
    /// How far the methods agree. Empty where only one ran.
    #[serde(skip)]
    pub agreement: String,
    /// Whether the fit has been examined. Until then most cautions cannot be given.
    pub checked: bool,
    pub cautions: Vec<Caution>,
}

impl Verdict {
    pub(super) fn new(
        plan: &Plan,
        results: &[ResultRow],
        choice: &Choice,
        check: Option<&Outcome>,
        is_complete: bool,
    ) -> Self {
        let (row, choices) = (choice.row, Choice::of_each_method(results));
        let votes = choices.iter().filter(|other| other.row.planets == row.planets).count();
        let is_reference = row.class == Class::Reference;
        let opening = match choices.len() {
            _ if !choice.compares => "only one number of planets was tried: ".into(),
            _ if is_reference => "these data favour ".into(),
            0 | 1 => format!("{} favours ", agreement::without_comma(&row.label)),
            all => format!("{votes} of {all} methods favour "),
        };
        let opening = match is_complete || is_reference {
            true => number::capitalised(&opening),
            false => format!("So far, {opening}"),
        };
        let too_large = companion::caution(plan, row);
        // More planets are no cure for a prior that is too narrow.
        let edge = edge(plan, choice).filter(|_| too_large.is_none());
        let at_least = if edge.is_some() { "at least " } else { "" };
        let favoured = format!("{at_least}{}", number::planets(row.planets));
        let known = match plan.study.model.known.len() {
            0 => "",
            1 => " besides the known one",
            _ => " besides the known ones",
        };
        let support = match is_reference && choice.compares {
            true => format!(" ({} probable)", number::percent(choice.probability)),
            false => String::new(),
        };
        let rest = format!("{known}{support}. {}", noise::sentence(plan, choice));
        let agreement = agreement::sentences(choice, &choices, results);
        let found = check.into_iter().flat_map(|check| check.cautions.iter().cloned());
        Self {
            planets: row.planets,
            probability: choice.probability,
            method: row.variant.clone(),
            noise: row.noise,
            noise_model: row.noise_model.clone(),
            text: format!("{opening}{favoured}{rest} {agreement}").trim_end().into(),
            opening,
            favoured,
            rest,
            agreement,
            checked: check.is_some_and(|check| check.estimate.is_ok()),
            cautions: too_large
                .into_iter()
                .chain(found)
                .chain(noise::harmonics(plan, choice))
                .chain(edge)
                .collect(),
        }
    }
}

fn edge(plan: &Plan, choice: &Choice) -> Option<Caution> {
    let planets = choice.is_at_the_edge().then_some(choice.row.planets)?;
    let has_no_range =
        matches!(&plan.setup.model.priors.period, PeriodPrior::Each(all) if all.len() <= planets);
    let mut action = Action::new("Try more planets", "planets", "auto");
    if has_no_range {
        action = action.and("period", "broad");
    }
    if choice.row.class != Class::Reference && plan.study.methods.iter().all(|other| other.id != "reference")
    {
        action = action.and("methods", &format!("reference,{}", plan.study.get("methods")?));
    }
    let text = format!("At least {}; more were not tried.", number::in_words(planets));
    Some(Caution::new(CautionKind::Edge, text, (planets < MAX_PLANETS).then_some(action)))
}
