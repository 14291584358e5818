//! A least-squares line in each lane, updated a point at a time by Welford's method.

use crate::lanes::{Lanes, Pack, Sheet};

#[derive(Clone)]
pub(super) struct Line<N> {
    pub count: N,
    pub mean_x: N,
    pub mean_y: N,
    pub xx: N,
    pub xy: N,
    pub yy: N,
}

impl<N> Line<N> {
    pub const PARTS: usize = 6;

    /// From each of its parts, by number.
    #[inline(always)]
    pub fn from_parts([count, mean_x, mean_y, xx, xy, yy]: [N; 6]) -> Self {
        Self { count, mean_x, mean_y, xx, xy, yy }
    }

    #[inline(always)]
    pub fn parts(self) -> [N; 6] {
        [self.count, self.mean_x, self.mean_y, self.xx, self.xy, self.yy]
    }
}

impl<L: Lanes> Line<Pack<L>> {
    #[inline(always)]
    pub fn new(lanes: L) -> Self {
        let zero = Pack::new(lanes, 0);
        Self::from_parts([
            zero.clone(),
            zero.clone(),
            zero.clone(),
            zero.clone(),
            zero.clone(),
            zero,
        ])
    }

    /// A y of NaN is no point.
    #[inline(always)]
    pub fn add(&mut self, x: Pack<L>, y: Pack<L>) {
        let is_point = y.is_number();
        let (x, y) = (is_point.pick(x, &self.mean_x), is_point.pick(y, &self.mean_y));
        let (dx, dy, share) = (&x - &self.mean_x, &y - &self.mean_y, (&self.count + 1).recip());
        self.count = &self.count + is_point.pick(1, 0);
        self.mean_x = &self.mean_x + &dx * &share;
        self.mean_y = &self.mean_y + &dy * share;
        let rest = y - &self.mean_y;
        self.xx = &self.xx + &dx * (x - &self.mean_x);
        self.xy = &self.xy + dx * &rest;
        self.yy = &self.yy + dy * rest;
    }

    /// The line through the points of all of a curve's lanes and those of `other` (Chan, Golub and
    /// LeVeque, 1983).
    #[inline(always)]
    pub fn joined(self, other: Self, sheet: &Sheet<L>) -> Self {
        let count = sheet.total(self.count.clone()) + &other.count;
        let share = count.max(1).recip();
        let mean_x =
            (sheet.total(&self.count * &self.mean_x) + &other.count * &other.mean_x) * &share;
        let mean_y =
            (sheet.total(&self.count * &self.mean_y) + &other.count * &other.mean_y) * share;
        let ([xx, xy, yy], far) = (self.about(&mean_x, &mean_y), other.about(&mean_x, &mean_y));
        let [xx, xy, yy] =
            [sheet.total(xx) + &far[0], sheet.total(xy) + &far[1], sheet.total(yy) + &far[2]];
        Self { count, mean_x, mean_y, xx, xy, yy }
    }

    #[inline(always)]
    fn about(self, x: &Pack<L>, y: &Pack<L>) -> [Pack<L>; 3] {
        let (dx, dy) = (self.mean_x - x, self.mean_y - y);
        let pull = &dx * &self.count;
        [self.xx + &pull * dx, self.xy + pull * &dy, self.yy + dy.square() * self.count]
    }

    /// The part of `yy` that the line explains; NaN unless it falls. A slope that is only the rounding
    /// of a level line does not count.
    #[inline(always)]
    pub fn explained(&self) -> Pack<L> {
        let (lanes, explained) = (self.count.lanes, &self.xy / &self.xx * &self.xy);
        let rounding = Pack::epsilon(lanes) * 4 * &self.count;
        (self.xy.lt(0) & explained.gt(rounding.square() * &self.yy))
            .pick(explained, Pack::nan(lanes))
    }

    /// Likewise, from three points up.
    #[inline(always)]
    pub fn adjusted_r_squared(&self) -> Pack<L> {
        let shortfall =
            (self.explained() - &self.yy) * (&self.count - 1) / (&self.yy * (&self.count - 2));
        self.count.gt(2).pick(shortfall + 1, Pack::nan(self.count.lanes))
    }
}
