//! Enclosures against MPFR, and against Cauchy's formula off the real axis.

use super::*;
use crate::{Expression, Mp};

const FORMULAE: [&str; 36] = [
    "1/x",
    "abs(x)",
    "sqrt(x)",
    "cbrt(x)",
    "exp(x)",
    "expm1(x)",
    "ln(x)",
    "log1p(x)",
    "log2(x)+log10(x)",
    "sin(x)",
    "cos(x)",
    "tan(x)",
    "asin(x)",
    "acos(x)",
    "atan(x)",
    "sinh(x)",
    "cosh(x)",
    "tanh(x)",
    "asinh(x)",
    "acosh(x)",
    "atanh(x)",
    "ceil(x)*sign(x)",
    "erf(x)",
    "erfc(x)",
    "gamma(x)",
    "lgamma(x)",
    "besselj(0,x)",
    "besselj(5,x)",
    "besselk(0,x)",
    "besselk(3,x)",
    "x^x",
    "x^7-x^-2",
    "min(x,1-x,max(x^2,0.1))",
    "1e-400*exp(900*x)",
    "sqrt(1+x^4)",
    "1/(1+exp(9*x))",
];

fn holds(interval: Interval, value: &Mp<200>) -> bool {
    let (digits, exponent) = value.as_ref().to_f64_exp();
    let near = Interval::exact(digits) * Interval::at(Wide::exp2(exponent.into()));
    near.high >= interval.low && near.low <= interval.high
}

#[test]
fn a_jet_holds_every_value_and_every_chord() {
    let (mut random, mut checked) = (fastrand::Rng::with_seed(1), 0);
    for text in FORMULAE {
        let formula = Expression::parse(text, &["x"]).unwrap();
        let (mut enclosed, exact) =
            (Enclosed::<Jet>::new(formula.program()), formula.function::<Mp<200>>());
        for round in 0..200 {
            let low = (random.f64() * 16.0 - 8.0).exp2() * [1.0, 1.0, -1.0][round % 3];
            let width = (random.f64() * 24.0 - 20.0).exp2();
            let jet = if round % 2 == 0 {
                enclosed.over([low, low + width])
            } else {
                enclosed.centred([low, low + width])
            };
            let x = [low, low + width * random.f64(), low + width].map(Mp::from);
            let y = x.clone().map(|x| exact(&[x]));
            if y.iter().all(|y| y.as_ref().is_finite()) {
                checked += 1;
                assert!(y.iter().all(|y| holds(jet.value, y)), "{text} {low} {width}: {jet:?}");
                let chord = (&y[2] - &y[0]) / (&x[2] - &x[0]);
                assert!(
                    (&y[2] - &y[0]).as_ref().get_exp() < y[0].as_ref().get_exp().map(|e| e - 150)
                        || chord.as_ref().is_zero()
                        || !jet.is_regular
                        || holds(jet.slope, &chord),
                    "{text} {low} {width}: {jet:?}"
                );
            } else {
                assert!(!jet.is_regular, "{text} {low} {width}");
            }
        }
    }
    assert!(checked > 5500, "{checked}");
}

/// On a disc of radius r the nth derivative is at most n! M/rⁿ, and differences are means of it.
#[test]
fn a_rectangle_bounds_the_derivatives_on_the_real_axis() {
    const ORDER: i32 = 12;
    let (mut random, mut checked) = (fastrand::Rng::with_seed(2), 0);
    for text in FORMULAE {
        let formula = Expression::parse(text, &["x"]).unwrap();
        let (mut enclosed, exact) =
            (Enclosed::<Rectangle>::new(formula.program()), formula.function::<Mp<200>>());
        for _ in 0..40 {
            let (x, radius) = (random.f64() * 8.0 - 3.0, (random.f64() * 7.0 - 4.0).exp2());
            let reach = 1.01 * radius;
            let image = enclosed.at(Rectangle::new(
                Interval::new([x - reach, x + reach]),
                Interval::new([0.0, radius]),
            ));
            if image.is_analytic {
                let step = Mp::from(radius / 2048.0);
                let mut y: Vec<_> =
                    (0..=ORDER).map(|k| exact(&[Mp::from(x) + Mp::from(k) * &step])).collect();
                for n in 1..=ORDER {
                    let coefficient = y[0].as_ref().clone().abs().log2().to_f64();
                    assert!(coefficient <= image.modulus.high.log2(), "{text} {x} {radius} {n}");
                    y = y
                        .windows(2)
                        .map(|pair| (&pair[1] - &pair[0]) * Mp::from(2048) / Mp::from(n))
                        .collect();
                }
                checked += 1;
            }
        }
    }
    assert!(checked > 700, "{checked}");
}
