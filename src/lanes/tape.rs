//! One lane that records its arithmetic, for differentiation in reverse mode (Griewank and Walther,
//! *Evaluating Derivatives*, 2008). num-dual has only the forward mode, which costs a pass a sample.

use std::cell::RefCell;

use simba::scalar::RealField;

use self::Partial::{Over, Times};
use super::back_end::{Lanes, OneLane};
use super::single::{Single, inlined};
use crate::rule::ExpArc;
use crate::scalar::{binade, int};

/// A value, and unless it is a constant its place on the tape.
#[derive(Clone)]
pub(crate) struct Traced<T> {
    value: T,
    node: Option<usize>,
}

/// The derivative of a node by one of its sources.
enum Partial<T> {
    Times(T),
    /// For one whose reciprocal may overflow.
    Over(T),
}

type Node<T> = [Option<(usize, Partial<T>)>; 2];

pub(crate) struct Tape<T> {
    nodes: RefCell<Vec<Node<T>>>,
}

impl<T: RealField> Tape<T> {
    pub fn new() -> Self {
        Self { nodes: RefCell::default() }
    }

    pub fn variable(&self, value: T) -> Traced<T> {
        self.push(value, [None, None])
    }

    /// A function of two others. `rates` are how fast each would have to move to move it.
    pub fn derived(&self, value: T, [a, b]: [&Traced<T>; 2], [by_a, by_b]: [T; 2]) -> Traced<T> {
        self.record(value, [(a.node, Over(by_a)), (b.node, Over(by_b))])
    }

    fn push(&self, value: T, node: Node<T>) -> Traced<T> {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(node);
        Traced { value, node: Some(nodes.len() - 1) }
    }

    fn record(&self, value: T, [a, b]: [(Option<usize>, Partial<T>); 2]) -> Traced<T> {
        match [a.0.map(|node| (node, a.1)), b.0.map(|node| (node, b.1))] {
            [None, None] => self.constant(value),
            node => self.push(value, node),
        }
    }

    fn record_one(&self, value: T, source: Option<usize>, partial: Partial<T>) -> Traced<T> {
        self.record(value, [(source, partial), (None, Partial::Times(T::zero()))])
    }

    /// The derivatives of Σ weight × result by the first `variables` nodes. It empties the tape.
    pub fn pull_back(&self, results: Vec<(Traced<T>, T)>, variables: usize) -> Vec<Option<T>> {
        let mut nodes = self.nodes.borrow_mut();
        // Nodes that no result depends on stay `None`, so that their NaNs go nowhere.
        let mut adjoints: Vec<Option<T>> = vec![None; nodes.len()];
        let add = |adjoint: &mut Option<T>, term: T| {
            *adjoint = Some(adjoint.take().map_or_else(|| term.clone(), |sum| sum + term.clone()));
        };
        for (result, weight) in results {
            result.node.into_iter().for_each(|node| add(&mut adjoints[node], weight.clone()));
        }
        for node in nodes.drain(variables..).rev() {
            let Some(adjoint) = adjoints.pop().flatten().filter(|a| !a.is_zero()) else { continue };
            for (source, partial) in node.into_iter().flatten() {
                let term = match partial {
                    Partial::Times(factor) => adjoint.clone() * factor,
                    Partial::Over(divisor) => adjoint.clone() / divisor,
                };
                add(&mut adjoints[source], term);
            }
        }
        nodes.clear();
        adjoints
    }
}

impl<T: RealField> Lanes for &Tape<T> {
    type Real = T;
    type Item = Traced<T>;
    type Raw = Traced<T>;
    type Mask = bool;
    type Single = Self;
    const LEN: usize = 1;

    inlined! {
        single(self) -> Self = self;
        constant(self, value: T) -> Traced<T> = Traced { value, node: None };
        repeat(self, item: &Traced<T>) -> Traced<T> = item.clone();
        load(self, cells: &[Traced<T>]) -> Traced<T> = cells[0].clone();
        store(self, value: Traced<T>, cells: &mut [Traced<T>]) -> () = cells[0] = value;
        binade(self, a: Traced<T>) -> Traced<T> = self.constant(binade(&a.value));
        less(self, a: &Traced<T>, b: &Traced<T>) -> bool = a.value < b.value;
        at_most(self, a: &Traced<T>, b: &Traced<T>) -> bool = a.value <= b.value;
        select(self, mask: bool, yes: Traced<T>, no: Traced<T>) -> Traced<T> =
            if mask { yes } else { no };
        any(self, mask: bool) -> bool = mask;
        first(self, count: usize) -> bool = count > 0;
    }

    fn add(self, a: Traced<T>, b: Traced<T>) -> Traced<T> {
        self.record(a.value + b.value, [(a.node, Times(T::one())), (b.node, Times(T::one()))])
    }

    fn sub(self, a: Traced<T>, b: Traced<T>) -> Traced<T> {
        self.record(a.value - b.value, [(a.node, Times(T::one())), (b.node, Times(-T::one()))])
    }

    fn mul(self, a: Traced<T>, b: Traced<T>) -> Traced<T> {
        let product = a.value.clone() * b.value.clone();
        self.record(product, [(a.node, Times(b.value)), (b.node, Times(a.value))])
    }

    fn div(self, a: Traced<T>, b: Traced<T>) -> Traced<T> {
        let quotient = a.value / b.value.clone();
        let by_divisor = Over(-b.value.clone() / quotient.clone());
        self.record(quotient, [(a.node, Over(b.value)), (b.node, by_divisor)])
    }

    fn neg(self, a: Traced<T>) -> Traced<T> {
        self.record_one(-a.value, a.node, Times(-T::one()))
    }

    fn abs(self, a: Traced<T>) -> Traced<T> {
        if a.value < T::zero() { self.neg(a) } else { a }
    }

    fn sqrt(self, a: Traced<T>) -> Traced<T> {
        let root = a.value.sqrt();
        self.record_one(root.clone(), a.node, Over(root * int(2)))
    }

    fn exp(self, a: Traced<T>) -> Traced<T> {
        let power = a.value.exp();
        self.record_one(power.clone(), a.node, Times(power))
    }

    fn exponential(self, a: Traced<T>, b: Traced<T>) -> [Traced<T>; 2] {
        let ends = [a.value, b.value];
        let [growth, mean] = Single::new().exponential(ends[0].clone(), ends[1].clone());
        if !growth.is_finite() {
            return [self.constant(growth), self.constant(mean)];
        }
        let [by_a, by_b] = ExpArc::mean_partials(&ends);
        let [start, end] = ends;
        [
            self.record(growth, [(a.node, Over(-start)), (b.node, Over(end))]),
            self.record(mean, [(a.node, Times(by_a)), (b.node, Times(by_b))]),
        ]
    }
}

impl<T: RealField> OneLane for &Tape<T> {
    fn real(self, item: &Traced<T>) -> T {
        item.value.clone()
    }
}
