//! The known factor under the integral: a power of x, and the caller's weight.

use std::sync::{Mutex, PoisonError};

use simba::scalar::RealField;

use crate::enclosure::{Ending, FARTHEST, Feature, Landscape};
use crate::rule::{BreakPoints, Texture};
use crate::samples::data::{Quadrature, WeightFunction};
use crate::scalar::{approximate, epsilon, infinity, int, is_tiny, ln_ratio, ratio};
use crate::{Error, Result};

const HIGHEST_MOMENT: usize = 1000;
/// That of the loops over blocks. Up to it, the binomial coefficients are exact in f32.
pub(crate) const HIGHEST_BLOCK_MOMENT: usize = 16;

/// weight(x) xⁿ for each n from `lowest` to `highest`.
pub(crate) struct Weight<'a, T> {
    pub lowest: usize,
    pub highest: usize,
    pub function: Option<&'a WeightFunction<'a, T>>,
    pub landscape: Option<&'a Mutex<Landscape>>,
    pub knots: &'a [T],
}

impl<'a, T: RealField> Weight<'a, T> {
    /// That of the options, and `further` moments of it.
    #[inline]
    pub fn new(options: &'a Quadrature<'_, T>, further: usize) -> Result<Self> {
        let (function, lowest) = (options.weight.as_deref(), options.moment);
        let highest = lowest.saturating_add(further);
        if highest > HIGHEST_MOMENT {
            let reason = format!("{highest} is above the limit; give at most {HIGHEST_MOMENT}");
            return Err(Error::argument("moment", reason));
        }
        let (landscape, knots) =
            (options.landscape.as_deref(), options.knots.as_deref().unwrap_or(&[]));
        Ok(Self { lowest, highest, function, landscape, knots })
    }

    pub fn one() -> Self {
        Self { lowest: 0, highest: 0, function: None, landscape: None, knots: &[] }
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.highest == 0 && self.function.is_none()
    }

    pub fn texture(&self) -> Texture {
        if self.function.is_some() && self.knots.is_empty() {
            Texture::Any
        } else {
            Texture::Smooth
        }
    }

    /// Those of a sampled weight from one x to another.
    pub fn knots_within(&self, [low, high]: [&T; 2]) -> &[T] {
        let later = &self.knots[self.knots.partition_point(|knot| knot < low)..];
        &later[..later.partition_point(|knot| knot <= high)]
    }

    /// Those of a typed or a sampled weight between two x, ascending.
    pub fn features(&self, x: [&T; 2]) -> Result<Vec<Feature>> {
        let Some(landscape) = self.landscape else {
            let kink = |knot| Feature { x: approximate(knot), width: 0.0 };
            return Ok(self.knots_within(x).iter().map(kink).collect());
        };
        let range = x.map(|x| approximate(x).clamp(-FARTHEST, FARTHEST));
        match landscape.lock().unwrap_or_else(PoisonError::into_inner).features(range) {
            (_, Ending::Crowded) => {
                let reason = format!(
                    "the weight has over 20000 peaks, kinks or steps from x = {:?} to {:?}; use a smoother one",
                    range[0], range[1]
                );
                Err(Error::NoConvergence { reason })
            }
            (features, _) => Ok(features),
        }
    }

