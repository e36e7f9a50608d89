//! The simulator: sliders over a recipe, with the data beside them.

mod dials;

use leptos::prelude::*;
use rv_evidence::model::{MAX_SAMPLED_PLANETS, Noise, Orbit, PeriodPrior, PeriodRange, Recipe, TWINS, twin};
use rv_evidence::plots::results::all_velocities;
use rv_evidence::study::export::number;
use rv_evidence::study::{DataSource, IndicatorChoice, Study};

use self::dials::{CAMPAIGN, Dial, NOISE, ORBIT, STEPS};
use crate::app::{App, Start};
use crate::classroom::MakeChallenge;
use crate::left_out::LeftOut;
use crate::studies::with_data;
use crate::widgets::{FigureView, Slider};

/// In days, for planets that are added: far from each other, and from the default rotation.
const NEW_PERIODS: [f64; MAX_SAMPLED_PLANETS] = [6.5, 27.0, 63.0, 190.0, 410.0];

#[derive(Clone, Copy)]
struct Controls {
    app: App,
    /// `None` while the data on show are not of our making.
    recipe: Memo<Option<Recipe>>,
}

fn noise_of(recipe: &Recipe) -> Noise {
    if recipe.spots.is_some() { Noise::Activity } else { recipe.activity.map_or(Noise::White, Noise::Kernel) }
}

impl Controls {
    fn read<Part: Default>(self, part: impl FnOnce(&Recipe) -> Part) -> Part {
        self.recipe.read().as_ref().map(part).unwrap_or_default()
    }

    fn change(self, change: impl FnOnce(&mut Recipe)) {
        let Some(before) = self.recipe.get_untracked() else { return };
        let mut after = before.clone();
        change(&mut after);
        self.app.edit(|study| {
            let schedule =
                |recipe: &Recipe| (recipe.rows, recipe.span_days, recipe.seasonal_gap, recipe.seed);
            if schedule(&before) != schedule(&after) {
                study.omitted.clear();
            }
            // An analysis that knew the true noise goes on knowing it.
            if !study.auto_noise && study.model.noise == noise_of(&before) {
                study.model.noise = noise_of(&after);
            }
            if before.indicators.len() != after.indicators.len() {
                study.indicators =
                    if after.indicators.is_empty() { IndicatorChoice::None } else { IndicatorChoice::Auto };
            }
            if after.hidden && study.model.priors.period == PeriodPrior::Narrow {
                study.model.priors.period = PeriodPrior::Shared(PeriodRange::BROAD);
            }
            study.data = DataSource::Simulated(after);
        });
    }

    fn start_from(self, number: usize) {
        let data = DataSource::Twin(number);
        let Study { methods, effort, seed, .. } = with_data(untrack(|| self.app.study()), data.clone());
        self.app.open(Study { methods, effort, seed, ..Study::new(data) }, Start::IfShort);
    }
}

#[component]
pub fn Simulator() -> impl IntoView {
    let app: App = expect_context();
    let controls = Controls { app, recipe: Memo::new(move |_| app.with(|study| study.data.recipe())) };
    let has_recipe = Memo::new(move |_| controls.read(|_| true));
    let hidden = Memo::new(move |_| controls.read(|recipe| recipe.hidden));
    let start = move |number: usize| {
        let chosen = move || app.with(|study| study.data == DataSource::Twin(number)).to_string();
        view! {
            <button class="small" aria-pressed=chosen on:click=move |_| controls.start_from(number)>{format!("Star {number}")}</button>
        }
    };
    let body = move || {
        let sliders = move || if hidden.get() { secret(controls) } else { truth(controls) };
        view! {
            <div class="columns simulator">
                <div class="simulator-plot">{plot(app)}</div>
                <div class="stack">{sliders}</div>
            </div>
        }
    };
    view! {
        <div class="stack">
            <h2>"Make your own star"</h2>
            <div class="row"><span class="muted">"Start from"</span>{(1..=TWINS).map(start).collect_view()}</div>
            <Show when=move || has_recipe.get() fallback=|| view! {
                <p class="muted">"Choose a simulated star to start from. It replaces the data on show; Back returns to them."</p>
            }>{body}</Show>
        </div>
    }
}

