//! Links and study files.

use leptos::prelude::*;
use leptos::task::spawn_local;
use qrcodegen::{QrCode, QrCodeEcc};
use rv_evidence::data::InputFile;
use rv_evidence::study::link::{self, COMFORTABLE_LENGTH, Fingerprint, Link};
use rv_evidence::study::{DataSource, file};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{HtmlDocument, HtmlElement, HtmlTextAreaElement};

use crate::address::{naming_the_star, shareable};
use crate::app::{App, Panel, Status};
use crate::browser::{after, download, slug};
use crate::widgets::{Check, FilePicker, Loaded};

/// Scanners need this many empty modules around a QR code.
const QUIET_ZONE: i32 = 4;
/// With more modules across than this, a code is hard to scan from a seat.
const DENSE_CODE: i32 = 80;

fn fingerprint(app: App) -> Option<Fingerprint> {
    Fingerprint::of(&app.plan.get(), &*app.run.report.get()?)
}

fn link_of(app: App, run: bool) -> Link {
    Link { run, fingerprint: fingerprint(app), ..Link::new(app.study()) }
}

/// Whether a link would hold rows that are the reader's own.
fn holds_own_data(app: App) -> bool {
    let is_own =
        |data: &DataSource| matches!(data, DataSource::Upload(_)) && app.stars.source_of(data).is_none();
    app.sealed.read().is_none() && app.with(|study| is_own(&study.data))
}

/// A study that its author ran, or is running, starts for its reader too.
fn was_run(app: App) -> bool {
    matches!(app.status(), Status::Running | Status::Finished)
}

async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    (!clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok())
        || copy_by_selection(text).unwrap_or(false)
}

/// Pages served over plain HTTP have no clipboard interface.
fn copy_by_selection(text: &str) -> Option<bool> {
    let focused = document().active_element().and_then(|element| element.dyn_into::<HtmlElement>().ok());
    let area: HtmlTextAreaElement = document().create_element("textarea").ok()?.unchecked_into();
    area.set_value(text);
    area.set_read_only(true);
    area.set_attribute("style", "position: fixed; top: 0; opacity: 0").ok()?;
    document().body()?.append_child(&area).ok()?;
    area.select();
    let copied = document().unchecked_into::<HtmlDocument>().exec_command("copy");
    area.remove();
    focused.map(|element| element.focus());
    copied.ok()
}

fn copy_button(app: App, label: &'static str, run: Signal<bool>) -> impl IntoView {
    let outcome = RwSignal::new("");
    let click = move |_| {
        let text = untrack(|| shareable(app, &link_of(app, run.get())));
        let done =
            if untrack(|| holds_own_data(app)) { "Link copied. It holds your data." } else { "Link copied" };
        spawn_local(async move {
            let copied = copy(&text).await;
            outcome.try_set(if copied { done } else { "Copy it from the box" });
            after(5.0, move || _ = outcome.try_set(""));
            if !copied || text.len() > COMFORTABLE_LENGTH {
                app.panel.set(Some(Panel::Share));
            }
        });
    };
    view! { <span class="copy"><button on:click=click>{label}</button><span role="status">{outcome}</span></span> }
}

#[component]
pub fn CopyLink() -> impl IntoView {
    let app: App = expect_context();
    copy_button(app, "Copy link", Signal::derive(move || was_run(app)))
}

pub fn open_study_file(app: App, input: &InputFile) -> Result<(), String> {
    let opened = file::open(&input.bytes).map_err(|cause| format!("Cannot open {}. {cause}", input.name))?;
    let notes = opened.notes.join(" ");
    app.open_file(opened);
    app.panel.set(None);
    if !notes.is_empty() {
        app.error.set(Some(notes));
    }
    Ok(())
}

#[component]
pub fn Share() -> impl IntoView {
    view! { <div class="stack"><LinkToShare /><h3>"A study file"</h3><StudyFile /></div> }
}

#[component]
pub fn StudyFile() -> impl IntoView {
    let app: App = expect_context();
    let save = move |_| {
        let plan = app.plan.get_untracked();
        let json = file::save(&plan, &untrack(|| app.run.outcomes()));
        download(&format!("{}-study.json", slug(&plan.all_rows.name)), "application/json", &json);
    };
    let open = move |loaded: Loaded| {
        if let Err(cause) = loaded.and_then(|files| open_study_file(app, &files[0])) {
            app.error.set(Some(cause));
        }
    };
    view! {
        <div class="row">
            <button on:click=save>"Save study file"</button>
            <FilePicker label="Open study file" on_files=open />
            <span class="muted small">
                "It holds the data and the results, and opens here or on the command line without computing again."
            </span>
        </div>
    }
}

