//! The way into the kernels: the instruction set is chosen at run time, and long curves are halved.

use fearless_simd::{Level, dispatch};

use super::across::{self, GANG_LANES, TILE, Tile, TileTally};
use super::block::{Block, Tally};
use super::element::Element;
use super::{along, running};

/// The kernels, instantiated here once rather than in each crate that calls them.
pub(crate) trait Kernels: Element {
    fn run(level: Level, block: &Block<'_, Self>, areas: Option<&mut [Self]>) -> Tally<Self>;
    fn run_short(level: Level, block: &Block<'_, Self>) -> Option<Tally<Self>>;
    fn accumulate(level: Level, terms: &mut [Self], start: Self, scale: Self) -> Option<Self>;
    fn run_tile(
        level: Level,
        tile: &Tile<'_, Self>,
        tally: &mut TileTally<Self>,
        running: Option<&mut [Self]>,
    );
}

macro_rules! kernels {
    ($($float:ty),*) => {$(
        impl Kernels for $float {
            fn run(level: Level, block: &Block<'_, Self>, areas: Option<&mut [Self]>) -> Tally<Self> {
                if block.method.three_point {
                    dispatch!(level, simd => along::integrate::<_, _, true>(simd, block, areas))
                } else {
                    dispatch!(level, simd => along::integrate::<_, _, false>(simd, block, areas))
                }
            }

            fn run_short(level: Level, block: &Block<'_, Self>) -> Option<Tally<Self>> {
                dispatch!(level, simd => along::integrate_short(simd, block))
            }

            fn accumulate(level: Level, terms: &mut [Self], start: Self, scale: Self) -> Option<Self> {
                dispatch!(level, simd => running::accumulate(simd, terms, start, scale))
            }

            fn run_tile(
                level: Level,
                tile: &Tile<'_, Self>,
                tally: &mut TileTally<Self>,
                running: Option<&mut [Self]>,
            ) {
                dispatch!(level, simd => across::integrate(simd, tile, tally, running))
            }
        }
    )*};
}
kernels!(f64, f32);

/// Intervals in a block of descending samples, which are copied to the stack.
const REVERSED_BLOCK: usize = 2048;

/// Intervals below which threads cost more than they save.
pub(crate) const PARALLEL_INTERVALS: usize = 131_072;

impl<E: Kernels> Block<'_, E> {
    /// Integrates samples of any length, read backward if `reversed`. The area of each interval
    /// goes to `areas`, in the order of the samples.
    #[inline]
    pub fn integrate(&self, reversed: bool, areas: Option<&mut [E]>) -> Tally<E> {
        self.integrate_with(Level::new(), reversed, areas)
    }

    #[inline]
    pub(super) fn integrate_with(
        &self,
        level: Level,
        reversed: bool,
        areas: Option<&mut [E]>,
    ) -> Tally<E> {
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
        if intervals >= PARALLEL_INTERVALS {
            let (first, second) = crate::threads::join(first, second);
            return first.join(second);
        }
        first().join(second())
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

impl<E: Kernels> Tile<'_, E> {
    pub fn integrate(&self, running: Option<&mut [E]>) -> TileTally<E> {
        self.integrate_with(Level::new(), running)
    }

    pub(super) fn integrate_with(&self, level: Level, running: Option<&mut [E]>) -> TileTally<E> {
        let mut tally =
            TileTally { areas: [E::ZERO; TILE], linear_intervals: [E::ZERO; TILE], ascends: true };
        E::run_tile(level, self, &mut tally, running);
        tally
    }
}

/// See `running::accumulate`.
pub(crate) fn accumulate<E: Kernels>(terms: &mut [E], start: E, scale: E) -> Option<E> {
    E::accumulate(Level::new(), terms, start, scale)
}

/// Has the plain loops of `work`, which must be inlined, compiled for the widest vectors.
#[inline]
pub(crate) fn widest<R>(work: impl FnOnce() -> R) -> R {
    dispatch!(Level::new(), _simd => work())
}
