//! What `auto` keeps to on any samples at all.

use fastrand::Rng;
use nlquad::{Batch, Error, Exp, Linear, Quadrature, Samples, Sinh};

use crate::support::*;

/// Steps that span up to 12 decades, in no order.
fn wild_grid(random: &mut Rng, len: usize) -> Vec<f64> {
    let decades = [0.0, 0.0, 0.3, 2.0, 12.0][random.usize(..5)];
    let mut x = vec![1.0];
    (1..len).for_each(|k| x.push(x[k - 1] + 10_f64.powf(decades * (random.f64() - 0.5))));
    x
}

/// Values that span up to 600 decades: rough or smooth, with ties, zeros and signs, or sorted.
fn wild_values(random: &mut Rng, x: &[f64]) -> Vec<f64> {
    let decades = [0.1, 2.0, 20.0, 600.0][random.usize(..4)];
    let (kind, span) = (random.u8(..6), x[x.len() - 1] - x[0]);
    let (pace, phase) = (12.0 * random.f64() / span, 7.0 * random.f64());
    let mut last = 1.0;
    let mut next = |x: &f64| {
        let (size, wave) = (10_f64.powf(decades * (random.f64() - 0.5)), (pace * x + phase).sin());
        last = match (kind, random.u8(..4)) {
            (0, _) | (1 | 2, 3) => size,
            (1 | 2, 0) => last,
            (1 | 2, 1) => 0.0,
            (1, _) => size,
            (2, _) => -size,
            (3, _) => 10_f64.powf(decades * wave / 2.0),
            (4, _) => wave.powi(3),
            _ => (8.0 * wave).clamp(-1.0, 1.0) + 1.0,
        };
        last
    };
    let mut y: Vec<_> = x.iter().map(&mut next).collect();
    match random.u8(..6) {
        0 => y.sort_by(f64::total_cmp),
        1 => y.sort_by(|a, b| b.total_cmp(a)),
        _ => {}
    }
    y
}

fn extremes(y: &[f64]) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| y.iter().copied().reduce(pick).unwrap())
}

fn six_around(y: &[f64], interval: usize) -> &[f64] {
    &y[interval.saturating_sub(2)..y.len().min(interval + 4)]
}

fn is_monotonic(y: &[f64]) -> bool {
    y.is_sorted() || y.iter().rev().is_sorted()
}

fn any_auto(random: &mut Rng) -> Q<'static> {
    match random.u8(..12) {
        0 => Q::auto().family(Exp),
        1 => Q::auto().family(Linear),
        2 => Q::auto().family(Sinh),
        3 | 4 => Q::auto().log_x(true),
        _ => Q::auto(),
    }
}

/// Checks both guarantees for the mean over interval `k`.
#[track_caller]
fn assert_bounded(mean: f64, y: &[f64], k: usize, context: &dyn Fn() -> String) {
    let six = six_around(y, k);
    let [mut low, mut high] = extremes(six);
    if is_monotonic(y) || (is_monotonic(six) && 0 < k && k + 2 < y.len()) {
        [low, high] = extremes(&y[k..k + 2]);
    } else {
        (low, high) = (low - (high - low), high + (high - low));
    }
    let slack = 16.0 * EPS * low.abs().max(high.abs());
    assert!(low - slack <= mean && mean <= high + slack, "{mean} on {k}: {}", context());
    assert!(mean >= 0.0 || extremes(six)[0] < 0.0, "{mean} on {k}: {}", context());
}

#[test]
fn each_mean_is_bounded_by_the_samples_around_it() {
    let mut random = Rng::with_seed(1);
    for _ in 0..trials(300) {
        let len = random.usize(2..24);
        let x = wild_grid(&mut random, len);
        let (y, rule) = (wild_values(&mut random, &x), any_auto(&mut random));
        for k in 0..len - 1 {
            let context = || format!("{rule:?} {x:?} {y:?}");
            let part = |from, to| area(&rule.clone().from(from).to(to), &x, &y);
            let (whole, width) = (part(x[k], x[k + 1]), x[k + 1] - x[k]);
            assert_bounded(whole / width, &y, k, &context);
            // The curve itself has that mean. Its terms cancel, and its exponent may be 1,400.
            let (cut, [low, high]) = (x[k] + width * random.f64(), extremes(six_around(&y, k)));
            let misfit = (part(x[k], cut) + part(cut, x[k + 1]) - whole) / width;
            assert!(misfit.abs() <= 1e-10 * high.max(-low), "{misfit} on {k}: {}", context());
        }
    }
}