    /// Where to cut the range between two x, as ascending fractions of it in x or in ln x: at each sharp
    /// feature, and ever closer around each narrow one.
    pub fn break_points(&self, x: [&T; 2], log_x: bool) -> Result<BreakPoints<T>> {
        let distance = |to: T| if log_x { ln_ratio(to, x[0].clone()) } else { to - x[0].clone() };
        let fraction = |place: T| distance(place) / distance(x[1].clone());
        let Some(landscape) = self.landscape else {
            let knots = self.knots_within(x);
            let places =
                knots.iter().cloned().map(fraction).filter(|t| T::zero() < *t && *t < T::one());
            // The rounding of x moves a point within a narrow part of the weight.
            let crowding = |pair: &[T]| pair[1].clone().abs() / (pair[1].clone() - pair[0].clone());
            let grain = knots.windows(2).map(crowding).fold(T::zero(), T::max) * epsilon() * int(4);
            return Ok(BreakPoints { places: places.collect(), grain });
        };
        let (features, [low, high]) = (self.features(x)?, x.map(approximate));
        let mut places = Vec::new();
        for (k, &Feature { x, width }) in features.iter().enumerate() {
            let room = [
                features[..k].iter().rfind(|other| other.x < x - width),
                features[k..].iter().find(|other| other.x > x + width),
            ];
            let [first, last] = [
                room[0].map_or(low, |other| other.x.midpoint(x)),
                room[1].map_or(high, |other| other.x.midpoint(x)),
            ];
            let reaches = (0..)
                .map(|steps| width * 4_f64.powi(steps))
                .take_while(|&reach| 0.0 < reach && reach < (last - first) / 4.0);
            places.extend(
                reaches
                    .flat_map(|reach| [x - reach, x + reach])
                    .filter(|place| (first..last).contains(place)),
            );
            places.extend((width < (high - low) / 4.0).then_some(x));
        }
        places.sort_by(f64::total_cmp);
        places.dedup_by(|later, earlier| *later - *earlier <= 64.0 * f64::EPSILON * later.abs());
        let crowding = places
            .windows(2)
            .map(|pair| low.abs().max(high.abs()) / (pair[1] - pair[0]))
            .fold(0.0, f64::max);
        let grain = (epsilon::<T>() * T::from_subset(&crowding) * int(4)).min(ratio(1, 1 << 16));
        // Far from its features a weight may underflow, or cancel to nothing but rounding errors.
        let probes: Vec<_> =
            [low].into_iter().chain(places.iter().copied()).chain([high]).collect();
        let rounding = landscape.lock().unwrap_or_else(PoisonError::into_inner).rounding(&probes);
        let grain = rounding.map_or(grain.clone(), |[height, error]| {
            let is_faint = is_tiny(&(T::from_subset(&height) * epsilon()));
            // A derivative may weigh the faintest part of the range the most.
            let share = T::from_subset(&(error / height / f64::EPSILON)) * epsilon() * int(1024);
            grain.max(if is_faint { infinity() } else { share })
        });
        let fractions = places.iter().map(|place| fraction(T::from_subset(place)));
        // A sliver beside an end is no part of its own.
        let least = epsilon::<T>() * int(64);
        let places =
            fractions.filter(|t| least < *t && t.clone() + least.clone() < T::one()).collect();
        Ok(BreakPoints { places, grain })
    }

    pub fn len(&self) -> usize {
        self.highest - self.lowest + 1
    }

    pub fn weight_at(&self, x: &T) -> Result<T> {
        let weight = self.function.map_or_else(T::one, |weight| weight(x.clone()));
        if weight.is_finite() {
            Ok(weight)
        } else {
            Err(Error::NotFinite { name: "weight", x: format!("{:?}", approximate(x)) })
        }
    }

    /// The lowest component at `x`, times dx/d(ln x) where the integral runs over ln x.
    pub fn at(&self, x: &T, log_x: bool) -> Result<T> {
        Ok(self.weight_at(x)? * power(x, self.lowest + usize::from(log_x)))
    }

    /// Every component, times `factor`.
    pub fn fill(&self, x: &T, log_x: bool, factor: T, values: &mut [T]) -> Result<()> {
        values[0] = self.weight_at(x)? * times_power(factor, x, self.lowest + usize::from(log_x));
        for n in 1..values.len() {
            values[n] = values[n - 1].clone() * x.clone();
        }
        Ok(())
    }
}

pub(crate) fn power<T: RealField>(x: &T, n: usize) -> T {
    x.clone().powi(n as i32)
}

/// y xⁿ, in stages where xⁿ alone is out of range.
pub(crate) fn times_power<T: RealField>(y: T, x: &T, n: usize) -> T {
    let whole = power(x, n);
    if n < 2 || (whole.is_finite() && whole.clone().recip().is_finite()) {
        return y * whole;
    }
    times_power(times_power(y, x, n / 2), x, n - n / 2)
}
