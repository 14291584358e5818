//! The trapezoid in a variable t in which the integrand falls double-exponentially: Takahasi and Mori, Publ.
//! RIMS 9 (1974).

mod aliasing;
mod nodes;
mod sampler;
mod terms;

use std::f64::consts::LN_2;

use simba::scalar::RealField;

use self::aliasing::Aliasing;
use self::nodes::Map;
use self::sampler::{Barrier, Sampler};
use self::terms::{Term, Terms};
use super::Total;
use super::adaptive::{Cause, Estimate, Piece, Stage, Tail};
use super::work::{Span, Work};
use crate::function::Reason;
use crate::function::size::{Signed, Size};
use crate::scalar::{Sum, int, midpoint};

/// The first level that has an error estimate, with a step of about 1/10.
const FIRST_TRUSTED: u32 = 2;
/// The level by which a smooth integrand shows itself, with some 500 points.
const THOROUGH: u32 = 5;
/// The level to which an integrand that seems to be zero is searched.
const EXHAUSTIVE: u32 = 7;
/// Level 0 looks this many bits near to each end, and as far out, for mass that hides there.
const DEPTH: f64 = 1000.0;
/// Behind a decay that has ended, the first levels still look this far out for another peak.
const VIGIL: Size = Size(10.0);

pub struct DoubleExponential<T> {
    sampler: Sampler<T>,
    terms: Terms,
    /// The sum of the terms, in units of the scale.
    sum: Sum<T>,
    /// What keeps each side from going on to negligible terms.
    barriers: [Option<Barrier>; 2],
    aliasing: Aliasing,
    estimate: Estimate<T>,
    split_point: Option<T>,
}

impl<T: RealField> DoubleExponential<T> {
    pub fn new(span: Span<T>, work: &mut Work<T>) -> Self {
        Self {
            sampler: Sampler::new(span, work),
            terms: Terms::default(),
            sum: Sum::new(),
            barriers: [None; 2],
            aliasing: Aliasing::default(),
            estimate: Estimate::unknown(),
            split_point: None,
        }
    }

    /// Level 0: walks out from t = 0 on each side, until deep enough and negligible.
    fn scan(&mut self, far: Size, work: &mut Work<T>) -> Result<(), Reason> {
        let (mut mass, mut noise) = (Size::ZERO, Size::ZERO);
        let near = Size(-DEPTH).min(Size(-64.0) / self.sampler.scale_size);
        let mut sides = [Vec::new(), Vec::new()];
        self.sum = Sum::new();
        for (side, start, direction) in [(1, 0, 1), (0, -1, -1)] {
            self.barriers[side] = None;
            for steps in (0..).map(|k| start + k * direction) {
                let inner: Option<Term> = sides[side].last().or(sides[1].first()).copied();
                let slack = slack(mass, noise, work);
                let term = match self.sampler.term(steps, slack, inner.as_ref(), work)? {
                    Ok((product, term)) => {
                        self.sum.add(product);
                        term
                    }
                    Err(_) if steps == 0 => return Err(Reason::Overflow),
                    Err(barrier) => {
                        self.barriers[side] = Some(barrier);
                        break;
                    }
                };
                sides[side].push(term);
                (mass, noise) = (mass + term.value.size, noise.max(term.noise));
                let offset = self.sampler.offset_size(steps);
                let is_deep =
                    if self.sampler.is_unbounded(side) { offset > far } else { offset < near };
                let is_rising =
                    term.is_signal() && inner.is_some_and(|inner| term.bound() > inner.bound());
                if is_deep && term.bound() <= (work.fine * mass).max(slack) && !is_rising {
                    break;
                }
            }
        }
        let [left, right] = sides;
        let first = -(left.len() as i64);
        self.terms = Terms { first, all: left.into_iter().rev().chain(right).collect() };
        Ok(())
    }

    /// The offset at which the integrand has vanished, if it falls faster than any usual power.
    fn sudden_end(&mut self, work: &Work<T>) -> Option<Size> {
        let negligible = work.fine * self.terms.mass();
        let last = self.terms.all.iter().rposition(|term| term.bound() > negligible)?;
        let is_alone = self.terms.spikes(negligible).all(|spike| spike <= last);
        let steps = self.terms.first + last as i64 + 1;
        let [end, beyond] = [steps, steps + 1].map(|steps| self.sampler.offset_size(steps));
        let at_end = self.terms.all.get(last + 1)?.bound();
        let further = self.terms.all.get(last + 2).map_or(Size::ZERO, Term::bound);
        let is_steep = further <= at_end * (end / beyond).powf(40.0);
        (is_alone && is_steep && end < Size(200.0)).then_some(end)
    }

