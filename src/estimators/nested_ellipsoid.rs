//! MultiNest's algorithm (Feroz, Hobson & Bridges 2009; Nelson et al. 2020, appendix A.9).
//!
//! Nested sampling whose new points are drawn from clustered ellipsoids around the live ones, with σ² = H / N.
//! Ellipsoids shrink with their points, and are kept while a fresh clustering would be much larger.
//! Departures: that is done each time a third of the points has been replaced, not at each one. Points change cluster
//! by Gaussian likelihood, and a split is kept only if it saves volume in the end. A small cluster's correlations are
//! weakened, where MultiNest fills in missing eigenvalues. Along an axis that its points fill, such as an
//! unconstrained ω, an ellipsoid spans the whole prior. Modes are not summed separately.

use super::support::article;
use super::support::multinest::{self, BUDGET, EFFICIENCY, LIVE};
use super::{Class, Explanation, Method, Quantity};

pub static METHOD: Method = Method {
    id: "nested-ellipsoid",
    name: "MultiNest",
    class: Class::NestedSampling,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[LIVE, EFFICIENCY, BUDGET],
    explanation: Explanation {
        idea: "Nested sampling that wraps the live points in ellipsoids, and draws each new point from inside them.",
        assumes: "The ellipsoids hold all of the prior that is better than the worst live point.",
        costs: "Little with few parameters, but about three times more for each planet.",
        fails: "When the ellipsoids cut off part of the posterior, or a narrow peak in period is never hit. Runs \
                then scatter by more than their error bars.",
    },
    citation: article!(
        "Feroz, Hobson & Bridges (2009)",
        "feroz2009",
        "Feroz, F. and Hobson, M. P. and Bridges, M.",
        "MultiNest: An Efficient and Robust Bayesian Inference Tool for Cosmology and Particle Physics",
        "Monthly Notices of the Royal Astronomical Society",
        2009,
        398,
        "1601--1614"
    ),
    family: "multinest",
    cost: multinest::cost,
    parts: None,
    run: |context| Box::pin(async move { Ok(multinest::sums(&context).await.nested.clone()) }),
};
