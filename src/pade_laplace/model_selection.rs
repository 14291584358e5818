//! Which fit is the answer, or why none is.

use simba::scalar::RealField;

use super::defect::Defect;
use super::messages::{Warning, counted, refusal};
use super::model::MAX_TERMS;
use super::model::{dot, largest};
use super::nested_fits::{Candidate, EVIDENCE_FOR_TERM, NestedFits};
use super::record::{Points, Record};
use crate::scalar::{count, int, ratio};
use crate::{Error, Result};

/// The polished fit, its weighted points, and the reasons to doubt it.
pub(super) struct Selection<T> {
    pub candidate: Candidate<T>,
    pub points: Points<T>,
    pub warnings: Vec<Warning>,
}

impl<T: RealField> Selection<T> {
    pub fn reach(nested: &mut NestedFits<'_, T>, asked: Option<usize>) -> Result<Self> {
        let (terms, warning) = match asked {
            Some(terms) => (terms, check_count(nested, terms)?),
            None => choose_count(nested)?,
        };
        let record = nested.record;
        let (candidate, points) = nested.polish(terms).ok_or_else(|| too_many(nested, terms))?;
        if let Some(defect) = candidate.defect {
            return Err(no_sum(defect.reason(terms, record.has_background)));
        }
        if !candidate.fit.is_within(10) {
            let reason = format!(
                "least squares does not settle for {}, as for a continuum of rates; set `terms` \
                 lower, or work with more digits",
                counted(terms)
            );
            return Err(Error::NoConvergence { reason });
        }

        let Candidate { fit, statistics, .. } = &candidate;
        let errors = fit.errors(statistics.variance.clone());
        let is_imprecise = |j: usize| {
            errors.rate(j) * int(2) > fit.model.rates[j]
                || errors.amplitude(j, &T::zero()) * int(2) > fit.model.amplitudes[j].clone().abs()
        };
        let is_short = terms == record.most_terms || (terms > 1 && fit.freedom < 4);
        let is_scattered =
            fit.freedom < 30 && statistics.unexplained > ratio(1, 25) && !statistics.bars_hold;
        let is_at_limit = asked.is_none()
            && !statistics.is_exact
            && (terms == MAX_TERMS || (is_short && !statistics.bars_hold));
        let is_systematic = statistics.is_systematic || statistics.misfit > ratio(1, 50);
        let warnings = [
            warning,
            points
                .correlation
                .as_ref()
                .and_then(|own| own.kept)
                .map(|kept| Warning::FewReplicates { kept }),
            is_at_limit.then_some(Warning::AtLimit),
            (is_systematic && warning.is_none()).then_some(Warning::Systematic),
            (is_scattered && warning.is_none()).then_some(Warning::Scattered),
            (record.has_sigma && !statistics.bars_hold).then_some(Warning::BarsTooSmall),
            statistics.outlier.map(|k| Warning::Outlier { index: record.indices[k] }),
            (0..terms).any(is_imprecise).then_some(Warning::Imprecise),
        ];
        Ok(Self { warnings: warnings.into_iter().flatten().collect(), candidate, points })
    }
}

