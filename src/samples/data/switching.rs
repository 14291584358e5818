//! `linear_when`: which intervals keep the family.

use simba::scalar::RealField;

use super::options::LinearWhen;
use super::record::Record;
use super::transform::Transform;
use crate::family::Kind;

pub(crate) struct Switch<'a, T> {
    pub transform: Transform<'a, T>,
    when: LinearWhen,
    peak: usize,
}

impl<'a, T: RealField> Switch<'a, T> {
    #[inline]
    pub fn new(transform: Transform<'a, T>, when: LinearWhen) -> Self {
        // Plain straight lines have nothing to fall back to.
        let is_fallback = transform.kind == Kind::Linear && !transform.log_x;
        let when = if is_fallback { LinearWhen::Undefined } else { when };
        Self { transform, when, peak: 0 }
    }

    /// Readies it for a record.
    #[inline]
    pub fn find_peak(&mut self, record: &Record<'_, T>) {
        if self.when == LinearWhen::BeforePeak {
            self.peak = record.peak(0, &T::one());
        }
    }

    #[inline(always)]
    pub fn keeps(&self, record: &Record<'_, T>, interval: usize) -> bool {
        let (a, b) = (record.y(interval), record.y(interval + 1));
        self.transform.passes_through(&a, &b)
            && match self.when {
                LinearWhen::Undefined | LinearWhen::Never => true,
                LinearWhen::Rising => self.falls(&a, &b),
                LinearWhen::BeforePeak => interval >= self.peak,
                LinearWhen::NotConvex => self.falls(&a, &b) && is_convex(record, interval),
            }
    }

    /// Whether an interval that the family passes through may still lose it.
    pub fn is_restricted(&self) -> bool {
        !matches!(self.when, LinearWhen::Undefined | LinearWhen::Never)
    }

    /// As `keeps`, for the interval from `a` to the first sample `b`.
    pub fn keeps_head(&self, a: &T, b: &T) -> bool {
        self.transform.passes_through(a, b) && (!self.is_restricted() || self.falls(a, b))
    }

    fn falls(&self, a: &T, b: &T) -> bool {
        b < a && (*a > T::zero() || !self.transform.family.is_mirrored())
    }
}

fn is_convex<T: RealField>(record: &Record<'_, T>, interval: usize) -> bool {
    let slope = |k| (record.y(k + 1) - record.y(k)) / record.distance(k, k + 1, false);
    if record.is_joined(interval + 1) {
        slope(interval + 1) > slope(interval)
    } else {
        interval > 0 && record.is_joined(interval - 1) && slope(interval) > slope(interval - 1)
    }
}
