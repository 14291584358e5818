//! Covariances, periods, and decays after a rise.

use nlquad::pade_laplace::Warning;
use nlquad::{Measurement, Missing, Samples};

use crate::*;

const TERMS: Terms = &[(1.0, 0.2), (2.0, 0.8)];

/// On 24 slices, with 3% of noise and a correlation of 0.9 between neighbours.
fn measured(replicates: usize, seed: u64) -> Measurement<f64> {
    let (mut random, y) = (fastrand::Rng::with_seed(seed), sum(TERMS, &grid(24, 23.0)));
    let mut replicate = |_| {
        let mut noise = normal(&mut random);
        let mut next = |y: &f64| {
            noise = 0.9 * noise + 0.19_f64.sqrt() * normal(&mut random);
            y * (1.0 + 0.03 * noise)
        };
        y.iter().map(&mut next).collect::<Vec<_>>()
    };
    let rows: Vec<_> = (0..replicates).map(&mut replicate).collect();
    let curves: Vec<_> = rows.iter().map(|y| Samples::uniform(1.0, y).unwrap()).collect();
    Measurement::of_curves(&curves, 1, Missing::Error).unwrap()
}

/// The share of the four parameters that lie within two stated errors.
fn cover(replicates: usize, trials: u64, has_few: bool) -> f64 {
    let within = |seed| {
        let measured = measured(replicates, seed);
        let found =
            auto().terms(2).errors_of(&measured).decompose(&measured.samples().unwrap()).unwrap();
        assert_eq!(
            found.warnings.iter().any(|own| matches!(own, Warning::FewReplicates { .. })),
            has_few
        );
        let of_term =
            |(term, (amplitude, rate)): (&nlquad::pade_laplace::Term<f64>, &(f64, f64))| {
                [
                    (term.rate - rate) / term.rate_error.unwrap(),
                    (term.amplitude - amplitude) / term.amplitude_error.unwrap(),
                ]
            };
        found.terms.iter().zip(TERMS).flat_map(of_term).filter(|score| score.abs() <= 2.0).count()
    };
    (0..trials).map(within).sum::<usize>() as f64 / (4 * trials) as f64
}

#[test]
fn the_errors_cover_the_truth_as_often_as_they_should() {
    let share = cover(200, 120, false);
    assert!((0.92..=0.98).contains(&share), "{share}");
}

#[test]
fn too_few_replicates_are_named_and_the_errors_still_hold() {
    for replicates in [12, 40] {
        let share = cover(replicates, 50, true);
        assert!(share >= 0.9, "{replicates}: {share}");
    }
}

#[test]
fn a_diagonal_covariance_is_the_error_bars() {
    let x = grid(24, 23.0);
    let (y, bars) =
        (with_noise(&sum(TERMS, &x), 1, |y| 0.01 * y), sum(&[(0.01, 0.2), (0.02, 0.8)], &x));
    let matrix: Vec<_> =
        (0..24 * 24).map(|k| if k % 25 == 0 { bars[k / 25].powi(2) } else { 0.0 }).collect();
    let [own, other] = [auto().covariance(&matrix), auto().sigma(&bars)]
        .map(|method| fit(method, &x, &y).unwrap());
    assert_close(own.chi_squared.unwrap(), other.chi_squared.unwrap(), 1e-10);
    assert_close(own.terms[1].rate_error.unwrap(), other.terms[1].rate_error.unwrap(), 1e-7);
    assert!(
        fit(auto().covariance(&matrix[1..]), &x, &y).unwrap_err().to_string().contains("24 rows")
    );
}

#[test]
fn periodic_terms_have_their_images() {
    let x = grid(13, 12.0);
    let images = sum(TERMS, &x.iter().map(|x| 24.0 - x).collect::<Vec<_>>());
    let y: Vec<_> = sum(TERMS, &x).iter().zip(images).map(|(own, image)| own + image).collect();
    let found = fit(auto().period(24.0).from(2.0), &x, &y).unwrap();
    assert_terms(&found, TERMS, 1e-11);
    assert_close(found.at(21.0), y[3], 1e-13);
    assert_close(fit(auto().period(24.0).origin(3.0), &x, &y).unwrap().at(12.0), y[12], 1e-13);
    assert_eq!(fit(auto().period(20.0), &x, &y).unwrap_err().index(), Some(11));
}

#[test]
fn a_rise_is_skipped_with_the_padding_but_not_with_zeros_that_the_decay_reaches() {
    let x = grid(300, 299.0);
    let counts = |rate: f64, floor: f64, end: f64| -> Vec<f64> {
        let mean = |x: f64| {
            floor
                + 5000.0
                    * if x < 20.0 {
                        (-(x - 20.0).powi(2) / 20.0).exp()
                    } else {
                        (rate * (20.0 - x)).exp()
                    }
        };
        x.iter().map(|&x| if x < end { mean(x).round() } else { 0.0 }).collect()
    };
    let padded = counts(0.05, 9.0, 280.0);
    let found = fit(auto().from_peak().background(true), &x, &padded).unwrap();
    assert_eq!((found.origin, found.padding), (20.0, 20));
    assert_terms(&found, &[(5000.0, 0.05)], 1e-3);
    assert!(fit(auto(), &x, &padded).unwrap_err().to_string().contains("`from peak`"));
    assert_eq!(fit(auto().from_peak(), &x, &counts(0.1, 0.0, 300.0)).unwrap().padding, 0);

    let recovery = with_noise(&sum(&[(5.0, 0.0), (-4.0, 0.02)], &x), 2, |_| 0.02);
    for method in [auto(), auto().from_peak()] {
        let message = fit(method, &x, &recovery).unwrap_err().to_string();
        assert!(message.contains("set `background`"), "{message}");
    }
}
