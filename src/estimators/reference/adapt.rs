//! Learns from a round of draws: members move to the weight that they caught (Cappé et al. 2008), and new
//! ones start where the weight was too great (Raftery & Bao 2010).

use super::climb::Mode;
use super::component::{Anchors, Probe};
use super::integrand::Integrand;
use super::jitter::LevelGuess;
use super::labels::assign_slots;
use super::proposal::{Draw, Member, Proposal, component_at};
use super::search::Search;
use super::space::{Point, Space};
use crate::math::matrix::Matrix;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, square};
use crate::math::statistics::sorted;
use crate::math::weights::{ln_sum, normalised};

/// Weights are clipped to that of this many-th heaviest draw, so that one lucky draw cannot collapse a member.
const CLIPPED_DRAWS: usize = 8;
/// A planet whose signal is worth less χ² than this can float.
const FAINT: f64 = 7.0;

/// Weighted sums over the draws that one member accounts for: the anchors' displacements, then the levels'.
struct Moments {
    weight: f64,
    squared_weight: f64,
    first: Vec<f64>,
    second: Matrix,
}

impl Moments {
    fn new(member: &Member) -> Self {
        let size = member.component.anchors.centre.len() + member.component.levels.len();
        Self { weight: 0.0, squared_weight: 0.0, first: vec![0.0; size], second: Matrix::zeros(size) }
    }

    fn add(&mut self, member: &Member, point: &Point, order: &[usize], weight: f64) {
        let mut offsets = vec![0.0; member.component.anchors.centre.len()];
        member.component.anchors.displacement(&point.shapes, order, &mut offsets);
        offsets.extend(
            point.levels.iter().zip(&member.component.levels).map(|(level, guess)| level - guess.centre),
        );
        self.weight += weight;
        self.squared_weight += weight * weight;
        for (row, offset) in offsets.iter().enumerate() {
            self.first[row] += weight * offset;
            self.second
                .row_mut(row)
                .iter_mut()
                .zip(&offsets)
                .for_each(|(sum, other)| *sum += weight * offset * other);
        }
    }

    /// Blends the member's shape with the draws', by how many draws stand behind each.
    fn refit(&self, member: &mut Member, space: &Space) {
        if self.squared_weight < 1e-200 {
            return;
        }
        let effective_draws = square(self.weight) / self.squared_weight;
        let trust =
            effective_draws / (effective_draws + member.support + 6.0 + 2.0 * self.first.len() as f64);
        member.support = 0.5 * (member.support + effective_draws);
        let shift = |index: usize| trust * self.first[index] / self.weight;
        let blend = |old: f64, row: usize, column: usize| {
            (1.0 - trust) * old + trust * self.second[(row, column)] / self.weight
                - shift(row) * shift(column)
        };
        let old = &member.component.anchors;
        let size = old.centre.len();
        let centre = (0..size).map(|index| old.centre[index] + shift(index)).collect();
        let scale = Matrix::from_fn(size, |row, column| {
            blend(old.scale[(row.max(column), row.min(column))], row, column)
        });
        if let Some(anchors) = Anchors::new(space, centre, scale) {
            member.component.anchors = anchors;
        }
        for (index, guess) in (size..).zip(&mut member.component.levels) {
            let variance = blend(square(guess.width), index, index).max(0.01 * square(guess.width));
            *guess = LevelGuess { centre: guess.centre + shift(index), width: variance.sqrt() };
        }
    }
}

pub struct Learner<'a> {
    pub integrand: &'a mut Integrand,
    pub search: &'a mut Search,
    pub stream: &'a mut Stream,
    pub most_members: usize,
}

