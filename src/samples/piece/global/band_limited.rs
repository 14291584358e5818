//! Through even samples: the line between the first and the last, plus the Fourier series of what that
//! leaves. Its area is the trapezoid's.

use simba::scalar::RealField;

use crate::scalar::{count, ratio};

#[derive(Clone)]
pub(crate) struct BandLimited<T> {
    rise: T,
    /// Of the cosine and the sine, for 0, 1, 2, ... periods in the range.
    pub waves: Vec<[T; 2]>,
    intervals: usize,
}

impl<T: RealField> BandLimited<T> {
    pub fn through(y: &[T]) -> Self {
        let (intervals, rise) = (y.len() - 1, y[y.len() - 1].clone() - y[0].clone());
        let site = |k: usize| count::<T>(k) / count(intervals);
        let rest: Vec<_> = (0..intervals).map(|k| y[k].clone() - rise.clone() * site(k)).collect();
        let circle: Vec<_> = (0..intervals).map(|k| (T::two_pi() * site(k)).sin_cos()).collect();
        let wave = |periods: usize| {
            let mut sums = [T::zero(), T::zero()];
            for (k, rest) in rest.iter().enumerate() {
                let (sine, cosine) = circle[k * periods % intervals].clone();
                sums[0] += rest.clone() * cosine;
                sums[1] += rest.clone() * sine;
            }
            let is_single = (2 * periods).is_multiple_of(intervals);
            sums.map(|sum| sum * site(if is_single { 1 } else { 2 }))
        };
        Self { waves: (0..=intervals / 2).map(wave).collect(), rise, intervals }
    }

    /// The cosine and the sine of each wave.
    fn phases(&self, t: &T) -> impl Iterator<Item = [T; 2]> + use<T> {
        let (sine, cosine) = (T::two_pi() * t.clone()).sin_cos();
        let turn = move |[c, s]: &[T; 2]| {
            Some([
                c.clone() * cosine.clone() - s.clone() * sine.clone(),
                s.clone() * cosine.clone() + c.clone() * sine.clone(),
            ])
        };
        std::iter::successors(Some([T::one(), T::zero()]), turn).take(self.waves.len())
    }

    pub fn at(&self, t: &T) -> T {
        let add = |sum, ([c, s], [a, b]): ([T; 2], &[T; 2])| sum + c * a.clone() + s * b.clone();
        self.phases(t).zip(&self.waves).fold(self.rise.clone() * t.clone(), add)
    }

    /// Over each interval: that of a wave is its value at the middle, times sin(u)/u.
    pub fn means(&self) -> Vec<T> {
        let damped = |(periods, wave): (usize, &[T; 2])| {
            let u = T::pi() * count(periods) / count(self.intervals);
            wave.clone()
                .map(|own| if periods == 0 { own } else { own * u.clone().sin() / u.clone() })
        };
        let averaged =
            Self { waves: self.waves.iter().enumerate().map(damped).collect(), ..self.clone() };
        (0..self.intervals)
            .map(|k| averaged.at(&(count::<T>(2 * k + 1) / count(2 * self.intervals))))
            .collect()
    }

    /// By the rise and by each coefficient that the samples show.
    pub fn tangent(&self, t: &T) -> Vec<T> {
        let mut tangent: Vec<T> = self.phases(t).flatten().take(self.intervals + 1).collect();
        tangent[1] = t.clone() - ratio(1, 2);
        tangent
    }
}
