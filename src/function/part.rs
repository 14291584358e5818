//! The value and the derivatives of a dual number.
//!
//! Every comparison in `RealField` sees the real part alone, so derivatives are reached by
//! recognising num-dual's types.

use std::any::{Any, TypeId};

use nalgebra::{Const, U1};
use num_dual::{Derivative, Dual2_64, Dual3_64, Dual64, DualSVec64, HyperDual64, HyperHyperDual64};
use simba::scalar::RealField;

use super::size::{Signed, Size};
use crate::scalar::{approximate, precision};

/// One part of a number: 0 is the value, and the rest are derivatives.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Part(usize);

impl Part {
    pub const VALUE: Self = Self(0);

    #[inline]
    pub fn derivatives<T: RealField>() -> impl ExactSizeIterator<Item = Self> {
        let mut count = 0;
        visit(&mut T::zero(), &mut |_| count += 1);
        (1..count + 1).map(Self)
    }

    /// Whether `T` may carry derivatives that cannot be read.
    #[inline]
    pub fn are_hidden<T: RealField>() -> bool {
        let is_plain = [TypeId::of::<f32>(), TypeId::of::<f64>()].contains(&TypeId::of::<T>());
        !is_plain && Self::derivatives::<T>().len() == 0 && precision::<T>() <= f64::MANTISSA_DIGITS
    }

    #[inline]
    pub fn read<T: RealField>(self, x: &T) -> Signed {
        if self == Self::VALUE { Signed::of(x) } else { Signed::of(&self.get(x)) }
    }

    /// The absolute value of each part.
    #[inline]
    pub fn magnitudes<T: RealField>(x: T) -> T {
        let mut x = x.abs();
        visit(&mut x, &mut |part| *part = part.abs());
        x
    }

    /// Whether each part of one magnitude is at most that of another, which for a derivative has the
    /// value's too.
    #[inline]
    pub fn are_within<T: RealField>(small: &T, large: &T) -> bool {
        small <= large
            && Self::derivatives::<T>()
                .all(|part| part.get(small) <= part.get(large) + approximate(large))
    }

    pub fn size<T: RealField>(self, x: &T) -> Size {
        self.read(x).size
    }

    /// The size against which this part is rounded. A derivative may cancel to nothing inside the
    /// integrand, and the value is then the only scale there is.
    pub fn scale<T: RealField>(self, x: &T) -> Size {
        if self == Self::VALUE { Size::of(x) } else { self.size(x) + Size::of(x) }
    }

    pub fn get<T: RealField>(self, x: &T) -> f64 {
        let mut found = 0.0;
        self.update(&mut x.clone(), |part| found = *part);
        found
    }

    pub fn update<T: RealField>(self, x: &mut T, mut change: impl FnMut(&mut f64)) {
        let mut index = 0;
        visit(x, &mut |part| {
            index += 1;
            if index == self.0 {
                change(part);
            }
        });
    }
}

#[inline]
fn visit(x: &mut dyn Any, each: &mut dyn FnMut(&mut f64)) {
    macro_rules! scalars {
        ($($dual:ty: $($field:ident)*;)*) => {$(
            if let Some(x) = x.downcast_mut::<$dual>() {
                $(each(&mut x.$field);)*
            }
        )*};
    }
    macro_rules! vectors {
        ($($length:literal)*) => {$(
            if let Some(x) = x.downcast_mut::<DualSVec64<$length>>() {
                let mut gradient = x.eps.unwrap_generic(Const::<$length>, U1);
                gradient.as_mut_slice().iter_mut().for_each(&mut *each);
                x.eps = Derivative::some(gradient);
            }
        )*};
    }
    scalars! {
        Dual64: eps;
        Dual2_64: v1 v2;
        Dual3_64: v1 v2 v3;
        HyperDual64: eps1 eps2 eps1eps2;
        HyperHyperDual64: eps1 eps2 eps3 eps1eps2 eps1eps3 eps2eps3 eps1eps2eps3;
    }
    vectors!(1 2 3 4 5 6);
}
