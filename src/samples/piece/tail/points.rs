//! A block of the points (x, ln y) that a tail is fitted to, and the loops over them.
//!
//! Points are measured from the last sample, and x in about the last interval's width, which keeps its
//! squares in range. A sample that is 0, or of the other sign, is no point.

use simba::scalar::RealField;

use super::line::Line;
use crate::lanes::{Column, IN_ORDER, Lanes, Pack, Page, Ratio, Sheet, stage, vectorised};
use crate::samples::piece::block::BLOCK;
use crate::scalar::{approximate, count, infinity};

pub(super) const X: Column = 0;
pub(super) const Y: Column = 1;
const U: Column = 2;
const V: Column = 3;
/// `V` from the row `FIRST` on, and NaN before it.
const KEPT: Column = 4;
/// How good the line is through the points from a row on.
const SCORE: Column = 5;
/// Each curve's own numbers, in the rows below.
const OWN: Column = 6;

const LAST_X: usize = 0;
const LAST_Y: usize = 1;
const UNIT: usize = 2;
/// The first row that may be taken, and the first that was.
const START: usize = 3;
const FIRST: usize = 4;
/// The count of points to take, or 0 for the best.
const WANTED: usize = 5;
/// The highest score so far.
const BEST: usize = 6;
/// What the line explains, and its adjusted R².
const MERIT: usize = 7;
const LINE: usize = 9;
const SUMS: usize = LINE + Line::<()>::PARTS;
const ROWS: usize = SUMS + 4;

/// By WinNonlin's rule, more points win where they cost less adjusted R² than this.
pub(super) const ALLOWANCE: Ratio = Ratio(1, 10_000);

#[derive(Clone, Copy)]
pub(super) enum Step {
    /// From the samples to the points, under `log_x` or not.
    Convert(bool),
    /// Adds all the points to the line.
    Extend,
    /// Adds those from the first row whose score is good enough.
    Choose,
    /// Adds those from that row on to Σ d³, Σ d⁴, Σ d² r and Σ r², where d is x less its mean, over
    /// minus that mean, and r is the residual.
    Measure,
}

/// What a choice found.
pub(super) struct Choice<T> {
    pub line: Line<T>,
    /// The row, or later the position, of the first point.
    pub first: usize,
    /// `Line::explained` and `Line::adjusted_r_squared`.
    pub merit: [T; 2],
}

pub(super) struct Points<T: RealField> {
    pub page: Page<T>,
    pub rows: usize,
}

impl<T: RealField> Points<T> {
    pub fn along(rows: usize) -> Self {
        Self { page: Page::along(OWN + 1, rows.clamp(ROWS, BLOCK)), rows }
    }

    pub fn across(rows: usize) -> Option<Self> {
        Some(Self { page: Page::across(rows.max(ROWS))?, rows })
    }

    #[inline]
    fn set<const N: usize>(&mut self, lane: usize, first: usize, values: [T; N]) {
        let stride = self.page.layout.stride;
        let cells = &mut self.page.column_mut(OWN)[first * stride + lane..];
        values.into_iter().enumerate().for_each(|(k, value)| cells[k * stride] = value);
    }

    #[inline]
    fn get<const N: usize>(&mut self, lane: usize, first: usize) -> [T; N] {
        std::array::from_fn(|k| self.page.cell(OWN, first + k, lane).clone())
    }

    #[inline]
    pub fn set_origin(&mut self, lane: usize, [x, y, unit]: [T; 3]) {
        self.set(lane, LAST_X, [x, y, unit]);
    }

    /// Readies a search from the row `start` on, which has found nothing yet.
    #[inline]
    pub fn aim(&mut self, lane: usize, start: usize, wanted: Option<usize>) {
        let own = [count(start), T::zero(), count(wanted.unwrap_or(0)), -infinity::<T>()];
        self.set(lane, START, own);
    }

    /// Starts each curve's line and sums anew.
    pub fn clear(&mut self) {
        let stride = self.page.layout.stride;
        self.page.column_mut(OWN)[LINE * stride..ROWS * stride].fill(T::zero());
    }

    /// Goes on from the line through later points, and the best score among others.
    pub fn resume(&mut self, line: &Line<T>, best: &T) {
        self.set(0, LINE, line.clone().parts());
        self.set(0, FIRST, [T::zero()]);
        self.set(0, BEST, [best.clone()]);
    }

    pub fn run(&mut self, step: Step) {
        run(&mut self.page, (self.rows, step));
    }

    #[inline]
    pub fn choice(&mut self, lane: usize) -> Option<Choice<T>> {
        let first = approximate(&self.get::<1>(lane, FIRST)[0]) as u32 as usize;
        let line = Line::from_parts(self.get(lane, LINE));
        (first < self.rows).then(|| Choice { line, first, merit: self.get(lane, MERIT) })
    }

    pub fn best(&mut self) -> T {
        self.page.cell(OWN, BEST, 0).clone()
    }

    pub fn sums(&mut self, lane: usize) -> [T; 4] {
        self.get(lane, SUMS)
    }
}

vectorised! {
    fn run((usize, Step)) = take
}

