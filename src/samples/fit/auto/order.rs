//! Order selection: the count of levels that is least in truncation plus noise, and its error.

use super::columns::*;
use super::newton::parabolas;
use super::roughness::{FLOOR, OWN_FLOOR};
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which};

/// The standard deviation of white noise over its mean roughness.
const DEVIATION: Ratio = Ratio(9, 4);
/// The share of a level's leverage on the noise that counts against it; the rest cancels in sums.
const NOISE_COST: Ratio = Ratio(1, 2);
/// Each level of a series that is not clean must gain this factor. Set by the class `clinical`.
const LEVEL_COST: Ratio = Ratio(6, 5);
/// With two levels and no third to check them, the forecast counts so many times (`clinical`).
const UNCHECKED_COST: i32 = 4;
/// The first term may be so many times the cap in a clean series (`zeros`), and in another whose
/// parabolas agree (`abrupt`). Beyond that it comes of a step between very unequal intervals.
const CLEAN_EXCESS: i32 = 300;
const EXCESS: i32 = 2;
/// The error over the remainder: inside, at an end, and for a shape-preserving piece. They trade
/// the cover of the estimate against its width, in `smooth` and in `edges`.
const MARGIN: i32 = 4;
const END_MARGIN: i32 = 24;
const SHAPE_MARGIN: i32 = 2;
/// A level that ties is kept for its derivatives, unless it magnifies rounding by more than this.
const TIED_LEVERAGE: i32 = 32;

/// The best count of levels so far.
struct Choice<L: Lanes> {
    levels: Pack<L>,
    score: Pack<L>,
    remainder: Pack<L>,
    /// That of the first level left out.
    leverage: Pack<L>,
}

/// `depth` levels have been measured.
#[inline(always)]
pub(super) fn select<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, series: Series, depth: usize) {
    let (lanes, own) = (sheet.lanes, series.own);
    let last = Pack::count(lanes, task.intervals - 1);
    for at in sheet.rows(0..task.intervals) {
        let (gain, cap) = (sheet.get(own + GAIN, at), sheet.get(CAP, at));
        let [left, right] = parabolas(sheet, series, at);
        let Choice { levels, remainder, leverage, .. } =
            best(sheet, series, at, depth, left.has_sign_of(&right));
        let is_polynomial = levels.gt(0);
        let is_confirmed =
            is_polynomial | (term(sheet, at, depth, 1).le(0) & !term(sheet, at, depth, 2).gt(0));

        let (left, right) = (left.abs(), right.abs());
        let curvature = left.is_number().pick(right.max(&left), right);
        let unconfirmed = (curvature * &gain).min(&cap);
        let remainder = is_confirmed.pick(is_polynomial.pick(remainder * &gain, 0), unconfirmed);

        // What the noise explains of the remainder is counted as noise.
        let explained = sheet.get(FLOOR, at).max(0) * leverage * &gain;
        let truncation = (&remainder - is_polynomial.pick(&explained, &explained * 2)).max(0);
        let noise = sheet.get(OWN_FLOOR, at) * DEVIATION * &gain;
        let row = sheet.get(ROW, at);
        let is_end = row.le(0) | row.ge(&last);
        let shaped = (&truncation * SHAPE_MARGIN).max(is_end.pick(&remainder, 0)).min(&cap);
        let truncation = is_polynomial.pick(truncation * is_end.pick(END_MARGIN, MARGIN), shaped);
        sheet.set(own + OWN_TRUNCATION, at, truncation);
        sheet.set(own + OWN_NOISE, at, is_polynomial.pick(&noise, noise.min(&cap)));
        sheet.set(own + IS_CONFIRMED, at, is_confirmed.pick(1, 0));
        let mut used = levels.clone();
        if task.has_derivatives {
            for level in 1..=depth {
                let leverage = sheet.get(series.grid + LEVERAGE + level - 1, at);
                let ties = term(sheet, at, depth, level).le(0) & leverage.le(TIED_LEVERAGE);
                let next = Pack::count(lanes, level);
                used = (is_confirmed & ties & used.ge(&next - 1)).pick(next.max(&used), used);
            }
        }
        sheet.set(own + OWN_REMAINDER, at, remainder);
        sheet.set(own + USED, at, used);
        sheet.set(own + CONFIRMED, at, levels);
    }
}

/// NaN where the series ended before that level.
#[inline(always)]
fn term<L: Lanes>(sheet: &Sheet<L>, at: Place, depth: usize, level: usize) -> Pack<L> {
    if level <= depth { sheet.get(TERM + level - 1, at) } else { Pack::nan(sheet.lanes) }
}

#[inline(always)]
fn best<L: Lanes>(
    sheet: &Sheet<L>,
    Series { own, grid }: Series,
    at: Place,
    depth: usize,
    parabolas_agree: Which<L>,
) -> Choice<L> {
    let (lanes, floor) = (sheet.lanes, sheet.get(FLOOR, at));
    let (is_clean, noise_cost) = (floor.le(0), floor.max(0) * DEVIATION * NOISE_COST);
    let cap = sheet.get(CAP, at) / sheet.get(own + GAIN, at);
    let first = term(sheet, at, depth, 1);
    let is_eligible = (is_clean & first.le(&cap * CLEAN_EXCESS))
        | (parabolas_agree & first.le(&cap * EXCESS))
        | first.le(0);
    let mut leverage = sheet.get(grid + LEVERAGE, at);
    let mut choice = Choice {
        levels: Pack::new(lanes, 0),
        score: is_clean.pick(term(sheet, at, depth, 2).max(&first), &first).min(cap),
        remainder: Pack::new(lanes, 0),
        leverage: leverage.clone(),
    };
    let (level_cost, mut cost) = (is_clean.pick(1, LEVEL_COST), Pack::new(lanes, 1));
    let mut noise = Pack::new(lanes, 0);
    for level in 1..=depth {
        noise = noise_cost.mul_add(leverage, noise);
        leverage = sheet.get(grid + LEVERAGE + level, at);
        cost = cost * &level_cost;
        let forecast = sheet.get(FORECAST + level - 1, at) * &leverage;
        let unchecked = match level {
            1 => first.le(0).pick(0, Pack::nan(lanes)),
            2 => &forecast * UNCHECKED_COST,
            _ => forecast.clone(),
        };
        let next = term(sheet, at, depth, level + 1);
        let checked = term(sheet, at, depth, level + 2).max(next.max(forecast));
        let remainder = next.is_number().pick(checked, unchecked);
        let score = remainder.mul_add(&cost, &noise);
        let wins = is_eligible & score.lt(&choice.score);
        choice = Choice {
            levels: wins.pick(Pack::count(lanes, level), choice.levels),
            score: wins.pick(score, choice.score),
            remainder: wins.pick(remainder, choice.remainder),
            leverage: wins.pick(&leverage, choice.leverage),
        };
    }
    choice
}
