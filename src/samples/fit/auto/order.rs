//! Order selection: the count of levels that is least in truncation plus noise, and its error.

use super::columns::*;
use super::newton::{parabolas, sides};
use super::rises::ROUNDING_UNITS;
use super::roughness::{FLOOR, STALL, centres};
use crate::lanes::{Column, Lanes, Pack, Place, Ratio, Sheet, Which};

/// A series is *clean* if it ends in rounding, or never stalls and has so many levels: noise seldom
/// falls for so long by chance. Set by the class `clinical`.
const CLEAN_LEVEL: usize = 4;
/// The standard deviation of white noise over an interval's least roughness.
const DEVIATION: Ratio = Ratio(5, 2);
/// Noise is widespread. What is over `NOISE_RANGE` times that on both sides, `ISOLATION` intervals away,
/// is a corner, which the truncation covers. It trades cover in `noise` against width in `edges`.
const NOISE_RANGE: i32 = 16;
const ISOLATION: usize = 3;
const LOCAL_NOISE: Column = SCRATCH + 3;
/// Nor is it over so many times what the flatter of an interval's two parabolas shows (`clinical`).
const QUIET_SIDE: i32 = 48;
/// What a level costs for its leverage on the noise, in mean roughnesses: one standard deviation.
const NOISE_COST: Ratio = Ratio(9, 4);
/// Each level of a series that is not clean must gain a factor of 1.2. Set by the class `clinical`.
const LEVEL_COSTS: [Ratio; LEVELS] =
    [Ratio(120, 100), Ratio(144, 100), Ratio(173, 100), Ratio(207, 100), Ratio(249, 100)];
/// With two levels and no third to check them, the forecast counts so many times (`clinical`).
const UNCHECKED_COST: i32 = 4;
/// The first term may be so many times the cap in a clean series (`zeros`), and in another whose
/// parabolas agree (`abrupt`). Beyond that it comes of a step between very unequal intervals.
const CLEAN_EXCESS: i32 = 300;
const EXCESS: Ratio = Ratio(2003, 1000);
/// Noise explains a remainder of at most so many times its size. A greater leverage, as beside a near
/// repeat or a wide gap, hides the curvature. It trades cover there against width in `clinical`.
const MOST_EXPLAINED: i32 = 8;
/// The error over the remainder: inside, at an end, and for a shape-preserving piece. They trade
/// the cover of the estimate against its width, in `smooth` and in `edges`.
pub(super) const MARGIN: i32 = 4;
const END_MARGIN: i32 = 24;
const SHAPE_MARGIN: Ratio = Ratio(3, 2);
/// A level that ties is kept for its derivatives, unless it magnifies rounding by more than this.
const TIED_LEVERAGE: i32 = 32;

/// The best polynomial of a series, in the unit of u.
struct Candidate<L: Lanes> {
    levels: Pack<L>,
    score: Pack<L>,
    remainder: Pack<L>,
    /// That of the first level left out.
    leverage: Pack<L>,
    /// The terms of the first two levels, or NaN where the series has ended.
    terms: [Pack<L>; 2],
}

/// The noise at which an interval's series stalls.
struct Noise<L: Lanes> {
    is_clean: Which<L>,
    mean: Pack<L>,
    own: Pack<L>,
}

