//! The means of a weight times a block of arcs, by Lobatto rules of ever more points until two agree.

use super::columns::*;
use super::parabola;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which, stage, vectorised};
use crate::samples::piece::block::*;

/// Two rules agree if they are within so many roundings of the mean of the absolute value.
const AGREEMENT: i32 = 16;
/// A weight that is not known to be a parabola starts with this rule, so that 25 points look at it.
const FIRST_FOR_ANY_WEIGHT: usize = 3;
/// No rule here resolves an exponential that grows by more.
const STEEPEST: i32 = 16;

vectorised! {
    pub(super) fn integrate(&Task<'_>) = run
}

#[inline(always)]
fn run<L: Plain>(sheet: &mut Sheet<L>, task: &Task<'_>) {
    stage!(prepare(sheet, task));
    stage!(means(sheet, task));
}

#[inline(always)]
fn prepare<L: Plain>(sheet: &mut Sheet<L>, task: &Task<'_>) {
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
struct Pieces<L: Lanes> {
    at: Place,
    y: [Pack<L>; 2],
    growth: Pack<L>,
    is_exp: Which<L>,
    /// Those that lie on ln x, and those whose `y` has the weight in it.
    is_log: Which<L>,
    is_product: Which<L>,
    /// The weight at the ends, and whether it must be asked at each point between.
    weights: [Pack<L>; 2],
    asks: bool,
}

#[inline(always)]
fn means<L: Plain>(sheet: &mut Sheet<L>, task: &Task<'_>) {
    let (lanes, n) = (sheet.lanes, task.shape.intervals);
    let zero = Pack::new(lanes, 0);
    let (mut swing, mut largest) = ([zero.clone(), zero.clone()], [zero.clone(), zero.clone()]);
    for at in sheet.rows(0..n) {
        let is_live = sheet.lanes_before(at, n);
        let pieces = Pieces::new(sheet, task, at, is_live);
        let half = Pack::new(lanes, Ratio(1, 2));
        let [middle, exposure] =
            [pieces.curve(sheet, task, &half), pieces.factor(sheet, task, &half)];
        let edges = [pieces.edge_factor(sheet, task, 0), pieces.edge_factor(sheet, task, 1)];
        let [first, last] = [&pieces.y[0] * &edges[0], &pieces.y[1] * &edges[1]];
        let (ends, end_sizes, centre) =
            (&first + &last, first.abs() + last.abs(), &middle * &exposure);

        // The area may be in range where the mean is not.
        let heights = [middle.abs(), pieces.y[0].abs().max(pieces.y[1].abs())];
        let exposure = (exposure.abs() * 4 + edges[0].abs() + edges[1].abs()) * Ratio(1, 6);
        let is_lost = ((&end_sizes + centre.abs()) * Pack::epsilon(lanes)).le(0)
            & heights[1].gt(0)
            & exposure.gt(0);
        let mut is_open = is_live & !is_lost & !(pieces.is_exp & pieces.growth.abs().gt(STEEPEST));
        let (mut mean, mut coarse) = (Pack::nan(lanes), Pack::nan(lanes));
        for rule in &task.rules[if pieces.asks { FIRST_FOR_ANY_WEIGHT } else { 0 }..] {
            let nodes = &rule.nodes[..=rule.nodes.len() / 2];
            let [outer, inner] =
                [number(lanes, nodes[0].1), number(lanes, nodes[nodes.len() - 1].1)];
            let mut sum = centre.mul_add(&inner, &ends * &outer);
            let mut size = centre.abs().mul_add(inner, &end_sizes * outer);
            for &(t, share) in &nodes[1..nodes.len() - 1] {
                let (t, rest, share) =
                    (number(lanes, t), number(lanes, 1.0 - t), number(lanes, share));
                let early = pieces.curve(sheet, task, &t) * pieces.factor(sheet, task, &t);
                let late = pieces.curve(sheet, task, &rest) * pieces.factor(sheet, task, &rest);
                size = (early.abs() + late.abs()).mul_add(&share, size);
                sum = (early + late).mul_add(share, sum);
            }
            let agrees = (&sum - coarse).abs().le(size * (Pack::epsilon(lanes) * AGREEMENT));
            (mean, coarse) = ((is_open & agrees).pick(&sum, mean), sum);
            is_open = is_open & !agrees;
            if !is_open.any() {
                break;
            }
        }
        for (most, height) in swing.iter_mut().zip(heights) {
            *most = (is_live & sheet.get(RANK, at).gt(1)).pick(height, 0).max(&*most);
        }
        sheet.set(MEAN, at, mean);
        if task.shape.has_errors {
            for column in [TRUNCATION, NOISE] {
                sheet.set(column, at, sheet.get(column, at) * &exposure);
            }
            for (most, column) in largest.iter_mut().zip([WIDTH, NOISE]) {
                *most = is_live.pick(sheet.get(column, at), 0).max(&*most);
            }
        }
    }
    for end in 0..2 {
        sheet.set(SWING[end], sheet.row(0), swing[end].highest());
        sheet.set([WIDTH_UNIT, VALUE_UNIT][end], sheet.row(0), largest[end].highest().unit());
    }
}

impl<L: Plain> Pieces<L> {
    #[inline(always)]
    fn new(sheet: &mut Sheet<L>, task: &Task<'_>, at: Place, is_live: Which<L>) -> Self {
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
    fn curve(&self, sheet: &Sheet<L>, task: &Task<'_>, t: &Pack<L>) -> Pack<L> {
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
        if task.shape.has_factors {
            let added = value.mul_add(sheet.get(SWELL, self.at), sheet.get(BULGE, self.at));
            value = added.mul_add(arch, value);
        }
        value
    }

    /// The weight at t, times dx/dt over the width.
    #[inline(always)]
    fn factor(&self, sheet: &mut Sheet<L>, task: &Task<'_>, t: &Pack<L>) -> Pack<L> {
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
    fn edge_factor(&self, sheet: &Sheet<L>, task: &Task<'_>, end: usize) -> Pack<L> {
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
