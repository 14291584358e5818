//! What pieces add up to: their area, its error, and what they were.

use simba::scalar::RealField;

use crate::Result;
use crate::samples::data::Cuts;
use crate::samples::piece::{Form, Origin, Piece, Weight};
use crate::scalar::{Gauss, Sum, epsilon, in_quadrature, int, ratio};

/// The standard deviations of noise that the estimate allows for. The deviation is itself an
/// estimate, from few samples. It trades cover against width in the class `noise`.
const DEVIATIONS: (i64, i64) = (14, 5);

pub(crate) struct Totals<T> {
    pub area: Sum<T>,
    /// The sum of the absolute areas.
    pub size: T,
    /// The errors that add up, and the standard deviation of those that average out.
    pub truncation: T,
    pub noise: T,
    /// The highest [`Piece::rank`].
    pub rank: usize,
    pub intervals: usize,
    pub fallbacks: usize,
    /// The largest |y| at the middle of a piece of a spline, and at its ends.
    pub swing: [T; 2],
}

impl<T: RealField> Totals<T> {
    pub fn new() -> Self {
        let (size, truncation, noise) = (T::zero(), T::zero(), T::zero());
        let swing = [T::zero(), T::zero()];
        Self {
            area: Sum::new(),
            size,
            truncation,
            noise,
            rank: 1,
            intervals: 0,
            fallbacks: 0,
            swing,
        }
    }

    /// Adds a piece, whose integral between the cuts is `area`.
    #[inline(always)]
    pub fn add(
        &mut self,
        piece: &Piece<'_, T>,
        (cuts, weight): (&Cuts<T>, &Weight<'_, T>),
        area: T,
    ) -> Result<()> {
        self.intervals += 1;
        self.fallbacks += usize::from(piece.fallback.is_some());
        self.rank = self.rank.max(piece.rank());
        self.size += area.clone().abs();
        self.area.add(area);
        if let Form::Corrected { origin: Origin::Spline(_), .. } = piece.form {
            let [a, b] = piece.y.clone().map(|y| y.abs());
            self.widen_swing([piece.at(&ratio(1, 2)).abs(), a.max(b)]);
        }
        if let Some(error) = piece.error.clone() {
            let exposure = exposure(piece, cuts, weight)?;
            self.truncation += error.truncation * exposure.clone();
            self.noise = in_quadrature(self.noise.clone(), error.noise * exposure);
        }
        Ok(())
    }

    /// Adds whole intervals of one rank that have no error.
    #[inline(always)]
    pub fn add_whole(&mut self, area: T, rank: usize, [intervals, fallbacks]: [usize; 2]) {
        self.size += area.clone().abs();
        self.area.add(area);
        self.rank = self.rank.max(rank);
        self.intervals += intervals;
        self.fallbacks += fallbacks;
    }

    #[inline]
    pub fn join(&mut self, other: Self) {
        self.area.add(other.area.value());
        self.size += other.size;
        self.truncation += other.truncation;
        self.noise = in_quadrature(self.noise.clone(), other.noise);
        self.rank = self.rank.max(other.rank);
        self.intervals += other.intervals;
        self.fallbacks += other.fallbacks;
        self.widen_swing(other.swing);
    }

    #[inline]
    pub fn widen_swing(&mut self, swing: [T; 2]) {
        self.swing.iter_mut().zip(swing).for_each(|(most, own)| *most = most.clone().max(own));
    }

    #[inline]
    pub fn error(&self) -> T {
        let rounding = self.size.clone() * epsilon() * int(4);
        self.truncation.clone() + self.noise.clone() * ratio(DEVIATIONS.0, DEVIATIONS.1) + rounding
    }
}

/// About the integral of |weight| between the cuts: what an error in y is multiplied by.
#[inline(always)]
pub(crate) fn exposure<T: RealField>(
    piece: &Piece<'_, T>,
    cuts: &Cuts<T>,
    weight: &Weight<'_, T>,
) -> Result<T> {
    let span = piece.span(cuts);
    if weight.is_one() {
        let [start, end] = span.x;
        return Ok(if piece.transform.log_x { end - start } else { span.width });
    }
    let (transform, rule, mut total) = (&piece.transform, Gauss::<T>::new(3), T::zero());
    let mut start = &span.x[0];
    for end in weight.knots_within(span.x.each_ref()).iter().chain([&span.x[1]]) {
        let width = transform.distance(start, end);
        for (part, share) in &rule.nodes {
            let x = transform.advance(start, width.clone() * part.clone());
            total += weight.at(&x, transform.log_x)?.abs() * share.clone() * width.clone();
        }
        start = end;
    }
    Ok(total)
}
