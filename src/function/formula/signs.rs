//! A fingerprint of the signs that arise while an expression is evaluated.

use num_dual::Dual64;

/// Between two x whose fingerprints differ, some part of the expression changes sign.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signs {
    /// The signs of x, of sums and of logarithms, and those of the slopes that lead into an
    /// exponential or a high power. It is 0 for a constant, and whenever x has none to start from.
    pub all: u64,
    /// Those of them that lead into a function with a kink or a branch point at 0.
    pub kinks: u64,
    /// Whether rounding or overflow hid a sign.
    pub is_uncertain: bool,
    /// The derivative by x.
    pub slope: f64,
}

/// Depends on the order of its arguments, and keeps 0 for two constants.
fn mix(a: u64, b: u64) -> u64 {
    (a.rotate_left(23) ^ b).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// What a fingerprint needs of a number.
pub trait Signed {
    fn signs(&self) -> Signs;
    /// 1 for an exact 0, 2 for a positive number and 3 for a negative one.
    fn sign_code(&self) -> u64;
    /// The value, with the slope of its signs.
    fn dual(&self) -> Dual64;
    /// Whether overflow hides the sign, or rounding does where terms `could_cancel`.
    fn hides_sign(&self, could_cancel: bool) -> bool;
}

impl Signs {
    pub fn of_variable(x: &impl Signed) -> Self {
        Self { all: x.sign_code(), slope: 1.0, ..Self::default() }
    }

    #[inline]
    pub fn of_pair(
        a: &impl Signed,
        b: &impl Signed,
        operation: fn(Dual64, Dual64) -> Dual64,
    ) -> Self {
        let all = mix(a.signs().all, b.signs().all);
        if all == 0 {
            return Self::default();
        }
        Self {
            all,
            kinks: mix(a.signs().kinks, b.signs().kinks),
            is_uncertain: a.signs().is_uncertain || b.signs().is_uncertain,
            slope: operation(a.dual(), b.dual()).eps,
        }
    }

    #[inline]
    pub fn through(self, argument: &impl Signed, function: impl FnOnce(Dual64) -> Dual64) -> Self {
        if self.all == 0 { self } else { Self { slope: function(argument.dual()).eps, ..self } }
    }

    /// An exponential turns any extreme of its argument into a peak.
    pub fn peaked(self) -> Self {
        if self.all == 0 {
            self
        } else {
            Self { all: mix(self.all, 2 + u64::from(self.slope < 0.0)), ..self }
        }
    }

    pub fn and_sign_of(self, result: &impl Signed, could_cancel: bool) -> Self {
        if self.all == 0 {
            return self;
        }
        let is_hidden = result.hides_sign(could_cancel);
        Self {
            all: mix(self.all, result.sign_code()),
            is_uncertain: self.is_uncertain || is_hidden,
            ..self
        }
    }

    pub fn kinked_at(self, argument: &impl Signed) -> Self {
        let signs = self.and_sign_of(argument, false);
        Self { kinks: mix(self.kinks, signs.all), ..signs }
    }
}
