//! The stages of `auto` on one block, in order.

use super::columns::*;
use super::grid::prepare;
use super::model::Measured;
use super::{bounds, even, model, order, rises, roughness, screen, shape};
use crate::family::Kind;
use crate::lanes::{Lanes, PADDING, Pack, Sheet, stage, vectorised};

vectorised! {
    /// From the samples on the page to the columns of a block.
    pub(super) fn fit(&mut Task) = run
}

#[inline(always)]
pub(super) fn run<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) {
    let (n, family) = (task.intervals, task.family_series());
    if !task.has_step && task.prepared[0] == 0 {
        sheet.extend(X, 0..n + 1, PADDING);
    }
    prepare(sheet, task, PLAIN_GRID, 1);
    stage!(rises::of_values(sheet, n));
    let takes_shortcuts = task.is_inside && !task.log_x && (task.chooses || task.family.is_none());
    if takes_shortcuts && screen::settles(sheet, task) {
        return;
    }
    stage!(rises::scales(sheet, n));

    let mut measured = Measured::Linear;
    if task.chooses || task.family.is_none() {
        select_order(sheet, task, Series::LINEAR);
    }
    if task.family.is_some() && !(takes_shortcuts && stage!(model::linear_suffices(sheet, task))) {
        prepare(sheet, task, family.grid, 1);
        if task.family == Some(Kind::Exp) {
            stage!(rises::of_logarithms(sheet, n));
        }
        stage!(rises::slopes(sheet, family, n));
        select_order(sheet, task, family);
        measured = Measured::Both;
        if !task.chooses {
            if stage!(model::family_is_barred_anywhere(sheet, task)) {
                select_order(sheet, task, Series::LINEAR);
            } else {
                measured = Measured::Family;
            }
        }
    }
    stage!(model::select(sheet, task, measured));

    stage!(bounds::find(sheet, n));
    if measured != Measured::Family {
        stage!(shape::preserve(sheet, task, Series::LINEAR));
        stage!(bounds::linear_means(sheet, task));
    }
    if measured != Measured::Linear {
        stage!(shape::preserve(sheet, task, family));
        stage!(bounds::family_means(sheet, task));
    }
    if !task.log_x && task.family != Some(Kind::Other) {
        even::reconcile(sheet, task);
    }
}

#[inline(always)]
fn select_order<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task, series: Series) {
    let depth = roughness::measure(sheet, task, series);
    if depth == 0 {
        // Two samples have no parabola, and show no noise.
        let (nan, zero) = (Pack::nan(sheet.lanes), Pack::new(sheet.lanes, 0));
        sheet.surround(series.differences(1)[0], 0..0, 2, &nan);
        for column in [roughness::FLOOR, roughness::OWN_FLOOR, series.grid + LEVERAGE] {
            sheet.fill(column, 0..1, &zero);
        }
    }
    stage!(order::select(sheet, task, series, depth));
}