impl Learner<'_> {
    /// `attempts` counts the draws of weight zero too.
    pub fn learn(&mut self, proposal: &mut Proposal, draws: &[Draw], attempts: usize) {
        if draws.is_empty() {
            return;
        }
        let ln_weights: Vec<f64> = draws.iter().map(|draw| draw.ln_weight).collect();
        let newcomers = self.newcomers(proposal, draws, ln_sum(&ln_weights), attempts);

        let ceiling = sorted(ln_weights.iter().copied())[draws.len().saturating_sub(CLIPPED_DRAWS)];
        let clipped = normalised(&ln_weights.iter().map(|value| value.min(ceiling)).collect::<Vec<_>>());
        let mut moments: Vec<Moments> = proposal.members.iter().map(Moments::new).collect();
        let mut parts: Vec<(usize, Vec<usize>, f64)> = Vec::new();
        for (draw, weight) in
            draws.iter().zip(clipped).filter(|(_, weight)| weight * draws.len() as f64 > 0.01)
        {
            let total = proposal
                .density(&draw.point, |member, order, part| parts.push((member, order.to_vec(), part)));
            for (member, order, part) in parts.drain(..).filter(|(_, _, part)| *part > 1e-3 * total) {
                moments[member].add(&proposal.members[member], &draw.point, &order, weight * part / total);
            }
        }
        for (member, moments) in proposal.members.iter_mut().zip(&moments) {
            moments.refit(member, &proposal.space);
            member.mass = 0.3 * member.mass + 0.7 * moments.weight;
            member.rounds += 1;
        }
        proposal.members.sort_by(|a, b| b.mass.total_cmp(&a.mass));
        proposal.members.truncate(self.most_members - newcomers.len());
        proposal.members.retain(|member| member.rounds < 3 || member.mass > 2e-6);
        proposal.members.extend(newcomers);
        proposal.share_out();
    }

    /// Members for the heaviest draws: one at the draw, and one at the mode above it if that is new.
    fn newcomers(
        &mut self,
        proposal: &Proposal,
        draws: &[Draw],
        ln_total: f64,
        attempts: usize,
    ) -> Vec<Member> {
        let space = &proposal.space;
        let mut heaviest: Vec<&Draw> = draws.iter().collect();
        heaviest.sort_by(|a, b| b.ln_weight.total_cmp(&a.ln_weight));
        let ln_evidence = ln_total - ln(attempts as f64);
        let mut newcomers: Vec<Member> = Vec::new();
        for draw in heaviest.into_iter().take(40) {
            let (probe, mut added) = (Probe::new(space, &draw.point), 0.0);
            for member in &newcomers {
                member.component.visit(&probe, &mut |_, density| added += member.share * density);
            }
            let before = proposal.density(&draw.point, |_, _, _| {});
            let share = exp(draw.ln_weight - ln_total) * before / (before + added);
            if share * (draws.len() as f64) < 8.0 || newcomers.len() >= self.most_members / 10 {
                continue;
            }
            let Some(local) = self.local_mode(draw) else { continue };
            if let Some((component, _)) = component_at(space, self.search, &local) {
                newcomers.push(Member::new(component, share.min(0.2)));
            }
            if let Some((summit, true)) = self.search.climb_from(self.integrand, local.point, local.slots)
                && let Some((component, ln_mass)) = component_at(space, self.search, &summit)
                && ln_mass > ln_evidence - 7.0
            {
                newcomers.push(Member::new(component, exp(ln_mass - ln_evidence).min(0.5)));
            }
        }
        newcomers
    }

    /// The Gaussian that the Fisher matrix gives at a draw, over those of its planets that matter.
    fn local_mode(&mut self, draw: &Draw) -> Option<Mode> {
        let integrand = &mut *self.integrand;
        integrand.move_to(&draw.point);
        let first = |planet: usize| integrand.first_column(planet);
        let pair = |planet: usize| [draw.coefficients[first(planet)], draw.coefficients[first(planet) + 1]];
        let strength = |planet: usize| {
            let ([x, y], at, gram) = (pair(planet), first(planet), &integrand.gram);
            x * x * gram[(at, at)] + 2.0 * x * y * gram[(at + 1, at)] + y * y * gram[(at + 1, at + 1)]
        };
        let mut kept: Vec<usize> =
            (0..draw.point.shapes.len()).filter(|&planet| strength(planet) > FAINT).collect();
        kept.sort_by(|&a, &b| strength(b).total_cmp(&strength(a)));
        let pairs: Vec<[f64; 2]> = kept.iter().map(|&planet| pair(planet)).collect();
        let slots = match integrand.space.exchangeable {
            true => (0..kept.len()).collect(),
            false => {
                let planet_in_slot = assign_slots(&integrand.space, &draw.point, self.stream);
                kept.iter()
                    .map(|planet| planet_in_slot.iter().position(|held| held == planet))
                    .collect::<Option<Vec<_>>>()?
            }
        };
        integrand.coefficients.clone_from(&draw.coefficients);
        integrand.ln_likelihood();
        let mut levels = integrand.level_guesses(0);
        levels
            .iter_mut()
            .zip(&draw.point.levels)
            .for_each(|(guess, level)| guess.centre = 0.5 * (guess.centre + level));

        let point = Point {
            levels: draw.point.levels.clone(),
            shapes: kept.iter().map(|&planet| draw.point.shapes[planet]).collect(),
        };
        integrand.move_to(&point);
        // The prior on K lets an amplitude change by about its own size.
        integrand
            .factorise(|planet| 1.0 / (square(pairs[planet][0]) + square(pairs[planet][1])))
            .then_some(())?;
        let first_amplitude = integrand.first_column(0);
        integrand.coefficients[first_amplitude..].copy_from_slice(pairs.as_flattened());
        let covariance = integrand.curvature(&point, &slots).0.cholesky()?.inverse();
        Some(Mode { point, slots, levels, covariance, ln_mass: 0.0 })
    }
}