fn group(controls: Controls, dials: &'static [Dial], planet: usize) -> AnyView {
    let slider = move |dial: &'static Dial| {
        let value = Memo::new(move |_| controls.read(|recipe| (dial.get)(recipe, planet)));
        // Values are rounded, so a handle that followed them could stick between two steps.
        let held = RwSignal::new(0);
        let position = move || match (held.get(), value.get().unwrap_or(0.0)) {
            (held, value) if dial.value_at(held) == value => held,
            (_, value) => dial.position_of(value),
        };
        let slide = move |position: usize| {
            held.set(position);
            controls.change(|recipe| (dial.set)(recipe, planet, dial.value_at(position)));
        };
        view! {
            <div hidden=move || value.get().is_none()>
                <Slider
                    label=dial.label
                    steps=STEPS
                    position=Signal::derive(position)
                    text=Signal::derive(move || dial.text(value.get().unwrap_or(0.0)))
                    on_slide=slide
                />
            </div>
        }
    };
    view! { <div class="sliders">{dials.iter().map(slider).collect_view()}</div> }.into_any()
}

fn truth(controls: Controls) -> AnyView {
    let count = Memo::new(move |_| controls.read(|recipe| recipe.orbits.len()));
    let planet = move |planet: usize| {
        view! {
            <fieldset>
                <legend>
                    {format!("Planet {} ", planet + 1)}
                    <button class="quiet" on:click=move |_| controls.change(|recipe| _ = recipe.orbits.remove(planet))>"Remove"</button>
                </legend>
                {group(controls, ORBIT, planet)}
            </fieldset>
        }
    };
    let add = move |_| {
        controls.change(|recipe| {
            let period = NEW_PERIODS[recipe.orbits.len() % NEW_PERIODS.len()];
            recipe.orbits.push(Orbit {
                period,
                amplitude: 3.0,
                ..twin(1).map(|twin| twin.orbits[0]).unwrap_or_default()
            });
        });
    };
    let true_noise = move || controls.read(noise_of);
    let noise_is_known =
        move || controls.app.with(|study| study.auto_noise || study.model.noise == true_noise());
    view! {
        {move || (0..count.get()).map(planet).collect_view()}
        <div><button disabled={move || count.get() >= MAX_SAMPLED_PLANETS} on:click=add>"Add a planet"</button></div>
        <fieldset>
            <legend>"The star's noise"</legend>
            {group(controls, NOISE, 0)}
            <p class="notice caution" hidden=noise_is_known>
                "The analysis assumes other noise than this, so it may find false planets. "
                <button class="small" on:click=move |_| controls.app.edit(|study| study.model.noise = true_noise())>
                    "Assume the true noise"
                </button>
            </p>
        </fieldset>
        {campaign(controls)}
        <MakeChallenge />
    }
    .into_any()
}

fn campaign(controls: Controls) -> AnyView {
    let redraw = move |_| controls.change(|recipe| recipe.seed = recipe.seed.wrapping_add(TWINS as u64));
    view! {
        <fieldset>
            <legend>"Observing "<button class="quiet" on:click=redraw>"Observe again"</button></legend>
            {group(controls, CAMPAIGN, 0)}
        </fieldset>
    }
    .into_any()
}

fn secret(controls: Controls) -> AnyView {
    view! {
        <p class="notice">"The truth about this star is hidden. How many planets does it have, and at which periods?"</p>
        <div><button on:click=move |_| controls.change(|recipe| recipe.hidden = false)>"Reveal the truth"</button></div>
    }
    .into_any()
}

fn plot(app: App) -> AnyView {
    let verdict = move || {
        let best = app.run.report.get()?.verdict.clone()?;
        Some(format!("Likeliest: {} ({}).", number::planets(best.planets), number::percent(best.probability)))
    };
    let waiting = move || {
        if app.needs_asking() || app.run.complete.get() {
            "The results are below."
        } else {
            "Weighing the evidence…"
        }
    };
    view! {
        <FigureView
            title="Simulated velocities"
            figure=move || Some(all_velocities(&app.plan.get()).height(170.0))
            on_pick=app.row_toggle()
            plain=true
        />
        <p role="status"><b>{move || verdict().unwrap_or_else(|| waiting().into())}</b></p>
        <p class="muted small"><LeftOut /></p>
    }
    .into_any()
}
