//! Families of curves on which the rules are exact.

mod builtin;
mod custom;
mod derived;
mod power;
mod typed;
mod typed_mean;

pub use builtin::{Exp, Linear, Sinh};
pub use custom::Custom;
pub use power::Power;
pub(crate) use typed_mean::TypedMean;

use simba::scalar::RealField;

/// The curves f\*(αx + β) of one monotonic shape f\*. A rule built on a family integrates its
/// members exactly.
///
/// Three methods define a family, and the others follow from them. Implement the trait for every
/// `T` to use one family with several number types; for one type, [`Custom`] takes closures.
///
/// ```
/// use nlquad::{Family, RealField};
///
/// struct Tanh;
///
/// impl<T: RealField> Family<T> for Tanh {
///     fn shape(&self, u: T) -> T { u.tanh() }
///     fn inverse(&self, y: T) -> T { y.atanh() }
///     fn antiderivative(&self, u: T) -> T { u.cosh().ln() }
/// }
///
/// assert!((Tanh.mean(0.0, 1_f64.tanh()) - 1_f64.cosh().ln()).abs() < 1e-15);
/// assert!((Tanh.mean(0.5, 0.5_f64) - 0.5).abs() < 1e-15);
/// assert!(!Tanh.passes_through(&0.5, &2.0));
/// ```
pub trait Family<T: RealField>: Send + Sync {
    /// The shape, f\*(u).
    ///
    /// ```
    /// # use nlquad::{Family, Power};
    /// assert_eq!(Power::new(2.0)?.shape(3.0), 9.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    fn shape(&self, u: T) -> T;

    /// The u at which the shape is `y`; NaN or infinite if there is none.
    ///
    /// ```
    /// # use nlquad::{Exp, Family};
    /// assert_eq!(Exp.inverse(1.0), 0.0);
    /// assert!(Exp.inverse(-1_f64).is_nan());
    /// ```
    fn inverse(&self, y: T) -> T;

    /// Any antiderivative of the shape.
    ///
    /// ```
    /// # use nlquad::{Family, Linear};
    /// assert_eq!(Linear.antiderivative(3.0) - Linear.antiderivative(1.0), 4.0);
    /// ```
    fn antiderivative(&self, u: T) -> T;

    /// The name under which results report the family.
    ///
    /// ```
    /// # use nlquad::{Family, Power};
    /// assert_eq!(Family::<f64>::name(&Power::new(-2.0)?), "power=-2");
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    fn name(&self) -> String {
        "custom".into()
    }

    /// Whether -f\*(αx + β) is a member too, as for [`Exp`]. The shape is then never negative.
    ///
    /// ```
    /// # use nlquad::{Exp, Family};
    /// assert!(Family::<f64>::is_mirrored(&Exp) && Exp.passes_through(&-8.0, &-4.0));
    /// ```
    fn is_mirrored(&self) -> bool {
        false
    }

    /// Whether a member takes both values.
    ///
    /// ```
    /// # use nlquad::{Exp, Family, Sinh};
    /// assert!(Sinh.passes_through(&-1.0, &2.0) && !Exp.passes_through(&-1.0, &2.0));
    /// ```
    fn passes_through(&self, a: &T, b: &T) -> bool {
        derived::passes_through(self, a, b)
    }

    /// The mean of the member that goes from `a` to `b`: the paper's q1. It is stable at and near
    /// a tie, and has a meaning only where the family [passes through](Self::passes_through) both.
    ///
    /// ```
    /// # use nlquad::{Exp, Family};
    /// assert_eq!(Exp.mean(7.0, 7.0), 7.0);
    /// ```
    fn mean(&self, a: T, b: T) -> T {
        derived::mean(self, a, b)
    }

    /// The member that goes from `a` to `b`, at the fraction `t` of the way.
    ///
    /// ```
    /// # use nlquad::{Exp, Family};
    /// assert!((Exp.between(1.0, 9.0, 0.5_f64) - 3.0).abs() < 1e-15);
    /// ```
    fn between(&self, a: T, b: T, t: T) -> T {
        derived::between(self, a, b, t)
    }

    /// The derivative of the shape, which error bars need. Unless a family supplies it, it comes
    /// from extrapolated differences, with about three quarters of the type's digits.
    ///
    /// ```
    /// # use nlquad::{Family, Power};
    /// assert_eq!(Power::new(2.0)?.slope(3.0), 6.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    fn slope(&self, u: T) -> T {
        derived::slope(self, u)
    }

    #[doc(hidden)]
    fn kind(&self) -> Kind {
        Kind::Other
    }
}

/// Which families have closed forms and vector kernels. Other crates cannot name this type, so
/// their families cannot claim one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Exp,
    Linear,
    Other,
}

macro_rules! forward_family {
    ($($pointer:ty),*) => {$(
        impl<T: RealField, F: Family<T> + ?Sized> Family<T> for $pointer {
            fn shape(&self, u: T) -> T { F::shape(self, u) }
            fn inverse(&self, y: T) -> T { F::inverse(self, y) }
            fn antiderivative(&self, u: T) -> T { F::antiderivative(self, u) }
            fn name(&self) -> String { F::name(self) }
            fn is_mirrored(&self) -> bool { F::is_mirrored(self) }
            fn passes_through(&self, a: &T, b: &T) -> bool { F::passes_through(self, a, b) }
            fn mean(&self, a: T, b: T) -> T { F::mean(self, a, b) }
            fn between(&self, a: T, b: T, t: T) -> T { F::between(self, a, b, t) }
            fn slope(&self, u: T) -> T { F::slope(self, u) }
            fn kind(&self) -> Kind { F::kind(self) }
        }
    )*};
}
forward_family!(&F, Box<F>);

/// The family that `name` stands for: `exp`, `linear`, `sinh`, `power=P` or `shape=EXPR`.
///
/// P is read at the precision of `T`, as a decimal number or a fraction such as `-1/3`.
///
/// A shape is a monotonic [`Expression`](crate::Expression) in u. It may be followed by `;domain=A,B`, which
/// bounds u, and for speed by `;inverse=EXPR` in y and `;antiderivative=EXPR` in u. Those two are checked against it.
///
/// ```
/// let family = nlquad::family_named::<f64>("power=2")?;
/// assert_eq!(family.mean(0.0, 9.0), 3.0);
/// assert!(nlquad::family_named::<f64>("power=0").is_err());
///
/// let sine = nlquad::family_named::<f64>("shape=sin(u);domain=0,pi/2")?;
/// assert!((sine.mean(0.0, 1.0) - std::f64::consts::FRAC_2_PI).abs() < 1e-15);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn family_named<T: RealField>(name: &str) -> crate::Result<Box<dyn Family<T>>> {
    Ok(match name {
        "exp" => Box::new(Exp),
        "linear" => Box::new(Linear),
        "sinh" => Box::new(Sinh),
        _ if name.starts_with("shape=") => Box::new(typed::Typed::parse(name)?),
        _ => match name.strip_prefix("power=").and_then(power::parse_exponent::<T>) {
            Some(exponent) => Box::new(Power::new(exponent)?),
            None => {
                let reason = format!(
                    "{name:?} is none of exp, linear, sinh and power=P (P a number); for a formula, give `shape`"
                );
                return Err(crate::Error::argument("family", reason));
            }
        },
    })
}

/// The sign of the member through `a` and `b`: whether it is -f\*.
pub(crate) fn is_negated<T: RealField>(family: &(impl Family<T> + ?Sized), a: &T, b: &T) -> bool {
    family.is_mirrored() && (*a < T::zero() || *b < T::zero())
}
