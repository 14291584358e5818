//! Lanes that record their arithmetic, for differentiation in reverse mode (Griewank and Walther,
//! *Evaluating Derivatives*, 2008). num-dual has only the forward mode, which costs a pass a sample.
//!
//! Every number lies in one list. A cell of a sheet holds a slot of it, and a pack the first of `N`.

use std::array::from_fn;
use std::cell::RefCell;
use std::ops::{BitAnd, BitOr, Not};

use simba::scalar::RealField;

use super::back_end::{Lanes, OneLane};
use super::pull_back::{Operation, Slot, Step, Tape, lanes_at};
use super::single::{Single, inlined};
use crate::scalar::binade;

/// `N` lanes on a tape.
pub(crate) struct Taped<'t, T, const N: usize>(pub &'t RefCell<Tape<T>>);

impl<T, const N: usize> Clone for Taped<'_, T, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, const N: usize> Copy for Taped<'_, T, N> {}

impl<T: RealField, const N: usize> Taped<'_, T, N> {
    #[inline(always)]
    fn record(self, operation: Operation, [a, b]: [Slot; 2], f: impl Fn(usize, T, T) -> T) -> Slot {
        let tape = &mut *self.0.borrow_mut();
        let [left, right] = [a, b].map(|slot| lanes_at::<T, N>(&tape.values, slot));
        let values: [T; N] = from_fn(|k| f(k, left[k].clone(), right[k].clone()));
        tape.record(operation, [a, b], values)
    }

    #[inline(always)]
    fn compare(self, [a, b]: [&Slot; 2], holds: impl Fn(&T, &T) -> bool) -> u32 {
        let tape = self.0.borrow();
        let [left, right] = [a, b].map(|slot| lanes_at::<T, N>(&tape.values, *slot));
        (0..N).fold(0, |bits, k| bits | u32::from(holds(&left[k], &right[k])) << k)
    }

    /// Copies scattered slots into a pack. Lanes beyond the rows may name any slot at all.
    fn gather(self, cells: &[Slot; N]) -> Slot {
        let tape = &mut *self.0.borrow_mut();
        let value = |k: usize| tape.values.get(cells[k].index()).cloned().unwrap_or_else(T::zero);
        let (values, known): ([T; N], _) = (from_fn(value), tape.values.len());
        let is_variable = cells.iter().fold(false, |any, cell| any | cell.is_variable());
        let result = tape.extend(values, is_variable);
        if is_variable {
            let sources = tape.gathered.len() as u32;
            tape.gathered
                .extend(cells.map(|cell| if cell.index() < known { cell } else { result }));
            let operation = Operation::Gather(sources);
            tape.steps.push(Step { operation, result, operands: [result; 2], is_wide: N > 1 });
        }
        result
    }
}

/// Defines methods of `Lanes` that record one operation each.
macro_rules! recorded {
    ($($name:ident($a:ident $(, $b:ident)?) = $operation:ident, $value:expr;)*) => {$(
        #[inline(never)]
        fn $name(self, $a: Slot $(, $b: Slot)?) -> Slot {
            let last = [$a $(, $b)?].into_iter().last().unwrap_or($a);
            self.record(Operation::$operation, [$a, last], |_, $a, _other| {
                $(let $b = _other;)?
                $value
            })
        }
    )*};
}

/// A truth value for each of `N` lanes.
#[derive(Clone, Copy)]
pub(crate) struct Bits<const N: usize>(u32);

impl<const N: usize> BitAnd for Bits<N> {
    type Output = Self;
    inlined! { bitand(self, other: Self) -> Self = Self(self.0 & other.0); }
}

impl<const N: usize> BitOr for Bits<N> {
    type Output = Self;
    inlined! { bitor(self, other: Self) -> Self = Self(self.0 | other.0); }
}

impl<const N: usize> Not for Bits<N> {
    type Output = Self;
    inlined! { not(self) -> Self = Self(self.0 ^ ((1 << N) - 1)); }
}

