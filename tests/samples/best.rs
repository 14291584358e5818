//! The rule `best`, against closed forms.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use nlquad::{Batch, Head, Integral, LinearWhen, Missing, Quadrature, Rule, Samples, Tail};
use num_dual::{Dual2_64, DualNum};

use crate::support::*;

const INFINITY: f64 = f64::INFINITY;

#[track_caller]
fn assert_covered(found: &Integral<f64>, expected: f64, method: &str, most: f64) {
    let (off, error) = ((found.value - expected).abs(), found.error.unwrap());
    assert_eq!((found.method, found.rule), (method, Rule::Best));
    assert!(off <= error && error <= most, "off by {off:e}, with the estimate {error:e}");
}

fn of(rule: &Q<'_>, x: &[f64], f: impl Fn(f64) -> f64) -> Integral<f64> {
    on(rule, x, &sample(x, f)).unwrap()
}

fn ringing(x: f64) -> f64 {
    (-0.3 * x).exp() * (1.5 * x).sin()
}

fn swelling(x: f64) -> f64 {
    (2.0 * (x + 0.3).sin()).exp() - 1.0
}

fn lorentzian(x: f64) -> f64 {
    1.0 / (1.0 + (x - 3.3).powi(2))
}

#[test]
fn each_model_is_taken_for_its_own_curves() {
    let (best, x) = (Q::best(), grid(0.0, 8.0, 15));
    assert_covered(&of(&best, &x, lorentzian), 4.7_f64.atan() + 3.3_f64.atan(), "rational", 1e-13);
    let essential = |x: f64| (-4.0 / (x + 1.0)).exp() / (x + 1.0).powi(2);
    let exact = ((-4.0_f64 / 9.0).exp() - (-4.0_f64).exp()) / 4.0;
    assert_covered(&of(&best, &grid(0.0, 8.0, 21), essential), exact, "log-rational", 1e-7);
    let exact = 1.25 - (-8.0_f64).exp() - (-16.0_f64).exp() / 4.0;
    assert_covered(&of(&best, &x, two_decays), exact, "exponentials", 1e-13);
    // 2π I₀(2), by its series.
    let exact = TAU
        * (1..20)
            .scan(1.0, |term, k| Some(*term).inspect(|_| *term /= f64::from(k * k)))
            .sum::<f64>();
    let periodic = of(&best, &grid(0.0, TAU, 25), swelling);
    assert_covered(&periodic, exact - TAU, "band-limited", 1e-6);
    assert_close(periodic.value, exact - TAU, 2e-15);
}

#[test]
fn a_sum_of_exponentials_is_its_own_tail_on_any_grid() {
    let (endless, mut random) = (Q::best().to(INFINITY), Rng::with_seed(19));
    for x in [grid(0.0, 6.0, 11), jittered(&mut random, 0.0, 6.0, 15)] {
        let found = of(&endless, &x, two_decays);
        assert_covered(&found, 1.25, "exponentials", 1e-11);
        assert_close(found.value, 1.25, 1e-14);
        let tail = found.tail.unwrap();
        assert_close(tail.rate, 1.0, 1e-11);
        assert_eq!((found.degree, tail.samples, tail.first_x), (2, x.len(), Some(0.0)));

        assert_covered(&of(&endless, &x, ringing), 1.5 / 2.34, "exponentials", 1e-11);
        assert_covered(
            &of(&endless.clone().moment(3), &x, two_decays),
            6.1875,
            "exponentials",
            1e-8,
        );
        assert_covered(
            &of(&endless.clone().weight(f64::cos), &x, two_decays),
            0.7,
            "exponentials",
            1e-11,
        );
        let far =
            (-7.0_f64).exp() - (-9.0_f64).exp() + ((-14.0_f64).exp() - (-18.0_f64).exp()) / 4.0;
        assert_covered(
            &of(&Q::best().from(7.0).to(9.0), &x, two_decays),
            far,
            "exponentials",
            1e-11,
        );
    }
}

#[test]
fn a_tail_that_is_given_is_taken_even_if_it_is_the_default() {
    let x = grid(0.0, 6.0, 11);
    for tail in [Tail::Fit, Tail::Last, Tail::Rate(0.5)] {
        let [best, auto] =
            [Q::best(), Q::auto()].map(|rule| of(&rule.to(INFINITY).tail(tail), &x, two_decays));
        let rate = auto.tail.unwrap().rate;
        let within = 1.25 - (-6.0_f64).exp() - (-12.0_f64).exp() / 4.0;
        assert_eq!((best.method, best.tail.unwrap().rate), ("exponentials", rate));
        assert_close(best.value, within + two_decays(6.0) / rate, 1e-14);
    }
}

