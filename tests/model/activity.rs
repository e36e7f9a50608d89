//! The reference on active stars.

use rv_evidence::math::real::hypot;
use rv_evidence::study::{Report, Runner, Study};

use crate::outside::outside_data;
use crate::reference_values::{active_stars, plan};

/// At quick effort and up to one planet. `reference-checks activity` holds the whole table to 0.05 dex.
#[test]
fn it_matches_the_prototype_under_the_activity_kernel() {
    let Some(folder) = outside_data() else { return };
    for (name, study, values) in active_stars(&folder) {
        let plan = plan(&folder, &Study { max_planets: 1, ..study });
        for (row, (expected, error)) in
            Report::new(&plan, &Runner::new(|| 0.0).run(&plan)).results.iter().zip(values)
        {
            let (found, sigma) = (row.log10_z.unwrap(), row.sigma.unwrap());
            assert!(
                sigma < 0.1 && (found - expected).abs() < 4.0 * hypot(sigma, *error),
                "{name}: {found} ± {sigma}"
            );
        }
    }
}

/// Its noise has a mode with two planets that draws from the prior miss, which costs 0.8 dex.
#[test]
fn it_finds_both_planets_of_corot_7_and_the_rotation_beside_them() {
    let Some(folder) = outside_data() else { return };
    let (_, study, _) = active_stars(&folder).into_iter().find(|(name, ..)| *name == "CoRoT-7").unwrap();
    let plan = plan(&folder, &Study { min_planets: 2, max_planets: 2, ..study });
    let row = Report::new(&plan, &Runner::new(|| 0.0).run(&plan)).results.remove(0);
    let medians = |quantity: &str| -> Vec<f64> {
        row.parameters
            .iter()
            .filter(|each| each.column.quantity == quantity)
            .map(|each| each.median)
            .collect()
    };
    assert!((medians("period")[0] - 0.854).abs() < 0.002 && (medians("period")[1] - 3.70).abs() < 0.01);
    assert!((15.0..25.0).contains(&medians("rotation")[0]) && row.log10_z.unwrap() > -233.2);
}
