//! Gauss-Legendre rules with a proved error: Petras, J. Comput. Appl. Math. 145 (2002), and Johansson,
//! ICMS 2018.
//!
//! If f is analytic and at most M on the ellipse whose foci are the ends of a cell, and whose semi-axes
//! add up to ρ half-widths h, then n points are off by at most (64/15) h M ρ^(2-2n)/(ρ² - 1): Trefethen,
//! SIAM Review 50 (2008). A cell for which that takes too many points is halved.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use super::break_points::bounds;
use super::number::Number;
use crate::enclosure::{Enclosed, Interval, Jet, Rectangle, Wide};
use crate::expression::Program;
use crate::function::Reason;
use crate::function::engine::{Anchor, Fault, Sample, Span, Total, Work};
use crate::function::size::Size;
use crate::scalar::{Gauss, approximate, ratio};

/// The cells that may be halved before the span is left to another rule.
const MOST_SPLITS: usize = 60_000;
/// How far below its bound an integrand that seems to be 0 is followed.
const ZERO_BITS: f64 = 1100.0;

struct Cell {
    /// It holds the cell, and is exactly that but at the ends of the span.
    range: [f64; 2],
    /// A bound on the integral of |f|.
    bound: Size,
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.0.total_cmp(&other.bound.0)
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}

pub struct Petras {
    pub real: Enclosed<Jet>,
    complex: Enclosed<Rectangle>,
}

/// An ellipse, by log₂ ρ, with the error of a rule of no points.
#[derive(Clone, Copy)]
struct Ellipse {
    octaves: f64,
    factor: Size,
}

impl Ellipse {
    fn points(self, tolerance: Size) -> f64 {
        (self.factor / tolerance).0 / (2.0 * self.octaves)
    }
}

/// Why a span has no integral.
pub enum Shortfall<T> {
    /// The enclosures do not show that the integrand is analytic near this x.
    Unproved(f64),
    /// With what is known so far.
    Halted(Reason, Total<T>),
}

impl Petras {
    pub fn new(piece: Program) -> Self {
        Self { real: Enclosed::new(piece.clone()), complex: Enclosed::new(piece) }
    }

    /// A bound on |f|, which is infinite if it may have no value.
    pub fn height(&mut self, range: [f64; 2]) -> Size {
        let jet = self.real.over(range);
        if jet.is_regular { Size::of_bound(jet.value.most()) } else { Size::INFINITE }
    }

    fn cell(&mut self, range: [f64; 2]) -> Cell {
        Cell { range, bound: self.height(range) * Size::new(range[1] - range[0]) }
    }

    /// `scale` is the integral of |f| elsewhere. The greatest cells come first, so that it soon counts theirs too.
    pub fn integrate<T: Number>(
        &mut self,
        span: &Span<T>,
        scale: Size,
        work: &mut Work<T>,
    ) -> Result<Total<T>, Shortfall<T>> {
        let [first, last] = [&span.lower, &span.upper].map(bounds);
        let (mut cells, mut total) =
            (BinaryHeap::from([self.cell([first[0], last[1]])]), Total::zero());
        let (mut done, mut splits) = (0, 0);
        while let Some(cell @ Cell { range: [low, high], .. }) = cells.pop() {
            // These shares add up to less than 1.
            let share = work.goal.relative / Size::new(16.0 * f64::from(done + 1));
            let mass = scale + total.mass;
            let anchor = |x: f64, end: f64, own: &Anchor<T>| {
                if x == end { own.clone() } else { Anchor::inside(T::from_subset(&x)) }
            };
            let ends = || [anchor(low, first[0], &span.lower), anchor(high, last[1], &span.upper)];
            let found = match cell.bound <= (share * mass).max(work.tiny) {
                true => Ok(Some(Total { truncation: cell.bound, ..Total::zero() })),
                false => self.by_rule(&cell, ends, [share, mass], work),
            };
            let middle = low.midpoint(high);
            match found {
                Ok(Some(own)) => {
                    done += 1;
                    total.join(own);
                }
                Ok(None)
                    if splits < MOST_SPLITS
                        && low.max(first[1]) < middle
                        && middle < high.min(last[0]) =>
                {
                    splits += 1;
                    cells.extend([[low, middle], [middle, high]].map(|range| self.cell(range)));
                }
                Ok(None) | Err((Fault::Unresolved, _)) => return Err(Shortfall::Unproved(middle)),
                Err((fault, x)) => {
                    total.truncation += cells.iter().chain([&cell]).map(|cell| cell.bound).sum();
                    let reason = if let Fault::Halt(reason) = fault {
                        reason
                    } else {
                        Reason::NotFinite { x }
                    };
                    return Err(Shortfall::Halted(reason, total));
                }
            }
        }
        if total.mass <= total.noise {
            total.noise += std::mem::replace(&mut total.truncation, Size::ZERO);
        }
        Ok(total)
    }