#[component]
pub fn LinkToShare() -> impl IntoView {
    let app: App = expect_context();
    let run = RwSignal::new(untrack(|| was_run(app)));
    let link = Memo::new(move |_| link_of(app, run.get()));
    let text = Memo::new(move |_| shareable(app, &link.read()));
    let short = Memo::new(move |_| naming_the_star(app, &link.read()));
    let about = move || match app.run.complete.get() {
        _ if app.sealed.read().is_some() => {
            "It opens on the question. It holds the velocities, and the truth encrypted."
        }
        true => {
            "It holds the data, every setting and a fingerprint of the results, so its reader is told if they got the same."
        }
        false => {
            "It holds the data and every setting. Once the run has finished, it also holds a fingerprint of the results."
        }
    };
    let select_all = |event: leptos::ev::FocusEvent| event_target::<HtmlTextAreaElement>(&event).select();
    let is_local =
        ["localhost", "127.0.0.1", "[::1]"].contains(&&*window().location().hostname().unwrap_or_default());
    view! {
        <div class="columns share">
            <div class="stack">
                <h3>"A link"</h3>
                <p class="muted small">{about}</p>
                <p class="notice caution" hidden=move || !holds_own_data(app)>
                    "This link holds your data: whoever has it can read every row. The address bar does not."
                </p>
                <textarea readonly rows="3" aria-label="The link" prop:value=text on:focus=select_all></textarea>
                <p class="notice caution" hidden=move || { text.read().len() <= COMFORTABLE_LENGTH }>
                    {move || format!("This link has {} characters. Mail and chat programs may cut it, so send a study file instead.", text.read().len())}
                    {move || short.read().is_some().then_some(" The address bar and the QR code have a short link, which only names the star.")}
                </p>
                <p class="notice" hidden=!is_local>
                    "This address works only on this computer. To share with a room, open the page by its network address."
                </p>
                <div class="row">
                    {copy_button(app, "Copy", run.into())}
                    <Show when=move || app.sealed.read().is_none()>
                        <Check checked=run on_change=move |on| run.set(on)>"Start computing when it is opened"</Check>
                    </Show>
                </div>
            </div>
            <Qr text=Memo::new(move |_| short.get().unwrap_or_else(|| text.get())) />
        </div>
    }
}

#[component]
fn Qr(text: Memo<String>) -> impl IntoView {
    let large = RwSignal::new(false);
    let drawing = move || {
        let Ok(code) = QrCode::encode_binary(text.read().as_bytes(), QrCodeEcc::Low) else {
            return view! { <p class="muted">"This link is too long for a QR code."</p> }.into_any();
        };
        let size = code.size();
        let dark = (0..size * size).map(|at| (at % size, at / size)).filter(|&(x, y)| code.get_module(x, y));
        let path: String = dark.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect();
        let side = size + 2 * QUIET_ZONE;
        view! {
            <svg role="img" aria-label="QR code of the link" viewBox=format!("-{QUIET_ZONE} -{QUIET_ZONE} {side} {side}")>
                <path d=path />
            </svg>
            <p class="muted small" hidden={size <= DENSE_CODE}>"The link is long, so this code scans only from close by."</p>
            <button class="small" on:click=move |_| large.update(|large| *large = !*large)>
                {move || if large.get() { "Back to the page" } else { "Fill the screen" }}
            </button>
        }
        .into_any()
    };
    let escape = move |event: leptos::ev::KeyboardEvent| {
        if event.key() == "Escape" && large.get_untracked() {
            event.prevent_default();
            large.set(false);
        }
    };
    view! { <div class="qr" class:large=large on:keydown=escape>{drawing}</div> }
}

/// Whether an opened link gave its author's numbers.
#[component]
pub fn Reproduction() -> impl IntoView {
    let app: App = expect_context();
    let verdict = Memo::new(move |_| {
        let link = app.link.get().filter(|link| app.with(|study| *study == link.study))?;
        let (theirs, ours) = (link.fingerprint.as_ref()?, fingerprint(app)?);
        Some((theirs.compare(&ours) == link::Reproduction::Exact, theirs.verdict(&ours)))
    });
    let notice = |(exact, text): (bool, String)| view! { <p class="notice" class:good=exact class:caution=!exact>{text}</p> };
    view! { <div role="status">{move || verdict.get().map(notice)}</div> }
}
