//! A class's guesses beside the truth.

use crate::plots::{Axis, Chart, Ink, Layer, Point, Tip};
use crate::study::classroom::{Class, MOST_GUESSED, Truth};
use crate::study::export::number;

pub fn class_guesses(class: &Class, truth: Option<&Truth>) -> Chart {
    let votes = |planets: usize| class.guesses.iter().filter(|(_, guess)| guess.planets == planets).count();
    let bar = |planets: usize| (planets as f64 - 0.35, planets as f64 + 0.35, votes(planets) as f64);
    let top = |planets: usize| {
        let tip = Tip::new(number::capitalised(&number::planets(planets)));
        Point::new(planets as f64, votes(planets) as f64)
            .tip(tip.field("Students", votes(planets).to_string()))
    };
    let mark = |truth: &Truth| Layer::vertical(truth.planets.len() as f64).ink(Ink::Series(1)).size(2.5);
    let planets = Axis::linear("Planets guessed").whole_numbers().range(-0.6, MOST_GUESSED as f64 + 0.6);
    Chart::new(planets, Axis::linear("Students").whole_numbers())
        .height(170.0)
        .with(Layer::bars((0..=MOST_GUESSED).map(bar)))
        .with(Layer::points((0..=MOST_GUESSED).map(top)).size(0.0))
        .with_all(truth.map(|truth| mark(truth).label("the truth")))
}
