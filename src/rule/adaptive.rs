//! Means over [0, 1] that have no closed form, to the type's precision.

use std::sync::Arc;

use simba::scalar::RealField;

use crate::scalar::{Gauss, Sum, epsilon, infinity, int, midpoint, precision, ratio};
use crate::{Error, Result};

/// The mean of each component of a function, and of its absolute value.
pub(crate) struct Means<T> {
    pub signed: Vec<T>,
    pub absolute: Vec<T>,
}

/// What a function may be like inside [0, 1].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Texture {
    Smooth,
    /// It may have steps and kinks. Gauss rules on a part and on its halves all miss one that lies
    /// beside an end or the middle. So the part is cut off centre, and checked by a rule with its ends.
    Any,
    /// Halving gains nothing: the first rule is exact on it, or it has only a subnormal number's digits.
    Settled,
}

/// What is known of a function's features.
pub(crate) struct BreakPoints<T> {
    /// Ascending, between 0 and 1.
    pub places: Vec<T>,
    /// The relative error that rounding may leave, of x where they lie close together, or in the function.
    pub grain: T,
}

impl<T: RealField> BreakPoints<T> {
    pub fn none() -> Self {
        Self { places: Vec::new(), grain: T::zero() }
    }
}

/// A part of [0, 1] with a Gauss rule on each half, and how far they are from one on the whole.
struct Part<T> {
    ends: [T; 3],
    halves: [Means<T>; 2],
    errors: Vec<T>,
}

/// Integrates the `components` values that `f` writes, halving the worst part until all converge.
/// It starts with the parts between the `break_points`.
pub(crate) fn adaptive_means<T: RealField>(
    components: usize,
    (texture, break_points): (Texture, BreakPoints<T>),
    f: Function<'_, T>,
) -> Result<Means<T>> {
    let mut rules = Rules::new(components, texture, f);
    let (mut first_sizes, mut parts, mut from) =
        (vec![T::zero(); components], Vec::new(), T::zero());
    for to in break_points.places.into_iter().chain([T::one()]) {
        let whole = rules.check(&from, &to, None)?;
        parts.push(rules.split(std::mem::replace(&mut from, to.clone()), to, &whole)?);
        first_sizes.iter_mut().zip(whole.absolute).for_each(|(sum, size)| *sum += size);
    }
    let first_peaks = rules.peaks.clone();
    let mut watch = Progress::new(parts.len() as u32);
    loop {
        let total = |pick: fn(&Means<T>) -> &Vec<T>| -> Vec<T> {
            let halves = || parts.iter().flat_map(|part| &part.halves);
            (0..components).map(|c| Sum::of(halves().map(|half| pick(half)[c].clone()))).collect()
        };
        let absolute = total(|means| &means.absolute);
        if absolute.iter().any(|size| !size.is_finite()) {
            return Err(Error::Overflow);
        }
        // A sliver beside an end is judged by its height, which the first check saw. A pole is not:
        // it has none, and goes on rising.
        let size = |c: usize| {
            let is_bounded =
                rules.peaks[c].is_finite() && rules.peaks[c] <= first_peaks[c].clone() * int(2);
            let counts = texture == Texture::Any && (is_bounded || absolute[c].is_zero());
            absolute[c].clone().max(if counts { first_sizes[c].clone() } else { T::zero() })
        };
        let sizes: Vec<T> = (0..components).map(size).collect();
        let (mut worst, mut worst_error, mut error) = (0, T::zero(), T::zero());
        for (place, part) in parts.iter().enumerate() {
            let shares = part.errors.iter().zip(&sizes).filter(|(_, size)| !size.is_zero());
            let share =
                shares.fold(T::zero(), |most, (e, size)| most.max(e.clone() / size.clone()));
            error += share.clone();
            if share > worst_error {
                (worst, worst_error) = (place, share);
            }
        }
        if texture == Texture::Settled || watch.is_done(error, &break_points.grain)? {
            return Ok(Means { signed: total(|means| &means.signed), absolute });
        }
        let Part { ends: [from, middle, to], halves, .. } = parts.swap_remove(worst);
        for ([from, to], half) in [[from, middle.clone()], [middle, to]].into_iter().zip(halves) {
            let whole = rules.check(&from, &to, Some(half))?;
            parts.push(rules.split(from, to, &whole)?);
        }
    }
}

type Function<'a, T> = &'a mut dyn FnMut(&T, &mut [T]) -> Result<()>;

