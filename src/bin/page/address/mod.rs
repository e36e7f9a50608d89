//! Keeps the study in the address bar, so that Back, Forward and a reload all work.
//!
//! Browsers keep addresses in a history that they may sync, so an upload's rows stay out of the address. They go
//! into the state of the tab's history entry instead.

mod fragment;

use std::cell::RefCell;
use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::data::Dataset;
use rv_evidence::lessons::{RealStar, STARS};
use rv_evidence::study::DataSource;
use rv_evidence::study::link::{Link, decode, encode, pack_rows};
use wasm_bindgen::JsValue;

use self::fragment::Fragment;
use crate::app::{App, Start};
use crate::browser::{self, now_seconds};
use crate::section::Section;
use crate::studies::first_study;
use crate::widgets::throttled;

/// Changes that follow each other more closely, as from a slider, share one entry in the history.
const SECONDS_BETWEEN_ENTRIES: f64 = 0.7;

const ROWS_WITHHELD: &str = "This address has the settings of a study, but not its data: an upload stays in the \
    tab where it was made. Upload the file again, or ask for a link made with \"Copy link\", which holds the data.";

/// What an address says beyond its study.
#[derive(Clone, PartialEq)]
struct Setting {
    section: Section,
    projector: bool,
    sealed: Option<String>,
}

impl Setting {
    fn on_show(app: App) -> Self {
        Self { section: app.section.get(), projector: app.looks.projector.get(), sealed: app.sealed.get() }
    }

    fn take_from(fragment: &mut Fragment) -> Self {
        Self {
            section: fragment.take("section").and_then(|id| Section::from_id(&id)).unwrap_or_default(),
            projector: fragment.take("projector").is_some_and(|value| value != "0"),
            sealed: fragment.take("sealed"),
        }
    }

    fn spell(&self, link: &Link) -> Fragment {
        let mut fragment = Fragment::new(&encode(link));
        fragment.put("section", (self.section != Section::default()).then(|| self.section.id()));
        fragment.put("projector", self.projector.then_some("1"));
        fragment.put("sealed", self.sealed.as_deref());
        fragment
    }
}

/// A link for others, which holds any uploaded data, and which the command line accepts too.
pub fn shareable(app: App, link: &Link) -> String {
    let setting = Setting { projector: false, ..Setting::on_show(app) };
    whole_address(&setting.spell(link))
}

/// For a real star, a link that names it in place of holding its rows. Only the page can open that.
pub fn naming_the_star(app: App, link: &Link) -> Option<String> {
    let star = app.stars.source_of(&link.study.data)?;
    let mut fragment = Setting { projector: false, ..Setting::on_show(app) }.spell(link);
    fragment.take("rows");
    fragment.put("star", Some(star.id));
    Some(whole_address(&fragment))
}

fn whole_address(fragment: &Fragment) -> String {
    let here = window().location().href().unwrap_or_default();
    format!("{}{fragment}", here.split(['?', '#']).next().unwrap_or_default())
}

pub fn follow(app: App) {
    // What the address bar stands for, which may be spelled more briefly there.
    let addressed = StoredValue::new(untrack(|| on_show(app)));
    let last_read = StoredValue::new(String::new());
    let read = move || {
        last_read.set_value(browser::fragment());
        let mut fragment = Fragment::new(&browser::fragment());
        let setting = Setting::take_from(&mut fragment);
        untrack(|| open(app, fragment, &setting));
        let (link, shown) = untrack(|| on_show(app));
        addressed.set_value((link, Setting { projector: setting.projector, ..shown }));
    };
    read();
    window_event_listener(leptos::ev::popstate, move |_| read());

    let last_change = StoredValue::new(f64::NEG_INFINITY);
    let follow_change = move || {
        let ((now, setting), (before, earlier_setting)) = (on_show(app), addressed.get_value());
        addressed.set_value((now.clone(), setting.clone()));
        let opened = app.link.get_untracked().filter(|link| link.study == now.study && now.lesson.is_none());
        // The site's own datasets arrive after their link was read.
        let arrived = opened.is_some() && browser::fragment() == *last_read.read_value();
        let as_opened = arrived && opened.as_ref().is_some_and(|link| link.run == now.run);
        if setting == earlier_setting && (now == before || as_opened) {
            return;
        }
        let changed = (!arrived && (now.study != before.study || now.lesson != before.lesson))
            || setting.section != earlier_setting.section;
        let is_new_entry = changed && now_seconds() - last_change.get_value() > SECONDS_BETWEEN_ENTRIES;
        if changed {
            last_change.set_value(now_seconds());
        }
        let fingerprint = opened.and_then(|link| link.fingerprint.clone());
        write(app, &Link { fingerprint, ..now }, &setting, is_new_entry);
    };
    // Safari refuses more than a hundred changes of address in half a minute.
    throttled(|| 0.3, follow_change);
}

