//! The loops over blocks and across batches, against single pieces and closed forms.
//!
//! Dual numbers have no vectors, so they take one piece at a time.

use fastrand::Rng;
use nlquad::{
    Batch, Exp, Head, Integral, Linear, LinearWhen, Missing, Quadrature, RealField, Rule, Samples,
    Tail,
};
use num_dual::Dual64;

use crate::support::*;

/// Dense, noisy, rough, or with zeros and changes of sign.
fn curve(random: &mut Rng, x: &[f64], kind: usize) -> Vec<f64> {
    let (span, rate) = (x[x.len() - 1] - x[0], 0.5 + random.f64());
    let mut value = |x: f64| match kind {
        0 => (-0.02 * rate * x / span).exp(),
        1 => {
            ((-3.0 * rate * x / span).exp() - (-30.0 * x / span).exp() / 2.0)
                * (1.0 + 0.01 * random.f64())
        }
        2 => (3.0 * random.f64() - 4.0 * x / span).exp(),
        _ if random.u8(..20) == 0 => 0.0,
        _ => (20.0 * x / span).sin() + 0.3 * random.f64() + 0.5,
    };
    x.iter().map(|&x| value(x)).collect()
}

/// Seeded options, for samples from 1 to 3.
fn options<'a, T: RealField>(seed: u64, may_extrapolate: bool) -> Quadrature<'a, T> {
    options_of(None, seed, may_extrapolate)
}

fn options_of<'a, T: RealField>(
    rule: Option<Rule>,
    seed: u64,
    may_extrapolate: bool,
) -> Quadrature<'a, T> {
    let (mut random, number) = (Rng::with_seed(seed), |value: f64| T::from_subset(&value));
    let mut rule = Quadrature::new(rule.unwrap_or(RULES[[0, 0, 0, 1, 2, 3][random.usize(..6)]]));
    rule = match random.u8(..6) {
        0 => rule.family(Linear),
        1 | 2 => rule.linear_when(LinearWhen::Rising),
        _ => rule,
    };
    rule = rule.log_x(random.u8(..4) == 0).moment([0, 0, 0, 1, 1, 2, 5][random.usize(..7)]);
    match random.u8(..if may_extrapolate { 8 } else { 4 }) {
        0 => rule.from(number(1.0 + random.f64())).to(number(2.0 + random.f64())),
        1 => rule.from(number(1.5)).to(number(2.5)),
        4 => rule.to(number(f64::INFINITY)),
        5 => rule.to(number(4.0)).tail(
            [Tail::Last, Tail::FitLast(4), Tail::Rate(number(9.0))][random.usize(..3)].clone(),
        ),
        6 => rule.from(number(0.5)).head([Head::Zero, Head::Extend][random.usize(..2)]),
        _ => rule,
    }
}

#[test]
fn blocks_give_what_single_pieces_give() {
    let mut random = Rng::with_seed(1);
    for seed in 0..160 {
        let x = jittered(&mut random, 1.0, 3.0, [40, 600, 1100][seed as usize % 3]);
        let mut y = curve(&mut random, &x, seed as usize % 4);
        let missing =
            [Missing::Error, Missing::Error, Missing::Skip, Missing::Bridge][random.usize(..4)];
        if missing != Missing::Error {
            (0..4).for_each(|_| y[random.usize(2..x.len() - 2)] = f64::NAN);
        }
        fn run<T: RealField>(seed: u64, missing: Missing, x: &[f64], y: &[f64]) -> Integral<T> {
            let [x, y] = [x, y].map(|values| values.iter().map(T::from_subset).collect::<Vec<_>>());
            let rule =
                options::<T>(seed, false).missing(missing).cumulative(seed.is_multiple_of(5));
            let rule = if seed.is_multiple_of(7) { rule.weight(|x: T| (-x).exp()) } else { rule };
            rule.integrate(&Samples::new(&x, &y).unwrap()).unwrap()
        }
        let (found, expected) =
            (run::<f64>(seed, missing, &x, &y), run::<Dual64>(seed, missing, &x, &y));
        // On dual numbers `auto` may take another degree.
        let is_auto = found.error.is_some();
        let allowed = 32.0 * EPS * expected.value.re.abs() + found.error.unwrap_or(0.0);
        assert!(
            (found.value - expected.value.re).abs() <= allowed,
            "{seed}: {} {}",
            found.value,
            expected.value.re
        );
        assert!(
            is_auto
                || (found.linear_intervals, &found.warnings)
                    == (expected.linear_intervals, &expected.warnings),
            "{seed}"
        );
        for (found, expected) in
            found.cumulative.iter().flatten().zip(expected.cumulative.iter().flatten())
        {
            assert!((found - expected.re).abs() <= allowed, "{seed}");
        }
    }
}

