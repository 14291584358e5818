//! The numbers of a table, and the curves that they make.

use std::borrow::Cow;
use std::collections::HashMap;

use nlquad::Measurement;

use super::clock::Clock;
use super::groups::{Groups, JOINT};
use super::lines::Lines;
use crate::failure::Failure;
use crate::precision::Number;
use crate::table::arguments::BelowLimit;
use crate::table::text::time::Moment;

/// The columns that are used, with the rows of each group together.
pub struct Dataset<T> {
    pub(super) series: Vec<Vec<T>>,
    pub(super) plans: Vec<Plan<T>>,
    /// For the series that hold times.
    pub(super) clocks: HashMap<usize, Clock>,
    /// The names of the columns that label the groups.
    pub keys: Vec<String>,
    pub(super) groups: Groups,
    pub(super) lines: Lines,
    pub(super) damage: Damage,
    pub(super) shape: Shape,
    pub(super) blq: Option<BelowLimit>,
    /// Whether a cell such as `BLQ` was read as missing.
    pub has_blq: bool,
    /// What to do about an x that is out of order, if a column would part the curves.
    pub parting: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Columns,
    /// Each curve has its own length.
    Pairs,
    /// Each row is a group, in the one series.
    Rows,
}

/// Where one curve of each group has its numbers.
pub(super) struct Plan<T> {
    pub names: [String; 2],
    pub x: Axis<T>,
    pub y: usize,
    pub sigma: Option<usize>,
}

pub(super) enum Axis<T> {
    Step(T),
    Series(usize),
    Header(Vec<T>),
}

/// The first fault of a group in each series, or under `None` in the shape of a row.
pub(super) type Damage = HashMap<(u32, Option<usize>), String>;

pub enum Abscissae<'a, T: Clone> {
    /// The value of `--dx`.
    Step(T),
    Values(Cow<'a, [T]>),
}

/// One column of one group. Missing cells are NaN.
pub struct Curve<'a, T: Clone> {
    /// The parts of its key, joined by `/`.
    pub group: Option<String>,
    /// The name of the column, or its number where it has none.
    pub column: Cow<'a, str>,
    /// Likewise; `x` under `--dx`.
    pub x_name: &'a str,
    pub x: Abscissae<'a, T>,
    pub y: Cow<'a, [T]>,
    pub sigma: Option<Cow<'a, [T]>>,
    /// What x and y are copies of, once they have been averaged or folded, or have a covariance.
    pub measurement: Option<Box<Measurement<T>>>,
    /// The line of each sample then.
    lines: Vec<u64>,
    /// The row in its group of each sample, if some were dropped.
    kept: Option<Vec<usize>>,
    number: usize,
    plan: &'a Plan<T>,
    pub dataset: &'a Dataset<T>,
}

impl<'a, T: Number> Curve<'a, T> {
    /// The line of the file that holds a sample.
    pub fn line(&self, index: usize) -> u64 {
        if let Some(&line) = self.lines.get(index) {
            return line;
        }
        let (Dataset { groups, lines, shape, .. }, index) =
            (self.dataset, index.min(self.y.len().saturating_sub(1)));
        let row = groups.rows(self.number).start
            + self.kept.as_ref().and_then(|kept| kept.get(index).copied()).unwrap_or(index);
        lines.line(if *shape == Shape::Rows { self.number } else { groups.file_row(row) })
    }

    /// The name and the value of each part of its key.
    pub fn keys(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let parts =
            self.dataset.groups.names.get(self.number).into_iter().flat_map(|key| key.split(JOINT));
        self.dataset.keys.iter().map(String::as_str).zip(parts)
    }

    /// Without what tells it from other replicates.
    pub fn among_replicates(mut self) -> Self {
        let parts: Vec<_> = self.keys().map(|(_, part)| part).collect();
        self.group = (!parts.is_empty()).then(|| parts.join("/"));
        if self.dataset.shape == Shape::Rows {
            self.column = "mean".into();
        }
        self
    }

    /// The same for all replicates of one curve.
    pub fn identity(&self) -> (Vec<&'a str>, usize) {
        (self.keys().map(|(_, part)| part).collect(), self.plan.y)
    }

    /// Its `indices` are for `line`.
    pub fn measured(self, measurement: Measurement<T>, line: impl Fn(&Self, usize) -> u64) -> Self {
        Self {
            lines: measurement.indices.iter().map(|&index| line(&self, index)).collect(),
            x: Abscissae::Values(measurement.x.clone().into()),
            y: measurement.y.clone().into(),
            sigma: None,
            measurement: Some(measurement.into()),
            ..self
        }
    }

