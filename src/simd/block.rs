//! What a kernel along one curve is given, and what it gives back.

use super::element::Element;

/// Which intervals are exponential; the others are linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exponential {
    Nowhere,
    WhereDefined,
    WhereFalling,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Method {
    pub three_point: bool,
    pub exponential: Exponential,
}

/// At least two samples. Without `x`, every width is 1.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a, E> {
    pub x: Option<&'a [E]>,
    pub y: &'a [E],
    pub method: Method,
}

/// The area, `sum + lost`. It has a meaning only if it is finite and x strictly `ascends`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally<E> {
    pub sum: E,
    pub lost: E,
    pub linear_intervals: usize,
    pub ascends: bool,
}

impl<E: Element> Tally<E> {
    pub(super) fn join(self, other: Self) -> Self {
        let sum = self.sum + other.sum;
        let taken = sum - self.sum;
        Self {
            sum,
            lost: (self.lost + other.lost) + ((self.sum - (sum - taken)) + (other.sum - taken)),
            linear_intervals: self.linear_intervals + other.linear_intervals,
            ascends: self.ascends && other.ascends,
        }
    }
}

impl<E: Element> Block<'_, E> {
    /// The samples from `first` to `last`, both included.
    pub fn part(&self, first: usize, last: usize) -> Self {
        Self { x: self.x.map(|x| &x[first..=last]), y: &self.y[first..=last], method: self.method }
    }
}
