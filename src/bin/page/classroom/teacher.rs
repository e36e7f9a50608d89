//! Making a class challenge, and marking the class's answers.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::plots::results::class_guesses;
use rv_evidence::study::classroom::{Class, SALT_BYTES, Seal, Truth, Unseal};
use rv_evidence::study::{DataSource, Study};

use crate::app::{App, Start};
use crate::compute::ask;
use crate::share::LinkToShare;
use crate::widgets::{FigureView, Fold, TableView};

const SHORTEST_WORD: usize = 4;

/// Asks for the teacher's word, and shows why `on_word` refused it.
fn word_form<Outcome: Future<Output = Result<(), String>> + 'static>(
    label: &'static str,
    action: &'static str,
    on_word: impl Fn(String) -> Outcome + 'static,
) -> AnyView {
    let (word, busy, refusal) = (RwSignal::new(String::new()), RwSignal::new(false), RwSignal::new(None));
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        busy.set(true);
        let outcome = on_word(word.get_untracked());
        spawn_local(async move {
            refusal.try_set(outcome.await.err());
            busy.try_set(false);
        });
    };
    view! {
        <form class="row word" on:submit=submit>
            <label class="field">
                <span>{label}</span>
                <input autocomplete="off" autocapitalize="off" on:input=move |event| word.set(event_target_value(&event)) />
            </label>
            <button disabled=busy>{action}</button>
        </form>
        {move || refusal.get().map(|cause| view! { <p class="notice error" role="alert">{cause}</p> })}
    }
    .into_any()
}

async fn make(app: App, word: String) -> Result<(), String> {
    if word.trim().chars().count() < SHORTEST_WORD {
        return Err(format!(
            "Choose a word of at least {SHORTEST_WORD} letters, which the class will not guess."
        ));
    }
    let plan = app.plan.get_untracked();
    let truth = Truth::of(&plan.study.data.recipe().ok_or("Only a simulated star has a truth to seal.")?);
    let mut salt = [0; SALT_BYTES];
    getrandom::fill(&mut salt).map_err(|_| "This browser gives no random numbers to seal the truth with.")?;
    let sealed = ask(&Seal { truth, word, salt }).await?;
    // Only the rows go on: the simulation's own settings would give away its noise and its periods.
    let mut rows = plan.all_rows.without_rows(&plan.study.omitted);
    rows.name = "Class challenge".into();
    let data = DataSource::Upload(rows.into());
    app.class_challenge.set(Some((sealed, data.clone())));
    app.is_teacher.set(true);
    app.panel.set(None);
    app.open(Study::new(data).automatic(), Start::Never);
    window().scroll_to_with_x_and_y(0.0, 0.0);
    Ok(())
}

#[component]
pub fn MakeChallenge() -> impl IntoView {
    let app: App = expect_context();
    view! {
        <fieldset>
            <legend>"Set this star as a class challenge"</legend>
            <p class="muted small">
                "The link will hold the velocities, and the truth encrypted under your word. Keep the word: nothing \
                 else opens it."
            </p>
            {word_form("A secret word", "Make the challenge", move |word| make(app, word))}
        </fieldset>
    }
}

#[component]
pub(super) fn TeacherFold() -> impl IntoView {
    let app: App = expect_context();
    let (pasted, truth) = (RwSignal::new(String::new()), RwSignal::new(None::<Truth>));
    let class = Memo::new(move |_| Class::read(&pasted.read(), &app.sealed.get().unwrap_or_default()));
    let reveal = move |word: String| async move {
        let opened = ask(&Unseal { sealed: app.sealed.get_untracked().unwrap_or_default(), word }).await?;
        truth.try_set(Some(opened.ok_or("That is not this challenge's word, or its link is damaged.")?));
        Ok(())
    };
    let unread = move || {
        let lines = class.read().unread.join(" · ");
        (!lines.is_empty())
            .then(|| view! { <p class="notice caution">"No code of this challenge in: "{lines}</p> })
    };
    let table = Signal::derive(move || class.read().table(truth.read().as_ref()));
    view! {
        <Fold title="For the teacher" open=app.is_teacher.get_untracked()>
            <div class="stack">
                <LinkToShare />
                <h3>"The class's answers"</h3>
                <label class="field">
                    <span>"Paste the codes, each on a line with its student's name if you like"</span>
                    <textarea rows="4" spellcheck="false" prop:value=pasted on:input=move |event| pasted.set(event_target_value(&event))></textarea>
                </label>
                {unread}
                {move || match truth.get() {
                    Some(truth) => view! { <p class="notice good" role="status"><b>{truth.sentence()}</b></p> }.into_any(),
                    None => word_form("Your secret word", "Reveal the truth", reveal),
                }}
                <div class="columns" hidden=move || class.read().guesses.is_empty()>
                    <FigureView
                        title="The class's guesses"
                        figure=move || Some(class_guesses(&class.read(), truth.read().as_ref()))
                        plain=true
                    />
                    <div>
                        <TableView title="The class's answers" table />
                        <p class="muted small" hidden=move || truth.read().is_none()>
                            "Scores run from −100, for sure and wrong, to 100, for sure and right."
                        </p>
                    </div>
                </div>
            </div>
        </Fold>
    }
}
