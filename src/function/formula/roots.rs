//! Roots and extremes to any precision, by the secant method inside a bracket.

use super::ball::{Ball, State};
use super::ball_program::BallProgram;
use super::number::Number;
use crate::enclosure::Interval;
use crate::expression::Program;
use crate::function::size::Size;
use crate::scalar::{approximate, epsilon, int, midpoint};

/// Narrows a bracket of a change of sign, as far as the precision lets the sign be known.
pub fn narrow<T: Number>(f: &mut dyn FnMut(&T) -> Ball<T>, bracket: &mut [T; 2]) {
    let ends = bracket.each_ref().map(&mut *f);
    let Some(rises) = ends[1].is_above_zero().or(ends[0].is_above_zero().map(|is| !is)) else {
        return;
    };
    let side = |y: &Ball<T>| y.is_above_zero().map(|is_above| usize::from(is_above == rises));
    let [first, second] = ends;
    let (mut older, mut newer) = ((bracket[0].clone(), first), (bracket[1].clone(), second));
    let (mut milestone, mut slope) = (Size::INFINITE, T::one());
    for round in 0..12_000 - 4 * T::rounding().0 as i64 {
        slope =
            (newer.1.middle.clone() - older.1.middle.clone()) / (newer.0.clone() - older.0.clone());
        let secant = newer.0.clone() - newer.1.middle.clone() / slope.clone();
        let is_slow = round % 4 == 3
            && newer.1.size > std::mem::replace(&mut milestone, newer.1.size).shifted(-4.0);
        let is_inside = |x: &T| bracket[0] < *x && *x < bracket[1];
        let x = if is_inside(&secant) && !is_slow {
            secant.clone()
        } else {
            midpoint(bracket[0].clone(), bracket[1].clone())
        };
        if (secant == newer.0 && slope.is_finite()) || !is_inside(&x) {
            break;
        }
        older = std::mem::replace(&mut newer, (x.clone(), f(&x)));
        let Some(end) = side(&newer.1) else { break };
        bracket[end] = x;
    }
    let (x, y) = newer;
    if y.state == State::Bounded && y.most() == Size::ZERO {
        *bracket = [x.clone(), x];
        return;
    }
    // The secant may have come from one side alone.
    let unsure = (y.most() / Size::of(&slope)).min(Size::of(&x));
    for (end, way) in [(0, -2), (1, 2)] {
        let mut step = (x.clone().abs() * epsilon()).max(unsure.to_number()) * int(way);
        while !step.is_zero()
            && bracket[0] < x.clone() + step.clone()
            && x.clone() + step.clone() < bracket[1]
        {
            if side(&f(&(x.clone() + step.clone()))) == Some(end) {
                bracket[end] = x.clone() + step.clone();
            }
            step *= int(16);
        }
    }
}

/// The extreme of a formula in a short range, to over twice the precision; or the middle, if it has none.
pub fn extreme<T: Number>(program: &Program, range: [f64; 2]) -> T {
    if range[0] <= 0.0 && 0.0 <= range[1] {
        return T::zero();
    }
    let bits = ((-3.5 * T::rounding().0) as u32).min(T::MAX_BITS);
    T::with_bits(bits, || {
        let (mut f, mut bracket) =
            (BallProgram::<T>::new(program), range.map(|x| T::from_subset(&x)));
        let step = Ball::exact(bracket[0].clone().abs() * int::<T>(2).powi(-(bits as i32) / 3));
        let mut rise = |x: &T| {
            let x = Ball::exact(x.clone());
            f.at(&x.clone().plus(step.clone())).minus(f.at(&x.minus(step.clone())))
        };
        if rise(&bracket[0]).is_above_zero() != rise(&bracket[1]).is_above_zero() {
            narrow(&mut rise, &mut bracket);
        }
        midpoint(bracket[0].clone(), bracket[1].clone())
    })
}

/// The place where a formula reaches a level, which can be had at any precision.
pub struct Root<T> {
    pub program: Program,
    pub level: f64,
    pub bracket: [T; 2],
    /// The steps of the integrand that are 0 here, with their slopes within `NEAR` of it.
    pub zeros: Vec<(usize, Interval)>,
}

impl<T: Number> Root<T> {
    /// As a share of x.
    pub const NEAR: Size = Size(-48.0);

    pub fn ball(&mut self) -> Ball<T> {
        let width = |[low, high]: &[T; 2]| Size::of(&(high.clone() - low.clone()));
        if width(&self.bracket) > (Size::of(&self.bracket[0]) * T::rounding()).shifted(3.0) {
            let (mut f, level) = (BallProgram::new(&self.program), Ball::new(self.level));
            narrow(
                &mut |x: &T| f.at(&Ball::exact(x.clone())).minus(level.clone()),
                &mut self.bracket,
            );
        }
        Ball { radius: width(&self.bracket), ..Ball::exact(self.bracket[0].clone()) }
    }

    /// One of the `zeros` at an offset, by the mean value theorem. It needs no digit of the root itself.
    pub fn beside(&self, step: usize, offset: &T) -> Option<Ball<T>> {
        let (_, slope) = self.zeros.iter().find(|(own, _)| *own == step)?;
        let middle = slope.middle().to_f64();
        let is_near = Size::of(offset) < Size::new(approximate(&self.bracket[0])) * Self::NEAR;
        let slope = Ball { radius: Size::of_bound(slope.width()), ..Ball::new(middle) };
        (is_near && middle.is_normal()).then(|| slope.times(Ball::exact(offset.clone())))
    }
}
