//! The composite rules against SciPy's figures, their orders, and the rounding of long sums.

use fastrand::Rng;
use nlquad::{Exp, Linear, LinearWhen, Quadrature, Rule, Samples};

use crate::support::*;

const X: [f64; 8] = [0.0, 0.3, 1.1, 1.6, 3.0, 3.4, 5.0, 7.5];
const Y: [f64; 8] = [2.0, 3.5, 1.25, 4.0, 0.5, 2.75, 1.5, 0.25];

#[test]
fn the_linear_family_gives_what_scipy_does() {
    // trapezoid, simpson and make_interp_spline(k=5).integrate of SciPy, on the first 7 and on all 8.
    let expected = [
        [11.2375, 16.1096875, 29.184262658313926],
        [13.425, 18.11854801829268, -113.41192650153351],
    ];
    for (len, expected) in [7, 8].into_iter().zip(expected) {
        for (rule, expected) in RULES.into_iter().zip(expected) {
            assert_close(area(&Q::new(rule).family(Linear), &X[..len], &Y[..len]), expected, 1e-14);
        }
    }
}

#[test]
fn the_spline_of_ln_y_gives_what_scipy_does() {
    // quad of exp(make_interp_spline(x, log(y), k=5)).
    let x = grid(0.0, 8.0, 17);
    assert_close(area(&Q::spline(Exp), &x, &sample(&x, two_decays)), 1.249657178695713, 4.0 * EPS);
}

#[test]
fn on_an_even_grid_the_three_point_rule_is_the_papers() {
    let mean = |a: f64, b: f64| (b - a) / (b / a).ln();
    let q2 = 2.0 / 3.0 * (mean(9.0, 4.0) + mean(4.0, 1.5)) - mean(9.0, 1.5) / 3.0;
    assert_close(even(&Q::three_point(Exp), &[9.0, 4.0, 1.5]).unwrap().value, 2.0 * q2, 4.0 * EPS);
}

#[test]
fn each_rule_keeps_its_order_under_every_kernel() {
    type Kernel = (fn(Q<'static>) -> Q<'static>, fn(f64) -> f64);
    let kernels: [Kernel; 4] = [
        (|rule| rule, |_| 1.0),
        (|rule| rule.moment(3), |x| x.powi(3)),
        (|rule| rule.weight(f64::cos), f64::cos),
        (|rule| rule.log_x(true).moment(1), |x| x),
    ];
    for (with_kernel, kernel) in kernels {
        let exact = gauss(&|x| kernel(x) * two_decays(x), 1.0, 3.0);
        for (rule, order) in [(Rule::TwoPoint, 2.0), (Rule::ThreePoint, 4.0), (Rule::Spline, 6.0)] {
            let error = |points| {
                let x = sample(&grid(0.0, 1.0, points), |u| 1.0 + u + u * u);
                (area(&with_kernel(Q::new(rule)), &x, &sample(&x, two_decays)) - exact).abs()
            };
            let measured = (error(33) / error(65)).log2();
            assert!(measured > order - 0.25, "{rule} has order {measured}");
        }
    }
}

/// Asking for the error changes no area, but keeps the samples from the vector kernels.
#[test]
fn the_vector_path_equals_the_generic_path() {
    let mut random = Rng::with_seed(2);
    for len in (2..40).chain([4098, 4099, 16_386, 20_000, 20_001, 65_538, 65_539]) {
        let mut x = jittered(&mut random, 0.0, 1.0, len);
        let y: Vec<_> = (0..len).map(|_| (3.0 * random.f64()).exp() - 2.0).collect();
        let size = y.iter().fold(0.0, |most: f64, y| most.max(y.abs()));
        if len % 4 < 2 {
            x.reverse();
        }
        let step = (x[len - 1] - x[0]) / len as f64;
        for samples in [Samples::new(&x, &y).unwrap(), Samples::uniform(step, &y).unwrap()] {
            for (rule, when) in [Rule::TwoPoint, Rule::ThreePoint]
                .into_iter()
                .flat_map(|rule| [(rule, LinearWhen::Undefined), (rule, LinearWhen::Rising)])
            {
                let rule = Q::new(rule).linear_when(when);
                let total = rule.integrate(&samples).unwrap();
                let rule = rule.cumulative(true);
                let (vector, generic) = (
                    rule.integrate(&samples).unwrap(),
                    rule.error(true).integrate(&samples).unwrap(),
                );
                assert_eq!(
                    [total.linear_intervals, vector.linear_intervals],
                    [generic.linear_intervals; 2]
                );
                assert!((total.value - generic.value).abs() <= 4.0 * EPS * size);
                for (found, expected) in
                    vector.cumulative.unwrap().into_iter().zip(generic.cumulative.unwrap())
                {
                    assert!(
                        (found - expected).abs() <= 4.0 * EPS * size,
                        "{len}: {found} {expected}"
                    );
                }
            }
        }
    }
}

#[test]
fn ten_million_terms_sum_to_within_4_ulp() {
    // Whole numbers that fill the significand: their exact sum fits in an integer.
    let mut random = Rng::with_seed(4);
    let len = 10_000_001;
    let whole: Vec<u64> = (0..len).map(|_| random.u64(1 << 51..1 << 52)).collect();
    let trapezoid = |shift: u32| {
        let at = |k: usize| u128::from(whole[k] >> shift);
        (2 * (0..len).map(at).sum::<u128>() - at(0) - at(len - 1)) as f64 / 2.0
    };
    let narrow: Vec<_> = whole.iter().map(|n| (n >> 29) as f32).collect();
    let rule = Quadrature::two_point(Linear);
    for rule in [rule.clone(), rule.clone().cumulative(true), rule.from(0.0)] {
        let found = rule.integrate(&Samples::uniform(1.0, &narrow).unwrap()).unwrap().value;
        assert_close(found.into(), trapezoid(29), f32::EPSILON.into());
    }
    let wide: Vec<_> = whole.iter().map(|&n| n as f64).collect();
    assert_close(even(&Q::two_point(Linear), &wide).unwrap().value, trapezoid(0), EPS);

    // Equal terms round the same way every time, which is the worst case for a plain sum.
    let saw: Vec<_> = (0..len).map(|k| if k % 2 == 0 { 1.0 } else { 2.0 }).collect();
    assert_close(
        even(&Q::two_point(Exp), &saw).unwrap().value,
        1e7 * std::f64::consts::LOG2_E,
        2.0 * EPS,
    );
}

#[cfg(feature = "parallel")]
#[test]
fn any_count_of_threads_gives_the_same_bits() {
    let mut random = Rng::with_seed(5);
    let y: Vec<_> = (0..300_000).map(|_| (6.0 * random.f64()).exp()).collect();
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            [Q::two_point(Exp), Q::three_point(Exp).cumulative(true)]
                .map(|rule| even(&rule, &y).unwrap())
        })
    };
    assert!(on_threads(1) == on_threads(2) && on_threads(1) == on_threads(5));
}
