//! Every rule and option on every dual type: a derivative is finite and right, or the call is an error.

// Each dual type compiles the whole engine, which one set of features can afford.
#![cfg(feature = "mpfr")]

use fastrand::Rng;
use nalgebra::DVector;
use nlquad::{
    Error, Head, Integral, LinearWhen, Missing, Quadrature, RealField, Result, Rule, Samples, Tail,
    family_named,
};
use num_dual::{
    Derivative, Dual2_64, Dual3_64, Dual32, Dual64, DualDVec64, DualSVec64, HyperDual64,
    HyperHyperDual64,
};

const RULES: [Rule; 5] = [Rule::TwoPoint, Rule::ThreePoint, Rule::Spline, Rule::Auto, Rule::Best];
const FAMILIES: [&str; 7] =
    ["", "linear", "sinh", "power=2", "power=-1.5", "power=0.5", "shape=u+u^3"];
const OPTIONS: usize = 13;
const CURVES: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Case {
    rule: Rule,
    family: &'static str,
    option: usize,
    curve: usize,
}

fn number<T: RealField>(x: f64) -> T {
    T::from_subset(&x)
}

/// Each depends smoothly on p, near 1.
fn curve<T: RealField>(which: usize, p: &T, x: &T) -> T {
    let (p, x) = (p.clone(), x.clone());
    match which {
        0 => (-p * x.clone()).exp() + (-x * number(2.0)).exp(),
        // Down to 1e-35, and through the bottom of f32 and of f64.
        1 => (-p * x.powi(2) * number(2.0)).exp(),
        2 => (-p * x.powi(2) * number(3.0)).exp(),
        3 => (-p * x.powi(2) * number(16.0)).exp(),
        4 => p * (x - number(1.0)).powi(2),
        5 => p * (x * number(1.5)).sin(),
        6 => p,
        _ => p * (x - number(3.0)).max(T::zero()),
    }
}

impl Case {
    fn integral<T: RealField>(self, p: T) -> Result<Integral<T>> {
        let x: Vec<T> = (2..=13).map(|k| number(f64::from(k) / 2.0)).collect();
        let mut y: Vec<T> = x.iter().map(|x| curve(self.curve, &p, x)).collect();
        let bars = vec![number::<T>(0.125); 12];
        let mut rule = Quadrature::new(self.rule);
        if !self.family.is_empty() {
            rule = rule.family(family_named::<T>(self.family)?);
        }
        let endless = number::<T>(f64::INFINITY);
        rule = match self.option {
            0 => rule,
            1 => rule.from(p.clone() * number(1.25)).to(p * number(5.25)),
            2 => rule.to(endless),
            3 => rule.to(endless).tail(Tail::Last).moment(1),
            4 => rule.from(number(0.25)).head(Head::Extend),
            5 => rule.from(T::zero()).head(Head::Zero),
            6 => rule.log_x(true),
            7 => rule.moment(2),
            8 => rule.weight(move |x: T| (x * p.clone()).cos()),
            9 => rule.cumulative(true),
            10 => rule.error(true).sigma(&bars),
            11 => rule.linear_when(LinearWhen::Rising),
            _ => {
                y[5] = number(f64::NAN);
                rule.missing(Missing::Bridge)
            }
        };
        rule.integrate(&Samples::new(&x, &y)?)
    }
}

fn cases(seed: u64, count: usize) -> impl Iterator<Item = Case> {
    let mut random = Rng::with_seed(seed);
    (0..count).map(move |k| Case {
        rule: RULES[k % RULES.len()],
        option: k / RULES.len() % OPTIONS,
        family: if random.bool() { "" } else { FAMILIES[random.usize(..FAMILIES.len())] },
        curve: random.usize(..CURVES),
    })
}

