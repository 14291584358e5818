//! The widest vectors of f64 or f32 that the processor has.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::back_end::Lanes;
use super::single::{Single, inlined};
use crate::simd::{Element, Mask, Vector, apart, exp, exponential, stream};

#[derive(Clone, Copy)]
pub(crate) struct Vectors<E, S> {
    simd: S,
    element: PhantomData<E>,
}

impl<E, S> Vectors<E, S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { simd, element: PhantomData }
    }
}

impl<E: Element, S: Simd> Vectors<E, S> {
    /// Whether the instructions for the greater and the lesser give their second operand on a NaN.
    #[inline(always)]
    fn has_x86_extremes(self) -> bool {
        cfg!(any(target_arch = "x86", target_arch = "x86_64")) && !self.simd.level().is_fallback()
    }
}

impl<E: Element, S: Simd> Lanes for Vectors<E, S> {
    type Real = E;
    type Item = E;
    type Raw = Vector<E, S>;
    type Mask = Mask<E, S>;
    type Single = Single<E>;
    const LEN: usize = Vector::<E, S>::LEN;

    inlined! {
        single(self) -> Single<E> = Single::new();
        constant(self, value: E) -> Self::Raw = Self::Raw::splat(self.simd, value);
        repeat(self, item: &E) -> Self::Raw = self.constant(*item);
        load(self, cells: &[E]) -> Self::Raw = Self::Raw::from_slice(self.simd, cells);
        store(self, value: Self::Raw, cells: &mut [E]) -> () = value.store_slice(cells);
        add(self, a: Self::Raw, b: Self::Raw) -> Self::Raw = a + b;
        sub(self, a: Self::Raw, b: Self::Raw) -> Self::Raw = a - b;
        mul(self, a: Self::Raw, b: Self::Raw) -> Self::Raw = a * b;
        div(self, a: Self::Raw, b: Self::Raw) -> Self::Raw = a / b;
        mul_add(self, a: Self::Raw, b: Self::Raw, c: Self::Raw) -> Self::Raw = a.mul_add(b, c);
        neg(self, a: Self::Raw) -> Self::Raw = -a;
        abs(self, a: Self::Raw) -> Self::Raw = a.abs();
        sqrt(self, a: Self::Raw) -> Self::Raw = a.sqrt();
        exp(self, a: Self::Raw) -> Self::Raw = exp::<E, S>(a);
        binade(self, a: Self::Raw) -> Self::Raw =
            Self::Raw::from_bits(a.to_bits() >> E::FRACTION_BITS << E::FRACTION_BITS);
        less(self, a: &Self::Raw, b: &Self::Raw) -> Self::Mask = a.simd_lt(*b);
        at_most(self, a: &Self::Raw, b: &Self::Raw) -> Self::Mask = a.simd_le(*b);
        select(self, mask: Self::Mask, yes: Self::Raw, no: Self::Raw) -> Self::Raw =
            mask.select(yes, no);
        any(self, mask: Self::Mask) -> bool = mask.any_true();
        first(self, count: usize) -> Self::Mask = if count >= Self::LEN {
            Self::Mask::splat(self.simd, true)
        } else {
            Self::Mask::from_bitmask(self.simd, (1 << count) - 1)
        };
        max(self, a: Self::Raw, b: Self::Raw) -> Self::Raw =
            if self.has_x86_extremes() { a.max(b) } else { b.simd_lt(a).select(a, b) };
        min(self, a: Self::Raw, b: Self::Raw) -> Self::Raw =
            if self.has_x86_extremes() { a.min(b) } else { a.simd_lt(b).select(a, b) };
        exponential(self, a: Self::Raw, b: Self::Raw) -> [Self::Raw; 2] = exponential::<E, S>(a, b);
        stream(self, ends: [&[E]; 2], growths: Option<&mut [E]>, means: &mut [E]) -> bool =
            stream::<E, S, false>(self.simd, ends, means, growths);
        highest(self, a: Self::Raw) -> Self::Raw = self.constant(a.reduce_max());
        total(self, a: Self::Raw) -> Self::Raw = self.constant(a.reduce_sum());
    }

    #[inline(always)]
    fn apart<R>(self, work: impl FnOnce() -> R) -> R {
        apart(self.simd, work)
    }
}
