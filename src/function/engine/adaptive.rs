//! Improving the worst piece of the range, until the whole meets the goal or cannot.

use simba::scalar::RealField;

use super::Total;
use super::work::{Anchor, Span, Work};
use crate::function::Reason;
use crate::function::size::Size;
use crate::scalar::{Sum, approximate};

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// Too little has been seen to trust the estimate.
    Young,
    Open,
    /// More points would not help.
    Settled,
}

/// What lies beyond the last point that could be evaluated toward an end.
#[derive(Clone, Copy)]
pub struct Tail {
    pub size: Size,
    pub cause: Cause,
}

#[derive(Clone, Copy)]
pub enum Cause {
    /// The terms do not fall fast enough toward a limit.
    Divergent(f64),
    /// The same, toward a point inside the range.
    Singular(f64),
    NotFinite(f64),
    Rounding,
}

pub struct Estimate<T> {
    pub total: Total<T>,
    pub stage: Stage,
    pub tail: Option<Tail>,
}

impl<T: RealField> Estimate<T> {
    pub fn unknown() -> Self {
        Self { total: Total::unknown(), stage: Stage::Young, tail: None }
    }

    fn tail_size(&self) -> Size {
        self.tail.map_or(Size::ZERO, |tail| tail.size)
    }

    fn error(&self) -> Size {
        self.total.error() + self.tail_size()
    }
}

/// A rule at work on one span.
pub trait Piece<T: RealField>: Sized {
    fn span(&self) -> &Span<T>;
    fn estimate(&self) -> &Estimate<T>;
    /// The same rule on another span, with nothing evaluated yet.
    fn sibling(&self, span: Span<T>, work: &mut Work<T>) -> Self;
    /// Takes more points. On failure the estimate stays as it was.
    fn refine(&mut self, work: &mut Work<T>) -> Result<(), Reason>;
    /// Where to split, if that will gain more than refining.
    fn split_point(&self) -> Option<T>;
}

pub struct Pieces<T, P> {
    /// The sum of the spans that are done already.
    known: Total<T>,
    active: Vec<P>,
    /// Pieces that want splitting and are too narrow for it, each with its place.
    stuck: Vec<(P, f64)>,
}

impl<T: RealField, P: Piece<T>> Pieces<T, P> {
    pub fn integrate(
        known: Total<T>,
        active: Vec<P>,
        work: &mut Work<T>,
    ) -> (Total<T>, Option<Reason>) {
        let mut pieces = Self { known, active, stuck: Vec::new() };
        let reason = pieces.converge(work).err();
        let mut total = pieces.total();
        let tails: Size = pieces.estimates().map(Estimate::tail_size).sum();
        total.truncation += tails;
        let is_meaningless = matches!(
            reason,
            Some(Reason::NotFinite { .. } | Reason::Singular { .. } | Reason::Overflow)
        );
        let is_young = pieces.active.iter().any(|piece| piece.estimate().stage == Stage::Young);
        // An estimate that has no digit right does not know its own error either.
        let is_lost = reason.is_some()
            && total.truncation >= total.mass.shifted(-10.0).max(total.noise.shifted(6.0));
        if is_meaningless || is_young || is_lost {
            total.truncation = Size::INFINITE;
        }
        (total, reason)
    }

    fn estimates(&self) -> impl Iterator<Item = &Estimate<T>> {
        self.active.iter().chain(self.stuck.iter().map(|(piece, _)| piece)).map(P::estimate)
    }

    fn total(&self) -> Total<T> {
        let totals = || self.estimates().map(|estimate| &estimate.total).chain([&self.known]);
        Total {
            value: Sum::of(totals().map(|total| total.value.clone())),
            mass: totals().map(|total| total.mass).sum(),
            noise: totals().map(|total| total.noise).sum(),
            truncation: totals().map(|total| total.truncation).sum(),
        }
    }

    fn converge(&mut self, work: &mut Work<T>) -> Result<(), Reason> {
        loop {
            let at_stage = |stage| {
                let estimates = self.active.iter().map(P::estimate).enumerate();
                estimates.filter(move |(_, estimate)| estimate.stage == stage)
            };
            if let Some((index, _)) = at_stage(Stage::Young).next() {
                self.improve(index, work)?;
                continue;
            }
            let total = self.total();
            let error = self.estimates().map(Estimate::error).sum::<Size>() + self.known.error();
            let size = work.goal.part.size(&total.value);
            let target = (work.goal.relative * size).max(work.goal.absolute);
            // However loose the tolerance, a pole must not pass for a rough integrand.
            let is_resolved = total.truncation <= total.mass.shifted(-18.0) + total.noise;
            if error <= target && is_resolved && size < Size::INFINITE {
                return Ok(());
            }
            let reducible: Size = at_stage(Stage::Open).map(|(_, open)| open.error()).sum();
            let worst =
                at_stage(Stage::Open).max_by(|a, b| a.1.error().0.total_cmp(&b.1.error().0));
            let lasting = self.lasting_error();
            match worst {
                Some((index, _)) if reducible > lasting.shifted(-2.0) => {
                    // The double-exponential rule doubles its digits with its points.
                    let right = (total.mass / error).0.max(4.0);
                    let doublings = (work.bits() / right).log2().ceil().clamp(1.0, 24.0);
                    work.expected = work.source.evaluations().saturating_mul(1 << doublings as u32);
                    self.improve(index, work)?;
                }
                _ => return self.check_convergence(&total, target, work),
            }
        }
    }