#[test]
fn a_lag_is_not_taken_for_a_fast_decay() {
    let x = [0.0, 0.33, 0.67, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 9.0, 12.0, 16.0, 24.0, 36.0];
    for lag in grid(0.02, 0.32, 16) {
        let curve = |t: f64| ((-0.15 * (t - lag)).exp() - (-1.6 * (t - lag)).exp()).max(0.0);
        let found = of(&Q::best().to(INFINITY), &x, curve);
        assert!(
            (found.value - (1.0 / 0.15 - 1.0 / 1.6)).abs() <= found.error.unwrap(),
            "{lag}: {found:?}"
        );
    }
}

#[test]
fn a_floor_is_no_tail() {
    let x = grid(0.0, 8.0, 15);
    let [best, auto] =
        [Q::best(), Q::auto()].map(|rule| of(&rule.to(INFINITY), &x, |x| (-x).exp() + 0.01));
    assert_eq!(best.tail.unwrap().rate, auto.tail.unwrap().rate);
    assert!(on(&Q::best().to(INFINITY), &x, &sample(&x, f64::cosh)).is_err());
}

#[test]
fn under_log_x_a_sum_of_powers_is_its_own_tail() {
    let x = sample(&grid(0.0, 4.0, 13), f64::exp);
    let found = of(&Q::best().log_x(true).to(INFINITY), &x, |x| x.powi(-2) + 3.0 * x.powf(-3.5));
    assert_covered(&found, 2.2, "exponentials", 1e-9);
    assert!(
        on(
            &Q::best().log_x(true).to(INFINITY).moment(1),
            &x,
            &sample(&x, |x| x.powf(-1.5) + x.powi(-3))
        )
        .is_err()
    );
}

