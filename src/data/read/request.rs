//! What the reader is given: files, and the user's corrections to how each is read.

use serde::{Deserialize, Serialize};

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
    pub time_unit: Option<TimeUnit>,
    /// Days added to every time.
    pub time_offset: Option<f64>,
    /// Whether 01/02/2024 is the first of February.
    pub day_first: Option<bool>,
    /// Whether 1,234 is a little more than one.
    pub decimal_comma: Option<bool>,
    /// The star to take from a table of several, or "all".
    pub star: Option<String>,
    /// Columns to keep as indicators, besides the recognised ones. One that is absent is passed over.
    #[serde(default)]
    pub indicators: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum VelocityUnit {
    #[serde(rename = "cm/s")]
    Centimetres,
    #[serde(rename = "m/s")]
    Metres,
    #[serde(rename = "km/s")]
    Kilometres,
}

impl VelocityUnit {
    pub const ALL: [Self; 3] = [Self::Metres, Self::Kilometres, Self::Centimetres];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Centimetres => "cm/s",
            Self::Metres => "m/s",
            Self::Kilometres => "km/s",
        }
    }

    pub(super) fn power_of_ten(self) -> i32 {
        match self {
            Self::Centimetres => -2,
            Self::Metres => 0,
            Self::Kilometres => 3,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TimeUnit {
    Days,
    Years,
}

impl TimeUnit {
    pub const ALL: [Self; 2] = [Self::Days, Self::Years];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Days => "days",
            Self::Years => "years",
        }
    }
}

/// One change to the options: what an answer to a question does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Choice {
    VelocityColumn(usize),
    InstrumentColumn(Option<usize>),
    VelocityUnit(VelocityUnit),
    SigmaUnit(VelocityUnit),
    TimeUnit(TimeUnit),
    TimeOffset(f64),
    DayFirst(bool),
    DecimalComma(bool),
    Star(String),
}

fn column_text(column: Option<usize>) -> String {
    column.map_or("none".into(), |index| (index + 1).to_string())
}

impl Choice {
    pub fn apply(&self, options: &mut ReadOptions) {
        match self.clone() {
            Self::VelocityColumn(index) => options.velocity_column = Some(column_text(Some(index))),
            Self::InstrumentColumn(index) => options.instrument_column = Some(column_text(index)),
            Self::VelocityUnit(unit) => options.velocity_unit = Some(unit),
            Self::SigmaUnit(unit) => options.sigma_unit = Some(unit),
            Self::TimeUnit(unit) => options.time_unit = Some(unit),
            Self::TimeOffset(days) => options.time_offset = Some(days),
            Self::DayFirst(first) => options.day_first = Some(first),
            Self::DecimalComma(comma) => options.decimal_comma = Some(comma),
            Self::Star(name) => options.star = Some(name),
        }
    }

    /// The same choice on the command line.
    pub fn flag(&self) -> String {
        match self {
            Self::VelocityColumn(index) => format!("--velocity-column {}", index + 1),
            Self::InstrumentColumn(index) => format!("--instrument-column {}", column_text(*index)),
            Self::VelocityUnit(unit) => format!("--velocity-unit {}", unit.symbol()),
            Self::SigmaUnit(unit) => format!("--sigma-unit {}", unit.symbol()),
            Self::TimeUnit(unit) => format!("--time-unit {}", unit.symbol()),
            Self::TimeOffset(days) => format!("--time-offset {days}"),
            Self::DayFirst(first) => format!("--date-order {}", if *first { "dmy" } else { "mdy" }),
            Self::DecimalComma(comma) => format!("--decimal {}", if *comma { "comma" } else { "point" }),
            Self::Star(name) => format!("--star {name:?}"),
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
