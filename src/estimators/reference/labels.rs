//! Which planet of a draw is "planet 1".

use crate::estimators::Posterior;
use crate::math::order::Order;
use crate::math::random::Stream;
use crate::samplers::modes::permanent::permanent;
use crate::samplers::modes::space::{Point, Space};

/// Values in a row of draws for each planet, the period first.
const PLANET_COLUMNS: usize = 5;

/// The planet with each label, drawn in proportion to the prior of that labelling.
pub fn assign_labels(space: &Space, point: &Point, stream: &mut Stream) -> Vec<usize> {
    let (table, planets) = (space.frequency_priors(&point.shapes), space.planets);
    let mut used = 0_u8;
    let choose = |label: usize| {
        let chance = |planet: usize| match used & (1 << planet) {
            0 => table[label][planet] * permanent(&table[label + 1..planets], planets, used | (1 << planet)),
            _ => 0.0,
        };
        let planet = stream.pick(&(0..planets).map(chance).collect::<Vec<_>>());
        used |= 1 << planet;
        planet
    };
    (0..planets).map(choose).collect()
}

/// Where planets share a prior: the well-found periods come first, shortest first, and each draw gives them
/// its nearest planets. Sorting each draw by period would let a stray planet push the real ones about.
pub fn sort_out(posterior: &mut Posterior) {
    let planets = posterior.best.orbits.len();
    let peaks = posterior.inclusion.peaks(0.3).into_iter().take(planets);
    let mut homes: Vec<f64> = peaks.map(|(window, _)| posterior.inclusion.frequency(window)).collect();
    let mut ranks: Vec<usize> = (0..homes.len()).collect();
    ranks.order_by(|&a, &b| homes[b].total_cmp(&homes[a]));
    homes = ranks.iter().map(|&index| homes[index]).collect();

    // Each planet is given by its period and its K.
    let order = |planets: Vec<(f64, f64)>| {
        let mut order = vec![None; homes.len()];
        let mut left: Vec<usize> = (0..planets.len()).collect();
        // Within a peak's width the stronger planet is the real one.
        let distance = |home: usize, planet: usize| {
            let gap = (1.0 / planets[planet].0 - homes[home]).abs();
            if gap < posterior.inclusion.width { -planets[planet].1 } else { gap }
        };
        for _ in 0..homes.len() {
            let open = (0..homes.len()).filter(|&home| order[home].is_none());
            let pairs = open.flat_map(|home| (0..left.len()).map(move |index| (home, index)));
            let nearest = pairs.min_by(|a, b| distance(a.0, left[a.1]).total_cmp(&distance(b.0, left[b.1])));
            if let Some((home, index)) = nearest {
                order[home] = Some(left.remove(index));
            }
        }
        left.order_by(|&a, &b| planets[a].0.total_cmp(&planets[b].0));
        order.into_iter().flatten().chain(left).collect::<Vec<usize>>()
    };
    for row in &mut posterior.draws {
        let blocks: Vec<Vec<f64>> = row.chunks(PLANET_COLUMNS).take(planets).map(<[f64]>::to_vec).collect();
        let order = order(blocks.iter().map(|block| (block[0], block[1])).collect());
        row.chunks_mut(PLANET_COLUMNS)
            .zip(order)
            .for_each(|(block, planet)| block.copy_from_slice(&blocks[planet]));
    }
    let orbits = posterior.best.orbits.clone();
    let order = order(orbits.iter().map(|orbit| (orbit.period, orbit.amplitude)).collect());
    posterior.best.orbits = order.into_iter().map(|planet| orbits[planet]).collect();
}