    fn begin(&mut self, work: &mut Work<T>) -> Result<(), Reason> {
        self.scan(Size(DEPTH), work)?;
        if self.sampler.level.map == Map::ExpSinh
            && let Some(end) = self.sudden_end(work)
        {
            // An integrand that is over within a fraction of the scale gets a smaller one.
            let shrinkage = if end < Size(2.0) { end.0 - work.bits().log2() } else { 0.0 }.floor();
            let scale = self.sampler.scale.clone() * int::<T>(2).powi(shrinkage as i32);
            self.sampler.rescale(Map::ExpExp, scale);
            self.scan(end.shifted(-shrinkage).max(VIGIL), work)?;
        }
        Ok(())
    }

    /// Puts a term between each two, and one more toward each barrier. Returns the alternating sum
    /// of the new terms.
    fn halve(&mut self, work: &mut Work<T>) -> Result<T, Reason> {
        self.sampler.level = self.sampler.level.next();
        let Total { mass, noise, .. } = self.estimate.total;
        let slack = slack(mass, noise, work);
        let old = std::mem::take(&mut self.terms);
        let mut terms =
            Terms { first: 2 * old.first, all: Vec::with_capacity(2 * old.all.len() + 1) };
        // Compensation would cost a wide type more than the bits that it saves.
        let is_wide = work.epsilon < Size(-64.0);
        let (mut plain, mut compensated) = ([T::zero(), T::zero()], [Sum::new(), Sum::new()]);
        for k in 0..=old.all.len() {
            let steps = 2 * (old.first + k as i64) - 1;
            let (before, after) = (old.all.get(k.wrapping_sub(1)), old.all.get(k));
            let frontier = match (before, after) {
                (None, inner) => Some((0, inner)),
                (inner, None) => Some((1, inner)),
                _ => None,
            };
            if frontier.is_none_or(|(side, _)| self.barriers[side].is_some()) {
                let inner = frontier.and_then(|(_, inner)| inner);
                match (self.sampler.term(steps, slack, inner, work)?, before.zip(after)) {
                    (Ok((product, term)), _) => {
                        if is_wide {
                            plain[k % 2] += product
                        } else {
                            compensated[k % 2].add(product)
                        }
                        terms.first = terms.first.min(steps);
                        terms.all.push(term);
                    }
                    // A lone gap near an end counts as noise, of the size of its neighbours.
                    (Err(_), Some((before, after))) => {
                        let noise = before.bound() + after.bound();
                        terms.all.push(Term { value: Signed::ZERO, noise, ..*before });
                    }
                    (Err(_), None) => {}
                }
            }
            terms.all.extend(after);
        }
        self.terms = terms;
        let [even, odd] = if is_wide { plain } else { compensated.map(|sum| sum.value()) };
        self.sum.add(even.clone());
        self.sum.add(odd.clone());
        Ok(even - odd)
    }

    /// The worse of what the barriers cut off.
    fn tail(&self, mass: Size) -> Option<Tail> {
        let level = self.sampler.level;
        let tail = |side: usize| {
            let barrier = self.barriers[side]?;
            let size = self.terms.tail(side, 1 << level.number, level.step());
            let cause = match barrier {
                Barrier::NotFinite(x) if size < Size::INFINITE => Cause::NotFinite(x),
                Barrier::Rounding if size < mass.shifted(-10.0) => Cause::Rounding,
                _ => self.sampler.divergence(side),
            };
            Some(Tail { size, cause })
        };
        let worse = |a: Tail, b: Tail| Tail {
            size: a.size + b.size,
            ..if a.size > b.size { a } else { b }
        };
        [0, 1].into_iter().filter_map(tail).reduce(worse)
    }

    /// If all the mass is in one corner of a finite span, the term that closes it off.
    fn corner(&self) -> Option<usize> {
        let clear = (1.5 / self.sampler.level.step::<f64>()) as i64;
        match self.sampler.level.map {
            Map::TanhSinh if self.terms.first > clear => Some(0),
            Map::TanhSinh if self.terms.last() < -clear => Some(self.terms.all.len() - 1),
            _ => None,
        }
    }

    fn centre(&mut self) -> T {
        let Span { lower, upper, .. } = &self.sampler.span;
        if self.sampler.span.is_finite() {
            return midpoint(lower.x.clone(), upper.x.clone());
        }
        self.sampler.x(self.terms.last().max(0) * 3 / 4)
    }
}

