//! An integrand that is the caller's closure.

use std::collections::HashMap;

use simba::scalar::RealField;

use super::Reason;
use super::engine::{Anchor, Fault, Sample, Source};
use super::part::Part;
use super::size::Size;
use crate::scalar::{approximate, epsilon, has_derivatives, may_have_derivatives};

pub(super) struct Closure<'a, T> {
    function: &'a mut dyn FnMut(T) -> Result<T, Reason>,
    limits: [T; 2],
    pub part: Part,
    epsilon: Size,
    evaluations: usize,
    /// For dual numbers, whose parts take a pass each: the values by anchor and offset.
    remembered: Option<HashMap<[u64; 2], T>>,
    known: Option<[[T; 3]; 2]>,
    edges: Vec<Edge<T>>,
}

/// What an earlier rule leaves: its count, and x and y at the first probes for a member.
pub(super) struct Start<T> {
    pub evaluations: usize,
    pub known: Option<[[T; 3]; 2]>,
}

impl<T> Default for Start<T> {
    fn default() -> Self {
        Self { evaluations: 0, known: None }
    }
}

/// The integrand beside an anchor, at the nearest x that differs from it.
struct Edge<T> {
    anchor: T,
    is_below: bool,
    part: Part,
    gap: Size,
    y: T,
    /// The power of the distance that the integrand follows there.
    exponent: f64,
    law: Option<PowerLaw<T>>,
}

/// A singular power that holds so well that it can stand for the integrand where x cannot go.
struct PowerLaw<T> {
    offset: T,
    exponent: T,
    /// How much the exponent changes from the edge to 256 times as far.
    drift: Size,
}

/// Nearer to an anchor than this share of it, the rounding of x is worth undoing.
const CLOSE: Size = Size(-16.0);

impl<'a, T: RealField> Closure<'a, T> {
    pub fn new(
        function: &'a mut dyn FnMut(T) -> Result<T, Reason>,
        limits: [T; 2],
        start: Start<T>,
    ) -> Self {
        Self {
            function,
            limits,
            part: Part::VALUE,
            epsilon: Size::of(&epsilon::<T>()),
            evaluations: start.evaluations,
            known: start.known,
            remembered: (Part::derivatives::<T>().len() > 0).then(HashMap::new),
            edges: Vec::new(),
        }
    }

    fn call(&mut self, anchor: &T, offset: &T) -> Result<T, Fault> {
        let key = || [anchor, offset].map(|x| approximate(x).to_bits());
        let x = anchor.clone() + offset.clone();
        let known = self
            .known
            .as_ref()
            .and_then(|[places, y]| Some(&y[places.iter().position(|place| *place == x)?]));
        let y = match known.or_else(|| self.remembered.as_ref()?.get(&key())) {
            Some(y) => y.clone(),
            None => {
                self.evaluations += 1;
                let y = (self.function)(x).map_err(Fault::Halt)?;
                self.remembered.as_mut().and_then(|values| values.insert(key(), y.clone()));
                y
            }
        };
        let is_finite = y.is_finite()
            && (self.part == Part::VALUE || self.part.get(&y).is_finite())
            && (!Part::are_hidden::<T>() || has_derivatives([&y]));
        if is_finite { Ok(y) } else { Err(Fault::NotFinite) }
    }

    fn edge_index(&self, anchor: &T, is_below: bool) -> Option<usize> {
        let wanted = (anchor, is_below, self.part);
        self.edges.iter().rposition(|edge| (&edge.anchor, edge.is_below, edge.part) == wanted)
    }

