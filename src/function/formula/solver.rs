//! Which rule takes which part of a range.

use super::break_points::{Partition, bounds, range};
use super::form::{has_switches, is_exponential, piece_at};
use super::number::Number;
use super::petras::{Petras, Shortfall};
use super::roots::extreme;
use super::source::Evaluator;
use crate::Error;
use crate::enclosure::{Enclosed, Ending, FARTHEST, Guard, Jet, Landscape, Wide, guards};
use crate::expression::{Function, Step};
use crate::family::{Family, Kind};
use crate::function::engine::{
    self, Anchor, Goal, Observer, Outcome, Source, Span, Total, Work, member,
};
use crate::function::size::Size;
use crate::function::{Reason, Rule};
use crate::scalar::{approximate, int};

/// The radians through which a wave may turn on a span of the double-exponential rule.
const MOST_PHASE: f64 = 48.0;
/// Of countless features, those that are narrower than this share of their spacing could be missed.
const NARROW: f64 = 1.0 / 50.0;

/// Distances from a root, as powers of 1/2, between which an integrable singularity loses weight.
const POLE_OCTAVES: [i32; 2] = [1100, 1500];

pub struct Solver<'a, 'o, T> {
    pub evaluator: &'a mut Evaluator<T>,
    observer: Option<&'a mut Observer<'o>>,
    pub goal: Goal,
    pub rule: Rule,
    family: &'a dyn Family<T>,
    integrand: Enclosed<Jet>,
    guards: Vec<Guard>,
    /// The integral of |f| outside the range at hand.
    pub scale: Size,
}

/// What is tried next on a span that has no proof.
#[derive(Clone, Copy)]
enum Cut {
    Waves,
    Features,
    None,
}

/// The spans that are done.
struct Done<T> {
    total: Total<T>,
    is_proved: bool,
    has_gauss: bool,
}

