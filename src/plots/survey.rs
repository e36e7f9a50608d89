//! The figures of many studies: a survey's planets, a calibration's curves, and limits on a further planet.

use super::{Axis, Chart, Ink, Layer, Panels, Point, Tip};
use crate::study::export::number::{percent, short};
use crate::study::{Report, ResultRow};
use crate::survey::calibration::{AtThreshold, Count, MethodRates, Rates, Reliability};
use crate::survey::limits::{CREDIBILITY, Limit};
use crate::survey::{Candidate, Star, candidates};

/// A bin of stated probability with fewer says next to nothing, and its swings would hide the rest.
const FEWEST_STATEMENTS: usize = 5;

/// Every signal, with the detections at this false-discovery rate filled in.
pub fn period_amplitude(stars: &[Star], rate: f64) -> Option<Chart> {
    let all = candidates(stars, rate);
    let point = |Candidate { star, signal, .. }: &Candidate| {
        let tip = Tip::new(&star.name)
            .field("Period, days", short(signal.period_days))
            .field("K, m/s", short(signal.amplitude?))
            .field("Probability", percent(signal.probability));
        let tip = signal.set_aside.iter().fold(tip, |tip, kind| tip.field("Set aside", kind.id()));
        Some(Point::new(signal.period_days, signal.amplitude?).tip(tip))
    };
    let layer = |detected: bool| {
        Layer::points(all.iter().filter(|candidate| candidate.detected == detected).filter_map(point))
    };
    (!all.is_empty()).then(|| {
        Chart::new(Axis::log("Period, days"), Axis::log("Amplitude K, m/s"))
            .height(340.0)
            .zoom_both()
            .with(layer(false).ink(Ink::Muted).hollow(true).opacity(0.7).label("Doubtful"))
            .with(layer(true).size(3.4).label("Detected"))
    })
}

/// False discoveries and detections against the threshold, and true against stated probability.
pub fn calibration(rates: &Rates) -> Panels {
    let layers = |points_of: &dyn Fn(&MethodRates) -> Vec<(f64, Count)>| -> Vec<Layer> {
        rates
            .methods
            .iter()
            .enumerate()
            .flat_map(|(index, method)| curve(index, method, &points_of(method)))
            .collect()
    };
    let against_odds = |title: &str, count: fn(&AtThreshold) -> Count| {
        Chart::new(Axis::log("Odds needed to claim a planet"), Axis::linear("Simulations, %"))
            .title(title)
            .with(Layer::horizontal(0.0))
            .with_all(layers(&|method| method.thresholds.iter().map(|at| (at.odds, count(at))).collect()))
    };
    let is_telling = |bin: &&Reliability| bin.came_true.of >= FEWEST_STATEMENTS;
    let in_percent = |bin: &Reliability| (100.0 * bin.stated, bin.came_true);
    let whole = |label: &str| Axis::linear(label).range(-3.0, 103.0);
    let reliability = Chart::new(whole("Stated probability, %"), whole("Came true, %"))
        .title("Do its probabilities come true?")
        .with(Layer::line([(0.0, 0.0), (100.0, 100.0)]).ink(Ink::Muted).dashed())
        .with_all(layers(&|method| method.reliability.iter().filter(is_telling).map(in_percent).collect()));
    let swatch = |(index, method): (usize, &MethodRates)| {
        Layer::points([]).series(index).label(&method.label).swatch()
    };
    Panels {
        rows: vec![vec![
            against_odds("Claims a planet too many", |at| at.false_discoveries),
            against_odds("Finds all the real planets", |at| at.detections),
            reliability,
        ]],
        legend: rates.methods.iter().enumerate().filter_map(swatch).collect(),
    }
}

