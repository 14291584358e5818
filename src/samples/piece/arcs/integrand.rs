//! The arcs in one pack, and the weight on them, at any t.

use super::columns::*;
use super::parabola;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which};
use crate::samples::piece::block::*;

/// A weight that is not known to be a parabola starts with this rule, so that 25 points look at it.
const FIRST_FOR_ANY_WEIGHT: usize = 3;
/// No rule here resolves an exponential that grows by more.
const STEEPEST: i32 = 16;

#[inline(always)]
pub(super) fn prepare<L: Plain>(sheet: &mut Sheet<L>, task: &Task<'_>) {
    let Shape { intervals: n, is_exp, log_x, has_widths, .. } = task.shape;
    for (column, rise, is_needed) in [(Y, GROWTH, is_exp), (X, LOG_WIDTH, log_x)] {
        sheet.extend(column, n + 1);
        if is_needed {
            sheet.exponentials(column, n, Some(rise), SCRATCH);
        }
    }
    for at in sheet.rows(0..if has_widths { 0 } else { n }) {
        sheet.set(WIDTH, at, sheet.get(X, at.after(1)) - sheet.get(X, at));
    }
    match task.weight {
        Some(weight) if task.may_interpolate && n >= 3 => parabola::confirm(sheet, n, weight),
        _ => sheet.fill(PARABOLA[2], 0..n, &Pack::nan(sheet.lanes)),
    }
}

/// The pieces in one pack.
pub(super) struct Pieces<L: Lanes> {
    at: Place,
    pub y: [Pack<L>; 2],
    growth: Pack<L>,
    pub is_exp: Which<L>,
    /// Those that lie on ln x, and those whose `y` has the weight in it.
    is_log: Which<L>,
    pub is_product: Which<L>,
    /// The weight at the ends, and whether it must be asked at each point between.
    pub weights: [Pack<L>; 2],
    asks: bool,
}

impl<L: Plain> Pieces<L> {
    #[inline(always)]
    pub fn new(sheet: &mut Sheet<L>, task: &Task<'_>, at: Place, is_live: Which<L>) -> Self {
        let (lanes, shape, keeps) = (sheet.lanes, task.shape, sheet.get(IS_FALLBACK, at).le(0));
        let is_exp = keeps & Which::everywhere(lanes, shape.is_exp) & is_live;
        let is_product = !is_exp & Which::everywhere(lanes, shape.has_products) & is_live;
        let is_unknown = is_live & !sheet.get(PARABOLA[2], at).is_number();
        let (mut y, mut weights) = (sheet.ends(Y, at), [Pack::new(lanes, 1), Pack::new(lanes, 1)]);
        for end in 0..2 {
            let x = sheet.get(X, at.after(end));
            match task.weight {
                Some(weight) if is_unknown.any() => weights[end] = ask(sheet, task, weight, at, &x),
                Some(_) => weights[end] = sheet.get(PARABOLA[end], at),
                None => {}
            }
            y[end] = is_product.pick(y[end].times_power(&x, task.moment) * &weights[end], &y[end]);
        }
        Self {
            at,
            y,
            growth: sheet.get(GROWTH, at),
            is_exp,
            is_log: keeps & Which::everywhere(lanes, shape.log_x),
            is_product,
            weights,
            asks: task.weight.is_some() && (is_unknown & !is_product).any(),
        }
    }

    #[inline(always)]
    pub fn curve(&self, sheet: &Sheet<L>, task: &Task<'_>, t: &Pack<L>) -> Pack<L> {
        let value = self.shaped(sheet, task, t);
        if !task.shape.has_factors {
            return value;
        }
        let added = value.mul_add(sheet.get(SWELL, self.at), sheet.get(BULGE, self.at));
        added.mul_add(t * (-t.clone() + 1), value)
    }