impl<'a, 'o, T: Number> Solver<'a, 'o, T> {
    pub fn new(
        evaluator: &'a mut Evaluator<T>,
        observer: Option<&'a mut Observer<'o>>,
        goal: Goal,
        (rule, family): (Rule, &'a dyn Family<T>),
    ) -> Self {
        let (integrand, guards) =
            (Enclosed::new(evaluator.program.clone()), guards(&evaluator.program));
        Self { evaluator, observer, goal, rule, family, integrand, guards, scale: Size::ZERO }
    }

    fn work(&mut self) -> Work<'_, 'o, T> {
        Work::new(self.evaluator, self.goal, self.observer.as_deref_mut())
    }

    /// Adds the integral between the `limits` to one that is `known`. Break points outside them are left out.
    pub fn integrate(
        &mut self,
        limits: [Anchor<T>; 2],
        points: &[Anchor<T>],
        known: Total<T>,
    ) -> Outcome<T> {
        let mut done = Done { total: known, is_proved: true, has_gauss: false };
        let rest = match self.prove_parts(limits, points, &mut done) {
            Ok(rest) => rest,
            Err(reason) => {
                return Outcome {
                    total: done.total,
                    ..Outcome::failed(Rule::GaussLegendre, reason)
                };
            }
        };
        let (rule, family, is_done) = (self.rule, self.family, rest.is_empty());
        let mut outcome = engine::complete(rule, family, done.total, rest, &mut self.work());
        if done.has_gauss && outcome.rule == Rule::Ladder {
            outcome.rule = Rule::GaussLegendre;
        }
        Outcome { rigorous: is_done && done.is_proved, ..outcome }
    }

    /// Returns the spans that are left for the other rules, none of which hides a feature.
    fn prove_parts(
        &mut self,
        limits: [Anchor<T>; 2],
        points: &[Anchor<T>],
        done: &mut Done<T>,
    ) -> Result<Vec<Span<T>>, Reason> {
        let (anchors, has_pieces) = self
            .partition(limits, points, done)
            .inspect_err(|_| done.total.truncation = Size::INFINITE)?;
        let may_prove = has_pieces && matches!(self.rule, Rule::Auto | Rule::GaussLegendre);
        let first_cut = if may_prove { Cut::Waves } else { Cut::Features };
        let mut unseen: Vec<_> =
            Span::between(&anchors).rev().map(|span| (span, first_cut, true)).collect();
        let mut rest = Vec::new();
        while let Some((span, cut, is_new)) = unseen.pop() {
            let unproved = match if may_prove && is_new {
                self.prove(&span, done)
            } else {
                Err(Shortfall::Unproved(bounds(&span.lower)[0]))
            } {
                Ok(()) => continue,
                Err(Shortfall::Unproved(x)) => x,
                Err(Shortfall::Halted(reason, total)) => {
                    done.total.join(total);
                    if !(unseen.is_empty() && rest.is_empty()) {
                        done.total.truncation = Size::INFINITE;
                    }
                    return Err(reason);
                }
            };
            let (cuts, next) = match cut {
                Cut::Waves => (self.ends_of_waves(&span), Cut::Features),
                Cut::Features => (
                    self.features(&span).inspect_err(|_| done.total.truncation = Size::INFINITE)?,
                    Cut::None,
                ),
                Cut::None if self.rule == Rule::GaussLegendre => {
                    let reason = format!(
                        "the integrand may be singular near x = {unproved:.6e}, where gauss-legendre needs it smooth; use auto"
                    );
                    return Err(Error::argument("rule", reason).into());
                }
                Cut::None => {
                    self.refuse_poles(&span)
                        .inspect_err(|_| done.total.truncation = Size::INFINITE)?;
                    rest.push(span);
                    continue;
                }
            };
            let mut parts = Partition::new(self.evaluator, [span.lower, span.upper]);
            cuts.into_iter().for_each(|x| parts.insert(Anchor::inside(x)));
            unseen.extend(
                Span::between(&parts.anchors)
                    .rev()
                    .map(|span| (span, next, parts.anchors.len() > 2)),
            );
        }
        Ok(rest)
    }

    /// The limits with every break point between them, and whether the integrand has one formula between any two.
    fn partition(
        &mut self,
        limits: [Anchor<T>; 2],
        points: &[Anchor<T>],
        done: &mut Done<T>,
    ) -> Result<(Vec<Anchor<T>>, bool), Reason> {
        let mut partition = Partition::new(self.evaluator, limits.clone());
        points.iter().for_each(|point| partition.insert(point.clone()));
        let ending = self
            .guards
            .iter_mut()
            .map(|guard| partition.search(guard))
            .max()
            .unwrap_or(Ending::Complete);
        let Partition { anchors, has_pieces, is_proved, .. } = partition;
        // Break points may crowd toward an end at which the integrand vanishes.
        if let Some((inner, rest)) =
            (ending != Ending::Complete && done.is_proved).then(|| self.trimmed(&limits)).flatten()
        {
            (done.is_proved, done.total.truncation) = (false, done.total.truncation + rest);
            return self.partition(inner, points, done);
        }
        done.is_proved &= is_proved;
        if ending == Ending::Crowded { Err(Reason::Crowded) } else { Ok((anchors, has_pieces)) }
    }

    /// Finite limits moved past what is negligible, if anything is, and a bound on that.
    fn trimmed(&mut self, limits: &[Anchor<T>; 2]) -> Option<([Anchor<T>; 2], Size)> {
        let ends @ [low, high] = range(&limits[0], &limits[1]);
        let height =
            |t: f64| Size::of_bound(self.integrand.over([low + (high - low) * t; 2]).value.least());
        let mass = [0.11, 0.29, 0.53, 0.71, 0.97].map(height).into_iter().sum::<Size>()
            * Size::new(high - low);
        let (negligible, mut inner, mut rest) =
            ((mass * self.goal.relative).shifted(-8.0), limits.clone(), None);
        for (end, way) in [(0, 1.0), (1, -1.0)].into_iter().filter(|_| high - low < FARTHEST) {
            // By octaves, since a bound on x floor(1/x) up to 0 itself is infinite.
            let mut edges: Vec<f64> = (2..1000)
                .map(|k| ends[end] + way * (high - low) * 0.5_f64.powi(k))
                .take_while(|&x| x != ends[end])
                .collect();
            edges.extend((ends[end] != 0.0).then_some(ends[end]));
            let bounds = edges.windows(2).rev().scan(Size::ZERO, |bound, pair| {
                let cell = [pair[0].min(pair[1]), pair[0].max(pair[1])];
                let height = Size::of_bound(self.integrand.over(cell).value.most());
                *bound += height * Size::new(cell[1] - cell[0]);
                Some((pair[0], *bound))
            });
            let farthest = bounds.take_while(|(_, bound)| *bound < negligible).last();
            if let Some((x, bound)) =
                farthest.filter(|(x, _)| (x - ends[end]).abs() > (high - low) * 0.5_f64.powi(100))
            {
                (inner[end], rest) =
                    (Anchor::inside(T::from_subset(&x)), Some(bound + rest.unwrap_or(Size::ZERO)));
            }
        }
        Some((inner, rest?))
    }

    fn prove(&mut self, span: &Span<T>, done: &mut Done<T>) -> Result<(), Shortfall<T>> {
        let ends @ [first, last] = [&span.lower, &span.upper].map(bounds);
        let (middle, switches) =
            (first[0] * 0.53 + last[1] * 0.47, has_switches(&self.integrand.program));
        let piece = match switches {
            _ if !(last[1] - first[0]).is_finite() => None,
            true if first[1] < middle && middle < last[0] => piece_at(&mut self.integrand, middle),
            true => None,
            false => Some(self.integrand.program.clone()),
        };
        let piece = piece.ok_or(Shortfall::Unproved(middle))?;
        let (family, is_exp) = (self.family, self.family.kind() == Kind::Exp);
        let tries_member = self.rule == Rule::Auto
            && if is_exp {
                is_exponential(&piece)
            } else {
                self.features(span).is_ok_and(|all| all.is_empty())
            };
        let mut petras = Petras::new(piece);
        // Break points that are closer than rounding count as one.
        let mut slivers = Size::ZERO;
        for end in ends {
            let height = Some(petras.height(end))
                .filter(|height| *height < Size::INFINITE)
                .ok_or(Shortfall::Unproved(end[0]))?;
            slivers += if switches {
                (height * Size::new(end[1]) * T::rounding()).shifted(3.0)
            } else {
                Size::ZERO
            };
        }
        let (scale, mut work) = (self.scale + done.total.mass, self.work());
        let member =
            if tries_member { member::integrate(span, family, &mut work) } else { Ok(None) };
        let unknown = Total { truncation: Size::INFINITE, ..Total::zero() };
        let total = match member.map_err(|reason| Shortfall::Halted(reason, unknown))? {
            Some(total) => {
                done.is_proved &= is_exp;
                total
            }
            None => petras.integrate(span, scale, &mut work).inspect(|_| done.has_gauss = true)?,
        };
        done.total.join(Total { noise: total.noise + slivers, ..total });
        Ok(())
    }

    /// The double-exponential rule would find the same, but only after placing the pole to thousands of digits.
    fn refuse_poles(&mut self, span: &Span<T>) -> Result<(), Reason> {
        for (end, way) in [(&span.lower, 1), (&span.upper, -1)] {
            if T::MIN_BITS == T::MAX_BITS || self.evaluator.root(end).is_none() {
                continue;
            }
            let [outer, inner] = POLE_OCTAVES.map(|octaves| {
                let sample = self
                    .evaluator
                    .at(end, &(int::<T>(2).powi(-octaves) * int(way)), Size::INFINITE)
                    .ok()?;
                Some(Size::of(&sample.y))
                    .filter(|size| *size > sample.noise.shifted(4.0))
                    .map(|size| size.shifted((-octaves).into()))
            });
            if outer.zip(inner).is_some_and(|(outer, inner)| inner > outer.shifted(-0.25)) {
                return Err(Reason::Singular { x: approximate(&end.x) });
            }
        }
        Ok(())
    }

    /// Near each end of a finite span, a place up to which its waves have not turned much.
    fn ends_of_waves(&mut self, span: &Span<T>) -> Vec<T> {
        let [low, high] = range(&span.lower, &span.upper);
        let mut is_calm = |cell: [f64; 2]| {
            self.integrand.over(cell);
            let Enclosed { program, values } = &self.integrand;
            program.steps.iter().all(|step| match *step {
                Step::Call(Function::Sin | Function::Cos | Function::BesselJ(_), phase) => {
                    values[phase].value.width() <= Wide::new(MOST_PHASE)
                }
                _ => true,
            })
        };
        if !span.is_finite() || is_calm([low, high]) {
            return Vec::new();
        }
        let reaches = (1..40).map(|k| (high - low) / 4_f64.powi(k));
        let first = reaches.clone().map(|reach| low + reach).find(|&x| is_calm([low, x]));
        let last = reaches.map(|reach| high - reach).find(|&x| is_calm([x, high]));
        first.into_iter().chain(last).map(|x| T::from_subset(&x)).collect()
    }

    /// The peaks, notches and steps that are narrow beside their distance from the ends.
    fn features(&mut self, span: &Span<T>) -> Result<Vec<T>, Reason> {
        let (searched @ [low, high], mut places) = (range(&span.lower, &span.upper), Vec::new());
        let mut landscape = Landscape::new(&self.integrand.program);
        let (features, ending) = landscape.smooth(searched, |argument, cell| {
            if low < cell[0] && cell[1] < high {
                places.push(extreme(argument, cell));
            }
        });
        if ending == Ending::Crowded {
            let is_narrow = features
                .windows(2)
                .take(100)
                .any(|pair| pair[0].width < NARROW * (pair[1].x - pair[0].x));
            return if is_narrow { Err(Reason::Crowded) } else { Ok(Vec::new()) };
        }
        let narrow =
            features.iter().filter(|one| 2.0 * one.width < (one.x - low).min(high - one.x));
        let resolved = narrow.filter(|one| one.width > 64.0 * f64::EPSILON * one.x.abs());
        places.extend(resolved.map(|one| T::from_subset(&one.x)));
        Ok(places)
    }
}
