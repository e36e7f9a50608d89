//! The settings that the page picks where the reader has not.

use rv_evidence::estimators::STARTER_METHODS;
use rv_evidence::study::{DataSource, Study};

fn with_first_methods(data: DataSource) -> Study {
    Study::new(data).with_methods(&Vec::from_iter(STARTER_METHODS.iter().map(|method| method.id)))
}

/// What the page shows to a visitor without a link.
pub fn first_study() -> Study {
    with_first_methods(DataSource::Twin(2))
}

/// Keeps the effort, the seed and any methods that the reader chose. The model is kept where both data are of one
/// kind. An upload has its noise, its planets and its indicators chosen by the evidence.
pub fn with_data(study: Study, data: DataSource) -> Study {
    let both_simulated = matches!((&study.data, &data), (DataSource::Simulated(_), DataSource::Simulated(_)));
    if both_simulated || (study.data.built_in_name().is_some() && data.built_in_name().is_some()) {
        return Study { data, omitted: Vec::new(), ..study };
    }
    let usual = |data: &DataSource| match data {
        // Weighing every noise model with every number of planets is quick only for `reference`.
        DataSource::Upload(_) => Study::new(data.clone()).automatic(),
        _ => with_first_methods(data.clone()),
    };
    let Study { effort, seed, repeats, .. } = study;
    let next = Study { effort, seed, repeats, ..usual(&data) };
    if study.methods == usual(&study.data).methods { next } else { Study { methods: study.methods, ..next } }
}
