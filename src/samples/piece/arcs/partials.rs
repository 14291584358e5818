//! The derivatives of the arcs' areas by their ends and by their forms, by the same Lobatto rules.

use super::columns::*;
use super::integrand::{Pieces, prepare};
use super::lobatto::AGREEMENT;
use crate::lanes::{Pack, Sheet, Which, stage, vectorised};
use crate::samples::piece::block::*;

/// The columns from `BY_END` on that come before the terms.
const FIXED: usize = BY_TERM - BY_END[0];

vectorised! {
    pub(super) fn differentiate(&Task<'_>) = run
}

#[inline(always)]
fn run<L: Plain>(sheet: &mut Sheet<L>, task: &Task<'_>) {
    stage!(prepare(sheet, task));
    stage!(partials(sheet, task));
}

/// Where no two rules agree, that by the start is NaN.
#[inline(always)]
fn partials<L: Plain>(sheet: &mut Sheet<L>, task: &Task<'_>) {
    let (lanes, Shape { intervals: n, terms, has_factors, .. }) = (sheet.lanes, task.shape);
    let zero = Pack::new(lanes, 0);
    for at in sheet.rows(0..n) {
        let is_live = sheet.lanes_before(at, n);
        let pieces = Pieces::new(sheet, task, at, is_live);
        let (width, swell) =
            (sheet.get(WIDTH, at), if has_factors { sheet.get(SWELL, at) } else { zero.clone() });
        // Measured by the first end, an exponential cannot underflow.
        let unit = pieces.is_exp.pick(&pieces.y[0], 1);
        let mut is_settled = Which::everywhere(lanes, false);
        let mut sums: [_; FIXED + MOST_TERMS] = std::array::from_fn(
            #[inline(always)]
            |_| Pack::nan(lanes),
        );
        // A rule of lower degree than the highest term has no chance.
        let first = POINTS.iter().take_while(|&&points| 2 * points - 3 <= terms).count();
        for rule in &task.rules[first.max(pieces.first_rule())..] {
            let (coarse, mut size) = (sums.clone(), zero.clone());
            sums.fill(zero.clone());
            for (k, &(place, share)) in rule.nodes.iter().enumerate() {
                let (t, rest) = (number(lanes, place), number(lanes, 1.0 - place));
                let factor = match k {
                    0 => pieces.edge_factor(sheet, task, 0),
                    _ if k + 1 == rule.nodes.len() => pieces.edge_factor(sheet, task, 1),
                    _ => pieces.factor(sheet, task, &t),
                } * number(lanes, share);
                let (arch, mut gain) = (&t * &rest, factor.clone());
                if pieces.is_exp.any() {
                    gain =
                        pieces.is_exp.pick(pieces.shaped(sheet, task, &t) / &unit * &factor, gain);
                }
                let by_u = (&swell * &arch).mul_add(&gain, &gain);
                size = size + by_u.abs();
                for (sum, term) in
                    sums.iter_mut().zip([&by_u * rest, &by_u * &t, gain * &arch, factor * &arch])
                {
                    *sum = &*sum + term;
                }
                let mut term = by_u * arch;
                for sum in &mut sums[FIXED..FIXED + terms] {
                    (*sum, term) = (&*sum + &term, term * &t);
                }
            }
            let (allowed, last) = (size * Pack::epsilon(lanes) * AGREEMENT, FIXED + terms - 1);
            is_settled = !pieces.is_steep();
            for k in [0, 1, last] {
                is_settled = is_settled & (&sums[k] - &coarse[k]).abs().le(&allowed);
            }
            if !(is_live & !is_settled).any() {
                break;
            }
        }
        for (k, sum) in sums[..FIXED + terms].iter().enumerate() {
            let lever = match BY_END[0] + k {
                _ if k < 2 => {
                    let x = sheet.get(X, at.after(k));
                    let weight = pieces.weights[k].times_power(&x, task.moment);
                    let lever = pieces.is_exp.pick(&unit / &pieces.y[k], 1);
                    is_settled.pick(pieces.is_product.pick(weight, lever), Pack::nan(lanes))
                }
                BY_BULGE => Pack::new(lanes, 6),
                _ => unit.clone(),
            };
            sheet.set(BY_END[0] + k, at, sum * &width * lever);
        }
    }
}
