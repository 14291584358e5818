//! The stages of `auto` on one block, in order.

use super::columns::*;
use super::grid::{prepare, prepare_likeness};
use super::{bounds, even, mean, model, order, rises, roughness, screen, shape, uniform};
use crate::family::Kind;
use crate::lanes::{Lanes, Pack, Sheet, stage, vectorised};
use crate::samples::piece::block::IS_FALLBACK;

vectorised! {
    /// From the samples on the page to the columns of a block.
    pub(super) fn fit(&mut Task) = run
}

#[inline(always)]
pub(super) fn run<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) {
    let n = task.intervals;
    let takes_shortcuts = task.is_inside && !task.log_x && (task.chooses || task.family.is_none());
    if !task.has_step && task.prepared[0] == 0 {
        sheet.extend(X, n + 1);
    }
    sheet.extend(Y, n + 1);
    task.alike = if takes_shortcuts { screen::settle(sheet, task) } else { None };
    if task.alike.is_some() {
        return;
    }
    prepare(sheet, task, PLAIN_GRID, 1);
    task.is_faulty = !stage!(rises::of_values(sheet, n));
    task.alike =
        if takes_shortcuts && !task.is_faulty { uniform::settle(sheet, task) } else { None };
    if task.alike.is_some() {
        return;
    }

    prepare_likeness(sheet, task);
    stage!(rises::cap(sheet, n));
    let family = task.family_series();
    if task.family.is_some() {
        prepare(sheet, task, family.grid, 1);
        if task.family == Some(Kind::Exp) {
            stage!(rises::of_logarithms(sheet, family, n));
        } else {
            stage!(rises::slopes(sheet, family, n));
        }
        select_order(sheet, task, family);
    }
    let has_linear = task.family.is_none()
        || (task.chooses && !task.log_x)
        || stage!(model::is_contested(sheet, task));
    if has_linear {
        stage!(rises::scales(sheet, n));
        select_order(sheet, task, Series::LINEAR);
    }
    if has_linear && task.family.is_some() {
        stage!(model::select(sheet, task));
    } else {
        sheet.fill(IS_FALLBACK, 0..n, &Pack::count(sheet.lanes, has_linear.into()));
    }
    if has_linear {
        stage!(shape::preserve(sheet, task, Series::LINEAR));
        stage!(mean::of_linear(sheet, task));
    }
    if task.family.is_some() {
        stage!(shape::preserve(sheet, task, family));
        mean::of_family(sheet, task);
    }
    stage!(bounds::hold(sheet, task));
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
        sheet.surround(series.differences(1)[0], 0, &nan);
        for column in [roughness::FLOOR, series.grid + LEVERAGE] {
            sheet.fill(column, 0..1, &zero);
        }
    }
    stage!(order::select(sheet, task, series, depth));
}
