//! The commands and their flags.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, Parser, Subcommand};
use rv_evidence::data::{ReadOptions, TimeUnit, VelocityUnit};
use rv_evidence::study::link::{KEYS, Key, flag};
use rv_evidence::study::{Origin, Study, StudyError};

use crate::calibrate::CalibrateArguments;
use crate::limits::LimitsArguments;
use crate::survey::SurveyArguments;

const EXAMPLES: &str = "Examples:
  rv-evidence run twin-2 --method reference,bic
  rv-evidence inspect star.csv
  rv-evidence run star.csv --noise auto --planets auto --indicators auto --export paper
  rv-evidence run harps.rdb hires.txt --planets 0-2 --save star.json
  rv-evidence run '#data=twin-2&methods=reference&planets=0-3'";

/// How many planets do these radial velocities support, and can that number be trusted?
#[derive(Parser)]
#[command(name = "rv-evidence", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

impl Arguments {
    /// `--circular` may stand alone, even before a file's name, so the next word is its value only if it is one.
    pub fn from_command_line() -> Self {
        let is_switch =
            |word: &OsString| ["0", "1", "true", "false", "yes", "no"].iter().any(|on| word == on);
        let mut words: Vec<OsString> = Vec::new();
        for word in std::env::args_os() {
            match words.last_mut() {
                Some(last) if last == "--circular" && is_switch(&word) => last.extend(["=".into(), word]),
                _ => words.push(word),
            }
        }
        Self::parse_from(words)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute the evidence for each number of planets
    Run {
        /// Print the document that the page's "Download JSON" gives
        #[arg(long)]
        json: bool,
        /// Also write a study file, which opens on the page with its results
        #[arg(long, value_name = "FILE")]
        save: Option<PathBuf>,
        /// Also write what a paper needs into this folder: figures, tables, draws, a methods paragraph and the study file
        #[arg(long, value_name = "DIR")]
        export: Option<PathBuf>,
        #[command(flatten)]
        study: StudyArguments,
    },
    /// Run one study on each of many stars
    Survey(SurveyArguments),
    /// Measure how often each method is fooled, on simulated data
    Calibrate(CalibrateArguments),
    /// Give the amplitude that a further planet stays below, period by period
    Limits(LimitsArguments),
    /// Print a study as a link's fragment, to put after the page's address
    Link {
        /// Make the link start the study when it is opened
        #[arg(long)]
        run: bool,
        /// Accepted so that any `run` can become a `link`.
        #[arg(long, hide = true)]
        json: bool,
        #[command(flatten)]
        study: StudyArguments,
    },
    /// Show how data were read
    Inspect {
        /// Print the account as JSON
        #[arg(long)]
        json: bool,
        /// Print the data themselves, in days and m/s
        #[arg(long, conflicts_with = "json")]
        csv: bool,
        #[command(flatten)]
        data: DataArguments,
    },
    /// Print ln L at one set of parameters
    Loglike(LoglikeArguments),
    /// List the methods
    Methods {
        /// Print each method's explanation, settings and citation as JSON
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Study")]
pub struct StudyArguments {
    #[command(flatten)]
    pub settings: Settings,
    /// Each planet's period range, from lines of P,planet,min,max
    #[arg(long, value_name = "FILE", conflicts_with = "period")]
    pub bounds: Option<PathBuf>,
    /// Threads to compute on; they change no result [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub data: DataArguments,
}

#[derive(Args)]
pub struct LoglikeArguments {
    /// The offset in m/s: one value, or one for each instrument with commas between
    #[arg(long, value_name = "C", required = true, value_delimiter = ',', allow_hyphen_values = true)]
    pub offset: Vec<f64>,
    /// The jitter in m/s: one value, or with white noise one for each instrument
    #[arg(long, value_name = "J", required = true, value_delimiter = ',', allow_hyphen_values = true)]
    pub jitter: Vec<f64>,
    /// A planet in days, m/s and radians, with M at time 0. Repeat it for more planets
    #[arg(long, value_name = "P,K,e,ω,M", allow_hyphen_values = true)]
    pub planet: Vec<String>,
    /// white, challenge, or kernel:AMPLITUDE:DECAY:SMOOTHNESS:ROTATION
    #[arg(long)]
    pub noise: Option<String>,
    #[command(flatten)]
    pub data: DataArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Reading files (a column is given by its name, or its number from 1)")]
pub struct DataArguments {
    /// Files (each an instrument; - is standard input), twin-1…6, eprv3-1…6, a link, or a study file
    #[arg(value_name = "DATA", required = true, help_heading = "Arguments")]
    pub names: Vec<PathBuf>,
    /// The column of times
    #[arg(long, value_name = "COLUMN")]
    time_column: Option<String>,
    /// The column of velocities
    #[arg(long, value_name = "COLUMN")]
    velocity_column: Option<String>,
    /// The column of uncertainties
    #[arg(long, value_name = "COLUMN")]
    sigma_column: Option<String>,
    /// The column that names instruments, or "none"
    #[arg(long, value_name = "COLUMN")]
    instrument_column: Option<String>,
    /// The instrument of a file without such a column. Repeat it for each file
    #[arg(long, value_name = "NAME")]
    instrument_name: Vec<String>,
    /// The velocities' unit. Give it once, or once for each file
    #[arg(long, value_name = "UNIT", value_parser = one_of(VelocityUnit::ALL, VelocityUnit::symbol))]
    velocity_unit: Vec<VelocityUnit>,
    /// The uncertainties' unit, if it differs. Give it once, or once for each file
    #[arg(long, value_name = "UNIT", value_parser = one_of(VelocityUnit::ALL, VelocityUnit::symbol))]
    sigma_unit: Vec<VelocityUnit>,
    /// Confirm that instruments which seem to be in different units are
    #[arg(long)]
    mixed_units: bool,
    /// The times' unit. Give it once, or once for each file
    #[arg(long, value_name = "UNIT", value_parser = one_of(TimeUnit::ALL, TimeUnit::symbol))]
    time_unit: Vec<TimeUnit>,
    /// Days to add to every time. Give it once, or once for each file
    #[arg(long, value_name = "DAYS", allow_hyphen_values = true)]
    time_offset: Vec<f64>,
    /// How to read 01/02/2024
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy"])]
    date_order: Option<String>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// The sheet or table to take from a file of several, by name or number, or "all"
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// The star to take from a table of several, or "all"
    #[arg(long, value_name = "NAME")]
    star: Option<String>,
    /// Leave out rows that repeat another exactly
    #[arg(long)]
    pub drop_repeats: bool,
}

fn one_of<Unit: Copy + Send + Sync + 'static, const COUNT: usize>(
    all: [Unit; COUNT],
    name: fn(Unit) -> &'static str,
) -> impl TypedValueParser<Value = Unit> {
    let named = move |text: String| all.into_iter().find(|&unit| name(unit) == text).ok_or("no such unit");
    PossibleValuesParser::new(all.map(name)).try_map(named)
}

impl DataArguments {
    pub fn options_of_file(&self, index: usize) -> Result<ReadOptions, String> {
        Ok(ReadOptions {
            time_column: self.time_column.clone(),
            velocity_column: self.velocity_column.clone(),
            sigma_column: self.sigma_column.clone(),
            instrument_column: self.instrument_column.clone(),
            instrument_name: self.of_file(index, "instrument-name", &self.instrument_name)?,
            velocity_unit: self.of_file(index, "velocity-unit", &self.velocity_unit)?,
            sigma_unit: self.of_file(index, "sigma-unit", &self.sigma_unit)?,
            mixed_units: self.mixed_units,
            time_unit: self.of_file(index, "time-unit", &self.time_unit)?,
            time_offset: self.of_file(index, "time-offset", &self.time_offset)?,
            day_first: self.date_order.as_ref().map(|order| order == "dmy"),
            decimal_comma: self.decimal.as_ref().map(|mark| mark == "comma"),
            table: self.table.clone(),
            star: self.star.clone(),
            indicators: Vec::new(),
        })
    }

    fn of_file<Value: Clone>(
        &self,
        index: usize,
        flag: &str,
        values: &[Value],
    ) -> Result<Option<Value>, String> {
        match values.len() {
            0 | 1 => Ok(values.first().cloned()),
            count if count == self.names.len() => Ok(Some(values[index].clone())),
            count => Err(format!("--{flag} is given {count} times. Give it once, or once for each file.")),
        }
    }
}

/// One flag for each key that a link may have.
pub struct Settings(Vec<(&'static Key<Study>, String)>);

impl Settings {
    pub fn only(name: &str, value: Option<&String>) -> Self {
        Self(KEYS.iter().find(|key| key.name == name).zip(value.cloned()).into_iter().collect())
    }

    /// The columns that `--indicators` names, which the reader must keep.
    pub fn indicator_columns(&self) -> Vec<String> {
        let given = self.0.iter().filter(|(key, _)| key.name == "indicators");
        given.flat_map(|(_, value)| value.split(',')).map(|column| column.trim().into()).collect()
    }

    pub fn apply(&self, study: &mut Study) -> Result<(), StudyError> {
        self.0.iter().try_for_each(|(key, value)| key.set(study, value, Origin::Flag))
    }
}

impl FromArgMatches for Settings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let value = |key: &Key<Study>| {
            Some(matches.get_many::<String>(key.name)?.cloned().collect::<Vec<_>>().join(","))
        };
        Ok(Self(KEYS.iter().filter_map(|key| Some((key, value(key)?))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|settings| *self = settings)
    }
}

impl Args for Settings {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(KEYS.iter().map(|key| {
            let argument = Arg::new(key.name).long(flag(key.name)).value_name("VALUE").help(key.expects);
            match key.name {
                "methods" => argument.alias("methods").action(ArgAction::Append),
                "known" => argument.action(ArgAction::Append).allow_hyphen_values(true),
                "rotation" | "decay" | "smoothness" | "star-mass" => argument.allow_hyphen_values(true),
                "circular" => argument.num_args(0..=1).require_equals(true).default_missing_value("1"),
                _ => argument.allow_negative_numbers(true),
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}
