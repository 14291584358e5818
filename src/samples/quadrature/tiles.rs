//! The way into the fused kernels that take one curve in each lane.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use simba::scalar::RealField;

use crate::samples::data::{Batch, BatchGrid, Scope};
use crate::samples::fit::fused;
use crate::scalar::{approximate, nan, same};
use crate::simd::{GANG_LANES, Kernels, Method, Rows, Tile, TileGrid, slice_of, slice_of_mut};

/// With so many curves side by side in memory, their rows are read in place.
pub(super) const WIDE: usize = 16;
/// Otherwise curves up to this length are transposed, and longer ones are better taken one by one.
const SHORT: usize = 48;

/// What a batch keeps of one curve's `Totals`.
pub(super) struct Tally<T> {
    pub area: T,
    pub size: T,
    pub error: T,
    pub rank: u32,
    pub fallbacks: u32,
}

pub(super) struct Tiler<'a, T> {
    batch: &'a Batch<'a, T>,
    method: Method,
    samples: Range<usize>,
    initial: Option<T>,
}

impl<'a, T: RealField> Tiler<'a, T> {
    /// For curves with the grid and the limits of the `scope`, if the kernels take all between those.
    pub fn new(scope: &Scope<'_, T>, batch: &'a Batch<'a, T>) -> Option<Self> {
        let (method, touched) = (fused::method(scope.options)?, scope.touched());
        let is_served = fused::served(method, &(0..batch.samples - 1), scope.uncut()) == touched
            && (batch.curves() >= WIDE && (batch.inner >= WIDE || batch.samples <= SHORT));
        let (samples, initial) = (touched.start..touched.end + 1, scope.options.initial.clone());
        is_served.then_some(Self { batch, method, samples, initial })
    }

    /// Those of these curves. An area is NaN where a curve is not clean.
    pub fn tallies(&self, curves: &Range<usize>, running: Option<&Mutex<Vec<T>>>) -> Vec<Tally<T>> {
        let tallies = self.tallies_as::<f64>(curves, running);
        tallies.or_else(|| self.tallies_as::<f32>(curves, running)).unwrap_or_default()
    }

    fn tallies_as<E: Kernels>(
        &self,
        curves: &Range<usize>,
        array: Option<&Mutex<Vec<T>>>,
    ) -> Option<Vec<Tally<T>>> {
        let (batch, samples) = (self.batch, self.samples.len());
        let (mut x_room, mut y_room) = (Vec::new(), Vec::new());
        let y = self.rows::<E>(batch.y, curves, &mut y_room)?;
        let x = match &batch.grid {
            BatchGrid::Step(step) => TileGrid::Step(same(step.clone())?),
            BatchGrid::Shared(x) => TileGrid::Shared(slice_of(&x[self.samples.clone()])?),
            BatchGrid::Own(x) => TileGrid::Own(self.rows(x, curves, &mut x_room)?),
        };
        let row_len = curves.len().next_multiple_of(GANG_LANES);
        let mut running = array.map(|_| vec![E::ZERO; samples * row_len]);
        let tile = Tile { x, y, curves: curves.len(), samples, method: self.method };
        let tally = tile.integrate(running.as_mut().map(|running| &mut running[row_len..]));

        let mut is_clean = tally.ascends;
        if let Some((array, running)) = array.zip(running.as_mut()) {
            let initial = self.initial.clone().map_or(Some(E::ZERO), same)?;
            running.iter_mut().for_each(|entry| *entry += initial);
            is_clean &= running.iter().fold(true, |all, entry| all & entry.is_finite());
            let mut array = array.lock().unwrap_or_else(PoisonError::into_inner);
            let (array, rows) = (slice_of_mut::<E, T>(&mut array)?, running.chunks(row_len));
            if batch.inner >= WIDE {
                let own = array[batch.start(curves.start)..].chunks_mut(batch.inner).zip(rows);
                own.for_each(|(row, own)| {
                    row[..curves.len()].copy_from_slice(&own[..curves.len()])
                });
            } else {
                for (lane, curve) in curves.clone().enumerate() {
                    batch.scatter(curve, rows.clone().map(|row| row[lane]), array);
                }
            }
        }
        let lanes = tally.areas.iter().zip(&tally.linear_intervals).take(curves.len());
        let own = |(area, linear): (&E, &E)| Tally {
            area: if is_clean { *area } else { nan() },
            size: area.abs(),
            error: E::ZERO,
            rank: 1 + u32::from(self.method.three_point),
            fallbacks: approximate(linear) as u32,
        };
        same(lanes.map(own).collect::<Vec<_>>())
    }

    fn rows<'r, E: Kernels>(
        &self,
        values: &'r [T],
        curves: &Range<usize>,
        room: &'r mut Vec<T>,
    ) -> Option<Rows<'r, E>> {
        // Rows a power of two apart would all fall in the same sets of the cache.
        let (batch, stride, all) = (self.batch, curves.len() + 16, slice_of(values)?);
        if batch.inner >= WIDE {
            let start = batch.start(curves.start) + self.samples.start * batch.inner;
            return Some(Rows { values: &all[start..], stride: batch.inner });
        }
        room.resize(self.samples.len() * stride, T::zero());
        batch.transpose(values, (curves, &self.samples), (room, stride, curves.len()));
        Some(Rows { values: slice_of(room)?, stride })
    }
}
