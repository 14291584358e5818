//! One concentration curve of 12 samples, linear up and log down, beside pharmsol.
//!
//! `cargo run --release` in this folder prints the best time of a call. Every answer is checked.

use std::hint::black_box;
use std::time::Instant;

use nlquad::{Exp, LinearWhen, Quadrature, Samples};
use pharmsol::data::auc::{auc, auc_interval, aumc};
use pharmsol::data::event::AUCMethod::LinUpLogDown;

const TIMES: [f64; 12] = [0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 24.0];
const CALLS: usize = 2000;

type Contender<'a> = &'a dyn Fn(&[f64], &[f64]) -> f64;

/// The contenders take turns. Gives each one's answer, and its best time in nanoseconds.
fn race(contenders: [Contender; 3]) -> [(f64, f64); 3] {
    let levels = TIMES.map(|t| (-0.1 * t).exp() - (-2.0 * t).exp());
    let mut results = [(f64::NAN, f64::INFINITY); 3];
    for _ in 0..300 {
        for (contender, (answer, best)) in contenders.iter().zip(&mut results) {
            let start = Instant::now();
            for _ in 0..CALLS {
                *answer = black_box(contender(black_box(&TIMES), black_box(&levels)));
            }
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / CALLS as f64);
        }
    }
    results
}

fn main() {
    let rule = Quadrature::two_point(Exp).linear_when(LinearWhen::Rising);
    // At a limit between samples pharmsol interpolates linearly, so the two differ there.
    let cases: [(_, _, Contender, _); 4] = [
        ("area", rule.clone(), &|t, c| auc(t, c, &LinUpLogDown).unwrap(), 1e-14),
        (
            "from 0.25 to 12, on samples",
            rule.clone().from(0.25).to(12.0),
            &|t, c| auc_interval(t, c, 0.25, 12.0, &LinUpLogDown).unwrap(),
            1e-14,
        ),
        (
            "from 0.3 to 10, between samples",
            rule.clone().from(0.3).to(10.0),
            &|t, c| auc_interval(t, c, 0.3, 10.0, &LinUpLogDown).unwrap(),
            1e-2,
        ),
        ("first moment", rule.moment(1), &|t, c| aumc(t, c, &LinUpLogDown).unwrap(), 1e-13),
    ];
    println!("| | `area` | `integrate` | pharmsol | times faster |\n|---|---|---|---|---|");
    for (name, rule, peer, tolerance) in cases {
        let [(area, quick), (value, full), (expected, theirs)] = race([
            &|t, c| rule.area(&Samples::new(t, c).unwrap()).unwrap(),
            &|t, c| rule.integrate(&Samples::new(t, c).unwrap()).unwrap().value,
            peer,
        ]);
        assert!(area == value && (value / expected - 1.0).abs() < tolerance, "{value} {expected}");
        let [first, second] = [theirs / quick, theirs / full];
        println!("| {name} | {quick:.0} | {full:.0} | {theirs:.0} | {first:.2}, {second:.2} |");
    }
}
