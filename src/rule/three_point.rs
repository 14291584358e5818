//! The three-point rule, on a panel of two intervals of any widths.

use simba::scalar::RealField;

use crate::family::Family;
use crate::scalar::{int, ratio};

/// The paper's q2: the mean over a panel whose three samples are evenly spaced.
pub(crate) fn three_point_mean<T: RealField>(family: &(impl Family<T> + ?Sized), y: [T; 3]) -> T {
    let half = ratio::<T>(1, 2);
    let [left, right] = ThreePoint::new(family, [half.clone(), half.clone()], y).means();
    left * half.clone() + right * half
}

/// The curve on each interval is the family's member through its ends plus 6 b t (1 - t), for t in
/// [0, 1]. The bulge b = c h², with one c for both intervals, cancels the two-point rule's h³ error.
pub(crate) struct ThreePoint<T> {
    /// The two-point mean of each interval.
    pub member_means: [T; 2],
    /// What each interval adds to that mean.
    pub bulges: [T; 2],
}

impl<T: RealField> ThreePoint<T> {
    pub fn new(family: &(impl Family<T> + ?Sized), widths: [T; 2], [y0, y1, y2]: [T; 3]) -> Self {
        let means =
            [family.mean(y0.clone(), y1.clone()), family.mean(y1, y2.clone()), family.mean(y0, y2)];
        Self::from_means(widths, means)
    }

    /// From the members' means over the left interval, the right one and both.
    #[inline]
    pub fn from_means(widths: [T; 2], [left, right, whole]: [T; 3]) -> Self {
        let [share0, share1] = Self::shares(&widths);
        let gain = share0 * (left.clone() - whole.clone()) + share1 * (right.clone() - whole);
        let bulges = Self::leverages(&widths).map(|leverage| leverage * gain.clone());
        Self { member_means: [left, right], bulges }
    }

    /// The part of the panel that each interval takes.
    pub fn shares([h0, h1]: &[T; 2]) -> [T; 2] {
        let width = h0.clone() + h1.clone();
        [h0.clone() / width.clone(), h1.clone() / width]
    }

    /// Each bulge over the gain in the panel's mean from its middle sample. Only ratios of widths
    /// enter, so no unit of x overflows.
    pub fn leverages([h0, h1]: &[T; 2]) -> [T; 2] {
        [h0.clone() / h1.clone() / int(3), h1.clone() / h0.clone() / int(3)]
    }

    /// What each of the means in `from_means` counts for in the panel's area.
    #[inline]
    pub fn factors(widths: [T; 2]) -> [T; 3] {
        let [left, right, whole] = Self::through_bulges(&widths, widths.clone());
        let [h0, h1] = widths;
        [h0 + left, h1 + right, whole]
    }

    /// What they count for in Σ factor × bulge.
    #[inline]
    pub fn through_bulges(widths: &[T; 2], [factor0, factor1]: [T; 2]) -> [T; 3] {
        let ([share0, share1], [lever0, lever1]) = (Self::shares(widths), Self::leverages(widths));
        let by_gain = lever0 * factor0 + lever1 * factor1;
        [share0 * by_gain.clone(), share1 * by_gain.clone(), -by_gain]
    }

    /// The mean of the curve over each interval.
    pub fn means(self) -> [T; 2] {
        let ([left, right], [left_bulge, right_bulge]) = (self.member_means, self.bulges);
        [left + left_bulge, right + right_bulge]
    }
}
