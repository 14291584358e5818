//! Results that are in range, by way of steps that might not be.

use std::f64::consts::LN_2;

use nlquad::{Exp, Head, Linear, LinearWhen, Power, Quadrature, Samples, Tail};
use num_dual::{Dual2_64, Dual64};

use crate::support::*;

#[test]
fn a_head_that_underflows_stays_an_exponential() {
    let extended = Q::two_point(Exp).head(Head::Extend);
    for start in [1060.0, 2000.0, 1e15] {
        let x = [start, start + 1.0, start + 2.0];
        let found = on(&extended.clone().from(0.0).cumulative(true), &x, &[1.0, 2.0, 4.0]).unwrap();
        assert_close(found.value, 4.0 / LN_2, 1e-4_f64.min(EPS * start));
        assert_eq!((found.linear_intervals, found.cumulative.unwrap()[2]), (0, found.value));
    }
    let quartic = area(&extended.log_x(true).from(1e-100), &[1.0, 2.0, 3.0], &[1.0, 16.0, 81.0]);
    assert_close(quartic, 48.6, 4.0 * EPS);
}

#[test]
fn a_head_is_level_before_a_rise_whatever_the_family() {
    for rule in [Q::two_point(Exp), Q::two_point(Linear)] {
        let head = rule.linear_when(LinearWhen::Rising).head(Head::Extend).from(0.0).to(1.0);
        assert_eq!(area(&head, &[1.0, 2.0, 3.0], &[2.0, 8.0, 4.0]), 2.0);
    }
}

#[test]
fn a_tail_is_fitted_in_any_unit_of_x() {
    for (unit, tail) in
        [1e-300, 1e-161, 1e170, 1e300].into_iter().zip([Tail::Last, Tail::Fit].repeat(2))
    {
        let rule = Q::two_point(Exp).to(f64::INFINITY).tail(tail);
        let x = [0.0, 1.0, 2.0, 3.0].map(|x| x * unit);
        assert_close(area(&rule, &x, &[16.0, 8.0, 4.0, 2.0]), 16.0 / LN_2 * unit, 4.0 * EPS);
    }
}

#[test]
fn a_moment_survives_a_power_of_x_that_is_out_of_range() {
    for (x_unit, y_unit, unit) in [(1e-100, 1e300, 1e-100), (1e100, 1e-300, 1e100)] {
        let (x, y) = ([1.0, 2.0, 4.0].map(|x| x * x_unit), [1.0, 0.5, 0.25].map(|y| y * y_unit));
        let third = Q::two_point(Exp).log_x(true).moment(3);
        for rule in [third.clone(), third.weight(|_| 1.0)] {
            assert_close(area(&rule, &x, &y), 21.0 * unit, 8.0 * EPS);
        }
    }
}

#[test]
fn a_root_may_touch_zero() {
    let root = Power::new(0.5).unwrap();
    for rule in RULES {
        let rule = Q::new(rule).family(root);
        assert!((2.0..2.3).contains(&area(&rule, &[0.0, 1.0, 2.0], &[0.0, 1.0, 2.02])));
        assert!(on(&rule, &[0.0, 0.25, 0.75], &[3.251, 0.0, 6.022]).is_ok());
    }
    // The mean is 2 (a² + ab + b²)/(3 (a + b)). By a it has the derivative 2a (a + 2b)/(3 (a + b)²).
    let by_first = |a: f64, b: f64| 2.0 * a * (a + 2.0 * b) / (3.0 * (a + b) * (a + b));
    let expected = by_first(4.0, 3.0).hypot(by_first(3.0, 4.0) + by_first(3.0, 0.0));
    let found = even(&Q::two_point(root).sigma(&[1.0, 1.0, 0.0]), &[4.0, 3.0, 0.0]).unwrap();
    assert_close(found.sigma.unwrap(), expected, 1e-14);
}

#[test]
fn a_power_keeps_its_derivatives_up_to_a_zero() {
    let y = [Dual64::new(4.0, 1.0), 0.0.into()];
    for (p, share) in [(1.0, 1.0 / 8.0), (2.0, 1.0 / 24.0)] {
        let rule = Quadrature::two_point(Power::new(p).unwrap()).from(Dual64::from(0.5));
        let area = rule.integrate(&Samples::uniform(1.0.into(), &y).unwrap()).unwrap().value;
        assert_close(area.eps, share, 4.0 * EPS);
    }
}

#[test]
fn dual_numbers_span_the_whole_range_of_x() {
    let x = [-1e308, -6e307, -2e307, 2e307, 6e307, 1e308].map(Dual2_64::from);
    let area = nlquad::integrate(&x, &[1e-10.into(); 6]).unwrap();
    assert_close(area.value.re, 2e298, 4.0 * EPS);
}
