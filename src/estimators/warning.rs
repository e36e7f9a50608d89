//! When not to trust an estimate, and what to try. Results and study files hold the sentences.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Warning {
    #[error("This estimate is unsafe: it rests on only about {0:.0} effective draws{UNSAFE}")]
    FewEffectiveDraws(f64),
    #[error("This estimate is unsafe: a few draws carry too much weight (Pareto k = {0:.2}){UNSAFE}")]
    UnsafeTail(f64),
    #[error(
        "Independent runs disagree by more than their errors, so one may have missed a mode. The error shown is \
         their scatter. Try more effort."
    )]
    RunsDisagree,
    #[error(
        "The value may be too low: very eccentric orbits can fit a few outlying rows in more ways than any search \
         finds. Check the rows at times {}, and leave them out if they are bad.",
        .0.iter().map(|time| format!("{time:.3}")).collect::<Vec<_>>().join(", ")
    )]
    Spikes(Vec<f64>),
    #[error(
        "The data span too many cycles to search every period, so a planet may have been missed. Raise the shortest \
         period of the prior."
    )]
    UnresolvedSearch,
    #[error(
        "The posterior of {label} presses on its prior's bound of {bound} {unit}, so Z depends on that bound. Widen \
         the prior, or check the data's units."
    )]
    OnBound { label: String, bound: f64, unit: String },
    #[error(
        "The indicators' own evidence is uncertain, so this value is unsafe beside other noise models. Raise the \
         effort, or use fewer indicators."
    )]
    DoubtfulIndicators,

    #[error(
        "The chain has not mixed: its parts disagree (R-hat {r_hat:.2}), and it is worth about {draws:.0} \
         independent draws. Raise the effort."
    )]
    Unmixed { r_hat: f64, draws: f64 },
    #[error(
        "A few draws carry nearly all the weight (effective sample size {0:.0}), so the error bar is unreliable. \
         Raise the effort, or narrow the period prior."
    )]
    UnevenWeights(f64),
    #[error(
        "The weights have a heavy tail (Pareto k {0:.2}), so the value is probably too low. Raise the effort."
    )]
    HeavyTail(f64),
    #[error(
        "Its {parts} disagree, which leaves the value uncertain by {dex:.2} dex or more. Raise the effort."
    )]
    PartsDisagree { parts: String, dex: f64 },
    #[error(
        "The run seldom or never visited periods that the periodogram favours, such as {0:.2} days: it missed a \
         mode, or lost one. Raise the effort, or narrow the period prior."
    )]
    NeglectedPeriod(f64),
    #[error(
        "Importance sampling around the run's own posterior gives a value {:.1} dex {}: the run misjudged the size \
         of a peak. Raise the effort, or narrow the period prior.",
        .0.abs(),
        if *.0 > 0.0 { "higher" } else { "lower" }
    )]
    MisjudgedPeak(f64),

    #[error(
        "The run {0} before it reached the top of the likelihood, so the value may be far too low. Raise the effort."
    )]
    CutShort(String),
    #[error(
        "New points do not rank evenly among the live ones (the insertion-order test), so they are not fair draws \
         and the value is biased. Raise the effort."
    )]
    UnevenInsertions,
    #[error(
        "Its walks took as few as {steps:.1} steps in {dimensions} dimensions, too few to forget their start, so the \
         true error exceeds the error bar. Raise the effort or the steps."
    )]
    ShortWalks { steps: f64, dimensions: usize },
    #[error(
        "The run's nested sum and its importance sum disagree, so the ellipsoids cut off part of the posterior. \
         Lower the efficiency, or use more live points."
    )]
    TightEllipsoids,
    #[error(
        "The budget ran out before the levels reached the top of the likelihood, so the value may be far too low. \
         Raise the effort."
    )]
    UnfinishedLevels,

    #[error("The best fit is not stable, so the prior rules it out, and the value is far too high.")]
    UnstableFit,
    #[error(
        "The best fit lies outside the prior on an offset, the trend or K, which this approximation ignores. Widen \
         that prior."
    )]
    FitOutsidePrior,
    #[error(
        "A planet's range has no peak more than 20% from the periods found before, so the method's rule against \
         close periods was dropped."
    )]
    CrowdedPeriods,
    #[error(
        "The last planet's probability is spread over several periods, and this method counts only one, so the \
         value is probably too low."
    )]
    SpreadPeriod,
    #[error(
        "The last planet's peak has a false-alarm probability of {:.0}%. Other peaks then matter as much, and the \
         value, which counts one, is probably too low.",
        100.0 * .0
    )]
    FalseAlarm(f64),
    #[error("The period range needs more frequencies than the grid can hold. Narrow it.")]
    UnresolvedGrid,
    #[error("Halving the grid changes the value. Raise the number of nodes.")]
    CoarseQuadrature,
    #[error("The harmonic mean is known to fail: it is far too high, whatever its error bar says.")]
    HarmonicMean,

    #[error("{swaying} of the {points} points each sway the posterior too much for WAIC to be reliable.")]
    SwayingPoints { swaying: usize, points: usize },
    #[error(
        "The data have too few points to train on {asked}, so the first fit used {used}. The score means little."
    )]
    ShortTraining { asked: usize, used: usize },
    #[error(
        "None of {0} simulations gained as much as the data, so the p-value is only an upper bound. More simulations \
         would lower it."
    )]
    BoundedPValue(usize),
    #[error("{0} simulations could not be fitted, and count against the planet.")]
    UnfittedSimulations(usize),
}

const UNSAFE: &str =
    ", so the true error may be larger than shown. Try more effort, another seed, or narrower period ranges.";
