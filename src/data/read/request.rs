//! What the reader is given: files, and the user's corrections to how each is read.

use serde::{Deserialize, Serialize};

use super::unit::{SECONDS_IN_DAY, Scale};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputFile {
    pub name: String,
    #[serde(with = "base64_bytes")]
    pub bytes: Vec<u8>,
    pub options: ReadOptions,
}

impl InputFile {
    pub fn new(name: &str, bytes: Vec<u8>) -> Self {
        Self { name: name.into(), bytes, options: ReadOptions::default() }
    }
}

/// Whatever is `None` is worked out from the file. A column is given by its name, or its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReadOptions {
    pub time_column: Option<String>,
    pub velocity_column: Option<String>,
    pub sigma_column: Option<String>,
    /// "none" reads the file as one instrument.
    pub instrument_column: Option<String>,
    /// The name for a file without an instrument column.
    pub instrument_name: Option<String>,
    pub velocity_unit: Option<VelocityUnit>,
    pub sigma_unit: Option<VelocityUnit>,
    /// Confirms that instruments which seem to differ in unit do, so that it is not asked.
    #[serde(default)]
    pub mixed_units: bool,
    pub time_unit: Option<TimeUnit>,
    /// Days added to every time.
    pub time_offset: Option<f64>,
    /// Whether 01/02/2024 is the first of February.
    pub day_first: Option<bool>,
    /// Whether 1,234 is a little more than one.
    pub decimal_comma: Option<bool>,
    /// The sheet or table to take from a file of several, by its name or its number from 1, or "all".
    #[serde(default)]
    pub table: Option<String>,
    /// The star to take from a table of several, or "all".
    pub star: Option<String>,
    /// Columns to keep as indicators, besides the recognised ones. One that is absent is passed over.
    #[serde(default)]
    pub indicators: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum VelocityUnit {
    #[serde(rename = "mm/s")]
    Millimetres,
    #[serde(rename = "cm/s")]
    Centimetres,
    #[serde(rename = "m/s")]
    Metres,
    #[serde(rename = "km/s")]
    Kilometres,
}

impl VelocityUnit {
    pub const ALL: [Self; 4] = [Self::Metres, Self::Kilometres, Self::Centimetres, Self::Millimetres];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Millimetres => "mm/s",
            Self::Centimetres => "cm/s",
            Self::Metres => "m/s",
            Self::Kilometres => "km/s",
        }
    }

    pub(super) fn scale(self) -> Scale {
        Scale::ten_to(match self {
            Self::Millimetres => -3,
            Self::Centimetres => -2,
            Self::Metres => 0,
            Self::Kilometres => 3,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TimeUnit {
    Days,
    Years,
    Hours,
    Minutes,
    Seconds,
}

impl TimeUnit {
    pub const ALL: [Self; 5] = [Self::Days, Self::Years, Self::Hours, Self::Minutes, Self::Seconds];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Days => "days",
            Self::Years => "years",
            Self::Hours => "hours",
            Self::Minutes => "minutes",
            Self::Seconds => "seconds",
        }
    }

    pub(super) fn seconds(self) -> f64 {
        match self {
            Self::Days => SECONDS_IN_DAY,
            Self::Years => 365.25 * SECONDS_IN_DAY,
            Self::Hours => 3600.0,
            Self::Minutes => 60.0,
            Self::Seconds => 1.0,
        }
    }

    /// The unit of so many seconds.
    pub(super) fn of(seconds: f64) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.seconds() == seconds)
    }
}

/// One change to the options: what an answer to a question does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Choice {
    /// The time's, the velocity's and the uncertainty's.
    Columns([usize; 3]),
    VelocityColumn(usize),
    InstrumentColumn(Option<usize>),
    VelocityUnit(VelocityUnit),
    SigmaUnit(VelocityUnit),
    TimeUnit(TimeUnit),
    TimeOffset(f64),
    DayFirst(bool),
    DecimalComma(bool),
    Star(String),
    Table(String),
    /// Some instruments are in km/s and the others in m/s.
    MixedUnits,
}

fn column_text(column: Option<usize>) -> String {
    column.map_or("none".into(), |index| (index + 1).to_string())
}

impl Choice {
    pub fn apply(&self, options: &mut ReadOptions) {
        match self.clone() {
            Self::Columns(columns) => {
                [options.time_column, options.velocity_column, options.sigma_column] =
                    columns.map(|column| Some(column_text(Some(column))));
            }
            Self::MixedUnits => options.mixed_units = true,
            Self::VelocityColumn(index) => options.velocity_column = Some(column_text(Some(index))),
            Self::InstrumentColumn(index) => options.instrument_column = Some(column_text(index)),
            Self::VelocityUnit(unit) => options.velocity_unit = Some(unit),
            Self::SigmaUnit(unit) => options.sigma_unit = Some(unit),
            Self::TimeUnit(unit) => options.time_unit = Some(unit),
            Self::TimeOffset(days) => options.time_offset = Some(days),
            Self::DayFirst(first) => options.day_first = Some(first),
            Self::DecimalComma(comma) => options.decimal_comma = Some(comma),
            Self::Star(name) => options.star = Some(name),
            Self::Table(which) => options.table = Some(which),
        }
    }

    /// The same choice on the command line.
    pub fn flag(&self) -> String {
        match self {
            Self::Columns(columns) => {
                let [time, velocity, sigma] = columns.map(|column| column + 1);
                format!("--time-column {time} --velocity-column {velocity} --sigma-column {sigma}")
            }
            Self::MixedUnits => "--mixed-units".into(),
            Self::VelocityColumn(index) => format!("--velocity-column {}", index + 1),
            Self::InstrumentColumn(index) => format!("--instrument-column {}", column_text(*index)),
            Self::VelocityUnit(unit) => format!("--velocity-unit {}", unit.symbol()),
            Self::SigmaUnit(unit) => format!("--sigma-unit {}", unit.symbol()),
            Self::TimeUnit(unit) => format!("--time-unit {}", unit.symbol()),
            Self::TimeOffset(days) => format!("--time-offset {days}"),
            Self::DayFirst(first) => format!("--date-order {}", if *first { "dmy" } else { "mdy" }),
            Self::DecimalComma(comma) => format!("--decimal {}", if *comma { "comma" } else { "point" }),
            Self::Star(name) => format!("--star {name:?}"),
            Self::Table(which) => format!("--table {which}"),
        }
    }
}

/// JSON would spell each byte as a number, which is slow for the page's messages to its worker.
mod base64_bytes {
    use base64::prelude::{BASE64_STANDARD, Engine};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
        BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
