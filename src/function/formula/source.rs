//! An integrand that is an expression. Each value is worked out with the bits that it needs: more
//! where the expression cancels or x is near a singular end, and fewer where the weight is small.

use std::collections::BTreeMap;

use super::ball::{Ball, State};
use super::ball_program::BallProgram;
use super::number::Number;
use super::roots::Root;
use crate::expression::{Expression, Program};
use crate::function::Reason;
use crate::function::engine::{Anchor, Fault, Sample, Share, Source};
use crate::function::size::Size;
use crate::scalar::count;
use crate::{Error, Result};

/// What is kept for one precision.
struct Stage<T> {
    integrand: BallProgram<T>,
    marks: BTreeMap<usize, Ball<T>>,
}

/// The points that can be had at any precision. Their marks count the typed ones first, from the limits on.
struct Marks<T> {
    typed: Vec<Expression>,
    roots: Vec<Root<T>>,
}

/// A stage at work.
struct Bench<'a, T> {
    stage: &'a mut Stage<T>,
    marks: &'a mut Marks<T>,
}

impl<T: Number> Bench<'_, T> {
    fn mark(&mut self, mark: usize) -> Ball<T> {
        let Marks { typed, roots } = &mut *self.marks;
        let find = || match typed.get(mark) {
            Some(point) => BallProgram::constant(&point.program()),
            None => roots[mark - typed.len()].ball(),
        };
        self.stage.marks.entry(mark).or_insert_with(find).clone()
    }

    fn point(&mut self, anchor: &Anchor<T>) -> Ball<T> {
        anchor.mark.map_or_else(|| Ball::exact(anchor.x.clone()), |mark| self.mark(mark))
    }

    fn value(&mut self, anchor: &Anchor<T>, offset: Ball<T>) -> Ball<T> {
        let root = anchor.mark.and_then(|mark| mark.checked_sub(self.marks.typed.len()));
        let exact_offset = (root.is_some() && offset.is_exact()).then(|| offset.middle.clone());
        let x = self.point(anchor).plus(offset);
        let Some((root, offset)) = root.map(|k| &self.marks.roots[k]).zip(exact_offset) else {
            return self.stage.integrand.at(&x);
        };
        self.stage.integrand.with_known(&x, |step, value| {
            root.beside(step, &offset)
                .filter(|beside| beside.radius < value.radius)
                .unwrap_or(value)
        })
    }
}

/// Whole machine words, and at most 32 precisions to an octave.
fn rounded_up<T: Number>(bits: f64) -> u32 {
    let bits = (bits.ceil() as u32).min(T::MAX_BITS);
    bits.next_multiple_of((bits.next_power_of_two() / 64).max(64)).clamp(T::MIN_BITS, T::MAX_BITS)
}

pub struct Evaluator<T> {
    pub program: Program,
    stages: BTreeMap<u32, Stage<T>>,
    marks: Marks<T>,
    /// The relative error that a value may have.
    pub accuracy: Size,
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

impl<T: Number> Evaluator<T> {
    /// `typed` holds the limits, and then any break points.
    pub fn new(integrand: &Expression, typed: Vec<Expression>) -> Self {
        Self {
            program: integrand.program(),
            stages: BTreeMap::new(),
            marks: Marks { typed, roots: Vec::new() },
            accuracy: Size(-64.0),
            evaluations: 0,
            history: ([0.0; 2], Size::ZERO, 0),
        }
    }

    /// Runs `work` at `bits`, which `rounded_up` must have given.
    fn run<R>(&mut self, bits: u32, work: impl FnOnce(&mut Bench<T>) -> R) -> R {
        T::with_bits(bits, || {
            let stage =
                || Stage { integrand: BallProgram::new(&self.program), marks: BTreeMap::new() };
            work(&mut Bench {
                stage: self.stages.entry(bits).or_insert_with(stage),
                marks: &mut self.marks,
            })
        })
    }

    /// The most bits that one value may take.
    fn ceiling(&self) -> u32 {
        rounded_up::<T>(16384.0 - 16.0 * self.accuracy.0)
    }