fn has_no_silent_nan<T: RealField>(seed: u64, p: T) {
    let mut faults = Vec::new();
    // These take a thousand halvings of an interval, too many for a type that allocates each number.
    let is_dear = |case: &Case| {
        std::mem::needs_drop::<T>() && case.family == "power=-1.5" && (1..=3).contains(&case.curve)
    };
    for case in cases(seed, 3 * RULES.len() * OPTIONS).filter(|case| !is_dear(case)) {
        match case.integral(p.clone()) {
            Ok(found) if format!("{found:?}").contains("NaN") => {
                faults.push(format!("{case:?}: {:?}", found.value))
            }
            // The preimage of a Gaussian tail under a power may be beyond the type.
            Err(Error::NoDerivative)
                if case.family.starts_with("power") && (1..=3).contains(&case.curve) => {}
            Err(Error::NoDerivative) => faults.push(format!("{case:?}: refused")),
            _ => {}
        }
    }
    assert!(
        faults.is_empty(),
        "{}: {} faults\n{}",
        std::any::type_name::<T>(),
        faults.len(),
        faults.join("\n")
    );
}

#[test]
fn first_derivatives_are_never_nan() {
    has_no_silent_nan(1, Dual64::new(1.0, 1.0));
    has_no_silent_nan(2, Dual32::new(1.0, 1.0));
    has_no_silent_nan(3, DualSVec64::<2>::new(1.0, Derivative::some([1.0, -2.0].into())));
    has_no_silent_nan(4, DualDVec64::new(1.0, Derivative::some(DVector::from_vec(vec![1.0, 3.0]))));
}

#[test]
fn higher_derivatives_are_never_nan() {
    has_no_silent_nan(5, Dual2_64::new(1.0, 1.0, 0.0));
    has_no_silent_nan(6, Dual3_64::new(1.0, 1.0, 0.0, 0.0));
    has_no_silent_nan(7, HyperDual64::new(1.0, 1.0, 1.0, 0.0));
    has_no_silent_nan(8, HyperHyperDual64::from_re(1.0).derivative1().derivative2().derivative3());
}

#[test]
fn a_sample_that_moves_through_the_zero_of_a_square_has_no_derivative() {
    let y = [Dual64::new(0.0, 1.0), 1.0.into(), 4.0.into()];
    let rule = Quadrature::two_point(nlquad::Power::new(2.0).unwrap());
    assert_eq!(
        rule.integrate(&Samples::uniform(1.0.into(), &y).unwrap()),
        Err(Error::NoDerivative)
    );
    let y = [0.0, 1.0, 4.0].map(|y| Dual64::new(y, y));
    assert!(
        (rule.area(&Samples::uniform(1.0.into(), &y).unwrap()).unwrap().eps - 8.0 / 3.0).abs()
            < 1e-15
    );
}

#[test]
fn the_named_rules_agree_with_differences_in_mpfr() {
    type Wide = nlquad::Mp<160>;
    let (step, mut faults, mut compared) = (2_f64.powi(-30), Vec::new(), 0);
    let is_quick =
        |case: &Case| case.option != 10 && (!case.family.starts_with("shape") || case.option == 0);
    for case in cases(9, 3 * RULES.len() * OPTIONS)
        .filter(|case| RULES[..3].contains(&case.rule) && is_quick(case))
    {
        let Ok(found) = case.integral(Dual3_64::new(1.0, 1.0, 0.0, 0.0)) else { continue };
        let at = |k: f64| case.integral(number::<Wide>(1.0 + k * step)).unwrap().value;
        let [far_low, low, middle, high, far_high] = [-2.0, -1.0, 0.0, 1.0, 2.0].map(at);
        let odd = high.clone() - low.clone();
        let differences: [Wide; 3] = [
            odd.clone() / Wide::from(2.0 * step),
            (high + low - middle * Wide::from(2.0)) / Wide::from(step * step),
            (far_high - far_low - odd * Wide::from(2.0)) / Wide::from(2.0 * step.powi(3)),
        ];
        let expected = differences.map(|own| own.as_ref().to_f64());
        let size = expected.iter().fold(found.value.re.abs(), |most, own| most.max(own.abs()));
        compared += 1;
        if ![found.value.v1, found.value.v2, found.value.v3]
            .iter()
            .zip(expected)
            .all(|(own, other)| (own - other).abs() <= 1e-10 * size)
        {
            faults.push(format!("{case:?}: {} against {expected:?}", found.value));
        }
    }
    assert!(faults.is_empty() && compared > 75, "{compared} compared\n{}", faults.join("\n"));
}