    /// The error of the pieces that cannot be improved.
    fn lasting_error(&self) -> Size {
        let settled = self.active.iter().filter(|piece| piece.estimate().stage == Stage::Settled);
        let pieces = settled.chain(self.stuck.iter().map(|(piece, _)| piece));
        pieces.map(|piece| piece.estimate().error()).sum::<Size>() + self.known.error()
    }

    fn improve(&mut self, index: usize, work: &mut Work<T>) -> Result<(), Reason> {
        const DEEPEST: u32 = 2200;
        let piece = &mut self.active[index];
        let Some(x) = piece.split_point() else { return piece.refine(work) };
        let Span { lower, upper, depth } = piece.span().clone();
        let resolution = work.epsilon.shifted(6.0).max(Size(-200.0));
        let narrowest = (Size::of(&x) * resolution).max(work.tiny / work.epsilon);
        let is_clear =
            |from: &T, to: &T| from < to && Size::of(&(to.clone() - from.clone())) > narrowest;
        if depth == DEEPEST || !(is_clear(&lower.x, &x) && is_clear(&x, &upper.x)) {
            self.stuck.push((self.active.swap_remove(index), approximate(&x)));
            return Ok(());
        }
        // The halves replace the piece only once they have estimates of their own.
        let (middle, depth) = (Anchor::inside(x), depth + 1);
        let mut halves = [(lower, middle.clone()), (middle, upper)]
            .map(|(lower, upper)| piece.sibling(Span { lower, upper, depth }, work));
        for half in &mut halves {
            while half.estimate().stage == Stage::Young && half.split_point().is_none() {
                half.refine(work)?;
            }
        }
        self.active.swap_remove(index);
        self.active.extend(halves);
        Ok(())
    }

    /// Why the error cannot fall to the target. That is no failure if the integral cancels: the
    /// tolerance then holds against ∫|f|, as nothing more can be had at this precision.
    fn check_convergence(
        &self,
        total: &Total<T>,
        target: Size,
        work: &Work<T>,
    ) -> Result<(), Reason> {
        let floor = (work.fine * total.mass).shifted(10.0);
        let harmless = target.shifted(-1.0).max(floor).max(total.noise);
        let tails = self.estimates().filter_map(|estimate| estimate.tail);
        let tail = tails.max_by(|a, b| a.size.0.total_cmp(&b.size.0));
        let stuck = self.stuck.iter().map(|(piece, x)| (piece.estimate().total.truncation, *x));
        // Splitting also ends where the rounding of x drowns the rule's error.
        let drowned = self.active.iter().filter_map(|piece| {
            let Span { lower, upper, .. } = piece.span();
            let width = Size::of(&(upper.x.clone() - lower.x.clone()));
            let is_sliver = !lower.is_limit
                && !upper.is_limit
                && width < Size::of(&lower.x) * work.epsilon.powf(0.4);
            is_sliver.then(|| (piece.estimate().total.error(), approximate(&lower.x)))
        });
        let stuck = stuck.chain(drowned).max_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let stuck_size = stuck.map_or(Size::ZERO, |(size, _)| size);

        if let Some(Tail { size, cause }) = tail
            && (size == Size::INFINITE || size > harmless.max(stuck_size))
        {
            return Err(match cause {
                Cause::Divergent(x) => Reason::Divergent { x },
                Cause::Singular(x) => Reason::Singular { x },
                Cause::NotFinite(x) => Reason::NotFinite { x },
                Cause::Rounding => Reason::Rounding,
            });
        }
        let is_pole = stuck_size > total.mass.shifted(-16.0);
        match stuck {
            _ if work.goal.part.size(&total.value) == Size::INFINITE => Err(Reason::Overflow),
            Some((_, x)) if is_pole => Err(Reason::Singular { x }),
            Some((size, x)) if size > harmless => Err(Reason::Stalled { x }),
            _ if total.noise <= floor.max(work.goal.relative * total.mass) => Ok(()),
            _ => Err(Reason::Rounding),
        }
    }
}