    pub fn abscissa(&self, index: usize) -> T {
        match &self.x {
            Abscissae::Step(step) => step.clone() * T::from_usize(index).unwrap_or_else(T::zero),
            Abscissae::Values(x) => x[index].clone(),
        }
    }

    /// The x of a timestamp or a duration, or what is wrong with it.
    pub fn x_at(&self, moment: Moment) -> Result<T, &'static str> {
        let (series, group) = match self.plan.x {
            Axis::Series(series) => (series, self.number),
            _ => (0, 0),
        };
        let clock = self.dataset.clocks.get(&series).ok_or("x holds no times; give a number")?;
        clock.x_at(moment, group)
    }

    /// Cells below the limit have been read as 0.
    fn apply(&mut self, action: BelowLimit) {
        let is_measured = |k: &usize| self.y[*k].is_finite() && !self.y[*k].is_zero();
        let first = (0..self.y.len()).filter(is_measured).map(|k| self.abscissa(k)).reduce(T::min);
        let stays = |&k: &usize| match action {
            _ if !self.y[k].is_zero() => true,
            BelowLimit::Standard => first.as_ref().is_none_or(|first| self.abscissa(k) <= *first),
            action => action == BelowLimit::Zero,
        };
        let kept: Vec<_> = (0..self.y.len()).filter(stays).collect();
        // A value that was not measured has no error bar of its own.
        let bar = |sigma: &[T], k: usize| {
            if self.y[k].is_zero() && !sigma[k].is_finite() { T::zero() } else { sigma[k].clone() }
        };
        self.sigma = self.sigma.as_ref().map(|sigma| kept.iter().map(|&k| bar(sigma, k)).collect());
        if kept.len() < self.y.len() {
            self.x = Abscissae::Values(kept.iter().map(|&k| self.abscissa(k)).collect());
            self.y = kept.iter().map(|&k| self.y[k].clone()).collect();
            self.kept = Some(kept);
        }
    }
}

impl<T: Number> Dataset<T> {
    pub fn has_times(&self) -> bool {
        !self.clocks.is_empty()
    }

    /// The curves by group, in order of first appearance, and then by column.
    ///
    /// A damaged cell spoils only the curves that use it. Its message names the group, the line
    /// and the column; damage to the one x or to a whole row gives one failure for the group.
    pub fn curves(&self) -> impl Iterator<Item = Result<Curve<'_, T>, Failure>> {
        (0..self.groups.ends.len()).flat_map(move |group| {
            let damage = move |series| self.damage.get(&(group as u32, series));
            let of_x = move |plan: &Plan<T>| {
                if let Axis::Series(x) = plan.x { damage(Some(x)) } else { None }
            };
            let shared =
                damage(None).or(of_x(&self.plans[0]).filter(|_| self.shape != Shape::Pairs));
            let count = if shared.is_some() { 1 } else { self.plans.len() };
            self.plans[..count].iter().map(move |plan| {
                match shared
                    .or(of_x(plan))
                    .or(damage(Some(plan.y)))
                    .or(plan.sigma.and_then(|sigma| damage(Some(sigma))))
                {
                    Some(message) => Err(Failure::data(message)),
                    None => Ok(self.curve(group, plan)),
                }
            })
        })
    }

    fn curve<'a>(&'a self, number: usize, plan: &'a Plan<T>) -> Curve<'a, T> {
        let mut rows = self.groups.rows(number);
        if self.shape == Shape::Pairs {
            rows.end = rows
                .clone()
                .rfind(|&row| self.series[plan.y][row].is_finite())
                .map_or(rows.end, |last| last + 1);
        }
        let values = |series: usize| Cow::from(&self.series[series][rows.clone()]);
        let mut curve = Curve {
            group: self.groups.names.get(number).map(|key| key.replace(JOINT, "/")),
            column: match self.shape {
                Shape::Rows => format!("line {}", self.lines.line(number)).into(),
                _ => plan.names[1].as_str().into(),
            },
            x_name: &plan.names[0],
            x: match &plan.x {
                Axis::Step(step) => Abscissae::Step(step.clone()),
                Axis::Series(x) => Abscissae::Values(values(*x)),
                Axis::Header(x) => Abscissae::Values(x[..rows.len()].into()),
            },
            y: values(plan.y),
            sigma: plan.sigma.map(values),
            measurement: None,
            lines: Vec::new(),
            kept: None,
            number,
            plan,
            dataset: self,
        };
        self.blq.into_iter().for_each(|action| curve.apply(action));
        curve
    }
}
