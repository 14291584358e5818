//! The best fits of 0, 1, 2, ... terms, and the evidence for each.

use simba::scalar::RealField;

use super::approximant::{Series, expansion_points};
use super::defect::Defect;
use super::least_squares::{Fit, Goal};
use super::model::{MAX_TERMS, Model, compare};
use super::noise::Scatter;
use super::options::Noise;
use super::record::{Points, Record};
use super::residuals::Statistics;
use crate::scalar::{count, int, ratio};
use crate::{Error, Exp, Quadrature, Result};

/// The evidence that a further term needs: a chance of e⁻⁶, or 1 in 400.
pub(super) const EVIDENCE_FOR_TERM: usize = 12;

const ON_COARSE: Goal = Goal::Selection(80);
const ON_ALL: Goal = Goal::Selection(12);

/// The best fit of one count of terms.
pub(super) struct Candidate<T> {
    pub fit: Fit<T>,
    pub scatter: Scatter<T>,
    pub statistics: Statistics<T>,
    pub defect: Option<Defect>,
    /// For this fit, against the last supported one below it.
    pub evidence: T,
    pub is_supported: bool,
}

impl<T: RealField> Candidate<T> {
    fn new(record: &Record<T>, points: &Points<T>, fit: Fit<T>, scatter: Scatter<T>) -> Self {
        let statistics = Statistics::new(record, points, &fit);
        let defect = Defect::find(record, &fit, &statistics);
        Self { fit, scatter, statistics, defect, evidence: T::zero(), is_supported: true }
    }
}

pub(super) struct NestedFits<'a, T> {
    pub record: &'a Record<T>,
    /// Candidate n has n terms.
    pub candidates: Vec<Candidate<T>>,
    noise: Noise,
    thinned: Points<T>,
    series: Vec<Series<T>>,
}

impl<'a, T: RealField> NestedFits<'a, T> {
    pub fn new(record: &'a Record<T>, noise: Noise) -> Result<Self> {
        let points = &record.points;
        let fit = Fit::new(record, points, Vec::new()).ok_or(Error::Overflow)?;
        let series = Series::each(
            &Quadrature::two_point(Exp),
            &points.coarse(&fit.model),
            &expansion_points(record, 1),
            record.most_terms.min(MAX_TERMS),
            record.has_background,
        );
        let candidates = vec![Candidate::new(record, points, fit, Scatter::constant())];
        Ok(Self { record, candidates, noise, thinned: points.thinned(), series })
    }

    /// The highest rung that the samples support.
    pub fn supported(&self) -> &Candidate<T> {
        self.candidates
            .iter()
            .rfind(|candidate| candidate.is_supported)
            .unwrap_or(&self.candidates[0])
    }

    /// Adds rungs up to `least` terms, and on up to `most` while more terms may help.
    pub fn climb(&mut self, least: usize, most: usize) {
        let mut repairs = 0..MAX_TERMS;
        while self.candidates.len() <= most.min(self.record.most_terms).min(MAX_TERMS)
            && (self.candidates.len() <= least || self.is_promising())
        {
            let Some((mut model, scatter)) = self.next_model() else { return };
            // A rung that was a local minimum is built again.
            while let Some(better) = self.better_below(&model, &scatter) {
                if repairs.next().is_none() {
                    break;
                }
                self.candidates.pop();
                model = better;
            }
            let Some(candidate) = self.select_model(&model, scatter) else { return };
            self.candidates.push(candidate);
        }
    }

    fn is_promising(&self) -> bool {
        let supported = self.supported();
        let from_top = || self.candidates.iter().rev();
        // Ever more terms approach an oscillation, as a polynomial does.
        let is_hopeless =
            from_top().take_while(|candidate| candidate.defect.is_some()).count() >= 4;
        // Terms of opposite signs may help only as a pair, and few samples may show no pattern.
        let looks_ahead = supported.statistics.is_rough()
            || supported.defect.is_some()
            || supported.fit.model.terms() == 0
            || supported.fit.freedom < 16;
        let failures = from_top().take_while(|candidate| !candidate.is_supported).count();
        let is_unfinished = from_top().take(1).any(|candidate| candidate.statistics.is_rough());
        let patience = if is_unfinished { 3 } else { usize::from(looks_ahead) };
        !from_top().any(|candidate| candidate.statistics.is_exact)
            && !is_hopeless
            && failures <= patience
    }

    fn next_model(&self) -> Option<(Model<T>, Scatter<T>)> {
        let below = self.candidates.last()?;
        // Weights from the rung below may excuse the very samples that show another term.
        let mut searches = vec![self.search(&below.fit.model, below.scatter.clone())];
        if below.scatter.law != Noise::Constant {
            searches.push(self.search(&below.fit.model, Scatter::constant()));
        }
        let surprise =
            |(model, scatter): &(Model<T>, Scatter<T>)| scatter.surprise(&self.thinned, model);
        searches.into_iter().flatten().min_by(|a, b| compare(&surprise(a), &surprise(b)))
    }

    /// What leaving a term out of `model` leads to, if that is clearly better than the top rung.
    fn better_below(&self, model: &Model<T>, scatter: &Scatter<T>) -> Option<Model<T>> {
        let below = &self.candidates.last().filter(|_| model.terms() > 1)?.fit.model;
        let coarse = scatter.weigh(&self.record.points, model).coarse(model);
        let without = |k: usize| [&model.rates[..k], &model.rates[k + 1..]].concat();
        let starts: Vec<_> = (0..model.terms()).map(without).collect();
        let found = self.descend(&coarse, self.nearest(&coarse, &starts, 1))?;
        let known =
            self.descend(&coarse, vec![Fit::new(self.record, &coarse, below.rates.clone())?])?;
        let gain = known.squares - found.squares.clone() - known.rounding;
        (gain * count(found.freedom) > found.squares * int(4)).then_some(found.model)
    }

