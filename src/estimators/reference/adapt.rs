//! Learns from a round of draws: members move to the weight that they caught (Cappé et al. 2008), and new
//! ones start where the weight was too great (Raftery & Bao 2010).

use super::component::{Anchors, Nuisances, Probe};
use super::draws::Draw;
use super::labels::assign_labels;
use super::moments::Moments;
use super::proposal::{Member, Proposal, SAME_NOISE, floating_beside};
use crate::math::lanes::{LANES, Lanes, dot, splat, unpack, zeros};
use crate::math::order::Order;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, square};
use crate::math::statistics::sorted;
use crate::math::weights::{ln_sum, normalised};
use crate::model::MAX_PLANETS;
use crate::samplers::modes::integrand::Integrand;
use crate::samplers::modes::jitter::JitterGuess;
use crate::samplers::modes::space::{Point, Space};
use crate::samplers::modes::{Mode, NuisanceFit, Search};

/// Weights are clipped to that of this many-th heaviest draw, so that one lucky draw cannot collapse a member. A pool
/// has more dimensions to learn, and takes about the root of a round's draws (Koblents & Míguez 2015).
const CLIPPED_DRAWS: usize = 8;
const CLIPPED_DRAWS_WITH_POOL: usize = 30;
/// A draw with less than this of the mean weight, or a member with less than this of a draw, teaches nothing.
const NEGLIGIBLE_WEIGHT: f64 = 0.01;
const NEGLIGIBLE_PART: f64 = 5e-3;
/// A member's mass is this much its old one, and this much the round's: one round's is noisy.
const OLD_MASS: f64 = 0.3;
const NEW_MASS: f64 = 0.7;
/// After this many rounds a member with less mass than this gives up its place.
const TRIAL_ROUNDS: usize = 3;
const LEAST_MASS: f64 = 2e-6;
/// A jitter's variance shrinks by no more than this in a round.
const LEAST_SHRINKAGE: f64 = 0.01;
/// A member's old affinities count as this many draws.
const AFFINITY_INERTIA: f64 = 10.0;

/// So many of the heaviest draws are looked at, and those of this many times the mean weight get a member.
const HEAVY_DRAWS: usize = 40;
const TOO_HEAVY: f64 = 8.0;
/// A round replaces at most one member in so many, so that it cannot wash out what was learnt.
const MEMBERS_FOR_A_NEWCOMER: usize = 10;
/// Newcomers start with no more mass than this, at a draw and at a mode, since the guess may be wild.
const MOST_MASS_AT_DRAW: f64 = 0.2;
const MOST_MASS_AT_MODE: f64 = 0.5;
/// A new mode this far below the whole in ln evidence is not worth a member.
const SLIGHT_LN_MASS: f64 = 7.0;
/// A heavy draw beyond this squared distance, for each dimension, from every entry of the pool gets its own. Draws
/// from an entry lie near one.
const POORLY_COVERED: f64 = 1.8;
/// A planet whose signal is worth less χ² than this can float.
const FAINT: f64 = 7.0;

/// What one member caught in a round.
struct Catch {
    /// Of the anchors' displacements, then the jitters'.
    moments: Moments,
    /// Its weight, by the pool's entries.
    affinities: Vec<Lanes>,
}

impl Member {
    fn jitter_guesses(&self) -> &[JitterGuess] {
        if let Nuisances::Jitters { guesses, .. } = &self.component.nuisances { guesses } else { &[] }
    }

    fn write_displacement(&self, point: &Point, order: &[usize], displacement: &mut Vec<f64>) {
        displacement.resize(self.component.anchors.shape.centre.len(), 0.0);
        self.component.anchors.displacement(&point.shapes, order, displacement);
        displacement
            .extend(point.nuisances.iter().zip(self.jitter_guesses()).map(|(x, guess)| x - guess.centre));
    }

    /// Blends its shape with the draws', by how many draws stand behind each.
    fn refit(&mut self, catch: &Catch, space: &Space, pool_size: usize) {
        self.mass = OLD_MASS * self.mass + NEW_MASS * catch.moments.weight;
        self.rounds += 1;
        let Some(blend) = catch.moments.blend(&mut self.support) else { return };
        let old = &self.component.anchors.shape;
        let (size, (centre, scale)) = (old.centre.len(), blend.shape(&old.centre, &old.scale));
        if let Some(anchors) = Anchors::new(space, centre, scale) {
            self.component.anchors = anchors;
        }
        if let Nuisances::Jitters { guesses, .. } = &mut self.component.nuisances {
            for (index, guess) in (size..).zip(guesses) {
                let old = square(guess.width);
                let variance = blend.covariance(old, index, index).max(LEAST_SHRINKAGE * old);
                *guess = JitterGuess { centre: guess.centre + blend.shift(index), width: variance.sqrt() };
            }
        }
        let draws = catch.moments.effective_sample_size();
        let trust = draws / (draws + AFFINITY_INERTIA);
        self.affinities.resize(pool_size, 0.0);
        for (affinity, caught) in self.affinities.iter_mut().zip(unpack(&catch.affinities)) {
            *affinity += trust * (caught / catch.moments.weight - *affinity);
        }
    }
}

