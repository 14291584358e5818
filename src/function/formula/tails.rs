//! Infinite ranges on which the integrand goes on oscillating.

use super::acceleration::limit;
use super::ball::Ball;
use super::ball_program::BallProgram;
use super::number::Number;
use super::roots::narrow;
use super::solver::Solver;
use super::waves::{Rhythm, Wave, far_out, frozen, waves};
use crate::enclosure::{Enclosed, FARTHEST, Jet, Landscape, last_cell};
use crate::expression::{Function, Program, Step};
use crate::function::engine::{Anchor, Outcome, Total};
use crate::function::size::Size;
use crate::function::{Reason, Rule};
use crate::scalar::{approximate, int};

/// Two places, as powers of 2, so far out that even a logarithm has grown from one to the other.
const FAR: [f64; 2] = [1e9, 1e12];
/// For each bit: the radians of a dying wave that are integrated one by one, and the cells of a lasting one.
const DIRECT_PHASE: f64 = 16.0;
const MOST_CELLS: f64 = 24.0;
/// The height at which waves are held, to see the envelope. It is no zero of anything usual.
const HELD: f64 = 0.617_187_5;

/// The integral between the first two anchors. The others are break points.
pub fn integrate<T: Number>(solver: &mut Solver<T>, anchors: &[Anchor<T>]) -> Outcome<T> {
    let (mut limits, mut known) = ([anchors[0].clone(), anchors[1].clone()], Total::zero());
    let mut has_tails = false;
    for (end, way) in [(1, 1.0), (0, -1.0)] {
        if limits[end].x.is_finite() || solver.rule != Rule::Auto {
            continue;
        }
        let given =
            anchors.iter().map(|anchor| approximate(&anchor.x) * way).filter(|x| x.is_finite());
        let origin = given.fold(0.0, f64::max);
        match Tail::new(&solver.evaluator.program, way, origin)
            .map_or(Ok(None), |mut tail| tail.integrate(solver))
        {
            Ok(Some((start, total))) => {
                (limits[end], has_tails) = (Anchor::inside(T::from_subset(&(start * way))), true);
                known.join(total);
            }
            Ok(None) => {}
            Err(reason) => return Outcome::failed(Rule::GaussLegendre, reason),
        }
    }
    let outcome = solver.integrate(limits, &anchors[2..], known);
    Outcome { rigorous: outcome.rigorous && !has_tails, ..outcome }
}

/// A tail, mirrored if need be so that it runs toward +∞.
struct Tail {
    integrand: Enclosed<Jet>,
    waves: Vec<Wave>,
    way: f64,
    /// It lies beyond this.
    origin: f64,
}

impl Tail {
    fn new(program: &Program, way: f64, origin: f64) -> Option<Self> {
        let mirrored = program.rewritten(|mirrored, _, step| {
            let is_mirrored = way < 0.0 && matches!(step, Step::Variable);
            let own = mirrored.push(step);
            if is_mirrored { mirrored.push(Step::Call(Function::Negate, own)) } else { own }
        });
        let mut integrand = Enclosed::new(mirrored);
        let waves = waves(&mut integrand);
        (!waves.is_empty() && origin < FARTHEST).then_some(Self { integrand, waves, way, origin })
    }

    fn phase(&self, wave: &Wave) -> Enclosed<Jet> {
        Enclosed::new(self.integrand.program.part(wave.phase))
    }

    /// Where it starts, and its integral from there; `None` if it is left to the double-exponential rule.
    fn integrate<T: Number>(
        &mut self,
        solver: &mut Solver<T>,
    ) -> Result<Option<(f64, Total<T>)>, Reason> {
        let bits = -solver.goal.relative.0;
        let (reach, rest) = self.reach(bits);
        let turns = self.waves.iter().map(|wave| {
            self.phase(wave).over([self.origin.max(reach / 2.0), reach]).value.width().to_f64()
        });
        let turns = 2.0 * turns.fold(0.0, f64::max);
        let cut_off = || {
            Some((reach, Total { truncation: rest, ..Total::zero() }))
                .filter(|_| rest < Size::INFINITE)
        };
        if turns < DIRECT_PHASE * bits && rest < Size::INFINITE {
            return Ok(cut_off());
        }
        let accelerated = match Rhythm::new(&self.integrand.program, &self.waves) {
            Some(rhythm) if self.dies_away(&rhythm)? => self.accelerate(&rhythm, solver)?,
            _ => None,
        };
        Ok(accelerated.or_else(|| cut_off().filter(|_| turns < 1e6)))
    }

