//! Vectors of an element, and what every kernel does with several of them.

use fearless_simd::SimdFloatElement;
use fearless_simd::prelude::*;

use super::element::Element;

pub(crate) type Vector<E, S> = <E as SimdFloatElement>::Native<S>;
pub(crate) type Mask<E, S> = <Vector<E, S> as SimdBase<S>>::Mask;

/// `array::from_fn` without a closure, which might be compiled apart from the instruction set.
macro_rules! each {
    ($i:ident < $len:expr => $value:expr) => {{
        let mut values = [{
            let $i = 0;
            $value
        }; $len];
        #[allow(clippy::needless_range_loop, reason = "the index is the caller's too")]
        for $i in 1..$len {
            values[$i] = $value;
        }
        values
    }};
}
pub(super) use each;

/// Whether a mask is true in every lane of every vector.
macro_rules! everywhere {
    ($i:ident < $len:expr => $mask:expr) => {{
        let masks = each!($i < $len => $mask);
        let mut all = masks[0];
        for &mask in &masks[1..] {
            all &= mask;
        }
        all.all_true()
    }};
}
pub(super) use everywhere;

#[inline(always)]
pub(super) fn pairwise_sum<E: Element, S: Simd, const N: usize>(
    terms: [Vector<E, S>; N],
) -> Vector<E, S> {
    const { assert!(2 <= N && N <= 4) };
    let pair = terms[0] + terms[1];
    match N {
        2 => pair,
        3 => pair + terms[N - 1],
        _ => pair + (terms[N - 2] + terms[N - 1]),
    }
}

#[inline(always)]
pub(super) fn polynomial<E: Element, S: Simd, const N: usize>(
    coefficients: &[E],
    x: [Vector<E, S>; N],
) -> [Vector<E, S>; N] {
    let mut values = [Vector::<E, S>::splat(x[0].token(), coefficients[0]); N];
    for &coefficient in &coefficients[1..] {
        values = each!(i < N => values[i].mul_add(x[i], coefficient));
    }
    values
}
