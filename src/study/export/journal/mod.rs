//! The table of parameters that a journal would print: a column for each planet, the priors, and notes.

mod layout;
mod priors;

pub use layout::JournalTable;
use layout::{Cell, Row};

use super::number::{self, ABSENT};
use super::prose::{noise_in_words, rows_left_out};
use crate::estimators::{Interval, Posterior};
use crate::model::{Column, ModelSpec};
use crate::study::{Plan, Report, Setup, parameters};

/// A planet's quantity, its name, and its symbol with its unit as text and as LaTeX.
const FITTED: [[&str; 4]; 5] = [
    ["period", "Orbital period", "P (d)", "$P$ (d)"],
    ["amplitude", "Semi-amplitude", "K (m/s)", "$K$ (m\\,s$^{-1}$)"],
    ["eccentricity", "Eccentricity", "e", "$e$"],
    ["omega", "Argument of periastron", "ω (deg)", "$\\omega$ (deg)"],
    ["mean_anomaly", "Mean anomaly", "M₀ (deg)", "$M_0$ (deg)"],
];
const DERIVED: [[&str; 4]; 4] = [
    ["conjunction_time", "Time of conjunction", "Tc (d)", "$T_\\mathrm{c}$ (d)"],
    ["periastron_time", "Time of periastron", "Tp (d)", "$T_\\mathrm{p}$ (d)"],
    ["minimum_mass", "Minimum mass", "m sin i (Earths)", "$m \\sin i$ ($M_\\oplus$)"],
    ["semi_major_axis", "Semi-major axis", "a (au)", "$a$ (au)"],
];

/// One column of the table.
struct Planet {
    name: String,
    is_known: bool,
    /// Among the known planets, or among the others.
    index: usize,
    /// Of every parameter, given that this planet is at its likeliest period.
    intervals: Vec<Interval>,
    rivals: Option<String>,
}

impl Planet {
    fn list(posterior: &Posterior, all: &[Interval], model: &ModelSpec) -> Vec<Self> {
        let known = (0..model.known.len()).map(|index| {
            let name = format!("Known planet {}", index + 1);
            Self { name, is_known: true, index, intervals: all.to_vec(), rivals: None }
        });
        let found = posterior.columns_of("period").enumerate().map(|(index, column)| {
            let name = format!("Planet {}", index + 1);
            let rivals = rivals_note(&name, &all[column]);
            let intervals = match rivals {
                Some(_) => parameters::intervals(&posterior.in_likeliest_peak(column), model.star_mass),
                None => all.to_vec(),
            };
            Self { name, is_known: false, index, intervals, rivals }
        });
        known.chain(found).collect()
    }

    fn cell(&self, quantity: &str) -> Cell {
        let name = format!("{}{quantity}", if self.is_known { "known_" } else { "" });
        let is_own = |Interval { column, .. }: &&Interval| match self.is_known {
            true => column.label.ends_with(&format!(" {}", self.index + 1)),
            false => column.planet == Some(self.index + 1),
        };
        match self.intervals.iter().filter(|each| each.column.quantity == name).find(is_own) {
            Some(interval) if interval.column.unit != "rad" => Cell::measured(interval, 1.0),
            Some(interval) => Cell::measured(interval, 1.0_f64.to_degrees()),
            None => Cell::text(ABSENT),
        }
    }
}

fn rivals_note(name: &str, period: &Interval) -> Option<String> {
    let (likeliest, others) = period.rivals.split_first()?;
    let others = others.iter().map(|rival| {
        let days = number::to_precision_of(rival.median, 0.5 * (rival.high - rival.low));
        format!("{days} d ({})", number::percent(rival.probability))
    });
    let others = match number::list(&others.collect::<Vec<_>>()) {
        list if list.is_empty() => "the rest is spread over many periods".into(),
        list => format!("other solutions lie at {list}"),
    };
    let share = number::percent(likeliest.probability);
    Some(format!(
        "{name}: the values are those of the likeliest period, which has {share} of the posterior; {others}."
    ))
}

