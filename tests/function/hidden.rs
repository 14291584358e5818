//! Narrow features in a formula, against closed forms. `NLQUAD_HIDDEN_FEATURES` sets how many are drawn.

use nlquad::function::{Decimal, Formula};
use nlquad::{Expression, Quadrature, Rule, Samples};

/// In u = (x - C)/W: each shape, and its antiderivative.
const SHAPES: [[&str; 2]; 16] = [
    ["exp(-U^2)", "sqrt(pi)/2*erf(U)"],
    ["1/(1+U^2)", "atan(U)"],
    ["sech(U)^2", "tanh(U)"],
    ["-1/(1+U^2)^1.5", "-U/sqrt(1+U^2)"],
    ["exp(-abs(U))", "sign(U)*(1-exp(-abs(U)))"],
    ["max(0,1-abs(U))", "sign(U)*(1-max(0,1-abs(U))^2)/2"],
    ["abs(U-1)-2*abs(U)+abs(U+1)", "sign(U)*(1-max(0,1-abs(U))^2)"],
    ["sign(U)-sign(U-1)", "2*min(1,max(0,U))"],
    ["tanh(U)-tanh(U-3)", "2*min(3,max(0,U))+log1p(exp(-2*abs(U)))-log1p(exp(-2*abs(U-3)))"],
    ["erfc(U)*W", "(U*erfc(U)-exp(-U^2)/sqrt(pi))*W"],
    ["W/(1+exp(-U))", "(max(0,U)+log1p(exp(-abs(U))))*W"],
    ["min(1,U^2)-1", "min(1,max(-1,U))^3/3-min(1,max(-1,U))"],
    ["floor(3/(2+U^2))", "min(1,max(-1,U))"],
    ["sqrt(max(0,1-U^2))", "(asin(min(1,max(-1,U)))+min(1,max(-1,U))*sqrt(max(0,1-U^2)))/2"],
    ["U^2*exp(-U^2)", "sqrt(pi)/4*erf(U)-U*exp(-U^2)/2"],
    ["1/cosh(U)", "2*atan(tanh(U/2))"],
];

/// Each background with its limits and its integral.
const BACKGROUNDS: [[&str; 4]; 8] = [
    ["1", "0", "1", "1"],
    ["exp(x)", "0", "1", "e-1"],
    ["2+sin(9*x)", "-1", "3", "8+(cos(9)-cos(27))/9"],
    ["1/sqrt(x)", "0", "1", "2"],
    ["-ln(1-x)", "0", "1", "1"],
    ["1/(1+x^2)", "0", "100", "atan(100)"],
    ["0", "0", "2", "0"],
    ["exp(-x)", "0", "inf", "1"],
];

/// Whether it is within half a unit of its last digit of a closed form.
fn is_right(found: &Decimal, exact: &str) -> bool {
    let exponent =
        found.to_string().split_once('e').map_or(0, |(_, exponent)| exponent.parse().unwrap());
    let miss = format!("({found}-({exact}))/1e{}", exponent + 1 - found.digits() as i32);
    #[cfg(feature = "mpfr")]
    let miss =
        Expression::parse(&miss, &[]).unwrap().function::<nlquad::Mp<300>>()(&[]).as_ref().to_f64();
    // The integral of a constant is a way to work it out in 100 bits.
    #[cfg(not(feature = "mpfr"))]
    let miss = Formula::parse(&format!("9+{miss}"), "0", "1")
        .unwrap()
        .digits(4)
        .integrate()
        .unwrap()
        .value
        .to_f64()
        - 9.0;
    miss.abs() <= 0.500_001
}

fn draw(random: &mut fastrand::Rng, [a, b]: [f64; 2]) -> [String; 2] {
    let share = if random.u8(..4) == 0 {
        10_f64.powf(-4.0 * random.f64()) * 0.9
    } else {
        0.02 + 0.96 * random.f64()
    };
    [
        format!("{:.1$e}", a + (b - a) * share, random.usize(1..9)),
        format!("{:.2e}", 10_f64.powf(-2.0 - 7.0 * random.f64())),
    ]
}

fn written(text: &str, x: &str, [centre, width]: &[String; 2]) -> String {
    format!("({})", text.replace('U', &format!("(({x}-({centre}))/W)")).replace('W', width))
}

