//! Hypergeometric series in fixed point, by rectangular splitting (Paterson and Stockmeyer, 1973; Smith,
//! 1989): n terms take 2√n long products, and otherwise only products with single words.

use rug::{Assign, Float, Integer};

/// The powers of a y of at most 1 in size, in units of 2^-`bits`.
pub struct Powers {
    bits: u32,
    all: Vec<Integer>,
}

impl Powers {
    pub fn new(y: &Float, bits: u32, highest: usize) -> Self {
        let y = Float::with_val(y.prec(), y << bits).to_integer().unwrap_or_default();
        let mut all = vec![Integer::from(1) << bits, y];
        for k in 2..=highest {
            let power = match k % 2 {
                0 => Integer::from(all[k / 2].square_ref()),
                _ => Integer::from(&all[k / 2] * &all[k / 2 + 1]),
            };
            all.push(power >> bits);
        }
        Self { bits, all }
    }

    /// Σ aₖ yᵏ over k below `terms`, where a₀ = 1 and `ratio(k)` is aₖ/aₖ₋₁ as a fraction of words. Each term
    /// must be at least `fall` bits below the one before.
    pub fn sum(&self, terms: usize, fall: u32, ratio: impl Fn(u32) -> (i32, u32)) -> Float {
        let stride = self.all.len() - 1;
        // The partial sum is `sum / divisor`, so that several terms share one division.
        let (mut sum, mut divisor, mut short) =
            (Integer::new(), 1 as std::ffi::c_ulong, Integer::new());
        for k in (0..terms).rev() {
            if (k + 1) % stride == 0 {
                // What the later terms have below the last place need not be multiplied.
                let idle = (fall * (k + 1 - stride) as u32).min(self.bits) & !63;
                short.assign(&self.all[stride] >> idle);
                sum >>= idle;
                sum *= &short;
                sum >>= self.bits as i32 - 2 * idle as i32;
            }
            let (rise, over) = ratio(k as u32 + 1);
            divisor = divisor.checked_mul(over.into()).unwrap_or_else(|| {
                sum /= divisor;
                over.into()
            });
            sum *= rise;
            sum += &self.all[k % stride] * divisor;
        }
        Float::with_val(self.bits, sum / divisor) >> self.bits
    }
}
