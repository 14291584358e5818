//! A least-squares line, updated a point at a time by Welford's method.

use simba::scalar::RealField;

use crate::scalar::count;

pub(super) struct Line<T> {
    pub count: usize,
    pub mean_x: T,
    pub mean_y: T,
    pub xx: T,
    pub xy: T,
    pub yy: T,
}

impl<T: RealField> Line<T> {
    pub fn new() -> Self {
        let zero = T::zero;
        Self { count: 0, mean_x: zero(), mean_y: zero(), xx: zero(), xy: zero(), yy: zero() }
    }

    pub fn add(&mut self, (x, y): (T, T)) {
        self.count += 1;
        let (dx, dy) = (x.clone() - self.mean_x.clone(), y.clone() - self.mean_y.clone());
        self.mean_x += dx.clone() / count(self.count);
        self.mean_y += dy.clone() / count(self.count);
        self.xx += dx.clone() * (x - self.mean_x.clone());
        self.xy += dx * (y.clone() - self.mean_y.clone());
        self.yy += dy * (y - self.mean_y.clone());
    }

    /// A slope that is only the rounding of a level line does not count.
    pub fn falls(&self) -> bool {
        let rounding = crate::scalar::epsilon::<T>() * count(4 * self.count);
        self.xy < -rounding * self.xx.clone().sqrt() * self.yy.clone().sqrt()
    }

    pub fn adjusted_r_squared(&self) -> T {
        let r_squared = (self.xy.clone() / self.xx.clone()) * (self.xy.clone() / self.yy.clone());
        T::one() - (T::one() - r_squared) * count(self.count - 1) / count(self.count - 2)
    }
}
