//! The terms of a double-exponential rule on one span, and how near to its ends they can be had.

use simba::scalar::RealField;

use super::nodes::{BLOCK, Block, Level, Map, Node};
use super::terms::Term;
use crate::function::Reason;
use crate::function::engine::adaptive::Cause;
use crate::function::engine::work::{Anchor, Fault, Span, Work};
use crate::function::part::Part;
use crate::function::size::{Signed, Size};
use crate::scalar::approximate;

/// Why a node gave no term, though the work can go on.
#[derive(Clone, Copy)]
pub enum Barrier {
    /// The node is beyond the range of the number type.
    Range,
    NotFinite(f64),
    Rounding,
}

/// Side 0 is t < 0, and side 1 the rest.
pub fn side_of(steps: i64) -> usize {
    usize::from(steps >= 0)
}

pub struct Sampler<T> {
    pub span: Span<T>,
    pub level: Level,
    /// The unit of the offsets: the width of a finite span.
    pub scale: T,
    pub scale_size: Size,
    /// How far rounding may move a node on each side.
    grains: [Size; 2],
    /// The offsets, in units of the scale, that are worth trying.
    reach: Size,
    bits: u32,
    block: Option<(Level, usize, Block<T>)>,
}

impl<T: RealField> Sampler<T> {
    pub fn new(span: Span<T>, work: &mut Work<T>) -> Self {
        let (map, scale) = match (&span.lower, &span.upper) {
            (lower, upper) if span.is_finite() => {
                (Map::TanhSinh, work.source.distance(lower, upper))
            }
            (lower, upper) => {
                let end = if lower.x.is_finite() { lower } else { upper };
                (Map::ExpSinh, end.x.clone().abs().max(T::one()))
            }
        };
        let mut sampler = Self {
            span,
            level: Level::first(map, work.bits()),
            scale_size: Size::of(&scale),
            scale,
            grains: [Size::ZERO; 2],
            // Beyond this a sine of the offset takes MPFR seconds.
            reach: Size(524_288.0 + 128.0 * work.bits()),
            bits: (1.0 - work.epsilon.0) as u32,
            block: None,
        };
        sampler.grains = [0, 1].map(|side| work.source.grain(sampler.anchor(side).0));
        sampler
    }

    pub fn rescale(&mut self, map: Map, scale: T) {
        (self.level.map, self.scale_size, self.scale) = (map, Size::of(&scale), scale);
    }

    /// The end from which a side is measured, and whether the offsets go down from it.
    fn anchor(&self, side: usize) -> (&Anchor<T>, bool) {
        let Span { lower, upper, .. } = &self.span;
        let is_upper = upper.x.is_finite() && (side == 1 || !lower.x.is_finite());
        (if is_upper { upper } else { lower }, is_upper)
    }

    pub fn is_unbounded(&self, side: usize) -> bool {
        side == 1 && self.level.map != Map::TanhSinh
    }

    /// What it means that the terms toward one end do not fall.
    pub fn divergence(&self, side: usize) -> Cause {
        let (anchor, is_upper) = self.anchor(side);
        match approximate(&anchor.x) {
            _ if self.is_unbounded(side) && is_upper => Cause::Divergent(f64::NEG_INFINITY),
            _ if self.is_unbounded(side) => Cause::Divergent(f64::INFINITY),
            x if anchor.is_limit => Cause::Divergent(x),
            x => Cause::Singular(x),
        }
    }

    /// Runs `read` on the node so many steps of `level` from t = 0.
    fn with_node<R>(
        &mut self,
        level: Level,
        steps: i64,
        read: impl FnOnce(&Self, &Node<T>) -> R,
    ) -> R {
        let position = level.position(steps.unsigned_abs() as usize);
        let index = position / BLOCK;
        let block = match self.block.take() {
            Some((held, at, block)) if (held, at) == (level, index) => block,
            _ => level.block(index, self.bits),
        };
        let result = read(self, &block[position % BLOCK][side_of(steps)]);
        self.block = Some((level, index, block));
        result
    }

