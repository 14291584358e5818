//! The fitted curve, kept for questions.

use std::fmt;

use simba::scalar::RealField;

use super::area_tree::AreaTree;
use crate::samples::data::{Cuts, Quadrature, Transform};
use crate::samples::piece::{Kept, Piece, Plan, TailCurve, Weight, single};
use crate::scalar::{
    approximate, differentiable, epsilon, int, may_have_derivatives, midpoint, ordered, precision,
};
use crate::{Error, Result};

/// The curve that a rule lays through samples, from [`Quadrature::fit`].
///
/// It spans the rule's limits, with a head and a tail if those need them. Its integrals take the
/// rule's moment and weight, and run toward greater x whatever the order of the samples.
///
/// ```
/// use nlquad::{Exp, Quadrature, Samples};
///
/// let samples = Samples::uniform(1.0, &[8.0, 4.0, 2.0, 1.0])?;
/// let curve = Quadrature::two_point(Exp).to(f64::INFINITY).fit(&samples)?;
/// assert!((curve.value(1.5)? - 8_f64.sqrt()).abs() < 1e-15);
///
/// let exposure = curve.integral(0.0, f64::INFINITY)?;
/// assert!((curve.reach(exposure / 2.0)?.unwrap() - 1.0).abs() < 1e-15);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone)]
pub struct Curve<'a, T: RealField> {
    options: Quadrature<'a, T>,
    range: [T; 2],
    /// In ascending order. The curve has one sign on each, as far as its ends show.
    parts: Vec<Part<T>>,
    areas: AreaTree<T>,
    tail: Option<TailCurve<T>>,
}

#[derive(Clone)]
struct Part<T> {
    piece: Kept<T>,
    x: [T; 2],
}

/// Collects the pieces of a curve.
pub(crate) struct CurveBuilder<T> {
    parts: Vec<Part<T>>,
    areas: Vec<T>,
}

impl<T: RealField> CurveBuilder<T> {
    pub fn new() -> Self {
        Self { parts: Vec::new(), areas: Vec::new() }
    }

    pub fn add(
        &mut self,
        piece: &Piece<'_, T>,
        cuts: &Cuts<T>,
        weight: &Weight<'_, T>,
    ) -> Result<()> {
        let [start, end] = piece.span(cuts).x;
        let zero = zero_of(piece, [start.clone(), end.clone()]);
        let mut from = start;
        for to in zero.into_iter().chain([end]) {
            let x = [std::mem::replace(&mut from, to.clone()), to];
            self.areas.push(single(|area| piece.integrate(&x.clone().map(Some), weight, area))?);
            self.parts.push(Part { piece: Kept::new(piece), x });
        }
        Ok(())
    }

    pub fn finish<'a>(
        self,
        options: &Quadrature<'a, T>,
        plan: &Plan<'_, T>,
    ) -> Result<Curve<'a, T>> {
        let (record, [lower, upper]) = (&plan.record, plan.limits.clone());
        let range = [
            lower.unwrap_or_else(|| record.x(0)),
            upper.unwrap_or_else(|| record.x(record.last())),
        ];
        let areas = AreaTree::new(self.areas).ok_or(Error::Overflow)?;
        Ok(Curve {
            options: options.clone(),
            range,
            parts: self.parts,
            areas,
            tail: plan.tail.clone(),
        })
    }
}

/// Where the curve changes sign, if its ends differ in that. The area is level there, so half the digits do.
fn zero_of<T: RealField>(piece: &Piece<'_, T>, [mut low, mut high]: [T; 2]) -> Option<T> {
    let (start, end) = (piece.at_x(&low), piece.at_x(&high));
    let (least, most) = ordered(start.clone(), end);
    (least < T::zero() && most > T::zero()).then(|| {
        for _ in 0..precision::<T>() / 2 + 2 {
            let middle = midpoint(low.clone(), high.clone());
            let is_early = (piece.at_x(&middle) < T::zero()) == (start < T::zero());
            *(if is_early { &mut low } else { &mut high }) = middle;
        }
        midpoint(low, high)
    })
}

