use nlquad::{Exp, Linear, Samples};

use crate::support::*;

/// The range, the last y (the first is 1), and moments 1, 8 and 30 by the paper's formula at 400 digits.
#[rustfmt::skip]
const MOMENTS: [([f64; 2], f64, [f64; 3]); 28] = [
    ([0.0, 1.0], 1.0, [0.5, 0.1111111111111111, 0.03225806451612903]),
    ([0.0, 1.0], 1.0001, [0.5000333329166861, 0.11112111106565833, 0.03226118951139435]),
    ([0.0, 1.0], 0.3, [0.23373325422855157, 0.037834367983650814, 0.010055295177660739]),
    ([0.0, 1.0], 20000.0, [1815.5836801047712, 1088.1965984732008, 491.8298369225903]),
    ([0.0, 1.0], 1e-13, [0.0011160455444439673, 2.089720584952846e-09, 2.0552675261965547e-14]),
    ([0.0, 1.0], 1e+12, [34881403373.80276, 27881665644.44232, 17193861643.206806]),
    ([0.0, 1.0], 1e-250, [3.017787152185823e-06, 5.80923903723992e-21, 7.224926884048147e-54]),
    ([2.0, 2.5], 1.0, [1.125, 366.96636284722223, 69879253591.0648]),
    ([2.0, 2.5], 1.0001, [1.1250583323958798, 366.9898308725224, 69885156325.83324]),
    ([2.0, 2.5], 0.3, [0.639841795114914, 179.3975604595813, 25724653276.484646]),
    ([2.0, 2.5], 20000.0, [2473.2855435208544, 1323138.793203563, 542774736877835.25]),
    ([2.0, 2.5], 1e-13, [0.03368627922481933, 4.5794143544049595, 23845222.13017504]),
    ([2.0, 2.5], 1e+12, [44911557668.685486, 26090435425151.195, 1.2881461169956088e+22]),
    ([2.0, 2.5], 1e-250, [0.0017379323744010538, 0.22313368298875477, 944946.4363973582]),
    ([-3.0, -1.0], 1.0, [-4.0, 2186.8888888888887, 19924948267224.066]),
    ([-3.0, -1.0], 1.0001, [-4.000166663333506, 2186.921681029353, 19925041661173.965]),
    ([-3.0, -1.0], 0.3, [-2.5535178724324505, 1848.290490041207, 18858890090619.47]),
    ([-3.0, -1.0], 20000.0, [-4854.003020548885, 57002.83457167068, 36456478481460.25]),
    ([-3.0, -1.0], 1e-13, [-0.19597942485447417, 370.9804329438965, 8202023798830.997]),
    ([-3.0, -1.0], 1e+12, [-77621627456.19775, 149302586213.99707, 1134492110989131.0]),
    ([-3.0, -1.0], 1e-250, [-0.0104109964170693, 22.585752258261873, 691294103100.4164]),
    ([-0.5, 2.0], 1.0, [1.875, 56.88910590277778, 69273666.06451613]),
    ([-0.5, 2.0], 1.0001, [1.8751458317709027, 56.89433966154464, 69280420.23871835]),
    ([-0.5, 2.0], 0.3, [0.734072236981227, 18.867110623625997, 21426416.12425296]),
    ([-0.5, 2.0], 20000.0, [8823.160971286494, 622212.9935539814, 1109169659159.4844]),
    ([-0.5, 2.0], 1e-13, [-0.034783800145610624, 0.00013385313580383616, 2.3533964644810574e-05]),
    ([-0.5, 2.0], 1e+12, [172769762554.72372, 16850821007415.953, 4.075697144973425e+19]),
    ([-0.5, 2.0], 1e-250, [-0.002152611239815098, 1.5853900406332415e-05, 3.2039828621521975e-12]),
];

#[test]
fn the_moment_rule_is_stable_at_any_slope() {
    for (x, last, expected) in MOMENTS {
        let y = [1.0, last];
        let all = Q::two_point(Exp).moments(&Samples::new(&x, &y).unwrap(), 30).unwrap();
        for (n, expected) in [1, 8, 30].into_iter().zip(expected) {
            assert_close(all[n], expected, 1e-13);
            assert_close(area(&Q::two_point(Exp).moment(n), &x, &y), expected, 1e-13);
        }
    }
}

