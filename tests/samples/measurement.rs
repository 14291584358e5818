//! Averages, folding, and the integrals of periodic curves.

use fastrand::Rng;
use nlquad::{Batch, Exp, Linear, Measurement, Missing, Quadrature, Rule, Samples, Tail};
use num_dual::Dual64;

use crate::support::*;

const INFINITY: f64 = f64::INFINITY;

fn periodic(period: usize, curve: impl Fn(f64) -> f64) -> Measurement<f64> {
    let y: Vec<_> = (0..period).map(|t| curve(t as f64) + curve((period - t) as f64)).collect();
    Measurement::new(&Samples::uniform(1.0, &y).unwrap(), None)
        .unwrap()
        .folded(period as f64)
        .unwrap()
}

/// For a linear rule, the error of the mean's area is the standard error of the replicates' areas.
#[test]
fn the_covariance_gives_the_scatter_of_the_areas() {
    let mut random = Rng::with_seed(21);
    let rows: Vec<Vec<f64>> = (0..13)
        .map(|_| {
            (0..8).scan(0.0, |walk, _| Some(*walk).inspect(|_| *walk += random.f64())).collect()
        })
        .collect();
    let curves: Vec<_> = rows.iter().map(|y| Samples::uniform(1.0, y).unwrap()).collect();
    let rule = Q::three_point(Linear).period(8.0).moment(2);
    let of_one = |curve| {
        rule.area(&Measurement::new(curve, None).unwrap().folded(8.0).unwrap().samples().unwrap())
            .unwrap()
    };
    let areas: Vec<_> = curves.iter().map(of_one).collect();
    for bin_size in [1, 3] {
        let bins: Vec<_> = areas
            .chunks_exact(bin_size)
            .map(|bin| bin.iter().sum::<f64>() / bin_size as f64)
            .collect();
        let (n, mean) = (bins.len() as f64, bins.iter().sum::<f64>() / bins.len() as f64);
        let variance = bins.iter().map(|area| (area - mean).powi(2)).sum::<f64>() / n / (n - 1.0);
        let measured =
            Measurement::of_curves(&curves, bin_size, Missing::Error).unwrap().folded(8.0).unwrap();
        let found =
            rule.clone().errors_of(&measured).integrate(&measured.samples().unwrap()).unwrap();
        assert_close(found.value, mean, 1e-14);
        assert_close(found.sigma.unwrap(), variance.sqrt(), 1e-13);
        assert_eq!((measured.replicates, measured.left_over), (Some(13 / bin_size), 13 % bin_size));
    }
}

#[test]
fn curves_that_share_no_x_are_independent_and_a_gap_is_left_out() {
    let (x, y) = ([0.0, 0.0, 0.0, 1.0, 1.0, 1.0], [1.0, 2.0, 6.0, 4.0, f64::NAN, 8.0]);
    let single: Vec<_> = (0..6).map(|k| Samples::new(&x[k..=k], &y[k..=k]).unwrap()).collect();
    let curves = Measurement::of_curves(&single, 1, Missing::Skip).unwrap();
    let points = Measurement::of_points(&Samples::new(&x, &y).unwrap(), 1, Missing::Skip).unwrap();
    assert_eq!((&curves.y, &curves.sigma), (&vec![3.0, 6.0], &points.sigma));
    [7.0 / 3.0, 0.0, 0.0, 4.0]
        .iter()
        .zip(curves.covariance.unwrap())
        .for_each(|(a, b)| assert_close(b, *a, 4.0 * EPS));
    assert_eq!(Measurement::of_curves(&single, 1, Missing::Error).unwrap_err().index(), Some(4));
}

#[test]
fn the_range_ends_at_half_the_period_and_infinity_has_no_image() {
    for period in [16, 17] {
        let (folded, length) = (periodic(period, |t| 3.0 * (-0.3 * t).exp()), period as f64);
        let samples = folded.samples().unwrap();
        assert!(folded.warnings.is_empty());
        assert_close(
            Q::auto().period(length).area(&samples).unwrap(),
            -10.0 * (-0.3 * length).exp_m1(),
            1e-6,
        );
        for (rule, tail) in
            RULES.into_iter().zip([Tail::Fit, Tail::Last, Tail::FitLast(4), Tail::Rate(0.3)])
        {
            let endless = Q::new(rule).period(length).to(INFINITY).tail(tail);
            assert_close(endless.clone().moment(2).area(&samples).unwrap(), 6.0 / 0.027, 1e-13);
            assert_close(
                endless.fit(&samples).unwrap().value(7.5).unwrap(),
                3.0 * (-2.25_f64).exp(),
                1e-13,
            );
            let bins = endless.integrate_bins(&samples, &[0.0, 2.0, INFINITY]).unwrap();
            assert_close(bins[1].value, 10.0 * (-0.6_f64).exp(), 1e-13);
            let twice = [&folded.y[..], &folded.y].concat();
            let batch = endless
                .integrate_batch(&Batch::new(&folded.x, &twice, [2, folded.x.len(), 1]).unwrap());
            assert_close(batch.unwrap().values[1], 10.0, 1e-13);
        }
    }
    let unfolded = Samples::uniform(1.0, &[9.0, 4.0, 2.0, 5.0]).unwrap();
    assert_eq!(Q::auto().period(4.0).area(&unfolded).unwrap_err().index(), Some(3));
    assert!(Q::two_point(Exp).period(20.0).to(8.0).area(&unfolded).is_err());
}

#[test]
fn the_gradient_goes_through_the_fit_of_the_image() {
    for (period, to) in [(16, INFINITY), (17, INFINITY), (17, 8.5), (16, 11.0)] {
        let folded = periodic(period, |t| (-0.3 * t).exp() + 2.0 * (-0.8 * t).exp());
        for tail in [None, Some(5)] {
            fn rule<T: nlquad::RealField + From<f64>>(
                period: usize,
                to: f64,
                tail: Option<usize>,
            ) -> Quadrature<'static, T> {
                let rule = Quadrature::new(Rule::ThreePoint)
                    .period((period as f64).into())
                    .to(to.into())
                    .moment(2);
                rule.tail(tail.map_or(Tail::Fit, Tail::FitLast))
            }
            let gradient = rule(period, to, tail).gradient(&folded.samples().unwrap()).unwrap();
            for (k, slope) in gradient.iter().enumerate() {
                let y: Vec<_> = folded
                    .y
                    .iter()
                    .enumerate()
                    .map(|(j, &y)| Dual64::new(y, f64::from(j == k)))
                    .collect();
                let area = rule(period, to, tail)
                    .area(&Samples::uniform(1.0.into(), &y).unwrap())
                    .unwrap();
                assert_close(*slope, area.eps, 1e-9);
            }
        }
    }
}

#[test]
fn a_wrong_period_is_doubted() {
    let y: Vec<_> = (0..16).map(|t| (0.5 * f64::from(t - 8)).cosh()).collect();
    let whole = Measurement::new(&Samples::uniform(1.0, &y).unwrap(), None).unwrap();
    assert_eq!(
        [15.0, 16.0, 17.0].map(|period| whole.clone().folded(period).unwrap().warnings.len()),
        [1, 0, 1]
    );
}
