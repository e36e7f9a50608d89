//! Bayesian evidence for planets in radial velocities.
//!
//! The stable interface is [`run_link`]: a link states any study, and the JSON holds every result.

// The page, the worker and the command line share these modules. They are not a stable interface.
#[doc(hidden)]
pub mod data;
#[doc(hidden)]
pub mod estimators;
#[doc(hidden)]
pub mod lessons;
#[doc(hidden)]
pub mod math;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod plots;
#[doc(hidden)]
pub mod samplers;
#[doc(hidden)]
pub mod study;
#[doc(hidden)]
pub mod survey;

/// Runs the study in a link on this thread, and returns the document that `rv-evidence run --json` prints,
/// but with every `seconds` zero. The challenge's original datasets must come as uploads.
///
/// ```
/// let json = rv_evidence::run_link("#data=twin-1&methods=quadrature&planets=0")?;
/// assert!(json.contains("log10_z"));
/// # Ok::<(), String>(())
/// ```
///
/// # Errors
///
/// A sentence that names the key or the setting at fault.
pub fn run_link(link: &str) -> Result<String, String> {
    let plan = study::link::decode(link)?.study.plan_without_challenge()?;
    Ok(study::Report::new(&plan, &study::Runner::new(|| 0.0).run(&plan)).to_json())
}