#[inline(always)]
fn take<L: Lanes>(sheet: &mut Sheet<L>, (n, step): (usize, Step)) {
    let is_short = sheet.is_along() && n <= IN_ORDER;
    match step {
        Step::Convert(log_x) => stage!(convert(sheet, n, log_x)),
        Step::Extend => stage!(extend(sheet, n, V)),
        Step::Choose if sheet.is_along() => choose(&mut sheet.single(), n),
        Step::Choose => stage!(choose(sheet, n)),
        Step::Measure if is_short => measure(&mut sheet.single(), n),
        Step::Measure => stage!(measure(sheet, n)),
    }
}

#[inline(always)]
fn convert<L: Lanes>(sheet: &mut Sheet<L>, n: usize, log_x: bool) {
    let (last_x, last_y) = (sheet.entry(OWN, LAST_X), sheet.entry(OWN, LAST_Y));
    let unit = sheet.entry(OWN, UNIT);
    // A power of two, which has an exact reciprocal, unless it is subnormal.
    let (over_unit, is_ordinary) = (unit.recip(), !(!unit.recip().is_finite()).any());
    sheet.extend(X, n);
    sheet.extend(Y, n);
    for at in sheet.rows(0..n) {
        let (x, nan) = (sheet.get(X, at), Pack::nan(sheet.lanes));
        let distance = if log_x { last_x.exponential_to(&x)[0].clone() } else { x - &last_x };
        let [rise, _] = last_y.exponential_to(&sheet.get(Y, at));
        sheet.set(U, at, if is_ordinary { distance * &over_unit } else { distance / &unit });
        sheet.set(V, at, sheet.lanes_before(at, n).pick(rise, nan));
    }
}

#[inline(always)]
fn line<L: Lanes>(sheet: &Sheet<L>) -> Line<Pack<L>> {
    let mut parts = Line::new(sheet.lanes).parts();
    for (part, row) in parts.iter_mut().zip(LINE..) {
        *part = sheet.entry(OWN, row);
    }
    Line::from_parts(parts)
}

#[inline(always)]
fn extend<L: Lanes>(sheet: &mut Sheet<L>, n: usize, column: Column) {
    let mut own = Line::new(sheet.lanes);
    for at in sheet.rows(0..n) {
        own.add(sheet.get(U, at), sheet.get(column, at));
    }
    let line = own.joined(line(sheet), sheet);
    sheet.set_entry(OWN, MERIT, line.explained());
    sheet.set_entry(OWN, MERIT + 1, line.adjusted_r_squared());
    for (part, row) in line.parts().into_iter().zip(LINE..) {
        sheet.set_entry(OWN, row, part);
    }
}

#[inline(always)]
fn choose<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let (lanes, nan) = (sheet.lanes, Pack::nan(sheet.lanes));
    let (start, wanted) = (sheet.entry(OWN, START), sheet.entry(OWN, WANTED));
    let (mut line, mut best, is_counted) =
        (line(sheet), sheet.entry(OWN, BEST), wanted.gt(0).any());
    for row in (0..n).rev() {
        let at = sheet.row(row);
        let y = start.le(Pack::count(lanes, row)).pick(sheet.get(V, at), &nan);
        line.add(sheet.get(U, at), y.clone());
        let score = if is_counted {
            line.count.le(&wanted).pick(&line.count, &nan)
        } else {
            line.adjusted_r_squared()
        };
        let score = y.is_number().pick(score, &nan);
        best = score.max(best);
        sheet.set(SCORE, at, score);
    }
    let (mut first, enough) = (Pack::count(lanes, n), &best - ALLOWANCE);
    for row in 0..n {
        let (at, number) = (sheet.row(row), Pack::count(lanes, row));
        first = sheet.get(SCORE, at).ge(&enough).pick(number.min(&first), first);
        sheet.set(KEPT, at, first.le(number).pick(sheet.get(V, at), &nan));
    }
    sheet.set_entry(OWN, BEST, best);
    sheet.set_entry(OWN, FIRST, first);
    extend(sheet, n, KEPT);
}

#[inline(always)]
fn measure<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let (line, first, zero) = (line(sheet), sheet.entry(OWN, FIRST), Pack::new(sheet.lanes, 0));
    let (slope, scale) = (&line.xy / &line.xx, -line.mean_x.recip());
    // x ascends, so it tells the rows apart, also along one curve.
    let mut least = sheet.entry(U, 0);
    for row in 1..if first.gt(0).any() { n } else { 0 } {
        least = first.ge(Pack::count(sheet.lanes, row)).pick(sheet.entry(U, row), least);
    }
    let mut sums = [zero.clone(), zero.clone(), zero.clone(), zero];
    for at in sheet.rows(0..n) {
        let (x, y) = (sheet.get(U, at), sheet.get(V, at));
        let (is_kept, offset) = (y.is_number() & x.ge(&least), x - &line.mean_x);
        let (residual, d) = (y - &line.mean_y - &slope * &offset, offset * &scale);
        let square = d.square();
        let terms = [&square * d, square.square(), square * &residual, residual.square()];
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum = &*sum + is_kept.pick(term, 0);
        }
    }
    for (sum, row) in sums.into_iter().zip(SUMS..) {
        sheet.set_entry(OWN, row, sheet.total(sum) + sheet.entry(OWN, row));
    }
}
