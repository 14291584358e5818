//! The cells of each class: those that `auto` was tuned on, and others of the same kinds.

use std::f64::consts::TAU;

use crate::draws::Flaw::*;
use crate::draws::Grid::*;
use crate::draws::{Cell, Flaw, Grid, Reach, Shape, cells, periodogram, pulses, smooth};

/// In the order of `CLASSES`.
pub type Corpus = [Vec<Cell>; 10];

fn exp(x: f64) -> f64 {
    x.exp()
}

fn bell(x: f64, middle: f64, width: f64) -> f64 {
    exp(-((x - middle) / width).powi(2) / 2.0)
}

fn whole(shapes: &[Shape], grids: &[Grid], flaws: &[Flaw]) -> Vec<Cell> {
    cells(shapes, grids, flaws, Reach::Whole)
}

/// One compartment, which is filled at a steady rate up to `end`.
fn infused(rate: f64, end: f64, t: f64) -> f64 {
    -(-rate * t.min(end)).exp_m1() * exp(-rate * (t - end).max(0.0)) / rate
}

pub fn tuning() -> Corpus {
    let decays = [
        smooth("two decays", |[a, b, c], x| {
            exp(-(0.2 + 0.3 * a) * x) + (0.5 + b) * exp(-(1.0 + c) * x)
        }),
        smooth("decay on a floor", |[a, b, _], x| exp(-(0.5 + a) * x) + 0.01 + 0.1 * b),
        smooth("Planck", |[a, b, _], x| {
            (x + 0.2 + a).powi(3) / ((1.0 + b) * (x + 0.2 + a)).exp_m1()
        }),
        smooth("power law", |[a, b, _], x| (1.0 + a + x).powf(-1.0 - 2.0 * b)),
    ];
    let peaks = [
        smooth("peak on a floor", |[a, b, c], x| {
            bell(x, 4.0 + a, 0.45 + 0.2 * b) + 0.01 + 0.05 * c
        }),
        smooth("two peaks", |[a, b, c], x| {
            bell(x, 3.5 + a, 0.45) + (0.3 + b) * bell(x, 5.5 + c, 0.55)
        }),
        smooth("tailing peak", |[a, b, _], x| {
            exp((2.0 + b) * (3.0 + a - x)) * libm::erfc((3.0 + a - x) / 0.7)
        }),
        smooth("periodic", |[a, b, _], x| exp((1.0 + b) * (TAU * (x / 5.0 + a)).sin())),
    ];
    let zeros = [
        smooth("sine squared", |[a, b, _], x| ((0.8 + 0.5 * b) * x + 3.0 * a).sin().powi(2)),
        smooth("ringing", |[a, b, c], x| {
            exp(-(0.2 + 0.3 * c) * x) * ((1.0 + b) * x + 3.0 * a).sin()
        }),
        smooth("orbital", |[a, b, _], x| (x * (2.0 + a - x)).powi(2) * exp(-(1.0 + b) * x)),
    ];
    let edges = [
        Shape {
            name: "step",
            at: |[a, b, _], x| 0.001 + b + if x > 4.0 + a { 4.0 } else { 0.0 },
            corners: |[a, ..]| vec![4.0 + a],
        },
        Shape {
            name: "kink",
            at: |[a, b, _], x| exp(-(0.5 + b) * (x - 4.0 - a).abs()),
            corners: |[a, ..]| vec![4.0 + a],
        },
        Shape {
            name: "clipped",
            at: |[a, b, _], x| ((2.0 + b) * exp(-(x - 4.0 - a).abs())).min(1.0),
            corners: |[a, b, _]| vec![4.0 + a - (2.0 + b).ln(), 4.0 + a + (2.0 + b).ln()],
        },
        Shape {
            name: "root at the start",
            at: |[a, b, _], x| x.powf(0.3 + 0.4 * a) * exp(-(0.2 + 0.3 * b) * x),
            corners: |_| vec![0.0],
        },
        Shape {
            name: "threshold",
            at: |[a, b, _], x| (x - 3.0 - a).max(0.0).sqrt() * exp(-(0.2 + b) * x),
            corners: |[a, ..]| vec![3.0 + a],
        },
    ];
    let saturating = [
        smooth("saturating", |[a, ..], x| -(-(30.0 + 100.0 * a) * x).exp_m1()),
        smooth("hyperbolic", |[a, ..], x| x / (x + 0.005 + 0.03 * a)),
    ];
    let doses = [
        smooth("oral", |[a, b, _], t| {
            -exp(-(0.07 + 0.12 * a) * t) * (-(0.8 + 2.0 * b) * t).exp_m1()
        }),
        smooth("oral in two phases", |[a, b, c], t| {
            let left = exp(-(0.07 + 0.12 * a) * t) + (0.5 + 2.0 * c) * exp(-0.8 * t);
            -left * (-(0.8 + 2.0 * b) * t).exp_m1()
        }),
        smooth("bolus", |[a, b, c], t| {
            exp(-(0.07 + 0.12 * a) * t) + (0.5 + 2.0 * c) * exp(-(1.0 + b) * t)
        }),
        Shape {
            name: "infusion",
            at: |[a, b, c], t| {
                infused(0.07 + 0.12 * a, 1.0, t) + (0.5 + 2.0 * c) * infused(1.0 + b, 1.0, t)
            },
            corners: |_| vec![1.0],
        },
    ];
    let grids = [Even(21), Even(41), Even(101), Jittered(41), Stretched(13)];
    let visits = [
        Visits(&[0.0, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 24.0]),
        Visits(&[0.0, 0.5, 1.0, 2.0, 4.0, 6.0, 8.0, 12.0, 24.0]),
        Visits(&[0.0, 1.0, 2.0, 4.0, 8.0, 24.0]),
    ];
    let mut abrupt = whole(&saturating, &[Thresholds(5), Thresholds(9)], &[Exact]);
    abrupt
        .extend([1, 2, 5].into_iter().flat_map(|n| [0.0, 2.0].map(|rest| pulses(n, rest, Exact))));
    abrupt.extend([
        pulses(5, 2.0, Scatter(0.01)),
        periodogram("Hann", 64, |t| 1.0 - t.cos()),
        periodogram("boxcar", 64, |_| 1.0),
    ]);
    let noises = [Counts(3.0), Counts(300.0), Added(0.05), Scatter(0.5)];
    [
        whole(&decays, &grids, &[Exact]),
        whole(&decays, &[Even(21), Even(101)], &[Digits(3), Digits(4), Digits(6)]),
        whole(&peaks, &grids[..4], &[Exact]),
        cells(&peaks, &grids[..4], &[Exact], Reach::Part),
        whole(&zeros, &grids[..4], &[Exact]),
        whole(&edges, &grids[..4], &[Exact]),
        abrupt,
        whole(&doses, &visits, &[Exact, Scatter(0.02), Scatter(0.1)]),
        cells(&doses, &[visits[0], visits[1], Even(21)], &[Exact, Scatter(0.05)], Reach::Infinity),
        whole(&decays[1..2], &[Even(11), Even(41), Even(1001)], &noises),
    ]
}

