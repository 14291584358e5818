//! Bounds on the functions that are not made of others, and on their derivatives, over a real interval.
//! The inequalities are from the NIST Digital Library of Mathematical Functions (DLMF).

use std::f64::consts::FRAC_2_SQRT_PI;

use super::interval::Interval;
use super::wide::Wide;
use crate::expression::Function::{self, *};

/// The roundings that a special function of f64 may be off.
const SPECIAL_ERROR: f64 = 16384.0;

/// `LnGamma` and `BesselK` need x > 0.
pub(super) fn value(function: Function, x: Interval) -> Interval {
    let ([low, high], number) = (x.outer(), Interval::exact);
    let at = |x: f64| number(function.apply(x)).widened(SPECIAL_ERROR);
    // Beyond `edge` the function falls at least as fast as e to that exponent, and f64 soon underflows.
    let falling = |edge: f64, exponent: &dyn Fn(Interval) -> Interval| {
        let decay = (exponent(Interval::at(x.low)) - exponent(number(edge))).exp();
        let most = if low > edge { at(edge) * decay } else { at(low) };
        most.hull(if high > edge { Interval::ZERO } else { at(high) })
    };
    match function {
        Erfc => falling(25.0, &|x| -x.square()),
        BesselK(_) => falling(600.0, &|x| -x),
        LnGamma => {
            // It is convex, and lies within 1/(12x) above Stirling's form: DLMF 5.6.1.
            let at_end = |x: Wide| match (x.between(), Interval::at(x)) {
                ([low, high], _) if low == high => at(low) + Interval::within(Wide::new(1e-15)),
                ([0.0, _], x) => Interval::new([-1e-15, 0.0]) - x.ln(),
                (_, x) => {
                    (x - number(0.5)) * (x.ln() - Interval::ONE) + Interval::new([0.41, 0.42])
                }
            };
            let (ends, has_lowest) =
                (at_end(x.low).hull(at_end(x.high)), low < 1.46164 && high > 1.46163);
            if has_lowest { ends.hull(number(-0.1214863)) } else { ends }
        }
        BesselJ(n) => {
            // DLMF 10.14.1 and 10.14.4, and the modulus of Watson's section 13.74.
            let (size, order) = (x.abs(), number(n.into()));
            let power =
                (size * number(0.5)).powi(n) * (-value(LnGamma, order + Interval::ONE)).exp();
            let modulus = (number(0.637) / (size.square() - order.square()).sqrt()).sqrt();
            let bound = Interval::within(power.high.min(modulus.high).min(Wide::ONE));
            if !(high - low).is_finite() {
                return bound;
            }
            // Its second derivative is at most 1 too, so it stays within h²/8 of its chord.
            let sag = x.width() * x.width() * Wide::new(0.126) + bound.high * Wide::new(1e-12);
            (at(low).hull(at(high)) + Interval::within(sag + Wide::new(1e-70))).meet(bound)
        }
        _ => x.mapped(|x| function.apply(x)),
    }
}

pub(super) fn slope(function: Function, x: Interval) -> Interval {
    let half = Interval::exact(0.5);
    let gaussian = || (-x.square()).exp() * Interval::near(FRAC_2_SQRT_PI);
    match function {
        Atan => (x.square() + Interval::ONE).recip(),
        Asinh => (x.square() + Interval::ONE).sqrt().recip(),
        Erf => gaussian(),
        Erfc => -gaussian(),
        // ψ(x + 1) lies between ln(x + 1/2) and ln(x + e^-γ): Elezović, Giordano and Pečarić (2000).
        LnGamma => (x + Interval::new([0.5, 0.5615])).ln() - x.recip(),
        BesselJ(0) => -value(BesselJ(1), x),
        BesselJ(n) => (value(BesselJ(n - 1), x) - value(BesselJ(n + 1), x)) * half,
        BesselK(n) => -(value(BesselK(n.abs_diff(1)), x) + value(BesselK(n + 1), x)) * half,
        _ => Interval::entire(),
    }
}
