//! The stars as a table that sorts by any column.

use leptos::prelude::*;
use rv_evidence::math::order::Order;
use rv_evidence::study::export::number::{percent, short};
use rv_evidence::survey::Star;

/// Periods are listed where a planet is likelier than not.
const LEAST_PROBABILITY: f64 = 0.5;
/// Cells longer than this wrap.
const PROSE_LENGTH: usize = 60;

/// A column's heading, and for a star the cell's text and the number that it sorts by, if any.
type Column = (&'static str, fn(&Star) -> (String, Option<f64>));

const COLUMNS: [Column; 9] = [
    ("Star", |star| (star.name.clone(), None)),
    ("Rows", |star| count(star.rows)),
    ("Planets", |star| match (star.planets, &star.error) {
        (None, None) => ("waiting…".into(), None),
        _ => count(star.planets),
    }),
    ("Any planet", |star| (star.probability_any.map(percent).unwrap_or_default(), star.probability_any)),
    ("Periods, days", |star| {
        let standing = star.signals.iter().filter(|signal| signal.set_aside.is_none());
        let likely = standing.filter(|signal| signal.probability > LEAST_PROBABILITY);
        let mut periods = likely.map(|signal| signal.period_days);
        (periods.clone().map(short).collect::<Vec<_>>().join("; "), periods.next())
    }),
    ("Set aside", |star| (star.set_aside_in_words(), None)),
    ("Noise", |star| (star.noise_model.clone(), None)),
    ("Cautions", |star| (star.cautions.join(", "), None)),
    ("Error", |star| (star.error.clone().unwrap_or_default(), None)),
];

fn count(count: Option<usize>) -> (String, Option<f64>) {
    (count.map(|count| count.to_string()).unwrap_or_default(), count.map(|count| count as f64))
}

/// `on_open` gets the star's place in `stars`.
pub fn star_table(stars: Signal<Vec<Star>>, on_open: Callback<usize>) -> AnyView {
    // The column, and whether it descends.
    let order = RwSignal::new((0, false));
    let heading = move |column: usize| {
        let sort = move |_| order.update(|order| *order = (column, *order == (column, false)));
        let state =
            move || (order.get().0 == column).then(|| if order.get().1 { "descending" } else { "ascending" });
        view! { <th scope="col" aria-sort=state><button class="plain" on:click=sort>{COLUMNS[column].0}</button></th> }
    };
    let places = move || {
        let (column, descends) = order.get();
        let cells: Vec<_> = stars.read().iter().map(COLUMNS[column].1).collect();
        let mut places: Vec<usize> = (0..cells.len()).collect();
        places.order_by(|&a, &b| {
            let [(a, a_number), (b, b_number)] = [&cells[a], &cells[b]];
            let rising = a_number.partial_cmp(b_number).unwrap_or(std::cmp::Ordering::Equal).then(a.cmp(b));
            // Empty cells stay last.
            a.is_empty().cmp(&b.is_empty()).then(if descends { rising.reverse() } else { rising })
        });
        places
    };
    let row = move |place: usize| {
        let star = Memo::new(move |_| stars.read().get(place).cloned().unwrap_or_default());
        let cells = move || {
            let cell = |column: &Column| {
                let text = column.1(&star.read()).0;
                let is_prose = text.len() > PROSE_LENGTH;
                view! { <td class:prose=is_prose>{text}</td> }
            };
            COLUMNS[1..].iter().map(cell).collect_view()
        };
        let is_unread = move || star.read().error.is_some() && star.read().rows.is_none();
        view! {
            <tr>
                <th scope="row">
                    <button class="plain link" disabled=is_unread on:click=move |_| on_open.run(place)>
                        {move || star.read().name.clone()}
                    </button>
                </th>
                {cells}
                <td>
                    <details hidden=move || star.read().notes.is_empty()>
                        <summary>{move || star.read().notes.len()}</summary>
                        <p>{move || star.read().notes.join(" ")}</p>
                    </details>
                </td>
            </tr>
        }
    };
    view! {
        <div class="table-scroll" tabindex="0" role="group" aria-label="The table of stars">
            <table class="sortable" aria-label="The stars">
                <thead><tr>{(0..COLUMNS.len()).map(heading).collect_view()}<th scope="col">"Notes"</th></tr></thead>
                <tbody><For each=places key=|place| *place children=row /></tbody>
            </table>
        </div>
    }
    .into_any()
}
