//! Every back end that this machine has, against the generic code.

#[cfg(feature = "mpfr")]
mod ulps;

use fastrand::Rng;
use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::{Block, Exponential, Kernels, Method, Rows, Tile, TileGrid};
use crate::family::{Exp, Family, Linear};
use crate::rule::ThreePoint;
use crate::scalar::{Sum, approximate, epsilon};

fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let between = [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2)];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let between = [None];
    [best, Level::baseline()].into_iter().chain(between.into_iter().flatten()).collect()
}

fn exponentials_and_growths_agree_with_the_scalar_ones<E: Kernels>() {
    let mut random = Rng::with_seed(9);
    for level in levels().into_iter().cycle().take(4000) {
        let reach = 70.0 * random.f64().powi(8);
        let x = E::from_subset(&(reach * (2.0 * random.f64() - 1.0)));
        let (a, b) = (E::one(), (x / E::from(4_u8)).exp());
        let found = fearless_simd::dispatch!(level, simd => exp_and_growth(simd, [x, a, b]));
        for (found, expected) in found.into_iter().zip([x.exp(), b.ln()]) {
            let allowed = epsilon::<E>() * expected.abs() * E::from(3_u8);
            assert!((found - expected).abs() <= allowed, "{level:?} {x}: {found} {expected}");
        }
    }
}

#[inline(always)]
fn exp_and_growth<E: Kernels, S: Simd>(simd: S, values: [E; 3]) -> [E; 2] {
    let [x, a, b] = values.map(|value| super::Vector::<E, S>::splat(simd, value));
    [super::exp::<E, S>(x)[0], super::exponential::<E, S>(a, b)[0][0]]
}

#[test]
fn exponentials_and_growths() {
    exponentials_and_growths_agree_with_the_scalar_ones::<f64>();
    exponentials_and_growths_agree_with_the_scalar_ones::<f32>();
}

/// Smooth stretches and rough ones, with ties, zeros and changes of sign among them.
fn varied(random: &mut Rng, len: usize) -> Vec<f64> {
    let mut y = 1.0;
    let next = |i: usize| {
        y = match (i / 40 % 3, random.u8(..12)) {
            (0, _) => (y + 1e-3) * (1.0 - 0.02 * random.f64()),
            (1, _) => (6.0 * random.f64()).exp(),
            (_, 0) => 0.0,
            (_, 1) => y,
            _ => 3.0 * random.f64() - 2.0,
        };
        y
    };
    (0..len).map(next).collect()
}

/// The area of each interval by the generic rules, with its size before cancellation, and the
/// count of linear intervals.
fn generic_areas<E: Kernels>(block: &Block<'_, E>) -> (Vec<(E, E)>, usize) {
    let Block { x, y, method } = *block;
    let width = |k: usize| x.map_or(E::one(), |x| x[k + 1] - x[k]);
    let keeps = |k: usize| match method.exponential {
        Exponential::Nowhere => false,
        Exponential::WhereDefined => Exp.passes_through(&y[k], &y[k + 1]),
        Exponential::WhereFalling => E::ZERO < y[k + 1] && y[k + 1] < y[k],
    };
    let span = 1 + usize::from(method.three_point);
    let (mut areas, mut linear) = (Vec::new(), 0);
    for k in (0..y.len() - 1).step_by(span) {
        let is_kept = (k..k + span).all(keeps);
        let family: &dyn Family<E> = if is_kept { &Exp } else { &Linear };
        linear += span * usize::from(!is_kept && method.exponential != Exponential::Nowhere);
        let size = y[k..=k + span].iter().fold(E::ZERO, |most, y| most.max(y.abs()));
        let means = if method.three_point {
            ThreePoint::new(family, [width(k), width(k + 1)], [y[k], y[k + 1], y[k + 2]])
                .means()
                .to_vec()
        } else {
            vec![family.mean(y[k], y[k + 1])]
        };
        areas
            .extend(means.into_iter().zip(k..).map(|(mean, k)| (mean * width(k), size * width(k))));
    }
    (areas, linear)
}