fn on_show(app: App) -> (Link, Setting) {
    (
        Link { run: app.is_started(), lesson: app.lesson.get(), ..Link::new(app.study()) },
        Setting::on_show(app),
    )
}

fn write(app: App, link: &Link, setting: &Setting, is_new_entry: bool) {
    let (star, mut link) = (app.stars.source_of(&link.study.data), link.clone());
    // A class challenge's rows are nobody's secret, and its address must work for the class.
    let withheld = setting.sealed.is_none().then(|| packed_rows(&link.study.data)).flatten();
    if withheld.is_some() {
        // Only the settings are spelled, so one row can stand for them all.
        link.study.data = DataSource::Upload(Dataset::single("", vec![0.0], vec![0.0], vec![1.0]).into());
    }
    let mut fragment = setting.spell(&link);
    fragment.put("star", star.map(|star| star.id));
    if withheld.is_some() {
        fragment.take("rows");
    }
    let (state, address) = (withheld.map_or(JsValue::NULL, JsValue::from), fragment.to_string());
    _ = window().history().and_then(|history| match is_new_entry {
        true => history.push_state_with_url(&state, "", Some(&address)),
        false => history.replace_state_with_url(&state, "", Some(&address)),
    });
}

/// With every indicator, where a link holds only those in use.
fn packed_rows(data: &DataSource) -> Option<String> {
    // Packing thousands of rows at each change of a setting would stall the page.
    thread_local!(static LATEST: RefCell<Option<(Arc<Dataset>, String)>> = RefCell::default());
    let DataSource::Upload(rows) = data else { return None };
    LATEST.with_borrow_mut(|latest| {
        latest.take_if(|(packed, _)| packed != rows);
        Some(latest.get_or_insert_with(|| (rows.clone(), pack_rows(rows))).1.clone())
    })
}

fn open(app: App, mut fragment: Fragment, setting: &Setting) {
    // A plain link to a lesson, as on the page itself, leaves the projector as it is.
    if setting.projector || fragment.get("lesson").is_none() || fragment.get("app").is_some() {
        app.looks.projector.set(setting.projector);
    }
    if fragment.get("lesson").is_none() {
        app.section.set(setting.section);
    }
    let lacks_rows = fragment.get("rows").is_none();
    if let Some(id) = fragment.take("star").filter(|_| lacks_rows) {
        return open_star(app, &id, fragment);
    }
    if fragment.is_empty() {
        app.link.set(None);
        return app.open(first_study(), Start::Now);
    }
    if lacks_rows && fragment.get("data").as_deref() == Some("upload") && fragment.get("end").is_some() {
        let kept =
            window().history().and_then(|history| history.state()).ok().and_then(|rows| rows.as_string());
        // An address that was edited by hand has no state, and means the upload on show.
        let Some(rows) = kept.clone().or_else(|| packed_rows(&app.study().data)) else {
            return app.error.set(Some(ROWS_WITHHELD.into()));
        };
        if kept.is_none() {
            _ = window().history().and_then(|history| history.replace_state(&rows.as_str().into(), ""));
        }
        fragment.put("rows", Some(&rows));
    }
    open_link(app, &fragment.to_string(), setting.sealed.clone());
}

fn open_star(app: App, id: &str, mut fragment: Fragment) {
    let Some(star) = RealStar::find(id) else {
        let ids = STARS.map(|star| star.id).join(", ");
        return app.error.set(Some(format!("The link's \"star\" must be one of: {ids}.")));
    };
    app.with_star(star, move |data| {
        fragment.put("rows", packed_rows(&data).as_deref());
        // The page writes every setting; a link written by hand adds to the star's own.
        if fragment.get("app").is_some() {
            open_link(app, &fragment.to_string(), None);
        } else {
            let own = encode(&Link { run: true, ..Link::new(star.study(data)) });
            open_link(app, &format!("{own}&{}", &fragment.to_string()[1..]), None);
        }
    });
}

fn open_link(app: App, fragment: &str, sealed: Option<String>) {
    match decode(fragment) {
        Ok(Link { lesson: Some(lesson), .. }) => {
            app.lesson.set(Some(lesson));
            app.error.set(None);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        Ok(link) => {
            app.class_challenge.set(sealed.map(|sealed| (sealed, link.study.data.clone())));
            app.open(link.study.clone(), if link.run { Start::Now } else { Start::Never });
            app.link.set(Some(Arc::new(link)));
        }
        Err(cause) => app.error.set(Some(cause.to_string())),
    }
}
