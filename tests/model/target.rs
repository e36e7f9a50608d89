use rv_evidence::math::matrix::{Matrix, dot};
use rv_evidence::math::random::Stream;
use rv_evidence::model::{ModelSpec, RvTarget, Target, Trend};

use crate::problem;

/// A prior that the unit cube maps onto with this Jacobian integrates to one.
#[test]
fn the_prior_is_the_inverse_jacobian_of_the_unit_cube() {
    let mut stream = Stream::new(1, "target");
    for circular in [false, true] {
        let spec = ModelSpec { circular, trend: Trend::Linear, ..ModelSpec::default() };
        let target = RvTarget::new(problem(10, 2, spec), 3, Default::default());
        let point_at = |unit: &[f64]| {
            let mut point = unit.to_vec();
            target.point_from_unit(unit, &mut point);
            point
        };
        let unit: Vec<f64> = (0..target.dimensions()).map(|_| stream.between(0.05, 0.95)).collect();
        let point = point_at(&unit);
        let slope = |axis: usize| {
            let mut moved = unit.clone();
            moved[axis] += 1e-7;
            point_at(&moved).iter().zip(&point).map(|(after, before)| (after - before) / 1e-7).collect()
        };
        let slopes: Vec<Vec<f64>> = (0..unit.len()).map(slope).collect();
        let gram = Matrix::from_fn(unit.len(), |i, j| dot(&slopes[i], &slopes[j]));
        assert!((0.5 * gram.cholesky().unwrap().ln_determinant() + target.ln_prior(&point)).abs() < 1e-3);

        let mut back = unit.clone();
        target.unit_from_point(&target.point(&target.parameters(&point)), &mut back);
        assert!(back.iter().zip(&unit).all(|(a, b)| (a - b).abs() < 1e-9));
    }
}
