//! The logarithm of an integral, from the logarithms of its samples.

use simba::scalar::{ComplexField, RealField};

use super::result::find;
use crate::family::{Kind, family_named};
use crate::numbers::Scaled;
use crate::samples::data::{Grid, Quadrature, Samples};
use crate::samples::reduce::{Extrapolation, Integral, Warning};
use crate::scalar::{epsilon, is_tiny};
use crate::{Error, Result};

/// The samples over which the spline, whose reach is the longest, forgets a change: 0.43^64 is 1e-23.
const REACH: usize = 64;

pub(super) fn integrate<T: RealField>(
    options: &Quadrature<'_, T>,
    ln_y: &Samples<'_, T>,
) -> Result<Integral<T>> {
    for (name, is_set) in [("cumulative", options.cumulative), ("sigma", options.noise.is_some())] {
        if is_set {
            return Err(Error::argument(
                name,
                "the logarithm of an integral has none; leave it out",
            ));
        }
    }
    let (family, finite) = (options.base_family(), ln_y.y.iter().filter(|u| u.is_finite()));
    // Another family may change its shape with the scale.
    let highest = finite.cloned().reduce(T::max).filter(|_| family.kind() != Kind::Other);
    let shift = highest.unwrap_or_else(T::zero);
    let lowered = || ln_y.y.iter().map(|u| u.clone() - shift.clone());
    let named = family_named::<Scaled<T>>(&family.name());
    match (in_range(options, ln_y, lowered()), named) {
        (Some(Ok(found)), _) if !found.warnings.contains(&Warning::Underflow) => {
            logarithm(found, shift, |x| x)
        }
        (Some(Err(error)), _) if error != Error::Overflow => Err(error),
        (_, Ok(family)) => {
            let options = options.converted(family, Scaled::widen, Scaled::narrow);
            let y: Vec<_> = lowered().map(|u| Scaled::widen(u).exp()).collect();
            let x: Vec<_>;
            let samples = match &ln_y.grid {
                Grid::Step(step) => Samples::uniform(Scaled::widen(step.clone()), &y)?,
                Grid::Points(own) => {
                    x = own.iter().cloned().map(Scaled::widen).collect();
                    Samples::new(&x, &y)?
                }
            };
            logarithm(
                find(&options, &samples)?.named(|| options.base_family().name()),
                shift,
                Scaled::narrow,
            )
        }
        (_, Err(_)) => Err(Error::argument(
            "family",
            "it needs y itself, which is beyond the range of the number type; take a built-in one",
        )),
    }
}

/// The integral in `T` itself, if that holds every sample that matters.
fn in_range<T: RealField>(
    options: &Quadrature<'_, T>,
    ln_y: &Samples<'_, T>,
    lowered: impl Iterator<Item = T>,
) -> Option<Result<Integral<T>>> {
    let negligible = epsilon::<T>().powi(2);
    // The latest sample that underflows, and the latest that matters.
    let (mut y, mut latest) = (Vec::with_capacity(ln_y.y.len()), [None, None]);
    for (k, u) in lowered.enumerate() {
        let own = u.clone().exp();
        let is_lost = u.is_finite() && is_tiny(&(own.clone() * epsilon()));
        if is_lost || own > negligible {
            let is_near = latest[usize::from(is_lost)].is_some_and(|other| k - other < REACH);
            (!is_near && (own.is_finite() || !u.is_finite())).then_some(())?;
            latest[usize::from(!is_lost)] = Some(k);
        }
        y.push(if is_lost { T::zero() } else { own });
    }
    let found = find(options, &Samples { grid: ln_y.grid.clone(), y: &y });
    let found = found.map(|found| found.named(|| options.base_family().name()));
    let span = (ln_y.x(y.len() - 1) - ln_y.x(0)).abs();
    let is_unharmed = |found: &Integral<T>| {
        (options.moment == 0 && options.weight.is_none() && !options.sort)
            && (options.base_family().kind() != Kind::Other && found.tail.is_none())
            && found.value.clone() * epsilon() > span.clone() * negligible.clone()
    };
    (latest[0].is_none() || found.as_ref().is_ok_and(is_unharmed)).then_some(found)
}

fn logarithm<T: RealField, U: RealField>(
    found: Integral<U>,
    shift: T,
    narrow: fn(U) -> T,
) -> Result<Integral<T>> {
    let Integral {
        value,
        error,
        rule,
        method,
        degree,
        family,
        linear_intervals,
        tail,
        warnings,
        ..
    } = found;
    if value < U::zero() {
        let reason = "the area is negative, and has no logarithm; give the limits and x in ascending \
                      order, or use the rule `auto` or `two-point`";
        return Err(Error::Extrapolation { reason: reason.into() });
    }
    let tail = tail.map(|tail| Extrapolation {
        rate: narrow(tail.rate),
        samples: tail.samples,
        share: narrow(tail.share),
        adjusted_r_squared: tail.adjusted_r_squared.map(narrow),
        first_x: tail.first_x.map(narrow),
    });
    Ok(Integral {
        error: error.map(|error| narrow(error / value.clone())).filter(T::is_finite),
        value: narrow(value.ln()) + shift,
        sigma: None,
        rule,
        method,
        degree,
        family,
        linear_intervals,
        cumulative: None,
        tail,
        warnings,
    })
}
