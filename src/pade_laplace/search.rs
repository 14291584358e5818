//! From the options and the samples to a decomposition.

use simba::scalar::RealField;

use super::approximant::{strays, unrefined};
use super::decomposition::Decomposition;
use super::defect::Defect;
use super::messages::Warning;
use super::model::MAX_TERMS;
use super::model_selection::Selection;
use super::nested_fits::NestedFits;
use super::options::{Noise, PadeLaplace};
use super::record::{Record, select};
use crate::scalar::is_nan;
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
        let (record, mut selection) = self.select_model(samples)?;
        if self.refine {
            return Decomposition::new(&record, selection, None, self.origin.clone());
        }
        let mut quadrature = Quadrature::new(self.rule);
        if let Some(family) = self.family.as_deref() {
            quadrature = quadrature.family(family);
        }
        let refined = &selection.candidate.fit.model;
        let bare = unrefined(&quadrature, &record, &selection.points, refined, self.p0.clone())?;
        selection.warnings.extend(strays(&bare.0, refined));
        Decomposition::new(&record, selection, Some(bare), self.origin.clone())
    }

    fn select_model(&self, samples: &Samples<'_, T>) -> Result<(Record<T>, Selection<T>)> {
        let indices = select(self, samples)?;
        let record = Record::new(self, samples, indices.clone())?;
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
        let later = indices.into_iter().filter(|&index| samples.x(index) > record.start);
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
        if !self.origin.is_finite() {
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
        if self.sigma.is_some() && self.noise != Noise::Auto {
            return refuse(
                "noise",
                "the error bars set the weights already; give one or the other",
            );
        }
        Ok(())
    }
}
