//! Importance nested sampling (Feroz et al. 2019; Nelson et al. 2020, appendix A.9.1).
//!
//! Z ≈ Σ L(θ) / Σᵢ nᵢ Eᵢ(θ) / Vᵢ over every draw of a MultiNest run, rejected ones included, where region i had
//! volume Vᵢ, gave nᵢ draws, and Eᵢ says whether it holds θ. Departures: we test each draw against the earlier
//! regions too, where MultiNest assumes that they hold it. To bound memory, draws of little weight are thinned at
//! random and the survivors' weights raised to match.

use super::support::{article, multinest};
use super::{Explanation, Method, nested_ellipsoid};

pub static METHOD: Method = Method {
    id: "nested-ins",
    name: "MultiNest, importance sum",
    explanation: Explanation {
        idea: "Treat every point that MultiNest drew, the rejected ones too, as an importance sample from its \
               ellipsoids.",
        assumes: "The ellipsoids of the whole run together cover the posterior.",
        costs: "Nothing beyond the MultiNest run, which the two share.",
        fails: "When the run missed a mode. Its error bar is tiny, and says nothing of that.",
    },
    citation: article!(
        "Feroz et al. (2019)",
        "feroz2019",
        "Feroz, F. and Hobson, M. P. and Cameron, E. and Pettitt, A. N.",
        "Importance Nested Sampling and the MultiNest Algorithm",
        "The Open Journal of Astrophysics",
        2019,
        2,
        "10"
    ),
    run: |context| Box::pin(async move { Ok(multinest::sums(&context).await.importance.clone()) }),
    ..nested_ellipsoid::METHOD
};
