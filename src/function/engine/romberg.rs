//! The composite two-point rule, extrapolated to a step of zero, as in Romberg's method (1955).
//!
//! q1 is symmetric, so the composite rule's error is a series in h², and polynomial extrapolation
//! in h² removes one term with each rung.

use std::collections::HashMap;
use std::f64::consts::{LN_2, PI};

use num_integer::Integer;
use simba::scalar::RealField;

use super::Total;
use super::adaptive::{Estimate, Piece, Stage};
use super::grid::{Grid, mean};
use super::member::{PROBE_PARTS, PROBES};
use super::work::{Anchor, Sample, Span, Work};
use crate::family::{Family, Linear};
use crate::function::Reason;
use crate::function::size::Size;
use crate::scalar::{Sum, count, int, midpoint};

const FEWEST_RUNGS: usize = 5;

pub struct Extrapolation<'a, T> {
    grid: Grid<T>,
    /// Samples by their fraction of the span in lowest terms, so that rungs share them.
    samples: HashMap<(usize, usize), Sample<T>>,
    /// The count of steps on each rung.
    steps: Vec<usize>,
    /// The family's table, while it passes through all samples, and the linear family's. Near a
    /// zero of the integrand an exponential converges slowly, and a line takes over.
    tables: Vec<Table<'a, T>>,
    family: &'a dyn Family<T>,
    most_steps: usize,
    /// The bits that the best table had right, after each rung.
    gains: Vec<f64>,
    estimate: Estimate<T>,
}

/// The last row of Neville's table.
struct Table<'a, T> {
    family: &'a dyn Family<T>,
    row: Vec<Sample<T>>,
    /// The last changes in the extrapolated mean, the oldest first.
    changes: [Size; 4],
}

impl<T: RealField> Table<'_, T> {
    fn add_rung(&mut self, samples: &[Sample<T>], steps: &[usize], jitter: Size, work: &Work<T>) {
        let n = samples.len() - 1;
        let (mut sum, mut noise) = (Sum::new(), Size::ZERO);
        for pair in samples.windows(2) {
            let mean = mean(self.family, [&pair[0], &pair[1]], work);
            sum.add(mean.y);
            noise += mean.noise;
        }
        let noise = noise / Size::new(n as f64) + jitter;
        let mut row = vec![Sample { y: sum.value() / count(n), noise }];
        for (coarse, &m) in self.row.iter().zip(steps.iter().rev()) {
            let fine = &row[row.len() - 1];
            let change = (fine.y.clone() - coarse.y.clone()) * count(m * m) / count(n * n - m * m);
            // The weights alternate in sign, so this recurrence sums their sizes exactly.
            let factor = Size::new((m * m) as f64 / (n * n - m * m) as f64);
            let noise = fine.noise + (fine.noise + coarse.noise) * factor;
            row.push(Sample { y: fine.y.clone() + change, noise });
        }
        if let (Some(old), Some(new)) = (self.row.last(), row.last()) {
            self.changes.rotate_left(1);
            self.changes[3] = work.goal.part.size(&(new.y.clone() - old.y.clone()));
        }
        self.row = row;
    }

    /// Unless the changes fall fast, as they do not at a kink, the error may exceed any one of them.
    fn truncation(&self) -> Size {
        let [oldest, older, old, last] = self.changes;
        let is_falling =
            older + old + last <= oldest.shifted(-3.0) && old + last <= oldest.shifted(-8.0);
        if is_falling {
            (older.shifted(-5.0) + old + last).shifted(2.0)
        } else {
            (oldest + older + old + last).shifted(2.0)
        }
    }
}

impl<'a, T: RealField> Extrapolation<'a, T> {
    fn new(span: Span<T>, family: &'a dyn Family<T>, work: &mut Work<T>) -> Self {
        let table = |family| Table { family, row: Vec::new(), changes: [Size::INFINITE; 4] };
        Self {
            grid: Grid::new(span, work),
            samples: HashMap::new(),
            steps: Vec::new(),
            tables: vec![table(family), table(&Linear)],
            family,
            most_steps: 32 + work.bits() as usize / 2,
            gains: Vec::new(),
            estimate: Estimate::unknown(),
        }
    }

    /// The span in two unequal parts. On the whole of it, equal steps would cancel a pair of poles
    /// that lie opposite each other.
    pub fn lopsided(span: Span<T>, family: &'a dyn Family<T>, work: &mut Work<T>) -> Vec<Self> {
        let Span { lower, upper, depth } = span.clone();
        let share = count::<T>(PROBES[5] / 2) / count(PROBE_PARTS);
        let middle = Anchor::inside(lower.x.clone() + (upper.x.clone() - lower.x.clone()) * share);
        if !(lower.x < middle.x && middle.x < upper.x) {
            return vec![Self::new(span, family, work)];
        }
        [(lower, middle.clone()), (middle, upper)]
            .map(|(lower, upper)| Self::new(Span { lower, upper, depth }, family, work))
            .into()
    }

