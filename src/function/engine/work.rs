//! What every rule needs: the integrand, the goal, and the count of evaluations.

use std::ops::ControlFlow;

use simba::scalar::RealField;

use crate::function::part::Part;
use crate::function::size::Size;
use crate::function::{Progress, Reason};
use crate::scalar::{approximate, precision};

/// A point from which nodes are measured. Near it, an offset holds digits that x itself cannot.
#[derive(Clone)]
pub struct Anchor<T> {
    pub x: T,
    /// The number under which the source knows the point more exactly than `x`.
    pub mark: Option<usize>,
    pub is_limit: bool,
}

impl<T: RealField> Anchor<T> {
    pub fn inside(x: T) -> Self {
        Self { x, mark: None, is_limit: false }
    }

    pub fn place(&self, offset: &T) -> f64 {
        approximate(&(self.x.clone() + offset.clone()))
    }
}

/// `index / parts` of the way to another anchor.
pub struct Share<'a, T> {
    pub toward: &'a Anchor<T>,
    pub index: usize,
    pub parts: usize,
}

/// A value of the integrand, and a bound on its rounding error.
#[derive(Clone)]
pub struct Sample<T> {
    pub y: T,
    pub noise: Size,
}

/// Why there is no sample.
pub enum Fault {
    /// NaN or infinity, which an overflow near an end may explain.
    NotFinite,
    /// Rounding leaves nothing of the value.
    Unresolved,
    /// Nothing can go on.
    Halt(Reason),
}

/// An integrand.
pub trait Source<T: RealField> {
    /// The value at `anchor + offset`. An absolute error of `slack` is harmless.
    fn at(&mut self, anchor: &Anchor<T>, offset: &T, slack: Size) -> Result<Sample<T>, Fault>;

    /// As `at`, for a point that is also known as a share of a span. A source with bits to spare
    /// goes by that, or a zero of the integrand would be missed by the rounding of `offset`.
    fn at_share(
        &mut self,
        anchor: &Anchor<T>,
        offset: &T,
        _: Share<T>,
    ) -> Result<Sample<T>, Fault> {
        self.at(anchor, offset, Size::ZERO)
    }

    fn distance(&mut self, from: &Anchor<T>, to: &Anchor<T>) -> T;

    /// How far rounding may move a point near the anchor, unknown to the sample's noise.
    fn grain(&self, anchor: &Anchor<T>) -> Size;

    /// How much of that is left at the point last sampled, which is at this offset.
    fn share_of_grain(&self, _: &Anchor<T>, _offset: &T) -> Size {
        Size::ONE
    }

    /// Whether a zero without noise is truly zero, and no underflow.
    fn has_exact_zeros(&self) -> bool;

    /// The points evaluated so far.
    fn evaluations(&self) -> usize;
}

pub type Observer<'a> = Box<dyn FnMut(Progress) -> ControlFlow<()> + 'a>;

/// What one pass over the range aims at.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The part of a dual number on which convergence is judged.
    pub part: Part,
    pub relative: Size,
    pub absolute: Size,
    pub max_evaluations: Option<usize>,
}

impl Goal {
    /// The bits between the tolerance and what is neglected.
    pub const GUARD_BITS: f64 = 20.0;

    pub fn usual_budget(bits: u32) -> usize {
        400_000 + 500 * bits as usize
    }
}

pub struct Work<'a, 'o, T> {
    pub source: &'a mut dyn Source<T>,
    observer: Option<&'a mut Observer<'o>>,
    pub goal: Goal,
    pub epsilon: Size,
    /// The size below which `T` underflows.
    pub tiny: Size,
    /// The share of ∫|f| that is negligible.
    pub fine: Size,
    pub budget: usize,
    pub expected: usize,
}

impl<'a, 'o, T: RealField> Work<'a, 'o, T> {
    pub fn new(
        source: &'a mut dyn Source<T>,
        goal: Goal,
        observer: Option<&'a mut Observer<'o>>,
    ) -> Self {
        let bits = precision::<T>();
        let epsilon = Size(1.0 - f64::from(bits));
        let fine = goal.relative.shifted(-Goal::GUARD_BITS).max(epsilon.shifted(-4.0));
        let usual = source.evaluations() + Goal::usual_budget(bits);
        let budget = goal.max_evaluations.unwrap_or(usual);
        Self { source, observer, goal, epsilon, tiny: Size::tiny::<T>(), fine, budget, expected: 0 }
    }

    /// The bits that the goal asks for, as far as the type has them.
    pub fn bits(&self) -> f64 {
        -self.goal.relative.max(self.epsilon).0
    }

    pub fn at(&mut self, anchor: &Anchor<T>, offset: &T, slack: Size) -> Result<Sample<T>, Fault> {
        self.permit()?;
        self.source.at(anchor, offset, slack)
    }

    /// Whether the budget and the observer allow one more evaluation.
    pub fn permit(&mut self) -> Result<(), Fault> {
        let evaluations = self.source.evaluations();
        if evaluations >= self.budget {
            return Err(Fault::Halt(Reason::Budget));
        }
        let is_slow = self.epsilon < Size(-2000.0);
        if let Some(observer) = &mut self.observer
            && (is_slow || evaluations.is_multiple_of(64))
        {
            let progress = Progress { evaluations, expected: self.expected.max(evaluations + 1) };
            if observer(progress).is_break() {
                return Err(Fault::Halt(Reason::Stopped));
            }
        }
        Ok(())
    }
}

/// A part of the range. One end may be infinite.
#[derive(Clone)]
pub struct Span<T> {
    pub lower: Anchor<T>,
    pub upper: Anchor<T>,
    /// How many splits led here.
    pub depth: u32,
}

impl<T: RealField> Span<T> {
    /// Those between neighbouring anchors.
    pub fn between(anchors: &[Anchor<T>]) -> impl DoubleEndedIterator<Item = Self> {
        anchors.windows(2).map(|ends| Self {
            lower: ends[0].clone(),
            upper: ends[1].clone(),
            depth: 0,
        })
    }

    pub fn is_finite(&self) -> bool {
        self.lower.x.is_finite() && self.upper.x.is_finite()
    }
}
