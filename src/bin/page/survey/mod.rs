//! Many studies at once: a survey's stars, a calibration, and limits on a further planet.

mod calibration;
mod limits;
mod queue;
mod star_table;
mod stars;

use leptos::prelude::*;
use rv_evidence::estimators::{Quantity, find};
use rv_evidence::plots::survey::p_values;
use rv_evidence::study::export::stamp;

pub use self::calibration::calibration;
pub use self::limits::limits;
pub use self::stars::{Survey, stars};
use crate::app::App;
use crate::widgets::FigureView;

/// Their work goes on, and their results stay, while another section is on show.
pub fn provide(app: App) {
    provide_context(Survey::new(app));
    provide_context(limits::Limits::new(app));
    provide_context(calibration::Calibration::new(app));
}

pub fn has_tests(app: App) -> bool {
    let is_test = |id: &str| find(id).is_ok_and(|method| method.quantity == Quantity::PValue);
    app.with(|study| study.methods.iter().any(|choice| is_test(&choice.id)))
}

pub fn tests() -> AnyView {
    let app: App = expect_context();
    view! {
        <p>
            "How often data without the last planet gain as much from it by chance. Below the dashed lines is rare: \
             5% and 1%. A p-value is no evidence, and not the probability that the planet is false."
        </p>
        <FigureView
            title="p-values of the bootstrap"
            figure=move || p_values(&*app.run.report.get()?)
            empty="No test of a planet has ended yet."
            stamp=move || stamp(&app.plan.get())
        />
    }
    .into_any()
}
