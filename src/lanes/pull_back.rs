//! What a tape holds, and the pass back through it.

use std::array::from_fn;

use simba::scalar::RealField;

use super::sheet::WIDEST;
use crate::rule::ExpArc;
use crate::scalar::int;
use crate::simd::widest;

/// The place of a number on a tape, and in the top bit whether it depends on a variable.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Slot(u32);

impl Slot {
    const VARIABLE: u32 = 1 << 31;

    #[inline(always)]
    pub fn after(self, count: usize) -> Self {
        Self(self.0 + count as u32)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.held().0 as usize
    }

    #[inline(always)]
    pub(super) fn held(self) -> Self {
        Self(self.0 & !Self::VARIABLE)
    }

    #[inline(always)]
    pub(super) fn is_variable(self) -> bool {
        self.0 >= Self::VARIABLE
    }
}

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Sqrt,
    Exp,
    Growth,
    LogMean,
    /// With a bit for each lane that takes the first operand.
    Select(u32),
    /// With the start of its sources in `gathered`.
    Gather(u32),
}

pub(super) struct Step {
    pub operation: Operation,
    pub result: Slot,
    pub operands: [Slot; 2],
    /// Whether it has `WIDEST` lanes, or one.
    pub is_wide: bool,
}

pub(crate) struct Tape<T> {
    pub(super) values: Vec<T>,
    pub(super) steps: Vec<Step>,
    pub(super) gathered: Vec<Slot>,
    adjoints: Vec<T>,
}

#[inline(always)]
pub(super) fn lanes_at<T, const N: usize>(list: &[T], slot: Slot) -> &[T; N] {
    list[slot.index()..].first_chunk().expect("a pack lies on its tape")
}

impl<T: RealField> Tape<T> {
    pub fn new() -> Self {
        Self { values: Vec::new(), steps: Vec::new(), gathered: Vec::new(), adjoints: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.steps.clear();
        self.gathered.clear();
    }

    /// Adds constants or variables, and returns the slot of the first.
    #[inline(always)]
    pub fn extend(&mut self, values: impl IntoIterator<Item = T>, is_variable: bool) -> Slot {
        let first = Slot(self.values.len() as u32 | if is_variable { Slot::VARIABLE } else { 0 });
        self.values.extend(values);
        first
    }

    #[inline(always)]
    pub(super) fn record<const N: usize>(
        &mut self,
        operation: Operation,
        operands: [Slot; 2],
        values: [T; N],
    ) -> Slot {
        let result = self.extend(values, operands[0].is_variable() || operands[1].is_variable());
        if result.is_variable() {
            self.steps.push(Step { operation, result, operands, is_wide: N > 1 });
        }
        result
    }

    /// A function of two others. `rates` are how fast each would have to move to move it.
    pub fn derived(&mut self, value: T, sources: [Slot; 2], rates: [T; 2]) -> Slot {
        let rates = self.extend(rates, false);
        let parts = [0, 1]
            .map(|k| self.record(Operation::Divide, [sources[k], rates.after(k)], [T::zero()]));
        self.record(Operation::Add, parts, [value])
    }

    /// The derivatives of Σ weight × result by each slot.
    pub fn pull_back(&mut self, results: impl IntoIterator<Item = (Slot, T)>) -> &[T] {
        self.adjoints.clear();
        self.adjoints.resize(self.values.len(), T::zero());
        results.into_iter().for_each(|(slot, weight)| self.adjoints[slot.index()] += weight);
        widest(
            #[inline(always)]
            || {
                for step in self.steps.iter().rev() {
                    let lists = (&self.values[..], &self.gathered[..], &mut self.adjoints[..]);
                    if step.is_wide {
                        step.undo::<T, WIDEST>(lists)
                    } else {
                        step.undo::<T, 1>(lists)
                    }
                }
            },
        );
        &self.adjoints
    }
}

impl Step {
    /// Passes the result's adjoint on to the operands. Where it is 0, their NaNs go nowhere.
    #[inline(always)]
    fn undo<T: RealField, const N: usize>(
        &self,
        (values, gathered, adjoints): (&[T], &[Slot], &mut [T]),
    ) {
        let own = lanes_at::<T, N>(adjoints, self.result);
        if own.iter().fold(true, |all, adjoint| all & adjoint.is_zero()) {
            return;
        }
        let (own, result) = (own.clone(), lanes_at::<T, N>(values, self.result));
        let [a, b] = self.operands.map(|slot| lanes_at::<T, N>(values, slot));
        macro_rules! pass {
            ($operand:expr, |$k:pat_param, $adjoint:ident| $term:expr) => {
                if self.operands[$operand].is_variable() {
                    let cells = &mut adjoints[self.operands[$operand].index()..][..N];
                    for (lane, cell) in cells.iter_mut().enumerate() {
                        let ($k, $adjoint) = (lane, own[lane].clone());
                        let term = $term;
                        *cell += if own[lane].is_zero() { T::zero() } else { term };
                    }
                }
            };
        }
        match self.operation {
            Operation::Add | Operation::Subtract => {
                let is_sum = matches!(self.operation, Operation::Add);
                pass!(0, |_, adjoint| adjoint);
                pass!(1, |_, adjoint| if is_sum { adjoint } else { -adjoint });
            }
            Operation::Multiply => {
                pass!(0, |k, adjoint| adjoint * b[k].clone());
                pass!(1, |k, adjoint| adjoint * a[k].clone());
            }
            // A reciprocal may overflow where these quotients do not.
            Operation::Divide => {
                pass!(0, |k, adjoint| adjoint / b[k].clone());
                pass!(1, |k, adjoint| adjoint / (-b[k].clone() / result[k].clone()));
            }
            Operation::Negate => pass!(0, |_, adjoint| -adjoint),
            Operation::Abs => {
                pass!(0, |k, adjoint| if a[k] < T::zero() { -adjoint } else { adjoint })
            }
            Operation::Sqrt => pass!(0, |k, adjoint| adjoint / (result[k].clone() * int(2))),
            Operation::Exp => pass!(0, |k, adjoint| adjoint * result[k].clone()),
            Operation::Growth => {
                let exists = |k: usize, term| if result[k].is_finite() { term } else { T::zero() };
                pass!(0, |k, adjoint| exists(k, -adjoint / a[k].clone()));
                pass!(1, |k, adjoint| exists(k, adjoint / b[k].clone()));
            }
            Operation::LogMean => {
                let partials: [_; N] =
                    from_fn(|k| match !own[k].is_zero() && result[k].is_finite() {
                        true => ExpArc::mean_partials(&[a[k].clone(), b[k].clone()]),
                        false => [T::zero(), T::zero()],
                    });
                pass!(0, |k, adjoint| adjoint * partials[k][0].clone());
                pass!(1, |k, adjoint| adjoint * partials[k][1].clone());
            }
            Operation::Select(bits) => {
                pass!(0, |k, adjoint| if bits >> k & 1 == 1 { adjoint } else { T::zero() });
                pass!(1, |k, adjoint| if bits >> k & 1 == 0 { adjoint } else { T::zero() });
            }
            Operation::Gather(start) => {
                for (source, adjoint) in gathered[start as usize..].iter().zip(own) {
                    adjoints[source.index()] += adjoint;
                }
            }
        }
    }
}
