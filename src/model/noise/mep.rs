//! The MEP kernel (Delisle et al. 2022): the paper's four parameters and nearly its shape, at rank six.

use super::{Kernel, KernelModel, KernelParameter, Process};
use crate::data::MAX_ROWS;
use crate::math::real::square;
use crate::math::semiseparable::Terms;

pub static MODEL: KernelModel = KernelModel {
    id: "activity",
    parameters: &KernelParameter::ALL,
    max_rows: MAX_ROWS,
    factor_cost: 2,
    process,
};

fn process(kernel: &Kernel) -> Process {
    let f = 0.25 / square(kernel.smoothness);
    let shares = [1.0, f, 0.25 * f * f];
    let scale = square(kernel.amplitude) / shares.iter().sum::<f64>();
    Process::Semiseparable(Terms {
        variances: shares.map(|share| scale * share),
        matern_rate: 3.0_f64.sqrt() / kernel.decay_days,
        damping: 1.0 / kernel.decay_days,
        frequency: 1.0 / kernel.rotation_days,
    })
}