    /// The x beyond which the integrand is negligible, and a bound on what is left.
    fn reach(&mut self, bits: f64) -> (f64, Size) {
        let mass_near = |distance: f64| {
            Size::of_bound(self.integrand.over([self.origin + distance; 2]).value.least())
                * Size::new(distance)
        };
        let mass =
            (-10..10).map(|k| 1.1 * 16_f64.powi(k)).map(mass_near).fold(Size::ZERO, Size::max);
        let negligible = mass.shifted(-bits - 40.0);
        let reach = last_cell([self.origin, FARTHEST], |cell| {
            let jet = self.integrand.over(cell);
            jet.is_regular
                && Size::of_bound(jet.value.most()) * Size::new(cell[1] - cell[0]) <= negligible
        });
        let beyond =
            Size::of_bound(far_out(&mut self.integrand, FAR[0]).value.most()).shifted(FAR[0]);
        let is_over =
            self.origin < reach && reach < FARTHEST && beyond < negligible.shifted(-100.0);
        (reach, if is_over { negligible.shifted(13.0) } else { Size::INFINITE })
    }

    /// Whether the area of one wave tends to 0. Averaging would give even sin x a limit.
    fn dies_away(&mut self, rhythm: &Rhythm) -> Result<bool, Reason> {
        if rhythm.is_linear {
            let mut mean = Enclosed::new(frozen(&self.integrand.program, &self.waves, 0.0));
            let [near, far] = FAR.map(|octaves| {
                Size::of_bound(far_out(&mut mean, octaves).value.least()).shifted(octaves)
            });
            if far > near.shifted(-11.0) {
                return Err(self.divergence());
            }
        }
        let mut phase = self.phase(&self.waves[0]);
        let mut area = |octaves| {
            Size::of_bound(far_out(&mut self.integrand, octaves).value.most())
                / Size::of_bound(far_out(&mut phase, octaves).slope.least())
        };
        let [near, far] = FAR.map(&mut area);
        Ok(far < near.shifted(-0.2) || far < Size(-1e6))
    }

    fn divergence(&self) -> Reason {
        Reason::Divergent { x: self.way * f64::INFINITY }
    }

    /// An x beyond which the phases are monotonic, and the envelope has no feature.
    fn start(&self, envelope: &Program, bits: f64) -> f64 {
        let (features, _) = Landscape::new(envelope).features([self.origin, FARTHEST]);
        let apart = features.iter().filter(|one| one.x - self.origin >= one.width / 2.0);
        let start =
            apart.map(|one| one.x + one.width * bits.sqrt() / 2.0).fold(self.origin, f64::max);
        self.waves.iter().fold(start, |start, wave| {
            let mut phase = self.phase(wave);
            last_cell([start, (start + 1.0) * 1e12], |cell| {
                let jet = phase.over(cell);
                jet.is_regular && !jet.slope.has_zero()
            })
        })
    }

    fn accelerate<T: Number>(
        &mut self,
        rhythm: &Rhythm,
        solver: &mut Solver<T>,
    ) -> Result<Option<(f64, Total<T>)>, Reason> {
        let (goal, accuracy) = (solver.goal, solver.evaluator.accuracy);
        let bits = -goal.relative.0;
        // Extrapolation magnifies errors by some two fifths of the bits.
        let spare = if rhythm.may_have_mean { bits / 2.0 + 16.0 } else { 16.0 }
            .min(f64::from(T::MAX_BITS) - bits - 12.0)
            .max(0.0);
        (solver.goal.relative, solver.evaluator.accuracy) =
            (goal.relative.shifted(-spare), accuracy.shifted(-spare));
        let precision = ((spare - T::rounding().0) as u32).next_multiple_of(64).min(T::MAX_BITS);
        let found = T::with_bits(precision, || self.sum_cells(rhythm, solver, bits));
        (solver.goal, solver.evaluator.accuracy, solver.scale) = (goal, accuracy, Size::ZERO);
        found
    }

