//! An integrand that is an expression. Each value is worked out with the bits that it needs: more
//! where the expression cancels or x is near a singular end, and fewer where the weight is small.

use std::collections::BTreeMap;

use super::ball::{Ball, BallFunction, State};
use super::break_points::{self, BreakPoint};
use super::field::{Field, Representation};
use super::number::Number;
use crate::expression::Expression;
use crate::function::Reason;
use crate::function::engine::{Anchor, Fault, Sample, Share, Source};
use crate::function::size::Size;
use crate::scalar::count;
use crate::{Error, Result};

/// The expressions at one precision.
struct Stage<T> {
    integrand: BallFunction<T>,
    limits: [Ball<T>; 2],
}

struct Stages<'a, T> {
    integrand: &'a Expression,
    limits: [&'a Expression; 2],
    by_bits: BTreeMap<u32, Stage<T>>,
}

impl<T: Number> Stages<'_, T> {
    /// Runs `work` at `bits`, which `rounded_up` must have given.
    fn run<R>(&mut self, bits: u32, work: impl FnOnce(&Stage<T>) -> R) -> R {
        T::with_bits(bits, || {
            work(self.by_bits.entry(bits).or_insert_with(|| Stage {
                integrand: Box::new(self.integrand.function()),
                limits: self.limits.map(|limit| limit.function::<Field<Ball<T>>>()(&[]).0),
            }))
        })
    }
}

/// Whole machine words, and at most 32 precisions to an octave.
fn rounded_up<T: Number>(bits: f64) -> u32 {
    let bits = (bits.ceil() as u32).min(T::MAX_BITS);
    bits.next_multiple_of((bits.next_power_of_two() / 64).max(64)).clamp(T::MIN_BITS, T::MAX_BITS)
}

pub struct Evaluator<'a, T> {
    stages: Stages<'a, T>,
    break_points: Vec<BreakPoint<T>>,
    /// The relative error that a value may have.
    accuracy: Size,
    evaluations: usize,
    /// The last two errors, scaled to a precision of no bits, and the last value and precision.
    history: ([f64; 2], Size, u32),
}

/// How the limits lie.
pub enum Range {
    Empty,
    /// The limits cannot be told apart.
    Unresolved,
    Proper {
        is_reversed: bool,
        error_estimate: Size,
    },
}