impl<'t, T: RealField, const N: usize> Lanes for Taped<'t, T, N> {
    type Real = T;
    type Item = Slot;
    type Raw = Slot;
    type Mask = Bits<N>;
    type Single = Taped<'t, T, 1>;
    const LEN: usize = N;

    inlined! {
        single(self) -> Self::Single = Taped(self.0);
        repeat(self, item: &Slot) -> Slot = if N == 1 { self.load(&[*item]) } else { self.gather(&[*item; N]) };
        any(self, mask: Bits<N>) -> bool = mask.0 != 0;
        first(self, count: usize) -> Bits<N> = Bits((1 << count.min(N)) - 1);
    }

    recorded! {
        add(a, b) = Add, a + b;
        sub(a, b) = Subtract, a - b;
        mul(a, b) = Multiply, a * b;
        div(a, b) = Divide, a / b;
        neg(a) = Negate, -a;
        abs(a) = Abs, if a < T::zero() { -a } else { a };
        sqrt(a) = Sqrt, a.sqrt();
        exp(a) = Exp, a.exp();
    }

    #[inline(never)]
    fn constant(self, value: T) -> Slot {
        self.0.borrow_mut().extend(from_fn::<T, N, _>(|_| value.clone()), false)
    }

    #[inline(never)]
    fn load(self, cells: &[Slot]) -> Slot {
        let cells: &[Slot; N] = &from_fn(|k| cells[k]);
        let is_pack = (0..N).fold(true, |all, k| all & (cells[k] == cells[0].after(k)));
        let is_known = cells[0].index() + N <= self.0.borrow().values.len();
        if is_pack && is_known { cells[0] } else { self.gather(cells) }
    }

    #[inline(never)]
    fn store(self, value: Slot, cells: &mut [Slot]) {
        cells[..N].copy_from_slice(&from_fn::<_, N, _>(|k| value.after(k)));
    }

    #[inline(never)]
    fn binade(self, a: Slot) -> Slot {
        self.record(Operation::Abs, [a.held(); 2], |_, a, _| binade(&a))
    }

    #[inline(never)]
    fn exponential(self, a: Slot, b: Slot) -> [Slot; 2] {
        let tape = &mut *self.0.borrow_mut();
        let [start, end] = [a, b].map(|slot| lanes_at::<T, N>(&tape.values, slot));
        let both: [_; N] = from_fn(|k| Single::new().exponential(start[k].clone(), end[k].clone()));
        [(0, Operation::Growth), (1, Operation::LogMean)].map(|(part, operation)| {
            tape.record(operation, [a, b], from_fn::<T, N, _>(|k| both[k][part].clone()))
        })
    }

    #[inline(never)]
    fn less(self, a: &Slot, b: &Slot) -> Bits<N> {
        Bits(self.compare([a, b], T::lt))
    }

    #[inline(never)]
    fn at_most(self, a: &Slot, b: &Slot) -> Bits<N> {
        Bits(self.compare([a, b], T::le))
    }

    #[inline(never)]
    fn select(self, mask: Bits<N>, yes: Slot, no: Slot) -> Slot {
        match [mask, !mask].map(|mask| self.any(mask)) {
            [false, _] => no,
            [_, false] => yes,
            _ => self.record(Operation::Select(mask.0), [yes, no], |k, yes, no| {
                if mask.0 >> k & 1 == 1 { yes } else { no }
            }),
        }
    }

    fn highest(self, a: Slot) -> Slot {
        let single = self.single();
        self.repeat(&(1..N).fold(a, |most, k| single.max(a.after(k), most)))
    }

    fn total(self, a: Slot) -> Slot {
        let single = self.single();
        self.repeat(&(1..N).fold(a, |sum, k| single.add(sum, a.after(k))))
    }
}

impl<T: RealField> OneLane for Taped<'_, T, 1> {
    fn real(self, item: &Slot) -> T {
        self.0.borrow().values[item.index()].clone()
    }
}
