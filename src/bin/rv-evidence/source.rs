//! What DATA names: files, a built-in dataset, a link or a study file.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use rv_evidence::data::challenge::parse_bounds;
use rv_evidence::data::{self, InputFile, MAX_FILE_BYTES, Question, ReadOptions, Reading};
use rv_evidence::model::{PeriodPrior, PeriodRange};
use rv_evidence::study::link::{self, Fingerprint};
use rv_evidence::study::{ChallengeData, DataSource, Outcomes, Plan, Study, file};

use crate::arguments::{DataArguments, StudyArguments};
use crate::output::remark;

const MOST_SKIPPED_SHOWN: usize = 10;

pub struct Source {
    pub study: Study,
    /// How files of data were read.
    pub reading: Option<Reading>,
    /// A study file's results.
    pub outcomes: Outcomes,
    pub fingerprint: Option<Fingerprint>,
    /// A study file's copy of an original dataset.
    original: Option<ChallengeData>,
}

impl Source {
    fn of(study: Study) -> Self {
        Self { study, reading: None, outcomes: Outcomes::new(), fingerprint: None, original: None }
    }

    pub fn load(arguments: &DataArguments) -> Result<Self, String> {
        Self::load_keeping(arguments, &[])
    }

    pub fn load_for(arguments: &StudyArguments) -> Result<Self, String> {
        Self::load_keeping(&arguments.data, &arguments.settings.indicator_columns())
    }

    /// Files keep the columns `indicators` too, besides the recognised ones.
    pub fn load_keeping(arguments: &DataArguments, indicators: &[String]) -> Result<Self, String> {
        let source = match &arguments.names[..] {
            [name] if !name.is_file() => Self::named(&name.to_string_lossy())?,
            _ => None,
        };
        let source = source.map_or_else(|| Self::from_files(arguments, indicators), Ok)?;
        let has_reading_flags =
            arguments.drop_repeats || arguments.options_of_file(0)? != ReadOptions::default();
        if source.reading.is_none() && has_reading_flags {
            return Err(
                "Flags for reading apply to files of data, not to built-in data, links or study files."
                    .into(),
            );
        }
        Ok(source)
    }

    fn named(name: &str) -> Result<Option<Self>, String> {
        if let Some(data) = DataSource::built_in(name) {
            return Ok(Some(Self::of(Study::new(data))));
        }
        let is_link = name.starts_with('#')
            || (name.contains('=') && (name.contains(['#', '&']) || name.starts_with("data=")));
        if !is_link && name.contains("://") {
            return Err("This address holds no study: a link has its settings after a \"#\". \
                        Put links in single quotes, and download files first."
                .into());
        }
        is_link.then(|| Self::linked(name)).transpose()
    }

    fn linked(text: &str) -> Result<Self, String> {
        let link = link::decode(text)?;
        Ok(Self { fingerprint: link.fingerprint, ..Self::of(link.study) })
    }

    fn from_files(arguments: &DataArguments, indicators: &[String]) -> Result<Self, String> {
        let mut files = Vec::new();
        for (index, path) in arguments.names.iter().enumerate() {
            let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
            let name = if name == "-" { "standard input".into() } else { name.into_owned() };
            files.push(InputFile {
                name,
                bytes: read_file(path)?,
                options: ReadOptions { indicators: indicators.to_vec(), ..arguments.options_of_file(index)? },
            });
        }
        if let [InputFile { bytes, .. }] = &files[..] {
            if file::is_study_file(bytes) {
                let file::Opened { plan, outcomes, original, notes } = file::open(bytes)?;
                notes.iter().for_each(|note| remark(&format!("note: {note}")));
                return Ok(Self { outcomes, original: Some(original), ..Self::of(plan.study) });
            }
            // A link can be too long for an argument.
            if let Some(text) = std::str::from_utf8(bytes).ok().filter(|text| link::is_copied_link(text)) {
                return Self::linked(text);
            }
        }
        let mut reading = data::read(&files).map_err(|error| {
            let open =
                error.files.iter().flat_map(|file| &file.questions).filter(|question| !question.assumed);
            open.fold(error.message.clone(), |message, question| {
                format!("{message} {}", ways_to_answer(question))
            })
        })?;
        if arguments.drop_repeats {
            reading.drop_repeats();
        }
        let study = Study::new(DataSource::Upload(reading.dataset.clone().into()));
        Ok(Self { reading: Some(reading), ..Self::of(study) })
    }

    pub fn plan(&self, arguments: &StudyArguments) -> Result<Plan, String> {
        let mut study = self.study.clone();
        configure(&mut study, arguments)?;
        self.plan_for(&study)
    }

    pub fn plan_for(&self, study: &Study) -> Result<Plan, String> {
        // A study file holds the narrow ranges only if it used them.
        let saved =
            self.original.clone().filter(|_| study.model.priors.period == self.study.model.priors.period);
        Ok(study.plan(|number| saved.map_or_else(|| original(number), Ok))?)
    }

