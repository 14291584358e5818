//! The sizes of the terms of a trapezoid sum, and what they tell about the integrand.

use crate::function::size::{Signed, Size};

#[derive(Clone, Copy)]
pub struct Term {
    /// The integrand times the weight.
    pub value: Signed,
    pub noise: Size,
    /// The integrand itself.
    pub height: Signed,
    /// How far rounding may have moved the node.
    pub grain: Size,
}

impl Term {
    #[inline]
    pub fn bound(&self) -> Size {
        self.value.size.max(self.noise)
    }

    pub fn is_signal(&self) -> bool {
        self.value.size > self.noise
    }
}

/// The terms at consecutive multiples of the step, from `first` on.
#[derive(Default)]
pub struct Terms {
    pub first: i64,
    pub all: Vec<Term>,
}

impl Terms {
    pub fn last(&self) -> i64 {
        self.first + self.all.len() as i64 - 1
    }

    pub fn mass(&self) -> Size {
        self.all.iter().map(|term| term.value.size).sum()
    }

    pub fn noise(&self) -> Size {
        self.all.iter().map(|term| term.noise).sum()
    }

    /// ∫|f′| δx: the error that comes of the nodes' own rounding.
    pub fn jitter(&self) -> Size {
        let moved = |pair: &[Term]| {
            pair[0].height.distance(pair[1].height) * pair[0].grain.min(pair[1].grain)
        };
        self.all.windows(2).map(moved).sum()
    }

    /// The terms that tower over both neighbours, as the integrand does. However small, each may be the foot of a peak.
    pub fn spikes(&self, negligible: Size) -> impl Iterator<Item = usize> {
        let is_spike = move |&index: &usize| {
            let [left, term, right] = [index - 1, index, index + 1].map(|k| &self.all[k]);
            // A peak between two nodes raises both, so look two steps away as well.
            let foot = |near: &Term, far: usize| {
                self.all.get(far).unwrap_or(near).bound().min(near.bound())
            };
            term.height.size > left.height.size.max(right.height.size)
&& term.value.size > foot(left, index.wrapping_sub(2)).max(foot(right, index + 2)).shifted(10.0)
&& term.is_signal()
// Between exact zeros, a negligible term is what rounding left of another zero.
&& (term.value.size > negligible || (left.is_signal() && right.is_signal()))
        };
        (1..self.all.len().saturating_sub(1)).filter(is_spike)
    }

    /// Drops negligible terms from both ends, but for one, and for those between the steps
    /// `kept`. Tells for each end whether a negligible term now closes it. Terms that rise toward a
    /// barrier may diverge, however small they are, so they stay.
    pub fn trim(
        &mut self,
        negligible: Size,
        kept: Option<[i64; 2]>,
        barred: [bool; 2],
    ) -> [bool; 2] {
        let matters = |term: &Term| term.bound() > negligible;
        let (Some(mut low), Some(mut high)) =
            (self.all.iter().position(matters), self.all.iter().rposition(matters))
        else {
            return [true; 2];
        };
        let count = self.all.len();
        let rises = |outer: usize, inner: usize| {
            self.all[outer].is_signal()
                && self.all[inner].is_signal()
                && self.all[outer].bound() > self.all[inner].bound()
        };
        if count > 1 && barred[0] && rises(0, 1) {
            low = 0;
        }
        if count > 1 && barred[1] && rises(count - 1, count - 2) {
            high = count - 1;
        }
        let is_closed = [low > 0, high + 1 < count];
        let index = |steps: i64| (steps - self.first).clamp(0, count as i64 - 1) as usize;
        let centre = kept.into_iter().flatten().map(index);
        for index in self.spikes(negligible).chain(centre) {
            (low, high) = (low.min(index), high.max(index));
        }
        self.all.truncate(high + 2);
        self.first += self.all.drain(..low.saturating_sub(1)).len() as i64;
        is_closed
    }

    /// The integral over t beyond one end, were the terms to go on falling at the rate of the last
    /// `stride` steps, with a margin for a rate that slows.
    pub fn tail(&self, side: usize, stride: usize, step: f64) -> Size {
        let count = self.all.len();
        let inward = |k: usize| self.all[if side == 0 { k } else { count - 1 - k }].bound();
        let stride = stride.min(count - 1);
        let fall = (inward(stride) / inward(0)).0 * std::f64::consts::LN_2;
        match inward(0) {
            Size::ZERO => Size::ZERO,
            last if fall > 0.0 => last * Size::new(4.0 * step * (stride as f64 / fall).max(0.5)),
            _ => Size::INFINITE,
        }
    }

    /// The place of a kink, a pole or a narrow peak: where most of the sixth differences lie.
    pub fn rough_spot(&self) -> Option<usize> {
        const DIFFERENCE: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
        const REACH: usize = 6;
        let unit = self.all.iter().map(|term| term.value.size).fold(Size::ZERO, Size::max);
        let values: Vec<_> = self.all.iter().map(|term| term.value.in_units_of(unit)).collect();
        let difference =
            |run: &[f64]| run.iter().zip(DIFFERENCE).map(|(y, c)| y * c).sum::<f64>().abs();
        let roughness: Vec<_> = values.windows(DIFFERENCE.len()).map(difference).collect();
        let (worst, _) = roughness.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let near = roughness.iter().take(worst + REACH + 1).skip(worst.saturating_sub(REACH));
        (3.0 * near.sum::<f64>() > roughness.iter().sum::<f64>())
            .then_some(worst + DIFFERENCE.len() / 2)
    }
}