impl<T: RealField> Curve<'_, T> {
    /// The least and the greatest x of the curve.
    ///
    /// ```
    /// # use nlquad::{Quadrature, Samples};
    /// let curve = Quadrature::auto().from(0.5).fit(&Samples::uniform(1.0, &[8.0, 4.0, 2.0])?)?;
    /// assert_eq!(curve.range(), [0.5, 2.0]);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn range(&self) -> [T; 2] {
        self.range.clone()
    }

    /// y at `x`, without the moment or the weight. At a jump it is the later value. Inside a gap
    /// that [`Missing::Skip`](crate::Missing::Skip) left, it is an error.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let curve = Quadrature::two_point(Linear).fit(&Samples::uniform(1.0, &[8.0, 4.0])?)?;
    /// assert_eq!(curve.value(0.25)?, 7.0);
    /// assert!(curve.value(2.0).is_err());
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn value(&self, x: T) -> Result<T> {
        self.check(&x)?;
        let Some(value) = self.at(&x) else {
            let reason = format!(
                "no interval of the samples holds x = {}; set `missing` to `bridge`, or ask at another x",
                approximate(&x)
            );
            return Err(Error::Extrapolation { reason });
        };
        differentiable(value)
    }

    /// The integral between two limits, in O(log n). A small one keeps its relative accuracy.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let curve = Quadrature::two_point(Linear).fit(&Samples::uniform(1.0, &[1e30, 4.0, 2.0])?)?;
    /// assert_eq!((curve.integral(1.0, 2.0)?, curve.integral(2.0, 1.0)?), (3.0, -3.0));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn integral(&self, from: T, to: T) -> Result<T> {
        self.check(&from).and_then(|()| self.check(&to))?;
        if from > to {
            return Ok(T::zero() - self.integral(to, from)?);
        }
        let first = self.parts.partition_point(|part| part.x[1] <= from);
        let end = self.parts.partition_point(|part| part.x[0] < to);
        let within = |k: usize| {
            let [start, end] = &self.parts[k].x;
            let cuts =
                [if from < *start { start } else { &from }, if to > *end { end } else { &to }];
            self.area(&self.parts[k], cuts.map(T::clone))
        };
        let mut total = match end.saturating_sub(first) {
            0 => T::zero(),
            1 => within(first)?,
            _ => within(first)? + self.areas.sum(first + 1..end - 1) + within(end - 1)?,
        };
        if let Some(tail) = self.tail.as_ref().filter(|tail| to > tail.x && to > from) {
            total += self.tail_area(tail, tail.range(&[Some(from), Some(to)]))?;
        }
        differentiable(total)
    }

    /// The first x at which the integral from the start of the curve reaches `area`, if it does.
    ///
    /// The integral is watched at each sample, and where the curve crosses 0 between two. One that
    /// reaches `area` and turns back at another place is not seen.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let curve = Quadrature::two_point(Linear).fit(&Samples::uniform(1.0, &[2.0, 2.0, 2.0])?)?;
    /// assert_eq!((curve.reach(3.0)?, curve.reach(5.0)?), (Some(1.5), None));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn reach(&self, area: T) -> Result<Option<T>> {
        if !area.is_finite() {
            return Err(Error::argument("area", "give a finite number"));
        } else if area.is_zero() {
            return Ok(Some(self.range[0].clone()));
        }
        let (found, rest) = self.areas.first_to_reach(area);
        if let Some(part) = found.map(|k| &self.parts[k]) {
            let up_to = |x: &T| self.area(part, [part.x[0].clone(), x.clone()]);
            return self.solve(up_to, &rest, part.x.clone()).map(Some);
        }
        let Some(tail) = &self.tail else { return Ok(None) };
        let [start, end] = tail.range(&self.range.clone().map(Some));
        let up_to = |x: &T| self.tail_area(tail, [start.clone(), x.clone()]);
        let mut distance = tail.rate.clone().recip();
        loop {
            let x = tail.transform.advance(&start, distance.clone()).min(end.clone());
            if !x.is_finite() {
                return Ok(None);
            } else if up_to(&x)? / rest.clone() >= T::one() {
                return self.solve(up_to, &rest, [start.clone(), x]).map(Some);
            } else if x >= end || (tail.at(&x).is_zero() && !tail.transform.log_x) {
                return Ok(None);
            }
            distance *= int(2);
        }
    }

    /// The ends of its pieces, ascending.
    pub(crate) fn knots(&self) -> Vec<T> {
        let ends = self.parts.iter().flat_map(|part| &part.x);
        let mut knots: Vec<T> = [&self.range[0]]
            .into_iter()
            .chain(ends)
            .chain([&self.range[1]])
            .filter(|x| x.is_finite())
            .cloned()
            .collect();
        knots.dedup();
        knots
    }

    /// y at `x`, where there is a curve.
    pub(crate) fn at(&self, x: &T) -> Option<T> {
        let part = self.parts[..self.parts.partition_point(|part| part.x[0] <= *x)].last();
        match (part.filter(|part| *x <= part.x[1]), &self.tail) {
            (Some(part), _) => Some(self.piece(part).at_x(x)),
            (None, Some(tail)) if *x >= tail.x && self.range[0] <= *x && *x <= self.range[1] => {
                Some(tail.at(x))
            }
            (None, _) => None,
        }
    }

    /// Newton's method for `up_to(x)` = `area`, which halves the bracket wherever a step gains less.
    fn solve(
        &self,
        up_to: impl Fn(&T) -> Result<T>,
        area: &T,
        [mut low, mut high]: [T; 2],
    ) -> Result<T> {
        let weight = Weight::new(&self.options, 0)?;
        // The weight may have no value at an end.
        let slope = |x: &T| Some(self.value(x.clone()).ok()? * weight.at(x, false).ok()?);
        let (mut x, mut last_step) = (low.clone(), (high.clone() - low.clone()) * int(2));
        // Each step doubles the order of the derivatives that are right.
        let mut spare_steps = if may_have_derivatives::<T>() { 2 } else { 0 };
        // Halving alone crosses the whole range of f64 in fewer.
        for _ in 0..64 * precision::<T>() {
            let excess = up_to(&x)? - area.clone();
            let step = slope(&x).map(|slope| excess.clone() / slope).filter(T::is_finite);
            let rounding = x.clone().abs() * epsilon() * int(2);
            if let Some(step) = step.clone().filter(|step| step.clone().abs() <= rounding) {
                x = (x - step).clamp(self.range[0].clone(), self.range[1].clone());
                if spare_steps == 0 {
                    return differentiable(x);
                }
                spare_steps -= 1;
                continue;
            }
            *(if excess / area.clone() < T::zero() { &mut low } else { &mut high }) = x.clone();
            let next = step
                .filter(|step| step.clone().abs() * int(2) <= last_step)
                .map(|step| x.clone() - step);
            let next = next.filter(|next| low < *next && *next < high);
            let next = next.unwrap_or_else(|| midpoint(low.clone(), high.clone()));
            (last_step, x) = ((next.clone() - x).abs(), next);
            if last_step.is_zero() {
                return differentiable(x);
            }
        }
        let reason =
            "the x at which the integral reaches this area cannot be found; ask for a larger area";
        Err(Error::NoConvergence { reason: reason.into() })
    }

    fn check(&self, x: &T) -> Result<()> {
        if self.range[0] <= *x && *x <= self.range[1] {
            return Ok(());
        }
        let [x, start, end] = [x, &self.range[0], &self.range[1]].map(approximate);
        let reason = format!(
            "{x} lies outside the curve, which runs from {start} to {end}; fit it with wider limits"
        );
        Err(Error::Extrapolation { reason })
    }

    fn piece<'p>(&'p self, part: &'p Part<T>) -> Piece<'p, T> {
        part.piece.piece(Transform::new(self.options.base_family(), self.options.log_x))
    }

    fn area(&self, part: &Part<T>, cuts: [T; 2]) -> Result<T> {
        let weight = Weight::new(&self.options, 0)?;
        single(|area| self.piece(part).integrate(&cuts.map(Some), &weight, area))
    }

    fn tail_area(&self, tail: &TailCurve<T>, range: [T; 2]) -> Result<T> {
        single(|area| tail.integrate(&range, &Weight::new(&self.options, 0)?, area))
    }
}

impl<T: RealField> fmt::Debug for Curve<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Curve").field("range", &self.range).finish_non_exhaustive()
    }
}
