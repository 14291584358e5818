//! The two rules on vectors of intervals or of panels.

use fearless_simd::prelude::*;

use super::block::Exponential;
use super::element::Element;
use super::mean::{Ends, Form};
use super::vector::{Mask, Vector, each, everywhere};

/// Vectors of intervals that the two-point rule takes at once.
pub(super) const GANG: usize = 4;

/// N vectors, and M masks of the lanes that fell back, unless it is clear that none did.
type WithLinear<E, S, const N: usize, const M: usize> =
    ([Vector<E, S>; N], Option<[Mask<E, S>; M]>);

/// The mean of each interval.
#[inline(always)]
pub(super) fn two_point_means<E: Element, S: Simd, const N: usize>(
    exponential: Exponential,
    form: &mut Form,
    ends: Ends<E, S, N>,
) -> WithLinear<E, S, N, N> {
    if exponential == Exponential::Nowhere {
        return (ends.middles(), None);
    }
    if let Some(means) = means_if_all_kept(exponential, form, ends) {
        return (means, None);
    }
    let kept = kept(exponential, ends);
    (ends.means_where(kept), Some(each!(i < N => !kept[i])))
}

/// The areas of the two intervals of each panel, whose widths are 1 unless given.
/// `rule::ThreePoint` has the mathematics.
#[inline(always)]
pub(super) fn three_point_areas<E: Element, S: Simd>(
    exponential: Exponential,
    form: &mut Form,
    [y0, y1, y2]: [Vector<E, S>; 3],
    widths: Option<[Vector<E, S>; 2]>,
) -> WithLinear<E, S, 2, 1> {
    let ends = Ends::<E, S, 3> { a: [y0, y1, y0], b: [y1, y2, y2] };
    let (means, linear) = if exponential == Exponential::Nowhere {
        (ends.middles(), None)
    } else if let Some(means) = means_if_all_kept(exponential, form, ends) {
        (means, None)
    } else {
        let [left, right, _] = kept(exponential, ends);
        (ends.means_where([left & right; 3]), Some([!(left & right)]))
    };
    (panel_areas::<E, S>(means, widths), linear)
}

/// The same areas from the means over the left interval, the right one and both.
#[inline(always)]
pub(super) fn panel_areas<E: Element, S: Simd>(
    [left, right, whole]: [Vector<E, S>; 3],
    widths: Option<[Vector<E, S>; 2]>,
) -> [Vector<E, S>; 2] {
    let (left_gain, right_gain) = (left - whole, right - whole);
    if let Some([h0, h1]) = widths {
        let gain = h0.mul_add(left_gain, h1 * right_gain) / (h0 + h1) * E::THIRD;
        [(h0 / h1).mul_add(gain, left) * h0, (h1 / h0).mul_add(gain, right) * h1]
    } else {
        let (gain, leverage) = (left_gain + right_gain, E::THIRD * E::HALF);
        [gain.mul_add(leverage, left), gain.mul_add(leverage, right)]
    }
}

#[inline(always)]
fn means_if_all_kept<E: Element, S: Simd, const N: usize>(
    exponential: Exponential,
    form: &mut Form,
    ends: Ends<E, S, N>,
) -> Option<[Vector<E, S>; N]> {
    if exponential == Exponential::WhereFalling {
        let kept = kept(exponential, ends);
        if !everywhere!(i < N => kept[i]) {
            return None;
        }
    }
    ends.ordinary_means(form)
}

/// The lanes that take the exponential.
#[inline(always)]
pub(super) fn kept<E: Element, S: Simd, const N: usize>(
    exponential: Exponential,
    Ends { a, b }: Ends<E, S, N>,
) -> [Mask<E, S>; N] {
    if exponential == Exponential::WhereFalling {
        each!(i < N => b[i].simd_lt(a[i]) & b[i].simd_gt(E::ZERO))
    } else {
        each!(i < N => (a[i].simd_gt(E::ZERO) & b[i].simd_gt(E::ZERO)) | (a[i].simd_lt(E::ZERO) & b[i].simd_lt(E::ZERO)))
    }
}
