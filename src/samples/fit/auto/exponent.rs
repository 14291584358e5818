//! Gauss rules for a piece of the exp family: an exponential times e^correction.

use super::columns::*;
use super::newton::TERMS;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which};
use crate::samples::piece::block::WIDTH;
use crate::scalar::{Gauss, precision};

/// Up to these spreads, a rule with a point for every four bits, and one with three times as many,
/// are right to rounding.
const ORDINARY_SPREAD: i32 = 12;
pub(super) const STEEP_SPREAD: i32 = 100;
/// The first also needs a correction below this, since its powers are of high degree.
const ORDINARY_SIZE: Ratio = Ratio(1, 4);

/// How much an exponent varies over its interval.
pub(super) struct Extent<L: Lanes> {
    /// A bound on the correction.
    pub size: Pack<L>,
    /// That of the integrand. Under `log_x` it is x y, which is an exponential in ln x too.
    pub growth: Pack<L>,
    /// About the count of e-folds that a rule has to resolve.
    pub spread: Pack<L>,
}

impl<L: Lanes> Extent<L> {
    /// Once `SIZE` is filled.
    #[inline(always)]
    pub fn new(sheet: &Sheet<L>, task: &Task, at: Place) -> Self {
        let (size, growth) = (sheet.get(FAMILY + SIZE, at), Self::growth(sheet, task, at));
        let mut reach = sheet.get(FAMILY + RISE, at).abs();
        if task.log_x {
            reach = reach.max(growth.abs()).max(sheet.get(LOG_GRID + STEP, at));
        }
        Self { spread: size.sqrt().mul_add(4, reach), size, growth }
    }

    #[inline(always)]
    pub fn growth(sheet: &Sheet<L>, task: &Task, at: Place) -> Pack<L> {
        let rise = sheet.get(FAMILY + RISE, at);
        if task.log_x { rise + sheet.get(LOG_GRID + STEP, at) } else { rise }
    }
}

#[inline(always)]
pub(super) fn size<L: Lanes>(q: &[Pack<L>; TERMS]) -> Pack<L> {
    let (mut even, mut odd) = (q[TERMS - 2].abs(), q[TERMS - 1].abs());
    for k in (0..TERMS / 2 - 1).rev() {
        (even, odd) = (even + q[2 * k].abs(), odd + q[2 * k + 1].abs());
    }
    even + odd
}

/// The even part of Σ q[k] zᵏ, and its odd part over z.
#[inline(always)]
pub(super) fn parts<L: Lanes>(q: &[Pack<L>; TERMS], square: &Pack<L>) -> [Pack<L>; 2] {
    let (mut even, mut odd) = (q[TERMS - 2].clone(), q[TERMS - 1].clone());
    for k in (0..TERMS / 2 - 1).rev() {
        (even, odd) = (even.mul_add(square, &q[2 * k]), odd.mul_add(square, &q[2 * k + 1]));
    }
    [even, odd]
}

pub(super) struct Exponent<L: Lanes> {
    pub q: [Pack<L>; TERMS],
    pub extent: Extent<L>,
}

impl<L: Lanes> Exponent<L> {
    /// The mean over x without the correction.
    #[inline(always)]
    pub fn chord(sheet: &Sheet<L>, task: &Task, at: Place) -> Pack<L> {
        if !task.log_x {
            return sheet.get(MEMBER_MEAN, at);
        }
        let ([start, end], factor) = integrand(sheet, task, at);
        let growth = Extent::growth(sheet, task, at);
        // Where the start underflows, it is nothing beside the end.
        let [_, mean] = start.exponential_to(&end);
        mean.is_number().pick(mean, end / growth) * factor
    }

    /// The means over x of the curve, and of the curve times t (1 - t), to rounding.
    #[inline(always)]
    pub fn moments(
        &self,
        sheet: &Sheet<L>,
        task: &Task,
        at: Place,
        is_wanted: Which<L>,
    ) -> [Pack<L>; 2] {
        let ([start, end], factor) = integrand(sheet, task, at);
        let Extent { size, growth, spread } = &self.extent;
        let scale = growth.gt(0).pick(end, start) * factor;
        let ordinary = (precision::<L::Real>() as usize / 4 + 3).next_multiple_of(2);
        let is_ordinary = spread.le(ORDINARY_SPREAD) & size.le(ORDINARY_SIZE);
        let mut moments = [scale.clone(), scale.clone()];
        for (is_served, points) in [(is_ordinary, ordinary), (!is_ordinary, 3 * ordinary)] {
            if (is_wanted & is_served).any() {
                let [mean, arched] = self.moments_by(&Gauss::new(points));
                moments = [
                    is_served.pick(mean * &scale, &moments[0]),
                    is_served.pick(arched * &scale, &moments[1]),
                ];
            }
        }
        moments
    }

    /// Over the integrand at its higher end, so that nothing overflows.
    #[inline(always)]
    fn moments_by(&self, rule: &Gauss<L::Real>) -> [Pack<L>; 2] {
        let (lanes, growth) = (self.extent.growth.lanes, &self.extent.growth);
        let is_rising = growth.gt(0);
        let fall = is_rising.pick(-growth.clone(), growth);
        let (mut mean, mut arched) = (Pack::new(lanes, 0), Pack::new(lanes, 0));
        for (t, weight) in &rule.nodes[..rule.nodes.len() / 2] {
            let (t, weight) = (Pack::real(lanes, t.clone()), Pack::real(lanes, weight.clone()));
            let (rest, z) = (-t.clone() + 1, t.mul_add(-2, 1));
            let (arch, [even, odd]) = (&t * &rest, parts(&self.q, &z.square()));
            let (odd, height) = (odd * is_rising.pick(&z, -z.clone()), &arch * 4);
            let near = (&even + &odd).mul_add(&height, &fall * t).exp();
            let far = (even - odd).mul_add(height, &fall * rest).exp();
            let term = (near + far) * weight;
            (arched, mean) = (term.mul_add(arch, arched), mean + term);
        }
        [mean, arched]
    }
}

/// The integrand at the two ends, and the factor that turns its mean into one of y over x.
#[inline(always)]
fn integrand<L: Lanes>(sheet: &Sheet<L>, task: &Task, at: Place) -> ([Pack<L>; 2], Pack<L>) {
    let (start, end) = (sheet.get(Y, at), sheet.get(Y, at.after(1)));
    if !task.log_x {
        return ([start, end], Pack::new(sheet.lanes, 1));
    }
    let x = sheet.get(X, at.after(1));
    let factor = sheet.get(LOG_GRID + STEP, at) * (&x / sheet.get(WIDTH, at));
    ([start * (sheet.get(X, at) / x), end], factor)
}
