//! The method with its options.

use std::fmt;
use std::sync::Arc;

use simba::scalar::RealField;

use super::approximant::{strays, unrefined};
use super::ladder::Ladder;
use super::record::{Record, select};
use super::verdict::{Defect, Verdict};
use super::{Decomposition, MAX_TERMS, Noise, Warning};
use crate::scalar::is_nan;
use crate::{Error, Family, Missing, Quadrature, Result, Rule, Samples};

/// Options, ready to decompose [`Samples`] into exponentials.
///
/// ```
/// use nlquad::{Samples, pade_laplace::PadeLaplace};
///
/// let samples = Samples::uniform(1.0, &[0.0, 19.0, 11.0, 7.0, 5.0, 4.0, 3.5])?;
/// let found = PadeLaplace::new().from(1.0).background(true).decompose(&samples)?;
/// assert!((found.terms[0].rate - 2_f64.ln()).abs() < 1e-14);
/// assert!((found.terms[0].amplitude - 32.0).abs() < 1e-12);
/// assert!((found.background.unwrap() - 3.0).abs() < 1e-13);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct PadeLaplace<'a, T> {
    pub(super) terms: Option<usize>,
    pub(super) background: bool,
    pub(super) sigma: Option<&'a [T]>,
    pub(super) from: Option<T>,
    pub(super) to: Option<T>,
    pub(super) missing: Missing,
    pub(super) sort: bool,
    noise: Noise,
    origin: T,
    refine: bool,
    p0: Option<T>,
    rule: Rule,
    family: Option<Arc<dyn Family<T> + 'a>>,
}