    fn edge(&mut self, anchor: &T, is_below: bool) -> Result<&Edge<T>, Fault> {
        let part = self.part;
        if let Some(index) = self.edge_index(anchor, is_below) {
            return Ok(&self.edges[index]);
        }
        // The offsets as rounding leaves them, and within the range.
        let [near, far, farther] = [1.0, 16.0, 256.0].map(|steps| {
            let step = T::from_subset(&if is_below { -steps } else { steps });
            let x = anchor.clone() + anchor.clone().abs() * epsilon() * step;
            x.clamp(self.limits[0].clone(), self.limits[1].clone()) - anchor.clone()
        });
        let (y, further) = (self.call(anchor, &near)?, self.call(anchor, &far)?);
        let gap = Size::of(&near);
        let exponent = (part.scale(&further) / part.scale(&y)).0 / (Size::of(&far) / gap).0;
        let exponent = if exponent.is_finite() { exponent } else { 0.0 };
        let mut law = None;
        if exponent < -0.01 && !may_have_derivatives::<T>() {
            let furthest = self.call(anchor, &farther)?;
            let slope = |[a, b]: [&T; 2], [from, to]: [&T; 2]| {
                (b.clone() / a.clone()).ln() / (to.clone() / from.clone()).ln()
            };
            let exponent = slope([&y, &further], [&near, &far]);
            let drift =
                Size::of(&(slope([&further, &furthest], [&far, &farther]) - exponent.clone()))
                    + self.epsilon;
            law = (drift < Size(-12.0)).then_some(PowerLaw { offset: near, exponent, drift });
        }
        self.edges.push(Edge { anchor: anchor.clone(), is_below, part, gap, y, exponent, law });
        Ok(&self.edges[self.edges.len() - 1])
    }
}

impl<T: RealField> Source<T> for Closure<'_, T> {
    fn at(&mut self, anchor: &Anchor<T>, offset: &T, _: Size) -> Result<Sample<T>, Fault> {
        let (part, rounding) = (self.part, self.epsilon.shifted(1.0));
        let distance = Size::of(offset);
        if distance == Size::ZERO || distance >= self.grain(anchor) {
            let mut y = self.call(&anchor.x, offset)?;
            let reached = anchor.x.clone() + offset.clone() - anchor.x.clone();
            if reached != *offset && distance < Size::of(&anchor.x) * CLOSE {
                match self.edge(&anchor.x, offset.is_sign_negative()) {
                    Ok(Edge { law: Some(law), .. }) => {
                        y *= (offset.clone() / reached).powf(law.exponent.clone())
                    }
                    Err(Fault::Halt(reason)) => return Err(Fault::Halt(reason)),
                    _ => {}
                }
            }
            return Ok(Sample { noise: rounding * part.scale(&y), y });
        }
        // x cannot come this near. A law or else the edge stands in, with an estimate of how wrong that is.
        let edge = self.edge(&anchor.x, offset.is_sign_negative())?;
        if let Some(law) = &edge.law {
            let y =
                edge.y.clone() * (offset.clone() / law.offset.clone()).powf(law.exponent.clone());
            let octaves = (edge.gap / distance).0 + 2.0;
            let noise = Size::of(&y) * law.drift * Size::new(octaves * octaves);
            return if y.is_finite() { Ok(Sample { y, noise }) } else { Err(Fault::NotFinite) };
        }
        let growth = (distance / edge.gap).powf(edge.exponent);
        let error_estimate = growth.max(Size::ONE).minus(growth.min(Size::ONE)).shifted(1.0);
        Ok(Sample { y: edge.y.clone(), noise: (rounding + error_estimate) * part.scale(&edge.y) })
    }

    fn distance(&mut self, from: &Anchor<T>, to: &Anchor<T>) -> T {
        to.x.clone() - from.x.clone()
    }

    fn grain(&self, anchor: &Anchor<T>) -> Size {
        self.epsilon * Size::of(&anchor.x)
    }

    /// Under a law, that of the exponent's drift, which grows at most as the distance does.
    fn share_of_grain(&self, anchor: &Anchor<T>, offset: &T) -> Size {
        let edge =
            self.edge_index(&anchor.x, offset.is_sign_negative()).map(|index| &self.edges[index]);
        let (distance, Some(Edge { law: Some(law), gap, .. })) = (Size::of(offset), edge) else {
            return Size::ONE;
        };
        match distance / *gap {
            _ if distance >= Size::of(&anchor.x) * CLOSE => Size::ONE,
            steps if steps < Size::ONE => Size::ZERO,
            steps => (law.drift * steps).min(Size::ONE),
        }
    }

    fn has_exact_zeros(&self) -> bool {
        false
    }

    fn evaluations(&self) -> usize {
        self.evaluations
    }
}
