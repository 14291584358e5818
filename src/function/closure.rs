//! An integrand that is the caller's closure.

use std::collections::HashMap;

use simba::scalar::RealField;

use super::Reason;
use super::engine::{Anchor, Fault, Sample, Source};
use super::part::Part;
use super::size::Size;
use crate::scalar::{approximate, epsilon};

pub(super) struct Closure<'a, T> {
    function: &'a mut dyn FnMut(T) -> Result<T, Reason>,
    limits: [T; 2],
    pub part: Part,
    epsilon: Size,
    evaluations: usize,
    /// For dual numbers, whose parts take a pass each: the values by anchor and offset.
    remembered: Option<HashMap<[u64; 2], T>>,
    edges: Vec<Edge<T>>,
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
}

impl<'a, T: RealField> Closure<'a, T> {
    pub fn new(function: &'a mut dyn FnMut(T) -> Result<T, Reason>, limits: [T; 2]) -> Self {
        Self {
            function,
            limits,
            part: Part::VALUE,
            epsilon: Size::of(&epsilon::<T>()),
            evaluations: 0,
            remembered: (Part::derivatives::<T>().len() > 0).then(HashMap::new),
            edges: Vec::new(),
        }
    }

    fn call(&mut self, anchor: &T, offset: &T) -> Result<T, Fault> {
        let key = || [anchor, offset].map(|x| approximate(x).to_bits());
        let y = match self.remembered.as_ref().and_then(|values| values.get(&key())) {
            Some(y) => y.clone(),
            None => {
                self.evaluations += 1;
                let y = (self.function)(anchor.clone() + offset.clone()).map_err(Fault::Halt)?;
                self.remembered.as_mut().and_then(|values| values.insert(key(), y.clone()));
                y
            }
        };
        let is_finite =
            y.is_finite() && (self.part == Part::VALUE || self.part.get(&y).is_finite());
        if is_finite { Ok(y) } else { Err(Fault::NotFinite) }
    }

    fn edge(&mut self, anchor: &T, is_below: bool) -> Result<&Edge<T>, Fault> {
        let part = self.part;
        let is_it =
            |edge: &Edge<T>| (&edge.anchor, edge.is_below, edge.part) == (anchor, is_below, part);
        if let Some(index) = self.edges.iter().rposition(is_it) {
            return Ok(&self.edges[index]);
        }
        // The offsets as rounding leaves them, and within the range.
        let [near, far] = [1.0, 16.0].map(|steps| {
            let step = T::from_subset(&if is_below { -steps } else { steps });
            let x = anchor.clone() + anchor.clone().abs() * epsilon() * step;
            x.clamp(self.limits[0].clone(), self.limits[1].clone()) - anchor.clone()
        });
        let (y, further) = (self.call(anchor, &near)?, self.call(anchor, &far)?);
        let gap = Size::of(&near);
        let exponent = (part.scale(&further) / part.scale(&y)).0 / (Size::of(&far) / gap).0;
        let exponent = if exponent.is_finite() { exponent } else { 0.0 };
        self.edges.push(Edge { anchor: anchor.clone(), is_below, part, gap, y, exponent });
        Ok(&self.edges[self.edges.len() - 1])
    }
}

impl<T: RealField> Source<T> for Closure<'_, T> {
    fn at(&mut self, anchor: &Anchor<T>, offset: &T, _: Size) -> Result<Sample<T>, Fault> {
        let (part, rounding) = (self.part, self.epsilon.shifted(1.0));
        let distance = Size::of(offset);
        if distance == Size::ZERO || distance >= self.grain(anchor) {
            let y = self.call(&anchor.x, offset)?;
            return Ok(Sample { noise: rounding * part.scale(&y), y });
        }
        // x cannot come this near. The edge stands in, and the power law says how wrong that is.
        let edge = self.edge(&anchor.x, offset.is_sign_negative())?;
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

    fn has_exact_zeros(&self) -> bool {
        false
    }

    fn evaluations(&self) -> usize {
        self.evaluations
    }
}