impl<'a, T: RealField> PadeLaplace<'a, T> {
    /// The count of terms is chosen from the samples, and least squares refines them.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let halving = Samples::uniform(1.0, &[16.0, 8.0, 4.0, 2.0, 1.0])?;
    /// assert_eq!(PadeLaplace::new().decompose(&halving)?.terms.len(), 1);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn new() -> Self {
        Self {
            terms: None,
            background: false,
            sigma: None,
            from: None,
            to: None,
            missing: Missing::Error,
            sort: false,
            noise: Noise::Auto,
            origin: T::zero(),
            refine: true,
            p0: None,
            rule: Rule::Auto,
            family: None,
        }
    }

    /// The count of terms, from 1 to 10; by default, as many as the samples support.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let y: Vec<f64> = (0..20).map(|k| 0.8_f64.powi(k) + 0.5_f64.powi(k)).collect();
    /// assert_eq!(PadeLaplace::new().terms(1).decompose(&Samples::uniform(1.0, &y)?)?.terms.len(), 1);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn terms(self, terms: usize) -> Self {
        Self { terms: Some(terms), ..self }
    }

    /// Adds a constant to the sum.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let levelling = Samples::uniform(1.0, &[19.0_f64, 11.0, 7.0, 5.0, 4.0, 3.5])?;
    /// let found = PadeLaplace::new().background(true).decompose(&levelling)?;
    /// assert!((found.background.unwrap() - 3.0).abs() < 1e-13);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn background(self, background: bool) -> Self {
        Self { background, ..self }
    }

    /// The standard deviation of each y. They weight the fit and set the standard errors.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let noisy = Samples::uniform(1.0, &[16.1, 7.9, 4.1, 1.9, 1.0, 0.6])?;
    /// let found = PadeLaplace::new().sigma(&[0.1; 6]).decompose(&noisy)?;
    /// assert!(found.chi_squared.unwrap() < 6.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn sigma(self, sigma: &'a [T]) -> Self {
        Self { sigma: Some(sigma), ..self }
    }

    /// How the scatter depends on y, in place of [`sigma`](Self::sigma); by default, [`Noise::Auto`].
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::{Noise, PadeLaplace}};
    /// let noisy = Samples::uniform(1.0, &[1610.0, 790.0, 410.0, 190.0, 100.0, 55.0])?;
    /// let found = PadeLaplace::new().noise(Noise::Counts).decompose(&noisy)?;
    /// assert!(found.residuals[0].sigma > found.residuals[5].sigma);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    /// Leaves out the samples below this x.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let pulse = Samples::uniform(1.0, &[0.0, 16.0, 8.0, 4.0, 2.0])?;
    /// assert_eq!(PadeLaplace::new().from(1.0).decompose(&pulse)?.residuals.len(), 4);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn from(self, limit: T) -> Self {
        Self { from: Some(limit), ..self }
    }

    /// Leaves out the samples above this x.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let echo = Samples::uniform(1.0, &[16.0, 8.0, 4.0, 2.0, 9.0])?;
    /// assert_eq!(PadeLaplace::new().to(3.0).decompose(&echo)?.residuals.len(), 4);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn to(self, limit: T) -> Self {
        Self { to: Some(limit), ..self }
    }

    /// The x to which the amplitudes refer; by default, 0.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let halving = Samples::uniform(1.0, &[16.0_f64, 8.0, 4.0, 2.0])?;
    /// let found = PadeLaplace::new().origin(2.0).decompose(&halving)?;
    /// assert!((found.terms[0].amplitude - 4.0).abs() < 1e-14);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn origin(self, origin: T) -> Self {
        Self { origin, ..self }
    }

    /// What to do with NaN; by default, [`Missing::Error`]. The other choices both leave the sample out.
    ///
    /// ```
    /// # use nlquad::{Missing, Samples, pade_laplace::PadeLaplace};
    /// let gap = Samples::uniform(1.0, &[16.0, 8.0, f64::NAN, 2.0, 1.0])?;
    /// assert_eq!(PadeLaplace::new().missing(Missing::Skip).decompose(&gap)?.residuals.len(), 4);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn missing(self, missing: Missing) -> Self {
        Self { missing, ..self }
    }

    /// Accepts x in any order. Without this it must ascend or descend, and may repeat.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let shuffled = Samples::new(&[2.0, 0.0, 3.0, 1.0], &[4.0, 16.0, 2.0, 8.0])?;
    /// assert_eq!(PadeLaplace::new().sort(true).decompose(&shuffled)?.residuals[0].index, 1);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn sort(self, sort: bool) -> Self {
        Self { sort, ..self }
    }

    /// With `false`, the terms are the bare poles and residues of the approximant, and have no
    /// standard errors. Their count, and any refusal, are still judged by least squares.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let halving = Samples::uniform(1.0, &[16.0, 8.0, 4.0, 2.0, 1.0])?;
    /// let term = &PadeLaplace::new().refine(false).decompose(&halving)?.terms[0];
    /// assert!((term.rate - 2_f64.ln()).abs() < 1e-13 && term.rate_error.is_none());
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn refine(self, refine: bool) -> Self {
        Self { refine, ..self }
    }

    /// Where an unrefined result expands the transform, in the units of a rate. By default, it is
    /// the one of several values whose terms lie nearest the samples.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let halving = Samples::uniform(1.0, &[16.0, 8.0, 4.0, 2.0, 1.0])?;
    /// assert_eq!(PadeLaplace::new().refine(false).p0(0.5).decompose(&halving)?.p0, Some(0.5));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn p0(self, p0: T) -> Self {
        Self { p0: Some(p0), ..self }
    }

    /// The rule for the moments of an unrefined result; by default, [`Rule::Auto`].
    ///
    /// ```
    /// # use nlquad::{Rule, Samples, pade_laplace::PadeLaplace};
    /// let halving = Samples::uniform(1.0, &[16.0, 8.0, 4.0, 2.0, 1.0])?;
    /// let found = PadeLaplace::new().refine(false).rule(Rule::TwoPoint).decompose(&halving)?;
    /// assert!((found.terms[0].rate - 2_f64.ln()).abs() < 1e-13);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// The family of that rule; by default, as for a [`Quadrature`].
    ///
    /// ```
    /// # use nlquad::{Linear, Rule, Samples, pade_laplace::PadeLaplace};
    /// let halving = Samples::uniform(1.0, &[16.0, 8.0, 4.0, 2.0, 1.0])?;
    /// let simpson = PadeLaplace::new().refine(false).rule(Rule::ThreePoint).family(Linear);
    /// let miss = simpson.decompose(&halving)?.terms[0].rate - 2_f64.ln();
    /// assert!((1e-3..0.1).contains(&miss.abs()));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn family(self, family: impl Family<T> + 'a) -> Self {
        Self { family: Some(Arc::new(family)), ..self }
    }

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
        let (record, mut verdict) = self.judge(samples)?;
        if self.refine {
            return Decomposition::new(&record, verdict, None, self.origin.clone());
        }
        let mut quadrature = Quadrature::new(self.rule);
        if let Some(family) = self.family.as_deref() {
            quadrature = quadrature.family(family);
        }
        let refined = &verdict.rung.fit.model;
        let bare = unrefined(&quadrature, &record, &verdict.points, refined, self.p0.clone())?;
        verdict.warnings.extend(strays(&bare.0, refined));
        Decomposition::new(&record, verdict, Some(bare), self.origin.clone())
    }

    fn judge(&self, samples: &Samples<'_, T>) -> Result<(Record<T>, Verdict<T>)> {
        let indices = select(self, samples)?;
        let record = Record::new(self, samples, indices.clone())?;
        let mut ladder = Ladder::new(&record, self.noise)?;
        let refusal = match Verdict::reach(&mut ladder, self.terms) {
            Ok(verdict) => return Ok((record, verdict)),
            Err(error)
                if self.terms.is_none() && ladder.supported().defect == Some(Defect::Spike) =>
            {
                error
            }
            Err(error) => return Err(error),
        };
        // A term that only the first sample shows has no rate, but the others can do without both.
        let later = indices.into_iter().filter(|&index| samples.x(index) > record.start);
        let retry = Record::new(self, samples, later.collect()).and_then(|record| {
            let mut verdict = Verdict::reach(&mut Ladder::new(&record, self.noise)?, None)?;
            verdict.warnings.insert(0, Warning::FirstLeftOut);
            Ok((record, verdict))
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

impl<T: RealField> Default for PadeLaplace<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: RealField> fmt::Debug for PadeLaplace<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PadeLaplace")
            .field("terms", &self.terms)
            .field("background", &self.background)
            .field("refine", &self.refine)
            .finish_non_exhaustive()
    }
}