/// A prior that differs between planets gets a row of its own.
fn planet_rows(planets: &[Planet], model: &ModelSpec, quantities: &[[&str; 4]]) -> Vec<Row> {
    let mut rows = Vec::new();
    for [quantity, name, plain, latex] in quantities {
        let values: Vec<Cell> = planets.iter().map(|planet| planet.cell(quantity)).collect();
        if values.iter().all(|cell| cell.plain == ABSENT) {
            continue;
        }
        let label = Cell { plain: format!("{name}, {plain}"), latex: format!("{name}, {latex}") };
        let priors =
            Vec::from_iter(planets.iter().map(|p| priors::of_planet(model, p.is_known, p.index, quantity)));
        let is_common = priors.iter().all(|prior| *prior == priors[0]);
        rows.push(Row { label, values, prior: if is_common { priors[0].clone() } else { String::new() } });
        if !is_common {
            let values = priors.iter().map(|prior| Cell::text(if prior.is_empty() { ABSENT } else { prior }));
            let label = Cell { plain: format!("Prior on {plain}"), latex: "\\quad prior".into() };
            rows.push(Row { label, values: values.collect(), prior: String::new() });
        }
    }
    rows
}

fn star_label(Column { quantity, label, unit, .. }: &Column) -> Cell {
    let name = match quantity.as_str() {
        "rotation" => "Rotation period".into(),
        "decay" => "Decay time".into(),
        "slope" | "curvature" => format!("Trend's {label} term"),
        "indicator" => format!("Velocity {label}"),
        "loading" => format!("Loading {label}"),
        _ => number::capitalised(label),
    };
    let plain = number::with_unit(&name, unit);
    Cell { latex: Cell::text(&plain.replace("(m/s)", "(m s⁻¹)")).latex, plain }
}

fn star_rows(intervals: &[Interval], setup: &Setup) -> Vec<Row> {
    let priors = priors::of_star(setup);
    let row = |interval: &Interval| {
        let alike = priors.iter().filter(|(column, _)| column.quantity == interval.column.quantity);
        let (_, prior) = alike.max_by_key(|(column, _)| column.label == interval.column.label)?;
        let values = vec![Cell::measured(interval, 1.0)];
        Some(Row { label: star_label(&interval.column), values, prior: prior.clone() })
    };
    intervals.iter().filter_map(row).collect()
}

fn conventions(report: &Report, has_planets: bool) -> Vec<String> {
    let (model, epoch) = (&report.model, number::fixed(report.epoch, 5));
    let mut notes = vec![match has_planets {
        true => format!(
            "The epoch is {epoch}, on the data's scale of time. M₀ holds then, and the times are those nearest to it. \
             ω is that of the star's orbit."
        ),
        false => format!("The epoch is {epoch}, on the data's scale of time."),
    }];
    if model.trend.terms() > 0 {
        notes.push(
            "Each term of the trend is its value at the end of the data, and is zero at the epoch.".into(),
        );
    }
    if !model.indicators.is_empty() {
        notes.push("The unit sd is an indicator's standard deviation.".into());
    }
    if model.shares_process() {
        notes.push(
            "Loadings a and b multiply the shared process and its derivative, each of unit variance.".into(),
        );
    }
    notes.extend(model.star_mass.filter(|_| has_planets).map(|star| {
        let error = if star.sigma > 0.0 { format!(" ± {}", star.sigma) } else { String::new() };
        format!("The star's mass is taken to be {}{error} solar masses.", star.mass)
    }));
    notes.extend(model.is_constrained().then(|| "The priors are cut to AMD-stable systems.".into()));
    notes
}

impl JournalTable {
    /// Of the verdict's model. `None` where there is no verdict, or its method gives no posterior.
    pub fn of(plan: &Plan, report: &Report) -> Option<Self> {
        let row = report.favoured().filter(|row| !row.parameters.is_empty())?;
        let (posterior, setup) = (row.posterior.as_ref()?, plan.setup_of(row));
        let planets = Planet::list(posterior, &row.parameters, &setup.model);
        let mut notes = conventions(report, !planets.is_empty());
        notes.extend(planets.iter().filter_map(|planet| planet.rivals.clone()));
        notes.extend(rows_left_out(plan));
        notes.push(priors::KEY.into());
        let caption = format!(
            "Parameters of the model with {} and {}, from {} radial velocities ({}). Values are posterior medians \
             with central 68% intervals.",
            number::planets_in_words(planets.len()),
            noise_in_words(setup),
            report.rows,
            report.dataset
        );
        Some(Self {
            caption,
            notes,
            fitted: planet_rows(&planets, &setup.model, &FITTED),
            derived: planet_rows(&planets, &setup.model, &DERIVED),
            star: star_rows(&row.parameters, setup),
            planets: planets.into_iter().map(|planet| planet.name).collect(),
        })
    }
}
