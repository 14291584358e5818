//! The exponential on each interval of a block: by a short series where samples are dense, and else
//! by a logarithm.

use super::columns::*;
use crate::lanes::{Column, Lanes, Pack, Place, Ratio, Sheet, Which};
use crate::samples::data::LinearWhen;

/// Below this ((b - a)/(b + a))², which is a growth of 1/1024, two terms reach the rounding of f64.
const DENSE_BAND: Ratio = Ratio(1, 1 << 22);

/// Gives growths and means. If `DENSE`, they count only while `holds` does.
pub(super) struct Members<L: Lanes, const DENSE: bool> {
    holds: Which<L>,
}

impl<L: Lanes, const DENSE: bool> Members<L, DENSE> {
    #[inline(always)]
    pub fn new(lanes: L) -> Self {
        Self { holds: Which::everywhere(lanes, true) }
    }

    #[inline(always)]
    pub fn holds(&self) -> bool {
        !(!self.holds).any()
    }

    /// z = (b - a)/(b + a), and its square.
    #[inline(always)]
    pub fn tilt(&mut self, [a, b]: [&Pack<L>; 2]) -> [Pack<L>; 2] {
        let z = (b - a) / (a + b);
        // A sum that overflows makes this NaN.
        self.holds = self.holds & (a + b).mul_add(0, z.square()).lt(DENSE_BAND);
        [z.clone(), z.square()]
    }

    /// Those through the `ends`, which `prepare` has left in the `columns`.
    #[inline(always)]
    pub fn get(
        &mut self,
        sheet: &Sheet<L>,
        ([a, b], columns): ([Pack<L>; 2], [Column; 2]),
        at: Place,
    ) -> [Pack<L>; 2] {
        if !DENSE {
            return [sheet.get(columns[0], at), sheet.get(columns[1], at)];
        }
        // The growth is 2 atanh z, and the mean is the midpoint times z/atanh z.
        let ([z, square], middle) = (self.tilt([&a, &b]), (&a + &b) * Ratio(1, 2));
        let shortfall = square.mul_add(Ratio(-4, 45), Ratio(-1, 3)) * &square;
        let factor = square.mul_add(Ratio(2, 5), Ratio(2, 3)).mul_add(square, 2);
        [factor * z, middle.mul_add(shortfall, &middle)]
    }
}

/// Whether a block begins as a dense one does, on which every interval keeps the family.
#[inline(always)]
pub(super) fn may_be_dense<L: Lanes>(sheet: &Sheet<L>, task: &Task) -> bool {
    let (mut members, at) = (Members::<L, true>::new(sheet.lanes), sheet.row(0));
    members.get(sheet, (sheet.ends(Y, at), MEMBER), at);
    if task.log_x {
        members.get(sheet, (sheet.ends(X, at), OF_X), at);
    }
    members.holds() && task.is_exp && !task.has_keeps && task.when != LinearWhen::Rising
}

#[inline(always)]
pub(super) fn prepare<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task, with_growths: bool) {
    let n = task.intervals;
    if task.log_x {
        for at in sheet.rows(0..n + 1) {
            sheet.set(RAISED, at, sheet.get(Y, at).times_power(&sheet.get(X, at), task.moment + 1));
        }
        sheet.extend(RAISED, n + 1);
    }
    let columns = [(if task.log_x { RAISED } else { Y }, MEMBER), (X, OF_X)];
    for &(column, [growth, mean]) in &columns[..1 + usize::from(task.log_x && !task.has_logarithms)]
    {
        sheet.exponentials(column, n, with_growths.then_some(growth), mean);
    }
    if task.log_x && !std::mem::replace(&mut task.has_logarithms, true) {
        for at in sheet.rows(0..n) {
            sheet.set(OF_X[1], at, sheet.get(OF_X[1], at).recip());
        }
    }
}
