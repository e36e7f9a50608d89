//! The mixture that draws come from.

use std::rc::Rc;

use wide::bytemuck::cast_slice_mut;

use super::component::{Anchors, Component, Nuisances, Probe};
use super::pool::{OVERALL, Pool};
use crate::math::lanes::{LANES, Lanes, padded};
use crate::math::matrix::Matrix;
use crate::math::order::Order;
use crate::math::real::{exp, ln_factorial};
use crate::math::weights::largest;
use crate::samplers::modes::frequencies::FrequencyDensity;
use crate::samplers::modes::integrand::Integrand;
use crate::samplers::modes::jitter::JitterGuess;
use crate::samplers::modes::space::Space;
use crate::samplers::modes::{Mode, NuisanceFit, Search};

/// Draws from the prior itself leave no part of it out of reach, which makes the estimate unbiased.
pub const PRIOR_SHARE: f64 = 0.02;
/// The same for a member's nuisances alone.
const NUISANCE_PRIOR_SHARE: f64 = 0.04;
/// Under a fitted kernel a periodogram underrates peaks that would change the noise, so members with a floating
/// planet get at least this share.
const FLOATING_SHARE: f64 = 0.08;
/// A mode this far below the heaviest in ln evidence gets no member: it is a millionth of it.
const NEGLIGIBLE_LN_MASS: f64 = 14.0;
/// Anchors so wide that they can take each other's planets cost up to n! for each draw, and floating planets cover
/// them well enough. Only the heaviest mode may have more ways than this; four planets never do.
const MOST_MATCHINGS: f64 = 60.0;
/// A floating planet's unexplained signal is credited up to this ln Bayes factor. A greater one has a mode.
const MOST_FLOATING_LN_GAIN: f64 = 5.0;
/// How far a member draws its nuisances as all members do, and not as its own draws suggest.
const COMMON_SHARE: f64 = 0.35;
/// Of that, this much goes to the entry that spans the whole posterior; at first also this much of the rest.
const OVERALL_SHARE: f64 = 0.12;
const FIRST_OVERALL_SHARE: f64 = 0.3;
/// A mode within this squared distance, for each dimension, of an entry in the pool is that entry's.
pub const SAME_NOISE: f64 = 0.4;
/// The pool has an entry for every so many members. The search's modes get a third, and the draws the rest.
const MEMBERS_FOR_AN_ENTRY: usize = 2;
const MEMBERS_FOR_A_MODE_OF_NOISE: usize = 3 * MEMBERS_FOR_AN_ENTRY;
/// Laplace's Gaussian misses the long ridges of a kernel's posterior. So the heaviest modes get a second entry, with
/// their likelihood raised to this power, and this share of their draws.
const WIDENED_MODES: usize = 3;
const WIDENED_POWER: f64 = 0.2;
const WIDENED_SHARE: f64 = 0.35;

#[derive(Clone)]
pub struct Member {
    pub component: Component,
    /// Its estimated share of the posterior.
    pub mass: f64,
    /// How that divides among the pool's entries. It may be shorter than the pool.
    pub affinities: Vec<f64>,
    /// How many effective draws stand behind its present shape.
    pub support: f64,
    pub rounds: usize,
    /// The chance of drawing from it.
    pub share: f64,
}

pub struct Proposal {
    pub space: Rc<Space>,
    pub members: Vec<Member>,
    /// `None` where the nuisances are only jitters, which each member draws by itself.
    pub pool: Option<Pool>,
    /// The draws of the planets that share one draw of the nuisances.
    pub batch: usize,
    prior: Component,
    pub(super) running_shares: Vec<f64>,
    /// The chance of each of the pool's entries, over all members.
    pub(super) pool_shares: Vec<f64>,
}

/// The planets that a mode lacks, and a guess at ln of the evidence with them floating beside it.
pub fn floating_beside(space: &Space, search: &Search, mode: &Mode) -> (Vec<Rc<FrequencyDensity>>, f64) {
    let free = search.free_labels(&mode.labels).into_iter();
    let floating: Vec<_> = free.map(|label| search.frequencies_beside(&mode.point.shapes, label)).collect();
    let ln_labellings =
        if space.exchangeable { ln_factorial(space.planets) - ln_factorial(floating.len()) } else { 0.0 };
    // Only one floating planet can claim an unexplained signal.
    let ln_rests: Vec<f64> = floating.iter().map(|density| density.ln_rest).collect();
    let ln_floating = ln_rests.iter().map(|rest| rest.min(0.0)).sum::<f64>()
        + largest(&ln_rests).clamp(0.0, MOST_FLOATING_LN_GAIN);
    (floating, mode.ln_mass + ln_labellings + ln_floating)
}

/// Chances from masses that sum to one. Light ones get more than their due, since they are the least certain and a
/// starved mode gives huge weights.
fn flattened(masses: &[f64]) -> Vec<f64> {
    const BY_MASS: f64 = 0.65;
    const BY_ROOT: f64 = 0.3;
    const EVENLY: f64 = 0.05;
    let (roots, even) = (masses.iter().map(|mass| mass.sqrt()).sum::<f64>(), 1.0 / masses.len() as f64);
    masses.iter().map(|mass| BY_MASS * mass + BY_ROOT * mass.sqrt() / roots + EVENLY * even).collect()
}

