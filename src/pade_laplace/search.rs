//! From the options and the samples to a decomposition.

use simba::scalar::RealField;

use super::approximant::{strays, unrefined};
use super::decomposition::Decomposition;
use super::defect::Defect;
use super::messages::{self, Warning};
use super::model::MAX_TERMS;
use super::model_selection::Selection;
use super::nested_fits::NestedFits;
use super::options::{Noise, PadeLaplace};
use super::range::{padding, peak, select};
use super::record::Record;
use crate::scalar::{int, is_nan, shown};
use crate::{Error, Quadrature, Result, Rule, Samples};

impl<T: RealField> PadeLaplace<'_, T> {
    /// The exponentials in the samples, or [`Error::Decomposition`] with the reason why there are none.
    ///
    /// ```
    /// # use nlquad::{Error, Samples, pade_laplace::PadeLaplace};
    /// let growth = Samples::uniform(1.0, &[1.0, 2.0, 4.0, 8.0, 16.0])?;
    /// assert!(matches!(PadeLaplace::new().decompose(&growth), Err(Error::Decomposition { .. })));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn decompose(&self, samples: &Samples<'_, T>) -> Result<Decomposition<T>> {
        self.check()?;
        let mut indices = select(self, samples)?;
        let padding = if self.from_peak { padding(samples.y, &indices) } else { 0 };
        indices.truncate(indices.len() - padding);
        let found = if self.from_peak {
            self.after_peak(samples, &indices)
        } else {
            self.select_model(samples, &indices)
        };
        let (record, selection) =
            found.map_err(|refusal| self.with_advice(refusal, samples, &indices))?;
        let origin = self.origin.clone().unwrap_or_else(|| {
            if self.from_peak { samples.x(indices[peak(samples.y, &indices)]) } else { T::zero() }
        });
        Ok(Decomposition {
            period: self.period.clone(),
            padding,
            ..self.finish(&record, selection, origin)?
        })
    }

    fn finish(
        &self,
        record: &Record<T>,
        mut selection: Selection<T>,
        origin: T,
    ) -> Result<Decomposition<T>> {
        if self.refine {
            return Decomposition::new(record, selection, None, origin);
        }
        let mut quadrature = Quadrature::new(self.rule);
        if let Some(family) = self.family.as_deref() {
            quadrature = quadrature.family(family);
        }
        let refined = &selection.candidate.fit.model;
        let bare = unrefined(&quadrature, record, &selection.points, refined, self.p0.clone())?;
        selection.warnings.extend(strays(&bare.0, refined));
        Decomposition::new(record, selection, Some(bare), origin)
    }

    /// A peak is rounded for about as long as the rise took. If no sum fits from the peak itself, it starts after that.
    fn after_peak(
        &self,
        samples: &Samples<'_, T>,
        indices: &[usize],
    ) -> Result<(Record<T>, Selection<T>)> {
        let (top, size) =
            (peak(samples.y, indices), |index: &usize| samples.y[*index].clone().abs());
        let rise = indices[..top]
            .iter()
            .rev()
            .take_while(|index| size(index) * int(2) > size(&indices[top]))
            .count();
        let first = self.select_model(samples, &indices[top..]);
        let later = [1, 2]
            .into_iter()
            .filter(|_| rise > 0)
            .filter_map(|rises| indices.get(top + rises * rise..));
        first.or_else(|refusal| {
            later
                .into_iter()
                .find_map(|later| self.select_model(samples, later).ok())
                .ok_or(refusal)
        })
    }

    /// Names the option that the shape of the samples calls for.
    fn with_advice(&self, refusal: Error, samples: &Samples<'_, T>, indices: &[usize]) -> Error {
        let (Error::Decomposition { reason } | Error::NoConvergence { reason }, &[first, .., last]) =
            (&refusal, indices)
        else {
            return refusal;
        };
        let (top, size) =
            (peak(samples.y, indices), |index: usize| samples.y[index].clone().abs() * int(4));
        let is_low = |index: usize| size(index) < samples.y[indices[top]].clone().abs() * int(3);
        let level = || {
            Self { background: true, from_peak: false, ..self.clone() }
                .select_model(samples, indices)
                .ok()
        };
        if is_low(first) && is_low(last) && !self.from_peak && 2 * top < indices.len() {
            let x = shown(&samples.x(indices[top]));
            let reason = format!(
                "{reason}. The samples rise to a peak at x = {x}; to fit the decay after it, set `from peak`"
            );
            return messages::refusal(reason);
        } else if !self.background && size(last) > size(first) && level().is_some() {
            let also = if self.from_peak { ", and leave out `from`" } else { "" };
            return messages::refusal(format!(
                "the samples recover toward a level, which decaying terms alone cannot; set `background`{also}"
            ));
        }
        refusal
    }

    fn select_model(
        &self,
        samples: &Samples<'_, T>,
        indices: &[usize],
    ) -> Result<(Record<T>, Selection<T>)> {
        let record = Record::new(self, samples, indices.into())?;
        let mut nested = NestedFits::new(&record, self.noise)?;
        let refusal = match Selection::reach(&mut nested, self.terms) {
            Ok(selection) => return Ok((record, selection)),
            Err(error)
                if self.terms.is_none() && nested.supported().defect == Some(Defect::Spike) =>
            {
                error
            }
            Err(error) => return Err(error),
        };
        // A term that only the first sample shows has no rate, but the others can do without both.
        let later = indices.iter().copied().filter(|&index| samples.x(index) > record.start);
        let retry = Record::new(self, samples, later.collect()).and_then(|record| {
            let mut selection = Selection::reach(&mut NestedFits::new(&record, self.noise)?, None)?;
            selection.warnings.insert(0, Warning::FirstLeftOut);
            Ok((record, selection))
        });
        retry.map_err(|_| refusal)
    }

    fn check(&self) -> Result<()> {
        let refuse = |name, reason: &str| Err(Error::argument(name, reason));
        if self.terms.is_some_and(|terms| !(1..=MAX_TERMS).contains(&terms)) {
            return refuse("terms", &format!("give a count from 1 to {MAX_TERMS}"));
        }
        for (name, limit) in [("from", &self.from), ("to", &self.to)] {
            if limit.as_ref().is_some_and(is_nan) {
                return refuse(name, "the limit is NaN; give a number");
            }
        }
        if self.from.as_ref().zip(self.to.as_ref()).is_some_and(|(from, to)| from >= to) {
            return refuse("from", "it must lie below `to`, whichever way x runs");
        }
        if self
            .period
            .as_ref()
            .is_some_and(|period| !(period.is_finite() && *period > T::zero() && self.refine))
        {
            return refuse(
                "period",
                "give a finite number above 0, and let least squares refine the terms",
            );
        }
        if self.origin.as_ref().is_some_and(|origin| !origin.is_finite()) {
            return refuse("origin", "give a finite number");
        }
        if self.p0.as_ref().is_some_and(|p0| !p0.is_finite() || *p0 <= T::zero()) {
            return refuse("p0", "give a finite number above 0");
        }
        let of_moments = [
            ("p0", self.p0.is_some()),
            ("rule", self.rule != Rule::Auto),
            ("family", self.family.is_some()),
        ];
        if let Some((name, _)) = of_moments.iter().find(|(_, is_set)| *is_set && self.refine) {
            return refuse(name, "it acts only on an unrefined result; set `refine` to false");
        }
        if self.has_errors() && self.noise != Noise::Auto {
            return refuse(
                "noise",
                "the error bars set the weights already; give one or the other",
            );
        }
        Ok(())
    }
}
