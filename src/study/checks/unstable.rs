//! Two planets that could not both survive.

use super::fit::Linearised;
use crate::estimators::Posterior;
use crate::math::order::Order;
use crate::math::real::{cos, hypot, sin};
use crate::math::statistics::{mean, median, variance};
use crate::model::{ModelSpec, Orbit, Stability, unstable_pair};
use crate::study::export::number;
use crate::study::{Action, Caution, CautionKind};

/// Each eccentricity is lowered by this many standard deviations, so that a loose one is not held against a pair.
const BENEFIT_OF_DOUBT: f64 = 2.5;

pub(super) fn check(fit: &Linearised, posterior: &Posterior, model: &ModelSpec) -> Option<Caution> {
    if model.stability == Stability::Amd {
        return None;
    }
    let free = posterior.orbits("");
    let free =
        fit.planets.iter().map(|planet| Orbit { period: planet.period, ..mildest(&free[planet.index].1) });
    let mut orbits: Vec<Orbit> =
        free.chain(posterior.orbits("known_").iter().map(|(_, draws)| mildest(draws))).collect();
    orbits.order_by(|a, b| a.period.total_cmp(&b.period));

    // Each pair is judged alone. By the deficit of a whole system even the Sun's planets are unstable.
    let star_mass = model.star_mass.map_or(1.0, |star| star.mass);
    let mut pairs = (0..orbits.len()).flat_map(|outer| (0..outer).map(move |inner| [inner, outer]));
    let could_meet =
        |pair: &[usize; 2]| unstable_pair(&pair.map(|at| orbits[at]), star_mass).is_some_and(|[a, b]| a != b);
    let [inner, outer] = pairs.find(could_meet)?.map(|at| number::short(orbits[at].period));

    let mut action = Action::new("Allow only stable systems", "stability", "amd");
    let mut star = String::new();
    if model.star_mass.is_none() {
        (action, star) = (action.and("star-mass", "1"), " about a star of one solar mass".into());
    }
    let text = format!(
        "The planets at {inner} and {outer} days could not survive together{star}, unless a resonance protects \
         them. One signal may be no planet."
    );
    Some(Caution::new(CautionKind::Unstable, text, Some(action)))
}

/// The typical orbit among the draws, as nearly circular as they allow.
fn mildest(draws: &[Orbit]) -> Orbit {
    let component =
        |along: fn(f64) -> f64| Vec::from_iter(draws.iter().map(|o| o.eccentricity * along(o.omega)));
    let (x, y) = (component(cos), component(sin));
    let deviation = (0.5 * (variance(&x) + variance(&y))).sqrt();
    Orbit {
        period: median(draws.iter().map(|orbit| orbit.period)),
        amplitude: median(draws.iter().map(|orbit| orbit.amplitude)),
        eccentricity: (hypot(mean(&x), mean(&y)) - BENEFIT_OF_DOUBT * deviation).max(0.0),
        ..Orbit::default()
    }
}
