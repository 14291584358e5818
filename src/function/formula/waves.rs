//! The form of an integrand that oscillates toward +∞: its phases, its frequencies and its envelope.

use std::f64::consts::PI;

use crate::enclosure::{Enclosed, Interval, Jet, Wide};
use crate::expression::{Function, Operator, Program, Step};

/// The most that a period common to all the waves may be, in periods of the first.
const LONGEST_PERIOD: u32 = 24;
const MOST_FREQUENCIES: usize = 256;

/// An enclosure near x = 2^`octaves`.
pub fn far_out(enclosed: &mut Enclosed<Jet>, octaves: f64) -> Jet {
    enclosed.at(Jet::variable(Interval::at(Wide::exp2(octaves))))
}

/// A step that is periodic, or nearly, in an argument that grows without bound.
#[derive(Clone, Copy)]
pub struct Wave {
    step: usize,
    pub phase: usize,
    /// For `floor`, whose period is 1.
    pub is_stairs: bool,
    /// In radians for each unit of x, far out.
    rate: Interval,
}

pub fn waves(integrand: &mut Enclosed<Jet>) -> Vec<Wave> {
    use Function::*;
    far_out(integrand, 200.0);
    let wave = |(step, call): (usize, &Step)| {
        let Step::Call(function @ (Sin | Cos | Tan | BesselJ(_) | Floor), phase) = *call else {
            return None;
        };
        let (Jet { value, slope, .. }, is_stairs) = (integrand.values[phase], function == Floor);
        let rate = slope.abs()
            * if is_stairs { Interval::pi() * Interval::exact(2.0) } else { Interval::ONE };
        (integrand.program.varies[phase] && value.least() > Wide::new(1e6)).then_some(Wave {
            step,
            phase,
            is_stairs,
            rate,
        })
    };
    integrand.program.steps.iter().enumerate().filter_map(wave).collect()
}

/// The formula with each wave held at one height.
pub fn frozen(program: &Program, waves: &[Wave], height: f64) -> Program {
    program.rewritten(|frozen, k, step| match (waves.iter().find(|wave| wave.step == k), &step) {
        (Some(_), &Step::Call(Function::Floor, phase)) => {
            let part = frozen.push(Step::Exact(height));
            frozen.push(Step::Binary(Operator::Subtract, phase, part))
        }
        (Some(_), _) => frozen.push(Step::Exact(height)),
        (None, _) => frozen.push(step),
    })
}

/// How to cut the tail into cells, so that averaging neighbours takes the oscillation out.
pub struct Rhythm {
    /// The half periods of the first wave in each cell.
    pub half_periods: f64,
    /// The bits that each averaging takes off the slowest beat.
    pub gain: f64,
    /// Whether anything may be left then.
    pub may_have_mean: bool,
    /// Whether that is just the formula without its waves.
    pub is_linear: bool,
}

impl Rhythm {
    /// `None` if the frequencies draw apart, or have harmonics without end and no common period.
    pub fn new(program: &Program, waves: &[Wave]) -> Option<Self> {
        let ratio = |wave: &Wave| {
            if wave.step == waves[0].step { Interval::ONE } else { wave.rate / waves[0].rate }
        };
        let is_sharp = |ratio: Interval| {
            ratio.width() < ratio.least() * Wide::new(1e-11)
                && ratio.least() > Wide::new(1e-6)
                && ratio.most() < Wide::new(1e6)
        };
        waves.iter().map(ratio).all(is_sharp).then_some(())?;

        // The frequencies in each step, over that of the first wave; `None` for endless harmonics.
        let (mut all, mut is_linear): (Vec<Option<Vec<Interval>>>, _) = (Vec::new(), true);
        for (k, step) in program.steps.iter().enumerate() {
            let is_still =
                |k: usize| all[k].as_ref().is_some_and(|own| own.iter().all(|one| one.has_zero()));
            let wave = waves.iter().find(|wave| wave.step == k);
            let own = match (step, wave) {
                (_, Some(wave)) if !is_still(wave.phase) => return None,
                (Step::Call(Function::Tan | Function::Floor, _), Some(_)) => None,
                (_, Some(wave)) => Some(vec![ratio(wave)]),
                _ if step.operands().all(is_still) => Some(vec![Interval::ZERO]),
                (&Step::Binary(Operator::Add | Operator::Subtract, a, b), _) => all[a]
                    .as_ref()
                    .zip(all[b].as_ref())
                    .and_then(|(a, b)| distinct(a.iter().chain(b).copied())),
                (&Step::Binary(Operator::Multiply, a, b), _) => {
                    is_linear &= is_still(a) || is_still(b);
                    all[a].as_ref().zip(all[b].as_ref()).and_then(|(a, b)| mixed(a, b))
                }
                (&Step::Binary(Operator::Divide, a, b), _) if is_still(b) => all[a].clone(),
                (&Step::Call(Function::Negate, a), _) => all[a].clone(),
                (&Step::IntegerPower(a, n @ 1..=64), _) => {
                    is_linear = false;
                    all[a].as_ref().and_then(|base| {
                        (1..n).try_fold(base.clone(), |power, _| mixed(&power, base))
                    })
                }
                _ => None,
            };
            all.push(own);
        }
        let frequencies = all.pop().flatten();
        let may_have_mean = frequencies.as_ref().is_none_or(|all| all.len() > 1);
        let is_linear = is_linear && frequencies.is_some();

        // Over half a common period, each harmonic either alternates or is like a mean.
        let is_whole = |x: Interval| x.has(x.middle().to_f64().round());
        let fits = |&periods: &u32| {
            waves.iter().all(|wave| is_whole(ratio(wave) * Interval::exact(periods.into())))
        };
        if let Some(periods) = (1..=LONGEST_PERIOD).find(fits) {
            return Some(Self {
                half_periods: periods.into(),
                gain: f64::INFINITY,
                may_have_mean,
                is_linear,
            });
        }
        let beats: Vec<_> = frequencies?
            .iter()
            .filter(|one| !one.has_zero())
            .map(|one| one.middle().to_f64())
            .collect();
        let (slowest, fastest) =
            (beats.iter().copied().reduce(f64::min)?, beats.iter().copied().reduce(f64::max)?);
        // The slowest and the fastest lie equally far from alternating.
        let half_periods = 2.0 / (slowest + fastest);
        Some(Self {
            half_periods,
            gain: -(PI / 2.0 * slowest * half_periods).cos().abs().log2(),
            may_have_mean,
            is_linear,
        })
    }
}

/// Those of a product.
fn mixed(a: &[Interval], b: &[Interval]) -> Option<Vec<Interval>> {
    distinct(a.iter().flat_map(|&a| b.iter().flat_map(move |&b| [a + b, (a - b).abs()])))
}

fn distinct(frequencies: impl Iterator<Item = Interval>) -> Option<Vec<Interval>> {
    let mut kept: Vec<Interval> = Vec::new();
    for frequency in frequencies {
        if kept.iter().all(|&other| !(other - frequency).has_zero()) {
            (kept.len() < MOST_FREQUENCIES).then(|| kept.push(frequency))?;
        }
    }
    Some(kept)
}
