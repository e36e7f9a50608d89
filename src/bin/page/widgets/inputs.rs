//! Form controls bound to signals.

use leptos::prelude::*;

/// A drop-down list of (value, label). Put it inside a `<label>`.
#[component]
pub fn Select(
    #[prop(into)] options: Signal<Vec<(String, String)>>,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] on_change: Callback<(String,)>,
) -> impl IntoView {
    let option = move |(key, label): (String, String)| {
        let own = key.clone();
        view! { <option value=key prop:selected=move || *value.read() == own>{label}</option> }
    };
    let change = move |event| {
        on_change.run((event_target_value(&event),));
        // A refused choice must not stay on show.
        event_target::<web_sys::HtmlSelectElement>(&event).set_value(&value.get_untracked());
    };
    view! { <select on:change=change>{move || options.get().into_iter().map(option).collect_view()}</select> }
}

#[component]
pub fn Check(
    #[prop(into)] checked: Signal<bool>,
    #[prop(into)] on_change: Callback<(bool,)>,
    children: Children,
) -> impl IntoView {
    let change = move |event| {
        on_change.run((event_target_checked(&event),));
        event_target::<web_sys::HtmlInputElement>(&event).set_checked(checked.get_untracked());
    };
    view! {
        <label class="check">
            <input type="checkbox" prop:checked=checked on:change=change />
            <span>{children()}</span>
        </label>
    }
}

/// Folded content, which is built only while it is open.
#[component]
pub fn Fold(
    #[prop(into)] title: TextProp,
    #[prop(default = "fold")] class: &'static str,
    /// Whether it starts open.
    #[prop(optional)]
    open: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let (starts_open, open) = (open, RwSignal::new(open));
    let toggle = move |event: leptos::ev::Event| {
        open.set(event_target::<web_sys::HtmlDetailsElement>(&event).open());
    };
    view! {
        <details class=class open=starts_open on:toggle=toggle>
            <summary>{move || title.get()}</summary>
            {move || open.get().then(|| untrack(|| children()))}
        </details>
    }
}
