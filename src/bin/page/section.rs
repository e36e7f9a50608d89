//! The sections of the results.

/// The parts of the results, of which one is on show under the verdict.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Section {
    #[default]
    Overview,
    Planets,
    Noise,
    Methods,
    Export,
    Survey,
}

impl Section {
    pub const ALL: [Self; 6] =
        [Self::Overview, Self::Planets, Self::Noise, Self::Methods, Self::Export, Self::Survey];

    pub fn name(self) -> &'static str {
        ["Overview", "Planets", "Noise", "Methods", "Export", "Survey"][self as usize]
    }

    /// The value of a link's `section`.
    pub fn id(self) -> &'static str {
        ["overview", "planets", "noise", "methods", "export", "survey"][self as usize]
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|section| section.id().eq_ignore_ascii_case(id))
    }
}