    /// The offset of a node of this level, in units of the scale.
    pub fn offset_size(&mut self, steps: i64) -> Size {
        self.with_node(self.level, steps, |_, node| node.offset_size)
    }

    /// The x of a node of this level or of an earlier one.
    pub fn x(&mut self, mut steps: i64) -> T {
        let mut level = self.level;
        while level.number > 0 && steps % 2 == 0 {
            (level.number, steps) = (level.number - 1, steps / 2);
        }
        self.with_node(level, steps, |this, node| {
            this.anchor(side_of(steps)).0.x.clone() + this.offset(side_of(steps), node)
        })
    }

    fn offset(&self, side: usize, node: &Node<T>) -> T {
        let offset = node.offset.clone() * self.scale.clone();
        if self.anchor(side).1 { -offset } else { offset }
    }

    /// The term at a node of this level, in units of the scale, and its sizes. An error of `slack`
    /// in the term is harmless. At the frontier, `inner` is the term before.
    pub fn term(
        &mut self,
        steps: i64,
        slack: Size,
        inner: Option<&Term>,
        work: &mut Work<T>,
    ) -> Result<Result<(T, Term), Barrier>, Reason> {
        self.with_node(self.level, steps, |this, node| {
            let (side, part) = (side_of(steps), work.goal.part);
            let (anchor, _) = this.anchor(side);
            let distance = node.offset_size * this.scale_size;
            let weight = node.weight_size * this.scale_size;
            let least = work.tiny.shifted(24.0);
            let is_too_near =
                node.offset_size < least.max(Size::ONE / this.reach) || distance < least;
            let is_too_far =
                node.offset_size > this.reach || weight.max(node.weight_size) > Size::ONE / least;
            if is_too_near || (is_too_far && this.is_unbounded(side) && steps > 0) {
                return Ok(Err(Barrier::Range));
            }
            let offset = this.offset(side, node);
            let sample = match work.at(anchor, &offset, slack / weight) {
                Ok(sample) => sample,
                Err(fault) => {
                    return this.barrier(fault, side, node, anchor.place(&offset), work).map(Err);
                }
            };
            let height = part.read(&sample.y);
            let product = sample.y * node.weight.clone();
            let value = match part {
                _ if !product.is_finite() => return Ok(Err(Barrier::Range)),
                Part::VALUE => Signed { size: height.size * weight, ..height },
                _ => part.read(&(product.clone() * this.scale.clone())),
            };
            let grain = (this.grains[side] * work.source.share_of_grain(anchor, &offset))
                .max((work.epsilon * distance).shifted(1.0));
            let term = Term { value, noise: sample.noise * weight, height, grain };
            if inner.is_some_and(|inner| inner.is_signal() && inner.bound() > slack) {
                if !term.is_signal() && term.noise > slack.shifted(4.0) {
                    return Ok(Err(Barrier::Rounding));
                }
                // So far out, a sudden zero is an overflow inside the integrand: 1/√(1 + x²).
                if term.bound() == Size::ZERO && node.offset_size.0.abs() > 40.0 {
                    return Ok(Err(Barrier::Range));
                }
            }
            Ok(Ok((product, term)))
        })
    }

    /// Very near an end, and far out, a formula may overflow or cancel though its limit is sound.
    /// Anywhere else a value that is not finite ends the work.
    fn barrier(
        &self,
        fault: Fault,
        side: usize,
        node: &Node<T>,
        x: f64,
        work: &Work<T>,
    ) -> Result<Barrier, Reason> {
        let is_excused = if self.is_unbounded(side) {
            node.offset_size * self.scale_size > Size(4.0)
        } else {
            node.offset_size < work.epsilon.powf(0.4).max(Size(-20.0))
        };
        match fault {
            Fault::NotFinite if is_excused => Ok(Barrier::NotFinite(x)),
            Fault::Unresolved if is_excused => Ok(Barrier::Rounding),
            Fault::NotFinite => Err(Reason::NotFinite { x }),
            Fault::Unresolved => Err(Reason::Singular { x }),
            Fault::Halt(reason) => Err(reason),
        }
    }
}