/// A line through the shares, a band of their binomial errors, and a marker on each.
fn curve(index: usize, method: &MethodRates, counts: &[(f64, Count)]) -> [Layer; 3] {
    let shares = || counts.iter().filter_map(|&(x, count)| Some((x, 100.0 * count.share()?, count)));
    let band = counts
        .iter()
        .filter_map(|(x, count)| count.interval().map(|(low, high)| (*x, 100.0 * low, 100.0 * high)));
    let point = |(x, share, count): (f64, f64, Count)| {
        let tip = Tip::new(&method.label)
            .field("At", short(x))
            .field("Count", format!("{} of {}", count.hits, count.of));
        Point::new(x, share).tip(tip)
    };
    [
        Layer::area(band).opacity(0.12),
        Layer::line(shares().map(|(x, share, _)| (x, share))),
        Layer::points(shares().map(point)),
    ]
    .map(|layer| layer.series(index).key(&method.variant))
}

/// Each frequentist test's p-value, for one planet more. It stands apart, since a p-value is no evidence.
pub fn p_values(report: &Report) -> Option<Chart> {
    /// The customary levels of significance.
    const LEVELS: [f64; 2] = [0.05, 0.01];
    let tests: Vec<(&ResultRow, (f64, f64))> = report
        .results
        .iter()
        .filter(|row| row.replicate == 0)
        .filter_map(|row| Some((row, row.p_value()?)))
        .collect();
    let most = tests.iter().map(|(row, _)| row.planets).max()? as f64;
    let least_p = tests.iter().map(|(_, (p_value, _))| *p_value).fold(LEVELS[1], f64::min);
    let point = |&(row, (p_value, sigma)): &(&ResultRow, (f64, f64))| {
        let tip = Tip::new(&row.label)
            .field("Planets", format!("{} against {}", row.planets, row.planets - 1))
            .field("p-value", format!("{} ± {}", short(p_value), short(sigma)))
            .field("Warning", row.warnings.join(" "));
        Point::new(row.planets as f64, p_value).sigma(sigma).tip(tip)
    };
    let runs = tests.chunk_by(|(a, _), (b, _)| (&a.variant, &a.noise_model) == (&b.variant, &b.noise_model));
    let layers = runs.enumerate().map(|(index, run)| {
        let label = format!("{}, noise: {}", run[0].0.label, run[0].0.noise_model);
        Layer::points(run.iter().map(point)).series(index).size(4.0).label(label)
    });
    let planets = Axis::linear("Planets, against one fewer").whole_numbers().range(0.5, most + 0.5);
    Some(
        Chart::new(planets, Axis::log("p-value").range(least_p / 3.0, 1.5))
            .with_all(LEVELS.map(|level| Layer::horizontal(level).dashed()))
            .with_all(layers),
    )
}

/// The region that the data rule out, in minimum mass if the star's mass was given, and else in amplitude.
pub fn limits(limits: &[Limit]) -> Option<Chart> {
    let in_mass = limits.first()?.minimum_mass.is_some();
    let value = |limit: &Limit| limit.minimum_mass.unwrap_or(limit.amplitude);
    let (lowest, highest) =
        limits.iter().map(value).fold((f64::INFINITY, 0.0_f64), |(low, high), y| (low.min(y), high.max(y)));
    let (bottom, top) = (lowest / 3.0, highest * 3.0);
    let steps = |limit: &Limit| [limit.period_min, limit.period_max].map(|period| (period, value(limit)));
    let shaded = |limit: &Limit| steps(limit).map(|(x, y)| (x, if limit.constrained { y } else { top }, top));
    let label = if in_mass { "Minimum mass, Earths" } else { "Amplitude K, m/s" };
    let point = |limit: &Limit| {
        let periods = format!("{} to {} days", short(limit.period_min), short(limit.period_max));
        Point::new(limit.period_days, value(limit)).tip(Tip::new(periods).field(label, short(value(limit))))
    };
    let points =
        |constrained: bool| limits.iter().filter(move |limit| limit.constrained == constrained).map(point);
    let ruled_out = format!("Ruled out with {} probability", percent(CREDIBILITY));
    let by_prior =
        points(false).next().map(|_| Layer::points(points(false)).hollow(true).label("Set by the prior"));
    Some(
        Chart::new(Axis::log("Period of a further planet, days"), Axis::log(label).range(bottom, top))
            .with(Layer::area(limits.iter().flat_map(shaded)).label(ruled_out))
            .with(Layer::line(limits.iter().flat_map(steps)))
            .with(Layer::points(points(true)))
            .with_all(by_prior),
    )
}