#[test]
fn the_area_of_monotonic_samples_lies_between_the_left_and_the_right_sums() {
    let mut random = Rng::with_seed(2);
    for trial in 0..trials(1500) {
        let len = if trial % 100 == 0 { 2000 } else { random.usize(2..40) };
        let x = wild_grid(&mut random, len);
        let mut y = wild_values(&mut random, &x);
        y.sort_by(f64::total_cmp);
        if random.bool() {
            y.reverse();
        }
        let sum = |y: &[f64]| x.windows(2).zip(y).map(|(x, y)| (x[1] - x[0]) * y).sum::<f64>();
        let sizes: Vec<_> = y.windows(2).map(|y| y[0].abs().max(y[1].abs())).collect();
        let ([low, high], slack) = (extremes(&[sum(&y), sum(&y[1..])]), 1e-13 * sum(&sizes));
        let found = area(&any_auto(&mut random), &x, &y);
        assert!(low - slack <= found && found <= high + slack, "{found}: {x:?} {y:?}");
    }
}

#[test]
fn an_area_that_overflows_is_an_error() {
    for len in [2, 7, 2000] {
        let (x, y) = (grid(0.0, 1e9, len), vec![1e300; len]);
        assert!(matches!(on(&Q::auto(), &x, &y), Err(Error::Overflow)), "{len}");
        assert_close(
            area(&Q::auto(), &grid(0.0, 1.0, len), &vec![1.7e308; len]),
            1.7e308,
            4.0 * EPS,
        );
    }
}

#[test]
fn exponentials_are_exact_however_steep() {
    for (rate, len) in [(12.0, 2), (12.0, 9), (20.0, 3), (99.0, 6), (150.0, 7), (1200.0, 2)] {
        let x = grid(0.0, (len - 1) as f64, len);
        for sign in [1.0, -1.0] {
            let y = sample(&x, |x| sign * (600.0 - rate * x).exp());
            assert_close(area(&Q::auto(), &x, &y), (y[0] - y[len - 1]) / rate, 4.0 * EPS);
        }
    }
}

#[test]
fn a_change_of_units_changes_no_choice() {
    let mut random = Rng::with_seed(3);
    let x = grid(0.0, 10.0, 21);
    for trial in 0..trials(300) {
        let (place, level) = (2.0 + 6.0 * random.f64(), 0.001 + random.f64());
        let y = sample(&x, |x| match trial % 3 {
            0 => level + if x > place { 4.0 } else { 0.0 },
            1 => (-level * (x - place).abs()).exp(),
            _ => level + (-(x - place).powi(2)).exp(),
        });
        let [across, up] = [(); 2].map(|()| 10_f64.powf(100.0 * random.f64() - 50.0));
        let scaled = area(&Q::auto(), &sample(&x, |x| x * across), &sample(&y, |y| y * up));
        assert_close(scaled / across / up, area(&Q::auto(), &x, &y), 1e-12);
    }
}

/// Long curves whose blocks take each way: dense, of one degree, noisy, and with features.
fn long_curves(random: &mut Rng, len: usize) -> Vec<(Vec<f64>, Vec<f64>)> {
    let mut curves = Vec::new();
    for x in [grid(0.0, 1.0, len), jittered(random, 0.0, 1.0, len)] {
        let turns = len as f64 / 4.0;
        let noisy = x.iter().map(|x| 2.0 - x + 0.1 * random.f64()).collect();
        for y in [
            sample(&x, |x| two_decays(0.01 * x)),
            sample(&x, |x| 2.0 + (turns * x).sin()),
            sample(&x, |x| (turns * x).sin().max(0.0) + (5.0 * x).floor()),
            noisy,
        ] {
            curves.push((x.clone(), y));
        }
    }
    curves
}