    /// Steps that grow by a ratio r magnify rounding errors by about exp(π²/(8 ln r)), so spare
    /// precision buys a slower growth, down to 1, 2, 3, ...
    fn next_steps(&self, work: &Work<T>) -> usize {
        let spare_bits = (-work.epsilon.0 - work.bits() - 16.0).max(4.0);
        let ratio = (PI * PI / (8.0 * LN_2 * spare_bits)).exp();
        self.steps.last().map_or(1, |&n| (n + 1).max((n as f64 * ratio).round() as usize))
    }

    fn sample(&mut self, index: usize, n: usize, work: &mut Work<T>) -> Result<Sample<T>, Reason> {
        let common = index.gcd(&n);
        let key = (index / common, n / common);
        if let Some(sample) = self.samples.get(&key) {
            return Ok(sample.clone());
        }
        let sample = self.grid.at(key.0, key.1, work)?;
        self.samples.insert(key, sample.clone());
        Ok(sample)
    }

    /// Equal steps may all miss an oscillation. Between them, a resolved integrand is no further
    /// from its chord than its second differences; this is the distance where it is further.
    fn aliased(&mut self, samples: &[Sample<T>], work: &mut Work<T>) -> Result<Size, Reason> {
        let (n, part) = (samples.len() - 1, work.goal.part);
        let curvature = |y: &[Sample<T>]| {
            let second = y[0].y.clone() + y[2].y.clone() - y[1].y.clone() * int(2);
            part.size(&second) + (y[0].noise + y[2].noise + work.fine * part.scale(&y[1].y))
        };
        let allowed = samples.windows(3).map(curvature).fold(Size::ZERO, Size::max).shifted(2.0);
        let mut worst = Size::ZERO;
        for &probe in &PROBES[3..5] {
            let (index, rest) = (probe * n).div_rem(&PROBE_PARTS);
            let (a, b) = (samples[index].y.clone(), samples[index + 1].y.clone());
            let chord = Linear.between(a, b, count::<T>(rest) / count(PROBE_PARTS));
            worst = worst.max(part.size(&(self.sample(probe, PROBE_PARTS, work)?.y - chord)));
        }
        Ok(if worst > allowed { worst } else { Size::ZERO })
    }
}

impl<T: RealField> Piece<T> for Extrapolation<'_, T> {
    fn span(&self) -> &Span<T> {
        &self.grid.span
    }

    fn estimate(&self) -> &Estimate<T> {
        &self.estimate
    }

    fn sibling(&self, span: Span<T>, work: &mut Work<T>) -> Self {
        Self::new(span, self.family, work)
    }

    fn refine(&mut self, work: &mut Work<T>) -> Result<(), Reason> {
        let (n, part) = (self.next_steps(work), work.goal.part);
        let samples: Vec<_> = (0..=n).map(|k| self.sample(k, n, work)).collect::<Result<_, _>>()?;
        let aliased = if n > 1 { self.aliased(&samples, work)? } else { Size::ZERO };
        let heights: Vec<_> = samples.iter().map(|sample| part.read(&sample.y)).collect();
        let variation: Size = heights.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let jitter = variation * self.grid.grain / Size::of(&self.grid.width);

        self.tables.retain(|table| {
            samples.windows(2).all(|pair| table.family.passes_through(&pair[0].y, &pair[1].y))
        });
        for table in &mut self.tables {
            table.add_rung(&samples, &self.steps, jitter, work);
        }
        self.steps.push(n);

        let best = self.tables.iter().min_by(|a, b| a.truncation().0.total_cmp(&b.truncation().0));
        let Some((table, top)) = best.and_then(|table| Some((table, table.row.last()?))) else {
            return Err(Reason::Overflow);
        };
        let unit = part.scale(&self.grid.width);
        let height = heights.iter().map(|y| y.size).sum::<Size>() / Size::new(n as f64 + 1.0);
        let total = Total {
            value: top.y.clone() * self.grid.width.clone(),
            mass: height * unit,
            noise: (top.noise + work.fine * height) * unit,
            truncation: (table.truncation() + aliased) * unit,
        };
        if !total.value.is_finite() {
            return Err(Reason::Overflow);
        }
        self.gains.push((total.mass / total.truncation).0);
        let is_searching = total.mass == Size::ZERO && n < self.most_steps;
        let stage = if self.steps.len() < FEWEST_RUNGS || is_searching {
            Stage::Young
        } else if total.truncation <= total.noise.shifted(4.0) {
            Stage::Settled
        } else {
            Stage::Open
        };
        self.estimate = Estimate { total, stage, tail: None };
        Ok(())
    }

    /// Halving a span gains two bits a rung, and the cost grows as the square of the rungs: below
    /// four bits a rung, two halves are the cheaper.
    fn split_point(&self) -> Option<T> {
        let is_slow = match self.gains[..] {
            [_, _, _, .., earlier, _, _, _, last] => last - earlier < 16.0,
            _ => false,
        };
        let is_long = self.steps.last().is_some_and(|&n| n >= self.most_steps);
        let Span { lower, upper, .. } = &self.grid.span;
        ((is_slow || is_long) && self.estimate.stage == Stage::Open)
            .then(|| midpoint(lower.x.clone(), upper.x.clone()))
    }
}
