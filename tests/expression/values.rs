use std::f64::consts::{E, FRAC_PI_2, PI};

use nlquad::Expression;
use num_dual::{Dual3_64, Dual64};

use crate::at;

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, value) in [
        ("-x^2", -9.0),
        ("(-x)^2", 9.0),
        ("2^x^2", 512.0),
        ("2**x**2", 512.0),
        ("2^-x", 0.125),
        ("2^-x*4", 0.5),
        ("12/x/2", 2.0),
        ("1-x-1", -3.0),
        ("1+2*x", 7.0),
        ("2*-x", -6.0),
        ("--+x", 3.0),
        (" .5 +\t5.\n+ 1e1 + 25E-2 + 1.e+1", 25.75),
        ("2×x − 1", 5.0),
        ("pi + π + e", 2.0 * PI + E),
        ("-inf", f64::NEG_INFINITY),
        ("e^700", 700_f64.exp()),
        ("(-1)^(x+0)", -1.0),
    ] {
        assert_eq!(at(text, 3.0), value, "{text}");
    }
}

#[test]
fn each_function_is_the_one_named_and_each_inverse_undoes_it() {
    let x = 0.7_f64;
    let (grow, decay) = (x.exp(), (-x).exp());
    let (sinh, cosh) = ((grow - decay) / 2.0, (grow + decay) / 2.0);
    for (name, inverses, value) in [
        ("sin", "asin arcsin", x.sin()),
        ("cos", "acos arccos", x.cos()),
        ("tan", "atan arctan", x.sin() / x.cos()),
        ("csc", "acsc arccsc", 1.0 / x.sin()),
        ("sec", "asec arcsec", 1.0 / x.cos()),
        ("cot", "acot arccot", x.cos() / x.sin()),
        ("sinh", "asinh arcsinh arsinh", sinh),
        ("cosh", "acosh arccosh arcosh", cosh),
        ("tanh", "atanh arctanh artanh", sinh / cosh),
        ("csch", "acsch arccsch arcsch", 1.0 / sinh),
        ("sech", "asech arcsech arsech", 1.0 / cosh),
        ("coth", "acoth arccoth arcoth", cosh / sinh),
        ("exp", "ln log", grow),
        ("expm1", "log1p", grow - 1.0),
    ] {
        assert!((at(&format!("{name}(x)"), x) - value).abs() < 1e-15, "{name}");
        for inverse in inverses.split(' ') {
            assert!((at(&format!("{inverse}(x)"), value) - x).abs() < 1e-15, "{inverse}");
        }
    }
    assert_eq!(at("abs(x) + sqrt(4) + cbrt(x) + log2(16) + log10(100)", -8.0), 14.0);
}

#[test]
fn integer_powers_of_negative_dual_numbers_keep_their_derivatives() {
    let parts = |text, x| {
        let y = at(text, Dual3_64::from_re(x).derivative());
        [y.re, y.v1, y.v2, y.v3]
    };
    assert_eq!(parts("x^3", -2.0), [-8.0, 12.0, -12.0, 6.0]);
    assert_eq!(parts("x^(6/2)", 0.0), [0.0, 0.0, 0.0, 6.0]);
    assert_eq!(parts("x^-1", -2.0), [-0.5, -0.25, -0.25, -0.375]);
    assert_eq!(parts("x^2001", -1.0)[..3], [-1.0, 2001.0, -2001.0 * 2000.0]);
    assert_eq!(parts("x^-2147483648", -1.0)[0], 1.0);
}

#[test]
fn constants_and_saturated_functions_have_finite_derivatives() {
    let y = at("asin(1)*x + sqrt(0) + tanh(-1000*x)", Dual64::from_re(1.0).derivative());
    assert_eq!((y.re, y.eps), (FRAC_PI_2 - 1.0, FRAC_PI_2));
}

#[test]
fn variables_come_in_the_order_given_and_hide_constants() {
    let function = Expression::parse("e - b^e", &["b", "e"]).unwrap().function::<f64>();
    assert_eq!(std::thread::spawn(move || function(&[2.0, 3.0])).join().unwrap(), -5.0);
    assert!(Expression::parse("x", &["x"]).unwrap().function::<f64>()(&[]).is_nan());
}

#[test]
fn f32_rounds_a_literal_once() {
    // Just above halfway between two f32s; by way of f64 it would be halfway, and round down.
    assert_eq!(at("1.00000005960464477539062500001", 0_f32), 1.0 + f32::EPSILON);
}

#[cfg(feature = "mpfr")]
#[test]
fn constants_follow_the_precision_of_the_call() {
    use nlquad::{ComplexField, MpDyn, with_precision};

    let expression = Expression::parse("sin(pi*x) + 0.1*x*10 - ln(e*x)", &["x"]).unwrap();
    let function = with_precision(64, || expression.function::<MpDyn>());
    for bits in (64..4000).step_by(97).chain([1000, 64, 53]) {
        with_precision(bits, || {
            let residual = function(&[1.into()]).abs();
            assert!(residual < MpDyn::from(2).powi(3 - bits as i32), "{bits}: {residual}");
        });
    }
    for text in [".5", "5.e-1", "0.05E+1", "00.50"] {
        assert_eq!(at(text, MpDyn::from(0)), MpDyn::from(0.5), "{text}");
    }
    assert!(!at("sin(1e300000000)", MpDyn::from(0)).is_finite());
    assert!(!at("1e99999999999999999999999", MpDyn::from(0)).is_finite());
}