#[test]
fn limits_and_the_running_area_follow_one_curve() {
    let mut random = Rng::with_seed(4);
    let short = long_curves(&mut random, 41);
    for (x, y) in short.into_iter().chain(long_curves(&mut random, 2100)) {
        let whole = area(&Q::auto(), &x, &y);
        let running = on(&Q::auto().cumulative(true), &x, &y).unwrap().cumulative.unwrap();
        assert_close(running[x.len() - 1], whole, 8.0 * EPS);
        for _ in 0..4 {
            let (k, cut) = (random.usize(1..x.len()), random.f64());
            assert_close(area(&Q::auto().to(x[k]), &x, &y), running[k], 16.0 * EPS);
            let parts = area(&Q::auto().to(cut), &x, &y) + area(&Q::auto().from(cut), &x, &y);
            assert_close(parts, whole, 16.0 * EPS);
            let mean = area(&Q::auto().from(x[k - 1]).to(x[k]), &x, &y) / (x[k] - x[k - 1]);
            assert_bounded(mean, &y, k - 1, &|| format!("{} samples", x.len()));
        }
    }
}

#[test]
fn a_curve_has_the_same_bits_in_a_batch_and_alone() {
    let mut random = Rng::with_seed(5);
    for trial in 0..trials(120) {
        let (len, curves) = (if trial % 30 == 0 { 150 } else { random.usize(2..60) }, 11);
        let mut own: Vec<_> = (0..curves).map(|_| wild_grid(&mut random, len)).collect();
        if trial % 2 == 0 {
            own = vec![own[0].clone(); curves];
        }
        let y: Vec<_> = own.iter().map(|x| wild_values(&mut random, x)).collect();
        let (all_x, all_y, rule) = (own.concat(), y.concat(), any_auto(&mut random));
        let x = if trial % 2 == 0 { &own[0] } else { &all_x };
        let batch =
            rule.integrate_batch(&Batch::new(x, &all_y, [curves, len, 1]).unwrap()).unwrap();
        let mut warnings = Vec::new();
        for (curve, (x, y)) in own.iter().zip(&y).enumerate() {
            let alone = on(&rule, x, y).unwrap();
            assert_eq!(batch.values[curve], alone.value, "{rule:?} {x:?} {y:?}");
            warnings.extend(alone.warnings.into_iter().map(|warning| (curve, warning)));
        }
        assert_eq!(batch.warnings, warnings);
    }
}

#[cfg(feature = "parallel")]
#[test]
fn the_count_of_threads_changes_no_bit() {
    let pools = [1, 3].map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap());
    for (x, y) in long_curves(&mut Rng::with_seed(6), 36_000).into_iter().skip(4) {
        let [one, three] = pools.each_ref().map(|pool| pool.install(|| on(&Q::auto(), &x, &y)));
        assert_eq!(one.unwrap(), three.unwrap());
    }
}

#[test]
fn a_bad_sample_is_named_wherever_it_lies_in_a_long_curve() {
    let mut random = Rng::with_seed(7);
    for (x, y) in long_curves(&mut random, 2100) {
        for k in [2, 511, 512, 513, 1024, random.usize(600..1500), 2098] {
            let spoilt =
                |values: &[f64], value| [&values[..k], &[value], &values[k + 1..]].concat();
            let faulty = [
                (x.clone(), spoilt(&y, f64::NAN)),
                (x.clone(), spoilt(&y, f64::INFINITY)),
                (spoilt(&x, f64::NAN), y.clone()),
                (spoilt(&x, x[k - 2]), y.clone()),
            ];
            for (x, y) in faulty {
                assert_eq!(on(&Q::auto(), &x, &y).unwrap_err().index(), Some(k));
            }
        }
    }
}

#[test]
fn single_precision_agrees_with_double() {
    for (x, y) in long_curves(&mut Rng::with_seed(8), 2100) {
        let narrow = [x, y].map(|values| values.iter().map(|&v| v as f32).collect::<Vec<_>>());
        let [x, y] = narrow.each_ref().map(|v| v.iter().map(|&v| v.into()).collect::<Vec<f64>>());
        let samples = Samples::new(&narrow[0], &narrow[1]).unwrap();
        let (single, double) =
            (Quadrature::auto().integrate(&samples).unwrap(), on(&Q::auto(), &x, &y).unwrap());
        let allowed = f64::from(single.error.unwrap()) + double.error.unwrap();
        assert!((f64::from(single.value) - double.value).abs() <= allowed, "{single:?} {double:?}");
        assert!(allowed < 3.0 * double.error.unwrap() + 1e-5, "{single:?} {double:?}");
    }
}
