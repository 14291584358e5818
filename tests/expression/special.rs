//! Steps and special functions, on every number type.

use nlquad::Expression;
use num_dual::{Dual3_64, Dual64};

use crate::at;

fn references() -> impl Iterator<Item = [&'static str; 4]> {
    include_str!("special.txt")
        .lines()
        .map(|line| line.split("; ").collect::<Vec<_>>().try_into().unwrap())
}

#[test]
fn values_and_slopes_are_mpmaths() {
    for [text, x, value, slope] in references() {
        let [x, value, slope] = [x, value, slope].map(|number| number.parse::<f64>().unwrap());
        // The error that a rounding of x would make, or for a logarithm one of its argument.
        let floor = if text.starts_with("lgamma") { 1.0 } else { 0.0 };
        let allowed = 16.0 * f64::EPSILON * (value.abs() + (x * slope).abs() + floor);
        let dual = at(text, Dual64::new(x, 1.0));
        assert!((at(text, x) - value).abs() <= allowed, "{text} at {x}: {}", at(text, x));
        assert!((dual.re - value).abs() <= allowed, "{text} at {x}: {dual}");
        assert!(
            (dual.eps - slope).abs() <= 16.0 * (allowed + f64::EPSILON * slope.abs()),
            "{text} at {x}: {dual}"
        );
        if (value as f32).is_normal() {
            assert!(
                (at(text, x as f32) / value as f32 - 1.0).abs() <= f32::EPSILON,
                "{text} at {x}"
            );
        }
    }
}

#[cfg(feature = "mpfr")]
#[test]
fn wide_types_keep_their_digits() {
    use nlquad::{ComplexField, Mp, with_precision};
    fn check<const BITS: u32>() {
        for [text, x, value, _] in references() {
            let [x, value] = [x, value].map(|number| number.parse::<Mp<BITS>>().unwrap());
            let error = (at(text, x.clone()) / value - Mp::from(1)).abs();
            assert!(error < Mp::from(2).powi(-178), "{text} at {x}: {error:.3}");
        }
    }
    check::<190>();
    with_precision(190, check::<0>);
}

#[test]
fn third_derivatives_hold_where_the_argument_is_0() {
    let zero = Dual3_64::from_re(0.0).derivative();
    assert!((at("erf(x)", zero).v3 + 2.0 * std::f64::consts::FRAC_2_SQRT_PI).abs() < 1e-15);
    assert!((at("besselj(1,x)", zero).v3 + 0.375).abs() < 1e-15);
}

#[test]
fn steps_and_extremes() {
    let cases = [
        ("floor(x)", -3.0, 0.0),
        ("ceil(x)", -2.0, 0.0),
        ("sign(x)+sign(0)", -1.0, 0.0),
        ("min(1, 2*x, x)", -5.0, 2.0),
        ("max(x, -x, 1)", 2.5, -1.0),
    ];
    for (text, value, slope) in cases {
        let dual = at(text, Dual64::new(-2.5, 1.0));
        assert_eq!([at(text, -2.5), dual.re, dual.eps], [value, value, slope], "{text}");
    }
    for text in ["min(1, ln(x))", "max(ln(x), 1)", "sign(ln(x))", "besselk(0, x)", "gamma(x)"] {
        assert!(at(text, -1_f64).is_nan(), "{text}");
    }
}

#[test]
fn arguments_are_counted_and_an_order_is_whole() {
    let cases = [
        ("min(x)", "write min(a, b, ...)"),
        ("besselj(x)", "write besselj(n, x)"),
        ("besselj(0,x,1)", "a further argument"),
        ("erf(x,1)", "a further argument"),
        ("besselk(0.5,x)", "whole number"),
        ("besselj(x,1)", "whole number"),
        ("besselj(1001,x)", "1000"),
        ("max(1,)", "is missing"),
    ];
    for (text, hint) in cases {
        let message = Expression::parse(text, &["x"]).unwrap_err().to_string();
        assert!(message.contains(hint), "{text}: {message}");
    }
}

#[test]
fn compare_differentiates_them() {
    let found = nlquad::theory::compare(
        "exp",
        &Expression::parse("besselk(1,x)", &["x"]).unwrap(),
        1.0,
        2.0,
    )
    .unwrap();
    // K₀(1) - K₀(2).
    assert!((found.integral - 0.307_130_565_491_174_9).abs() < 1e-15);
    assert!(found.two_point.one_step.iter().any(|trial| trial.nonlinear.bound.is_some()));
}
