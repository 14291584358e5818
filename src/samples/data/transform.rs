//! The coordinates in which a family's members are straight: u = f*⁻¹(y) against x or ln x.

use simba::scalar::RealField;

use crate::family::{Family, Kind, Linear, is_negated};
use crate::scalar::ln_ratio;

pub(crate) struct Transform<'a, T> {
    pub family: &'a dyn Family<T>,
    pub kind: Kind,
    pub log_x: bool,
}

impl<T> Clone for Transform<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Transform<'_, T> {}

impl<'a, T: RealField> Transform<'a, T> {
    pub fn new(family: &'a dyn Family<T>, log_x: bool) -> Self {
        Self { family, kind: family.kind(), log_x }
    }

    /// Where an interval falls back to: straight lines in x itself.
    pub fn linear() -> Self {
        Self { family: &Linear, kind: Kind::Linear, log_x: false }
    }

    /// The same x, with y as it is.
    pub fn straight(self) -> Self {
        Self { log_x: self.log_x, ..Self::linear() }
    }

    #[inline]
    pub fn passes_through(&self, a: &T, b: &T) -> bool {
        match self.kind {
            Kind::Exp => crate::Exp.passes_through(a, b),
            Kind::Linear => true,
            Kind::Other => self.family.passes_through(a, b),
        }
    }

    /// How far x, or ln x, rises from `a` to `b`.
    #[inline]
    pub fn distance(&self, a: &T, b: &T) -> T {
        if self.log_x { ln_ratio(b.clone(), a.clone()) } else { b.clone() - a.clone() }
    }

    /// The x at that distance from `a`.
    #[inline]
    pub fn advance(&self, a: &T, distance: T) -> T {
        if self.log_x { a.clone() * distance.exp() } else { a.clone() + distance }
    }

    /// -1 where the member through `a` and `b` is the mirror image of the shape, and otherwise 1.
    pub fn sign(&self, a: &T, b: &T) -> T {
        if is_negated(self.family, a, b) { -T::one() } else { T::one() }
    }

    /// How far u rises from the value `a` to the value `b`.
    #[inline]
    pub fn rise(&self, a: &T, b: &T) -> T {
        match self.kind {
            Kind::Exp => ln_ratio(b.clone(), a.clone()),
            Kind::Linear => b.clone() - a.clone(),
            Kind::Other => {
                let sign = self.sign(a, b);
                self.family.inverse(b.clone() * sign.clone())
                    - self.family.inverse(a.clone() * sign)
            }
        }
    }

    /// The value whose u is `rise` above that of `y`.
    pub fn raise(&self, y: T, rise: T, sign: &T) -> T {
        match self.kind {
            Kind::Exp => y * rise.exp(),
            Kind::Linear => y + rise,
            Kind::Other => {
                self.family.shape(self.family.inverse(y * sign.clone()) + rise) * sign.clone()
            }
        }
    }

    /// dy/du at the value `y`.
    #[inline]
    pub fn gain(&self, y: T, sign: &T) -> T {
        match self.kind {
            Kind::Exp => y,
            Kind::Linear => T::one(),
            Kind::Other => self.family.slope(self.family.inverse(y * sign.clone())) * sign.clone(),
        }
    }
}
