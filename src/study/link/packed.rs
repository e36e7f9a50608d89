//! A dataset as a short, lossless run of URL-safe characters. `docs/links.md` gives the layout.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::data::{Dataset, Indicator, MAX_FILE_BYTES, MAX_INDICATORS, MAX_INSTRUMENTS, MAX_ROWS};
use crate::study::StudyError;

/// Integers up to here are doubles, so one division gives the double nearest a decimal number.
const EXACT_INTEGERS: f64 = 9_007_199_254_740_992.0;
const MAX_DECIMALS: u64 = 18;
/// Stands before the eight bytes of a value that the column's decimals cannot hold.
const ESCAPE: u64 = 1;

pub fn pack(data: &Dataset) -> String {
    let mut bytes = Vec::new();
    put(&mut bytes, data.rows() as u64);
    put(&mut bytes, data.instruments.len() as u64);
    [&data.name].into_iter().chain(&data.instruments).for_each(|name| put_name(&mut bytes, name));
    [&data.times, &data.velocities, &data.sigmas]
        .into_iter()
        .for_each(|column| put_column(&mut bytes, column));
    bytes.extend(&data.instrument_of);
    // Format 1 ends here.
    for Indicator { name, kind, column, values, sigmas } in &data.indicators {
        put_name(&mut bytes, name);
        put_name(&mut bytes, serde_json::to_value(kind).unwrap_or_default().as_str().unwrap_or(""));
        put(&mut bytes, column.unwrap_or(0) as u64);
        bytes.extend(values.iter().map(|value| u8::from(value.is_some())));
        put_column(&mut bytes, &values.iter().flatten().copied().collect::<Vec<_>>());
        put_column(&mut bytes, sigmas);
    }
    compress(&bytes)
}

fn put_name(bytes: &mut Vec<u8>, name: &str) {
    put(bytes, name.len() as u64);
    bytes.extend(name.bytes());
}

fn put_column(bytes: &mut Vec<u8>, column: &[f64]) {
    let spellings = (0..=MAX_DECIMALS).map(|decimals| column_bytes(column, decimals));
    bytes.extend(spellings.min_by_key(Vec::len).unwrap_or_default());
}

pub(super) fn compress(bytes: &[u8]) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(bytes, 9))
}

pub(super) fn expand(text: &str) -> Result<Vec<u8>, StudyError> {
    let compressed = BASE64_URL_SAFE_NO_PAD.decode(text).map_err(|_| StudyError::LinkDamaged)?;
    decompress_to_vec_zlib_with_limit(&compressed, MAX_FILE_BYTES).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => {
            StudyError::refused("rows", "The link's data unpack to more than the limit of 20 MB.")
        }
        _ => StudyError::LinkDamaged,
    })
}

pub(super) fn unpack(text: &str) -> Result<Dataset, StudyError> {
    let bytes = expand(text)?;
    let mut reader = Reader(&bytes);
    let (rows, instruments) = reader.integer().zip(reader.integer()).ok_or(StudyError::LinkDamaged)?;
    if rows > MAX_ROWS as u64 || instruments > MAX_INSTRUMENTS as u64 {
        return Err(StudyError::refused(
            "rows",
            "The link's data exceed the limit of 20,000 rows or 16 instruments.",
        ));
    }
    let data = reader.dataset(rows, instruments).ok_or(StudyError::LinkDamaged)?;
    data.validate()?;
    Ok(data)
}

/// Seven bits a byte, lowest first.
fn put(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

fn scale(decimals: u64) -> f64 {
    10_u64.pow(decimals as u32) as f64
}

fn column_bytes(column: &[f64], decimals: u64) -> Vec<u8> {
    let (mut bytes, mut previous, scale) = (vec![decimals as u8], 0, scale(decimals));
    for &value in column {
        let scaled = (value * scale).round();
        let digits = scaled as i64;
        if scaled.abs() < EXACT_INTEGERS && (digits as f64 / scale).to_bits() == value.to_bits() {
            let step = digits - previous;
            put(&mut bytes, (((step << 1) ^ (step >> 63)) as u64) << 1);
            previous = digits;
        } else {
            put(&mut bytes, ESCAPE);
            bytes.extend(value.to_le_bytes());
        }
    }
    bytes
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(count).ok()?)
    }

    fn integer(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.take(1)?[0];
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn name(&mut self) -> Option<String> {
        let length = self.integer()?;
        String::from_utf8(self.take(length)?.to_vec()).ok()
    }

    fn column(&mut self, rows: u64) -> Option<Vec<f64>> {
        let scale = scale(self.integer().filter(|&decimals| decimals <= MAX_DECIMALS)?);
        let mut digits = 0_i64;
        let value = |_| match self.integer()? {
            ESCAPE => Some(f64::from_le_bytes(self.take(8)?.try_into().ok()?)),
            code => {
                let folded = (code >> 1) as i64;
                digits = digits.checked_add((folded >> 1) ^ -(folded & 1))?;
                Some(digits as f64 / scale)
            }
        };
        (0..rows).map(value).collect()
    }

    fn dataset(&mut self, rows: u64, instruments: u64) -> Option<Dataset> {
        let mut data = Dataset {
            name: self.name()?,
            instruments: (0..instruments).map(|_| self.name()).collect::<Option<_>>()?,
            times: self.column(rows)?,
            velocities: self.column(rows)?,
            sigmas: self.column(rows)?,
            instrument_of: self.take(rows)?.to_vec(),
            indicators: Vec::new(),
        };
        while !self.0.is_empty() && data.indicators.len() < MAX_INDICATORS {
            data.indicators.push(self.indicator(rows)?);
        }
        self.0.is_empty().then_some(data)
    }

    fn indicator(&mut self, rows: u64) -> Option<Indicator> {
        let (name, kind, column) = (self.name()?, self.name()?, usize::try_from(self.integer()?).ok()?);
        let is_present = self.take(rows)?;
        let mut present =
            self.column(is_present.iter().filter(|&&mark| mark > 0).count() as u64)?.into_iter();
        Some(Indicator {
            name,
            kind: serde_json::from_value(kind.into()).ok(),
            column: (column > 0).then_some(column),
            values: is_present.iter().map(|&mark| if mark > 0 { present.next() } else { None }).collect(),
            sigmas: self.column(rows)?,
        })
    }
}