    /// Raises the precision until `ball` has the accuracy that is asked for, or cannot.
    fn resolved(&mut self, ball: impl Fn(&mut Bench<T>) -> Ball<T>) -> Ball<T> {
        let mut bits = rounded_up::<T>(16.0 - self.accuracy.0);
        loop {
            let found = self.run(bits, &ball);
            let is_open = found.state == State::Unresolved
                || (found.state == State::Bounded
                    && found.radius > (found.size * self.accuracy).shifted(-8.0));
            if !is_open || bits >= self.ceiling() {
                return found;
            }
            bits = rounded_up::<T>(2.0 * f64::from(bits));
        }
    }

    /// The values of the limits, and of the break points after them.
    pub fn typed(&mut self) -> Result<Vec<T>> {
        let values = (0..self.marks.typed.len()).map(|k| {
            let limit = self.resolved(|bench| bench.mark(k));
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
                    if k < 2 { "limit" } else { "points" },
                    format!("{:?} {problem}", self.marks.typed[k].to_string()),
                )),
            }
        });
        values.collect()
    }

    /// Puts the limits, whose values are given, in ascending order.
    pub fn orient(&mut self, [a, b]: [&T; 2]) -> Range {
        let [first, second] = [0, 1].map(|k| self.marks.typed[k].to_string());
        let (is_reversed, error_estimate) = if first == second || (a == b && !a.is_finite()) {
            return Range::Empty;
        } else if a.is_finite() && b.is_finite() {
            let width = self.resolved(|bench| bench.mark(1).minus(bench.mark(0)));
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
            self.marks.typed.swap(0, 1);
            self.stages.values_mut().for_each(|stage| stage.marks.clear());
        }
        Range::Proper { is_reversed, error_estimate }
    }

    /// Sets the accuracy of the values to come, and returns the limits, and then the typed break points.
    pub fn prepare(&mut self, accuracy: Size) -> Vec<Anchor<T>> {
        (self.accuracy, self.history) = (accuracy, ([0.0; 2], Size::ZERO, 0));
        let typed = self.marks.typed.len();
        self.marks.roots.clear();
        self.stages.values_mut().for_each(|stage| stage.marks.retain(|&mark, _| mark < typed));
        let anchor = |k| Anchor {
            x: self.resolved(|bench| bench.mark(k)).middle,
            mark: Some(k),
            is_limit: k < 2,
        };
        (0..typed).map(anchor).collect()
    }

    pub fn anchor_at(&mut self, mut root: Root<T>) -> Anchor<T> {
        let (x, mark) = (root.ball().middle, Some(self.marks.typed.len() + self.marks.roots.len()));
        self.marks.roots.push(root);
        Anchor { x, mark, is_limit: false }
    }

    pub fn root(&mut self, anchor: &Anchor<T>) -> Option<&mut Root<T>> {
        self.marks.roots.get_mut(anchor.mark?.checked_sub(self.marks.typed.len())?)
    }

    /// An anchor at the working precision.
    pub fn ball(&mut self, anchor: &Anchor<T>) -> Ball<T> {
        self.run(rounded_up::<T>(-T::rounding().0), |bench| bench.point(anchor))
    }

    /// The value at `anchor + offset`, where `reach` gives the offset at the precision of a stage.
    fn sample(
        &mut self,
        anchor: &Anchor<T>,
        offset: &T,
        slack: Size,
        reach: impl Fn(&mut Bench<T>) -> Ball<T>,
    ) -> Result<Sample<T>, Fault> {
        self.evaluations += 1;
        let mut bits = self.guess(slack);
        for attempt in 0.. {
            let y = self.run(bits, |bench| {
                let offset = reach(bench);
                bench.value(anchor, offset)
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

impl<T: Number> Source<T> for Evaluator<T> {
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
        self.sample(anchor, offset, Size::ZERO, |bench| {
            let width = bench.point(toward).minus(bench.point(anchor));
            width.times(Ball::exact(count(index))).over(Ball::exact(count(parts)))
        })
    }

    fn distance(&mut self, from: &Anchor<T>, to: &Anchor<T>) -> T {
        // Adding 0 rounds to the working precision.
        self.resolved(|bench| bench.point(to).minus(bench.point(from))).middle + T::zero()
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
