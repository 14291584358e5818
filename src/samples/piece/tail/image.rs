//! The tail of a periodic curve: A (e^(-E x) + e^(-E (T - x))) through the last sample, and the image in it.

use simba::scalar::RealField;

use crate::samples::data::Record;
use crate::scalar::{Sum, count, epsilon, int, ln_ratio, may_have_derivatives, precision};

pub(crate) struct Image<T> {
    pub rate: T,
    /// The derivative of the rate by each y that it came from, with its position.
    pub sensitivities: Vec<(usize, T)>,
    /// Of the fit of ln y, from three samples up.
    pub adjusted_r_squared: Option<T>,
    half: T,
    last: [T; 2],
}

/// ln(2 cosh z), for z ≥ 0.
fn ln_cosh<T: RealField>(z: T) -> T {
    z.clone() + (z * int(-2)).exp().ln_1p()
}

fn centred<T: RealField>(values: impl Iterator<Item = T>) -> Vec<T> {
    let values: Vec<T> = values.collect();
    let mean = Sum::of(values.iter().cloned()) / count(values.len());
    values.into_iter().map(|own| own - mean.clone()).collect()
}

fn dot<T: RealField>(a: &[T], b: &[T]) -> T {
    Sum::of(a.iter().zip(b).map(|(a, b)| a.clone() * b.clone()))
}

impl<T: RealField> Image<T> {
    pub fn of_rate(record: &Record<'_, T>, half: T, rate: T) -> Self {
        let last = [record.x(record.last()), record.y(record.last())];
        Self { rate, sensitivities: Vec::new(), adjusted_r_squared: None, half, last }
    }

    /// By least squares of ln y at the `positions`, which have one sign. `None` unless they fall.
    pub fn fitted(record: &Record<'_, T>, half: T, positions: &[usize]) -> Option<Self> {
        let distances: Vec<T> =
            positions.iter().map(|&k| (half.clone() - record.x(k)).abs()).collect();
        let logs =
            centred(positions.iter().map(|&k| ln_ratio(record.y(k), record.y(record.last()))));
        // The straight line's rate is too small. Gauss-Newton steps go on from it in E², in which the
        // model is smooth at 0.
        let straight = centred(distances.iter().cloned());
        let mut rate = Some(dot(&straight, &logs) / dot(&straight, &straight))
            .filter(|rate| *rate > T::zero())?;
        let linearised = |rate: &T| {
            let model = centred(distances.iter().map(|d| ln_cosh(rate.clone() * d.clone())));
            let turned = |d: &T| -(rate.clone() * d.clone() * int(-2)).exp_m1();
            let slopes = centred(
                distances.iter().map(|d| d.clone() * turned(d) / (int::<T>(2) - turned(d))),
            );
            (
                logs.iter().zip(model).map(|(own, model)| own.clone() - model).collect::<Vec<T>>(),
                slopes,
            )
        };
        let mut spare_steps = if may_have_derivatives::<T>() { 8 } else { 0 };
        for _ in 0..2 * precision::<T>() {
            let (residuals, slopes) = linearised(&rate);
            let step = dot(&residuals, &slopes) / dot(&slopes, &slopes);
            rate = (rate.clone() * (rate.clone() + step.clone() * int(2)))
                .max(rate.powi(2) / int(4))
                .sqrt();
            spare_steps -= i32::from(step.abs() <= rate.clone() * epsilon() * int(8));
            if spare_steps < 0 {
                break;
            }
        }
        let (residuals, slopes) = linearised(&rate);
        let bends = distances.iter().map(|d| {
            let fall = (rate.clone() * d.clone() * int(-2)).exp();
            d.clone().powi(2) * fall.clone() * int(4) / (T::one() + fall).powi(2)
        });
        let curvature = dot(&slopes, &slopes) - dot(&residuals, &bends.collect::<Vec<_>>());
        let sensitivity = |(&k, slope): (&usize, T)| (k, slope / curvature.clone() / record.y(k));
        let (n, left) = (positions.len(), dot(&residuals, &residuals) / dot(&logs, &logs));
        (rate.is_finite() && curvature > T::zero()).then(|| Self {
            sensitivities: positions.iter().zip(slopes).map(sensitivity).collect(),
            adjusted_r_squared: (n > 2).then(|| T::one() - left * count(n - 1) / count(n - 2)),
            ..Self::of_rate(record, half, rate)
        })
    }

    /// The image at x over the last y, and the derivative of its logarithm by the rate.
    pub fn share_at(&self, x: &T) -> [T; 2] {
        let gap = (self.half.clone() - self.last[0].clone()) * int(2);
        let (at_last, distance) = (
            (-self.rate.clone() * gap.clone()).exp(),
            gap.clone() + self.last[0].clone() - x.clone(),
        );
        let share = (-self.rate.clone() * distance.clone()).exp() / (T::one() + at_last.clone());
        [share, gap * at_last.clone() / (T::one() + at_last) - distance]
    }

    pub fn at(&self, x: &T) -> T {
        let [share, _] = self.share_at(x);
        share * self.last[1].clone()
    }
}
