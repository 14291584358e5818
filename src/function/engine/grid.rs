//! Points at fractions of a finite span, and the two-point rule between them.

use simba::scalar::RealField;

use super::work::{Fault, Sample, Share, Span, Work};
use crate::family::{Family, Kind};
use crate::function::Reason;
use crate::function::size::Size;
use crate::scalar::count;

pub struct Grid<T> {
    pub span: Span<T>,
    pub width: T,
    /// How far rounding may move a point.
    pub grain: Size,
}

impl<T: RealField> Grid<T> {
    pub fn new(span: Span<T>, work: &mut Work<T>) -> Self {
        let width = work.source.distance(&span.lower, &span.upper);
        let grain = work.source.grain(&span.lower).max(work.source.grain(&span.upper));
        Self { grain: grain + work.epsilon * Size::of(&width), span, width }
    }

    /// The sample at `index / parts` of the way, measured from the nearer end.
    pub fn at(&self, index: usize, parts: usize, work: &mut Work<T>) -> Result<Sample<T>, Reason> {
        let Span { lower, upper, .. } = &self.span;
        let (anchor, toward, index, width) = if 2 * index <= parts {
            (lower, upper, index, self.width.clone())
        } else {
            (upper, lower, parts - index, -self.width.clone())
        };
        let offset = width * (count::<T>(index) / count(parts));
        let share = Share { toward, index, parts };
        let sample = work.permit().and_then(|()| work.source.at_share(anchor, &offset, share));
        let mut sample = sample.map_err(|fault| match fault {
            Fault::Halt(reason) => reason,
            _ => Reason::NotFinite { x: anchor.place(&offset) },
        })?;
        // What rounding leaves of sin π must not pass for a value that an exponential can reach.
        if Size::of(&sample.y) < sample.noise && work.source.has_exact_zeros() {
            sample = Sample { y: T::zero(), noise: sample.noise.shifted(1.0) };
        }
        Ok(sample)
    }
}

/// The two-point mean, with the noise that it takes from its samples and adds itself.
pub fn mean<T: RealField>(
    family: &dyn Family<T>,
    [a, b]: [&Sample<T>; 2],
    work: &Work<T>,
) -> Sample<T> {
    let y = family.mean(a.y.clone(), b.y.clone());
    let part = work.goal.part;
    let size = part.scale(&y);
    // A mean follows the larger value with a slope below 1, and the smaller with a steeper one.
    let passed_on = |end: &Sample<T>| match part.scale(&end.y) {
        Size::ZERO => end.noise,
        _ if family.kind() == Kind::Linear => end.noise,
        own => end.noise * (size / own),
    };
    let noise = passed_on(a) + passed_on(b) + (work.epsilon * size).shifted(1.0);
    Sample { y, noise }
}
