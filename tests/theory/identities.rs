use nlquad::theory::{Check, Dual, Report, partials, verify, verify_family, verify_named};
use nlquad::{ComplexField, Custom, Error, Exp, RealField, log_mean};

use crate::assert_close;

const BENDING: &str = "q02 = -f*''/(6 f*'^2)";
const TEXTBOOK: &str = "(a-b)/(ln(a)-ln(b))";

fn broken(report: &Report) -> Vec<&str> {
    report.failures().map(|check| check.name).collect()
}

fn check<'a>(report: &'a Report, name: &str) -> &'a Check {
    report.checks.iter().find(|check| check.name == name).unwrap()
}

fn textbook<T: RealField + Copy>(a: T, b: T) -> T {
    (a - b) / (a.ln() - b.ln())
}

#[test]
fn partials_of_the_logarithmic_mean_are_its_taylor_coefficients() {
    // q(1, 1 + x) = x/ln(1 + x) = 1 + x/2 - x²/12 + x³/24, and q scales with f.
    let at_one: [&[f64]; 4] = [
        &[1.0, 0.5, -1.0 / 6.0, 0.25],
        &[0.5, 1.0 / 6.0, -1.0 / 12.0],
        &[-1.0 / 6.0, -1.0 / 12.0],
        &[0.25],
    ];
    for f in [1e-3, 1.0, 7.0, 49.0] {
        let (direct, limit) = (partials(log_mean, f).unwrap(), partials(textbook, f).unwrap());
        assert!(!direct.is_limit() && limit.is_limit());
        for (i, row) in at_one.iter().enumerate() {
            for (j, value) in row.iter().enumerate() {
                let expected = value * f.powi(1 - (i + j) as i32);
                assert_close(direct.get(i, j).unwrap(), expected, 4e-15);
                assert_close(
                    limit.get(i, j).unwrap(),
                    expected,
                    [1e-13, 1e-12, 1e-10, 1e-8][i + j],
                );
            }
        }
        assert_eq!((direct.get(2, 2), direct.get(usize::MAX, 1)), (None, None));
    }
    assert!(partials(textbook, -1.0).is_err() && partials(textbook, f64::NAN).is_err());
    assert!(partials(|a: Dual, b| a + (a - b).abs(), 1.0).is_err());
}

#[test]
fn built_in_families_pass_on_the_diagonal_itself_and_only_sinh_does_not_scale() {
    for family in ["exp", "linear", "sinh", "power=2", "power=1", "power=-1", "power=1/3"] {
        let report = verify_named(family, None).unwrap();
        assert!(report.passed && !report.is_limit, "{family}: {:?}", broken(&report));
        for name in ["scalably exact", "quasilinear"] {
            assert_eq!(check(&report, name).passed, family != "sinh", "{family}: {name}");
        }
        assert!(report.checks.iter().all(|check| check.tolerance < 1e-11), "{family}");
        assert_close(report.q2_weights[0], -1.0 / 3.0, 1e-14);
        assert_close(report.q2_weights[1], 2.0 / 3.0, 1e-14);
    }
}

#[test]
fn a_mean_that_is_zero_over_zero_passes_by_its_limit() {
    for (family, q) in [
        ("exp", TEXTBOOK),
        ("exp", "(b-a)/ln(b*(1/a))"),
        ("linear", "(a^2-b^2)/(2*(a-b))"),
        ("sinh", "(sqrt(1+b^2)-sqrt(1+a^2))/(asinh(b)-asinh(a))"),
        ("power=-1", "a*b*ln(a/b)/(a-b)"),
    ] {
        let report = verify_named(family, Some(q)).unwrap();
        assert!(report.passed && report.is_limit, "{q}: {:?}", broken(&report));
    }
    let guarded = verify(Exp, |a, b| if a == b { a } else { textbook(a, b) }).unwrap();
    assert!(guarded.passed && guarded.is_limit);
}

#[test]
fn any_power_passes_with_its_own_mean_and_fails_with_a_neighbours() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..12 {
        let p = 10_f64.powf(2.5 * rng.f64() - 1.3) * if rng.bool() { 1.0 } else { -1.0 };
        let q = format!("(a^(1+1/{p})-b^(1+1/{p}))/({p}+1)/(a^(1/{p})-b^(1/{p}))");
        let passes = |p, q| verify_named(&format!("power={p}"), q).unwrap().passed;
        assert!(passes(p, None) && passes(p, Some(&q)) && !passes(p * 1.000001, Some(&q)), "{p}");
    }
}

