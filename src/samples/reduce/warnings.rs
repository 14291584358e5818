//! The reasons to doubt an integral.

use simba::scalar::RealField;

use super::integral::{Extrapolation, Warning};
use super::totals::Totals;
use crate::samples::data::{Record, Rule, Scope};
use crate::samples::piece::{SPLINE_DEGREE, Weight};
use crate::scalar::{int, is_tiny, ratio};

/// Those that the curve between the samples gives.
#[inline]
pub(crate) fn of_interior<T: RealField>(
    totals: &Totals<T>,
    scope: &Scope<'_, T>,
    weight: &Weight<'_, T>,
) -> Vec<Warning> {
    let intervals_needed = match scope.options.rule {
        Rule::ThreePoint => 2,
        Rule::Spline => SPLINE_DEGREE,
        Rule::Auto | Rule::Best | Rule::TwoPoint => 0,
    };
    let record = &scope.record;
    let y = || (0..record.len()).map(|position| record.y(position));
    let keeps_sign =
        weight.function.is_none() && (weight.lowest.is_multiple_of(2) || record.x(0) >= T::zero());
    let may_oppose = keeps_sign && totals.rank > 1 && scope.rule != Rule::Auto;
    let has_area = |k: usize| {
        let (a, b, [lower, upper]) = (record.y(k), record.y(k + 1), &scope.limits);
        let is_inside = lower.as_ref().is_none_or(|lower| *lower < record.x(k + 1))
            && upper.as_ref().is_none_or(|upper| *upper > record.x(k))
            && (lower.is_none() || lower != upper);
        let crosses = a.clone().min(b.clone()) < T::zero() && a.clone().max(b.clone()) > T::zero();
        !(crosses || (a.is_zero() && b.is_zero())) && is_inside && record.is_joined(k)
    };
    let [middle, sample] = totals.swing.clone();
    let checks = [
        (scope.longest_run < intervals_needed, Warning::TooFewSamples),
        (may_oppose && opposes(&totals.area.value(), y()), Warning::OppositeSign),
        (middle > sample * int(2), Warning::Overshoot),
        (keeps_sign && is_tiny(&totals.size) && scope.touched().any(has_area), Warning::Underflow),
        (may_repeat(record.len(), |k| record.x(k)) && has_replicates(record), Warning::Replicates),
    ];
    let mut warnings = Vec::new();
    checks
        .into_iter()
        .filter(|(applies, _)| *applies)
        .for_each(|(_, warning)| warnings.push(warning));
    warnings
}

/// A quick test, which samples pass if most of their x repeat: one does near the start or the middle.
#[inline(always)]
pub(crate) fn may_repeat<T: RealField>(len: usize, x: impl Fn(usize) -> T) -> bool {
    len > 3 && [0, 1, 2, len / 2 - 1, len / 2].into_iter().any(|k| x(k) == x(k + 1))
}

/// Whether most x repeat, and y is no staircase, which is level from one x to the next.
fn has_replicates<T: RealField>(record: &Record<'_, T>) -> bool {
    let is_tie = |k: usize| record.x(k) == record.x(k + 1);
    let steps = || (0..record.last()).filter(|&k| !is_tie(k));
    let repeated = (0..record.last()).filter(|&k| is_tie(k) && (k == 0 || !is_tie(k - 1))).count();
    let (all, level) =
        (steps().count(), steps().filter(|&k| record.y(k) == record.y(k + 1)).count());
    2 * repeated > all + 1 && repeated > 1 && 4 * level < 3 * all
}

/// Those that follow from the tail, and from the error beside the integral of |y|.
#[inline(always)]
pub(crate) fn of_whole<T: RealField>(
    tail: Option<&Extrapolation<T>>,
    error: Option<(&T, &T)>,
    mut warn: impl FnMut(Warning),
) {
    if tail.is_some_and(|tail| tail.share > ratio(1, 5)) {
        warn(Warning::LargeTail);
    }
    if error.is_some_and(|(error, size)| error.clone() * int(10) > *size) {
        warn(Warning::LargeError);
    }
}

/// Whether `area` is of the opposite sign to every one of the values.
pub(crate) fn opposes<T: RealField>(area: &T, mut values: impl Iterator<Item = T>) -> bool {
    let zero = T::zero();
    (*area < zero && values.all(|y| y >= zero)) || (*area > zero && values.all(|y| y <= zero))
}
