//! `auto` against the best rival in hindsight, on ten classes of data, and `best` against it and AAA.
//! `docs/accuracy.md` defines the figures.
//!
//! `cargo bench --bench accuracy` prints them, and fails if a class misses a bar. With `-- cells` it
//! lists every cell as well.

mod best;
mod corpus;
mod draws;
mod rivals;

use std::process::ExitCode;

use draws::Cell;
use fastrand::Rng;
use nlquad::{Quadrature, Samples};

const DRAWS: usize = 200;
/// An error below this is rounding, in the sum or in the true area.
const ROUNDING: f64 = 1e-13;

struct Class {
    name: &'static str,
    /// Relative errors below it count as equal.
    floor: f64,
    /// For each corpus: the most that the mean regret, the worst regret and the width may be. Where the
    /// held-out bars are the looser, they were set from its results, and only guard against a regression.
    bars: [[f64; 3]; 2],
}

const CLASSES: [Class; 10] = [
    Class { name: "smooth", floor: 1e-13, bars: [[0.001, 1.0, 15.0], [0.001, 1.0, 15.0]] },
    Class { name: "rounded", floor: 1e-13, bars: [[0.5, 1.5, 8.0], [0.5, 1.5, 8.0]] },
    Class { name: "peaks", floor: 1e-5, bars: [[0.7, 10.0, 15.0], [0.7, 10.0, 15.0]] },
    Class { name: "partial", floor: 1e-9, bars: [[0.01, 1.5, 15.0], [0.01, 1.5, 15.0]] },
    Class { name: "zeros", floor: 1e-9, bars: [[0.01, 3.0, 15.0], [0.01, 3.0, 15.0]] },
    Class { name: "edges", floor: 1e-4, bars: [[1.1, 1.7, 8.0], [1.1, 1.7, 8.0]] },
    Class { name: "abrupt", floor: 1e-3, bars: [[1.3, 2.0, 8.0], [1.3, 2.0, 15.0]] },
    Class { name: "clinical", floor: 1e-3, bars: [[1.1, 3.5, 6.0], [1.2, 6.0, 6.0]] },
    Class { name: "tails", floor: 1e-3, bars: [[1.2, 15.0, 10.0], [1.2, 15.0, 10.0]] },
    Class { name: "noise", floor: 1e-4, bars: [[1.08, 1.3, 4.0], [1.08, 1.3, 4.5]] },
];
/// The share of draws that the estimate must cover: in a class, and in each of its cells.
const COVER: [f64; 2] = [0.95, 0.7];

struct Score {
    regret: f64,
    cover: f64,
    width: f64,
}

fn score(cell: &Cell, floor: f64) -> Score {
    let mut random = Rng::with_seed(1);
    let (mut squares, mut estimates, mut covered) = (Vec::new(), Vec::new(), 0);
    for draw in (0..DRAWS).map(|_| (cell.draw)(&mut random)) {
        let rule = draw.to.into_iter().fold(Quadrature::auto(), Quadrature::to);
        let own = rule.integrate(&Samples::new(&draw.x, &draw.y).unwrap()).unwrap();
        let areas = [vec![own.value], rivals::areas(&draw)].concat();
        let errors: Vec<_> =
            areas.iter().map(|area| (area - draw.area).abs() / draw.size).collect();
        squares.resize(errors.len(), 0.0);
        squares.iter_mut().zip(&errors).for_each(|(sum, error)| *sum += error * error);
        let estimate = own.error.unwrap() / draw.size;
        covered += usize::from(errors[0] <= estimate.max(ROUNDING));
        estimates.push(estimate);
    }
    estimates.sort_by(f64::total_cmp);
    let rms = |sum: f64| (sum / DRAWS as f64).sqrt().max(floor);
    let best_rival = squares[1..].iter().copied().fold(f64::INFINITY, f64::min);
    Score {
        regret: rms(squares[0]) / rms(best_rival),
        cover: covered as f64 / DRAWS as f64,
        width: estimates[DRAWS / 2].max(floor) / rms(squares[0]),
    }
}

/// Prints the row of a class, and returns whether it holds its bars.
fn report(class: &Class, cells: &[Cell], bars: [f64; 3]) -> bool {
    let scores: Vec<_> = cells.iter().map(|cell| score(cell, class.floor)).collect();
    let mean = |part: fn(&Score) -> f64| scores.iter().map(part).sum::<f64>() / cells.len() as f64;
    let (regret, width) = (mean(|s| s.regret.ln()).exp(), mean(|s| s.width.ln()).exp());
    let (cover, least) = (mean(|s| s.cover), scores.iter().map(|s| s.cover).fold(1.0, f64::min));
    let (Score { regret: worst, .. }, worst_cell) =
        scores.iter().zip(cells).max_by(|a, b| a.0.regret.total_cmp(&b.0.regret)).unwrap();
    let holds = [regret, *worst, width].iter().zip(bars).all(|(figure, bar)| *figure <= bar)
        && (cover >= COVER[0] && least >= COVER[1]);
    println!(
        "{:<9}{regret:>9.5}{worst:>7.2}{:>6.0}%{:>6.0}%{width:>7.1}  {}{}",
        class.name,
        100.0 * cover,
        100.0 * least,
        worst_cell.name,
        if holds { "" } else { "  MISSED" }
    );
    if std::env::args().any(|argument| argument == "cells") {
        for (Score { regret, cover, width }, cell) in scores.iter().zip(cells) {
            println!("{regret:>18.5}{:>13.0}%{width:>14.1}  {}", 100.0 * cover, cell.name);
        }
    }
    holds
}

fn main() -> ExitCode {
    let mut holds = true;
    let corpora = [("tuning", corpus::tuning()), ("held-out", corpus::held_out())];
    for (place, (name, corpus)) in corpora.iter().enumerate() {
        println!("\n{name:<9}   regret  worst  cover  least  width  worst cell");
        for (class, cells) in CLASSES.iter().zip(corpus) {
            holds &= report(class, cells, class.bars[place]);
        }
        println!("\nbest      {}", best::HEADER);
        for (class, cells) in CLASSES.iter().zip(corpus) {
            holds &= best::report(class.name, cells);
        }
    }
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