/// `depth` levels have been measured.
#[inline(always)]
pub(super) fn select<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, series: Series, depth: usize) {
    let (lanes, n, own) = (sheet.lanes, task.intervals, series.own);
    let (centres, last) = (centres(n, 1), Pack::count(lanes, n - 1));
    if sheet.is_along() {
        for column in (FALL..FALL + depth).chain([FLOOR]) {
            sheet.spread(column, &centres, &(0..n));
        }
    }
    let [first_centre, last_centre] =
        if sheet.is_along() { [0, n] } else { [centres.start, centres.end - 1] };
    for at in sheet.rows(0..n) {
        let centre = at.clamp(sheet.row(first_centre), sheet.row(last_centre));
        let noise = Noise::new(sheet, [at, centre], depth);
        let best = Candidate::best(sheet, series, [at, centre], depth, &noise);
        let (gain, cap) = (sheet.get(own + GAIN, at), sheet.get(CAP, at));
        let [first, second] = &best.terms;
        let (first_in_y, row) = (first * &gain, sheet.get(ROW, at));
        let is_end = row.le(0) | row.ge(&last);

        let mut is_eligible = (noise.is_clean & first_in_y.le(&cap * CLEAN_EXCESS)) | first.le(0);
        if (!is_eligible).any() {
            let [above, below] = sides(sheet, series, at);
            // Whether the interval's own roughness fails to fall from the first level to the second.
            let is_level = if depth > 1 {
                sheet.get(ROUGHNESS + 1, at).gt(sheet.get(ROUGHNESS, at) * STALL)
            } else {
                Which::everywhere(lanes, false)
            };
            is_eligible =
                is_eligible | ((above | below) & !is_level & first_in_y.le(&cap * EXCESS));
        }
        let chord_score = noise.is_clean.pick(second.max(first) * &gain, &first_in_y).min(&cap);
        let has_digits = sheet.get(own + ROUNDING, at).is_number();
        let is_polynomial = is_eligible & (best.score * &gain).lt(chord_score) & has_digits;

        // What the noise explains of the remainder is counted as noise.
        let (mut remainder, noise_in_y) = (best.remainder * &gain, noise.mean * &gain);
        let rounding = sheet.get(own + ROUNDING, at) * &gain;
        let hidden = (&rounding * &best.leverage).min(&first_in_y);
        let seen = (&remainder - &noise_in_y * best.leverage.min(MOST_EXPLAINED)).max(0);
        let mut truncation = seen.mul_add(is_end.pick(END_MARGIN, MARGIN), hidden);
        let mut deviation = noise.own * DEVIATION * &gain;
        let (mut confirmed, mut used) = (best.levels.clone(), best.levels);
        if (!is_polynomial).any() {
            let is_straight = first.le(0) & !second.gt(0) & has_digits;
            let [left, right] = parabolas(sheet, series, at);
            let (left, right) = (left.abs(), right.abs());
            let flatter = right.min(&left) * &gain;
            let curved = (left.is_number().pick(right.max(&left), right) * gain).min(&cap);
            let curved = is_straight.pick(0, curved);
            let leverage = sheet.get(series.grid + LEVERAGE, at) * 2;
            let shaped =
                (&curved - noise_in_y * leverage.min(MOST_EXPLAINED)).max(0) * SHAPE_MARGIN;
            let shaped = (rounding * &leverage).max(shaped.max(is_end.pick(&curved, 0))).min(&cap);
            remainder = is_polynomial.pick(remainder, curved);
            truncation = is_polynomial.pick(truncation, shaped);
            let most = (flatter * QUIET_SIDE / leverage).min(cap);
            deviation = is_polynomial.pick(&deviation, deviation.min(most));
            confirmed = is_polynomial.pick(confirmed, is_straight.pick(0, -1));
            used = is_polynomial.pick(used, is_straight.pick(CHORD, 0));
        }
        sheet.set(own + OWN_TRUNCATION, at, truncation);
        sheet.set(LOCAL_NOISE, at, deviation);
        sheet.set(own + OWN_REMAINDER, at, remainder);
        sheet.set(own + CONFIRMED, at, confirmed);
        sheet.set(own + USED, at, used);
    }
    sheet.surround(LOCAL_NOISE, n, &Pack::infinity(lanes));
    for at in sheet.rows(0..n) {
        let [before, after] = [at.before(ISOLATION), at.after(ISOLATION)];
        let around = sheet.get(LOCAL_NOISE, before).max(sheet.get(LOCAL_NOISE, after));
        sheet.set(own + OWN_NOISE, at, (around * NOISE_RANGE).min(sheet.get(LOCAL_NOISE, at)));
    }
    if task.has_derivatives {
        add_ties(sheet, n, series, depth);
    }
}