pub fn held_out() -> Corpus {
    let decays = [
        smooth("three decays", |[a, b, c], x| {
            exp(-(0.1 + 0.1 * a) * x) + exp(-(0.5 + 0.5 * b) * x) + exp(-(1.5 + c) * x)
        }),
        smooth("stretched decay", |[a, b, _], x| exp(-(x + 1.0 + a).powf(0.5 + 0.3 * b))),
        smooth("cosh", |[a, b, _], x| ((0.4 + 0.4 * a) * (x - 4.0 - 3.0 * b)).cosh()),
        smooth("screened", |[a, b, _], x| exp(-(0.2 + 0.5 * a) * x) / (x + 1.5 + b)),
    ];
    let peaks = [
        smooth("Lorentzian", |[a, b, _], x| {
            1.0 / (1.0 + ((x - 4.0 - a) / (0.8 + 0.4 * b)).powi(2))
        }),
        smooth("sech squared", |[a, b, _], x| ((x - 4.0 - a) / (0.8 + 0.4 * b)).cosh().powi(-2)),
        smooth("Gumbel", |[a, b, _], x| {
            exp((3.5 + a - x) * (1.0 + b) - exp((3.5 + a - x) * (1.0 + b)))
        }),
        smooth("peak on a decay", |[a, b, c], x| {
            bell(x, 4.0 + a, 0.5 + 0.2 * b) + exp(-(0.3 + c) * x)
        }),
    ];
    let zeros = [
        smooth("sinc squared", |[a, b, _], x| {
            (((0.8 + 0.4 * b) * (x + 0.5 + a)).sin() / (x + 0.5 + a)).powi(2)
        }),
        smooth("chirp", |[a, b, _], x| ((0.5 + (0.03 + 0.04 * b) * x) * x + 3.0 * a).cos()),
        smooth("difference of decays", |[a, b, _], x| {
            exp(-(0.2 + 0.2 * a) * x) - 3.0 * exp(-(1.0 + b) * x)
        }),
    ];
    let edges = [
        Shape {
            name: "switched on",
            at: |[a, b, _], x| if x > 2.0 + a { exp(-(0.3 + b) * x) } else { 0.0 },
            corners: |[a, ..]| vec![2.0 + a],
        },
        Shape {
            name: "triangle",
            at: |[a, b, _], x| (2.0 + b - (x - 4.0 - a).abs()).max(0.0),
            corners: |[a, b, _]| vec![2.0 + a - b, 4.0 + a, 6.0 + a + b],
        },
        Shape {
            name: "rectified",
            at: |[a, b, _], x| ((0.4 + 0.1 * b) * (x - 4.0 - a)).sin().abs(),
            corners: |[a, ..]| vec![4.0 + a],
        },
        Shape {
            name: "half circle",
            at: |[a, b, _], x| ((3.0 + b).powi(2) - (x - 4.5 - a).powi(2)).max(0.0).sqrt(),
            corners: |[a, b, _]| vec![1.5 + a - b, 7.5 + a + b],
        },
    ];
    let saturating = [
        smooth("tanh", |[a, ..], x| ((20.0 + 60.0 * a) * x).tanh()),
        Shape { name: "power", at: |[a, ..], x| x.powf(0.1 + 0.2 * a), corners: |_| vec![0.0] },
    ];
    let doses = [
        Shape {
            name: "oral with a lag",
            at: |[a, b, c], t| {
                -exp(-(0.1 + 0.1 * a) * t) * (-(1.0 + b) * (t - 0.4 * c).max(0.0)).exp_m1()
            },
            corners: |[.., c]| vec![0.4 * c],
        },
        smooth("metabolite", |[a, b, _], t| {
            exp(-(0.1 + 0.1 * a) * t) * (-(0.6 + b) * t).exp_m1().powi(2)
        }),
        smooth("bolus in three phases", |[a, b, c], t| {
            exp(-(0.08 + 0.1 * a) * t) + (1.0 + b) * exp(-0.5 * t) + (1.0 + 2.0 * c) * exp(-2.5 * t)
        }),
        Shape {
            name: "slow infusion",
            at: |[a, b, _], t| infused(0.1 + 0.1 * a, 2.0, t) + infused(0.6 + b, 2.0, t),
            corners: |_| vec![2.0],
        },
    ];
    let grids = [Even(25), Even(64), Jittered(33), Jittered(80), Stretched(17)];
    let visits = [
        Visits(&[0.0, 0.33, 0.67, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 9.0, 12.0, 16.0, 24.0, 36.0]),
        Visits(&[0.0, 0.5, 1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 18.0, 30.0]),
        Visits(&[0.0, 0.5, 2.0, 4.0, 7.0, 12.0, 24.0]),
    ];
    let mut abrupt = whole(&saturating, &[Thresholds(6), Thresholds(14)], &[Exact]);
    abrupt.extend([
        pulses(3, 0.01, Exact),
        pulses(9, 40.0, Scatter(0.002)),
        pulses(2, 0.0, Scatter(0.05)),
        periodogram("Bartlett", 64, |t| 1.0 - (2.0 * t / TAU - 1.0).abs()),
        periodogram("Hamming", 48, |t| 0.54 - 0.46 * t.cos()),
        periodogram("Blackman", 128, |t| 0.42 - 0.5 * t.cos() + 0.08 * (2.0 * t).cos()),
    ]);
    let noises = [Counts(10.0), Added(0.02), Scatter(0.2)];
    [
        whole(&decays, &grids, &[Exact]),
        whole(&decays, &[Even(25), Jittered(80)], &[Digits(3), Digits(5)]),
        whole(&peaks, &grids[..4], &[Exact]),
        cells(&peaks, &grids[..4], &[Exact], Reach::Part),
        whole(&zeros, &grids[..4], &[Exact]),
        whole(&edges, &grids[..4], &[Exact]),
        abrupt,
        whole(&doses, &visits, &[Exact, Scatter(0.03), Scatter(0.15)]),
        cells(&doses, &visits[..2], &[Exact, Scatter(0.03)], Reach::Infinity),
        whole(&[decays[0], peaks[0]], &[Even(16), Jittered(60), Even(600)], &noises),
    ]
}
