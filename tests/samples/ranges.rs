//! Limits at the edge of what the samples allow, and bins.

use fastrand::Rng;
use nlquad::{Error, Exp, Head, LinearWhen, Missing, Quadrature, Samples};
use num_dual::Dual64;

use crate::support::*;

const NAN: f64 = f64::NAN;

#[test]
fn a_limit_beyond_an_end_by_rounding() {
    let rule = Q::two_point(Exp);
    assert_close(area(&rule.clone().to(0.8), &[0.0, 0.799_999_999_999_999_9], &[1.0; 2]), 0.8, EPS);
    assert_close(area(&rule.clone().from(0.3), &[0.1 + 0.2, 1.0], &[1.0; 2]), 0.7, EPS);
    assert!(on(&rule.to(0.800_001), &[0.0, 0.8], &[1.0; 2]).is_err());
}

#[test]
fn a_bad_sample_outside_the_range() {
    for (rule, bad) in
        RULES.into_iter().flat_map(|rule| [(Q::new(rule), NAN), (Q::new(rule), f64::INFINITY)])
    {
        let y = [bad, 8.0, 4.0, 2.0, bad];
        let found = even(&rule.clone().from(1.0).to(3.0).cumulative(true).error(true), &y).unwrap();
        assert_close(found.value, 8.656_170_245_333_78, 2.0 * EPS);
        assert_eq!(found.cumulative.unwrap()[3..], [found.value; 2]);
        // An interval that the range enters needs both its samples.
        assert_eq!(even(&rule.clone().from(0.9).to(3.0), &y).unwrap_err().index(), Some(0));
        assert!(even(&rule.clone().from(1.0).to(3.1), &y).is_err());
        assert!(even(&rule.from(1.0), &y).is_err());
    }
    let (x, y, power_laws) =
        ([0.0, 1.0, 2.0, 4.0], [9.0, 8.0, 2.0, 0.5], Q::two_point(Exp).log_x(true));
    assert_close(area(&power_laws.clone().from(1.0), &x, &y), 6.0, 2.0 * EPS);
    assert_eq!(on(&power_laws.from(0.5), &x, &y).unwrap_err().index(), Some(0));
}

#[test]
fn x_must_be_in_order_outside_the_range_too() {
    let (y, rules) = (vec![1.0; 40], [Q::two_point(Exp), Q::three_point(Exp)]);
    for (rule, k) in rules.iter().flat_map(|rule| (2..39).map(move |k| (rule, k))) {
        let mut x = grid(0.0, 39.0, 40);
        x[k] -= 1.5;
        assert_eq!(on(&rule.clone().from(10.2).to(30.7), &x, &y).unwrap_err().index(), Some(k));
        assert_eq!(on(rule, &x, &y).unwrap_err().index(), Some(k));
    }
}

#[test]
fn a_power_law_down_to_zero() {
    let rule = Q::two_point(Exp).log_x(true).from(0.0).head(Head::Extend);
    assert_close(area(&rule, &[1.0, 4.0], &[1.0, 0.5]), 4.0, 4.0 * EPS);
    assert_close(area(&rule, &[1.0, 4.0], &[1.0, 16.0]), 64.0 / 3.0, 4.0 * EPS);
    assert_close(area(&rule.clone().moment(1), &[1.0, 4.0], &[1.0, 0.125]), 4.0, 4.0 * EPS);
    for last in [0.25, 0.125] {
        assert!(matches!(on(&rule, &[1.0, 4.0], &[1.0, last]), Err(Error::Extrapolation { .. })));
    }
}

/// Dual numbers go piece by piece, and f64 by blocks of vectors.
#[test]
fn whole_intervals_in_bulk_agree_with_their_pieces() {
    fn rule<T: nlquad::RealField>(trial: usize) -> Quadrature<'static, T> {
        let when = [LinearWhen::Undefined, LinearWhen::Rising, LinearWhen::NotConvex][trial % 3];
        let rule = Quadrature::two_point(Exp).linear_when(when).missing(Missing::Bridge);
        rule.moment([0, 1, 2, 7, 16][trial % 5]).log_x(trial % 7 < 2)
    }
    let mut random = Rng::with_seed(1);
    for trial in 0..210 {
        let (len, rate) = (random.usize(2..700), 10_f64.powf(5.0 * random.f64() - 4.0));
        let x = jittered(&mut random, 0.01, 3.0, len);
        let mut y: Vec<_> = x.iter().map(|_| (3.0 * rate * random.f64()).exp()).collect();
        y[len / 2] = [NAN, 0.0, 1.0][random.usize(..3)];
        let [dual_x, dual_y] =
            [&x, &y].map(|values| values.iter().map(|&v| Dual64::from(v)).collect::<Vec<_>>());
        let by_pieces = rule(trial).integrate(&Samples::new(&dual_x, &dual_y).unwrap()).unwrap();
        let in_bulk = on(&rule(trial), &x, &y).unwrap();
        assert_close(in_bulk.value, by_pieces.value.re, 32.0 * EPS);
        assert_eq!(in_bulk.linear_intervals, by_pieces.linear_intervals);
    }
}

#[test]
fn each_bin_is_the_integral_between_its_edges() {
    let (x, sigma) = (grid(0.0, 6.0, 25), [0.01; 25]);
    let y = sample(&x, two_decays);
    let (samples, edges) =
        (Samples::new(&x, &y).unwrap(), [0.1, 0.2, 0.5, 3.3, 7.0, 8.0, f64::INFINITY]);
    for rule in RULES.map(|rule| Q::new(rule).error(true).sigma(&sigma).moment(1)) {
        let alone =
            |ends: &[f64]| rule.clone().from(ends[0]).to(ends[1]).integrate(&samples).unwrap();
        assert_eq!(
            rule.integrate_bins(&samples, &edges).unwrap(),
            edges.windows(2).map(alone).collect::<Vec<_>>()
        );
    }
    for edges in [&[1.0][..], &[1.0, 1.0], &[2.0, 1.0], &[0.0, NAN, 1.0]] {
        assert!(matches!(Q::auto().integrate_bins(&samples, edges), Err(Error::Argument { .. })));
    }
}

#[test]
fn bins_share_one_head() {
    let (rule, samples) =
        (Q::two_point(Exp).head(Head::Zero), Samples::new(&[2.0, 3.0], &[8.0, 8.0]));
    let bins = rule.integrate_bins(&samples.unwrap(), &[0.0, 1.0, 3.0]).unwrap();
    assert_eq!([bins[0].value, bins[1].value], [2.0, 14.0]);
}