/// The error that a term may have. Where there is only noise, more of the same does no harm.
fn slack<T: RealField>(mass: Size, noise: Size, work: &Work<T>) -> Size {
    if mass <= noise { noise } else { (work.fine * mass).shifted(-2.0) }
}

impl<T: RealField> Piece<T> for DoubleExponential<T> {
    fn span(&self) -> &Span<T> {
        &self.sampler.span
    }

    fn estimate(&self) -> &Estimate<T> {
        &self.estimate
    }

    fn sibling(&self, span: Span<T>, work: &mut Work<T>) -> Self {
        Self::new(span, work)
    }

    fn split_point(&self) -> Option<T> {
        self.split_point.clone()
    }

    fn refine(&mut self, work: &mut Work<T>) -> Result<(), Reason> {
        let alternating = if self.terms.all.is_empty() {
            self.begin(work).map(|()| T::zero())?
        } else {
            self.halve(work)?
        };
        let (level, part) = (self.sampler.level.number, work.goal.part);
        let step = self.sampler.level.step::<f64>();
        let unit = self.sampler.level.step::<T>() * self.sampler.scale.clone();
        let value = self.sum.value() * unit.clone();
        let mass = self.terms.mass() * Size::new(step);

        let negligible = work.fine * mass;
        let furthest = if self.sampler.level.map == Map::ExpExp { VIGIL.0 * LN_2 } else { 2.5 };
        let kept = (level < FIRST_TRUSTED).then(|| [-2.5, furthest].map(|t| (t / step) as i64));
        let is_closed =
            self.terms.trim(negligible, kept, self.barriers.map(|barrier| barrier.is_some()));
        for side in [0, 1] {
            self.barriers[side].take_if(|_| is_closed[side] && mass > Size::ZERO);
        }
        let roundings =
            if work.epsilon < Size(-64.0) { 16 + self.terms.all.len().isqrt() } else { 2 };
        let noise = self.terms.noise() * Size::new(step)
            + self.terms.jitter()
            + mass * (work.epsilon * Size::new(roundings as f64) + work.fine.shifted(2.0))
            + if mass > Size::ZERO { work.tiny } else { Size::ZERO };

        let change = part.size(&(value.clone() - self.estimate.total.value.clone()));
        let alternating = part.size(&(alternating * unit));
        let (truncation, is_sharp) = self.aliasing.update(level, change, alternating, mass, noise);

        let tail = self.tail(mass).filter(|_| mass > Size::ZERO);
        let cut_off = tail.map_or(Size::ZERO, |tail| tail.size);
        let is_hopeless = tail.is_some_and(|tail| {
            tail.size > mass.shifted(-10.0)
                && matches!(tail.cause, Cause::Divergent(_) | Cause::Singular(_))
        });
        if level >= FIRST_TRUSTED && !is_hopeless && part.size(&value) == Size::INFINITE {
            return Err(Reason::Overflow);
        }
        let spike = self.terms.spikes(negligible).next();
        let Span { lower, upper, .. } = &self.sampler.span;
        let is_surveyed = work.source.has_exact_zeros() && !(lower.is_limit && upper.is_limit);
        let is_blank = mass == Size::ZERO && noise < work.tiny.shifted(40.0);
        // The halves of a piece must look as closely as it did, or they might lose what it saw.
        let fewest = match self.sampler.span.depth {
            0 if is_blank && !is_surveyed => EXHAUSTIVE,
            0 if truncation <= mass.shifted(-10.0) + noise || is_hopeless => FIRST_TRUSTED,
            _ => THOROUGH,
        };
        let stage = if level < fewest || (spike.is_some() && !is_hopeless) {
            Stage::Young
        } else if is_hopeless
            || (truncation + cut_off <= noise.shifted(1.0))
            || (level >= THOROUGH && truncation <= (noise + cut_off).shifted(3.0))
        {
            Stage::Settled
        } else {
            Stage::Open
        };

        let deepest = (work.bits().log2() as u32 + 2).max(11);
        if level >= fewest.max(THOROUGH) && stage != Stage::Settled {
            let spot = spike.or_else(|| {
                if is_sharp { None } else { self.corner().or_else(|| self.terms.rough_spot()) }
            });
            // A sum that has many digits and gains no more has a kink too slight to locate.
            let is_stalled = !is_sharp && truncation < mass.shifted(-40.0) && level + 2 >= deepest;
            self.split_point = match spot {
                Some(index) => Some(self.sampler.x(self.terms.first + index as i64)),
                None => (is_stalled || level >= deepest).then(|| self.centre()),
            };
        }
        self.estimate = Estimate { total: Total { value, mass, noise, truncation }, stage, tail };
        Ok(())
    }
}