/// Levels that add nothing to the value may still add to its derivatives.
#[inline(always)]
fn add_ties<L: Lanes>(sheet: &mut Sheet<L>, n: usize, Series { own, grid }: Series, depth: usize) {
    for at in sheet.rows(0..n) {
        let mut used = sheet.get(own + USED, at);
        let is_confirmed = sheet.get(own + CONFIRMED, at).ge(0);
        for level in 0..depth {
            let ties = sheet.get(ROUGHNESS + level, at).le(0)
                & sheet.get(grid + LEVERAGE + level, at).le(TIED_LEVERAGE);
            let below = Pack::count(sheet.lanes, level);
            used =
                (is_confirmed & ties & used.max(0).ge(&below)).pick((below + 1).max(&used), used);
        }
        sheet.set(own + USED, at, used);
    }
}

/// A level's roughness, or NaN where the series has ended, and how far it fell from the last.
#[inline(always)]
fn roughness<L: Lanes>(sheet: &Sheet<L>, [at, centre]: [Place; 2], level: usize) -> [Pack<L>; 2] {
    let fall = sheet.get(FALL + level - 1, centre);
    [fall.mul_add(0, sheet.get(ROUGHNESS + level - 1, at)), fall]
}

impl<L: Lanes> Noise<L> {
    #[inline(always)]
    fn new(sheet: &Sheet<L>, places: [Place; 2], depth: usize) -> Self {
        let mut least = Pack::infinity(sheet.lanes);
        let mut is_deep = Which::everywhere(sheet.lanes, false);
        for level in 1..LEVELS + 1 {
            if level <= depth {
                let [roughness, _] = roughness(sheet, places, level);
                is_deep = if level == CLEAN_LEVEL { roughness.is_number() } else { is_deep };
                least = roughness.min(least);
            }
        }
        let floor = sheet.get(FLOOR, places[1]);
        let is_noisy = floor.gt(0) & least.gt(0) & least.lt(Pack::infinity(sheet.lanes));
        let is_clean = (is_deep & floor.le(0)) | least.le(0);
        Self { is_clean, mean: is_noisy.pick(floor, 0), own: is_noisy.pick(least, 0) }
    }
}

impl<L: Lanes> Candidate<L> {
    #[inline(always)]
    fn best(
        sheet: &Sheet<L>,
        Series { own, grid }: Series,
        places: [Place; 2],
        depth: usize,
        noise: &Noise<L>,
    ) -> Self {
        let (lanes, at) = (sheet.lanes, places[0]);
        let rounding = sheet.get(own + ROUNDING, at) * Ratio(1, ROUNDING_UNITS.into());
        let noise_cost = (&rounding * 2).max(&noise.mean * NOISE_COST);
        let (zero, nan) = (Pack::new(lanes, 0), Pack::nan(lanes));
        let mut best = Self {
            levels: zero.clone(),
            score: Pack::infinity(lanes),
            remainder: zero.clone(),
            leverage: zero,
            terms: [nan.clone(), nan.clone()],
        };
        // From the top, so that each level has the terms of the next two.
        macro_rules! try_levels {
            ($($level:literal)*) => {$(
                if $level <= depth {
                    let [roughness, fall] = roughness(sheet, places, $level);
                    let [next, after] = best.terms;
                    let term = &roughness * sheet.get(grid + LEVERAGE + $level - 1, at);
                    let leverage = sheet.get(grid + LEVERAGE + $level, at);
                    // Between very unequal steps, rounding may hide a term as large as this one.
                    let hidden = (&rounding * &leverage).min(&term);
                    let forecast = hidden.max(roughness * fall * &leverage);
                    let remainder = if $level == 1 {
                        next.is_number().pick(after.max(&next).max(hidden), term.le(0).pick(0, &nan))
                    } else {
                        let checked = after.max(next.max(&forecast));
                        if $level == 2 { next.is_number().pick(checked, forecast * UNCHECKED_COST) } else { checked }
                    };
                    let score = remainder.mul_add(
                        noise.is_clean.pick(1, LEVEL_COSTS[$level - 1]),
                        &noise_cost * sheet.get(grid + LEVERAGE_SUM + $level - 1, at),
                    );
                    let wins = score.le(&best.score);
                    best = Self {
                        levels: wins.pick($level, best.levels),
                        score: score.min(best.score),
                        remainder: wins.pick(remainder, best.remainder),
                        leverage: wins.pick(leverage, best.leverage),
                        terms: [term, next],
                    };
                }
            )*};
        }
        try_levels!(5 4 3 2 1);
        best
    }
}
