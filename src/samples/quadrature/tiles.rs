//! The way into the kernels that take one curve in each lane.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use simba::scalar::RealField;

use crate::Result;
use crate::samples::data::{Batch, BatchGrid, LinearWhen, Quadrature, spread};
use crate::samples::fit::fused::method;
use crate::samples::reduce::warnings::opposes;
use crate::samples::reduce::{BatchIntegral, Warning};
use crate::scalar::{is_tiny, same};
use crate::simd::{
    Element, GANG_LANES, Method, PARALLEL_INTERVALS, Rows, TILE, Tile, TileGrid, slice_of,
};

/// With so many curves side by side in memory, their rows are read in place.
const WIDE: usize = 16;
/// Otherwise curves up to this length are transposed, and longer ones are better taken one by one.
const SHORT: usize = 48;

pub(super) fn integrate<T: RealField>(
    options: &Quadrature<'_, T>,
    batch: &Batch<'_, T>,
) -> Option<Result<BatchIntegral<T>>> {
    let method =
        method(options).filter(|method| batch.samples > 1 + usize::from(method.three_point))?;
    if !options.is_plain()
        || options.error
        || batch.curves() < WIDE
        || (batch.inner < WIDE && batch.samples > SHORT)
    {
        return None;
    }
    let wide =
        Tiler::<f64, T>::new(options, batch, method).and_then(|tiler| same(tiler.integrate()));
    wide.or_else(|| same(Tiler::<f32, T>::new(options, batch, method)?.integrate()))
}

/// `E` is `T`, under the bound that the kernels need.
struct Tiler<'a, E, T> {
    options: &'a Quadrature<'a, T>,
    batch: &'a Batch<'a, T>,
    grid: BatchGrid<'a, E>,
    y: &'a [E],
    initial: E,
    method: Method,
}

impl<'a, E: Element, T: RealField> Tiler<'a, E, T> {
    fn new(
        options: &'a Quadrature<'a, T>,
        batch: &'a Batch<'a, T>,
        method: Method,
    ) -> Option<Self> {
        let y = slice_of(batch.y)?;
        let grid = match &batch.grid {
            BatchGrid::Step(step) => BatchGrid::Step(same(step.clone())?),
            BatchGrid::Shared(x) => BatchGrid::Shared(slice_of(x)?),
            BatchGrid::Own(x) => BatchGrid::Own(slice_of(x)?),
        };
        let initial = options.initial.clone().map_or(Some(E::ZERO), same).filter(E::is_finite)?;
        Some(Self { options, batch, grid, y, initial, method })
    }

    fn integrate(&self) -> Result<BatchIntegral<E>> {
        // A tile that is read in place must not reach past the end of its rows.
        let row = if self.batch.inner >= WIDE { self.batch.inner } else { self.batch.curves() };
        let tiles_in_a_row = row.div_ceil(TILE);
        let cumulative = self.options.cumulative.then(|| Mutex::new(vec![E::ZERO; self.y.len()]));
        let parts = spread(
            self.batch.curves() / row * tiles_in_a_row,
            self.y.len() >= PARALLEL_INTERVALS,
            |tile| {
                let (before, within) = (tile / tiles_in_a_row * row, tile % tiles_in_a_row * TILE);
                let curves = before + within..before + Ord::min(within + TILE, row);
                self.by_kernel(curves.clone(), cumulative.as_ref())
                    .map_or_else(|| self.one_by_one(curves, cumulative.as_ref()), Ok)
            },
        )?;
        let (values, warnings): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let cumulative =
            cumulative.map(|array| array.into_inner().unwrap_or_else(PoisonError::into_inner));
        Ok(BatchIntegral { values: values.concat(), cumulative, warnings: warnings.concat() })
    }

    fn rows<'r>(&self, values: &'r [E], curves: Range<usize>, room: &'r mut Vec<E>) -> Rows<'r, E> {
        // Rows a power of two apart would all fall in the same sets of the cache.
        let (batch, stride) = (self.batch, curves.len() + 16);
        if batch.inner >= WIDE {
            return Rows { values: &values[batch.start(curves.start)..], stride: batch.inner };
        }
        room.resize(batch.samples * stride, E::ZERO);
        for (lane, curve) in curves.enumerate() {
            let values = &values[batch.start(curve)..];
            (0..batch.samples).for_each(|k| room[k * stride + lane] = values[k * batch.inner]);
        }
        Rows { values: room, stride }
    }

