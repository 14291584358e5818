//! The means of a weight times a block of arcs, by Lobatto rules of ever more points until two agree.

use super::columns::*;
use super::integrand::{Pieces, prepare};
use crate::lanes::{Pack, Ratio, Sheet, stage, vectorised};
use crate::samples::piece::block::*;

/// Two rules agree if they are within so many roundings of the mean of the absolute value.
pub(super) const AGREEMENT: i32 = 16;

vectorised! {
    pub(super) fn integrate(&Task<'_>) = run
}

#[inline(always)]
fn run<L: Plain>(sheet: &mut Sheet<L>, task: &Task<'_>) {
    stage!(prepare(sheet, task));
    stage!(means(sheet, task));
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
        let mut is_open = is_live & !is_lost & !pieces.is_steep();
        let (mut mean, mut coarse) = (Pack::nan(lanes), Pack::nan(lanes));
        for rule in &task.rules[pieces.first_rule()..] {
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
