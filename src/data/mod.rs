//! `Dataset`, and reading it from the files that people bring.

pub mod challenge;
mod dataset;
mod export;
mod indicator;
mod indicator_names;
mod read;

pub use dataset::{
    Dataset, DatasetError, MAX_FILE_BYTES, MAX_INSTRUMENTS, MAX_KERNEL_ROWS, MAX_ROWS, RowFault,
};
pub use export::{csv_text, to_csv, to_csv_with_indicators};
pub use indicator::{Indicator, IndicatorError, IndicatorFault, IndicatorKind, MAX_INDICATORS};
pub use read::report::{Answer, FileReading, Question, ReadError, Reading, Roles, Skipped, Units};
pub use read::request::{Choice, InputFile, ReadOptions, TimeUnit, VelocityUnit};
pub use read::{Refusal, Stars, decode_text, is_container, oversize_message, read, read_text, split_stars};