    fn by_kernel(
        &self,
        curves: Range<usize>,
        cumulative: Option<&Mutex<Vec<E>>>,
    ) -> Option<Part<E>> {
        let (mut x_room, mut y_room, samples) = (Vec::new(), Vec::new(), self.batch.samples);
        let x = match self.grid {
            BatchGrid::Step(step) => TileGrid::Step(step),
            BatchGrid::Shared(x) => TileGrid::Shared(x),
            BatchGrid::Own(x) => TileGrid::Own(self.rows(x, curves.clone(), &mut x_room)),
        };
        let y = self.rows(self.y, curves.clone(), &mut y_room);
        let row_len = curves.len().next_multiple_of(GANG_LANES);
        let mut running = cumulative.map(|_| vec![E::ZERO; samples * row_len]);
        let tile = Tile { x, y, curves: curves.len(), samples, method: self.method };
        let tally = tile.integrate(running.as_mut().map(|running| &mut running[row_len..]));
        running.iter_mut().flatten().for_each(|entry| *entry += self.initial);

        let areas = &tally.areas[..curves.len()];
        let is_finite =
            |values: &[E]| values.iter().fold(true, |finite, value| finite & value.is_finite());
        let is_refused =
            tally.has_linear_intervals && self.options.linear_when == LinearWhen::Never;
        let may_underflow = |(lane, area): (usize, &E)| {
            is_tiny(area) && (0..samples).any(|k| !y.values[k * y.stride + lane].is_zero())
        };
        if !tally.ascends
            || areas.iter().enumerate().any(may_underflow)
            || is_refused
            || !is_finite(areas)
            || !running.iter().all(|rows| is_finite(rows))
        {
            return None;
        }
        if let Some((array, running)) = cumulative.zip(running) {
            let mut array = array.lock().unwrap_or_else(PoisonError::into_inner);
            if self.batch.inner >= WIDE {
                let rows = array[self.batch.start(curves.start)..].chunks_mut(self.batch.inner);
                rows.zip(running.chunks(row_len)).for_each(|(row, own)| {
                    row[..curves.len()].copy_from_slice(&own[..curves.len()])
                });
            } else {
                for (lane, curve) in curves.clone().enumerate() {
                    self.batch.scatter(
                        curve,
                        running.chunks(row_len).map(|row| row[lane]),
                        &mut array,
                    );
                }
            }
        }
        let is_opposed = |lane: &usize| {
            opposes(&areas[*lane], (0..samples).map(|k| y.values[k * y.stride + lane]))
        };
        let suspects = 0..if self.method.three_point { curves.len() } else { 0 };
        let warnings =
            suspects.filter(is_opposed).map(|lane| (curves.start + lane, Warning::OppositeSign));
        Some((areas.to_vec(), warnings.collect()))
    }

    /// For a tile that the kernel declined.
    fn one_by_one(
        &self,
        curves: Range<usize>,
        cumulative: Option<&Mutex<Vec<E>>>,
    ) -> Result<Part<E>> {
        let (mut values, mut warnings) = (Vec::new(), Vec::new());
        for curve in curves {
            let integral =
                self.batch.with_curve(curve, |samples| self.options.integrate(samples))?;
            values.extend(same::<T, E>(integral.value));
            warnings.extend(integral.warnings.into_iter().map(|warning| (curve, warning)));
            if let Some((array, running)) =
                cumulative.zip(integral.cumulative.and_then(same::<_, Vec<E>>))
            {
                self.batch.scatter(
                    curve,
                    running,
                    &mut array.lock().unwrap_or_else(PoisonError::into_inner),
                );
            }
        }
        Ok((values, warnings))
    }
}

/// The values and the warnings of one tile.
type Part<E> = (Vec<E>, Vec<(usize, Warning)>);