#[test]
fn the_classical_means_fail_against_exp_by_the_residuals_that_calculus_gives() {
    // f q02 is -1/6 for exp.
    for (q, own, family) in [
        ("sqrt(a*b)", -0.25, Some("power=-2")),
        ("2*a*b/(a+b)", -0.5, None),
        ("(a+b)/2", 0.0, Some("linear")),
    ] {
        let report = verify_named("exp", Some(q)).unwrap();
        assert_eq!(broken(&report), [BENDING, "exact", "affinely exact"], "{q}");
        assert!(!report.passed);
        assert_close(check(&report, BENDING).residual, f64::abs(own + 1.0 / 6.0), 1e-14);
        assert!(family.is_none_or(|family| verify_named(family, Some(q)).unwrap().passed));
    }
}

#[test]
fn a_slightly_lopsided_mean_fails_and_gives_other_weights() {
    let report = verify_named("exp", Some(&format!("{TEXTBOOK} + 1e-9*(a-b)"))).unwrap();
    for name in ["q10 = 1/2", "q01 = 1/2", "symmetric", "q2 weight alpha1 = -1/3", "q2 has order 5"]
    {
        assert!(broken(&report).contains(&name), "{name}");
    }
    assert_close(check(&report, "q10 = 1/2").residual, 1e-9, 1e-4);
    // On x², the weights of (1 - c) a + c b must give α1 c + α2 (1/4 + c) = 1/3.
    let [whole, halves] = verify_named("linear", Some("0.4*a + 0.6*b")).unwrap().q2_weights;
    assert_close(whole, -11.0 / 21.0, 1e-14);
    assert_close(halves, 16.0 / 21.0, 1e-14);
}

#[test]
fn every_check_can_fail() {
    let report = verify(Exp, |a: Dual, b: Dual| a.powi(4) * b * b).unwrap();
    assert_eq!(report.checks.len(), 22);
    assert!(report.checks.iter().all(|check| !check.passed && check.residual > 1e-4));
}

#[test]
fn noise_kinks_and_nan_do_not_pass() {
    for tail in ["+ 1e12 - 1e12", "+ abs(a-b)", "+ 0*sqrt(5-a)", "+ 1e-12*(a-b)^4"] {
        assert!(
            !verify_named("exp", Some(&format!("{TEXTBOOK} {tail}"))).unwrap().passed,
            "{tail}"
        );
    }
    assert!(!verify_named("linear", Some("(abs(a)+abs(b))/2")).unwrap().passed);
}

#[test]
fn a_users_family_passes_unless_its_three_functions_disagree() {
    type Part = fn(Dual) -> Dual;
    let run = |[shape, inverse, integral]: [Part; 3]| {
        verify_family(Custom::new(shape, inverse, integral))
    };
    let right: [[Part; 3]; 5] = [
        [Dual::tanh, Dual::atanh, |u| u.cosh().ln()],
        [Dual::exp, Dual::ln, Dual::exp],
        // None of the usual values is in its range.
        [|u| u.exp() + 30.0, |y| (y - 30.0).ln(), |u| u.exp() + u * 30.0],
        [Dual::recip, Dual::recip, |u| u.abs().ln()],
        [
            |u| u.atan() + 100.0,
            |y| (y - 100.0).tan(),
            |u| u * (u.atan() + 100.0) - (u * u).ln_1p() / 2.0,
        ],
    ];
    for parts in right {
        assert_eq!(broken(&run(parts).unwrap()), [""; 0]);
    }
    assert!(broken(&run([Dual::exp, Dual::ln, Dual::sinh]).unwrap()).contains(&"exact"));
    assert!(matches!(run([Dual::exp, Dual::log2, Dual::exp]), Err(Error::Argument { .. })));
}

#[test]
fn the_residual_of_a_property_is_free_of_the_unit() {
    // q(a, b) - q(b, a) is (b - a)/5, and |b - a| is at most twice the larger value.
    let report = verify_named("linear", Some("0.4*a + 0.6*b")).unwrap();
    assert!((0.2..=0.4).contains(&check(&report, "symmetric").residual));
}