    /// Notes and questions on the reading of files.
    pub fn notes(&self) -> Vec<String> {
        let Some(reading) = &self.reading else { return Vec::new() };
        let mut notes = Vec::new();
        for file in &reading.files {
            let prefix = if reading.files.len() > 1 { format!("{}: ", file.name) } else { String::new() };
            let questions = file.questions.iter().map(|q| format!("{} {}", q.text, ways_to_answer(q)));
            notes.extend(file.notes.iter().cloned().chain(questions).map(|note| format!("{prefix}{note}")));
        }
        notes.extend(reading.notes.iter().cloned());
        notes.extend(
            (!reading.repeated.is_empty()).then(|| "--drop-repeats removes the repeated rows.".into()),
        );
        notes
    }

    pub fn skipped(&self) -> Vec<String> {
        let files = self.reading.iter().flat_map(|reading| &reading.files);
        let rows = files.flat_map(|file| file.skipped.iter().map(move |row| (file, row)));
        rows.map(|(file, row)| format!("{}, line {}: {}", file.name, row.line, row.reason)).collect()
    }

    /// Nothing is guessed or dropped in silence.
    pub fn state_assumptions(&self) {
        self.notes().iter().for_each(|note| remark(&format!("note: {note}")));
        let skipped = self.skipped();
        skipped.iter().take(MOST_SKIPPED_SHOWN).for_each(|row| remark(&format!("skipped: {row}")));
        if skipped.len() > MOST_SKIPPED_SHOWN {
            remark(&format!("skipped: {} rows in all; `rv-evidence inspect` lists them.", skipped.len()));
        }
    }
}

/// Applies the flags of the study.
pub fn configure(study: &mut Study, arguments: &StudyArguments) -> Result<(), String> {
    arguments.settings.apply(study)?;
    if let Some(path) = &arguments.bounds {
        let text = data::decode_text(&read_file(path)?)
            .map_err(|cause| format!("Cannot read {}: {cause}", path.display()))?;
        let ranges = parse_bounds(&text)
            .map_err(|fault| fault.to_string())?
            .into_iter()
            .map(|(min, max)| PeriodRange { min, max });
        study.model.priors.period = PeriodPrior::Each(ranges.collect());
    }
    Ok(())
}

fn ways_to_answer(question: &Question) -> String {
    let ways =
        question.answers.iter().take(12).map(|answer| format!("{} ({})", answer.choice.flag(), answer.label));
    let assumed = if question.assumed { " The first was assumed." } else { "" };
    format!("Answer with {}.{assumed}", ways.collect::<Vec<_>>().join(" or "))
}

/// Stops reading at the limit, so that neither a huge file nor an endless stream fills the memory.
pub fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    let name = path.display().to_string();
    let fault = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound if name.starts_with("twin") || name.starts_with("eprv") => {
            format!("There is no file {name}. The built-in data are twin-1 to twin-6 and eprv3-1 to eprv3-6.")
        }
        _ => format!("Cannot read {name}: {error}."),
    };
    let stream: Box<dyn Read> =
        if name == "-" { Box::new(std::io::stdin()) } else { Box::new(File::open(path).map_err(fault)?) };
    let mut bytes = Vec::new();
    stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(fault)?;
    data::oversize_message(&name, bytes.len() as u64).map_or(Ok(bytes), Err)
}

/// From where scripts/add-challenge looks for the challenge's files, or keeps its download.
fn original(number: usize) -> Result<ChallengeData, String> {
    let folder = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let cache = folder("XDG_CACHE_HOME").or(folder("HOME").map(|home| home.join(".cache")));
    let root =
        folder("RV_EVIDENCE_DATA").or(cache.map(|cache| cache.join("rv-evidence"))).unwrap_or_default();
    let [velocities, bounds] = ChallengeData::paths(number).map(|path| {
        let path = root.join(path);
        fs::read_to_string(&path).map_err(|error| {
            format!(
                "The challenge's original data are not built in, and {} cannot be read: {error}. \
                 Run scripts/add-challenge, or set RV_EVIDENCE_DATA to a folder whose challenge/ is a copy of \
                 github.com/EPRV3EvidenceChallenge/Inputs. twin-{number} is the same system, re-simulated.",
                path.display()
            )
        })
    });
    ChallengeData::parse(number, &velocities?, &bounds?)
}

/// Where a study file will go. It is checked before the run, so that a long one is not wasted.
pub struct Destination<'a>(&'a Path);

impl<'a> Destination<'a> {
    pub fn reserve(path: &'a Path) -> Result<Self, String> {
        if path.is_file()
            && !read_file(path).is_ok_and(|bytes| bytes.is_empty() || file::is_study_file(&bytes))
        {
            return Err(format!("{} exists and is not a study file, so it was left alone.", path.display()));
        }
        let destination = Self(path);
        File::options().append(true).create(true).open(path).map_err(|error| destination.fault(&error))?;
        Ok(destination)
    }

    pub fn write(&self, text: &str) -> Result<(), String> {
        fs::write(self.0, text).map_err(|error| self.fault(&error))
    }

    fn fault(&self, error: &std::io::Error) -> String {
        format!("Cannot write {}: {error}.", self.0.display())
    }
}
