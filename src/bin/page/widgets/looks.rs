//! What all figures share: the theme, the projector, and the method that is lit up.

use leptos::prelude::*;
use rv_evidence::plots::Theme;

use crate::browser;

const THEME_KEY: &str = "theme";

#[derive(Clone, Copy)]
pub struct Looks {
    pub theme: RwSignal<Theme>,
    pub highlight: RwSignal<Option<String>>,
    /// Large type, and one figure at a time.
    pub projector: RwSignal<bool>,
}

impl Looks {
    pub fn provide() {
        let looks = Self {
            theme: RwSignal::new(preferred_theme()),
            highlight: RwSignal::new(None),
            projector: RwSignal::new(false),
        };
        if let Some(query) = dark_query() {
            let follow =
                wasm_bindgen::closure::Closure::<dyn Fn()>::new(move || looks.theme.set(preferred_theme()));
            query.set_onchange(Some(&follow.into_js_value().into()));
        }
        Effect::new(move |_| {
            let root = document().document_element()?;
            root.toggle_attribute_with_force("data-projector", looks.projector.get()).ok()?;
            root.set_attribute("data-theme", name(looks.theme.get())).ok()
        });
        provide_context(looks);
    }

    pub fn switch_theme(self) {
        let theme = if self.theme.get_untracked() == Theme::Dark { Theme::Light } else { Theme::Dark };
        self.theme.set(theme);
        browser::remember(THEME_KEY, name(theme));
    }

    pub fn light_up(self, key: Option<String>) {
        if self.highlight.get_untracked() != key {
            self.highlight.set(key);
        }
    }
}

fn name(theme: Theme) -> &'static str {
    if theme == Theme::Dark { "dark" } else { "light" }
}

fn dark_query() -> Option<web_sys::MediaQueryList> {
    window().match_media("(prefers-color-scheme: dark)").ok().flatten()
}

fn preferred_theme() -> Theme {
    let chosen = browser::recall(THEME_KEY);
    let dark =
        chosen.map_or_else(|| dark_query().is_some_and(|query| query.matches()), |name| name == "dark");
    if dark { Theme::Dark } else { Theme::Light }
}
