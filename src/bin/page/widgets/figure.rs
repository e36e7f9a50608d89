//! Any figure on a canvas, with tooltips, keyboard, zoom, export and a table of its points.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::{ev, html};
use plotters_canvas::CanvasBackend;
use rv_evidence::plots::{Figure, Hit, Scene, Style, Theme, View, Zoom};
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

use super::observers::{observe_nearness, observe_width};
use super::{Looks, TableView, move_focus, throttled};
use crate::browser::{download, download_url, slug};
use crate::compute::Pool;

const EXPORT_WIDTH: f64 = 1000.0;
/// On a projector a figure is laid out this wide, and then magnified to fill the screen.
const PROJECTED_WIDTH: f64 = 860.0;
const REACH: f64 = 24.0;
/// A click changes the study, so it must come closer to its point than a look does.
const CLICK_REACH: f64 = 10.0;
const TIP_WIDTH: f64 = 280.0;
/// Phones refuse larger canvases.
const MOST_PIXELS: f64 = 16e6;

type Shared = Option<Arc<dyn Figure>>;

#[component]
pub fn FigureView<Drawn: Figure + 'static>(
    /// Names the figure for screen readers and in file names.
    #[prop(into)]
    title: String,
    /// Runs again when a signal that it reads changes. With `None`, `empty` is shown.
    figure: impl Fn() -> Option<Drawn> + 'static,
    #[prop(into, default = "Computing…".into())] empty: TextProp,
    /// Small print for the saved figure: its data, prior and seed.
    #[prop(into, optional)]
    stamp: TextProp,
    /// Called with the `Tip::id` of a point that is clicked.
    #[prop(optional)]
    on_pick: Option<Callback<usize>>,
    /// Leaves out zoom and export.
    #[prop(optional)]
    plain: bool,
) -> impl IntoView {
    canvas_view(
        title,
        Box::new(move || figure().map(|drawn| Arc::new(drawn) as _)),
        empty,
        stamp,
        on_pick,
        plain,
    )
}

#[derive(Clone, Copy)]
struct Plot {
    title: StoredValue<String>,
    figure: RwSignal<Shared>,
    scene: RwSignal<Scene>,
    zoom: RwSignal<Zoom>,
    /// The hit that shows its tooltip.
    active: RwSignal<Option<usize>>,
    /// Where the reader last pointed, which is where zooming goes.
    interest: StoredValue<(f64, f64)>,
    looks: Looks,
}

