//! Families from a typed shape.

use std::f64::consts::{FRAC_PI_2, LN_2};

use fastrand::Rng;
use nlquad::{Family, Rule, Samples, family_named};
use num_dual::{Dual3_64, DualNum};

use crate::support::*;

const LOGISTIC: &str = "shape=1/(1+exp(-u))";
const AIDS: &str = ";inverse=ln(y/(1-y));antiderivative=ln(1+exp(u))";

fn family(name: &str) -> Box<dyn Family<f64>> {
    family_named(name).unwrap()
}

fn refusal(name: &str) -> String {
    family_named::<f64>(name).err().unwrap_or_else(|| panic!("{name} is taken")).to_string()
}

#[test]
fn a_shape_alone_is_enough() {
    let logistic = area(
        &Q::two_point(family(LOGISTIC)),
        &[-1.0, 2.0],
        &[0.268_941_421_369_995_1, 0.880_797_077_977_882_4],
    );
    assert_close(logistic, 1.813_666_323_524_749_7, 4.0 * EPS);
    let y = [1.0, 0.157_299_207_050_285_13, 0.004_677_734_981_047_266];
    assert_close(
        even(&Q::two_point(family("shape=erfc(u)")), &y).unwrap().value,
        0.563_211_560_832_804_8,
        4.0 * EPS,
    );
}

#[test]
fn typed_shapes_agree_with_the_built_in_families() {
    let mut random = Rng::with_seed(20);
    for (typed, built_in) in [
        ("exp(u)", "exp"),
        ("sinh(u)", "sinh"),
        ("u^2;domain=0,inf", "power=2"),
        ("1/u;domain=0,inf", "power=-1"),
    ] {
        let (typed, built_in) = (family(&format!("shape={typed}")), family(built_in));
        for trial in 0..40 {
            let (x, level) = (jittered(&mut random, 1.0, 4.0, 9), 10_f64.powi(random.i32(-40..40)));
            let spread = [0.0, 1e-15, 1e-9, 1e-4, 0.1][trial % 5];
            let mut y: Vec<_> =
                x.iter().map(|x| level * (spread * (x + random.f64())).exp()).collect();
            y[3] = y[2];
            for rule in [Rule::TwoPoint, Rule::ThreePoint, Rule::Spline] {
                let rule =
                    [Q::new(rule), Q::new(rule).from(1.3).moment(1), Q::new(rule).log_x(true)]
                        [trial % 3]
                        .clone();
                assert_close(
                    area(&rule.clone().family(&typed), &x, &y),
                    area(&rule.family(&built_in), &x, &y),
                    1e-13,
                );
            }
            let [a, b] = [(); 2].map(|()| 10_f64.powf(140.0 * (random.f64() - 0.5)));
            assert_close(typed.mean(a, b), built_in.mean(a, b), 1e-13);
        }
    }
}

/// ln(1 + eᵘ) and ln(y/(1 - y)) lose their digits far out, and must not be used there.
#[test]
fn an_inverse_and_an_antiderivative_change_no_digit() {
    let (aided, mut random) = (family(&format!("{LOGISTIC}{AIDS}")), Rng::with_seed(2));
    for _ in 0..2000 {
        let (u, width) = (-45.0 + 50.0 * random.f64(), 10_f64.powf(1.0 - 4.0 * random.f64()));
        let [a, b] = [u, u + width].map(|u| 1.0 / (1.0 + (-u).exp()));
        let (width, mean) = ((u + width) - u, aided.mean(a, b));
        assert_close(mean, (a * width.exp_m1()).ln_1p() / width, 1e-13 + EPS / (1.0 - b));
    }
    let rough = family("shape=sinh(u);inverse=ln(y+sqrt(y^2+1));antiderivative=cosh(u)-1");
    for [a, b] in [[-1e12, -3e11], [1e-12, 3e-12], [-1.0, 2.0]] {
        assert_close(rough.mean(a, b), family("sinh").mean(a, b), 1e-14);
    }
}

#[test]
fn a_domain_or_an_edge_bounds_the_range() {
    let (sine, root, logistic) =
        (family("shape=sin(u);domain=-pi/2,pi/2"), family("shape=sqrt(u)"), family(LOGISTIC));
    assert_close(sine.mean(0.0, 1.0), 1.0 / FRAC_PI_2, 4.0 * EPS);
    assert_close(root.mean(0.0, 3.0), 2.0, 16.0 * EPS);
    assert_close(family("shape=asin(u)").mean(0.0, FRAC_PI_2), FRAC_PI_2 - 1.0, 16.0 * EPS);
    assert_close(family("shape=ln(u)").mean(0.0, LN_2), 2.0 * LN_2 - 1.0, 4.0 * EPS);
    assert_close(family("shape=u^3").mean(-1.0, 8.0), 1.25, 4.0 * EPS);
    assert_close(family("shape=u^3").mean(0.0, 8e-240), 2e-240, 16.0 * EPS);
    assert_close(family("shape=expm1(u)/u").inverse(1.5 / 2.5_f64.ln()), 2.5_f64.ln(), 16.0 * EPS);
    assert_close(family("shape=gamma(u);domain=2,inf").inverse(24.0), 5.0, 4.0 * EPS);
    assert_close(family("shape=exp(u)/(1+exp(u))").inverse(0.75), 3_f64.ln(), 8.0 * EPS);
    assert_close(family("shape=tanh(u-1000)").inverse(0.5), 1000.0 + 0.5_f64.atanh(), 4.0 * EPS);
    assert!(sine.passes_through(&-1.0, &1.0) && root.passes_through(&0.0, &1e100));
    assert!(!sine.passes_through(&0.0, &1.01) && !root.passes_through(&-1e-9, &1.0));
    assert!(!logistic.passes_through(&0.0, &0.5) && !logistic.passes_through(&0.5, &1.0));
    let found = even(&Q::two_point(logistic), &[0.0, 0.25, 0.75, 1.0, 2.0]).unwrap();
    assert_eq!((found.linear_intervals, found.family.as_str()), (3, LOGISTIC));
    assert_close(found.value, 3.0, 4.0 * EPS);
}

