//! The exponential, lane by lane: eˣ = 2ᵏ eʳ, with r = x - k ln 2 no larger than ln 2/2.

use fearless_simd::prelude::*;

use super::element::Element;
use super::vector::{Vector, polynomial};

/// An argument beyond `Element::EXP_RANGE` counts as the end of it.
#[inline(always)]
pub(crate) fn exp<E: Element, S: Simd>(x: Vector<E, S>) -> Vector<E, S> {
    let bound = Vector::<E, S>::splat(x.token(), E::EXP_RANGE);
    let x = bound.min((-bound).max(x));
    let rounded = x.mul_add(E::log2_e(), E::BIASED_ROUNDER);
    let k = rounded - E::BIASED_ROUNDER;
    let r = k.mul_add(-E::LN_2.1, k.mul_add(-E::LN_2.0, x));
    polynomial::<E, S, 1>(E::EXP, [r])[0]
        * Vector::<E, S>::from_bits(rounded.to_bits() << E::FRACTION_BITS)
}