/// Shares each draw's weight among the members, and among the pool's entries, which it refits.
fn share_among_members(proposal: &mut Proposal, draws: &[(&Draw, f64)]) -> Vec<Catch> {
    let chunks = proposal.pool_size().div_ceil(LANES);
    let empty = |member: &Member| Catch {
        moments: Moments::new(member.component.anchors.shape.centre.len() + member.jitter_guesses().len()),
        affinities: zeros(chunks),
    };
    let mut catches: Vec<Catch> = proposal.members.iter().map(empty).collect();
    let (mut parts, mut batches, mut displacement) = (Vec::new(), Vec::new(), Vec::new());
    let (mut densities, mut by_entry) = (Vec::new(), zeros(chunks));
    for batch in draws.chunk_by(|a, b| a.0.point.nuisances == b.0.point.nuisances) {
        let nuisances = &batch[0].0.point.nuisances[..];
        proposal.nuisance_densities(nuisances, &mut densities);
        by_entry.fill(Lanes::ZERO);
        for &(draw, weight) in batch {
            let probe = Probe::new(&proposal.space, &draw.point, &densities);
            let total = proposal.density(&probe, |member, order, part| {
                let mut planets = [0; MAX_PLANETS];
                planets.iter_mut().zip(order).for_each(|(to, &planet)| *to = planet as u8);
                parts.push((member, planets, order.len(), part));
            });
            for (index, planets, anchors, part) in
                parts.drain(..).filter(|(.., part)| *part > NEGLIGIBLE_PART * total)
            {
                let (member, catch, caught) =
                    (&proposal.members[index], &mut catches[index], weight * part / total);
                member.write_displacement(
                    &draw.point,
                    &planets.map(usize::from)[..anchors],
                    &mut displacement,
                );
                catch.moments.add(&displacement, caught);
                let shares = member.component.nuisances.pool_shares();
                let scale = splat(caught / dot(shares, &densities));
                for (chunk, (&shares, &densities)) in shares.iter().zip(&densities).enumerate() {
                    catch.affinities[chunk] += scale * shares * densities;
                    by_entry[chunk] += scale * shares * densities;
                }
            }
        }
        batches.push((nuisances, unpack(&by_entry)));
    }
    proposal.pool.iter_mut().for_each(|pool| pool.refit(&batches));
    catches
}

