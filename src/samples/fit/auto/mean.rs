//! The mean of a corrected chord: in closed form for y, and by a Gauss rule for ln y.

use super::columns::*;
use super::newton::TERMS;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet};
use crate::samples::piece::block::WIDTH;
use crate::scalar::{Gauss, precision};

/// What the correction adds to the mean of u.
#[inline(always)]
pub(super) fn of_correction<L: Lanes>(q: &[Pack<L>; TERMS]) -> Pack<L> {
    let mut sum = &q[8] * Ratio(2, 99);
    for (k, divisor) in [(6, 63), (4, 35), (2, 15), (0, 3)] {
        sum = q[k].mul_add(Ratio(2, divisor), sum);
    }
    sum
}

#[inline(always)]
pub(super) fn size<L: Lanes>(q: &[Pack<L>; TERMS]) -> Pack<L> {
    let mut sum = q[0].abs();
    for term in &q[1..] {
        sum = sum + term.abs();
    }
    sum
}

/// A piece of the exp family. Its mean over x is `scale` times that of e^(growth t + correction),
/// with t counted from the higher end.
pub(super) struct Exponent<L: Lanes> {
    pub q: [Pack<L>; TERMS],
    pub growth: Pack<L>,
    pub scale: Pack<L>,
    /// The mean without the correction.
    pub chord: Pack<L>,
}

/// The rules for a piece that is quick, ordinary or steep.
pub(super) struct Rules<T> {
    pub quick: std::sync::Arc<Gauss<T>>,
    ordinary: usize,
}

/// The quick rule is off by about (spread/`QUICK_SPREAD`) to the power of twice its points.
const QUICK_POINTS: usize = 6;
const QUICK_SPREAD: i64 = 20;
/// Up to these spreads, the ordinary rule and one of three times its points are right to rounding.
const ORDINARY_SPREAD: i32 = 12;
pub(super) const STEEP_SPREAD: i32 = 100;

impl<T: simba::scalar::RealField> Rules<T> {
    pub fn new() -> Self {
        let ordinary = (precision::<T>() as usize / 4 + 3).next_multiple_of(2);
        Self { quick: Gauss::new(QUICK_POINTS), ordinary }
    }
}

impl<L: Lanes> Exponent<L> {
    #[inline(always)]
    pub fn new(sheet: &Sheet<L>, task: &Task, at: Place, q: [Pack<L>; TERMS]) -> Self {
        let (start, end) = (sheet.get(Y, at), sheet.get(Y, at.after(1)));
        if !task.log_x {
            let growth = sheet.get(FAMILY + RISE, at);
            let scale = growth.gt(0).pick(end, start);
            return Self { q, growth, scale, chord: sheet.get(MEMBER_MEAN, at) };
        }
        // y dx = x y d(ln x), and x y is an exponential in ln x too.
        let (x, step) = (sheet.get(X, at.after(1)), sheet.get(LOG_GRID + STEP, at));
        let start = start * (sheet.get(X, at) / &x);
        let growth = sheet.get(FAMILY + RISE, at) + &step;
        let factor = step * (x / sheet.get(WIDTH, at));
        // Where the start underflows, it is nothing beside the end.
        let [_, mean] = start.exponential_to(&end);
        let chord = mean.is_number().pick(mean, &end / &growth) * &factor;
        Self { q, scale: growth.gt(0).pick(end, start) * factor, growth, chord }
    }

    /// About the count of e-folds that a rule has to resolve.
    #[inline(always)]
    pub fn spread(&self) -> Pack<L> {
        size(&self.q).sqrt().mul_add(4, self.growth.abs())
    }

    /// The mean, to rounding or to `tolerance` of itself, up to `STEEP_SPREAD`.
    #[inline(always)]
    pub fn mean(
        &self,
        rules: &Rules<L::Real>,
        is_wanted: crate::lanes::Which<L>,
        tolerance: Pack<L>,
    ) -> Pack<L> {
        let cube = self.spread() * Ratio(1, QUICK_SPREAD);
        let cube = cube.square() * cube;
        let is_quick = cube.square().square().le(tolerance);
        let mut mean = self.chord.clone();
        if (is_wanted & is_quick).any() {
            [mean, _] = self.moments(&rules.quick);
        }
        if (is_wanted & !is_quick).any() {
            let [exact, _] = self.exact_moments(rules, is_wanted & !is_quick);
            mean = is_quick.pick(mean, exact);
        }
        mean
    }

    /// The means of the curve, and of the curve times t (1 - t), to rounding.
    #[inline(always)]
    pub fn exact_moments(
        &self,
        rules: &Rules<L::Real>,
        is_wanted: crate::lanes::Which<L>,
    ) -> [Pack<L>; 2] {
        let is_ordinary = self.spread().le(ORDINARY_SPREAD);
        let mut moments = [self.chord.clone(), self.chord.clone()];
        for (is_served, points) in
            [(is_ordinary, rules.ordinary), (!is_ordinary, 3 * rules.ordinary)]
        {
            if (is_wanted & is_served).any() {
                let [mean, arched] = self.moments(&Gauss::new(points));
                moments = [is_served.pick(mean, &moments[0]), is_served.pick(arched, &moments[1])];
            }
        }
        moments
    }

    #[inline(always)]
    fn moments(&self, rule: &Gauss<L::Real>) -> [Pack<L>; 2] {
        let (lanes, q) = (self.growth.lanes, &self.q);
        let (is_rising, fall) = (self.growth.gt(0), -self.growth.abs());
        let (mut mean, mut arched) = (Pack::new(lanes, 0), Pack::new(lanes, 0));
        // The nodes come in pairs, at the same distance from either end.
        for (t, weight) in &rule.nodes[..rule.nodes.len() / 2] {
            let (t, weight) = (Pack::real(lanes, t.clone()), Pack::real(lanes, weight.clone()));
            let (rest, z) = (-t.clone() + 1, t.mul_add(-2, 1));
            let (arch, square) = (&t * &rest, z.square());
            let (mut even, mut odd) = (q[TERMS - 2].clone(), q[TERMS - 1].clone());
            for k in (0..TERMS / 2 - 1).rev() {
                (even, odd) =
                    (even.mul_add(&square, &q[2 * k]), odd.mul_add(&square, &q[2 * k + 1]));
            }
            let (odd, height) = (odd * is_rising.pick(&z, -z.clone()), &arch * 4);
            let near = (&even + &odd).mul_add(&height, &fall * t).exp();
            let far = (even - odd).mul_add(height, &fall * rest).exp();
            let term = (near + far) * weight;
            (arched, mean) = (term.mul_add(arch, arched), mean + term);
        }
        [mean * &self.scale, arched * &self.scale]
    }
}