#[test]
fn a_batch_gives_each_curve_its_whole_result() {
    let (mut random, mut compared) = (Rng::with_seed(2), 0);
    for seed in 0..400 {
        let (x, curves) = (grid(1.0, 3.0, [9, 13, 21][seed as usize % 3]), 37);
        let rows: Vec<_> =
            (0..curves).map(|k| curve(&mut random, &x, if k == 5 { 2 } else { 1 })).collect();
        let bars: Vec<_> = rows.concat().iter().map(|y| 0.1 * y.abs()).collect();
        let rule = options::<f64>(seed, true).error(seed % 4 == 0);
        let with_bars = |bars| if seed % 11 == 0 { rule.clone().sigma(bars) } else { rule.clone() };
        let alone: nlquad::Result<Vec<_>> = rows
            .iter()
            .zip(bars.chunks(x.len()))
            .map(|(y, bars)| on(&with_bars(bars), &x, y))
            .collect();
        let (y, own_x) = (rows.concat(), x.repeat(curves));
        let batch =
            Batch::new(if seed % 5 == 0 { &own_x } else { &x }, &y, [curves, x.len(), 1]).unwrap();
        let together = with_bars(&bars).integrate_batch(&batch);
        assert_eq!(together.is_ok(), alone.is_ok(), "{seed}");
        for (found, expected) in
            together.iter().flat_map(|all| all.integrals()).zip(alone.iter().flatten())
        {
            let numbers = |one: &Integral<f64>| {
                let tail = one.tail.as_ref();
                [Some(one.value), one.error, one.sigma, tail.map(|tail| tail.share)]
            };
            for (k, (a, b)) in numbers(&found).into_iter().zip(numbers(expected)).enumerate() {
                let allowed = 16.0 * EPS * if k == 3 { 1.0 } else { expected.value.abs() };
                assert!(
                    a.is_some() == b.is_some()
                        && a.zip(b).is_none_or(|(a, b)| (a - b).abs() <= allowed),
                    "{seed}: {found:?} {expected:?}"
                );
            }
            let rest = |one: &Integral<f64>| {
                let tail = one
                    .tail
                    .as_ref()
                    .map(|tail| (tail.rate, tail.samples, tail.adjusted_r_squared, tail.first_x));
                (
                    one.method,
                    one.degree,
                    one.family.clone(),
                    one.linear_intervals,
                    one.warnings.clone(),
                    tail,
                )
            };
            assert_eq!(rest(&found), rest(expected), "{seed}");
            compared += 1;
        }
    }
    assert!(compared > 12_000);
}

#[test]
fn the_tail_of_a_long_curve_is_that_of_a_search_over_every_count() {
    let mut random = Rng::with_seed(3);
    for (noise, drop) in [(0.0, 0), (1e-3, 0), (0.3, 0), (0.05, 9)] {
        let x = jittered(&mut random, 0.0, 8.0, 2100);
        let mut y: Vec<_> =
            x.iter().map(|&x| two_decays(x) * (1.0 + noise * random.f64())).collect();
        y[0] = 9.0;
        (1..2000).filter(|k| k % 10 < drop && *k > 900).for_each(|k| y[k] = 0.0);
        let points: Vec<_> =
            (1..x.len()).rev().filter(|&k| y[k] > 0.0).map(|k| (x[k], y[k].ln())).collect();
        let fit = |n: usize| {
            let mean = |f: &dyn Fn(f64, f64) -> f64| {
                points[..n].iter().map(|&(x, y)| f(x, y)).sum::<f64>() / n as f64
            };
            let (u, v) = (mean(&|x, _| x), mean(&|_, y| y));
            let [xx, xy, yy] = [
                mean(&|x, _| (x - u).powi(2)),
                mean(&|x, y| (x - u) * (y - v)),
                mean(&|_, y| (y - v).powi(2)),
            ];
            (n, -xy / xx, 1.0 - (1.0 - xy * xy / xx / yy) * (n - 1) as f64 / (n - 2) as f64)
        };
        let fits: Vec<_> = (3..=points.len()).map(fit).filter(|fit| fit.1 > 0.0).collect();
        let best = fits.iter().fold(f64::MIN, |best, fit| best.max(fit.2));
        let chosen = *fits.iter().rfind(|fit| fit.2 >= best - 1e-4).unwrap();
        for (tail, (n, rate, r_squared)) in [(Tail::Fit, chosen), (Tail::FitLast(700), fit(700))] {
            let found =
                on(&Q::two_point(Exp).to(f64::INFINITY).tail(tail), &x, &y).unwrap().tail.unwrap();
            assert_eq!((found.samples, found.first_x), (n, Some(points[n - 1].0)));
            assert_close(found.rate, rate, 1e-12);
            assert_close(found.adjusted_r_squared.unwrap(), r_squared, 1e-12);
        }
    }
}

