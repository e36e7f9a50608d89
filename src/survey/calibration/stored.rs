//! The counts of the experiments in docs/survey.md, which `scripts/calibrate` writes.

use super::Rates;

pub struct Stored {
    pub name: &'static str,
    pub description: &'static str,
    json: &'static str,
}

const RIGHT_NOISE: &str = "Each has 40 velocities with the challenge's noise, which the methods know. About half \
                           hold a planet from the prior, with K up to 10 m/s.";

pub static STORED: [Stored; 3] = [
    Stored { name: "Cheap methods", description: RIGHT_NOISE, json: include_str!("stored/cheap.json") },
    Stored { name: "Samplers", description: RIGHT_NOISE, json: include_str!("stored/samplers.json") },
    Stored {
        name: "The wrong noise",
        description: "Each has 40 velocities with the challenge's noise, which the methods take for white. About \
                      half hold a planet from the prior, with K up to 10 m/s.",
        json: include_str!("stored/wrong-noise.json"),
    },
];

impl Stored {
    pub fn rates(&self) -> Rates {
        serde_json::from_str(self.json).expect("a test reads each")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_holds_the_reference_on_all_its_simulations() {
        for rates in STORED.iter().map(Stored::rates) {
            let (reference, at) = (&rates.methods[0], &rates.methods[0].thresholds[0]);
            assert_eq!(reference.variant, "reference");
            assert_eq!(at.false_discoveries.of + at.detections.of + reference.failures, rates.simulations);
        }
    }
}
