//! A family from a formula for its shape.

mod aids;
mod mean;
mod request;
mod survey;
mod table;

use simba::scalar::RealField;

use self::aids::{Antiderivative, Inverse};
use self::mean::Ladder;
use self::request::Request;
use self::table::Table;
use super::{Family, derived};
use crate::Result;
use crate::scalar::{is_nan, is_primitive, nan, ordered};

pub(super) struct Typed<T> {
    name: String,
    table: Table<T>,
    ladder: Ladder<T>,
    inverse: Option<Inverse<T>>,
    antiderivative: Option<Antiderivative<T>>,
}

impl<T: RealField> Typed<T> {
    pub fn parse(text: &str) -> Result<Self> {
        let request = Request::parse(text)?;
        let anchor = survey::check(&request)?;
        let table = Table::new(&request, anchor)?;
        Ok(Self {
            name: request.name(),
            ladder: Ladder::new(),
            inverse: request.inverse.as_ref().map(|own| Inverse::new(own, &table)),
            antiderivative: request
                .antiderivative
                .as_ref()
                .map(|own| Antiderivative::new(own, &table)),
            table,
        })
    }
}

impl<T: RealField> Family<T> for Typed<T> {
    fn shape(&self, u: T) -> T {
        let [low, high] = &self.table.domain;
        if *low <= u && u <= *high { self.table.shape.at(u) } else { nan() }
    }

    #[inline]
    fn inverse(&self, y: T) -> T {
        match &self.inverse {
            Some(inverse) if inverse.is_right_at(&y) => inverse.formula.at(y),
            inverse => {
                let guess = inverse.as_ref().map(|inverse| inverse.formula.at(y.clone()));
                self.table.solve(y, guess, |u| derived::slope(self, u))
            }
        }
    }

    fn antiderivative(&self, u: T) -> T {
        let start = self.table.u[self.table.anchor].clone();
        match &self.antiderivative {
            Some(own) => own.formula.at(u),
            None => mean::adaptive(&self.table.shape, [&start, &u]) * (u - start),
        }
    }

    fn name(&self) -> String {
        self.name.clone()
    }

    fn passes_through(&self, a: &T, b: &T) -> bool {
        self.table.takes(a) && self.table.takes(b)
    }

    fn mean(&self, a: T, b: T) -> T {
        let ends = [self.inverse(a.clone()), self.inverse(b.clone())];
        if !is_primitive::<T>() {
            return mean::adaptive(&self.table.shape, ends.each_ref());
        } else if ends[0] == ends[1] {
            return a.clone() + (b - a) / (T::one() + T::one());
        }
        let by_formula = self.antiderivative.as_ref().and_then(|own| own.mean(&ends, [&a, &b]));
        let mean =
            by_formula.unwrap_or_else(|| self.ladder.mean(&self.table.shape, &ends, [&a, &b]));
        // A formula that cancels may round by more than the samples differ.
        let (low, high) = ordered(a, b);
        if is_nan(&mean) { mean } else { mean.clamp(low, high) }
    }

    fn between(&self, a: T, b: T, t: T) -> T {
        if is_primitive::<T>() && a == b {
            return a;
        }
        self.table.shape.at(self.inverse(a) * (T::one() - t.clone()) + self.inverse(b) * t)
    }

    fn slope(&self, u: T) -> T {
        let [_, slope] = self.table.shape.sloped(&u);
        if is_nan(&slope) { derived::slope(self, u) } else { slope }
    }
}
