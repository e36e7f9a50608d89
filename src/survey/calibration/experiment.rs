//! How each simulation's data are made. Simulation i depends on the experiment and on i alone.

use std::f64::consts::TAU;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::data::Dataset;
use crate::math::random::Stream;
use crate::model::{
    Kernel, ModelSpec, Noise, NoiseDrawError, NoiseDraws, Orbit, Problem, Recipe, RvTarget, Target,
};
use crate::study::export::number::short;
use crate::study::{DataSource, Plan, Program, Query, Runner, Study};

/// Draws of a system in search of a stable one. Only a prior with next to none runs out of them.
const MOST_SYSTEMS_TRIED: usize = 100_000;
/// In m/s, as for a recipe.
const MOST_JITTER: f64 = 1e4;

/// Where the simulated planets come from. Their number is drawn from the prior over models in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Injected {
    /// Only then should a true evidence give probabilities that come true.
    Prior,
    /// The first so many of the recipe's, at new phases.
    Recipe,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum TrueNoise {
    /// One of the study's own noise models, with values drawn from its priors.
    Prior,
    Recipe,
    Given {
        jitter: f64,
        kernel: Option<Kernel>,
    },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ExperimentError {
    #[error("A calibration compares models, so it needs a range of planets, such as 0-1.")]
    OneModel,
    #[error("A calibration needs a method that applies to these numbers of planets.")]
    NoMethod,
    #[error("These data have no recipe to take planets or noise from. Take them from the prior.")]
    NoRecipe,
    #[error("The recipe has too few planets for this range of planets. Take them from the prior.")]
    TooFewPlanets,
    #[error("A calibration would give away the hidden planets.")]
    Hidden,
    #[error("The simulated jitter must lie between 0 and {MOST_JITTER} m/s.")]
    Jitter,
    /// The model's own words on the simulated noise.
    #[error("{0}")]
    Noise(String),
}

impl From<ExperimentError> for String {
    fn from(error: ExperimentError) -> Self {
        error.to_string()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    /// Its data give the dates, uncertainties and instruments, unless there is a recipe.
    study: Study,
    dates: Arc<Dataset>,
    recipe: Option<Recipe>,
    /// The study's noise models, without indicators and known planets, which are not simulated.
    models: Vec<ModelSpec>,
    injected: Injected,
    noise: TrueNoise,
}

/// A study of simulated data, and the planets that are in them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulation {
    pub study: Study,
    /// Mean anomalies hold at the middle of the data.
    pub orbits: Vec<Orbit>,
}

/// Some of an experiment's simulations, made in a worker.
#[derive(Serialize, Deserialize)]
pub struct Simulate(pub Experiment, pub Range<usize>);

impl Query for Simulate {
    const NAME: &'static str = "simulate";
    type Answer = Result<Vec<Simulation>, String>;

    fn program(&self) -> Program {
        Program::Tools
    }

    fn run(self, _: &mut Runner) -> Self::Answer {
        self.1.map(|index| self.0.simulation(index).map_err(|error| error.to_string())).collect()
    }
}

impl Experiment {
    /// Planets and noise default to the recipe's where it has them, and else to the prior's.
    pub fn new(
        plan: &Plan,
        injected: Option<Injected>,
        noise: Option<TrueNoise>,
    ) -> Result<Self, ExperimentError> {
        let recipe = plan.study.data.recipe();
        let recipe_planets = recipe.as_ref().map_or(0, |recipe| recipe.orbits.len());
        let injected =
            injected.unwrap_or(if recipe_planets > 0 { Injected::Recipe } else { Injected::Prior });
        let noise = noise.unwrap_or(if recipe.is_some() { TrueNoise::Recipe } else { TrueNoise::Prior });
        if plan.study.min_planets == plan.study.max_planets {
            return Err(ExperimentError::OneModel);
        } else if plan.tasks.is_empty() {
            return Err(ExperimentError::NoMethod);
        } else if recipe.as_ref().is_some_and(|recipe| recipe.hidden) {
            return Err(ExperimentError::Hidden);
        } else if recipe.is_none() && (injected == Injected::Recipe || noise == TrueNoise::Recipe) {
            return Err(ExperimentError::NoRecipe);
        } else if injected == Injected::Recipe && recipe_planets < plan.study.min_planets.max(1) {
            return Err(ExperimentError::TooFewPlanets);
        }
        let plain =
            |model: &ModelSpec| ModelSpec { indicators: Vec::new(), known: Vec::new(), ..model.clone() };
        let mut models: Vec<ModelSpec> =
            plan.noise_models.iter().map(|model| plain(&model.setup.model)).collect();
        if let TrueNoise::Given { jitter, kernel } = noise {
            if !(0.0..=MOST_JITTER).contains(&jitter) {
                return Err(ExperimentError::Jitter);
            }
            models =
                vec![ModelSpec { noise: kernel.map_or(Noise::White, Noise::Kernel), ..models[0].clone() }];
            models[0]
                .validate(&plan.all_rows, 0)
                .map_err(|error| ExperimentError::Noise(error.to_string()))?;
        }
        let mut study = Study { repeats: 1, ..plan.study.clone() };
        // Narrow ranges belong to the data that they came with.
        study.model.priors = plan.setup.model.priors.clone();
        Ok(Self { study, dates: plan.all_rows.clone(), recipe, models, injected, noise })
    }

    /// Counted from zero.
    pub fn simulation(&self, index: usize) -> Result<Simulation, NoiseDrawError> {
        let stream = |part: &str| Stream::new(self.study.seed, &format!("calibration/{index}/{part}"));
        let seed = stream("seed").below(u32::MAX as usize) as u64;
        let name = format!("Simulation {}", index + 1);
        let mut data = match &self.recipe {
            Some(recipe) => Recipe { orbits: Vec::new(), seed, ..recipe.clone() }.dataset(&name),
            None => Dataset { name, ..(*self.dates).clone() },
        };
        if self.noise != TrueNoise::Recipe {
            data.velocities = self.draw_noise(&data, &mut stream("noise"))?;
        }
        let orbits = self.draw_planets(&mut stream("planets"));
        let epoch = data.times[0] + 0.5 * data.span_days();
        for (velocity, time) in data.velocities.iter_mut().zip(&data.times) {
            *velocity += orbits.iter().map(|orbit| orbit.velocity(time - epoch)).sum::<f64>();
        }
        Ok(Simulation {
            study: Study { data: DataSource::Upload(data.into()), seed, ..self.study.clone() },
            orbits,
        })
    }

    fn draw_noise(&self, dates: &Dataset, stream: &mut Stream) -> Result<Vec<f64>, NoiseDrawError> {
        let model = self.models[stream.below(self.models.len())].clone();
        let target = RvTarget::new(Rc::new(Problem::new(dates.clone().into(), model)), 0, Rc::default());
        let unit: Vec<f64> = (0..target.dimensions()).map(|_| stream.uniform()).collect();
        let mut point = unit.clone();
        target.point_from_unit(&unit, &mut point);
        let mut values = target.parameters(&point);
        if let TrueNoise::Given { jitter, .. } = self.noise {
            values.jitters.fill(jitter);
        }
        Ok(NoiseDraws::new(target.problem(), &values)?.draw(stream))
    }

    fn draw_planets(&self, stream: &mut Stream) -> Vec<Orbit> {
        let (study, model) = (&self.study, &self.study.model);
        let listed =
            self.recipe.as_ref().filter(|_| self.injected == Injected::Recipe).map(|recipe| &recipe.orbits);
        let most = listed.map_or(study.max_planets, |orbits| orbits.len().min(study.max_planets));
        let chances: Vec<f64> = (study.min_planets..=most)
            .map(|count| model.priors.models.probability(count, study.max_planets))
            .collect();
        let count = study.min_planets + stream.pick(&chances);
        if let Some(orbits) = listed {
            return orbits[..count]
                .iter()
                .map(|&orbit| Orbit { mean_anomaly: TAU * stream.uniform(), ..orbit })
                .collect();
        }
        let mut orbit = |planet: usize| Orbit {
            period: model.priors.period_range(planet).quantile(stream.uniform()),
            amplitude: model.priors.amplitude.quantile(stream.uniform()),
            eccentricity: if model.circular {
                0.0
            } else {
                model.priors.eccentricity.quantile(stream.uniform())
            },
            omega: TAU * stream.uniform(),
            mean_anomaly: TAU * stream.uniform(),
        };
        let mut system: Vec<Orbit> = Vec::new();
        for _ in 0..MOST_SYSTEMS_TRIED {
            system = (0..count).map(&mut orbit).collect();
            if model.allows(system.iter().copied()) {
                break;
            }
        }
        system
    }

    /// In sentences, for the head of a report.
    pub fn description(&self) -> String {
        let dates = if self.recipe.is_some() { "new dates from the recipe" } else { "the data's own dates" };
        let planets = match self.injected {
            Injected::Prior => "planets drawn from the prior",
            Injected::Recipe => "none, some or all of the recipe's planets, at new phases",
        };
        let noise = match self.noise {
            TrueNoise::Prior => "the model's own noise, drawn from its prior".into(),
            TrueNoise::Recipe => "the recipe's noise".into(),
            TrueNoise::Given { jitter, kernel } => {
                let kind = if kernel.is_some() { "the given kernel's" } else { "white" };
                format!("{kind} noise with a jitter of {} m/s", short(jitter))
            }
        };
        format!("Each has {dates}; {planets}; and {noise}.")
    }
}
