//! Seeded properties of the link codec.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rv_evidence::data::{Dataset, Indicator, IndicatorKind};
use rv_evidence::estimators::Effort;
use rv_evidence::model::*;
use rv_evidence::study::link::{Fingerprint, Link, decode, encode};
use rv_evidence::study::{DataSource, IndicatorChoice, MethodChoice, Study};

/// Every struct is written out in full, so that a new field cannot compile until links carry it.
struct Draw(Xoshiro256PlusPlus);

impl Draw {
    fn below(&mut self, limit: usize) -> usize {
        self.0.random_range(0..limit as u32) as usize
    }

    fn pick<Item, const COUNT: usize>(&mut self, items: impl FnOnce(&mut Self) -> [Item; COUNT]) -> Item {
        let index = self.below(COUNT);
        items(self).into_iter().nth(index).unwrap()
    }

    fn list<Item>(&mut self, limit: usize, mut item: impl FnMut(&mut Self) -> Item) -> Vec<Item> {
        (0..self.below(limit)).map(|_| item(self)).collect()
    }

    /// Above zero, with few digits or all of them.
    fn size(&mut self) -> f64 {
        let value = 0.01 + self.0.random::<f64>();
        self.pick(|_| [value, value * 1e-3, value * 1e7, (value * 1e4).round() / 100.0])
    }

    fn signed(&mut self) -> f64 {
        self.pick(|draw| [draw.size(), -draw.size(), 0.0, -0.0, 5e-324])
    }

    fn kernel(&mut self) -> Kernel {
        Kernel {
            amplitude: self.size(),
            decay_days: self.size(),
            smoothness: self.size(),
            rotation_days: self.size(),
        }
    }

    fn range(&mut self) -> PeriodRange {
        PeriodRange { min: self.size(), max: self.size() }
    }

    fn log_range(&mut self) -> LogRange {
        let min = self.size();
        LogRange { min, max: self.pick(|draw| [min, draw.size()]) }
    }

    fn indicator(&mut self, rows: usize) -> Indicator {
        let mut values: Vec<_> = (0..rows).map(|_| self.pick(|draw| [None, Some(draw.signed())])).collect();
        (values[0], values[2]) = (Some(-1.0), Some(self.size()));
        Indicator {
            name: "Hα".into(),
            kind: self.pick(|_| [None, Some(IndicatorKind::HAlpha)]),
            column: self.pick(|_| [None, Some(5)]),
            values,
            sigmas: (0..rows).map(|_| self.pick(|draw| [0.0, draw.size()])).collect(),
        }
    }

    fn dataset(&mut self) -> Dataset {
        let rows = 3 + self.below(30);
        let mut times: Vec<f64> = (0..rows).map(|_| self.signed()).collect();
        times.sort_by(f64::total_cmp);
        Dataset {
            name: "ν & #Oph=<b>%20".into(),
            times,
            velocities: (0..rows).map(|_| self.signed()).collect(),
            sigmas: (0..rows).map(|_| self.size()).collect(),
            instrument_of: (0..rows).map(|row| (row % 2) as u8).collect(),
            instruments: vec![String::new(), "HARPS–N".into()],
            indicators: Vec::new(),
        }
    }

    fn recipe(&mut self) -> Recipe {
        Recipe {
            orbits: self.list(6, |draw| Orbit {
                period: draw.size(),
                amplitude: draw.size(),
                eccentricity: draw.size(),
                omega: draw.signed(),
                mean_anomaly: draw.signed(),
            }),
            offset: self.signed(),
            jitter: self.size(),
            sigma: self.size(),
            activity: self.pick(|draw| [None, Some(Kernel::CHALLENGE), Some(draw.kernel())]),
            spots: self.pick(|draw| {
                let [amplitude, slope_amplitude] = [draw.signed(), draw.signed()];
                let [rotation_days, decay, smoothness] = [draw.size(), draw.size(), draw.size()];
                [None, Some(Spots { amplitude, slope_amplitude, rotation_days, decay, smoothness })]
            }),
            indicators: self.list(3, |draw| SimulatedIndicator {
                value: draw.signed(),
                slope: draw.signed(),
                noise: draw.size(),
            }),
            rows: self.below(40),
            span_days: self.size(),
            seasonal_gap: self.size(),
            seed: self.0.random(),
            hidden: self.0.random(),
        }
    }