#[test]
fn without_a_model_it_has_the_bits_of_auto() {
    let mut random = Rng::with_seed(3);
    for trial in 0..60 {
        let x = if trial % 2 == 0 {
            grid(0.0, 8.0, 2 + trial)
        } else {
            jittered(&mut random, 0.0, 8.0, 3 + trial)
        };
        let noisy: Vec<_> =
            x.iter().map(|&x| two_decays(x) * (1.0 + 0.05 * random.f64())).collect();
        let step = sample(&x, |x| if x < 4.1 { 1.0 } else { 3.0 - 0.1 * x });
        for y in [noisy, step] {
            for options in [(|rule| rule) as fn(Q<'static>) -> Q<'static>, |rule| {
                rule.from(1.0).to(7.5).moment(1)
            }] {
                assert_eq!(
                    on(&options(Q::best()), &x, &y),
                    on(&options(Q::auto()), &x, &y),
                    "{trial}"
                );
            }
        }
    }
    let x = grid(0.0, 8.0, 201);
    assert_eq!(of(&Q::best(), &x, lorentzian), of(&Q::auto(), &x, lorentzian));
    let x = grid(0.0, 8.0, 15);
    let [best, auto] = [Q::best(), Q::auto()]
        .map(|rule| of(&rule.linear_when(LinearWhen::Rising), &x, lorentzian));
    assert_eq!(best, auto);
    let mut y = sample(&x, lorentzian);
    y[7] = f64::NAN;
    let [best, auto] = [Q::best(), Q::auto()].map(|rule| on(&rule.missing(Missing::Skip), &x, &y));
    assert_eq!(best, auto);
    assert_eq!(on(&Q::best().missing(Missing::Bridge), &x, &y).unwrap().method, "rational");
}

#[test]
fn no_pole_lies_in_the_range() {
    let x = grid(0.0, 8.0, 21);
    for pole in [0.1, 4.1, 7.99] {
        for power in [1, 2] {
            let [best, auto] =
                [Q::best(), Q::auto()].map(|rule| of(&rule, &x, |x| (x - pole).powi(-power)));
            assert_eq!(best.value, auto.value);
        }
    }
}

#[test]
fn options_follow_the_model() {
    let (best, x) = (Q::best(), grid(0.0, 8.0, 15));
    let (y, primitive) = (sample(&x, lorentzian), |x: f64| (x - 3.3).atan());
    let samples = Samples::new(&x, &y).unwrap();
    assert_covered(
        &of(&best.clone().from(6.1).to(0.2), &x, lorentzian),
        primitive(0.2) - primitive(6.1),
        "rational",
        1e-12,
    );
    let first =
        3.3 * (primitive(8.0) - primitive(0.0)) + (lorentzian(0.0) / lorentzian(8.0)).ln() / 2.0;
    assert_covered(&of(&best.clone().moment(1), &x, lorentzian), first, "rational", 1e-12);
    assert_close(best.moments(&samples, 1).unwrap()[1], first, 1e-14);
    let weighted = of(&best.clone().weight(|x| 1.0 / lorentzian(x)), &x, lorentzian);
    assert_covered(&weighted, 8.0, "rational", 1e-12);

    let edges = [0.0, 0.1, 3.0, 8.0];
    for (bin, ends) in best.integrate_bins(&samples, &edges).unwrap().iter().zip(edges.windows(2)) {
        assert_covered(bin, primitive(ends[1]) - primitive(ends[0]), "rational", 1e-12);
    }
    let running = best.clone().cumulative(true).integrate(&samples).unwrap().cumulative.unwrap();
    (1..15).for_each(|k| assert_close(running[k], primitive(x[k]) - primitive(0.0), 1e-14));
    let curve = best.fit(&samples).unwrap();
    assert_close(curve.value(3.3).unwrap(), 1.0, 1e-14);
    assert_close(curve.reach(-primitive(0.0)).unwrap().unwrap(), 3.3, 1e-14);
    for (x, y) in &best.trace(&samples, 3).unwrap()[0].points {
        assert_close(*y, lorentzian(*x), 1e-13);
    }
    let headed = of(&best.clone().from(-1.0).head(Head::Zero), &x, lorentzian);
    assert_close(headed.value, primitive(8.0) - primitive(0.0) + y[0] / 2.0, 1e-14);

    let backward: Vec<_> = x.iter().rev().copied().collect();
    assert_close(of(&best, &backward, lorentzian).value, primitive(0.0) - primitive(8.0), 1e-14);
    let logs = sample(&x, |x| lorentzian(x).ln() - 5000.0);
    let logarithm = best.log_integrate(&Samples::new(&x, &logs).unwrap()).unwrap();
    assert_close(logarithm.value, (primitive(8.0) - primitive(0.0)).ln() - 5000.0, 1e-14);

    let rows = [y.clone(), sample(&x, two_decays), sample(&x, f64::floor)];
    let all = rows.concat();
    let batch = best.integrate_batch(&Batch::new(&x, &all, [3, 15, 1]).unwrap()).unwrap();
    assert!(batch.integrals().zip(&rows).all(|(own, y)| own == on(&best, &x, y).unwrap()));
}

#[test]
fn a_part_far_below_the_peak_keeps_its_digits() {
    let (x, steep) = (grid(0.0, 60.0, 61), |x: f64| (-x).exp() + (-2.0 * x).exp());
    let exact = (-50.0_f64).exp() - (-60.0_f64).exp();
    assert_close(of(&Q::best().from(50.0), &x, steep).value, exact, 1e-12);
    let y = sample(&x, steep);
    let bins =
        Q::best().integrate_bins(&Samples::new(&x, &y).unwrap(), &[0.0, 50.0, 60.0]).unwrap();
    assert_close(bins[1].value, exact, 1e-7);
}

#[test]
fn no_unit_changes_the_choice() {
    let x = grid(0.0, 8.0, 15);
    for (unit, height) in [(1e-200, -1e100), (1e150, 1e-280), (3.0, 1e300)] {
        let found = of(&Q::best().to(INFINITY), &sample(&x, |x| x * unit), |x| {
            height * two_decays(x / unit)
        });
        assert_close(found.value, 1.25 * unit * height, 1e-13);
    }
}

/// A change of the curve within its model changes the area as the gradient says.
#[test]
fn the_gradient_is_exact_along_the_model() {
    let x = grid(0.0, 8.0, 15);
    let along = |rule: Q<'_>, curve: fn(f64) -> f64, change: &dyn Fn(f64) -> f64| {
        let gradient = rule.gradient(&Samples::new(&x, &sample(&x, curve)).unwrap()).unwrap();
        gradient.iter().zip(&x).map(|(slope, &x)| slope * change(x)).sum::<f64>()
    };
    assert_close(along(Q::best().to(INFINITY), two_decays, &|x| x * (-2.0 * x).exp()), 0.25, 1e-12);
    let by_rate = along(Q::best().to(INFINITY).moment(1), ringing, &|x| x * ringing(x));
    assert_close(by_rate, 3.0 * (3.0 * 0.09 - 2.25) / 2.34_f64.powi(3), 1e-11);
    let shift = |x: f64| -2.0 * (x - 3.3) * lorentzian(x).powi(2);
    assert_close(
        along(Q::best().to(5.0), lorentzian, &shift),
        lorentzian(5.0) - lorentzian(0.0),
        1e-12,
    );

    let x = grid(0.0, TAU, 25);
    let y = sample(&x, swelling);
    let gradient = Q::best().gradient(&Samples::new(&x, &y).unwrap()).unwrap();
    (0..25)
        .for_each(|k| assert_close(gradient[k], PI / if k % 24 == 0 { 24.0 } else { 12.0 }, 1e-12));
}