// Not generic, so that the download holds one copy.
fn canvas_view(
    title: String,
    build: Box<dyn Fn() -> Shared>,
    empty: TextProp,
    stamp: TextProp,
    on_pick: Option<Callback<usize>>,
    plain: bool,
) -> AnyView {
    let plot = Plot {
        title: StoredValue::new(title.clone()),
        figure: RwSignal::new(None),
        scene: RwSignal::new(Scene::default()),
        zoom: RwSignal::new(Zoom::default()),
        active: RwSignal::new(None),
        interest: StoredValue::new((0.5, 0.5)),
        looks: expect_context(),
    };
    let (frame, canvas) = (NodeRef::<html::Figure>::new(), NodeRef::<html::Canvas>::new());
    let (width, near, pool) = (observe_width(frame), observe_nearness(frame), expect_context::<Pool>());
    let delay = move |off_screen: f64| move || if near.get() { 0.01 } else { off_screen };
    throttled(delay(0.7), move || plot.figure.set(build()));
    let magnification =
        Memo::new(
            move |_| if plot.looks.projector.get() { (width.get() / PROJECTED_WIDTH).max(1.0) } else { 1.0 },
        );
    Effect::new(move || {
        let view = View { width: width.get() / magnification.get(), zoom: plot.zoom.get() };
        if let Some(figure) = plot.figure.get().filter(|_| view.width > 0.0) {
            plot.scene.set(figure.scene(&view));
        }
    });
    // Filling pixels is most of the page's work, and would take a core from the workers.
    let worth_painting = Memo::new(move |_| near.get() || !pool.is_busy());
    throttled(delay(0.3), move || {
        let Some(canvas) = canvas.get() else { return };
        let scale = (window().device_pixel_ratio() * magnification.get()).max(2.0);
        if worth_painting.get() {
            let highlight = plot.scene.read().has_keys().then(|| plot.looks.highlight.get()).flatten();
            let style = Style { theme: plot.looks.theme.get(), scale, highlight: highlight.as_deref() };
            paint(&plot.scene.read(), canvas, style);
        } else {
            clear_for(&plot.scene.read(), &canvas, scale);
        }
    });

    let point_at = move |event: &ev::MouseEvent| {
        let [x, y] =
            [event.offset_x(), event.offset_y()].map(|at| f64::from(at) / magnification.get_untracked());
        let nearest = plot.scene.read_untracked().nearest(x, y, REACH);
        plot.activate(nearest);
    };
    let pick =
        move || on_pick.zip(untrack(|| plot.hit()).and_then(|hit| hit.tip.id)).map(|(pick, id)| pick.run(id));
    let key_down = move |event: ev::KeyboardEvent| {
        match event.key().as_str() {
            "ArrowRight" | "ArrowDown" => plot.step(1),
            "ArrowLeft" | "ArrowUp" => plot.step(-1),
            "Escape" if plot.active.get_untracked().is_some() => plot.activate(None),
            "Enter" => drop(pick()),
            _ => return,
        }
        event.prevent_default();
    };
    // A key of the method that is lit up must not outlive its figure.
    on_cleanup(move || _ = plot.looks.highlight.try_maybe_update(|key| (key.take().is_some(), ())));
    let absent = Memo::new(move |_| plot.figure.read().is_none());
    let table = Signal::derive(move || plot.figure.get().map(|figure| figure.table()).unwrap_or_default());
    let (tabled, table_stamp) = (RwSignal::new(false), stamp.clone());
    view! {
        <figure node_ref=frame aria-label=title.clone()>
            <p class="plot-empty" hidden=move || !absent.get()>{move || empty.get()}</p>
            <div class="plot" class:picks=on_pick.is_some() hidden=absent>
                <canvas
                    node_ref=canvas
                    tabindex="0"
                    role="img"
                    aria-label=format!("{title}. Arrow keys go through its points, and a table follows.")
                    on:mousemove=move |event| point_at(&event)
                    on:click=move |event| { point_at(&event);
                        if plot.is_pointed_at(&event, magnification.get_untracked()) {
                            pick();
                        } }
                    on:mouseleave=move |_| plot.activate(None)
                    on:blur=move |_| plot.activate(None)
                    on:keydown=key_down
                ></canvas>
                <div aria-live="polite">{move || plot.hit().map(|hit| tooltip(hit, &plot.scene.read(), magnification.get()))}</div>
            </div>
            <div class="row plot-tools" role="toolbar" aria-label=format!("Tools: {title}") hidden=absent on:keydown=move_focus>
                {(!plain).then(|| tools(plot, stamp))}
                <button
                    class="quiet"
                    aria-label=format!("Table: {title}")
                    aria-expanded=move || tabled.get().to_string()
                    on:click=move |_| tabled.update(|tabled| *tabled = !*tabled)
                >"Table"</button>
            </div>
            {move || tabled.get().then(|| view! { <TableView title=plot.title.get_value() table stamp=table_stamp.clone() /> })}
        </figure>
    }
    .into_any()
}

impl Plot {
    fn hit(self) -> Option<Hit> {
        let index = self.active.get()?;
        self.scene.read().hits.get(index).cloned()
    }

    fn is_pointed_at(self, event: &ev::MouseEvent, magnification: f64) -> bool {
        let [x, y] = [event.offset_x(), event.offset_y()].map(|at| f64::from(at) / magnification);
        self.scene.read_untracked().nearest(x, y, CLICK_REACH).is_some()
    }

    fn activate(self, index: Option<usize>) {
        // A canvas loses its focus as it is removed, after its signals have gone.
        if self.active.try_get_untracked().is_some_and(|active| active != index) {
            self.active.set(index);
            let hit = untrack(|| self.hit());
            hit.iter().for_each(|hit| self.interest.set_value(hit.zoom_centre));
            self.looks.light_up(hit.and_then(|hit| hit.key));
        }
    }

    fn step(self, by: isize) {
        let count = self.scene.read_untracked().hits.len() as isize;
        let next = self.active.get_untracked().map_or(by.min(0), |index| index as isize + by);
        self.activate(next.checked_rem_euclid(count).map(|index| index as usize));
    }

    fn magnify(self, by: f64) {
        let factor = (self.zoom.get_untracked().factor * by).clamp(1.0 / 64.0, 4096.0);
        self.zoom.set(Zoom { factor, centre: self.interest.get_value() });
    }