    fn sum_cells<T: Number>(
        &mut self,
        rhythm: &Rhythm,
        solver: &mut Solver<T>,
        bits: f64,
    ) -> Result<Option<(f64, Total<T>)>, Reason> {
        let envelope =
            frozen(&self.integrand.program, &self.waves, if rhythm.is_linear { 0.0 } else { HELD });
        let fewest = (bits / 2.0).max(3.0 * bits / rhythm.gain);
        let start = self.start(&frozen(&self.integrand.program, &self.waves, HELD), bits);
        let cutter =
            |start| Cutter::<T>::new(self.phase(&self.waves[0]), &self.waves[0], rhythm, start);
        // The first cell may be singular, and stays with the rest of the range. At a round phase, the leading
        // term of what averaging leaves might all but vanish.
        let next = cutter(start).and_then(|mut cutter| cutter.next(&T::from_subset(&start)));
        let start = next
            .map(|next| start + 0.8863 * (approximate(&next) - start))
            .filter(|_| fewest < 30_000.0);
        let Some((start, mut cutter)) = start.and_then(|start| Some((start, cutter(start)?)))
        else {
            return Ok(None);
        };

        let (mut x, mut sums, mut total) =
            (vec![T::from_subset(&start)], vec![T::zero()], Total::<T>::zero());
        let (mut cells, mut earlier) = (fewest as usize, None::<T>);
        while (cells as f64) < MOST_CELLS * bits + 2.0 * fewest {
            while sums.len() <= cells {
                let Some(next) = cutter.next(&x[x.len() - 1]) else { return Ok(None) };
                let mut ends = [&x[x.len() - 1], &next]
                    .map(|x| Anchor::inside(if self.way < 0.0 { -x.clone() } else { x.clone() }));
                if self.way < 0.0 {
                    ends.reverse();
                }
                let outcome = solver.integrate(ends, &[], Total::zero());
                if let Some(reason) = outcome
                    .reason
                    .filter(|reason| !matches!(reason, Reason::Rounding | Reason::Vanishes))
                {
                    return Err(reason);
                }
                total.join(outcome.total);
                // The error of a cell is to be small beside that of the sum.
                solver.scale = total.mass / Size::new(sums.len() as f64).powf(2.0);
                sums.push(total.value.clone());
                x.push(next);
            }
            let noise = total.error() + total.mass * T::rounding() * Size::new(cells as f64);
            let tolerance = total.mass.shifted(-bits - 4.0);
            let found = limit(
                &sums,
                &x,
                noise,
                if rhythm.may_have_mean { tolerance } else { Size::INFINITE },
            );
            let change = earlier
                .replace(found.value.clone())
                .map_or(Size::INFINITE, |value| Size::of(&(value - found.value.clone())));
            let (truncation, noise) = (found.error.max(change), noise * found.magnification);
            let is_settled = truncation <= tolerance.max(noise.shifted(2.0))
                && noise < total.mass.shifted(-bits / 2.0);
            if is_settled && found.diverges && truncation < found.remainder.shifted(-20.0) {
                return Err(self.divergence());
            } else if is_settled
                && !found.diverges
                && (!found.has_mean || keeps_its_power(&envelope, approximate(&x[cells])))
            {
                return Ok(Some((
                    start,
                    Total { value: found.value, mass: total.mass, noise, truncation },
                )));
            }
            cells += cells / 4;
        }
        Ok(None)
    }
}

/// Whether a formula falls at x as it does for ever after, as extrapolation takes it to.
fn keeps_its_power(envelope: &Program, x: f64) -> bool {
    let mut envelope = Enclosed::new(envelope.clone());
    // As x - floor(x) does, it may cancel beyond f64 further out.
    let farthest = if far_out(&mut envelope, 500.0).value.has_zero() { 36.0 } else { 500.0 };
    let mut height = |octaves: f64| far_out(&mut envelope, octaves).value.most().log2();
    let [near, far] = [x.log2(), farthest].map(|octaves| height(octaves + 1.0) - height(octaves));
    // A NaN comes of a mean that is 0, or that dies at once.
    (near - far).abs().partial_cmp(&0.3).is_none_or(|order| order.is_lt())
}

/// The places at which a phase has advanced by equal steps.
struct Cutter<T> {
    phase: BallProgram<T>,
    step: Ball<T>,
    first: Ball<T>,
    cuts: f64,
    width: T,
}

impl<T: Number> Cutter<T> {
    fn new(mut phase: Enclosed<Jet>, wave: &Wave, rhythm: &Rhythm, start: f64) -> Option<Self> {
        let half_period = if wave.is_stairs { Ball::new(0.5) } else { Ball::pi() };
        let way = if far_out(&mut phase, 200.0).value.low.is_positive() { 1.0 } else { -1.0 };
        let step = half_period.times(Ball::new(way * rhythm.half_periods));
        let mut phase = BallProgram::<T>::new(&phase.program);
        let first = phase.at(&Ball::new(start));
        let width = T::from_subset(&(start * 1e-9).max(1e-30));
        first.middle.is_finite().then_some(Self { phase, step, first, cuts: 0.0, width })
    }

    fn next(&mut self, last: &T) -> Option<T> {
        self.cuts += 1.0;
        let target = self.first.clone().plus(self.step.clone().times(Ball::new(self.cuts)));
        let mut excess = |x: &T| self.phase.at(&Ball::exact(x.clone())).minus(target.clone());
        self.width *= int::<T>(9) / int(8);
        while excess(&(last.clone() + self.width.clone())).is_above_zero()
            != Some(!self.step.is_negative())
        {
            self.width *= int(4);
            (approximate(&self.width) < FARTHEST).then_some(())?;
        }
        let mut bracket = [last.clone(), last.clone() + self.width.clone()];
        narrow(&mut excess, &mut bracket);
        let [next, _] = bracket;
        self.width = next.clone() - last.clone();
        (next > *last).then_some(next)
    }
}