/// The rules that are applied to a part.
struct Rules<'a, T> {
    open: Arc<Gauss<T>>,
    /// For `Texture::Any`. Its count of points is even, so that none is at the middle.
    closed: Option<Arc<Gauss<T>>>,
    f: Function<'a, T>,
    values: Vec<T>,
    /// The largest size of each component so far; infinite once the function had no value.
    peaks: Vec<T>,
}

impl<'a, T: RealField> Rules<'a, T> {
    fn new(components: usize, texture: Texture, f: Function<'a, T>) -> Self {
        let open = Gauss::for_precision();
        let closed = (texture == Texture::Any).then(|| Gauss::closed((open.nodes.len() + 2) & !1));
        let values = vec![T::zero(); components];
        Self { open, closed, f, peaks: values.clone(), values }
    }

    fn apply(&mut self, rule: &Gauss<T>, from: &T, to: &T) -> Result<Means<T>> {
        let (width, zeros) = (to.clone() - from.clone(), vec![T::zero(); self.values.len()]);
        let mut means = Means { signed: zeros.clone(), absolute: zeros };
        for (t, weight) in &rule.nodes {
            // Just inside the ends, where the function may have no value.
            let inset = || epsilon::<T>() * int(64);
            let t = if t.is_zero() {
                inset()
            } else if t.is_one() {
                T::one() - inset()
            } else {
                t.clone()
            };
            (self.f)(&(from.clone() + width.clone() * t), &mut self.values)?;
            for (c, value) in self.values.iter().enumerate() {
                self.peaks[c] = self.peaks[c].clone().max(value.clone().abs());
                let term = value.clone() * weight.clone() * width.clone();
                means.absolute[c] += term.clone().abs();
                means.signed[c] += term;
            }
        }
        Ok(means)
    }

    /// The means over a whole part, against which its halves are judged. `known` is the open rule's.
    fn check(&mut self, from: &T, to: &T, known: Option<Means<T>>) -> Result<Means<T>> {
        let closed = self.closed.clone().and_then(|rule| self.apply(&rule, from, to).ok());
        let usable = closed.filter(|means| means.absolute.iter().all(T::is_finite));
        if usable.is_none() {
            self.peaks.fill(infinity());
        }
        usable.or(known).map_or_else(|| self.apply(&self.open.clone(), from, to), Ok)
    }

    fn split(&mut self, from: T, to: T, whole: &Means<T>) -> Result<Part<T>> {
        let middle = match self.closed {
            Some(_) => from.clone() + (to.clone() - from.clone()) * ratio(15, 31),
            None => midpoint(from.clone(), to.clone()),
        };
        let open = self.open.clone();
        let halves = [self.apply(&open, &from, &middle)?, self.apply(&open, &middle, &to)?];
        let error = |c: usize| {
            (halves[0].signed[c].clone() + halves[1].signed[c].clone() - whole.signed[c].clone())
                .abs()
        };
        let errors = (0..self.values.len()).map(error).collect();
        Ok(Part { ends: [from, middle, to], halves, errors })
    }
}

/// Decides when to stop halving.
struct Progress<T> {
    steps: u32,
    /// The parts at the start, each of which may need its own steps.
    parts: u32,
    /// The last error that was half of the one before, and the step that reached it.
    milestone: (T, u32),
}

impl<T: RealField> Progress<T> {
    /// Steps without a gain after which the error is taken for the rounding noise of the function.
    const PATIENCE: u32 = 8;

    fn new(parts: u32) -> Self {
        Self { steps: 0, parts, milestone: (T::one(), 0) }
    }

    fn is_done(&mut self, error: T, grain: &T) -> Result<bool> {
        if error <= epsilon::<T>() * int(16) {
            return Ok(true);
        }
        self.steps += 1;
        if error <= self.milestone.0.clone() * ratio(1, 2) {
            self.milestone = (error.clone(), self.steps);
        }
        let is_tolerable = error <= *grain || error.powi(3) <= epsilon::<T>().powi(2);
        if self.steps > 1000 + (7 + self.parts) * precision::<T>() && !is_tolerable {
            let reason = "the integral of the weight times the curve does not converge between two \
                          samples; check the weight for a pole or for very fast oscillation";
            return Err(Error::NoConvergence { reason: reason.into() });
        }
        Ok(is_tolerable && self.steps > self.milestone.1 + Self::PATIENCE * self.parts)
    }
}
