//! Points on the rule's curve, for drawing it.

use simba::scalar::RealField;

use crate::samples::piece::{Piece, Plan};
use crate::scalar::{count, int};

/// A stretch of the curve that a rule lays through samples, without any weight or moment.
///
/// ```
/// use nlquad::{Exp, Quadrature, Samples, SegmentKind};
///
/// let samples = Samples::uniform(1.0, &[0.0, 4.0, 1.0])?;
/// let segments = Quadrature::two_point(Exp).trace(&samples, 2)?;
/// assert_eq!(segments[0].kind, SegmentKind::Linear);
/// assert_eq!(segments[1].points, [(1.0, 4.0), (1.5, 2.0), (2.0, 1.0)]);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment<T> {
    /// Which part of the curve this is.
    pub kind: SegmentKind,
    /// Whether it lies between the limits.
    pub is_integrated: bool,
    /// (x, y), in ascending order of x.
    pub points: Vec<(T, T)>,
}

/// Which part of the curve a [`Segment`] is.
///
/// ```
/// use nlquad::{Exp, Quadrature, Samples, SegmentKind};
///
/// let samples = Samples::uniform(1.0, &[8.0, 4.0, 2.0, 1.0])?;
/// let segments = Quadrature::two_point(Exp).to(5.0).trace(&samples, 1)?;
/// assert_eq!(segments.last().unwrap().kind, SegmentKind::Tail);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SegmentKind {
    /// Before the first sample.
    Head,
    /// Intervals that keep the family.
    Family,
    /// Intervals that take the linear family in its place.
    Linear,
    /// Beyond the last sample. An endless tail is traced until it has fallen by e⁻³, but for no
    /// more than twice the length of the samples.
    Tail,
}

pub(crate) struct Tracer<'a, T: RealField> {
    plan: &'a Plan<'a, T>,
    steps: usize,
    segments: Vec<Segment<T>>,
}

impl<'a, T: RealField> Tracer<'a, T> {
    /// It starts with the head.
    pub fn new(plan: &'a Plan<'a, T>, steps: usize) -> Self {
        let mut tracer = Self { plan, steps: steps.clamp(1, 4096), segments: Vec::new() };
        if let Some(head) = &plan.head {
            tracer.add_piece(&head.piece(plan));
        }
        tracer
    }

    /// It ends with the tail.
    pub fn finish(mut self) -> Vec<Segment<T>> {
        let plan = self.plan;
        if let Some(tail) = &plan.tail {
            let [start, mut end] = tail.range(&plan.limits);
            if !end.is_finite() {
                let length =
                    plan.record.distance(0, plan.record.last(), plan.options.log_x) * int(2);
                let reach = int::<T>(3) / tail.rate.clone();
                end = tail
                    .transform
                    .advance(&start, if length.is_zero() { reach } else { reach.min(length) });
            }
            self.steps = self.steps.max(64);
            self.add(SegmentKind::Tail, [&tail.x, &end], |[from, to], part| {
                let x = tail.transform.advance(from, tail.transform.distance(from, to) * part);
                (x.clone(), tail.at(&x))
            });
        }
        self.segments
    }

    pub fn add_piece(&mut self, piece: &Piece<'_, T>) {
        let kind = match (piece.interval, piece.fallback) {
            (None, _) => SegmentKind::Head,
            (_, None) => SegmentKind::Family,
            (_, Some(_)) => SegmentKind::Linear,
        };
        self.add(kind, piece.x.each_ref(), |[from, to], part| {
            let cut = |x: &T, end: usize| Some(x.clone()).filter(|x| *x != piece.x[end]);
            let (t, x) = piece.span(&[cut(from, 0), cut(to, 1)]).locate(&piece.transform, &part);
            if t.is_one() { (to.clone(), piece.y[1].clone()) } else { (x, piece.at(&t)) }
        });
    }

    /// Splits the range at the limits. `point` gives (x, y) at a fraction of one part.
    fn add(
        &mut self,
        kind: SegmentKind,
        [start, end]: [&T; 2],
        point: impl Fn([&T; 2], T) -> (T, T),
    ) {
        let limits @ [lower, upper] = &self.plan.limits;
        let inside = limits.iter().flatten().filter(|limit| start < *limit && *limit < end);
        let mut from = start;
        for to in inside.chain([end]) {
            let is_integrated =
                lower.as_ref().is_none_or(|x| x <= from) && upper.as_ref().is_none_or(|x| to <= x);
            let points =
                (0..=self.steps).map(|k| point([from, to], count::<T>(k) / count(self.steps)));
            let first = point([from, to], T::zero());
            match self.segments.last_mut() {
                Some(last)
                    if (last.kind, last.is_integrated, last.points.last())
                        == (kind, is_integrated, Some(&first)) =>
                {
                    last.points.extend(points.skip(1));
                }
                _ => self.segments.push(Segment { kind, is_integrated, points: points.collect() }),
            }
            from = to;
        }
    }
}
