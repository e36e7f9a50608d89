//! What FITS and VOTable share: big-endian values, and the words that describe a column.

/// The type of one element of a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Element {
    Bit,
    Logical,
    Byte,
    /// Signed, of so many bytes.
    Integer(usize),
    Single,
    Double,
    /// Of so many bytes each.
    Character(usize),
    /// So many bytes that hold nothing of use here: a complex number, or a pointer to an array.
    Other(usize),
}

impl Element {
    /// The bytes in `count` elements.
    pub fn bytes(self, count: usize) -> Option<usize> {
        match self {
            Self::Bit => Some(count.div_ceil(8)),
            Self::Logical | Self::Byte => Some(count),
            Self::Single => count.checked_mul(size_of::<f32>()),
            Self::Double => count.checked_mul(size_of::<f64>()),
            Self::Integer(size) | Self::Character(size) | Self::Other(size) => count.checked_mul(size),
        }
    }

    /// A cell as text. It is empty for an array of numbers, which is no measurement.
    pub fn text(self, bytes: &[u8]) -> String {
        let unsigned = |bytes: &[u8]| bytes.iter().fold(0_u64, |value, &byte| value << 8 | u64::from(byte));
        match self {
            Self::Character(size) => {
                let codes =
                    bytes.chunks(size).map(|code| unsigned(code) as u32).take_while(|&code| code != 0);
                let characters = codes.filter_map(char::from_u32).filter(|c| !c.is_control());
                let plain = characters.map(|c| if c.is_whitespace() { ' ' } else { c });
                plain.collect::<String>().trim().into()
            }
            _ if self.bytes(1) != Some(bytes.len()) => String::new(),
            Self::Logical if bytes[0].is_ascii_alphanumeric() => char::from(bytes[0]).into(),
            Self::Bit => (bytes[0] >> 7).to_string(),
            Self::Byte => bytes[0].to_string(),
            Self::Integer(size) => {
                let spare_bits = 8 * (size_of::<i64>() - size);
                ((unsigned(bytes) << spare_bits).cast_signed() >> spare_bits).to_string()
            }
            // The shortest digits that give the same single, which are those that were typed.
            Self::Single => format!("{:?}", f32::from_bits(unsigned(bytes) as u32)),
            Self::Double => format!("{:?}", f64::from_bits(unsigned(bytes))),
            Self::Logical | Self::Other(_) => String::new(),
        }
    }
}

/// What the IVOA's Unified Content Descriptor for a column says, in the words of a catalogue's explanation.
pub(super) fn described_by_ucd(ucd: &str) -> &'static str {
    let ucd = ucd.to_lowercase();
    let is_velocity =
        ucd.contains("spect.dopplerveloc") || ucd.contains("phys.veloc") && !ucd.contains("rotat");
    match (ucd.starts_with("stat.error"), is_velocity) {
        (true, true) => "Uncertainty of the velocity",
        (false, true) => "Radial velocity",
        _ if ucd.starts_with("time.epoch") => "Time of observation",
        _ => "",
    }
}
