//! Every digit of a formula's integral, against the closed forms of `reference.txt`.

use nlquad::function::{Decimal, Failure, Formula, Integral, Reason, Rule};

/// Each integrand with its limits and its value.
pub fn references() -> impl Iterator<Item = [&'static str; 4]> {
    let lines = include_str!("reference.txt").lines();
    lines.map(|line| line.split("; ").collect::<Vec<_>>().try_into().unwrap())
}

/// `-1.2345e6` rounded to nearest, in the same form.
pub fn rounded(exact: &str, digits: u32) -> String {
    let (mantissa, exponent) = exact.split_once('e').unwrap();
    let mut exponent: i64 = exponent.parse().unwrap();
    let mut kept: Vec<u8> = mantissa.bytes().filter(u8::is_ascii_digit).collect();
    kept.resize(digits as usize + 1, b'0');
    if kept.pop() >= Some(b'5') {
        let raised = kept.iter().rposition(|&digit| digit != b'9');
        kept[raised.unwrap_or(0) + 1..].fill(b'0');
        match raised {
            Some(place) => kept[place] += 1,
            None => (kept[0], exponent) = (b'1', exponent + 1),
        }
    }
    let (sign, kept) =
        (if exact.starts_with('-') { "-" } else { "" }, String::from_utf8(kept).unwrap());
    format!("{sign}{}{}{}e{exponent}", &kept[..1], if digits > 1 { "." } else { "" }, &kept[1..])
}

fn integrate(integrand: &str, a: &str, b: &str) -> Result<Integral<Decimal>, Failure<Decimal>> {
    Formula::parse(integrand, a, b).unwrap().integrate()
}

#[test]
fn the_default_digits_are_right() {
    let mut short = Vec::new();
    for [integrand, a, b, exact] in references() {
        let near: f64 = exact.parse().unwrap();
        let found = match integrate(integrand, a, b) {
            Err(_) if !cfg!(feature = "mpfr") && !near.is_normal() => continue,
            outcome => outcome.unwrap_or_else(|failure| panic!("{integrand}: {failure}")),
        };
        assert_eq!(found.value.to_string(), rounded(exact, found.value.digits()), "{integrand}");
        assert!(!near.is_normal() || (found.value.to_f64() - near).abs() <= found.error.to_f64());
        short.extend((found.value.digits() < 15).then_some(integrand));
    }
    // Without MPFR, a singularity at a limit such as 0.1 is known only to 100 bits.
    assert_eq!(short.len(), if cfg!(feature = "mpfr") { 0 } else { 3 }, "{short:?}");
}

#[test]
fn zero_is_zero_to_within_its_error() {
    let cases = [
        ("sin(x)", "0", "2*pi"),
        ("x*exp(-x^2)", "-inf", "inf"),
        ("sin(x)^2+cos(x)^2-1", "0", "1"),
        ("0", "0", "inf"),
        ("1/x", "0", "0"),
        ("x", "inf", "inf"),
    ];
    for (integrand, a, b) in cases {
        let found =
            integrate(integrand, a, b).unwrap_or_else(|failure| panic!("{integrand}: {failure}"));
        assert!(found.value.to_string() == "0" && found.error.to_f64() < 1e-25, "{found:?}");
    }
}

#[test]
fn a_peak_is_found_where_an_exponent_has_an_extreme() {
    // 3 + ∫ exp(-10⁸ sin² u) du = 3 + 10⁻⁴ √π (1 + 10⁻⁸/4 + ...)
    let found = integrate("1+exp(-1e8*sin(x)^2)", "1", "4").unwrap();
    let exact = 3.0 + 1e-4 * std::f64::consts::PI.sqrt() * (1.0 + 0.25e-8);
    assert!((found.value.to_f64() - exact).abs() < 1e-15, "{found:?}");
}

#[test]
fn failures_have_their_reasons() {
    let reason = |integrand, a, b| integrate(integrand, a, b).unwrap_err().reason;
    assert!(matches!(reason("tan(x)", "0", "pi/2"), Reason::Divergent { x, .. } if x > 1.57));
    assert!(matches!(reason("1+1e-30/x", "0", "1"), Reason::Divergent { x: 0.0, .. }));
    assert!(matches!(reason("x/(1+x^2)", "-inf", "inf"), Reason::Divergent { .. }));
    assert!(matches!(reason("1/(x*ln(x))", "2", "inf"), Reason::Divergent { .. }));
    assert!(matches!(reason("1/x", "-1", "1"), Reason::Singular { x: 0.0, .. }));
    assert!(matches!(reason("1/(x-0.3)", "0", "1"), Reason::Singular { x: 0.3, .. }));
    assert!(
        matches!(reason("sqrt(1000-x)*exp(-x)", "0", "inf"), Reason::NotFinite { x, .. } if x > 999.0)
    );
    assert!(matches!(reason("exp(-x)", "1e9", "2e9"), Reason::Vanishes));
    assert!(matches!(reason("floor(1e9*x)", "0", "1"), Reason::Crowded));
    assert!(matches!(reason("x", "0", "sqrt(-1)"), Reason::Argument(_)));
    for digits in [0, if cfg!(feature = "mpfr") { 100_001 } else { 16 }] {
        let outcome = Formula::parse("x", "0", "1").unwrap().digits(digits).integrate();
        assert!(matches!(outcome.unwrap_err().reason, Reason::Argument(_)));
    }
}

#[test]
fn a_value_halfway_between_two_roundings_gets_one() {
    let found = Formula::parse("x", "0", "0.5").unwrap().digits(2).integrate().unwrap();
    assert!(
        ["1.2e-1", "1.3e-1"].contains(&&*found.value.to_string()) && found.error.to_f64() >= 0.005
    );
}

#[test]
fn a_composite_rule_takes_sin_pi_as_zero() {
    let mut formula = Formula::parse("sin(x)", "0", "pi").unwrap().rule(Rule::TwoPoint).steps(2);
    let found = formula.integrate().unwrap();
    assert_eq!((&*found.value.to_string(), found.linear_intervals), ("1.57079632679490e0", 2));
}

#[test]
fn a_composite_rule_finds_a_zero_at_an_inner_node() {
    let sum = |integrand, b, rule, steps| {
        Formula::parse(integrand, "0", b).unwrap().rule(rule).steps(steps).integrate().unwrap()
    };
    for (rule, steps) in [(Rule::TwoPoint, 4), (Rule::TwoPoint, 100), (Rule::ThreePoint, 1)] {
        assert_eq!(sum("sin(x)", "2*pi", rule, steps).value.to_string(), "0", "{rule} {steps}");
    }
    // The intervals from 0 to 0.6 cancel. The others run from 0.3 to 0.7 in y.
    let exact: f64 = (3..7).map(|k| 0.01 / (1.0 / f64::from(k)).ln_1p()).sum();
    let found = sum("x-0.3", "1", Rule::TwoPoint, 10);
    assert!((found.value.to_f64() - exact).abs() < 1e-16 && found.linear_intervals == 2);
}
