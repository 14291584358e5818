//! What is no sum of decaying exponentials, and options that have no meaning.

use nlquad::Error;
use nlquad::pade_laplace::{Noise, PadeLaplace};

use crate::{TWO_TERMS, auto, fit, grid, sum, with_noise};

#[track_caller]
fn assert_refused(method: PadeLaplace<f64>, x: &[f64], y: &[f64], words: &str) {
    match fit(method, x, y) {
        Err(Error::Decomposition { reason, .. }) => assert!(reason.contains(words), "{reason}"),
        other => panic!("{:?}", other.map(|found| found.terms)),
    }
}

#[test]
fn other_shapes_are_named() {
    type Shape = fn(f64) -> f64;
    let shapes: [(Shape, &str); 7] = [
        (|x| (-0.3 * x).exp() * (2.0 * x).cos(), "oscillation"),
        (|x| 2.0 + (3.0 * x).sin(), "oscillation"),
        (|x| (0.3 * x).exp(), "grow"),
        (|x| (x - 5.0).cosh(), "grow"),
        (|x| x * (-x).exp(), "merge"),
        (|x| (-x).exp() + 0.1, "`background`"),
        (|_| 0.0, "noise"),
    ];
    let x = grid(50, 10.0);
    for (shape, words) in shapes {
        let y = with_noise(&x.iter().copied().map(shape).collect::<Vec<_>>(), 1, |_| 1e-3);
        assert_refused(auto(), &x, &y, words);
        assert_refused(auto().terms(1).refine(false), &x, &y, words);
    }
}

#[test]
fn too_little_to_go_on() {
    assert_refused(auto(), &[0.0, 1.0], &[2.0, 1.0], "too few samples");
    assert_refused(auto(), &[0.0, 0.0, 1.0, 1.0], &[2.0, 2.1, 1.0, 1.1], "too few samples");
    assert_refused(auto(), &grid(9, 1.0), &[3.0; 9], "constant");
    let x = grid(6, 3.0);
    let y = sum(TWO_TERMS, &x);
    assert_refused(auto().terms(3), &x, &y, "needs 7");
    assert_refused(auto().from(5.0), &x, &y, "holds 0");
}

#[test]
fn lone_samples_and_wide_error_bars() {
    let x = grid(50, 10.0);
    let mut spike = [0.0; 50];
    spike[0] = 1.0;
    for seed in 0..6 {
        let y = with_noise(&spike, seed, |_| if seed == 0 { 0.0 } else { 1e-3 });
        assert_refused(auto(), &x, &y, "gone by the second sample");
    }
    let mut y = sum(TWO_TERMS, &x);
    assert_refused(auto().sigma(&[9.0; 50]), &x, &y, "error bars");
    y[30] = 5.0;
    assert_eq!(fit(auto(), &x, &y).unwrap_err().index(), Some(30));
}

#[test]
fn a_surplus_term_is_never_passed_in_silence() {
    let x = grid(40, 8.0);
    for seed in 0..6 {
        let y = with_noise(&sum(TWO_TERMS, &x), seed, |_| if seed == 0 { 0.0 } else { 1e-3 });
        match fit(auto().terms(3), &x, &y) {
            Ok(found) => assert!(found.warnings[0].to_string().contains("fewer terms")),
            Err(error) => assert!(error.to_string().contains("support 2 terms"), "{error}"),
        }
    }
}

#[test]
fn bad_options_and_error_bars() {
    let (x, y) = ([0.0, 1.0, 2.0, 3.0], [8.0, 4.0, 2.0, 1.0]);
    let options = [
        (auto().terms(0), "terms"),
        (auto().terms(11), "terms"),
        (auto().from(2.0).to(1.0), "from"),
        (auto().to(f64::NAN), "to"),
        (auto().origin(f64::INFINITY), "origin"),
        (auto().refine(false).p0(0.0), "p0"),
        (auto().p0(1.0), "p0"),
        (auto().rule(nlquad::Rule::Spline), "rule"),
        (auto().family(nlquad::Linear), "family"),
        (auto().sigma(&[1.0; 4]).noise(Noise::Counts), "noise"),
    ];
    for (method, option) in options {
        assert!(matches!(fit(method, &x, &y), Err(Error::Argument { name, .. }) if name == option));
    }
    for bar in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let sigma = [bar, 0.1, 0.1, 0.1];
        assert_eq!(fit(auto().sigma(&sigma), &x, &y).unwrap_err().index(), Some(0));
        assert!(fit(auto().sigma(&sigma).from(1.0), &x, &y).is_ok());
    }
    assert!(matches!(fit(auto().sigma(&[1.0]), &x, &y), Err(Error::Length { .. })));
}

#[test]
fn wild_values_give_an_error_or_finite_decaying_terms() {
    let values = [0.0, 1.0, -1.0, 0.5, 3.0, 1e-3, 1e-300, 5e-324, 1e300, f64::MAX, -f64::MAX];
    let mut random = fastrand::Rng::with_seed(9);
    let mut answers = 0;
    for _ in 0..300 {
        let len = random.usize(3..9);
        let mut draw =
            || (0..len).map(|_| values[random.usize(..values.len())]).collect::<Vec<_>>();
        let (mut x, mut y) = (draw(), draw());
        if random.bool() {
            x = grid(len as u32, 1.0);
            y = y
                .iter()
                .enumerate()
                .map(|(k, wild)| 0.3_f64.powi(k as i32) + wild * 1e-3)
                .collect();
        }
        let method = auto().sort(true).background(random.bool()).refine(random.bool());
        for term in fit(method, &x, &y).iter().flat_map(|found| &found.terms) {
            assert!(term.rate > 0.0 && term.rate.is_finite() && term.amplitude.is_finite());
            answers += 1;
        }
    }
    assert!(answers > 0);
}
