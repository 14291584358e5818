//! The places inside a range where something may happen.
//!
//! A narrow peak, a step, a kink or a pole in a formula nearly always sits where one of its sums
//! changes sign or an exponent has an extreme: the c of `abs(x - c)` or of `exp(-(x - c)^2)`. With
//! the range split there, the nodes crowd toward the feature, however narrow it is.

use super::ball::{Ball, BallFunction};
use super::double::Double;
use super::field::Field;
use super::number::Number;
use super::signs::Signs;
use crate::expression::Expression;
use crate::scalar::midpoint;

/// Beyond so many, landmarks are left to the adaptive rule.
const MOST: usize = 200;

/// A change of sign between two numbers, which may be equal.
pub struct BreakPoint<T> {
    below: T,
    pub above: T,
    /// For a kink that is not yet pinned down: the fingerprint below it, and the bits known.
    kink: Option<(u64, u32)>,
}

fn signs_at<T: Number>(function: &BallFunction<T>, x: T) -> Option<Signs> {
    let x = Ball::exact(x);
    let signs = function(&[Field(Ball { signs: Signs::of_variable(&x), ..x })]).0.signs;
    (!signs.is_uncertain).then_some(signs)
}

/// The landmarks strictly between two limits, ascending.
pub fn find<T: Number>(integrand: &Expression, [lower, upper]: [f64; 2]) -> Vec<BreakPoint<T>> {
    let inward =
        |x: f64, way: f64| x.clamp(-1e300, 1e300) + way * (x.abs() * 1e-14).clamp(1e-300, 1e286);
    let (start, end) = (inward(lower, 1.0), inward(upper, -1.0));
    let mut survey = Survey { function: Box::new(integrand.function()), brackets: Vec::new() };
    // Where there is one there are often many, so a find calls for a closer look.
    for count in [16, 1024] {
        let (from, to) = match (lower.is_finite(), upper.is_finite()) {
            (true, true) => (start, end),
            (true, false) => (start, start + 256.0),
            (false, true) => (end - 256.0, end),
            (false, false) => (-128.0, 128.0),
        };
        let even =
            (1..count).map(|k| f64::from(k) / f64::from(count)).map(|t| from * (1.0 - t) + to * t);
        let decades = [1e-30, 1e-10, 1e-5, 1e-2, 1.1, 1e2, 1e3, 1e5, 1e10, 1e30]
            .into_iter()
            .flat_map(|x| [-x, x]);
        let mut points: Vec<_> =
            even.chain(decades).chain([start, end]).filter(|x| (start..=end).contains(x)).collect();
        points.sort_by(f64::total_cmp);
        let points: Vec<_> = points.into_iter().filter_map(|x| survey.point(x)).collect();
        survey.brackets.clear();
        points.windows(2).for_each(|pair| survey.bisect(pair[0], pair[1]));
        if survey.brackets.is_empty() {
            break;
        }
    }

    let mut break_points: Vec<BreakPoint<T>> = Vec::new();
    for [(below, before), (above, after)] in survey.brackets {
        let (below, above) = (T::from_subset(&below), T::from_subset(&above));
        let kink = (before.kinks != after.kinks).then_some((before.kinks, 0));
        match break_points.last_mut().filter(|last| last.above == below) {
            // An exact zero has a fingerprint of its own, and so a bracket on each side.
            Some(last) if last.kink.is_some() && kink.is_some() => last.kink = None,
            Some(last) if kink.is_some() => *last = BreakPoint { below, above, kink },
            Some(_) => {}
            None => break_points.push(BreakPoint { below, above, kink }),
        }
    }
    break_points
}

type Point = (f64, Signs);

struct Survey {
    function: BallFunction<Double>,
    brackets: Vec<[Point; 2]>,
}

impl Survey {
    fn point(&self, x: f64) -> Option<Point> {
        signs_at(&self.function, Double::new(x)).map(|signs| (x, signs))
    }

    /// Halves the count of f64 between the points, so that 64 steps reach any scale.
    fn bisect(&mut self, below: Point, above: Point) {
        if (below.1.all, below.1.kinks) == (above.1.all, above.1.kinks)
            || self.brackets.len() >= MOST
        {
            return;
        }
        let rank = |x: f64| i128::from(x.abs().to_bits()) * if x < 0.0 { -1 } else { 1 };
        let (from, to) = (rank(below.0), rank(above.0));
        let ranks = [4, 2, 6].map(|eighths| from + (to - from) * eighths / 8);
        // Near 0 everything underflows, so 0 itself stands for all that is so small.
        let candidates = ranks
            .into_iter()
            .map(|rank| f64::from_bits(rank.unsigned_abs() as u64) * rank.signum() as f64);
        let candidates = [0.0].into_iter().chain(candidates.filter(|x| x.abs() > 1e-300));
        let mut inside = candidates.filter(|&x| below.0 < x && x < above.0);
        match inside.find_map(|x| self.point(x)) {
            Some(middle) => {
                self.bisect(below, middle);
                self.bisect(middle, above);
            }
            None if below.0 <= 0.0 && 0.0 <= above.0 => {
                let zero = (0.0, below.1);
                self.brackets.push([zero, zero]);
            }
            None => self.brackets.push([below, above]),
        }
    }
}

impl<T: Number> BreakPoint<T> {
    /// Narrows a kink to so many bits. It may be a singularity, whose place must be known to
    /// more digits than the integral. `function` gives the integrand for a precision.
    pub fn sharpen(
        &mut self,
        bits: u32,
        mut function: impl FnMut(u32, &mut dyn FnMut(&BallFunction<T>)),
    ) {
        while let Some((kinks, known)) =
            self.kink.filter(|&(_, known)| known < bits.min(T::MAX_BITS))
        {
            self.kink = Some((kinks, known + 1));
            function(known + 128, &mut |function| {
                let middle = midpoint(self.below.clone(), self.above.clone());
                match signs_at(function, middle.clone()) {
                    Some(signs) if signs.kinks == kinks => self.below = middle,
                    Some(_) => self.above = middle,
                    None => (self.above, self.kink) = (middle, None),
                }
            });
        }
    }
}
