//! An integral as the engine finds it, before it has the words that describe it.

use simba::scalar::RealField;

use super::integral::{Extrapolation, Integral, Warning};
use crate::family::{Family, Linear};
use crate::samples::data::{Rule, Scope};
use crate::samples::piece::{Species, TailCurve};

/// What the pieces of a curve were.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outline {
    rule: Rule,
    /// The highest `Piece::rank`.
    rank: u8,
    /// Whether `auto` chose straight lines throughout.
    is_all_linear: bool,
    fallbacks: usize,
    model: Option<Species>,
}

impl Outline {
    #[inline(always)]
    pub fn new<T: RealField>(
        scope: &Scope<'_, T>,
        rank: usize,
        [intervals, fallbacks]: [usize; 2],
    ) -> Self {
        let is_all_linear = (fallbacks == intervals && intervals > 0)
            && scope.options.chooses_family()
            && !scope.options.log_x;
        Self { rule: scope.rule, rank: rank as u8, is_all_linear, fallbacks, model: None }
    }

    pub fn of_model(model: Species, degree: usize) -> Self {
        Self {
            rule: Rule::Best,
            rank: degree as u8,
            is_all_linear: false,
            fallbacks: 0,
            model: Some(model),
        }
    }
}

pub(crate) struct Finding<T> {
    pub value: T,
    pub error: Option<T>,
    pub sigma: Option<T>,
    pub outline: Outline,
    pub cumulative: Option<Vec<T>>,
    pub tail: Option<Extrapolation<T>>,
    pub warnings: Vec<Warning>,
}

impl<T: RealField> Finding<T> {
    /// That of the two-point rule with no options.
    #[inline(always)]
    pub fn of_chords(value: T, fallbacks: usize) -> Self {
        let outline =
            Outline { rule: Rule::TwoPoint, rank: 1, is_all_linear: false, fallbacks, model: None };
        let (error, sigma, cumulative, tail, warnings) = Default::default();
        Self { value, error, sigma, outline, cumulative, tail, warnings }
    }

    #[inline(always)]
    pub fn named(self, family: impl FnOnce() -> String) -> Integral<T> {
        let Self { value, error, sigma, outline, cumulative, tail, warnings } = self;
        let Outline { rule, rank, is_all_linear, fallbacks, model } = outline;
        let words = model.map(Species::words);
        let (rule, method, degree) = match (rule, usize::from(rank)) {
            (Rule::Auto, 1) => (Rule::TwoPoint, Rule::TwoPoint.word(), 1),
            // The shape-preserving curve is a cubic.
            (Rule::Auto, 2) => (Rule::Spline, "shape-preserving", 3),
            (Rule::Auto, degree) => (Rule::Spline, "local-polynomial", degree),
            (rule, degree) => (rule, words.map_or(rule.word(), |[method, _]| method), degree),
        };
        let (family, linear_intervals) = match words {
            Some([_, own]) => (own.into(), 0),
            None if is_all_linear => (Family::<T>::name(&Linear), 0),
            None => (family(), fallbacks),
        };
        Integral {
            value,
            error,
            sigma,
            rule,
            method,
            degree,
            family,
            linear_intervals,
            cumulative,
            tail,
            warnings,
        }
    }
}

impl<T: RealField> Extrapolation<T> {
    /// For a tail with the area `beyond`, beside the `rest` of the integral.
    #[inline]
    pub(crate) fn new(tail: &TailCurve<T>, scope: &Scope<'_, T>, [beyond, rest]: [&T; 2]) -> Self {
        let (part, regression) = (beyond.clone().abs(), tail.regression.as_ref());
        Self {
            rate: tail.rate.clone(),
            samples: tail.samples(),
            share: if part.is_zero() { part } else { part.clone() / (part + rest.clone().abs()) },
            adjusted_r_squared: regression.and_then(|line| line.adjusted_r_squared.clone()),
            first_x: tail.first().map(|position| scope.record.x(position)),
        }
    }
}
