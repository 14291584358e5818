//! The kinks, jumps, poles and branch points in a range: enclosures find them all, and balls place them.

use super::ball::Ball;
use super::ball_program::BallProgram;
use super::number::Number;
use super::roots::{Root, extreme};
use super::source::Evaluator;
use crate::enclosure::{Crossing, Ending, FARTHEST, Guard};
use crate::function::engine::Anchor;
use crate::function::size::Size;
use crate::scalar::{approximate, epsilon, int};

/// f64 below and above an anchor.
pub fn bounds<T: Number>(anchor: &Anchor<T>) -> [f64; 2] {
    let near = approximate(&anchor.x);
    let is_exact = (anchor.mark.is_none() || near == 0.0) && T::from_subset(&near) == anchor.x;
    if is_exact { [near; 2] } else { [near.next_down(), near.next_up()] }
}

/// The range to search between two anchors.
pub fn range<T: Number>(lower: &Anchor<T>, upper: &Anchor<T>) -> [f64; 2] {
    [bounds(lower)[0], bounds(upper)[1]].map(|x| x.clamp(-FARTHEST, FARTHEST))
}

pub struct Partition<'a, T> {
    evaluator: &'a mut Evaluator<T>,
    /// Ascending.
    pub anchors: Vec<Anchor<T>>,
    /// Whether the formula is one analytic piece between any two: if that is found, and if it is proved.
    pub has_pieces: bool,
    pub is_proved: bool,
}

impl<'a, T: Number> Partition<'a, T> {
    pub fn new(evaluator: &'a mut Evaluator<T>, limits: [Anchor<T>; 2]) -> Self {
        Self { evaluator, anchors: limits.into(), has_pieces: true, is_proved: true }
    }

    /// Adds a point, unless it is outside or is there already.
    pub fn insert(&mut self, anchor: Anchor<T>) {
        let place = self.anchors.partition_point(|other| other.x < anchor.x);
        let own = self.evaluator.ball(&anchor);
        for k in place.saturating_sub(1)..self.anchors.len().min(place + 1) {
            let gap = own.clone().minus(self.evaluator.ball(&self.anchors[k]));
            if gap.is_above_zero().is_some() && gap.size > (own.size * T::rounding()).shifted(2.0) {
                continue;
            }
            // Of two that cannot be told apart, a root knows more, but an end stays.
            let zeros = self.evaluator.root(&anchor).map(|root| root.zeros.clone());
            match (self.evaluator.root(&self.anchors[k]), zeros) {
                (Some(root), Some(zeros)) => root.zeros.extend(zeros),
                (None, Some(_)) if 0 < k && k + 1 < self.anchors.len() => self.anchors[k] = anchor,
                _ => {}
            }
            return;
        }
        if 0 < place && place < self.anchors.len() {
            self.anchors.insert(place, anchor);
        }
    }

    pub fn search(&mut self, guard: &mut Guard) -> Ending {
        let (crossings, ending) =
            guard.crossings(range(&self.anchors[0], &self.anchors[self.anchors.len() - 1]));
        if ending == Ending::Crowded {
            return ending;
        }
        self.has_pieces &= ending == Ending::Complete || !guard.is_switch;
        let mut f = None;
        for crossing in &crossings {
            let f = f.get_or_insert_with(|| BallProgram::new(&guard.enclosed.program));
            let is_clear = if crossing.slope.has_zero() {
                let [low, high] = crossing.range;
                self.has_pieces &= !guard.is_switch || high - low < 1e-6 * high.abs().max(1.0);
                self.place_blurred(guard, f, crossing);
                false
            } else {
                self.place_single(guard, f, crossing)
            };
            self.is_proved &= is_clear || !guard.is_switch;
        }
        ending
    }

    /// The ends of a crossing's range, or the limits where it reaches those.
    fn ends(&mut self, crossing: &Crossing) -> [Ball<T>; 2] {
        let limits = [&self.anchors[0], &self.anchors[self.anchors.len() - 1]];
        let is_limit =
            [crossing.range[0] <= bounds(limits[0])[1], crossing.range[1] >= bounds(limits[1])[0]];
        [0, 1].map(|k| {
            if is_limit[k] { self.evaluator.ball(limits[k]) } else { Ball::new(crossing.range[k]) }
        })
    }

    /// Where the guard is monotonic. Returns whether rounding left the answer clear.
    fn place_single(
        &mut self,
        guard: &mut Guard,
        f: &mut BallProgram<T>,
        crossing: &Crossing,
    ) -> bool {
        let ends = self.ends(crossing);
        let y = ends.each_ref().map(|x| f.at(x).minus(Ball::new(crossing.level)));
        let bracket = match y.each_ref().map(Ball::is_above_zero) {
            [Some(first), Some(last)] if first == last => return true,
            [Some(_), Some(_)] => ends.map(|end| end.middle),
            [None, None] => return false,
            [first, _] => {
                let end = usize::from(first.is_some());
                let near = ends[end].to_f64();
                let slope =
                    guard.enclosed.over([near; 2]).slope.least().max(crossing.slope.least());
                let unsure = y[end].most() / Size::of_bound(slope);
                if near != 0.0 && unsure > (ends[end].size * T::rounding()).shifted(16.0) {
                    return false;
                }
                [ends[end].middle.clone(), ends[end].middle.clone()]
            }
        };
        self.add_root(guard, crossing.level, bracket);
        true
    }

    /// Where it turns, or has a break point of its own, or is lost in the rounding of f64.
    fn place_blurred(&mut self, guard: &mut Guard, f: &mut BallProgram<T>, crossing: &Crossing) {
        let [low, high] = self.ends(crossing).map(|end| end.middle);
        let first = self.anchors.partition_point(|anchor| anchor.x < low);
        let within = self.anchors[first..].iter().take_while(|anchor| anchor.x <= high);
        let mut inside: Vec<T> = within.map(|anchor| anchor.x.clone()).collect();
        if inside.is_empty() && !guard.enclosed.is_level(crossing.range) {
            inside.push(extreme(&guard.enclosed.program, crossing.range));
            self.insert(Anchor::inside(inside[0].clone()));
        }
        let beside = |x: &T, way: i64| x.clone() + x.clone().abs() * epsilon() * int(64 * way);
        let starts = [low.clone()].into_iter().chain(inside.iter().map(|x| beside(x, 1)));
        let ends = inside.iter().map(|x| beside(x, -1)).chain([high]);
        for bracket in starts.zip(ends).filter(|(start, end)| start < end).map(<[T; 2]>::from) {
            let sides = bracket.each_ref().map(|x| {
                f.at(&Ball::exact(x.clone())).minus(Ball::new(crossing.level)).is_above_zero()
            });
            if matches!(sides, [Some(first), Some(last)] if first != last) {
                self.add_root(guard, crossing.level, bracket);
            }
        }
    }

    fn add_root(&mut self, guard: &mut Guard, level: f64, bracket: [T; 2]) {
        let root =
            Root { program: guard.enclosed.program.clone(), level, bracket, zeros: Vec::new() };
        let anchor = self.evaluator.anchor_at(root);
        let (x, reach) = (approximate(&anchor.x), 1.25 * Root::<T>::NEAR.to_f64());
        let slope = guard.enclosed.over([x - x.abs() * reach, x + x.abs() * reach]).slope;
        if let Some((root, step)) = self.evaluator.root(&anchor).zip(guard.step) {
            root.zeros.extend((level == 0.0 && !slope.has_zero()).then_some((step, slope)));
        }
        self.insert(anchor);
    }
}