    /// To a `share` of the `mass`, or of the cell's own if that is more. `None` if it should be halved.
    fn by_rule<T: Number>(
        &mut self,
        cell: &Cell,
        ends: impl Fn() -> [Anchor<T>; 2],
        [share, mass]: [Size; 2],
        work: &mut Work<T>,
    ) -> Result<Option<Total<T>>, (Fault, f64)> {
        let mut bits = work.bits();
        let start = (cell.bound < Size::INFINITE).then(|| {
            [2.0, 1.0].into_iter().find_map(|octaves| self.ellipse(cell.range, octaves, bits))
        });
        let Some(start) = start.flatten() else { return Ok(None) };
        let ends = ends();
        let width = work.source.distance(&ends[0], &ends[1]);
        let mut scale = mass;
        if mass < cell.bound.shifted(-4.0) {
            let [low, high] = cell.range;
            let heights = [0.0, 0.23, 0.48, 0.79, 1.0]
                .map(|t| self.real.over([low * (1.0 - t) + high * t; 2]).value.least());
            scale = mass.max(
                Size::of_bound(heights.into_iter().fold(Wide::ZERO, Wide::max)) * Size::of(&width)
                    / Size(2.0),
            );
        }
        if scale == Size::ZERO {
            // The formula cancels beyond f64.
            let Sample { y, noise } =
                sample(&ends[0], &(width.clone() * ratio(3, 7)), Size::ZERO, work)?;
            let depth = ZERO_BITS.min(f64::from(T::MAX_BITS) - bits);
            scale = if Size::of(&y) > noise {
                Size::of(&y) * Size::of(&width)
            } else {
                cell.bound.shifted(-depth)
            };
            bits += (cell.bound / scale).0.clamp(0.0, depth);
        }
        let tolerance = (share * scale).max(work.tiny);
        let most = Gauss::<T>::largest_size(bits) as f64;
        let ellipse = self.best_ellipse(cell.range, start, tolerance, bits);
        if ellipse.points(tolerance) > most {
            return Ok(None);
        }
        let points = Gauss::<T>::size_for(ellipse.points(tolerance));
        work.expected = work.expected.max(work.source.evaluations() + points);
        let mut total = gauss(&ends, width, points, tolerance.shifted(-2.0), work)?;
        total.truncation = ellipse.factor.shifted(-2.0 * ellipse.octaves * points as f64);
        // The scale was a guess, and the cell may have turned out far smaller.
        let is_enough = total.truncation
            <= (share * (mass + total.mass)).shifted(3.0).max(work.tiny)
            || total.mass <= total.noise;
        Ok(is_enough.then_some(total))
    }