fn choose_count<T: RealField>(nested: &mut NestedFits<'_, T>) -> Result<(usize, Option<Warning>)> {
    nested.climb(1, MAX_TERMS);
    // One term can always be fitted, unless the numbers are out of range.
    nested.candidates.get(1).ok_or(Error::Overflow)?;
    let (record, best) = (nested.record, nested.supported());
    let terms = best.fit.model.terms();
    if terms == 0 && best.statistics.bars_hold {
        return Err(no_sum(WITHIN_BARS));
    }
    if best.statistics.misfit > ratio(1, 50) {
        return Err(match best.statistics.outlier {
            _ if ends_highest(record) => no_sum(GROWTH),
            Some(k) if k > 0 => {
                Error::Sample { index: record.indices[k], reason: no_sum(OUTLIER).to_string() }
            }
            _ => no_sum(PATTERN),
        });
    }
    let Some(defect) = best.defect else {
        return if terms == 0 { Err(no_sum(NOISE)) } else { Ok((terms, None)) };
    };
    // A sound fit stands if what it lacks is doubtful, or is on the whole within the scatter or 2%
    // of the curve.
    let sound = nested.candidates[1..terms]
        .iter()
        .rfind(|candidate| candidate.is_supported && candidate.defect.is_none());
    let stands = |sound: &&Candidate<T>| {
        let (lesser, greater) = (&sound.fit.model, &best.fit.model);
        let points = best.scatter.weigh(&record.points, greater);
        let deviation = best.statistics.variance.clone().sqrt();
        let distance = |(t, weight): (&T, &T)| {
            let allowed = (lesser.size_at(t) / int(50)).max(deviation.clone() / weight.clone());
            (lesser.at(t) - greater.at(t)) / allowed
        };
        let distances: Vec<T> = points.t.iter().zip(&points.weights).map(distance).collect();
        let is_near = dot(&distances, &distances) * int(2) < count(points.len());
        let above = nested.candidates[lesser.terms() + 1..]
            .iter()
            .filter(|candidate| candidate.is_supported);
        let evidence = above.fold(T::zero(), |sum, candidate| sum + candidate.evidence.clone());
        sound.statistics.misfit <= ratio(1, 50)
            && (evidence < count((terms - lesser.terms() + 1) * EVIDENCE_FOR_TERM) || is_near)
    };
    match (sound.filter(stands), defect) {
        (Some(sound), Defect::Level) if !record.has_background => {
            Ok((sound.fit.model.terms(), Some(Warning::Offset)))
        }
        (Some(sound), _) => Ok((sound.fit.model.terms(), Some(Warning::Remainder))),
        (None, Defect::Merged | Defect::Growing) if ends_highest(record) => Err(no_sum(GROWTH)),
        (None, _) => Err(no_sum(defect.reason(terms, record.has_background))),
    }
}

/// The caller's count stands unless its fit is unsound, or far from samples that no count fits.
fn check_count<T: RealField>(
    nested: &mut NestedFits<'_, T>,
    terms: usize,
) -> Result<Option<Warning>> {
    nested.climb(terms, terms + 1);
    let is_plausible = |candidate: &Candidate<T>| {
        candidate.defect.is_none() && candidate.statistics.misfit < ratio(1, 10)
    };
    if !nested.candidates.get(terms).is_some_and(is_plausible)
        || nested.supported().fit.model.terms() == 0
    {
        let (chosen, _) = choose_count(nested)?;
        match nested.candidates.get(terms).map(|candidate| candidate.defect) {
            Some(None) => {}
            Some(Some(_)) if chosen > terms => {
                return Err(refusal(format!(
                    "the best fit of {} is no sum of decaying exponentials, but that of {chosen} is; \
                     raise `terms`, or leave it out",
                    counted(terms)
                )));
            }
            _ => return Err(too_many(nested, terms)),
        }
    }
    let best = nested.supported();
    Ok(match (best.fit.model.terms().cmp(&terms), best.defect) {
        (std::cmp::Ordering::Less, _) => Some(Warning::TooManyTerms),
        (std::cmp::Ordering::Equal, _) => None,
        (_, None) => Some(Warning::TooFewTerms),
        (_, Some(Defect::Level)) if !nested.record.has_background => Some(Warning::Offset),
        (_, Some(_)) => Some(Warning::Remainder),
    })
}

fn too_many<T: RealField>(nested: &NestedFits<'_, T>, terms: usize) -> Error {
    let is_sound = |candidate: &Candidate<T>| candidate.is_supported && candidate.defect.is_none();
    let sound = nested.candidates.iter().rposition(is_sound).unwrap_or(0);
    refusal(format!(
        "the samples support {}, and the best fit of {terms} has a term that grows, merges with \
         another or has no measurable rate; lower `terms`, or leave it out",
        counted(sound)
    ))
}

/// Whether the last tenth of the record stands well above all of its first half.
fn ends_highest<T: RealField>(record: &Record<T>) -> bool {
    let y = &record.points.y;
    largest(&y[y.len() - y.len().div_ceil(10)..]) > largest(&y[..y.len() / 2]) * ratio(5, 4)
}

fn no_sum(reason: &str) -> Error {
    refusal(format!("no sum of decaying exponentials fits: {reason}"))
}

const GROWTH: &str = "the samples grow with x; check the columns, and the direction of x";
const NOISE: &str = "no term stands out from the scatter, so the samples are noise, or an \
                     oscillation or another shape with too few samples to show it";
const PATTERN: &str = "the samples swing about the best fit, as for an oscillation, a peak or a \
                       step; if part of them decays, choose it with `from` and `to`";
const OUTLIER: &str = "this sample lies far from the best fit; correct it, or choose a range \
                       without it by `from` and `to`";
const WITHIN_BARS: &str = "no term stands out from the error bars, so the samples are noise; check \
                           that the bars are standard deviations, and not weights";