#[test]
fn error_bars_are_not_magnified() {
    let x = grid(0.0, 8.0, 15);
    let (y, bars) = (sample(&x, two_decays), [1e-3; 15]);
    let (samples, found) =
        (Samples::new(&x, &y).unwrap(), on(&Q::best().sigma(&bars), &x, &y).unwrap());
    let squares: f64 =
        Q::best().gradient(&samples).unwrap().iter().map(|slope| slope * slope).sum();
    assert_eq!(found.method, "exponentials");
    assert_close(found.sigma.unwrap(), 1e-3 * squares.sqrt(), 1e-13);
    for curve in [|x: f64| (1.0 + x).sqrt(), |x: f64| (0.1 * x * x).sin(), |x: f64| (2.0 + x).ln()]
    {
        let [best, auto] = [Q::best(), Q::auto()].map(|rule| of(&rule.sigma(&bars), &x, curve));
        assert!(best.sigma.unwrap() <= 2.0 * (auto.sigma.unwrap() + auto.error.unwrap()));
    }
}

#[test]
fn dual_numbers_get_the_derivatives_of_the_area() {
    let (p, x) = (Dual2_64::from(0.7).derivative(), grid(0.0, 8.0, 21));
    let area = |rule: Quadrature<'_, Dual2_64>, curve: &dyn Fn(f64) -> Dual2_64| {
        let y: Vec<_> = x.iter().map(|&x| curve(x)).collect();
        rule.integrate(&Samples::uniform(0.4.into(), &y).unwrap()).unwrap()
    };
    let cases = [
        (
            area(Quadrature::best().to(INFINITY.into()), &|x| (-p * x).exp() + (-2.0 * x).exp()),
            p.recip() + 0.5,
            1e-11,
        ),
        (
            area(Quadrature::best(), &|x| ((p - x).powi(2) + 1.0).recip()),
            (-p + 8.0).atan() + p.atan(),
            1e-11,
        ),
        (
            area(Quadrature::best(), &|x| (p + x + 1.0).sqrt()),
            ((p + 9.0).powf(1.5) - (p + 1.0).powf(1.5)) / 1.5,
            1e-6,
        ),
    ];
    for (found, expected, tolerance) in cases {
        assert_eq!(found.rule, Rule::Best);
        assert_close(found.value.v1, expected.v1, tolerance);
        assert_close(found.value.v2, expected.v2, tolerance);
    }
}

#[test]
fn it_runs_on_f32() {
    let y: Vec<f32> = (0..9).map(|k| two_decays(f64::from(k) * 0.5) as f32).collect();
    let found = Quadrature::best()
        .to(f32::INFINITY)
        .integrate(&Samples::uniform(0.5, &y).unwrap())
        .unwrap();
    assert!((found.value - 1.25).abs() <= found.error.unwrap().min(1e-5));
}

#[test]
fn messy_samples_never_fail_where_auto_does_not() {
    let mut random = Rng::with_seed(5);
    for _ in 0..400 {
        let x = jittered(&mut random, 1.0, 9.0, 9);
        let x = if random.bool() { x } else { grid(1.0, 9.0, random.usize(5..14)) };
        let values = [0.0, 0.0, 1.0, 1.0, 2.0, -1.0, 1e-300, 1e300];
        let kinds = random.usize(1..=8);
        let y: Vec<_> = x.iter().map(|_| values[random.usize(..kinds)]).collect();
        let (log_x, to) = (random.bool(), [5.5, 9.0, INFINITY][random.usize(..3)]);
        let [best, auto] = [Q::best(), Q::auto()].map(|rule| on(&rule.log_x(log_x).to(to), &x, &y));
        if let Ok(auto) = auto {
            let best = best.unwrap();
            let allowed = 31.0 * auto.error.unwrap() + 1e-12 * auto.value.abs();
            assert!((best.value - auto.value).abs() <= allowed, "{x:?} {y:?} {best:?} {auto:?}");
        }
    }
}
