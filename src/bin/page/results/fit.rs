//! The velocities with the best fit: as a whole, planet by planet, and with the star's own noise.

use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::plots::Panels;
use rv_evidence::plots::results::{Fitted, all_velocities};
use rv_evidence::study::export::stamp;
use rv_evidence::study::work::FitOf;

use super::{ModelChoice, NEEDS_REFERENCE, Shown};
use crate::app::App;
use crate::compute::use_answer;
use crate::left_out::LeftOut;
use crate::widgets::{FigureView, Term, Word};

/// The fit of the model in view to the present study's data, once there is one.
pub fn use_fit(shown: Shown) -> Signal<Option<Arc<Fitted>>> {
    let best = Memo::new(move |_| {
        let (setup, posterior) = shown.posterior.get().filter(|_| !shown.is_stale())?;
        Some(FitOf(setup, posterior.best.clone()))
    });
    let answered = use_answer(move || best.get());
    Signal::derive(move || {
        let wanted = best.get()?;
        let answered = answered.get().filter(|answered| answered.asked.0.key == wanted.0.key)?;
        let FitOf(setup, at) = answered.asked.clone();
        Some(Arc::new(Fitted { plan: shown.app.plan.get(), setup, at, fit: answered.answer.clone().ok()? }))
    })
}

fn present_stamp(app: App) -> TextProp {
    (move || stamp(&app.plan.get())).into()
}

pub fn overview(shown: Shown) -> AnyView {
    let (app, fitted) = (shown.app, use_fit(shown));
    let figure = move || {
        let chart =
            fitted.get().map_or_else(|| all_velocities(&app.plan.get()), |fitted| fitted.velocities());
        Some(chart.height(235.0))
    };
    view! {
        <FigureView title="Velocities and fit" figure stamp=present_stamp(app) on_pick=app.row_toggle() />
        <p class="muted small aside">
            "Each point is a measured "<Term word=Word::RadialVelocity>"radial velocity"</Term>". "<LeftOut />
        </p>
    }
    .into_any()
}

pub fn orbits(shown: Shown) -> AnyView {
    let fitted = use_fit(shown);
    let empty = move || match fitted.get() {
        Some(_) => "This model has no planet to show. Choose another above.".into(),
        None => shown.empty(NEEDS_REFERENCE).get().to_string(),
    };
    let figure =
        move || fitted.get()?.folds(&if shown.is_favoured() { shown.suspects.get() } else { Vec::new() });
    view! {
        <p>
            "The velocities folded on each planet's period, with everything else that the model holds taken out. Each \
             curve is one best fit; the table below gives K and the rest as medians over all fits."
        </p>
        <ModelChoice />
        <FigureView title="Folded orbits" figure empty stamp=shown.stamp_of_model() />
    }
    .into_any()
}

pub fn with_noise(shown: Shown) -> AnyView {
    let (app, fitted) = (shown.app, use_fit(shown));
    let figure = move || fitted.get().map(|fitted| Panels::column([fitted.velocities(), fitted.residuals()]));
    view! {
        <p>
            "The best fit, with what the noise model predicts of the star's own signal, and what then remains. Error \
             bars include the "<Term word=Word::Jitter>"jitter"</Term>". "<LeftOut />
        </p>
        <ModelChoice />
        <FigureView
            title="Fit and residuals"
            figure
            empty=shown.empty(NEEDS_REFERENCE)
            stamp=shown.stamp_of_model()
            on_pick=app.row_toggle()
        />
    }
    .into_any()
}