    /// The next rung, fitted to all the points from `guide`.
    fn select_model(&self, guide: &Model<T>, scatter: Scatter<T>) -> Option<Candidate<T>> {
        let record = self.record;
        let points = scatter.weigh(&record.points, guide);
        let coarse = points.coarse(guide);
        let fit_from = |start: &Model<T>| {
            let near =
                Fit::new(record, &coarse, start.rates.clone())?.refined(record, &coarse, ON_COARSE);
            Some(Fit::new(record, &points, near.model.rates)?.refined(record, &points, ON_ALL))
        };
        let mut candidate = Candidate::new(record, &points, fit_from(guide)?, scatter);

        // The rival is fitted again, since only sums of squares under the same weights compare.
        let rival = &self.supported().fit.model;
        let fall =
            fit_from(rival).map_or_else(T::zero, |fit| fit.squares - candidate.fit.squares.clone());
        candidate.evidence = candidate.statistics.evidence(fall);
        let added = guide.terms() - rival.terms();
        // A handful of samples proves little, yet a term that explains nearly all of them is no noise.
        let explained = -candidate.statistics.unexplained.clone().ln();
        let explains_all = guide.terms() == 1
            && !candidate.statistics.bars_hold
            && explained * count(candidate.fit.freedom.max(3)) > count(EVIDENCE_FOR_TERM);
        candidate.is_supported =
            explains_all || candidate.evidence > count(EVIDENCE_FOR_TERM * added);
        Some(candidate)
    }

    /// A model with one term more than `below`, and the scatter about it.
    fn search(&self, below: &Model<T>, mut scatter: Scatter<T>) -> Option<(Model<T>, Scatter<T>)> {
        let poles =
            self.series.iter().filter_map(|series| series.starting_rates(below.terms() + 1));
        let mut coarse = scatter.weigh(&self.record.points, below).coarse(below);
        let mut starts = self.nearest(&coarse, &poles.collect::<Vec<_>>(), 2);
        starts.extend(self.nearest(&coarse, &self.widened(&below.rates), 3));
        let mut model = self.descend(&coarse, starts)?.model;
        // The weights follow from the fit, and the fit from the weights.
        for _ in 0..4 {
            let estimate = Scatter::estimate(self.record, &self.thinned, &model, self.noise);
            if std::mem::replace(&mut scatter, estimate).resembles(&scatter) {
                break;
            }
            coarse = scatter.weigh(&self.record.points, &model).coarse(&model);
            let start = Fit::new(self.record, &coarse, model.rates)?;
            model = start.refined(self.record, &coarse, ON_COARSE).model;
        }
        Some((model, scatter))
    }

    /// These rates and one more: below them, above them, or in a gap. Noise ruins the high moments
    /// first, so a weak term may be found from here where no approximant shows it.
    fn widened(&self, rates: &[T]) -> Vec<Vec<T>> {
        let angles: Vec<T> = rates.iter().map(|rate| rate.clone().asinh()).collect();
        let between = angles.windows(2).map(|pair| (pair[0].clone() + pair[1].clone()) / int(2));
        let below = angles.first().map(|first| first.clone() - T::one());
        let above = angles.last().map(|last| last.clone() + T::one());
        let ends = [int(-3), ratio(1, 4), self.record.first_step.clone().recip() / int(2)];
        let further = between.chain(below).chain(above).map(T::sinh).chain(ends);
        further.map(|rate| [rates, &[rate]].concat()).collect()
    }

    /// The fits of the `keep` starts that lie nearest the points.
    fn nearest(&self, points: &Points<T>, starts: &[Vec<T>], keep: usize) -> Vec<Fit<T>> {
        let fits = starts.iter().filter_map(|rates| Fit::new(self.record, points, rates.clone()));
        let mut fits: Vec<_> =
            fits.map(|fit| fit.refined(self.record, points, Goal::Selection(1))).collect();
        fits.sort_by(|a, b| compare(&a.squares, &b.squares));
        fits.truncate(keep);
        fits
    }

    fn descend(&self, points: &Points<T>, starts: Vec<Fit<T>>) -> Option<Fit<T>> {
        let fits = starts.into_iter().map(|fit| fit.refined(self.record, points, ON_COARSE));
        fits.min_by(|a, b| compare(&a.squares, &b.squares))
    }

    /// The fit of so many terms to the last digit, with its weighted points.
    pub fn polish(&self, terms: usize) -> Option<(Candidate<T>, Points<T>)> {
        let (record, candidate) = (self.record, self.candidates.get(terms)?);
        // The residuals of too few terms are no noise, so a sound larger fit sets the weights.
        let is_better =
            |best: &&Candidate<T>| best.fit.model.terms() > terms && best.defect.is_none();
        let guide = Some(self.supported()).filter(is_better).unwrap_or(candidate);
        let scatter = guide.scatter.clone();
        let points = scatter.weigh(&record.points, &guide.fit.model);
        let fit = Fit::new(record, &points, candidate.fit.model.rates.clone())?;
        let fit = fit.refined(record, &points, Goal::LastDigit);
        Some((Candidate::new(record, &points, fit, scatter), points))
    }
}