#[test]
fn no_feature_hides_in_an_integrand() {
    let count = std::env::var("NLQUAD_HIDDEN_FEATURES").map_or(128, |count| count.parse().unwrap());
    let (mut random, mut refused, mut proved) = (fastrand::Rng::with_seed(16), Vec::new(), 0);
    for round in 0..count {
        let (shape, [background, a, b, area]) = (round % 16, BACKGROUNDS[round / 16 % 8]);
        // Some shapes do not fall, or fall only by cancelling, toward infinity.
        let b = if b == "inf" && matches!(shape, 6 | 8 | 10 | 11) { "700" } else { b };
        let [shape, antiderivative] = SHAPES[shape];
        let feature = draw(&mut random, [a, b].map(|x| x.parse::<f64>().unwrap().min(50.0)));
        let height = format!(
            "{}/{}",
            [1.0, 0.5, 1e-3, 1e-6][random.usize(..4)],
            if random.bool() { &feature[1] } else { "1" }
        );
        let integrand = format!("{background}+{height}*{}", written(shape, "x", &feature));
        let [first, last] =
            [a, if b == "inf" { "1e40" } else { b }].map(|x| written(antiderivative, x, &feature));
        let exact = format!("{area}+{height}*{}*({last}-{first})", feature[1]);
        match Formula::parse(&integrand, a, b).unwrap().integrate() {
            Ok(found) => {
                assert!(is_right(&found.value, &exact), "{integrand} {a} {b}: {}", found.value);
                proved += usize::from(found.rigorous);
            }
            Err(failure) => refused.push(format!("{integrand} {a} {b}: {}", failure.reason)),
        }
    }
    println!("of {count}, {proved} are proved and {} refused: {refused:#?}", refused.len());
    assert!(50 * refused.len() <= count && 2 * proved > count, "{refused:#?}");
}

#[test]
fn no_feature_hides_in_a_typed_weight() {
    let mut random = fastrand::Rng::with_seed(17);
    for round in 0..48 {
        let ([shape, antiderivative], samples) =
            (SHAPES[round % 16], if round % 32 == 1 { 4200 } else { [2, 9, 300][round % 3] });
        let feature = draw(&mut random, [0.0, 1.0]);
        let weight = Expression::parse(&written(shape, "x", &feature), &["x"]).unwrap();
        let [first, last] = ["0", "1"].map(|x| written(antiderivative, x, &feature));
        let exact = Expression::parse(&format!("{}*({last}-{first})", feature[1]), &[])
            .unwrap()
            .function::<f64>()(&[]);
        let (y, step) = (vec![1.0; samples], 1.0 / (samples - 1) as f64);
        let (rule, y) = (
            Quadrature::new([Rule::Auto, Rule::TwoPoint][round / 24]).typed_weight(&weight),
            Samples::uniform(step, &y).unwrap(),
        );
        let (found, slopes) = (
            rule.area(&y).unwrap(),
            rule.gradient(&y).unwrap_or_else(|error| panic!("{weight} on {samples}: {error}")),
        );
        // In f64, x itself moves the feature, and the terms of some shapes cancel.
        let allowed = f64::EPSILON
            * (16.0 + if round % 16 == 6 { 1.0 / feature[1].parse::<f64>().unwrap() } else { 0.0 });
        assert!((found - exact).abs() <= allowed, "{weight} on {samples}: {found} for {exact}");
        assert!(
            (slopes.iter().sum::<f64>() - exact).abs() <= 4.0 * allowed,
            "{weight} on {samples}"
        );
    }
}

#[test]
fn a_typed_weight_keeps_a_peak_in_the_tail() {
    let (weight, y) =
        (Expression::parse("exp(-((x-7)/0.001)^2)", &["x"]).unwrap(), [1.0, (-1_f64).exp()]);
    let found = Quadrature::two_point(nlquad::Exp)
        .typed_weight(&weight)
        .tail(nlquad::Tail::Last)
        .to(f64::INFINITY)
        .area(&Samples::uniform(1.0, &y).unwrap());
    let exact = 0.001 * std::f64::consts::PI.sqrt() * (0.25e-6_f64 - 7.0).exp();
    assert!((found.unwrap() / exact - 1.0).abs() < 1e-12);
}

#[test]
fn hard_cases_of_each_kind_are_right() {
    for line in include_str!("hard.txt").lines() {
        let [integrand, a, b, exact] = line.split("; ").collect::<Vec<_>>().try_into().unwrap();
        for digits in if cfg!(feature = "mpfr") { vec![15, 30] } else { vec![12] } {
            match Formula::parse(integrand, a, b).unwrap().digits(digits).integrate() {
                Ok(found) => {
                    assert!(is_right(&found.value, exact), "{integrand}: {}", found.value)
                }
                Err(failure) => assert!(
                    digits == 12 && integrand.starts_with("x^120"),
                    "{integrand}: {failure}"
                ),
            }
        }
    }
}
