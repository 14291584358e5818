//! Gauss rules for a piece of the exp family: an exponential times e^correction.

use super::columns::*;
use super::newton::TERMS;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which};
use crate::samples::piece::block::WIDTH;
use crate::scalar::{Gauss, precision};

/// The quick rule has three pairs of points, and Taylor polynomials for exp and cosh. It is off by
/// less than (spread/`QUICK_SPREAD`)¹² + size⁶/6!.
const QUICK_PAIRS: usize = 3;
const QUICK_SPREAD: i64 = 14;
/// Up to these spreads, a rule with a point for every four bits, and one with three times as many,
/// are right to rounding.
const ORDINARY_SPREAD: i32 = 12;
pub(super) const STEEP_SPREAD: i32 = 100;
/// The first also needs a correction below this, since its powers are of high degree.
const ORDINARY_SIZE: Ratio = Ratio(1, 4);

pub(super) struct Exponent<L: Lanes> {
    q: [Pack<L>; TERMS],
    /// A bound on the correction.
    pub size: Pack<L>,
    /// That of the integrand. Under `log_x` it is x y, which is an exponential in ln x too.
    pub growth: Pack<L>,
    /// About the count of e-folds that a rule has to resolve.
    pub spread: Pack<L>,
}

/// For each pair of points: z², 1 - z², and the weight of the two.
pub(super) struct QuickRule<L: Lanes>([[Pack<L>; 3]; QUICK_PAIRS]);

impl<L: Lanes> QuickRule<L> {
    #[inline(always)]
    pub fn new(lanes: L) -> Self {
        let rule = Gauss::<L::Real>::new(2 * QUICK_PAIRS);
        Self(std::array::from_fn(
            #[inline(always)]
            |pair| {
                let (t, weight) = rule.nodes[pair].clone();
                let z = Pack::real(lanes, t).mul_add(-2, 1);
                [z.square(), -z.square() + 1, Pack::real(lanes, weight) * 2]
            },
        ))
    }
}

/// Σ xᵏ/(`first` + `step` k)!, for k up to `degree`, at each x.
#[inline(always)]
fn taylor<L: Lanes, const N: usize>(
    x: &[Pack<L>; N],
    degree: i64,
    [first, step]: [i64; 2],
) -> [Pack<L>; N] {
    const FACTORIALS: [i64; 14] = {
        let (mut values, mut n) = ([1; 14], 1);
        while n < values.len() {
            values[n] = values[n - 1] * n as i64;
            n += 1;
        }
        values
    };
    let mut sums = x.clone();
    for k in (0..degree + 1).rev() {
        let term = Pack::new(x[0].lanes, Ratio(1, FACTORIALS[(first + step * k) as usize]));
        for n in 0..N {
            sums[n] = if k == degree { term.clone() } else { sums[n].mul_add(&x[n], &term) };
        }
    }
    sums
}

impl<L: Lanes> Exponent<L> {
    #[inline(always)]
    pub fn new(sheet: &Sheet<L>, task: &Task, at: Place, q: [Pack<L>; TERMS]) -> Self {
        let (mut even, mut odd) = (q[0].abs(), q[1].abs());
        for k in 1..TERMS / 2 {
            (even, odd) = (even + q[2 * k].abs(), odd + q[2 * k + 1].abs());
        }
        let (size, mut growth) = (even + odd, sheet.get(FAMILY + RISE, at));
        let mut reach = growth.abs();
        if task.log_x {
            let step = sheet.get(LOG_GRID + STEP, at);
            growth = growth + &step;
            reach = reach.max(growth.abs()).max(step);
        }
        Self { q, spread: size.sqrt().mul_add(4, reach), size, growth }
    }

    /// The mean over x without the correction.
    #[inline(always)]
    pub fn chord(sheet: &Sheet<L>, task: &Task, at: Place) -> Pack<L> {
        if !task.log_x {
            return sheet.get(MEMBER_MEAN, at);
        }
        let ([start, end], factor) = integrand(sheet, task, at);
        let growth = sheet.get(FAMILY + RISE, at) + sheet.get(LOG_GRID + STEP, at);
        // Where the start underflows, it is nothing beside the end.
        let [_, mean] = start.exponential_to(&end);
        mean.is_number().pick(mean, end / growth) * factor
    }

    /// Relative to the mean.
    #[inline(always)]
    pub fn quick_error(&self) -> Pack<L> {
        let (spread, size) = (&self.spread * Ratio(1, QUICK_SPREAD), &self.size);
        let (cube, size_cubed) = (spread.square() * spread, size.square() * size);
        size_cubed.square().mul_add(Ratio(1, 720), cube.square().square())
    }

    /// At the middle, an exponential is its mean over sinh(g/2)/(g/2), for the growth g.
    #[inline(always)]
    pub fn quick_mean(
        &self,
        sheet: &Sheet<L>,
        task: &Task,
        at: Place,
        rule: &QuickRule<L>,
    ) -> Pack<L> {
        let (half, zero) = (&self.growth * Ratio(1, 2), Pack::new(sheet.lanes, 0));
        let mut raised = [zero.clone(), zero.clone(), zero.clone()];
        let mut tilted = raised.clone();
        for (pair, [square, height, _]) in rule.0.iter().enumerate() {
            let [even, odd] = self.parts(square);
            (raised[pair], tilted[pair]) =
                (even * height, odd.mul_add(height, &half).square() * square);
        }
        let (raised, tilted, mut sum) =
            (taylor(&raised, 5, [0, 1]), taylor(&tilted, 6, [0, 2]), zero);
        for (pair, [.., weight]) in rule.0.iter().enumerate() {
            sum = (&raised[pair] * weight).mul_add(&tilted[pair], sum);
        }
        let own = (sheet.get(FAMILY + RISE, at) * Ratio(1, 2)).square();
        let divisor = if task.log_x {
            let [own, of_x] =
                taylor(&[own, (sheet.get(LOG_GRID + STEP, at) * Ratio(1, 2)).square()], 6, [1, 2]);
            own * of_x
        } else {
            let [own] = taylor(&[own], 6, [1, 2]);
            own
        };
        sheet.get(MEMBER_MEAN, at) * (sum / divisor)
    }

    /// The even part of Σ q[k] zᵏ, and its odd part over z.
    #[inline(always)]
    fn parts(&self, square: &Pack<L>) -> [Pack<L>; 2] {
        let q = &self.q;
        let (mut even, mut odd) = (q[TERMS - 2].clone(), q[TERMS - 1].clone());
        for k in (0..TERMS / 2 - 1).rev() {
            (even, odd) = (even.mul_add(square, &q[2 * k]), odd.mul_add(square, &q[2 * k + 1]));
        }
        [even, odd]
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
        let scale = self.growth.gt(0).pick(end, start) * factor;
        let ordinary = (precision::<L::Real>() as usize / 4 + 3).next_multiple_of(2);
        let is_ordinary = self.spread.le(ORDINARY_SPREAD) & self.size.le(ORDINARY_SIZE);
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
        let lanes = self.growth.lanes;
        let is_rising = self.growth.gt(0);
        let fall = is_rising.pick(-self.growth.clone(), &self.growth);
        let (mut mean, mut arched) = (Pack::new(lanes, 0), Pack::new(lanes, 0));
        for (t, weight) in &rule.nodes[..rule.nodes.len() / 2] {
            let (t, weight) = (Pack::real(lanes, t.clone()), Pack::real(lanes, weight.clone()));
            let (rest, z) = (-t.clone() + 1, t.mul_add(-2, 1));
            let (arch, [even, odd]) = (&t * &rest, self.parts(&z.square()));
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
