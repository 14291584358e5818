//! One Gauss rule on one part of the range.

use simba::scalar::RealField;

use super::table::Table;
use crate::function::Reason;
use crate::function::part::Part;
use crate::scalar::{int, ratio};

/// Errors and masses hold a magnitude for each part of a dual number.
pub struct Panel<T> {
    pub ends: [T; 2],
    pub value: T,
    /// The integral of |f|.
    pub mass: T,
    /// What the highest Legendre coefficients come to. The rule is exact to twice their degree, so on a
    /// smooth integrand this is far too much, and on a kink or on noise it is still enough.
    pub error: T,
    /// At each end: the polynomial through the values, and the value nearest to it.
    pub limits: [T; 2],
    nearest: [T; 2],
    /// The distance from an end to its node.
    pub gap: T,
}

impl<T: RealField> Panel<T> {
    #[inline(always)]
    pub fn new(
        table: &Table<T>,
        ends: [T; 2],
        f: &mut impl FnMut(T) -> Result<T, Reason>,
    ) -> Result<Self, Reason> {
        let (width, zeros) =
            (ends[1].clone() - ends[0].clone(), || [T::zero(), T::zero(), T::zero()]);
        let (mut mean, mut mass, mut even, mut odd) = (T::zero(), T::zero(), zeros(), zeros());
        let mut nearest = [T::zero(), T::zero()];
        // From the middle outward.
        for row in table.rows.iter().rev() {
            let offset = width.clone() * row.t.clone();
            nearest = [f(ends[0].clone() + offset.clone())?, f(ends[1].clone() - offset)?];
            let [low, high] = nearest.clone();
            let (sum, difference) = (low.clone() + high.clone(), low.clone() - high.clone());
            mean += sum.clone() * row.weight.clone();
            mass += (Part::magnitudes(low) + Part::magnitudes(high)) * row.weight.clone();
            for k in 0..3 {
                even[k] += sum.clone() * row.even[k].clone();
                odd[k] += difference.clone() * row.odd[k].clone();
            }
        }
        let ([first, second, level], [third, fourth, tilt]) = (even, odd);
        let coefficients = [first, second, third, fourth]
            .map(Part::magnitudes)
            .into_iter()
            .fold(T::zero(), T::add);
        let unit = Part::magnitudes(width.clone());
        Ok(Self {
            ends,
            value: mean * width.clone(),
            mass: mass * unit.clone(),
            error: coefficients * unit,
            limits: [level.clone() + tilt.clone(), level - tilt],
            nearest,
            gap: width * table.rows[0].t.clone(),
        })
    }

    /// What may lie between an end and its node, if the integrand has this value at the end.
    #[inline]
    pub fn edge_error(&self, end: usize, y: &T) -> T {
        Part::magnitudes(y.clone() - self.limits[end].clone()) * Part::magnitudes(self.gap.clone())
    }

    /// If the integrand leaves the polynomial near an end only because it cancels, as (1 - cos x)/x² does:
    /// the error which that makes. Where it first strays it must be erratic, and not merely different.
    #[cold]
    pub fn noise_near(
        &self,
        end: usize,
        table: &Table<T>,
        f: &mut impl FnMut(T) -> Result<T, Reason>,
    ) -> Result<Option<T>, Reason> {
        let (limit, gap) = (self.limits[end].clone(), self.gap.clone() * int(1 - 2 * end as i64));
        let notable =
            self.mass.clone() / (self.ends[1].clone() - self.ends[0].clone()) * ratio(1, 4096);
        let mut excess = |share: &T| {
            let line = limit.clone() + (self.nearest[end].clone() - limit.clone()) * share.clone();
            f(self.ends[end].clone() + gap.clone() * share.clone()).map(|y| y - line)
        };
        let mut share = ratio::<T>(1, 3);
        let stray = loop {
            let stray = excess(&share)?.abs();
            let is_last = share < table.epsilon
                || self.ends[end].clone() + gap.clone() * share.clone() / int(64) == self.ends[end];
            if is_last || !stray.is_finite() {
                return Ok(None);
            } else if stray > notable {
                break stray;
            }
            share *= ratio(1, 3);
        };
        // Seven second differences, a share of the distance apart.
        let mut jitter = |share: &T, steps: i64| {
            let mut second = |start: i64| {
                let [a, b, c] = [0, 1, 2].map(|k| {
                    excess(&(share.clone() * ratio(steps - start * start - 3 * start - k, steps)))
                });
                Ok::<_, Reason>(Part::magnitudes(a? + c? - b? * int(2)))
            };
            (0..7).map(&mut second).collect::<Result<Vec<_>, _>>()
        };
        if jitter(&share, 211)?
            .into_iter()
            .filter(|jitter| jitter.clone() * int(16) > stray)
            .count()
            < 4
        {
            return Ok(None);
        }
        // Most of the error comes from the nearest node.
        let at_node = jitter(&T::one(), 16_381)?.into_iter().fold(T::zero(), T::max);
        let width = Part::magnitudes(self.ends[1].clone() - self.ends[0].clone());
        Ok(Some(at_node * table.rows[0].weight.clone() * width * ratio(3, 2)))
    }
}