/// `share` of `common`, and the rest of `own`, which may be shorter.
fn mixed(own: &[f64], common: &[f64], share: f64) -> Vec<f64> {
    let own = own.iter().copied().chain(std::iter::repeat(0.0));
    own.zip(common).map(|(own, common)| (1.0 - share) * own + share * common).collect()
}

impl Proposal {
    /// Starts from the `most` heaviest modes of the search.
    pub fn new(integrand: &Integrand, search: &Search, most: usize) -> Option<Self> {
        let space = integrand.space.clone();
        let mut found: Vec<_> = search
            .modes
            .iter()
            .flatten()
            .map(|mode| (floating_beside(&space, search, mode).1, mode))
            .collect();
        found.order_by(|a, b| b.0.total_cmp(&a.0));
        let ln_heaviest = found.first()?.0;
        found.truncate(most);
        found.retain(|(ln_mass, _)| *ln_mass > ln_heaviest - NEGLIGIBLE_LN_MASS);

        let problem = &space.problem;
        let prior = Component {
            anchors: Anchors::new(&space, Vec::new(), Matrix::default())?,
            floating: space.ranges.iter().map(|&range| Rc::new(FrequencyDensity::flat(range))).collect(),
            nuisances: Nuisances::Jitters {
                guesses: vec![JitterGuess { centre: 0.0, width: 1.0 }; problem.jitters()],
                prior_share: 1.0,
            },
        };
        let shares_factor =
            problem.spec.noise.kernel_model().filter(|_| space.planets > 0 && !integrand.works_in_fours());
        let mut proposal = Self {
            pool: match &found[0].1.nuisances {
                NuisanceFit::Joint(covariance) => Some(Pool::new(
                    &space,
                    &found[0].1.point.nuisances,
                    covariance,
                    most / MEMBERS_FOR_A_MODE_OF_NOISE,
                )?),
                NuisanceFit::Jitters(_) => None,
            },
            batch: shares_factor.map_or(1, |model| model.factor_cost),
            members: Vec::new(),
            running_shares: Vec::new(),
            pool_shares: Vec::new(),
            prior,
            space,
        };
        for &(ln_mass, mode) in &found {
            let member = proposal.member_at(search, mode, exp(ln_mass - ln_heaviest), SAME_NOISE);
            proposal.members.extend(member);
        }
        proposal.members.first()?;
        proposal.widen_pool(most / MEMBERS_FOR_AN_ENTRY, found.iter().map(|(_, mode)| &***mode));
        for member in proposal.members.iter_mut().filter(|member| !member.affinities.is_empty()) {
            member.affinities.iter_mut().for_each(|affinity| *affinity *= 1.0 - FIRST_OVERALL_SHARE);
            member.affinities[OVERALL] = FIRST_OVERALL_SHARE;
        }
        proposal.share_out();
        Some(proposal)
    }

    /// A member at a mode, with the model's other planets floating. See [`Pool::home_of`] for `reach`.
    pub fn member_at(&mut self, search: &Search, mode: &Mode, mass: f64, reach: f64) -> Option<Member> {
        let space = &self.space;
        let centre =
            mode.point.shapes.iter().flat_map(|shape| &shape[..space.shape_dimensions]).copied().collect();
        let anchors = Anchors::new(space, centre, mode.covariance.clone())?;
        (self.members.is_empty() || anchors.matchings(space) <= MOST_MATCHINGS).then_some(())?;
        let mut affinities = Vec::new();
        let nuisances = match &mode.nuisances {
            NuisanceFit::Jitters(guesses) => {
                let prior_share = NUISANCE_PRIOR_SHARE / (guesses.len() as f64).sqrt();
                Nuisances::Jitters { guesses: guesses.clone(), prior_share }
            }
            NuisanceFit::Joint(covariance) => {
                let home = self.pool.as_mut()?.home_of(&mode.point.nuisances, covariance, reach);
                affinities.extend((0..=home).map(|index| f64::from(index == home)));
                Nuisances::Pooled(padded(&affinities))
            }
        };
        let component = Component { anchors, floating: floating_beside(space, search, mode).0, nuisances };
        Some(Member { component, mass, affinities, support: 0.0, rounds: 0, share: mass })
    }