#[test]
fn what_is_no_shape_is_refused_with_the_place() {
    for (shape, words) in [
        ("sin(u)", "turns, or has a pole, near u = "),
        ("u^2", "near u = 0;"),
        ("1/u", "`domain`"),
        ("tan(u)", "`domain`"),
        ("(u-300)^2", "near u = 3"),
        ("u+sin(1000*u)/100", "turns"),
        ("u+sign(u-1)", "jumps near u = 1;"),
        ("sign(u)*sqrt(u^2-1)", "has no value"),
        ("sin(u);domain=0,2", "near u = 1.6"),
        ("7", "constant"),
        ("ln(u);domain=-2,-1", "no values"),
        ("exp(x)", "shape: "),
        ("u;domain=1,0", "domain: 1 to 0"),
        ("u;domain=1", "domain: "),
        ("u;slope=1", "semicolon"),
        ("exp(u);inverse=log10(y)", "inverse: the shape is"),
        ("exp(u);inverse=ln(y)+1e-7", "inverse: "),
        ("u^2;domain=-inf,0;inverse=sqrt(y)", "inverse: "),
        ("exp(2*u);antiderivative=exp(2*u)", "antiderivative: the area"),
    ] {
        let message = refusal(&format!("shape={shape}"));
        assert!(message.contains(words), "{shape}: {message}");
    }
}

#[test]
fn every_function_has_its_slope() {
    let shapes = "-u sqrt(u) cbrt(u) expm1(u) ln(u) log1p(u) log2(u) log10(u) sin(u) cos(u) tan(u) sec(u) asin(u) acos(u) \
                  atan(u) sinh(u) cosh(u) tanh(u) asinh(u) acosh(u+1) atanh(u) erf(u) erfc(u) abs(u-2) u^u 2^(-u) u^0.3 u^-3 \
                  u*exp(u)/(1+u) max(u,u^2) min(u,u^2) besselj(0,u) besselj(2,u) besselk(0,u) besselk(1,u)";
    for text in shapes.split_whitespace() {
        let on_duals = nlquad::Expression::parse(text, &["u"]).unwrap().function::<Dual3_64>();
        let slope = family(&format!("shape={text};domain=0.5,0.9")).slope(0.7);
        assert_close(slope, on_duals(&[Dual3_64::from(0.7).derivative()]).v1, 1e-13);
    }
}

#[test]
fn derivatives_and_error_bars_follow_the_shape() {
    let (typed, p) =
        (family_named::<Dual3_64>("shape=exp(u)").unwrap(), Dual3_64::from(2.0).derivative());
    for other in [2.0, 2.0 + 1e-9, 0.01] {
        let (found, expected) = (typed.mean(p, other.into()), nlquad::log_mean(p, other.into()));
        [(found.v1, expected.v1), (found.v2, expected.v2), (found.v3, expected.v3)]
            .into_iter()
            .for_each(|(a, b)| assert_close(a, b, 1e-13));
    }
    assert_close(typed.inverse(p).v3, p.ln().v3, 1e-14);
    let samples = Samples::uniform(1.0, &[8.0, 5.0, 2.0, 1.0, 0.75, 0.5, 0.25]).unwrap();
    for &rule in &RULES[..3] {
        let [own, other] = ["shape=exp(u)", "exp"]
            .map(|name| Q::new(rule).family(family(name)).gradient(&samples).unwrap());
        own.iter().zip(other).for_each(|(own, other)| assert_close(*own, other, 1e-12));
    }
    let logs = Samples::uniform(1.0, &[0.0, -2000.0]).unwrap();
    assert_close(
        Q::two_point(family("shape=exp(u)")).log_integrate(&logs).unwrap().value,
        -2000_f64.ln(),
        1e-13,
    );
}

#[cfg(feature = "mpfr")]
#[test]
fn it_keeps_the_digits_of_mpfr() {
    use nlquad::{ComplexField, Quadrature};
    type Wide = nlquad::Mp<192>;
    let y = ["3", "3", "2.9999999999999999999999999", "2", "1.5", "1.25", "1e-1"]
        .map(|text| text.parse::<Wide>().unwrap());
    let samples = Samples::uniform(Wide::from(1), &y).unwrap();
    // The aids are right to f64 only.
    for names in
        [["shape=exp(u);inverse=log2(y)*0.6931471805599453", "exp"], ["shape=sinh(u)", "sinh"]]
    {
        for rule in [Rule::TwoPoint, Rule::ThreePoint, Rule::Spline] {
            let [own, other] = names.map(|name| {
                Quadrature::new(rule).family(family_named(name).unwrap()).area(&samples).unwrap()
            });
            assert!((own - other).abs() < Wide::from(1e-54), "{names:?} {rule}");
        }
    }
    let tiny: Wide = "1e-500".parse().unwrap();
    assert!(
        (family_named::<Wide>("shape=exp(u)").unwrap().inverse(tiny.clone()) - tiny.ln()).abs()
            < Wide::from(1e-53)
    );
}
