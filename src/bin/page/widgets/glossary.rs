//! Short explanations of the field's words, where they appear and in one list.

use leptos::prelude::*;

macro_rules! words {
    ($($word:ident, $name:literal, $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Word { $($word),* }

        const WORDS: &[(Word, &str, &str)] = &[$((Word::$word, $name, $meaning)),*];
    };
}

words! {
    RadialVelocity, "Radial velocity",
    "A star's speed towards or away from us. An orbiting planet makes it rise and fall.";
    Evidence, "Evidence, Z",
    "How well a model predicted the data: its likelihood, averaged over all that its prior allows. \
     A needless planet lowers it, though it improves the best fit.";
    Dex, "Dex", "A difference in log₁₀. One dex is a factor of 10, and 0.3 dex a factor of 2.";
    Odds, "Odds",
    "How many times more probable one model is than another: the ratio of their evidences, times the ratio \
     of their probabilities before the data.";
    Likelihood, "Likelihood", "The probability of the data, given one exact set of orbits and noise values.";
    Prior, "Prior", "The values that a parameter may take, and how probable each is before the data are seen.";
    Posterior, "Posterior", "How probable each value is after the data are seen.";
    Jitter, "Jitter", "Scatter beyond the stated uncertainties, from the star or the instrument. It is fitted.";
    Kernel, "Correlated noise",
    "Spots on a rotating star shift its velocity in a nearly periodic way. A kernel says how alike two \
     measurements are, given the time between them.";
    Periodogram, "Periodogram", "How much better the data are fitted with a wave of each period than without.";
    Reference, "Reference",
    "This page's most accurate method: importance sampling built for radial velocities. Its own error is \
     usually a few hundredths of a dex, so the others can be measured against it.";
    Predictive, "Predictive method",
    "Asks which model would best predict new data. It gives odds, but no evidence, and may rightly differ.";
    Evaluation, "Evaluation", "One computation of the likelihood: the unit in which a method's cost is counted.";
    Effort, "Effort",
    "The budget for each model: about 100,000 evaluations at quick, a million at standard, and the paper's \
     own settings at thorough.";
    Seed, "Seed", "The number that fixes every random draw. The same seed gives the same results.";
    Activity, "Activity", "Spots and bright patches on a star. They turn with it and fade, and can pass for a planet.";
    Indicator, "Activity indicator",
        "A measure of the spectral lines' shapes or brightness. Spots change it, and planets do not.";
    Window, "Window function",
        "The periodogram of the times of observation alone. Its peaks, as at a day or a year, give each true \
         signal aliases: false periods that fit almost as well.";
    Twin, "Twin",
        "Each of the six simulated stars is the twin of one in the EPRV3 Evidence Challenge: the same planets, \
         observed afresh.";
}

const TIP_WIDTH: f64 = 280.0;

/// The word being explained, and the place below it.
#[derive(Clone, Copy)]
struct Shown(RwSignal<Option<(Word, f64, f64)>>);

#[component]
pub fn Term(word: Word, children: Children) -> impl IntoView {
    let Shown(shown) = expect_context();
    let node = NodeRef::<leptos::html::Span>::new();
    let show = move || {
        let rect = node.get_untracked().map(|node| node.get_bounding_client_rect());
        shown.set(rect.map(|rect| (word, rect.left(), rect.bottom())));
    };
    // Focusing may scroll, and scrolling hides the explanation, so it comes a moment later.
    let show_if_focused = move || {
        if node.try_get_untracked().flatten().is_some_and(|node| node.matches(":focus").unwrap_or(false)) {
            show();
        }
    };
    on_cleanup(move || _ = shown.try_set(None));
    view! {
        <span
            class="term"
            tabindex="0"
            node_ref=node
            aria-describedby=format!("meaning-{word:?}")
            on:mouseenter=move |_| show()
            on:focus=move |_| crate::browser::after(0.05, show_if_focused)
            on:click=move |_| show()
            on:mouseleave=move |_| shown.set(None)
            on:blur=move |_| shown.set(None)
        >{children()}</span>
    }
}

/// Shows the explanation of whichever `Term` inside it is hovered, tapped or focused.
#[component]
pub fn Explanation(children: Children) -> impl IntoView {
    let shown = RwSignal::new(None);
    provide_context(Shown(shown));
    window_event_listener(leptos::ev::scroll, move |_| shown.set(None));
    window_event_listener(leptos::ev::focusin, move |_| shown.set(None));
    window_event_listener(leptos::ev::keydown, move |event| {
        if event.key() == "Escape" {
            shown.set(None);
        }
    });
    let tip = move || {
        let (word, x, y) = shown.get()?;
        let (_, name, meaning) = WORDS[word as usize];
        let page = document().document_element()?;
        let left = x.min(f64::from(page.client_width()) - TIP_WIDTH - 8.0).max(8.0);
        let above = y + 140.0 > f64::from(page.client_height());
        let place = format!("left:{left}px;top:{}px", if above { y - 28.0 } else { y + 6.0 });
        Some(view! {
            <div class="tip fixed" class:above=above style=place aria-hidden="true">
                <strong>{name}</strong>
                <p>{meaning}</p>
            </div>
        })
    };
    view! { {children()} {tip} }
}

#[component]
pub fn Glossary() -> impl IntoView {
    let entry = |&(word, name, meaning): &(Word, &'static str, &'static str)| {
        view! { <div><dt>{name}</dt><dd id=format!("meaning-{word:?}")>{meaning}</dd></div> }
    };
    view! {
        <details class="fold">
            <summary>"Glossary"</summary>
            <dl class="glossary">{WORDS.iter().map(entry).collect_view()}</dl>
        </details>
    }
}