    /// Gives the pool its whole capacity, and a wider entry for each of the heaviest modes of the noise.
    fn widen_pool<'a>(&mut self, capacity: usize, modes: impl Iterator<Item = &'a Mode>) {
        let Some(pool) = &mut self.pool else { return };
        let (mut widened, modes_in_pool) = (Vec::new(), pool.size());
        for mode in modes {
            let NuisanceFit::Joint(covariance) = &mode.nuisances else { continue };
            pool.capacity = 0;
            let home = pool.home_of(&mode.point.nuisances, covariance, 0.0);
            pool.capacity = capacity;
            if widened.len() == WIDENED_MODES || home >= modes_in_pool || widened.contains(&home) {
                continue;
            }
            widened.push(home);
            let Some(precision) = covariance.cholesky().map(|factor| factor.inverse()) else { continue };
            // The prior's precision is the identity.
            let tempered =
                |i, j| WIDENED_POWER * precision[(i, j)] + (1.0 - WIDENED_POWER) * f64::from(i == j);
            let scale = Matrix::from_fn(pool.dimensions, tempered).cholesky().map(|factor| factor.inverse());
            let Some(wide) = scale.and_then(|scale| pool.add(&mode.point.nuisances, scale)) else { continue };
            for member in &mut self.members {
                member.affinities.resize(pool.size(), 0.0);
                member.affinities[wide] = WIDENED_SHARE * member.affinities[home];
                member.affinities[home] *= 1.0 - WIDENED_SHARE;
            }
        }
    }

    pub fn pool_size(&self) -> usize {
        self.pool.as_ref().map_or(0, Pool::size)
    }

    /// Sets the shares from the masses.
    pub fn share_out(&mut self) {
        let total: f64 = self.members.iter().map(|member| member.mass).sum();
        self.members.iter_mut().for_each(|member| member.mass /= total);
        let masses: Vec<f64> = self.members.iter().map(|member| member.mass).collect();
        let reach =
            |member: &Member| if member.component.floating.is_empty() { 0.0 } else { member.mass.sqrt() };
        let (reaches, mut shares): (Vec<f64>, _) =
            (self.members.iter().map(reach).collect(), flattened(&masses));
        let whole: f64 = reaches.iter().sum();
        if self.pool.is_some() && whole > 0.0 {
            let floating: Vec<f64> = reaches.iter().map(|reach| reach / whole).collect();
            shares = mixed(&shares, &floating, FLOATING_SHARE);
        }
        self.running_shares = vec![PRIOR_SHARE];
        for (member, share) in self.members.iter_mut().zip(shares) {
            member.share = (1.0 - PRIOR_SHARE) * share;
            self.running_shares.push(self.running_shares[self.running_shares.len() - 1] + member.share);
        }
        if let Some(pool) = &self.pool {
            self.share_out_pool(pool.size());
        }
    }

    fn share_out_pool(&mut self, size: usize) {
        let add = |sums: &mut [f64], factor: f64, parts: &[f64]| {
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += factor * part);
        };
        let mut masses = vec![0.0; size];
        self.members.iter().for_each(|member| add(&mut masses, member.mass, &member.affinities));
        let learnt = mixed(&[0.0, 1.0], &flattened(&masses), 1.0 - OVERALL_SHARE / COMMON_SHARE);
        let common = mixed(&[1.0], &learnt, 1.0 - NUISANCE_PRIOR_SHARE / COMMON_SHARE);
        // Planets from the prior have a chance only with noise that fits, and all of the prior must be in reach.
        let blind = mixed(&[1.0], &common, 0.5);
        self.pool_shares = blind.iter().map(|share| PRIOR_SHARE * share).collect();
        self.prior.nuisances = Nuisances::Pooled(padded(&blind));
        for member in &mut self.members {
            let shares = mixed(&member.affinities, &common, COMMON_SHARE);
            add(&mut self.pool_shares, member.share, &shares);
            member.component.nuisances = Nuisances::Pooled(padded(&shares));
        }
    }

    /// Writes what [`Probe::new`] needs to know of a point's nuisances, and returns their prior density.
    pub fn nuisance_densities(&self, nuisances: &[f64], densities: &mut Vec<Lanes>) -> f64 {
        if let Some(pool) = &self.pool {
            let prior = exp(self.space.ln_nuisance_prior(nuisances));
            pool.write_densities(nuisances, prior, densities);
            return prior;
        }
        densities.resize(nuisances.len().div_ceil(LANES), Lanes::ZERO);
        let priors = &mut cast_slice_mut::<_, f64>(densities)[..nuisances.len()];
        for (index, (prior, &coordinate)) in priors.iter_mut().zip(nuisances).enumerate() {
            *prior = self.space.jitter_prior(index, coordinate);
        }
        priors.iter().product()
    }

    /// Summed over labellings, as the prior is. `report` hears of each member's part in it.
    pub fn density(&self, probe: &Probe, mut report: impl FnMut(usize, &[usize], f64)) -> f64 {
        let mut total = 0.0;
        self.prior.visit(probe, &mut |_, density| total += PRIOR_SHARE * density);
        for (index, member) in self.members.iter().enumerate() {
            member.component.visit(probe, &mut |order, density| {
                total += member.share * density;
                report(index, order, member.share * density);
            });
        }
        total
    }

    /// The prior is component 0.
    pub(super) fn component(&self, index: usize) -> &Component {
        index.checked_sub(1).map_or(&self.prior, |index| &self.members[index].component)
    }
}