/// Members with no anchor differ only in their shares of the pool, so one can stand for them all.
fn merge_unanchored(proposal: &mut Proposal) {
    let has_pool = proposal.pool.is_some();
    let is_unanchored = |member: &mut Member| has_pool && member.component.anchors.shape.centre.is_empty();
    let merged = proposal.members.extract_if(.., is_unanchored).reduce(|mut kept, other| {
        kept.mass += other.mass;
        let share = other.mass / kept.mass.max(f64::MIN_POSITIVE);
        kept.affinities.resize(kept.affinities.len().max(other.affinities.len()), 0.0);
        let others = other.affinities.iter().copied().chain(std::iter::repeat(0.0));
        kept.affinities.iter_mut().zip(others).for_each(|(own, other)| *own += share * (other - *own));
        kept
    });
    proposal.members.extend(merged);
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

        let clipped = if proposal.pool.is_some() { CLIPPED_DRAWS_WITH_POOL } else { CLIPPED_DRAWS };
        let ceiling = sorted(ln_weights.iter().copied())[draws.len().saturating_sub(clipped)];
        let clipped = normalised(&ln_weights.iter().map(|value| value.min(ceiling)).collect::<Vec<_>>());
        let teaches = |(_, weight): &(&Draw, f64)| weight * draws.len() as f64 > NEGLIGIBLE_WEIGHT;
        let catches =
            share_among_members(proposal, &draws.iter().zip(clipped).filter(teaches).collect::<Vec<_>>());
        let pool_size = proposal.pool_size();
        for (member, catch) in proposal.members.iter_mut().zip(&catches) {
            member.refit(catch, &proposal.space, pool_size);
        }
        merge_unanchored(proposal);
        proposal.members.order_by(|a, b| b.mass.total_cmp(&a.mass));
        proposal.members.truncate(self.most_members - newcomers.len());
        proposal.members.retain(|member| member.rounds < TRIAL_ROUNDS || member.mass > LEAST_MASS);
        proposal.members.extend(newcomers);
        proposal.share_out();
    }

    /// Members for the heaviest draws: one at the draw, and one at the mode above it if that is new.
    fn newcomers(
        &mut self,
        proposal: &mut Proposal,
        draws: &[Draw],
        ln_total: f64,
        attempts: usize,
    ) -> Vec<Member> {
        let space = proposal.space.clone();
        let mut heaviest: Vec<&Draw> = draws.iter().collect();
        let ln_least = ln_total + ln(TOO_HEAVY / draws.len() as f64);
        heaviest.retain(|draw| draw.ln_weight >= ln_least);
        heaviest.order_by(|a, b| b.ln_weight.total_cmp(&a.ln_weight));
        let ln_evidence = ln_total - ln(attempts as f64) + space.ln_allowed_share;
        let mut newcomers: Vec<Member> = Vec::new();
        for draw in heaviest.into_iter().take(HEAVY_DRAWS) {
            let mut densities = Vec::new();
            proposal.nuisance_densities(&draw.point.nuisances, &mut densities);
            let (probe, mut added) = (Probe::new(&space, &draw.point, &densities), 0.0);
            for member in &newcomers {
                member.component.visit(&probe, &mut |_, density| added += member.share * density);
            }
            let before = proposal.density(&probe, |_, _, _| {});
            let share = exp(draw.ln_weight - ln_total) * before / (before + added);
            if share * (draws.len() as f64) < TOO_HEAVY
                || newcomers.len() >= self.most_members / MEMBERS_FOR_A_NEWCOMER
            {
                continue;
            }
            let Some(local) = self.local_mode(proposal, draw) else { continue };
            newcomers.extend(proposal.member_at(
                self.search,
                &local,
                share.min(MOST_MASS_AT_DRAW),
                POORLY_COVERED,
            ));
            if let Some((summit, true)) =
                self.search.climb_from(self.integrand, local.point, local.labels, Some(&local.nuisances))
            {
                let ln_share = floating_beside(&space, self.search, &summit).1 - ln_evidence;
                if ln_share > -SLIGHT_LN_MASS {
                    let mass = exp(ln_share).min(MOST_MASS_AT_MODE);
                    newcomers.extend(proposal.member_at(self.search, &summit, mass, SAME_NOISE));
                }
            }
        }
        newcomers
    }

    /// The Gaussian that the Fisher matrix gives at a draw, over those of its planets that matter.
    fn local_mode(&mut self, proposal: &Proposal, draw: &Draw) -> Option<Mode> {
        let integrand = &mut *self.integrand;
        integrand.move_to(&draw.point);
        let first = |planet: usize| integrand.model.first_of_pair(planet);
        let pair = |planet: usize| [draw.coefficients[first(planet)], draw.coefficients[first(planet) + 1]];
        let strength = |planet: usize| {
            let ([x, y], at, gram) = (pair(planet), first(planet), &integrand.model.gram);
            x * x * gram[(at, at)] + 2.0 * x * y * gram[(at + 1, at)] + y * y * gram[(at + 1, at + 1)]
        };
        let mut kept: Vec<usize> =
            (0..draw.point.shapes.len()).filter(|&planet| strength(planet) > FAINT).collect();
        kept.order_by(|&a, &b| strength(b).total_cmp(&strength(a)));
        let pairs: Vec<[f64; 2]> = kept.iter().map(|&planet| pair(planet)).collect();
        let labels = match integrand.space.exchangeable {
            true => (0..kept.len()).collect(),
            false => {
                let labelled = assign_labels(&integrand.space, &draw.point, self.stream);
                let label_of = |planet: &usize| labelled.iter().position(|held| held == planet);
                kept.iter().map(label_of).collect::<Option<Vec<_>>>()?
            }
        };
        integrand.coefficients.clone_from(&draw.coefficients);
        integrand.ln_likelihood();
        let nuisances = match &proposal.pool {
            Some(pool) => NuisanceFit::Joint(pool.scale_near(&draw.point.nuisances)),
            None => {
                let halfway = |(guess, x): (JitterGuess, &f64)| JitterGuess {
                    centre: 0.5 * (guess.centre + x),
                    ..guess
                };
                NuisanceFit::Jitters(
                    integrand.jitter_guesses(0).into_iter().zip(&draw.point.nuisances).map(halfway).collect(),
                )
            }
        };

        let shapes = kept.iter().map(|&planet| draw.point.shapes[planet]).collect();
        let point = Point { nuisances: draw.point.nuisances.clone(), shapes };
        integrand.move_to(&point);
        // The prior on K lets an amplitude change by about its own size.
        integrand
            .factorise(|planet| 1.0 / (square(pairs[planet][0]) + square(pairs[planet][1])))
            .then_some(())?;
        let first_amplitude = integrand.model.first_of_pair(0);
        integrand.coefficients[first_amplitude..].copy_from_slice(pairs.as_flattened());
        let covariance = integrand.curvature(&point, &labels).0.cholesky()?.inverse();
        Some(Mode { point, labels, nuisances, covariance, ln_mass: 0.0 })
    }
}
