//! Vector kernels for f64 and f32: the two-point and three-point rules of the exponential and
//! linear families. The instruction set is chosen at run time.

mod across;
mod along;
mod coefficients;
mod element;
mod exp;
mod far;
mod lanes;
mod mean;
mod panel;
mod running;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod table;
#[cfg(test)]
mod tests;
mod walk;

use std::any::TypeId;

use fearless_simd::Level;
use simba::scalar::RealField;

pub(crate) use across::{GANG_LANES, Rows, TILE, Tile, TileGrid, TileTally};
pub(crate) use element::Element;
pub(crate) use exp::exp;
pub(crate) use far::{exponential, stream};
pub(crate) use lanes::apart;
pub(crate) use mean::{Mask, Vector};

/// Intervals in a block of descending samples, which are copied to the stack.
const REVERSED_BLOCK: usize = 2048;

/// Intervals below which threads cost more than they save.
pub(crate) const PARALLEL_INTERVALS: usize = 131_072;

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
    fn join(self, other: Self) -> Self {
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
    /// Integrates samples of any length, read backward if `reversed`. The area of each interval
    /// goes to `areas`, in the order of the samples.
    #[inline]
    pub fn integrate(&self, reversed: bool, areas: Option<&mut [E]>) -> Tally<E> {
        self.integrate_with(Level::new(), reversed, areas)
    }

    #[inline]
    fn integrate_with(&self, level: Level, reversed: bool, areas: Option<&mut [E]>) -> Tally<E> {
        let may_be_short = self.y.len() <= GANG_LANES + 1 && !(reversed || self.method.three_point);
        if let Some(tally) =
            (may_be_short && areas.is_none()).then(|| E::run_short(level, self)).flatten()
        {
            return tally;
        }
        self.by_halves(level, reversed, areas)
    }

    // The tree of halves depends on the length alone, so any count of threads gives the same bits.
    fn by_halves(&self, level: Level, reversed: bool, areas: Option<&mut [E]>) -> Tally<E> {
        let intervals = self.y.len() - 1;
        let block = if reversed { REVERSED_BLOCK } else { E::BLOCK };
        if intervals <= block {
            return if reversed {
                self.run_reversed(level, areas)
            } else {
                E::run(level, self, areas)
            };
        }
        let middle = intervals.div_ceil(2 * block) * block;
        let (first_areas, second_areas) = areas.map(|areas| areas.split_at_mut(middle)).unzip();
        let first = move || self.part(0, middle).by_halves(level, reversed, first_areas);
        let second = move || self.part(middle, intervals).by_halves(level, reversed, second_areas);
        #[cfg(feature = "parallel")]
        if intervals >= PARALLEL_INTERVALS && crate::threads::has_threads() {
            let (first, second) = rayon::join(first, second);
            return first.join(second);
        }
        first().join(second())
    }

    /// The samples from `first` to `last`, both included.
    pub fn part(&self, first: usize, last: usize) -> Self {
        Self { x: self.x.map(|x| &x[first..=last]), y: &self.y[first..=last], method: self.method }
    }

    #[inline(never)]
    fn run_reversed(&self, level: Level, mut areas: Option<&mut [E]>) -> Tally<E> {
        fn reverse_into<'a, E: Copy>(values: &[E], room: &'a mut [E]) -> &'a [E] {
            room.iter_mut().zip(values.iter().rev()).for_each(|(slot, value)| *slot = *value);
            &room[..values.len()]
        }
        let [mut x_room, mut y_room] = [[E::ZERO; REVERSED_BLOCK + 1]; 2];
        let x = self.x.map(|x| reverse_into(x, &mut x_room));
        let block = Block { x, y: reverse_into(self.y, &mut y_room), method: self.method };
        let tally = E::run(level, &block, areas.as_deref_mut());
        if let Some(areas) = areas {
            areas.reverse();
        }
        tally
    }
}

impl<E: Element> Tile<'_, E> {
    pub fn integrate(&self, running: Option<&mut [E]>) -> TileTally<E> {
        self.integrate_with(Level::new(), running)
    }

    fn integrate_with(&self, level: Level, running: Option<&mut [E]>) -> TileTally<E> {
        let mut tally =
            TileTally { areas: [E::ZERO; TILE], linear_intervals: [E::ZERO; TILE], ascends: true };
        E::run_tile(level, self, &mut tally, running);
        tally
    }
}

/// See `running::accumulate`.
pub(crate) fn accumulate<E: Element>(terms: &mut [E], start: E, scale: E) -> Option<E> {
    E::accumulate(Level::new(), terms, start, scale)
}

/// Has the plain loops of `work`, which must be inlined, compiled for the widest vectors.
#[inline]
pub(crate) fn widest<R>(work: impl FnOnce() -> R) -> R {
    fearless_simd::dispatch!(Level::new(), _simd => work())
}

/// `values` as a slice of `E`, if that is what `T` is.
#[expect(unsafe_code, reason = "`Any` cannot downcast a borrowed slice")]
pub(crate) fn slice_of<E: Element, T: RealField>(values: &[T]) -> Option<&[E]> {
    // SAFETY: T and E are the same type.
    (TypeId::of::<T>() == TypeId::of::<E>())
        .then(|| unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) })
}

#[expect(unsafe_code, reason = "`Any` cannot downcast a borrowed slice")]
pub(crate) fn slice_of_mut<E: Element, T: RealField>(values: &mut [T]) -> Option<&mut [E]> {
    // SAFETY: T and E are the same type.
    (TypeId::of::<T>() == TypeId::of::<E>()).then(|| unsafe {
        std::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), values.len())
    })
}