#[test]
fn every_moment_to_the_30th_agrees_with_quadrature() {
    for growth in (-24..=24).map(|k| 1.5 * f64::from(k)) {
        for from in [0.0, 0.7] {
            let (x, y) = ([from, from + 1.0], [1.0, growth.exp()]);
            let moments = Q::two_point(Exp).moments(&Samples::new(&x, &y).unwrap(), 30).unwrap();
            for (n, found) in (0..).zip(moments).filter(|(n, _)| (n + growth as i32) % 4 == 0) {
                assert_close(
                    found,
                    gauss(&|t| (from + t).powi(n) * (growth * t).exp(), 0.0, 1.0),
                    1e-13,
                );
            }
        }
    }
}

#[test]
fn the_error_of_one_step_has_the_papers_leading_term() {
    let (a, n) = (1.5_f64, 3);
    let (f, slope, curvature) =
        (two_decays(a), -(-a).exp() - (-2.0 * a).exp(), (-a).exp() + 2.0 * (-2.0 * a).exp());
    for h in [0.1, 0.01, 0.001] {
        let found =
            area(&Q::two_point(Exp).moment(n as usize), &[a, a + h], &[f, two_decays(a + h)]);
        let error = found - gauss(&|x| x.powi(n) * two_decays(x), a, a + h);
        assert_close(
            error,
            (f * curvature - slope * slope) / (12.0 * f) * a.powi(n) * h.powi(3),
            h / 4.0,
        );
    }
}

#[test]
fn moments_in_one_pass_equal_moments_one_at_a_time() {
    let x = grid(0.5, 6.0, 10);
    let y = sample(&x, |x| (x - 1.0) / x.powi(9));
    for (rule, log_x) in RULES.into_iter().flat_map(|rule| [(rule, false), (rule, true)]) {
        let plain = Q::new(rule).log_x(log_x).from(0.7).to(f64::INFINITY);
        for rule in [plain.clone(), plain.weight(|x| 1.0 + 1.0 / x)] {
            let moments =
                rule.clone().moment(1).moments(&Samples::new(&x, &y).unwrap(), 3).unwrap();
            for (n, moment) in (1..).zip(moments) {
                assert_close(moment, area(&rule.clone().moment(n), &x, &y), 1e-14);
            }
        }
    }
}

#[test]
fn a_linear_interval_of_the_two_point_rule_takes_the_trapezoid_of_the_product() {
    let (x, y) = ([1.0, 3.0], [0.0, 4.0]);
    for rule in [Q::two_point(Exp), Q::two_point(Linear)] {
        assert_eq!(area(&rule.clone().moment(1), &x, &y), 12.0);
        assert_eq!(area(&rule.weight(|x| x).to(2.0), &x, &y), 3.0);
    }
    assert_close(
        area(&Q::three_point(Linear).moment(1), &[1.0, 2.0, 3.0], &[0.0, 2.0, 4.0]),
        28.0 / 3.0,
        2.0 * EPS,
    );
}

#[test]
fn a_tail_may_start_below_zero() {
    // From -9 the high moments are those of the far side, which a recurrence in n would lose.
    for (start, rate) in [(-2.0, 0.7), (-9.0, 1.5)] {
        let rule = Q::two_point(Exp).to(f64::INFINITY).tail(nlquad::Tail::Rate(rate));
        let moments = rule.moments(&Samples::new(&[start], &[3.0]).unwrap(), 60).unwrap();
        for n in [0, 1, 2, 30, 60] {
            let integrand = |x: f64| 3.0 * x.powi(n) * (-rate * (x - start)).exp();
            let exact = gauss(&integrand, start, 0.0)
                + gauss(&integrand, 0.0, 20.0)
                + gauss(&integrand, 20.0, 300.0);
            assert_close(moments[n as usize], exact, 1e-13);
        }
    }
}

#[test]
fn a_steep_arc_across_zero_is_split_from_its_larger_end() {
    // From the smaller end, the exponential that reaches x = 0 would overflow.
    let rate = 600.0 * 10_f64.ln() / 4.0;
    for (x, y, edge) in [([-1.0, 3.0], [1e300, 1e-300], -1.0), ([-3.0, 1.0], [1e-300, 1e300], 1.0)]
    {
        let expected = edge * 1e300 * (1.0 / rate - 1.0 / (rate * rate));
        assert_close(area(&Q::two_point(Exp).moment(1), &x, &y), expected, 1e-14);
    }
}

#[test]
fn a_spline_is_exact_on_a_gaussian_at_every_density() {
    // The area of a bent piece has one form for tiny bends, one for small ones and one for any.
    for width in [1e-6, 1e-4, 1e-3, 1e-2, 0.3, 4.0] {
        let x = grid(1.0, 1.0 + width, 7);
        let bell = |x: f64| (-x * x).exp();
        assert_close(
            area(&Q::spline(Exp), &x, &sample(&x, bell)),
            gauss(&bell, x[0], x[6]),
            8.0 * EPS,
        );
    }
}