    /// The one that needs the fewest points, roughly. Dearer values are worth a closer search.
    fn best_ellipse(
        &mut self,
        range: [f64; 2],
        mut best: Ellipse,
        tolerance: Size,
        bits: f64,
    ) -> Ellipse {
        let mut attempt = |best: &mut Ellipse, factor: f64| {
            let is_worth =
                best.points(tolerance) > 2.0 && (1.0..bits).contains(&(best.octaves * factor));
            let other =
                is_worth.then(|| self.ellipse(range, best.octaves * factor, bits)).flatten();
            other
                .filter(|other| other.points(tolerance) < best.points(tolerance))
                .map(|other| *best = other)
                .is_some()
        };
        let mut has_grown = best.octaves < 2.0;
        while best.octaves >= 2.0 && attempt(&mut best, 2.0) {
            has_grown = true;
        }
        if !has_grown && best.points(tolerance) > bits / 2.0 {
            attempt(&mut best, 0.5);
        }
        let mut factor = 2_f64;
        for _ in 0..(bits / 32.0).log2().clamp(1.0, 5.0) as u32 {
            factor = factor.sqrt();
            _ = attempt(&mut best, factor) || attempt(&mut best, factor.recip());
        }
        best
    }

    /// `None` unless the integrand is shown to be analytic on it. Upright strips cover its upper half.
    fn ellipse(&mut self, range: [f64; 2], octaves: f64, bits: f64) -> Option<Ellipse> {
        let ([low, high], half) = (range.map(Interval::exact), Interval::exact(0.5));
        let (centre, radius) = ((low + high) * half, (high - low) * half);
        let rho = Interval::at(Wide::exp2(octaves)).widened(16.0);
        let [major, minor] =
            [rho + rho.recip(), rho - rho.recip()].map(|axis| axis * radius * half);
        let (strips, mut most) = (1 + 2 * (bits.sqrt() / 12.0).min(5.0) as u32, Wide::ZERO);
        let edge =
            |k: u32| if k == strips { 1.0 } else { -(PI * f64::from(k) / f64::from(strips)).cos() };
        for k in 0..strips {
            let part = Interval::new([edge(k), edge(k + 1)]);
            let height = (minor * (Interval::ONE - part.square()).sqrt()).high;
            let image = self.complex.at(Rectangle::new(
                centre + major * part,
                Interval { low: Wide::ZERO, high: height },
            ));
            most = Some(image.modulus.high.max(most))
                .filter(|most| image.is_analytic && most.is_finite())?;
        }
        let constant = Size::new(64.0 / 15.0 / (1.0 - (-2.0 * octaves).exp2()));
        Some(Ellipse { octaves, factor: Size::of_bound(most * radius.high) * constant })
    }
}

fn sample<T: Number>(
    anchor: &Anchor<T>,
    offset: &T,
    slack: Size,
    work: &mut Work<T>,
) -> Result<Sample<T>, (Fault, f64)> {
    work.at(anchor, offset, slack)
        .map_err(|fault| (fault, approximate(&anchor.x) + approximate(offset)))
}

/// The sum of the rule, whose values may be off by `slack` in all.
fn gauss<T: Number>(
    ends: &[Anchor<T>; 2],
    width: T,
    points: usize,
    slack: Size,
    work: &mut Work<T>,
) -> Result<Total<T>, (Fault, f64)> {
    work.permit().map_err(|fault| (fault, 0.0))?;
    let (rule, unit) = (Gauss::<T>::new(points), Size::of(&width));
    let (mut sum, mut sizes, mut noise, mut highest) =
        (T::zero(), Vec::with_capacity(points), Size::ZERO, Size::ZERO);
    for (end, width) in ends.iter().zip([width.clone(), -width.clone()]) {
        for (t, weight) in &rule.nodes[..points / 2] {
            let Sample { y, noise: own } =
                sample(end, &(width.clone() * t.clone()), slack / unit, work)?;
            (noise, highest) = (noise.max(own), highest.max(Size::of(&y)));
            let term = y * weight.clone();
            sizes.push(Size::of(&term));
            sum += term;
        }
    }
    // Nodes, weights and sums are rounded. By Bernstein's inequality the mean slope is at most 2πn times
    // the height, which between the nodes is at most √n times that on them.
    let rounding = highest * work.epsilon * Size::new(16.0 * (points as f64).powf(1.5));
    let mass = sizes.into_iter().sum::<Size>() * unit;
    Ok(Total { value: sum * width, mass, noise: (noise + rounding) * unit, truncation: Size::ZERO })
}
