//! The integral against which the experiments measure errors.

use simba::scalar::RealField;

use crate::rule::{BreakPoints, Texture, adaptive_means};
use crate::scalar::{int, precision};
use crate::{Error, Result};

pub(super) struct Reference<T> {
    pub integral: T,
    /// The integral of |f|, roughly where f changes sign.
    pub size: T,
    /// What is left of the Gauss rule's error, or of the noise in the integrand's values.
    pub uncertainty: T,
}

/// An adaptive Gauss rule, and for its uncertainty the same on other nodes: at s = t (3 + t)/4.
pub(super) fn reference<T: RealField>(
    f: &dyn Fn(&T) -> Result<T>,
    a: &T,
    b: &T,
) -> Result<Reference<T>> {
    let width = b.clone() - a.clone();
    let at = |t: T| f(&(a.clone() + width.clone() * t)).map(|y| y * width.clone());
    let unsettled = || {
        let reason = "the reference integral does not settle; choose a range on which the integrand \
                      is smooth, has few oscillations and keeps its digits";
        Error::NoConvergence { reason: reason.into() }
    };
    // Enough to halve towards a few singular points until all bits are right.
    let mut nodes_left = 2 * u64::from(precision::<T>() + 64).pow(2);
    let means = adaptive_means(2, (Texture::Smooth, BreakPoints::none()), &mut |t: &T, values| {
        nodes_left = nodes_left.checked_sub(1).ok_or_else(unsettled)?;
        let stretch = (t.clone() + int(3)) / int(4);
        values[0] = at(t.clone())?;
        values[1] = at(t.clone() * stretch.clone())? * (stretch + t.clone() / int(4));
        Ok(())
    });
    let means = means.map_err(|error| match error {
        Error::NoConvergence { .. } => unsettled(),
        other => other,
    })?;
    let integral = means.signed[0].clone();
    let uncertainty = (means.signed[1].clone() - integral.clone()).abs();
    Ok(Reference { integral, size: means.absolute[0].clone(), uncertainty })
}