impl<'a, T: Number> Evaluator<'a, T> {
    pub fn new(integrand: &'a Expression, limits: [&'a Expression; 2]) -> Self {
        Self {
            stages: Stages { integrand, limits, by_bits: BTreeMap::new() },
            break_points: Vec::new(),
            accuracy: Size(-64.0),
            evaluations: 0,
            history: ([0.0; 2], Size::ZERO, 0),
        }
    }

    /// The most bits that one value may take.
    fn ceiling(&self) -> u32 {
        rounded_up::<T>(16384.0 - 16.0 * self.accuracy.0)
    }

    /// Raises the precision until `ball` has the accuracy that is asked for, or cannot.
    fn resolved(&mut self, ball: impl Fn(&Stage<T>) -> Ball<T>) -> Ball<T> {
        let mut bits = rounded_up::<T>(16.0 - self.accuracy.0);
        loop {
            let found = self.stages.run(bits, &ball);
            let is_open = found.state == State::Unresolved
                || (found.state == State::Bounded
                    && found.radius > (found.size * self.accuracy).shifted(-8.0));
            if !is_open || bits >= self.ceiling() {
                return found;
            }
            bits = rounded_up::<T>(2.0 * f64::from(bits));
        }
    }

    pub fn limits(&mut self) -> Result<[T; 2]> {
        let [a, b] = [0, 1].map(|k| {
            let limit = self.resolved(|stage| stage.limits[k].clone());
            let problem = match limit.state {
                State::Bounded
                    if limit.size > Size::ZERO || limit.radius > T::TINY.shifted(8.0) =>
                {
                    None
                }
                State::Bounded if limit.is_exact() => None,
                State::Huge if limit.radius == Size::INFINITE => None,
                State::Undefined | State::Unresolved => Some("is not a number; correct it"),
                _ => Some("is beyond the range of the number type; rescale x"),
            };
            match problem {
                None => Ok(limit.middle),
                Some(problem) => Err(Error::argument(
                    "limit",
                    format!("{:?} {problem}", self.stages.limits[k].to_string()),
                )),
            }
        });
        Ok([a?, b?])
    }

    /// Puts the limits, whose values are given, in ascending order.
    pub fn orient(&mut self, [a, b]: &[T; 2]) -> Range {
        let [first, second] = self.stages.limits.map(|limit| limit.to_string());
        let (is_reversed, error_estimate) = if first == second || (a == b && !a.is_finite()) {
            return Range::Empty;
        } else if a.is_finite() && b.is_finite() {
            let width = self
                .resolved(|stage| stage.limits[1].clone().plus(stage.limits[0].clone().negated()));
            match width.state {
                State::Huge => (a > b, Size::ZERO),
                _ if width.is_clear() => (width.is_negative(), width.radius / width.size),
                _ if width.radius <= Size(-10_000.0) * Size::of(a).max(Size::ONE) => {
                    return Range::Empty;
                }
                _ => return Range::Unresolved,
            }
        } else {
            (a > b, Size::ZERO)
        };
        if is_reversed {
            self.stages.limits.reverse();
            self.stages.by_bits.values_mut().for_each(|stage| stage.limits.reverse());
        }
        Range::Proper { is_reversed, error_estimate }
    }

    pub fn survey(&mut self) {
        let limits = [0, 1].map(|k| self.resolved(|stage| stage.limits[k].clone()).to_f64());
        self.break_points = break_points::find(self.stages.integrand, limits);
    }

    /// Sets the accuracy of the values to come, and returns the limits with the landmarks between.
    pub fn prepare(&mut self, accuracy: Size) -> Vec<Anchor<T>> {
        self.accuracy = accuracy;
        self.history = ([0.0; 2], Size::ZERO, 0);
        for break_point in &mut self.break_points {
            break_point.sharpen((-2.25 * accuracy.0) as u32, |bits, work| {
                self.stages.run(rounded_up::<T>(bits.into()), |stage| work(&stage.integrand));
            });
        }
        let [lower, upper] = [0, 1].map(|k| {
            let x = self.resolved(|stage| stage.limits[k].clone()).middle;
            Anchor { x, mark: Some(k), is_limit: true }
        });
        let inside =
            self.break_points.iter().map(|break_point| Anchor::inside(break_point.above.clone()));
        [lower].into_iter().chain(inside).chain([upper]).collect()
    }

    /// The value at `anchor + offset`, where `reach` gives the offset at the precision of a stage.
    fn sample(
        &mut self,
        anchor: &Anchor<T>,
        offset: &T,
        slack: Size,
        reach: impl Fn(&Stage<T>) -> Ball<T>,
    ) -> Result<Sample<T>, Fault> {
        self.evaluations += 1;
        let mut bits = self.guess(slack);
        for attempt in 0.. {
            let y = self.stages.run(bits, |stage| {
                let x = stage.point(anchor).plus(reach(stage));
                (stage.integrand)(&[Field(x)]).0
            });
            let allowed = slack.max(y.size * self.accuracy);
            let wanted = match y.state {
                State::Bounded => {
                    // A value that may be exactly 0 has no relative accuracy at any precision.
                    let is_lost = slack == Size::ZERO
                        && y.size <= y.radius
                        && f64::from(bits) > 2400.0 - 2.0 * self.accuracy.0;
                    let has_underflowed = y.radius < T::TINY.powf(0.5);
                    if y.radius <= allowed || is_lost || has_underflowed || bits >= self.ceiling() {
                        self.history =
                            ([self.history.0[1], y.radius.0 + f64::from(bits)], y.size, bits);
                        return Ok(Sample { y: y.middle, noise: y.radius });
                    }
                    let short = (y.radius / allowed).0 + 8.0;
                    let least = if attempt == 0 { 0.0 } else { 0.5 * f64::from(bits) };
                    f64::from(bits) + if short.is_finite() { short.max(least) } else { bits.into() }
                }
                State::Unresolved => {
                    let nearness = (Size::of(&anchor.x) / Size::of(offset)).0;
                    if bits >= self.ceiling() {
                        break;
                    }
                    (2.0 * f64::from(bits)).max(nearness + 64.0)
                }
                State::Huge | State::OutOfRange => return Err(Fault::NotFinite),
                State::Undefined => {
                    return Err(Fault::Halt(Reason::NotFinite { x: anchor.place(offset) }));
                }
            };
            bits = rounded_up::<T>(wanted).min(self.ceiling());
        }
        Err(Fault::Unresolved)
    }

    /// Nodes come in order, so the error of the next follows the trend of the last two.
    fn guess(&self, slack: Size) -> u32 {
        let ([earlier, last], size, bits) = self.history;
        let usual = 8.0 - self.accuracy.0;
        let needed =
            last + (last - earlier).clamp(0.0, 64.0) - slack.max(size * self.accuracy).0 + 4.0;
        let is_known = bits > 0 && needed.is_finite();
        rounded_up::<T>(if is_known {
            needed.min(usual.max(1.25 * f64::from(bits)))
        } else {
            usual
        })
    }
}

impl<T: Number> Stage<T> {
    fn point(&self, anchor: &Anchor<T>) -> Ball<T> {
        anchor.mark.map_or_else(|| Ball::exact(anchor.x.clone()), |k| self.limits[k].clone())
    }
}

impl<T: Number> Source<T> for Evaluator<'_, T> {
    fn at(&mut self, anchor: &Anchor<T>, offset: &T, slack: Size) -> Result<Sample<T>, Fault> {
        self.sample(anchor, offset, slack, |_| Ball::exact(offset.clone()))
    }

    fn at_share(
        &mut self,
        anchor: &Anchor<T>,
        offset: &T,
        Share { toward, index, parts }: Share<T>,
    ) -> Result<Sample<T>, Fault> {
        if index == 0 {
            return self.at(anchor, offset, Size::ZERO);
        }
        self.sample(anchor, offset, Size::ZERO, |stage| {
            let width = Field(stage.point(toward)) - Field(stage.point(anchor));
            (width * count(index) / count(parts)).0
        })
    }

    fn distance(&mut self, from: &Anchor<T>, to: &Anchor<T>) -> T {
        // Adding 0 rounds to the working precision.
        self.resolved(|stage| stage.point(to).plus(stage.point(from).negated())).middle + T::zero()
    }

    fn grain(&self, _: &Anchor<T>) -> Size {
        Size::ZERO
    }

    fn has_exact_zeros(&self) -> bool {
        true
    }

    fn evaluations(&self) -> usize {
        self.evaluations
    }
}
