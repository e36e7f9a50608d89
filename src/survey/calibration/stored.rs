//! The counts of the experiments in docs/survey.md, which `scripts/calibrate` writes.

pub struct Stored {
    pub name: &'static str,
    pub description: &'static str,
    /// Its `Rates`, in the folder `stored`. The page fetches them when they are to be shown.
    pub file: &'static str,
}

const RIGHT_NOISE: &str = "Each has 40 velocities with the challenge's noise, which the methods know. About half \
                           hold a planet from the prior, with K up to 10 m/s.";

pub static STORED: [Stored; 3] = [
    Stored { name: "Cheap methods", description: RIGHT_NOISE, file: "cheap.json" },
    Stored { name: "Samplers", description: RIGHT_NOISE, file: "samplers.json" },
    Stored {
        name: "The wrong noise",
        description: "Each has 40 velocities with the challenge's noise, which the methods take for white. About \
                      half hold a planet from the prior, with K up to 10 m/s.",
        file: "wrong-noise.json",
    },
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::survey::calibration::Rates;

    #[test]
    fn each_holds_the_reference_on_all_its_simulations() {
        for stored in &STORED {
            let json = std::fs::read(format!("src/survey/calibration/stored/{}", stored.file)).unwrap();
            let rates: Rates = serde_json::from_slice(&json).unwrap();
            let (reference, at) = (&rates.methods[0], &rates.methods[0].thresholds[0]);
            assert_eq!(reference.variant, "reference");
            assert_eq!(at.false_discoveries.of + at.detections.of + reference.failures, rates.simulations);
        }
    }
}
