//! A rule with its options: what the caller asks for.

use std::fmt;
use std::sync::{Arc, Mutex};

use simba::scalar::RealField;

use super::options::{Head, LinearWhen, Missing, Rule, Tail};
use crate::Expression;
use crate::enclosure::Landscape;
use crate::family::{Exp, Family};

pub(crate) type WeightFunction<'a, T> = dyn Fn(T) -> T + Send + Sync + 'a;

/// A rule, a family and options, ready to integrate [`Samples`](crate::Samples). Every option works with every rule.
///
/// ```
/// use nlquad::{Exp, Quadrature, Samples};
///
/// let samples = Samples::new(&[0.0, 2.0, 4.0, 6.0], &[16.0, 8.0, 4.0, 2.0])?;
/// let area = Quadrature::two_point(Exp).to(f64::INFINITY).integrate(&samples)?;
/// assert!((area.value - 32.0 / 2_f64.ln()).abs() < 1e-13);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Quadrature<'a, T> {
    /// `Best` is `Auto` that `tries_models` first.
    pub(crate) rule: Rule,
    pub(crate) tries_models: bool,
    family: Option<Arc<dyn Family<T> + 'a>>,
    pub(crate) linear_when: LinearWhen,
    pub(crate) log_x: bool,
    pub(crate) from: Option<T>,
    pub(crate) to: Option<T>,
    pub(crate) head: Option<Head>,
    pub(crate) tail: Tail<T>,
    pub(crate) is_tail_given: bool,
    pub(crate) period: Option<T>,
    pub(crate) moment: usize,
    pub(crate) weight: Option<Arc<WeightFunction<'a, T>>>,
    /// For a typed weight that may have features.
    pub(crate) landscape: Option<Arc<Mutex<Landscape>>>,
    /// For a sampled weight: between these, ascending, it is smooth.
    pub(crate) knots: Option<Arc<[T]>>,
    pub(crate) cumulative: bool,
    pub(crate) initial: Option<T>,
    pub(crate) noise: Option<Noise<'a, T>>,
    pub(crate) error: bool,
    pub(crate) missing: Missing,
    pub(crate) sort: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Noise<'a, T> {
    Sigma(&'a [T]),
    Covariance(&'a [T]),
}

impl<'a, T: RealField> Quadrature<'a, T> {
    /// The given rule. Its family is [`Exp`], or for [`Rule::Auto`] a choice of exp and linear.
    ///
    /// ```
    /// # use nlquad::{Quadrature, Samples};
    /// let rule = Quadrature::new("two-point".parse()?);
    /// assert_eq!(rule.integrate(&Samples::uniform(1.0, &[8.0, 4.0])?)?.family, "exp");
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn new(rule: Rule) -> Self {
        Self {
            rule: if rule == Rule::Best { Rule::Auto } else { rule },
            tries_models: rule == Rule::Best,
            family: None,
            linear_when: LinearWhen::Undefined,
            log_x: false,
            from: None,
            to: None,
            head: None,
            tail: Tail::Fit,
            is_tail_given: false,
            period: None,
            moment: 0,
            weight: None,
            landscape: None,
            knots: None,
            cumulative: false,
            initial: None,
            noise: None,
            error: false,
            missing: Missing::Error,
            sort: false,
        }
    }

    /// [`Rule::Auto`]: the family and the order are chosen from the samples.
    ///
    /// On any samples, an interval's mean is no further outside the range of the six nearest than
    /// that range is wide. Where those only rise or only fall, an inner interval's mean lies between
    /// its own two samples.
    ///
    /// ```
    /// # use nlquad::{Quadrature, Samples};
    /// let area = Quadrature::auto().integrate(&Samples::uniform(1.0, &[1.0, 2.0, 3.0, 4.0])?)?;
    /// assert_eq!((area.value, area.family.as_str()), (7.5, "linear"));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn auto() -> Self {
        Self::new(Rule::Auto)
    }

    /// [`Rule::Best`]: for few samples with many digits. It tries a rational function of y and of ln y, a
    /// sum of exponentials and a band-limited curve on 5 to 200 samples without a gap or a jump. Where
    /// the samples confirm none, the value is that of [`auto`](Self::auto).
    ///
    /// ```
    /// # use nlquad::{Quadrature, Samples};
    /// let y: Vec<f64> = (0..9).map(|x| (-0.25 * f64::from(x)).exp() + (-f64::from(x)).exp()).collect();
    /// let area = Quadrature::best().to(f64::INFINITY).integrate(&Samples::uniform(1.0, &y)?)?;
    /// assert!((area.value - 5.0).abs() < 1e-13 && area.method == "exponentials");
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn best() -> Self {
        Self::new(Rule::Best)
    }

    /// [`Rule::TwoPoint`]. With [`Linear`](crate::Linear) it is the trapezoid.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let area = Quadrature::two_point(Exp).integrate(&Samples::uniform(1.0, &[8.0, 4.0])?)?;
    /// assert!((area.value - 4.0 / 2_f64.ln()).abs() < 1e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn two_point(family: impl Family<T> + 'a) -> Self {
        Self::new(Rule::TwoPoint).family(family)
    }

    /// [`Rule::ThreePoint`]. With [`Linear`](crate::Linear) it is Simpson's rule.
    ///
    /// Intervals are paired from the lowest x. One left over takes its curve from the last three
    /// samples. If either interval of a pair takes the linear family, both do.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let cubes = Samples::uniform(1.0, &[0.0_f64, 1.0, 8.0])?;
    /// assert!((Quadrature::three_point(Linear).integrate(&cubes)?.value - 4.0).abs() < 1e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn three_point(family: impl Family<T> + 'a) -> Self {
        Self::new(Rule::ThreePoint).family(family)
    }

    /// [`Rule::Spline`].
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let y = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(|x: f64| x.powi(5));
    /// let area = Quadrature::spline(Linear).integrate(&Samples::uniform(1.0, &y)?)?;
    /// assert!((area.value - 7776.0).abs() < 1e-10);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn spline(family: impl Family<T> + 'a) -> Self {
        Self::new(Rule::Spline).family(family)
    }

    /// The family on which the rule is exact.
    ///
    /// ```
    /// # use nlquad::{Power, Quadrature, Samples};
    /// let squares = Samples::uniform(1.0, &[1.0_f64, 4.0, 9.0, 16.0])?;
    /// let area = Quadrature::auto().family(Power::new(2.0)?).integrate(&squares)?;
    /// assert!((area.value - 21.0).abs() < 1e-13);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn family(self, family: impl Family<T> + 'a) -> Self {
        Self { family: Some(Arc::new(family)), ..self }
    }

    /// Which intervals take the linear family; by default, [`LinearWhen::Undefined`].
    ///
    /// ```
    /// # use nlquad::{Exp, LinearWhen, Quadrature, Samples};
    /// let strict = Quadrature::two_point(Exp).linear_when(LinearWhen::Never);
    /// assert!(strict.integrate(&Samples::uniform(1.0, &[3.0, -1.0])?).is_err());
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn linear_when(self, linear_when: LinearWhen) -> Self {
        Self { linear_when, ..self }
    }

    /// Puts the family on ln x, so that exp is exact on power laws. The integral is still over x,
    /// and an interval that falls back is linear in x itself.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let reciprocal = Samples::new(&[1.0, 4.0], &[1.0, 0.25])?;
    /// let area = Quadrature::two_point(Exp).log_x(true).integrate(&reciprocal)?;
    /// assert!((area.value - 4_f64.ln()).abs() < 1e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn log_x(self, log_x: bool) -> Self {
        Self { log_x, ..self }
    }

    /// The lower limit; by default, the least x. Before the first sample it needs a [`Head`].
    ///
    /// Limits follow the rule's own curve, so areas over adjoining ranges add up. Reversed limits
    /// change the sign, and so does descending x.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let ramp = Samples::uniform(2.0, &[0.0, 2.0])?;
    /// assert_eq!(Quadrature::two_point(Linear).from(1.0).integrate(&ramp)?.value, 1.5);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn from(self, limit: T) -> Self {
        Self { from: Some(limit), ..self }
    }

    /// The upper limit, which may be infinite; by default, the greatest x. Beyond the last sample
    /// the curve is the [`Tail`].
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let ramp = Samples::uniform(2.0, &[0.0, 2.0])?;
    /// assert_eq!(Quadrature::two_point(Linear).to(1.0).integrate(&ramp)?.value, 0.5);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn to(self, limit: T) -> Self {
        Self { to: Some(limit), ..self }
    }

    /// What lies before the first sample.
    ///
    /// ```
    /// # use nlquad::{Exp, Head, Quadrature, Samples};
    /// let from_zero = Quadrature::two_point(Exp).from(0.0).head(Head::Extend);
    /// let area = from_zero.integrate(&Samples::new(&[1.0, 2.0], &[4.0, 2.0])?)?;
    /// assert!((area.value - 6.0 / 2_f64.ln()).abs() < 1e-14);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn head(self, head: Head) -> Self {
        Self { head: Some(head), ..self }
    }

    /// What lies beyond the last sample; by default, [`Tail::Fit`], or the sum of exponentials that
    /// [`Rule::Best`] has found.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples, Tail};
    /// let to_infinity = Quadrature::two_point(Exp).to(f64::INFINITY).tail(Tail::Last);
    /// let area = to_infinity.integrate(&Samples::uniform(1.0, &[8.0, 4.0])?)?;
    /// assert!((area.value - 8.0 / 2_f64.ln()).abs() < 1e-14);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn tail(self, tail: Tail<T>) -> Self {
        Self { tail, is_tail_given: true, ..self }
    }

    /// For samples that are [folded](crate::Measurement::folded) about half this period. The range then ends there.
    ///
    /// With a limit beyond that, the [`Tail`] is fitted as A (e^(-E x) + e^(-E (period - x))), and the second
    /// term, the image, is taken off every sample.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let y = [0.0, 1.0, 2.0, 3.0, 4.0].map(|x: f64| (-0.5 * x).exp() + (-0.5 * (8.0 - x)).exp());
    /// let endless = Quadrature::two_point(Exp).period(8.0).to(f64::INFINITY);
    /// assert!((endless.area(&Samples::uniform(1.0, &y)?)? - 2.0).abs() < 1e-14);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn period(self, period: T) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Integrates xⁿ y, for n up to 1,000.
    ///
    /// Under the two-point rule a linear interval takes the trapezoid of the product, as in
    /// pharmacokinetics. Everywhere else the product with the curve is integrated exactly.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let y = [0.0, 1.0].map(|x: f64| x.exp());
    /// let first = Quadrature::two_point(Exp).moment(1).integrate(&Samples::uniform(1.0, &y)?)?;
    /// assert!((first.value - 1.0).abs() < 1e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn moment(self, n: usize) -> Self {
        Self { moment: n, ..self }
    }

    /// Integrates `weight(x)` y, in the manner of [`moment`](Self::moment). The weight is evaluated
    /// between the samples and along the tail, adaptively; a peak much narrower than an interval
    /// can be missed, and among over 4,096 intervals any that is narrower than one.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let y = [0.0, 1.0, 2.0, 3.0].map(|x: f64| (-x).exp());
    /// let transform = Quadrature::two_point(Exp).weight(f64::cos).to(f64::INFINITY);
    /// assert!((transform.integrate(&Samples::uniform(1.0, &y)?)?.value - 0.5).abs() < 1e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn weight(self, weight: impl Fn(T) -> T + Send + Sync + 'a) -> Self {
        Self { weight: Some(Arc::new(weight)), landscape: None, knots: None, ..self }
    }

    /// The same for a formula in one variable. It is searched for peaks, kinks and steps, so none is missed.
    ///
    /// ```
    /// # use nlquad::{Expression, Quadrature, Samples};
    /// let window = Expression::parse("exp(-((x-37)/0.01)^2)", &["x"])?;
    /// let area = Quadrature::auto().typed_weight(&window).area(&Samples::uniform(100.0, &[1.0, 1.0])?)?;
    /// assert!((area * 100.0 - std::f64::consts::PI.sqrt()).abs() < 1e-12);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn typed_weight(self, weight: &Expression) -> Self {
        let (function, landscape) = (weight.function::<T>(), Landscape::new(&weight.program()));
        let landscape = (!landscape.is_plain()).then(|| Arc::new(landscape.into()));
        Self { landscape, ..self.weight(move |x| function(&[x])) }
    }

    /// Also gives the running integral. Entry i is the initial value plus the integral from where
    /// the range starts to `x[i]`, clamped to the range. For descending x it starts at the upper limit.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let running = Quadrature::two_point(Linear).cumulative(true).initial(10.0);
    /// let area = running.integrate(&Samples::uniform(1.0, &[8.0, 4.0, 2.0])?)?;
    /// assert_eq!((area.value, area.cumulative), (9.0, Some(vec![10.0, 16.0, 19.0])));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn cumulative(self, cumulative: bool) -> Self {
        Self { cumulative, ..self }
    }

    /// Where the running integral starts; by default, 0. It is no part of the value.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let running = Quadrature::two_point(Linear).cumulative(true).initial(1.0);
    /// let area = running.integrate(&Samples::uniform(1.0, &[8.0, 4.0])?)?;
    /// assert_eq!((area.value, area.cumulative), (6.0, Some(vec![1.0, 7.0])));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn initial(self, initial: T) -> Self {
        Self { initial: Some(initial), ..self }
    }

    /// Independent error bars, one for each y, to be carried through by the [gradient](Self::gradient).
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let with_bars = Quadrature::two_point(Linear).sigma(&[3.0, 4.0]);
    /// assert_eq!(with_bars.integrate(&Samples::uniform(2.0, &[8.0, 4.0])?)?.sigma, Some(5.0));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn sigma(self, sigma: &'a [T]) -> Self {
        Self { noise: Some(Noise::Sigma(sigma)), ..self }
    }

    /// The covariance matrix of y, row after row, in place of [`sigma`](Self::sigma).
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let correlated = Quadrature::two_point(Linear).covariance(&[9.0, 12.0, 12.0, 16.0]);
    /// assert_eq!(correlated.integrate(&Samples::uniform(2.0, &[8.0, 4.0])?)?.sigma, Some(7.0));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn covariance(self, covariance: &'a [T]) -> Self {
        Self { noise: Some(Noise::Covariance(covariance)), ..self }
    }

    /// Makes a named rule estimate its [error](crate::Integral::error), at the cost of running `auto` too.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let y: Vec<f64> = (0..=10).map(|k| (0.1 * f64::from(k)).cosh()).collect();
    /// let area = Quadrature::two_point(Exp).error(true).integrate(&Samples::uniform(0.1, &y)?)?;
    /// assert!((area.value - 1_f64.sinh()).abs() <= area.error.unwrap());
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn error(self, error: bool) -> Self {
        Self { error, ..self }
    }

    /// What to do with NaN; by default, [`Missing::Error`].
    ///
    /// ```
    /// # use nlquad::{Linear, Missing, Quadrature, Samples};
    /// let gap = Samples::uniform(1.0, &[2.0, f64::NAN, 4.0])?;
    /// let bridged = Quadrature::two_point(Linear).missing(Missing::Bridge);
    /// assert_eq!(bridged.integrate(&gap)?.value, 6.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn missing(self, missing: Missing) -> Self {
        Self { missing, ..self }
    }

    /// Reads the samples in ascending order of x, whatever order they are in.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let shuffled = Samples::new(&[2.0, 0.0, 1.0], &[2.0, 8.0, 4.0])?;
    /// assert_eq!(Quadrature::two_point(Linear).sort(true).integrate(&shuffled)?.value, 9.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn sort(self, sort: bool) -> Self {
        Self { sort, ..self }
    }

    pub(crate) fn base_family(&self) -> &dyn Family<T> {
        self.family.as_deref().unwrap_or(&Exp)
    }

    /// Whether it asks for the area over all the samples, with no weight and no error bars.
    pub(crate) fn is_plain(&self) -> bool {
        (self.from.is_none() && self.to.is_none() && self.period.is_none())
            && (self.moment == 0 && self.weight.is_none() && self.noise.is_none())
            && (self.initial.is_none() || self.cumulative)
    }

    /// Whether `best` looks for a model of so many samples. Time grows as their cube.
    #[inline]
    pub(crate) fn tries_models_on(&self, samples: usize) -> bool {
        self.tries_models
            && (5..=200).contains(&samples)
            && self.linear_when == LinearWhen::Undefined
    }

    /// Whether `auto` may take the linear family where exp would pass.
    pub(crate) fn chooses_family(&self) -> bool {
        self.rule == Rule::Auto && self.family.is_none() && self.linear_when != LinearWhen::Never
    }

    /// The same rule and range on another number type. It leaves out what is asked beside the area and its error.
    pub(crate) fn converted<U: RealField>(
        &self,
        family: Box<dyn Family<U>>,
        there: fn(T) -> U,
        back: fn(U) -> T,
    ) -> Quadrature<'a, U> {
        let weight = |weight: Arc<WeightFunction<'a, T>>| -> Arc<WeightFunction<'a, U>> {
            Arc::new(move |x| there(weight(back(x))))
        };
        Quadrature {
            family: self.family.as_ref().map(|_| family.into()),
            linear_when: self.linear_when,
            log_x: self.log_x,
            from: self.from.clone().map(there),
            to: self.to.clone().map(there),
            head: self.head,
            tail: match self.tail.clone() {
                Tail::Last => Tail::Last,
                Tail::Fit => Tail::Fit,
                Tail::FitLast(samples) => Tail::FitLast(samples),
                Tail::Rate(rate) => Tail::Rate(there(rate)),
            },
            is_tail_given: self.is_tail_given,
            tries_models: self.tries_models,
            period: self.period.clone().map(there),
            moment: self.moment,
            weight: self.weight.clone().map(weight),
            landscape: self.landscape.clone(),
            knots: self.knots.as_ref().map(|knots| knots.iter().cloned().map(there).collect()),
            error: self.error,
            missing: self.missing,
            sort: self.sort,
            ..Quadrature::new(self.rule)
        }
    }

    /// The best curve that the samples allow, over the same range: the yardstick of a named rule.
    pub(crate) fn reference(&self) -> Self {
        let is_built_in = self.base_family().kind() != crate::family::Kind::Other;
        Self {
            rule: Rule::Auto,
            family: self.family.clone().filter(|_| !is_built_in),
            linear_when: LinearWhen::Undefined,
            ..self.clone()
        }
    }
}

impl<T: RealField> fmt::Debug for Quadrature<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Quadrature")
            .field("rule", if self.tries_models { &Rule::Best } else { &self.rule })
            .field("family", &self.family.as_ref().map(|family| family.name()))
            .finish_non_exhaustive()
    }
}
