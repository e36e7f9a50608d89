//! What the data say of the star itself: which noise it has, how fast it turns, and what its indicators show.

use leptos::prelude::*;
use rv_evidence::plots::results::{
    Findings, indicator_series, noise_model_table, noise_models, rotation_posterior, spectra,
};
use rv_evidence::study::export::{number, stamp};
use rv_evidence::study::spectra::indicators_to_show;

use super::dispersion::add_methods;
use super::fit::use_fit;
use super::numbers::live_table;
use super::{ModelChoice, NEEDS_REFERENCE, Shown};
use crate::app::Start;
use crate::model_editor::IndicatorPicker;
use crate::widgets::{FigureView, TableView, Term, Word};

fn side_by_side(shown: Shown) -> impl IntoView {
    view! {
        <FigureView
            title="Noise models side by side"
            figure=move || noise_models(&shown.findings.get()?)
            empty=shown.empty("Tick a method that gives an evidence, in Settings.")
            stamp=shown.stamp()
        />
    }
}

/// With one method there is no dispersion to see, so the first screen shows this in its place.
pub fn replaces_dispersion(shown: Shown) -> bool {
    shown.weighs_noise() && shown.app.with(|study| study.methods.len() == 1)
}

pub fn overview(shown: Shown) -> AnyView {
    view! {
        {side_by_side(shown)}
        <p class="muted small aside">
            "Each line is one account of the star's own noise. The higher a point, the greater its "
            <Term word=Word::Evidence>"evidence"</Term>": a step of 1 is a factor of 10. "{add_methods(shown)}
        </p>
    }
    .into_any()
}

pub fn models(shown: Shown) -> AnyView {
    let table = live_table(shown, |findings| Some(noise_model_table(&findings.report)));
    view! {
        <p>
            "White noise takes every error to be independent. "<Term word=Word::Activity>"Activity"</Term>
            " adds spots that turn with the star. The verdict averages over all of these models."
        </p>
        {side_by_side(shown)}
        <div class="aside"><TableView title="Noise models" table stamp=shown.stamp() /></div>
    }
    .into_any()
}

pub fn invitation(shown: Shown) -> AnyView {
    let app = shown.app;
    let weigh = move |_| {
        let mut study = untrack(|| app.study());
        match study.set("noise", "auto") {
            Ok(()) => app.open(study, Start::Now),
            Err(cause) => app.error.set(Some(cause.into())),
        }
    };
    view! {
        <p>
            {move || format!("This study assumes {}. ", app.plan.get().noise_models[0].label)}
            "If that is wrong, the star's "<Term word=Word::Activity>"activity"</Term>" can pass for planets."
        </p>
        <button class="primary" on:click=weigh>"Weigh white noise against activity"</button>
    }
    .into_any()
}

pub fn fits_rotation(shown: Shown) -> bool {
    let plan = shown.app.plan.get();
    let is_fitted = plan.noise_models.iter().any(|model| model.setup.model.noise.is_fitted());
    is_fitted && !plan.study.model.activity.rotation.is_fixed()
}

pub fn rotation(shown: Shown) -> AnyView {
    // The model in view, or else the fitted noise that is likeliest with as many planets.
    let row = move || {
        let Findings { plan, report, .. } = shown.findings.get()?;
        let in_view = shown.reference().filter(|row| plan.setup_of(row).model.noise.is_fitted());
        let others = report.results.iter().filter(|row| {
            row.planets == shown.planets.get()
                && row.posterior.is_some()
                && plan.setup_of(row).model.noise.is_fitted()
        });
        let evidence = |log10_z: Option<f64>| log10_z.unwrap_or(f64::MIN);
        in_view.or_else(|| others.max_by(|a, b| evidence(a.log10_z).total_cmp(&evidence(b.log10_z))).cloned())
    };
    let model = Memo::new(move |_| {
        let (row, findings) = (row()?, shown.findings.get()?);
        let noise = &findings.noise_model(Some(&row.noise_model)).label;
        let text = format!("With {} and {noise}", number::planets(row.planets));
        let truth = findings.plan.study.data.recipe().filter(|recipe| !recipe.hidden);
        Some((text, row.posterior?, truth.and_then(|recipe| recipe.rotation_days())))
    });
    let text = move || model.get().map(|(text, ..)| text + ". ").unwrap_or_default();
    view! {
        <p>{text}"Several peaks mean that the data cannot tell the rotation from its harmonics."</p>
        <FigureView
            title="Posterior of the rotation"
            figure=move || model.get().and_then(|(_, posterior, truth)| rotation_posterior(&posterior, truth))
            empty=shown.empty(NEEDS_REFERENCE)
            stamp=move || text() + &shown.stamp().get()
        />
    }
    .into_any()
}

pub fn has_indicators(shown: Shown) -> bool {
    !indicators_to_show(&shown.app.plan.get()).is_empty()
}

pub fn indicators(shown: Shown) -> AnyView {
    let (app, fitted) = (shown.app, use_fit(shown));
    view! {
        <p>"Spots change each "<Term word=Word::Indicator>"indicator"</Term>"; planets do not."</p>
        <div class="aside"><IndicatorPicker /></div>
        <ModelChoice />
        <FigureView
            title="Indicators"
            figure=move || indicator_series(&app.plan.get(), fitted.get().as_deref())
            stamp=shown.stamp_of_model()
        />
    }
    .into_any()
}

pub fn periodograms(shown: Shown) -> AnyView {
    let app = shown.app;
    let figure = move || {
        spectra(
            &*shown.spectra.get()?,
            &app.plan.get(),
            app.run.report.get().as_deref(),
            &shown.suspects.read(),
        )
    };
    view! {
        <p>
            "A peak that an indicator shares with the velocities is probably the star's own. The "
            <Term word=Word::Window>"window function"</Term>" shows the rhythms of the observing itself."
        </p>
        <FigureView title="Periodograms of velocities and indicators" figure stamp=move || stamp(&app.plan.get()) />
    }
    .into_any()
}