    /// All but the swell and the bulge.
    #[inline(always)]
    pub fn shaped(&self, sheet: &Sheet<L>, task: &Task<'_>, t: &Pack<L>) -> Pack<L> {
        let (rest, [a, b]) = (-t.clone() + 1, &self.y);
        let (arch, mut correction) = (t * &rest, Pack::new(sheet.lanes, 0));
        for column in (TERM..TERM + task.shape.terms).rev() {
            correction = correction.mul_add(t, sheet.get(column, self.at));
        }
        correction = correction * &arch;
        let mut value = a.mul_add(&rest, b.mul_add(t, &correction));
        if self.is_exp.any() {
            // From the nearer end, the exponent and so its rounding error are the smaller.
            let is_early = t.le(&rest);
            let exponent = self.growth.mul_add(is_early.pick(t, -rest), correction);
            let member = is_early.pick(a, b) * exp(&exponent, self.is_exp);
            value = self.is_exp.pick(member, value);
        }
        value
    }

    #[inline(always)]
    pub fn is_steep(&self) -> Which<L> {
        self.is_exp & self.growth.abs().gt(STEEPEST)
    }

    /// The first of the rules to try.
    #[inline(always)]
    pub fn first_rule(&self) -> usize {
        if self.asks { FIRST_FOR_ANY_WEIGHT } else { 0 }
    }

    /// The weight at t, times dx/dt over the width.
    #[inline(always)]
    pub fn factor(&self, sheet: &mut Sheet<L>, task: &Task<'_>, t: &Pack<L>) -> Pack<L> {
        let (start, width) = (sheet.get(X, self.at), sheet.get(WIDTH, self.at));
        let (mut x, mut part) = (width.mul_add(t, &start), t.clone());
        if task.shape.log_x {
            x = self.is_log.pick((sheet.get(LOG_WIDTH, self.at) * t).exp() * &start, x);
            part = (&x - start) / width;
        }
        let weight = match task.weight {
            None => Pack::new(sheet.lanes, 1),
            Some(weight) if self.asks => ask(sheet, task, weight, self.at, &x),
            Some(_) => {
                let [first, last] = &self.weights;
                let slope =
                    sheet.get(PARABOLA[2], self.at).mul_add(-part.clone() + 1, last - first);
                slope.mul_add(part, first)
            }
        };
        self.scaled(sheet, task, weight, &x)
    }

    #[inline(always)]
    pub fn edge_factor(&self, sheet: &Sheet<L>, task: &Task<'_>, end: usize) -> Pack<L> {
        self.scaled(sheet, task, self.weights[end].clone(), &sheet.get(X, self.at.after(end)))
    }

    /// It is NaN where the power underflows, since the product with y may not.
    #[inline(always)]
    fn scaled(
        &self,
        sheet: &Sheet<L>,
        task: &Task<'_>,
        mut factor: Pack<L>,
        x: &Pack<L>,
    ) -> Pack<L> {
        if task.moment > 0 {
            let power = x.times_power(x, task.moment - 1);
            let is_lost = (power.abs() * Pack::epsilon(sheet.lanes)).le(0) & x.abs().gt(0);
            factor = is_lost.pick(Pack::nan(sheet.lanes), factor * power);
        }
        factor = self.is_product.pick(1, factor);
        if task.shape.log_x {
            let stretch = sheet.get(LOG_WIDTH, self.at) * (x / sheet.get(WIDTH, self.at));
            factor = self.is_log.pick(&factor * stretch, factor);
        }
        factor
    }
}

/// The weight at `x`.
#[inline(always)]
fn ask<L: Plain>(
    sheet: &mut Sheet<L>,
    task: &Task<'_>,
    weight: &dyn Fn(f64) -> f64,
    at: Place,
    x: &Pack<L>,
) -> Pack<L> {
    sheet.set(SCRATCH, at, x);
    weigh(sheet, (SCRATCH, at, task.shape.intervals), weight);
    sheet.get(SCRATCH, at)
}

/// On dense samples five terms are enough.
#[inline(always)]
fn exp<L: Lanes>(x: &Pack<L>, is_wanted: Which<L>) -> Pack<L> {
    if (is_wanted & !x.abs().lt(Ratio(1, 1024))).any() {
        return x.exp();
    }
    let rest = x.square().mul_add(Ratio(1, 24), x.mul_add(Ratio(1, 6), Ratio(1, 2)));
    rest.mul_add(x.square(), x) + 1
}
