//! Error bounds against MPFR at a far higher precision.

use simba::scalar::ComplexField;

use super::ball::{Ball, State};
use super::ball_program::BallProgram;
use super::double::Double;
use crate::expression::{Expression, Function};
use crate::function::size::Size;
use crate::{MpDyn, with_precision};

#[test]
fn a_ball_holds_the_image_of_each_of_its_points() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut bounded = 0;
    for round in 0..4000 {
        let sign = if random.bool() { 1.0 } else { -1.0 };
        let middle = sign * ((random.f64() * 24.0 - 18.0).exp2() + [0.0, 1.0, -1.0][round % 3]);
        let radius = Size(random.f64() * 24.0 - 22.0);
        let point =
            MpDyn::from(middle) + MpDyn::from(radius.to_f64() * [0.9999, -0.9999][round % 2]);
        let ball = with_precision(64, || Ball { radius, ..Ball::<MpDyn>::new(middle) });
        let mut check =
            |name: &str, operation: &dyn Fn(Ball<MpDyn>) -> Ball<MpDyn>, exact: MpDyn| {
                let image = with_precision(64, || operation(ball.clone()));
                assert!(image.state != State::Undefined || !exact.is_finite(), "{name} {ball:?}");
                if image.state == State::Bounded && exact.is_finite() {
                    bounded += 1;
                    let miss = Size::of(&(exact - image.middle));
                    assert!(miss <= image.radius.shifted(1e-6), "{name} {ball:?}");
                }
            };
        use Function::*;
        let special = [Floor, Sign, Erf, Erfc, Gamma, LnGamma, BesselJ(0), BesselJ(3), BesselK(1)];
        for function in
            Function::ELEMENTARY.into_iter().chain(special.into_iter().filter(|_| round % 5 == 0))
        {
            check(&format!("{function:?}"), &|x| x.apply(function), function.apply(point.clone()));
        }
        for n in [-3, 2, 7] {
            check("powi", &|x| x.integer_power(n), point.clone().powi(n));
        }
        for power in [-1.5, 0.3] {
            check("powf", &|x| x.power(Ball::new(power)), point.clone().powf(power.into()));
        }
        check("product", &|x| x.clone().times(x), &point * &point);
        check("quotient", &|x| Ball::new(3.0).over(x), MpDyn::from(3) / &point);
    }
    assert!(bounded > 70_000, "{bounded}");
}

#[test]
fn pairs_of_f64_keep_their_bounds_where_they_cancel() {
    let texts = [
        "1-x^2",
        "x*x*x-1",
        "3/x-3",
        "sqrt(x)-1",
        "x^-5-1",
        "exp(x-1)-x",
        "1-cos(x-1)",
        "ln(x)/(x-1)",
        "0.1*x-1/10",
        "tan(pi/2*x)",
        "x^0.3-1",
        "acos(2-x)",
    ];
    let mut random = fastrand::Rng::with_seed(9);
    for text in texts {
        let expression = Expression::parse(text, &["x"]).unwrap();
        let mut narrow = BallProgram::<Double>::new(&expression.program());
        let wide = expression.function::<crate::Mp<2000>>();
        for _ in 0..300 {
            let offset = (random.f64() - 0.5) * (-300.0 * random.f64().powi(2)).exp2();
            let ball = narrow.at(&Ball::new(1.0).plus(Ball::new(offset)));
            let exact = wide(&[crate::Mp::from(1) + crate::Mp::from(offset)]);
            if ball.state == State::Bounded && exact.is_finite() {
                let miss =
                    exact - crate::Mp::from(ball.to_f64()) - crate::Mp::from(ball.middle.0.low());
                assert!(Size::of(&miss) <= ball.radius, "{text} at 1 + {offset:e}: {ball:?}");
            }
        }
    }
}

#[test]
fn special_functions_on_pairs_of_f64_keep_their_bounds() {
    use Function::*;
    let mut random = fastrand::Rng::with_seed(11);
    let orders = [0, 1, 7, 60].into_iter().flat_map(|n| [BesselJ(n), BesselK(n)]);
    for function in [Erf, Erfc, Gamma, LnGamma].into_iter().chain(orders) {
        let mut bounded = 0;
        for round in 0..150 {
            let x = (random.f64() * 16.0 - 7.0).exp2() * [1.0, 1.0, -1.0][round % 3];
            let (ball, exact) =
                (Ball::<Double>::new(x).apply(function), function.apply(MpDyn::from(x)));
            if ball.state == State::Bounded {
                let miss = exact - MpDyn::from(ball.to_f64()) - MpDyn::from(ball.middle.0.low());
                assert!(Size::of(&miss) <= ball.radius, "{function:?} at {x}: {ball:?}");
                bounded += 1;
            }
        }
        assert!(bounded > 80, "{function:?}");
    }
}
