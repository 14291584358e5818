//! The method with its options.

use std::fmt;
use std::sync::Arc;

use simba::scalar::RealField;

use crate::choice::choice;
use crate::{Family, Missing, Rule};

choice! {
    /// How the standard deviation of a sample depends on the fitted curve f. Its scale, and a floor
    /// under it where f is small, come from the residuals.
    ///
    /// ```
    /// use nlquad::pade_laplace::Noise;
    ///
    /// assert_eq!("counts".parse(), Ok(Noise::Counts));
    /// assert_eq!(Noise::Proportional.to_string(), "proportional");
    /// ```
    Noise "noise" {
        /// Constant, unless the residuals clearly follow one of the other laws.
        Auto "auto",
        /// The same for all samples: ordinary least squares.
        Constant "constant",
        /// In proportion to √|f|, as for counted events.
        Counts "counts",
        /// In proportion to |f|.
        Proportional "proportional",
    }
}

/// Options, ready to decompose [`Samples`](crate::Samples) into exponentials.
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
    /// With the count of replicates that it was estimated from.
    pub(super) covariance: Option<(&'a [T], Option<usize>)>,
    pub(super) period: Option<T>,
    pub(super) from: Option<T>,
    pub(super) from_peak: bool,
    pub(super) to: Option<T>,
    pub(super) missing: Missing,
    pub(super) sort: bool,
    pub(super) noise: Noise,
    pub(super) origin: Option<T>,
    pub(super) refine: bool,
    pub(super) p0: Option<T>,
    pub(super) rule: Rule,
    pub(super) family: Option<Arc<dyn Family<T> + 'a>>,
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
            covariance: None,
            period: None,
            from: None,
            from_peak: false,
            to: None,
            missing: Missing::Error,
            sort: false,
            noise: Noise::Auto,
            origin: None,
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
        Self { sigma: Some(sigma), covariance: None, ..self }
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
        Self { from: Some(limit), from_peak: false, ..self }
    }

    /// In its place, starts where the samples have risen to their peak, and puts the default origin there. A last run
    /// of zeros that the counts before it make improbable is an instrument's [padding](super::Decomposition::padding).
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let counts = Samples::uniform(1.0, &[1.0, 9.0, 3200.0, 1600.0, 800.0, 400.0, 200.0, 0.0, 0.0])?;
    /// let found = PadeLaplace::new().from_peak().decompose(&counts)?;
    /// assert_eq!((found.origin, found.padding, found.terms.len()), (2.0, 2, 1));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn from_peak(self) -> Self {
        Self { from: None, from_peak: true, ..self }
    }

    /// Fits A (e^(-E x) + e^(-E (period - x))) for each term, to samples that are [folded](crate::Measurement::folded).
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let y = [0.0, 1.0, 2.0, 3.0, 4.0].map(|x: f64| (0.5 * (4.0 - x)).cosh());
    /// let found = PadeLaplace::new().period(8.0).decompose(&Samples::uniform(1.0, &y)?)?;
    /// assert!((found.terms[0].rate - 0.5).abs() < 1e-14);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn period(self, period: T) -> Self {
        Self { period: Some(period), ..self }
    }

    /// The covariance matrix of y, row after row, in place of [`sigma`](Self::sigma). Time grows as the square of
    /// the count of samples.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::PadeLaplace};
    /// let matrix: Vec<f64> = (0..16).map(|k| 0.01 * 0.5_f64.powi(i32::abs(k / 4 - k % 4))).collect();
    /// let found = PadeLaplace::new().covariance(&matrix).decompose(&Samples::uniform(1.0, &[8.1, 4.0, 2.0, 1.1])?)?;
    /// assert!(found.chi_squared.unwrap() < 4.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn covariance(self, covariance: &'a [T]) -> Self {
        self.estimated_covariance(covariance, None)
    }

    pub(crate) fn estimated_covariance(
        self,
        covariance: &'a [T],
        replicates: Option<usize>,
    ) -> Self {
        Self { covariance: Some((covariance, replicates)), sigma: None, ..self }
    }

    pub(super) fn has_errors(&self) -> bool {
        self.sigma.is_some() || self.covariance.is_some()
    }

    /// That of one sample among `len`.
    pub(super) fn bar(&self, index: usize, len: usize) -> Option<T> {
        let of_matrix =
            self.covariance.map(|(matrix, _)| matrix[index * len + index].clone().sqrt());
        self.sigma.map(|sigma| sigma[index].clone()).or(of_matrix)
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
        Self { origin: Some(origin), ..self }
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

    /// The family of that rule; by default, as for a [`Quadrature`](crate::Quadrature).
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
