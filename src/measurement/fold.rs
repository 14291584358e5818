//! A periodic curve, folded about the middle of its period.

use std::cmp::Ordering;

use simba::scalar::RealField;

use super::Measurement;
use crate::scalar::{Sum, count, in_quadrature, int, is_nan, shown};
use crate::{Error, Result};

/// Two x are mirror images to within the mean step over this, which allows for their rounding in a file.
const CLOSENESS: usize = 1000;
/// Standard deviations by which mirror images do not differ.
const DEVIATIONS: i64 = 4;

impl<T: RealField> Measurement<T> {
    /// With each x from half the `period` on taken to `period` - x, and averaged with the sample there.
    ///
    /// ```
    /// # use nlquad::{Measurement, Samples};
    /// let whole = Measurement::new(&Samples::uniform(1.0, &[9.0, 4.0, 2.0, 5.0])?, None)?;
    /// assert_eq!(whole.folded(4.0)?.y, [9.0, 4.5, 2.0]);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn folded(self, period: T) -> Result<Self> {
        let (x, sources) = self.mirror_images(&period)?;
        let (len, share) = (self.y.len(), |sources: &[usize]| count::<T>(sources.len()).recip());
        let mean = |own: &Vec<usize>| Sum::of(own.iter().map(|&k| self.y[k].clone() * share(own)));
        let covariance: Option<Vec<T>> = self.covariance.as_ref().map(|matrix| {
            let entry = |a: &Vec<usize>, b: &Vec<usize>| {
                Sum::of(a.iter().flat_map(|i| b.iter().map(move |j| matrix[i * len + j].clone())))
                    * share(a)
                    * share(b)
            };
            sources
                .iter()
                .flat_map(|a| sources.iter().map(|b| entry(a, b)).collect::<Vec<_>>())
                .collect()
        });
        let sigma = self.sigma.as_ref().map(|bars| {
            let bar = |(k, own): (usize, &Vec<usize>)| match &covariance {
                Some(matrix) => matrix[k * x.len() + k].clone().max(T::zero()).sqrt(),
                // A bar that is no bar stays, to be named.
                None => match own.iter().find(|&&k| is_nan(&bars[k]) || bars[k] < T::zero()) {
                    Some(&k) => bars[k].clone(),
                    None => {
                        own.iter().fold(T::zero(), |all, &k| in_quadrature(all, bars[k].clone()))
                            * share(own)
                    }
                },
            };
            sources.iter().enumerate().map(bar).collect()
        });
        let index = |own: &Vec<usize>| {
            self.indices[*own.iter().find(|&&k| !self.y[k].is_finite()).unwrap_or(&own[0])]
        };
        let mut warnings = self.warnings.clone();
        if self.is_lopsided(&sources) {
            warnings.push(format!(
                "most samples differ from their mirror images about x = {}; check `period`",
                shown(&(period / int(2)))
            ));
        }
        Ok(Self {
            y: sources.iter().map(mean).collect(),
            indices: sources.iter().map(index).collect(),
            x,
            sigma,
            covariance,
            warnings,
            ..self
        })
    }

    /// The folded x, and the one or two samples at each.
    fn mirror_images(&self, period: &T) -> Result<(Vec<T>, Vec<Vec<usize>>)> {
        if !(period.is_finite() && *period > T::zero()) {
            return Err(Error::argument("period", "give a finite number above 0"));
        }
        let refuse =
            |k: usize, reason: String| Err(Error::Sample { index: self.indices[k], reason });
        let span = self.x.iter().fold(T::zero(), |most, x| most.max(x.clone())).min(period.clone());
        let (slack, half) = (span / count(CLOSENESS * self.x.len()), period.clone() / int(2));
        let mut places = Vec::new();
        for (k, x) in self.x.iter().enumerate() {
            if !(T::zero() <= *x && *x <= period.clone() + slack.clone()) {
                return refuse(
                    k,
                    format!(
                        "x is {}, and not from 0 to the period; check `period`, or count x from the source",
                        shown(x)
                    ),
                );
            }
            let is_late = *x > half;
            places.push((
                if is_late { (period.clone() - x.clone()).max(T::zero()) } else { x.clone() },
                is_late,
                k,
            ));
        }
        places.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
        let mut folded = (Vec::new(), Vec::new());
        for place in
            places.chunk_by(|a, b| a.0 == b.0 || (a.1 != b.1 && b.0.clone() - a.0.clone() <= slack))
        {
            if place.len() > 2 || (place.len() == 2 && place[0].1 == place[1].1) {
                return refuse(
                    place[place.len() - 1].2,
                    "x repeats, so it has no one mirror image; for replicates, set `average`"
                        .into(),
                );
            }
            folded.0.push(place.iter().find(|own| !own.1).unwrap_or(&place[0]).0.clone());
            folded.1.push(place.iter().map(|own| own.2).collect());
        }
        Ok(folded)
    }

    /// Whether most pairs differ by far more than their errors; or without those, by a fifth and all one way.
    fn is_lopsided(&self, sources: &[Vec<usize>]) -> bool {
        let (len, mut pairs, mut apart) = (self.y.len(), 0, [0, 0]);
        for own in sources {
            let &[a, b] = &own[..] else { continue };
            let (a, b) = if self.x[a] < self.x[b] { (a, b) } else { (b, a) };
            let sizes = [a, b].map(|k| self.y[k].clone().abs());
            let allowed = match (&self.covariance, &self.sigma) {
                (Some(c), _) => {
                    (c[a * len + a].clone() + c[b * len + b].clone()
                        - c[a * len + b].clone() * int(2))
                    .abs()
                    .sqrt()
                        * int(DEVIATIONS)
                }
                (None, Some(bars)) => {
                    in_quadrature(bars[a].clone(), bars[b].clone()) * int(DEVIATIONS)
                }
                (None, None) => (sizes[0].clone() + sizes[1].clone()) / int(10),
            };
            let gap = self.y[a].clone() - self.y[b].clone();
            pairs += 1;
            // Values that were symmetrised before they were saved differ by their rounding.
            apart[usize::from(gap > T::zero())] +=
                usize::from(gap.clone().abs() > allowed + sizes[0].clone() / int(10_000));
        }
        pairs > 2 && 3 * apart[0].max(apart[1]) > 2 * pairs
    }
}