fn kernels_agree_with_the_generic_rules<E: Kernels>() {
    let mut random = Rng::with_seed(1);
    let convert = |values: Vec<f64>| -> Vec<E> { values.iter().map(E::from_subset).collect() };
    for intervals in (1..=70).chain([400, 4098, 2700, 700, 900, 1900, 4800]) {
        let mut y = varied(&mut random, intervals + 1);
        // Long rough stretches are streamed, and a zero late in one turns it back.
        if intervals % 1000 == 700 {
            y = (0..=intervals)
                .map(|i| if i == 1900 { 0.0 } else { (6.0 * random.f64()).exp() })
                .collect();
        }
        // Noise puts close pairs among rough ones, so often that the table stops guessing.
        if intervals == 4800 {
            y = (0..=intervals).map(|_| 1.0 + 0.2 * random.f64()).collect();
        }
        // Dense stretches have loops of their own, which a step leaves and enters again.
        if intervals % 1000 == 900 {
            let rate = if intervals < 1000 { 2e-5 } else { 2e-2 };
            y = (0..=intervals)
                .map(|i| (i as f64 * -rate).exp() * if i < 500 { 1.0 } else { 0.7 })
                .collect();
        }
        let y = convert(y);
        let x = convert((0..=intervals).map(|i| i as f64 + 0.5 * random.f64()).collect());
        let choices = [Exponential::Nowhere, Exponential::WhereDefined, Exponential::WhereFalling];
        let rules = [false, true].into_iter().filter(|&three| !three || intervals % 2 == 0);
        for method in rules
            .flat_map(|three_point| choices.map(|exponential| Method { three_point, exponential }))
        {
            for block in [None, Some(&x[..])].map(|x| Block { x, y: &y, method }) {
                let (expected, linear) = generic_areas(&block);
                for level in levels() {
                    let mut areas = vec![E::ZERO; intervals];
                    let tally = block.integrate_with(level, false, Some(&mut areas));
                    assert!(
                        tally.ascends && tally.linear_intervals == linear,
                        "{level:?} {method:?} {intervals}"
                    );
                    for (found, (area, size)) in areas.iter().zip(&expected) {
                        assert!(
                            (*found - *area).abs() <= epsilon::<E>() * *size * E::from(4_u8),
                            "{level:?} {method:?}"
                        );
                    }
                    let bound = Sum::of(expected.iter().map(|(_, size)| *size))
                        * epsilon::<E>()
                        * E::from(4_u8);
                    let alone = block.integrate_with(level, false, None);
                    assert!(
                        (alone.sum + alone.lost - tally.sum - tally.lost).abs() <= bound,
                        "{level:?} {method:?}"
                    );
                    // The same curve in every lane of a tile, which is wide enough to be streamed.
                    let curves = if intervals < 100 { 67 } else { 3 };
                    let repeated: Vec<_> = y.iter().flat_map(|&y| vec![y; curves]).collect();
                    let x = block.x.map_or(TileGrid::Step(E::one()), TileGrid::Shared);
                    let tile = Tile {
                        x,
                        y: Rows { values: &repeated, stride: curves },
                        curves,
                        samples: y.len(),
                        method,
                    };
                    let across = tile.integrate_with(level, None);
                    assert!(
                        (across.areas[2] - tally.sum - tally.lost).abs() <= bound && across.ascends,
                        "{level:?} {method:?}"
                    );
                    assert_eq!(approximate(&across.linear_intervals[2]) as usize, linear);
                    let size = Sum::of(areas.iter().map(|area| area.abs()));
                    assert!(
                        (tally.sum + tally.lost - Sum::of(areas)).abs() <= epsilon::<E>() * size
                    );
                }
            }
        }
    }
}

#[test]
fn f64_kernels_agree_with_the_generic_rules() {
    kernels_agree_with_the_generic_rules::<f64>();
}

#[test]
fn f32_kernels_agree_with_the_generic_rules() {
    kernels_agree_with_the_generic_rules::<f32>();
}

#[test]
fn a_fault_in_any_lane_shows_in_the_tally() {
    let clean: Vec<f64> = (1..=41).map(f64::from).collect();
    for (level, three_point) in
        levels().into_iter().flat_map(|level| [(level, false), (level, true)])
    {
        let method = Method { three_point, exponential: Exponential::WhereDefined };
        for (place, fault) in
            (0..clean.len()).flat_map(|k| [f64::NAN, f64::INFINITY, -f64::INFINITY].map(|f| (k, f)))
        {
            let mut spoilt = clean.clone();
            spoilt[place] = fault;
            for (x, y) in [(&clean, &spoilt), (&spoilt, &clean)] {
                let tally = Block { x: Some(x), y, method }.integrate_with(level, false, None);
                assert!(
                    !approximate(&(tally.sum + tally.lost)).is_finite(),
                    "{level:?} {place} {fault}"
                );
            }
            spoilt[place] = if place > 0 { clean[place - 1] } else { clean[1] };
            assert!(
                !Block { x: Some(&spoilt), y: &clean, method }
                    .integrate_with(level, false, None)
                    .ascends
            );
        }
    }
}

#[test]
fn a_fault_anywhere_in_long_rough_samples_shows_in_the_tally() {
    let mut random = Rng::with_seed(4);
    let clean: Vec<f64> = (0..=640).map(|_| (6.0 * random.f64()).exp()).collect();
    for (place, three_point) in (0..clean.len()).flat_map(|place| [(place, false), (place, true)]) {
        let method = Method { three_point, exponential: Exponential::WhereDefined };
        for fault in [f64::NAN, f64::INFINITY, 0.0, -0.0, -1.0] {
            let mut y = clean.clone();
            y[place] = fault;
            let tally = Block { x: None, y: &y, method }.integrate(false, None);
            assert_eq!((tally.sum + tally.lost).is_finite(), fault.is_finite(), "{place} {fault}");
            assert!(tally.linear_intervals > 0 || !fault.is_finite(), "{place} {fault}");
        }
    }
}
