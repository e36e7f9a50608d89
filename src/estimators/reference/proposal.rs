//! The mixture that draws come from, and their weights.

use std::rc::Rc;

use super::climb::Mode;
use super::component::{Anchors, Component, Probe};
use super::field::Field;
use super::integrand::Integrand;
use super::jitter::LevelGuess;
use super::search::Search;
use super::space::{Point, Space};
use crate::math::matrix::Matrix;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, ln_factorial};
use crate::math::weights::largest;

/// Draws from the prior itself leave no part of it out of reach, which makes the estimate unbiased.
const PRIOR_SHARE: f64 = 0.02;

#[derive(Clone)]
pub struct Member {
    pub component: Component,
    /// Its estimated share of the posterior.
    pub mass: f64,
    /// How many effective draws stand behind its present shape.
    pub support: f64,
    pub rounds: usize,
    /// The chance of drawing from it.
    pub share: f64,
}

impl Member {
    pub fn new(component: Component, mass: f64) -> Self {
        Self { component, mass, support: 0.0, rounds: 0, share: mass }
    }
}

/// A draw of positive weight.
#[derive(Clone)]
pub struct Draw {
    pub point: Point,
    pub coefficients: Vec<f64>,
    pub ln_likelihood: f64,
    pub ln_weight: f64,
}

pub struct Proposal {
    pub space: Rc<Space>,
    pub members: Vec<Member>,
    prior: Component,
    running_shares: Vec<f64>,
}

/// A component at a mode, with the model's other planets floating, and a guess at ln of its evidence.
pub fn component_at(space: &Space, search: &Search, mode: &Mode) -> Option<(Component, f64)> {
    let shapes = &mode.point.shapes;
    let centre = shapes.iter().flat_map(|shape| &shape[..space.shape_dimensions]).copied().collect();
    let floating: Vec<_> =
        search.free_slots(&mode.slots).into_iter().map(|slot| search.field_beside(shapes, slot)).collect();
    let ln_labellings =
        if space.exchangeable { ln_factorial(space.planets) - ln_factorial(floating.len()) } else { 0.0 };
    // Only one floating planet can claim an unexplained signal.
    let ln_rests: Vec<f64> = floating.iter().map(|field| field.ln_rest).collect();
    let ln_floating =
        ln_rests.iter().map(|rest| rest.min(0.0)).sum::<f64>() + largest(&ln_rests).clamp(0.0, 5.0);
    let component = Component {
        anchors: Anchors::new(space, centre, mode.covariance.clone())?,
        floating,
        levels: mode.levels.clone(),
        level_prior_share: 0.04 / (mode.levels.len() as f64).sqrt(),
    };
    Some((component, mode.ln_mass + ln_labellings + ln_floating))
}

impl Proposal {
    /// Starts from the `most` heaviest modes of the search.
    pub fn new(space: Rc<Space>, search: &Search, most: usize) -> Option<Self> {
        let mut found: Vec<_> =
            search.modes.iter().flatten().filter_map(|mode| component_at(&space, search, mode)).collect();
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        let ln_heaviest = found.first()?.1;
        let notable = found.into_iter().take(most).take_while(|(_, ln_mass)| *ln_mass > ln_heaviest - 14.0);
        let members =
            notable.map(|(component, ln_mass)| Member::new(component, exp(ln_mass - ln_heaviest))).collect();
        let prior = Component {
            anchors: Anchors::new(&space, Vec::new(), Matrix::default())?,
            floating: space.ranges.iter().map(|&range| Rc::new(Field::flat(range))).collect(),
            levels: vec![LevelGuess { centre: 0.0, width: 1.0 }; space.problem.jitters()],
            level_prior_share: 1.0,
        };
        let mut proposal = Self { space, members, prior, running_shares: Vec::new() };
        proposal.share_out();
        Some(proposal)
    }

    /// Sets the shares from the masses. Light members get more than their due, since their masses are the
    /// least certain and a starved mode gives huge weights.
    pub fn share_out(&mut self) {
        let total: f64 = self.members.iter().map(|member| member.mass).sum();
        self.members.iter_mut().for_each(|member| member.mass /= total);
        let roots: f64 = self.members.iter().map(|member| member.mass.sqrt()).sum();
        let even = 1.0 / self.members.len() as f64;
        self.running_shares = vec![PRIOR_SHARE];
        for member in &mut self.members {
            member.share =
                (1.0 - PRIOR_SHARE) * (0.65 * member.mass + 0.3 * member.mass.sqrt() / roots + 0.05 * even);
            self.running_shares.push(self.running_shares[self.running_shares.len() - 1] + member.share);
        }
    }

    /// Summed over labellings, as the prior is. `report` hears of each member's part in it.
    pub fn density(&self, point: &Point, mut report: impl FnMut(usize, &[usize], f64)) -> f64 {
        let probe = Probe::new(&self.space, point);
        let mut total = 0.0;
        self.prior.visit(&probe, &mut |_, density| total += PRIOR_SHARE * density);
        for (index, member) in self.members.iter().enumerate() {
            member.component.visit(&probe, &mut |order, density| {
                total += member.share * density;
                report(index, order, member.share * density);
            });
        }
        total
    }

    /// `None` stands for a draw of weight zero.
    pub fn draw(&self, integrand: &mut Integrand, stream: &mut Stream) -> Option<Draw> {
        let chosen = stream.pick_cumulative(&self.running_shares);
        let component = chosen.checked_sub(1).map_or(&self.prior, |index| &self.members[index].component);
        let mut point = Point::default();
        component.draw(&self.space, stream, &mut point).then_some(())?;
        let ln_prior = Some(self.space.ln_prior(&point)).filter(|ln_prior| ln_prior.is_finite())?;
        let (ln_likelihood, ln_ratio) = integrand.draw(&point, stream)?;
        let ln_weight = ln_likelihood + ln_ratio + ln_prior - ln(self.density(&point, |_, _, _| {}));
        ln_weight.is_finite().then(|| Draw {
            point,
            coefficients: integrand.coefficients.clone(),
            ln_likelihood,
            ln_weight,
        })
    }
}
