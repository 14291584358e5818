//! The tails of short curves on one grid, one in each lane.

use simba::scalar::RealField;

use super::curve::TailCurve;
use super::drift::{Drift, LEAST_SAMPLES};
use super::fit::{Regression, window};
use super::points::{Points, Step, X, Y};
use super::search::{site, unit};
use crate::samples::data::{Scope, Tail};
use crate::scalar::infinity;

/// The most lanes in a vector.
const LANES: usize = 16;

pub(crate) struct TailGang<'a, T: RealField> {
    scope: &'a Scope<'a, T>,
    points: Points<T>,
    /// The last x as the points have it, and the unit.
    origin: [T; 2],
}

impl<'a, T: RealField> TailGang<'a, T> {
    /// For curves with the grid and the options of the `scope`, unless those ask for no valid tail.
    pub fn new(scope: &'a Scope<'a, T>) -> Option<Self> {
        let (record, log_x) = (&scope.record, scope.options.log_x);
        let is_valid = match &scope.options.tail {
            Tail::Rate(rate) => rate.is_finite() && *rate > T::zero(),
            tail => !matches!(tail, Tail::FitLast(0 | 1)),
        };
        let mut points = Points::across(record.len()).filter(|_| is_valid)?;
        (0..record.len()).for_each(|row| points.page.fill_row(X, row, site(record, row, log_x)));
        Some(Self {
            scope,
            points,
            origin: [site(record, record.last(), log_x), unit(record, log_x)],
        })
    }

    pub fn lanes(&self) -> usize {
        self.points.page.layout.stride
    }

    /// The cells for y, a row of lanes for each sample.
    pub fn y(&mut self) -> &mut [T] {
        self.points.page.column_mut(Y)
    }

    /// Appends the tail of each lane, and if asked its drift. A curve that gets none has to
    /// be taken on its own.
    pub fn fit(
        &mut self,
        tails: &mut Vec<Option<TailCurve<T>>>,
        drifts: Option<&mut Vec<Option<Drift<T>>>>,
    ) {
        let (options, last, lanes) = (self.scope.options, self.scope.record.last(), self.lanes());
        let ([x, unit], mut peaks, mut wanted) = (self.origin.clone(), [0; LANES], None);
        // Row by row, the lanes' comparisons overlap and need no branch.
        let y = &self.points.page.column(Y)[..(last + 1) * lanes];
        let signs: [T; LANES] =
            std::array::from_fn(|lane| y[last * lanes + lane.min(lanes - 1)].clone().signum());
        let mut highest: [T; LANES] = std::array::from_fn(|_| -infinity::<T>());
        for row in 0..=last {
            for (lane, y) in y[row * lanes..][..lanes].iter().take(LANES).enumerate() {
                let height = y.clone() * signs[lane].clone();
                let rises = height > highest[lane];
                peaks[lane] = std::hint::select_unpredictable(rises, row, peaks[lane]);
                highest[lane] = if rises { height } else { highest[lane].clone() };
            }
        }
        for (lane, peak) in peaks[..lanes].iter().enumerate() {
            let y = self.points.page.cell(Y, last, lane).clone();
            let start;
            (start, wanted) = window(options, [0, last], || *peak).unwrap_or((last, None));
            self.points.set_origin(lane, [x.clone(), y, unit.clone()]);
            self.points.aim(lane, start, wanted);
        }
        self.points.run(Step::Convert(options.log_x));
        self.points.clear();
        self.points.run(Step::Choose);
        let (first, end) = (tails.len(), self.scope.record.x(last));
        for lane in 0..lanes {
            let y = self.points.page.cell(Y, last, lane).clone();
            let fitted = match &options.tail {
                Tail::Rate(rate) => Some((rate.clone(), None)),
                _ => (self.points.choice(lane))
                    .and_then(|choice| Regression::of(choice, unit.clone(), wanted))
                    .map(|(rate, regression)| (rate, Some(regression))),
            };
            tails.push(
                fitted.map(|fitted| TailCurve::through([end.clone(), y], fitted, options.log_x)),
            );
        }
        let Some(drifts) = drifts else { return };
        for (lane, tail) in tails[first..].iter().enumerate() {
            let wanted = tail.as_ref().map_or(0, TailCurve::samples).max(LEAST_SAMPLES);
            self.points.aim(lane, peaks[lane] + 1, Some(wanted));
        }
        self.points.clear();
        self.points.run(Step::Choose);
        self.points.run(Step::Measure);
        drifts.extend((0..lanes).map(|lane| {
            Drift::new(&self.points.choice(lane)?.line, self.points.sums(lane), unit.clone())
        }));
    }
}