    fn pan(self, direction: f64) {
        let Zoom { factor, centre: (x, y) } = self.zoom.get_untracked();
        let half = 0.5 / factor;
        self.interest.set_value(((x.clamp(half, 1.0 - half) + direction * half).clamp(0.0, 1.0), y));
        self.magnify(1.0);
    }

    /// The figure as it is saved: always on white, at one width, with its provenance.
    fn for_export(self, stamp: &TextProp) -> Option<(String, Scene)> {
        let view = View { width: EXPORT_WIDTH, zoom: self.zoom.get_untracked() };
        let mut scene = self.figure.get_untracked()?.scene(&view);
        scene.note(&untrack(|| stamp.get()));
        Some((slug(&self.title.get_value()), scene))
    }

    fn save_svg(self, stamp: &TextProp) -> Option<()> {
        let (name, scene) = self.for_export(stamp)?;
        download(&format!("{name}.svg"), "image/svg+xml", &scene.to_svg(Theme::Light).ok()?);
        Some(())
    }

    fn save_png(self, stamp: &TextProp) -> Option<()> {
        let (name, scene) = self.for_export(stamp)?;
        let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
        paint(&scene, canvas.clone(), Style { theme: Theme::Light, scale: 3.0, highlight: None })?;
        download_url(&format!("{name}.png"), &canvas.to_data_url().ok()?);
        Some(())
    }
}

fn tools(plot: Plot, stamp: TextProp) -> impl IntoView {
    let tool = move |text: &'static str, action: &str, shown: Signal<bool>, run: Box<dyn Fn() + Send>| {
        view! {
            <button
                class="quiet"
                tabindex="-1"
                hidden=move || !shown.get()
                title=action.to_owned()
                aria-label=format!("{action}: {}", plot.title.get_value())
                on:click=move |_| run()
            >{text}</button>
        }
    };
    let (always, zoomed) = (Signal::stored(true), Signal::derive(move || plot.zoom.get().factor != 1.0));
    let pans = Signal::derive(move || {
        plot.zoom.get().factor > 1.0 && plot.figure.get().is_some_and(|figure| figure.pans())
    });
    let png_stamp = stamp.clone();
    vec![
        tool("←", "Move left", pans, Box::new(move || plot.pan(-1.0))),
        tool("→", "Move right", pans, Box::new(move || plot.pan(1.0))),
        tool("Reset", "Reset the zoom", zoomed, Box::new(move || plot.zoom.set(Zoom::default()))),
        tool("Zoom in", "Zoom in", always, Box::new(move || plot.magnify(2.0))),
        tool("Zoom out", "Zoom out", always, Box::new(move || plot.magnify(0.5))),
        tool("SVG", "Save as SVG", always, Box::new(move || _ = plot.save_svg(&stamp))),
        tool("PNG", "Save as PNG", always, Box::new(move || _ = plot.save_png(&png_stamp))),
    ]
}

fn tooltip(Hit { at, tip, .. }: Hit, scene: &Scene, magnification: f64) -> impl IntoView + use<> {
    let [x, y, width, height] = [at.0, at.1, scene.width, scene.height].map(|length| length * magnification);
    let above = y > 200.0 && y > height / 2.0;
    let left = (x - TIP_WIDTH / 2.0).min(width - TIP_WIDTH).max(0.0);
    let field =
        |(name, value): (String, String)| view! { <p><span class="muted">{name}": "</span>{value}</p> };
    view! {
        <span class="ring" style=format!("left:{x}px;top:{y}px")></span>
        <div class="tip" class:above=above style=format!("left:{left}px;top:{}px", y + if above { -16.0 } else { 16.0 })>
            <strong>{tip.title}</strong>
            {tip.fields.into_iter().map(field).collect_view()}
        </div>
    }
}

/// Gives the canvas the scene's size, and returns the scale that fits.
fn clear_for(scene: &Scene, canvas: &HtmlCanvasElement, scale: f64) -> Option<f64> {
    let scale = scale.min((MOST_PIXELS / (scene.width * scene.height)).sqrt());
    let (width, height) = Some(scene.pixel_size(scale)).filter(|size| size.0 > 0 && size.1 > 0)?;
    canvas.set_width(width);
    canvas.set_height(height);
    Some(scale)
}

fn paint(scene: &Scene, canvas: HtmlCanvasElement, style: Style) -> Option<()> {
    let scale = clear_for(scene, &canvas, style.scale)?;
    let context: web_sys::CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.set_line_join("round");
    scene.draw(CanvasBackend::with_canvas_object(canvas)?, &Style { scale, ..style }).ok()
}
