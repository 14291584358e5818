//! `best` against `auto` on every class, and against AAA too on exact samples of smooth curves.

use fastrand::Rng;
use nlquad::{Quadrature, Samples};

use crate::draws::Cell;
use crate::rivals;

const DRAWS: usize = 25;
const ROUNDING: f64 = 1e-13;
/// The classes on which AAA is a rival.
const EXACT: [&str; 3] = ["smooth", "peaks", "zeros"];
/// The least shares of draws that the estimate covers, and that are within 10 times `auto`'s error.
const COVER: f64 = 0.95;
const SAFE: f64 = 0.99;

pub const HEADER: &str = "over auto  over AAA  cover    safe  models";

/// Prints the row of a class, and returns whether it holds its bars.
pub fn report(class: &str, cells: &[Cell]) -> bool {
    let (mut random, mut sums) = (Rng::with_seed(2), [0.0; 5]);
    for draw in cells.iter().flat_map(|cell| [&cell.draw; DRAWS]).map(|draw| draw(&mut random)) {
        let [own, auto] = [Quadrature::best(), Quadrature::auto()].map(|rule| {
            let rule = draw.to.into_iter().fold(rule, Quadrature::to);
            rule.integrate(&Samples::new(&draw.x, &draw.y).unwrap()).unwrap()
        });
        let error = |area: f64| ((area - draw.area).abs() / draw.size).max(ROUNDING);
        let aaa = if EXACT.contains(&class) { error(rivals::aaa(&draw)) } else { f64::NAN };
        let (off, estimate) = (error(own.value), (own.error.unwrap() / draw.size).max(ROUNDING));
        let facts =
            [off <= estimate, off <= 10.0 * error(auto.value), own.rule == nlquad::Rule::Best];
        let figures = [error(auto.value), aaa].map(|other| (off / other).ln()).into_iter();
        sums.iter_mut().zip(figures.chain(facts.map(f64::from))).for_each(|(sum, own)| *sum += own);
    }
    let [over_auto, over_aaa, cover, safe, models] =
        sums.map(|sum| sum / (DRAWS * cells.len()) as f64);
    let holds = cover >= COVER && safe >= SAFE && (over_aaa.is_nan() || over_aaa < 0.0);
    println!(
        "{class:<9}{:>10.5}{:>10}{:>6.0}%{:>7.1}%{:>7.0}%{}",
        over_auto.exp(),
        if over_aaa.is_nan() { String::new() } else { format!("{:.3}", over_aaa.exp()) },
        100.0 * cover,
        100.0 * safe,
        100.0 * models,
        if holds { "" } else { "  MISSED" }
    );
    holds
}
