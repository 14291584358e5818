//! One lane of any `RealField`.

use std::marker::PhantomData;

use simba::scalar::RealField;

use super::back_end::{Lanes, OneLane};
use crate::family::{Exp, Family};
use crate::scalar::{binade, ln_ratio, log_mean, nan, quotient};

pub(crate) struct Single<T>(PhantomData<fn() -> T>);

impl<T> Single<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(PhantomData)
    }
}

impl<T> Clone for Single<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Single<T> {}

/// Defines methods of `Lanes` that are one expression each, and always inlined.
macro_rules! inlined {
    ($($name:ident($($arguments:tt)*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($arguments)*) -> $result {
            $body
        }
    )*};
}
pub(super) use inlined;

impl<T: RealField> Lanes for Single<T> {
    type Real = T;
    type Item = T;
    type Raw = T;
    type Mask = bool;
    type Single = Self;
    const LEN: usize = 1;

    inlined! {
        single(self) -> Self = self;
        constant(self, value: T) -> T = value;
        repeat(self, item: &T) -> T = item.clone();
        load(self, cells: &[T]) -> T = cells[0].clone();
        store(self, value: T, cells: &mut [T]) -> () = cells[0] = value;
        add(self, a: T, b: T) -> T = a + b;
        sub(self, a: T, b: T) -> T = a - b;
        mul(self, a: T, b: T) -> T = a * b;
        div(self, a: T, b: T) -> T = quotient(a, b);
        neg(self, a: T) -> T = -a;
        abs(self, a: T) -> T = a.abs();
        sqrt(self, a: T) -> T = a.sqrt();
        exp(self, a: T) -> T = a.exp();
        binade(self, a: T) -> T = binade(&a);
        less(self, a: &T, b: &T) -> bool = a < b;
        at_most(self, a: &T, b: &T) -> bool = a <= b;
        select(self, mask: bool, yes: T, no: T) -> T = if mask { yes } else { no };
        any(self, mask: bool) -> bool = mask;
        first(self, count: usize) -> bool = count > 0;
    }

    fn exponential(self, a: T, b: T) -> [T; 2] {
        if Exp.passes_through(&a, &b) {
            [ln_ratio(b.clone(), a.clone()), log_mean(a, b)]
        } else {
            [nan(), nan()]
        }
    }
}

impl<T: RealField> OneLane for Single<T> {
    inlined! {
        real(self, item: &T) -> T = item.clone();
    }
}
