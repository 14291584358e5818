//! The named rules keep the numbers, refusals and warnings of the first release.
//!
//! `recorded.txt` has a line for each seed, which that release wrote under `NLQUAD_RECORD=FILE`.

use fastrand::Rng;
use nlquad::{
    Error, Head, LinearWhen, Missing, Quadrature, RealField, Rule, Samples, Tail, Warning,
    family_named,
};
use num_dual::Dual64;

const SEEDS: u64 = 1200;
/// A square's mean rises infinitely fast with an end at 0. The first release gave a NaN or a wrong derivative.
const INFINITE_SLOPE: &str = "infinite slope";

fn pick<V: Clone>(random: &mut Rng, choices: &[V]) -> V {
    choices[random.u8(..choices.len() as u8) as usize].clone()
}

/// Multiples of 1/1024, which every type holds exactly.
fn draw_samples(random: &mut Rng) -> [Vec<f64>; 2] {
    let (len, is_even) = (pick(random, &[2, 3, 4, 7, 12, 12, 41, 600]), random.bool());
    let (mut place, mut level, kind) = (1.0, 900.0, random.u8(..4));
    let next = |k: usize| {
        place += if is_even { 0.25 } else { f64::from(random.u8(1..16)) / 32.0 };
        level *= 1.0 - f64::from(random.u8(1..64)) / (16 * len.max(8)) as f64;
        let value = match kind {
            0 => level,
            1 => level * k.min(3) as f64 / 3.0,
            2 => level * f64::from(random.u8(1..8)),
            _ => level * f64::from(random.i8(-2..5)),
        };
        (place, (value * 1024.0).round() / 1024.0)
    };
    let (x, y) = (0..len).map(next).unzip();
    [x, y]
}

/// What is the same in every type, and the numbers that are so to rounding.
fn outcome<T: RealField>(
    seed: u64,
    lift: fn(f64) -> T,
    lower: fn(&T) -> f64,
) -> (String, Vec<f64>) {
    let random = &mut Rng::with_seed(seed);
    let ([mut x, mut y], real) = (draw_samples(random), |x: f64| T::from_subset(&x));
    let (len, first, last) = (x.len(), x[0], x[x.len() - 1]);
    let inside = |random: &mut Rng| first + (last - first) * f64::from(random.u8(..=16)) / 16.0;
    let rule = pick(random, &[Rule::TwoPoint, Rule::TwoPoint, Rule::ThreePoint, Rule::Spline]);
    let family = pick(random, &["exp", "exp", "exp", "exp", "linear", "linear", "sinh", "power=2"]);
    let when = ["undefined", "undefined", "rising", "rising", "before-peak", "not-convex", "never"];
    let mut options = Quadrature::<T>::new(rule)
        .family(family_named(family).unwrap())
        .linear_when(pick(random, &when).parse::<LinearWhen>().unwrap())
        .log_x(random.u8(..5) == 0)
        .moment(pick(random, &[0, 0, 0, 0, 1, 1, 3]))
        .cumulative(random.u8(..3) == 0);
    options = match random.u8(..6) {
        0 => options.from(real(inside(random))),
        1 => options.from(real(0.5)).head(pick(random, &[Head::Zero, Head::Extend])),
        _ => options,
    };
    let tail = pick(random, &[Tail::Fit, Tail::Last, Tail::FitLast(3), Tail::Rate(real(8.0))]);
    options = match random.u8(..6) {
        0 | 1 => options.to(real(inside(random))),
        2 => options.to(real(pick(random, &[f64::INFINITY, last + 2.0]))).tail(tail),
        _ => options,
    };
    if len < 20 && random.u8(..8) == 0 {
        options = options.weight(|x: T| (T::one() + x.powi(2)).recip());
    }
    let place = 1 + random.u16(..len as u16 - 1) as usize;
    match random.u8(..10) {
        0 => x[place] = x[place - 1],
        1 | 2 => {
            y[place] = f64::NAN;
            options = options.missing(pick(random, &[Missing::Skip, Missing::Bridge]));
        }
        3 => [&mut x, &mut y].into_iter().for_each(|values| values.reverse()),
        4 => {
            [&mut x, &mut y].into_iter().for_each(|values| values.swap(0, place));
            options = options.sort(random.bool());
        }
        _ => {}
    }
    let sigma = vec![T::one(); len];
    let options = if len < 50 && random.u8(..4) == 0 { options.sigma(&sigma) } else { options };
    let (x, y): (Vec<_>, Vec<_>) = x.into_iter().zip(y).map(|(x, y)| (real(x), lift(y))).unzip();
    match options.integrate(&Samples::new(&x, &y).unwrap()) {
        Err(Error::NoDerivative) if family == "power=2" && y.iter().any(T::is_zero) => {
            (INFINITE_SLOPE.into(), Vec::new())
        }
        Err(error) => {
            let text = format!("{error:?}");
            (format!("{} {:?}", text.split(' ').next().unwrap(), error.index()), Vec::new())
        }
        Ok(found) => {
            let old = [
                Warning::TooFewSamples,
                Warning::OppositeSign,
                Warning::Overshoot,
                Warning::LargeTail,
            ];
            let warnings: Vec<_> = found.warnings.iter().filter(|w| old.contains(w)).collect();
            let fitted = found.tail.as_ref().map_or(0, |tail| tail.samples);
            let (rule, degree, linear) = (found.rule, found.degree, found.linear_intervals);
            let running = found.cumulative.map(|running| running[len / 2].clone());
            let numbers =
                [Some(found.value), running, found.sigma, found.tail.map(|tail| tail.rate)];
            let words = format!("{rule} {degree} {linear} {fitted} {warnings:?}");
            (words, numbers.iter().flatten().map(lower).collect())
        }
    }
}

