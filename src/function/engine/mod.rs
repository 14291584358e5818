//! The rules, on any source of values.

mod adaptive;
mod composite;
mod double_exponential;
mod grid;
pub(super) mod member;
mod romberg;
mod work;

use simba::scalar::RealField;

pub(super) use work::{Anchor, Fault, Goal, Observer, Sample, Share, Source, Span, Work};

use super::method::Method;
use super::part::Part;
use super::size::Size;
use super::{Reason, Rule};
use crate::family::Family;
use crate::scalar::int;
use adaptive::Pieces;
use double_exponential::DoubleExponential;
use romberg::Extrapolation;

/// An integral, with the sizes of the part on which it was judged.
pub struct Total<T> {
    pub value: T,
    /// The integral of |f|.
    pub mass: Size,
    /// The error from rounding.
    pub noise: Size,
    /// The error of the rule itself.
    pub truncation: Size,
}

impl<T: RealField> Total<T> {
    pub fn zero() -> Self {
        Self { value: T::zero(), mass: Size::ZERO, noise: Size::ZERO, truncation: Size::ZERO }
    }

    fn unknown() -> Self {
        Self { truncation: Size::INFINITE, ..Self::zero() }
    }

    pub fn join(&mut self, other: Self) {
        self.value += other.value;
        self.mass += other.mass;
        self.noise += other.noise;
        self.truncation += other.truncation;
    }

    pub fn error(&self) -> Size {
        self.noise + self.truncation
    }
}

pub struct Outcome<T> {
    pub total: Total<T>,
    /// Why the goal was missed, if it was.
    pub reason: Option<Reason>,
    pub rule: Rule,
    pub linear_intervals: usize,
    /// Whether the error is a proved bound.
    pub rigorous: bool,
}

impl<T: RealField> Outcome<T> {
    pub fn failed(rule: Rule, reason: impl Into<Reason>) -> Self {
        Self { total: Total::unknown(), reason: Some(reason.into()), ..Self::zero(rule) }
    }

    pub fn zero(rule: Rule) -> Self {
        Self { total: Total::zero(), reason: None, rule, linear_intervals: 0, rigorous: false }
    }
}

/// The integral from the first of the ascending `anchors` to the last.
pub fn integrate<T: RealField>(
    Method { rule, steps }: Method,
    family: &dyn Family<T>,
    anchors: &[Anchor<T>],
    work: &mut Work<T>,
) -> Outcome<T> {
    let Some(steps) = steps else {
        return complete(rule, family, Total::zero(), Span::between(anchors).collect(), work);
    };
    let (lower, upper) = (anchors[0].clone(), anchors[anchors.len() - 1].clone());
    composite::integrate(rule, steps, Span { lower, upper, depth: 0 }, family, work)
}

/// Adds the integrals over the `spans` to one that is `known`.
pub fn complete<T: RealField>(
    rule: Rule,
    family: &dyn Family<T>,
    mut known: Total<T>,
    spans: Vec<Span<T>>,
    work: &mut Work<T>,
) -> Outcome<T> {
    let tries_members = rule != Rule::DoubleExponential && !Part::are_hidden::<T>();
    let width = |span: &Span<T>| span.upper.x.clone() - span.lower.x.clone();
    let (is_wide, mut rest) =
        (spans.iter().map(width).fold(T::zero(), T::add) > int(WIDE), Vec::new());
    for span in spans.into_iter().flat_map(presplit) {
        let is_tried = tries_members && span.is_finite();
        match if is_tried { member::integrate(&span, family, work) } else { Ok(None) } {
            Ok(Some(total)) => known.join(total),
            Ok(None) => rest.push(span),
            Err(reason) => return Outcome::failed(rule, reason),
        }
    }
    let (rule, (mut total, mut reason)) = if rule == Rule::Ladder || rest.is_empty() {
        let pieces =
            rest.into_iter().flat_map(|span| Extrapolation::lopsided(span, family, work)).collect();
        (Rule::Ladder, Pieces::integrate(known, pieces, work))
    } else {
        let pieces = rest.into_iter().map(|span| DoubleExponential::new(span, work)).collect();
        (Rule::DoubleExponential, Pieces::integrate(known, pieces, work))
    };
    if matches!(reason, None | Some(Reason::Rounding)) && has_vanished(&total, is_wide, work) {
        (total.truncation, reason) = (Size::INFINITE, Some(Reason::Vanishes));
    }
    Outcome { total, reason, ..Outcome::zero(rule) }
}

/// A range wider than this may hide an integrand of unit width between its points.
pub const WIDE: i64 = 500;

fn presplit<T: RealField>(span: Span<T>) -> Vec<Span<T>> {
    let mut anchors = vec![span.lower, span.upper];
    let mut spans = Vec::new();
    while let [.., lower, upper] = &anchors[..] {
        if let Some(x) = first_split(&lower.x, &upper.x) {
            anchors.insert(anchors.len() - 1, Anchor::inside(x));
        } else {
            spans.push(Span { lower: lower.clone(), upper: upper.clone(), depth: 0 });
            anchors.pop();
        }
    }
    spans.reverse();
    spans
}

/// A wide range is split at 0, where the mass most often is; so each half of the whole line must
/// converge on its own. A vast one is split so that no fraction of its width underflows.
fn first_split<T: RealField>(lower: &T, upper: &T) -> Option<T> {
    let width = upper.clone() - lower.clone();
    if *lower < T::zero() && *upper > T::zero() {
        return (width > int(WIDE)).then(T::zero);
    }
    let (near, sign) = if *lower >= T::zero() { (lower, 1) } else { (upper, -1) };
    let is_vast =
        width.is_finite() && Size::of(&width) > Size(400.0) && Size::of(near) < Size(100.0);
    is_vast.then(|| int::<T>(2).powi(200) * int(sign))
}

/// Whether an integrand that was zero at every point may have underflowed, or been missed.
fn has_vanished<T: RealField>(total: &Total<T>, is_wide: bool, work: &Work<T>) -> bool {
    if total.mass > Size::ZERO || work.goal.part != Part::VALUE {
        return false;
    }
    if work.source.has_exact_zeros() {
        return Size::ZERO < total.noise && total.noise < work.tiny.shifted(40.0);
    }
    is_wide
}