#[test]
fn a_weight_on_dense_samples_keeps_its_steps_kinks_and_peaks() {
    let x = jittered(&mut Rng::with_seed(4), 0.0, 1.0, 40_001);
    let (y, step, c) = (sample(&x, |x| (-x).exp()), 1.0 / 40_000.0, 0.371_234_567_f64);
    let (whole, width, frequency) =
        (1.0 - (-1_f64).exp(), step / 3.0, std::f64::consts::TAU / step);
    let peak = width * std::f64::consts::PI.sqrt() * (width * width / 4.0 - c).exp();
    let cases: [(&(dyn Fn(f64) -> f64 + Send + Sync), f64); 5] = [
        (&|x| (-x / 3.0).exp(), 0.75 * (1.0 - (-4.0_f64 / 3.0).exp())),
        (&|x| f64::from(x > c), (-c).exp() - (-1_f64).exp()),
        (&|x| (x - c).max(0.0), (-c).exp() - (2.0 - c) * (-1_f64).exp()),
        (&|x| 1.0 + (-((x - c) / width).powi(2)).exp(), whole + peak),
        (
            &|x| 1.0 + 1e-6 * (frequency * x).cos(),
            whole + 1e-6 * whole / (1.0 + frequency * frequency),
        ),
    ];
    for (k, (weight, expected)) in cases.into_iter().enumerate() {
        let found = area(&Q::two_point(Exp).weight(weight), &x, &y);
        assert!((found - expected).abs() <= 8.0 * EPS * expected, "{k}: {found} {expected}");
    }
}

#[test]
fn the_error_bar_of_a_long_curve_follows_from_dual_numbers() {
    let mut random = Rng::with_seed(5);
    for seed in 0..96 {
        let len = [30, 601, 1100][seed as usize % 3];
        let x =
            if seed % 5 == 0 { grid(1.0, 3.0, len) } else { jittered(&mut random, 1.0, 3.0, len) };
        let y = curve(&mut random, &x, seed as usize / 4 % 4);
        let bars: Vec<_> = x.iter().map(|_| random.f64()).collect();
        fn rule_of<'a, T: RealField>(seed: u64) -> Quadrature<'a, T> {
            let rule = options_of::<T>(Some(RULES[seed as usize % 4]), seed, false);
            if seed.is_multiple_of(7) { rule.weight(|x: T| (-x).exp()) } else { rule }
        }
        let rule = rule_of::<f64>(seed);
        let gradient = rule.gradient(&Samples::new(&x, &y).unwrap()).unwrap();
        let moved: Vec<_> = y.iter().zip(&bars).map(|(&y, &bar)| Dual64::new(y, bar)).collect();
        let dual_x: Vec<_> = x.iter().map(|&x| Dual64::from(x)).collect();
        let slope = rule_of(seed).area(&Samples::new(&dual_x, &moved).unwrap()).unwrap().eps;
        let effects = || gradient.iter().zip(&bars).map(|(slope, bar)| slope * bar);
        let (found, size): (f64, f64) = (effects().sum(), effects().map(f64::abs).sum());
        assert!((found - slope).abs() <= 1e-12 * size, "{seed}: {found} {slope}");
        let sigma = on(&rule.sigma(&bars), &x, &y).unwrap().sigma.unwrap();
        assert_close(sigma, effects().map(|effect| effect * effect).sum::<f64>().sqrt(), 1e-14);
    }
}

#[test]
fn an_area_is_kept_where_its_mean_would_underflow() {
    let x = grid(1e119, 1e120, 9);
    let rule = Q::three_point(Exp).log_x(true).weight(|x| x.sqrt().recip());
    assert_close(area(&rule, &x, &[1e-300; 9]), 2e-300 * (1e60 - 1e119_f64.sqrt()), 8.0 * EPS);
}

#[test]
fn the_arcs_of_auto_are_the_pieces_of_its_curve() {
    let mut random = Rng::with_seed(6);
    for seed in 0..24 {
        let x =
            if seed % 8 < 4 { grid(1.0, 3.0, 1700) } else { jittered(&mut random, 1.0, 3.0, 1700) };
        let y = match seed / 8 {
            0 => curve(&mut random, &x, seed % 4),
            1 => sample(&x, |x| (x * [9.0, 60.0, 200.0, 500.0][seed % 4]).sin().powi(2)),
            _ => sample(&x, |x| (-x * x * [1.0, 9.0, 20.0, 50.0][seed % 4]).exp() + 1e-9),
        };
        let (rule, samples) = (Q::auto().log_x(seed % 3 == 2), Samples::new(&x, &y).unwrap());
        let by_pieces = rule.clone().moment(2).fit(&samples).unwrap().integral(1.0, 3.0).unwrap();
        assert_close(rule.moments(&samples, 2).unwrap()[2], by_pieces, 16.0 * EPS);
    }
}