/// With the type's epsilon.
fn outcome_in_some_type(seed: u64) -> ((String, Vec<f64>), f64) {
    match seed % 8 {
        0 => (outcome(seed, |y| y as f32, |y| f64::from(*y)), f32::EPSILON.into()),
        1 => (outcome(seed, |y| Dual64::new(y, y / 4.0 + 1.0), |y| y.re + y.eps), f64::EPSILON),
        #[cfg(feature = "mpfr")]
        2 => {
            use simba::scalar::SupersetOf;
            let lift = |y| nlquad::Mp::<96>::from_subset(&y);
            (outcome(seed, lift, |y| y.to_subset_unchecked()), f64::EPSILON)
        }
        _ => (outcome(seed, |y| y, |y| *y), f64::EPSILON),
    }
}

#[test]
fn the_named_rules_give_what_the_first_release_gave() {
    if let Ok(file) = std::env::var("NLQUAD_RECORD") {
        let line = |((words, numbers), _)| format!("{words}; {numbers:?}\n");
        std::fs::write(file, (0..SEEDS).map(outcome_in_some_type).map(line).collect::<String>())
            .unwrap();
    }
    let mut faults = Vec::new();
    let lines: Vec<_> = include_str!("recorded.txt").lines().collect();
    assert_eq!(lines.len() as u64, SEEDS);
    for (seed, line) in (0..).zip(lines).filter(|(seed, _)| cfg!(feature = "mpfr") || seed % 8 != 2)
    {
        let ((words, numbers), epsilon) = outcome_in_some_type(seed);
        let (recorded_words, recorded) = line.split_once("; ").unwrap();
        let recorded: Vec<f64> =
            recorded.split(['[', ']', ',', ' ']).flat_map(str::parse).collect();
        // Samples of both signs cancel, and the largest are 1,000.
        let scale = recorded.iter().fold(1000.0, |most, number| number.abs().max(most));
        // One derivative was NaN, which nothing need keep.
        let is_close = |(a, b): (&f64, &f64)| b.is_nan() || (a - b).abs() <= 8.0 * epsilon * scale;
        let agrees = numbers.len() == recorded.len() && numbers.iter().zip(&recorded).all(is_close);
        let is_corrected = words == INFINITE_SLOPE && [913, 1097].contains(&seed);
        if !(agrees && words == recorded_words || is_corrected) {
            faults.push(format!("seed {seed}: {words}; {numbers:?} is not {line}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
