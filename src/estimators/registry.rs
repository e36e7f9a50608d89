//! Every method, in the order in which the page lists them.

use super::*;

#[cfg(not(all(feature = "web", target_arch = "wasm32")))]
macro_rules! listed {
    ($($method:path,)*) => { &[$(&$method),*] };
}

// The page only describes methods, and its workers run them. Leaving their code out shrinks the download.
#[cfg(all(feature = "web", target_arch = "wasm32"))]
macro_rules! listed {
    ($($method:path,)*) => {
        &[$(&Method { run: |_| Box::pin(async { Err(RunError::NotInWorker) }), ..$method }),*]
    };
}

pub static METHODS: &[&Method] = listed![
    reference::METHOD,
    quadrature::METHOD,
    prior_mc::METHOD,
    harmonic_mean::METHOD,
    bic::METHOD,
    chib::METHOD,
    laplace::CIRCULAR,
    laplace::EPICYCLE,
    l1::METHOD,
    perrakis::METHOD,
    ratio::METHOD,
    vb_is::METHOD,
    nested_mcmc::METHOD,
    nested_ellipsoid::METHOD,
    nested_ins::METHOD,
    multirun::NESTED,
    multirun::IMPORTANCE,
    diffusive::METHOD,
    thermodynamic::METHOD,
    stepping_stone::METHOD,
    loo_cv::METHOD,
    ts_cv::METHOD,
    aic::METHOD,
    dic::METHOD,
    waic::METHOD,
    bootstrap_lr::METHOD,
];

/// Those of the page's first screen. Its first worker holds no others, to keep that download small.
pub static STARTER_METHODS: &[&Method] =
    listed![reference::METHOD, bic::METHOD, laplace::CIRCULAR, laplace::EPICYCLE, aic::METHOD,];

pub fn find(id: &str) -> Result<&'static Method, ChoiceError> {
    find_among(METHODS, id)
}

pub fn find_among(methods: &[&'static Method], id: &str) -> Result<&'static Method, ChoiceError> {
    methods.iter().copied().find(|method| method.id == id).ok_or_else(|| ChoiceError::UnknownMethod {
        id: id.into(),
        known: methods.iter().map(|method| method.id).collect(),
    })
}

/// A set of methods to tick at once.
pub struct Preset {
    pub name: &'static str,
    pub includes: fn(&Method) -> bool,
}

pub static PRESETS: &[Preset] = &[
    Preset {
        name: "Fast",
        includes: |method| {
            ["reference", "bic", "laplace-epicycle", "perrakis", "nested-mcmc", "aic"].contains(&method.id)
        },
    },
    Preset {
        name: "The paper's fifteen",
        includes: |method| method.in_paper || method.class == Class::Reference,
    },
    Preset { name: "Everything", includes: |_| true },
];