    fn model(&mut self) -> ModelSpec {
        use {EccentricityPrior::*, PeriodPrior::*};
        let priors = Priors {
            period: self.pick(|d| {
                [Narrow, Shared(PeriodRange::BROAD), Shared(d.range()), Each(d.list(6, Self::range))]
            }),
            amplitude: JeffreysPrior { knee: self.size(), max: self.size() },
            eccentricity: self
                .pick(|d| [Uniform, Rayleigh { sigma: d.size() }, Beta { a: d.size(), b: d.size() }]),
            jitter: JeffreysPrior { knee: self.size(), max: self.size() },
            offset_half_width: self.size(),
            trend_half_width: self.size(),
            models: self.pick(|draw| [ModelPrior::Equal, ModelPrior::Geometric { beta: draw.size() }]),
        };
        ModelSpec {
            noise: self.pick(|draw| {
                [
                    Noise::White,
                    Noise::CHALLENGE,
                    Noise::Kernel(draw.kernel()),
                    Noise::Activity,
                    Noise::QuasiPeriodic,
                ]
            }),
            priors: self.pick(|_| [priors, Priors::default()]),
            trend: self.pick(|_| [Trend::None, Trend::Linear, Trend::Quadratic]),
            circular: self.0.random(),
            activity: ActivityPriors {
                amplitude: JeffreysPrior { knee: self.size(), max: self.size() },
                rotation: self.log_range(),
                decay: self.log_range(),
                smoothness: self.log_range(),
            },
            // A study holds these two itself.
            indicators: Vec::new(),
            indicator_model: IndicatorModel::Linear,
            known: self.list(3, |draw| KnownPlanet {
                period: draw.size(),
                period_sigma: draw.size(),
                transit_time: draw.signed(),
                transit_time_sigma: draw.size(),
                circular: draw.0.random(),
            }),
            star_mass: self
                .pick(|d| [None, Some(StarMass { mass: d.size(), sigma: d.pick(|d| [0.0, d.size()]) })]),
            stability: self.pick(|_| [Stability::None, Stability::Amd]),
        }
    }

    fn link(&mut self) -> Link {
        use DataSource::*;
        let method = |draw: &mut Self| MethodChoice {
            id: draw.pick(|_| ["quadrature", "nested-mcmc"]).into(),
            settings: draw
                .list(3, |d| (d.pick(|_| ["live", "burn-in"]).into(), d.size()))
                .into_iter()
                .collect(),
        };
        let mut study = Study {
            data: self.pick(|d| {
                [Twin(1 + d.below(6)), Challenge(6), Simulated(d.recipe()), Upload(d.dataset().into())]
            }),
            omitted: self.list(8, |draw| draw.below(6)),
            model: self.model(),
            auto_noise: false,
            indicators: self.pick(|_| [IndicatorChoice::None, IndicatorChoice::Auto]),
            indicator_model: self
                .pick(|_| [None, Some(IndicatorModel::Linear), Some(IndicatorModel::Shared)]),
            auto_planets: false,
            min_planets: self.below(2),
            max_planets: self.below(6),
            methods: self.list(4, method),
            effort: self.pick(|_| Effort::ALL),
            seed: self.0.random(),
            repeats: self.below(3),
        };
        for key in ["noise", "planets"].into_iter().filter(|_| self.below(4) == 0) {
            study.set(key, "auto").unwrap();
        }
        if let (Upload(data), 0) = (&mut study.data, self.below(2)) {
            let indicator = self.indicator(data.rows());
            std::sync::Arc::make_mut(data).indicators.push(indicator);
            study.indicators = IndicatorChoice::Named(vec!["hα".into()]);
        }
        let fingerprint = Fingerprint { app: "1.2.3-rc.1".into(), digest: "0123456789ab".into() };
        Link {
            study,
            run: self.0.random(),
            lesson: self.pick(|_| [None, Some(4)]),
            fingerprint: self.pick(|_| [None, Some(fingerprint)]),
        }
    }
}

#[test]
fn every_study_comes_back_bit_for_bit() {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(1));
    for _ in 0..1000 {
        let link = draw.link();
        let text = encode(&link);
        assert!(text[1..].chars().all(|c| c.is_ascii_alphanumeric() || "=&,:.-_%".contains(c)), "{text}");
        // Debug output tells -0 from 0.
        assert_eq!(format!("{:?}", decode(&text).unwrap()), format!("{link:?}"));
    }
}

#[test]
fn a_damaged_link_is_refused_or_means_one_study() {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(2));
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut text = encode(&draw.link());
        let start = draw.below(text.len());
        let end = text.len().min(start + draw.below(6));
        text.replace_range(
            start..end,
            draw.pick(|_| ["", "&", "=", ":", ",", "-", "9", "e400", "%ff", "é", "#"]),
        );
        if let Ok(link) = decode(&text) {
            accepted += 1;
            if link.study.plan_without_challenge().is_ok() {
                assert_eq!(decode(&encode(&link)), Ok(link));
            }
        }
    }
    assert!((100..2900).contains(&accepted));
}
