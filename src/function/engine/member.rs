//! The ladder's first rung, which is exact if the integrand is a member of the family.

use simba::scalar::RealField;

use super::Total;
use super::grid::{Grid, mean};
use super::work::{Fault, Sample, Span, Work};
use crate::family::Family;
use crate::function::Reason;
use crate::function::size::Size;
use crate::scalar::{count, int};

/// Fractions of the span, over a large prime: no period that a person writes down fits them.
pub const PROBES: [usize; 7] = [468_151, 851_303, 141_421, 693_147, 301_031, 971_807, 37_337];
pub const PROBE_PARTS: usize = 1_000_003;

/// Where a `Grid` puts one of them.
#[inline]
pub fn probe<T: RealField>([lower, upper]: &[T; 2], number: usize) -> T {
    let (index, width) = (PROBES[number], upper.clone() - lower.clone());
    let share = |index: usize| count::<T>(index) / count(PROBE_PARTS);
    if 2 * index <= PROBE_PARTS {
        lower.clone() + width * share(index)
    } else {
        upper.clone() - width * share(PROBE_PARTS - index)
    }
}

/// Whether the values at the first three probes leave it open that the integrand is a member.
#[inline]
pub fn is_candidate<T: RealField>(
    family: &dyn Family<T>,
    [middle, right, left]: &[T; 3],
    tolerance: &T,
) -> bool {
    let share = count::<T>(PROBES[0] - PROBES[2]) / count(PROBES[1] - PROBES[2]);
    family.passes_through(left, right)
        && (family.between(left.clone(), right.clone(), share) - middle.clone()).abs()
            <= middle.clone().abs() * tolerance.clone()
}

/// The integral over a finite span, if the member through its ends meets the integrand at every
/// probe. Most other integrands are turned away after three evaluations.
pub fn integrate<T: RealField>(
    span: &Span<T>,
    family: &dyn Family<T>,
    work: &mut Work<T>,
) -> Result<Option<Total<T>>, Reason> {
    let grid = Grid::new(span.clone(), work);
    let (part, width) = (work.goal.part, Size::of(&grid.width));
    let allowed = work.goal.relative.shifted(-2.0).min(work.fine.shifted(12.0));
    // How far a sample is from the member through two others, relative to its size.
    let mismatch = |[a, b]: [&Sample<T>; 2], sample: &Sample<T>, share: usize, parts: usize| {
        if !family.passes_through(&a.y, &b.y) {
            return Size::INFINITE;
        }
        let member = family.between(a.y.clone(), b.y.clone(), count::<T>(share) / count(parts));
        (part.size(&(member - sample.y.clone())) + sample.noise) / part.scale(&sample.y)
    };
    let [middle, right, left, ..] = PROBES;
    let mut samples = Vec::new();
    for probe in PROBES {
        match grid.at(probe, PROBE_PARTS, work) {
            Ok(sample) => samples.push(sample),
            Err(Reason::NotFinite { .. }) => return Ok(None),
            Err(reason) => return Err(reason),
        }
        if let [at_middle, at_right, at_left] = &samples[..]
            && mismatch([at_left, at_right], at_middle, middle - left, right - left) > allowed
        {
            return Ok(None);
        }
    }

    // The ends themselves may be singular. A point this near stands for each.
    let nearness = work.epsilon.min(Size(-900.0)) * width.min(Size::ONE);
    let gap = nearness.max(work.tiny.shifted(30.0));
    if gap > work.epsilon * width || grid.grain > width.shifted(-8.0) {
        return Ok(None);
    }
    let mut ends = Vec::new();
    for (anchor, sign) in [(&span.lower, 1), (&span.upper, -1)] {
        let exponent = gap.max(work.source.grain(anchor)).0.ceil() as i32;
        let offset = int::<T>(2).powi(exponent) * int(sign);
        match work.at(anchor, &offset, Size::ZERO) {
            Ok(sample) => ends.push(sample),
            Err(Fault::Halt(Reason::NotFinite { .. })) => return Ok(None),
            Err(Fault::Halt(reason)) => return Err(reason),
            Err(_) => return Ok(None),
        }
    }
    let (a, b) = (&ends[0], &ends[1]);
    // Level ends are also what a pulse on a plateau looks like.
    let rise = Size::of(&(b.y.clone() - a.y.clone()));
    let mismatches = samples
        .iter()
        .zip(PROBES)
        .map(|(sample, probe)| mismatch([a, b], sample, probe, PROBE_PARTS));
    let mismatch = mismatches.fold(Size::ZERO, Size::max);
    if rise <= (a.noise + b.noise).shifted(4.0) || mismatch > allowed {
        return Ok(None);
    }
    let mean = mean(family, [a, b], work);
    let is_one_sign = a.y.is_sign_negative() == b.y.is_sign_negative();
    let height = if is_one_sign { part.scale(&mean.y) } else { rise };
    let unit = part.scale(&grid.width);
    let grain = work.source.grain(&span.lower) * part.scale(&a.y)
        + work.source.grain(&span.upper) * part.scale(&b.y);
    let moved = grain.min(grid.grain * part.size(&(b.y.clone() - a.y.clone())));
    let noise = (mean.noise + mismatch.shifted(1.0) * height) * unit + moved.shifted(2.0);
    let value = mean.y * grid.width;
    let mass = height * unit;
    Ok((noise <= work.goal.relative * mass).then_some(Total {
        value,
        mass,
        noise,
        truncation: Size::ZERO,
    }))
}
