//! The error of a trapezoid sum of step h: the Fourier transform of its terms at the frequency 1/h.
//!
//! The change from the last level is the transform's real part at 1/(2h). On an analytic integrand
//! that is far above the error, but at a kink a chance of phase can make it far too small. At 1/(4h)
//! both parts are known, so the change is trusted only as far as that amplitude bears it out.

use crate::function::size::Size;

pub struct Aliasing {
    change: Size,
    amplitude: Size,
}

impl Default for Aliasing {
    fn default() -> Self {
        Self { change: Size::INFINITE, amplitude: Size::INFINITE }
    }
}

impl Aliasing {
    /// The error of a new level, and whether the transform falls as sharply as an analytic
    /// function's. `alternating` is the sum of the new terms with alternating signs.
    pub fn update(
        &mut self,
        level: u32,
        change: Size,
        alternating: Size,
        mass: Size,
        noise: Size,
    ) -> (Size, bool) {
        let amplitude = self.change + alternating.shifted(1.0);
        let fall = (amplitude / self.amplitude.min(mass)).min(Size::ONE);
        *self = Self { change, amplitude };
        let sharp_bits = if level < 4 { 16.0 } else { 24.0 };
        let is_sharp = change <= amplitude.shifted(-sharp_bits)
            || (change <= noise && amplitude <= mass.shifted(-12.0));
        // At a kink the amplitude goes on falling by the same factor for each halving.
        let error = if is_sharp {
            change.max((amplitude * fall.powf(2.0)).shifted(2.0))
        } else {
            (change + amplitude).shifted(2.0)
        };
        (error, is_sharp)
    }
}
