//! The mean of replicates, and its errors.

use std::cmp::Ordering;

use simba::scalar::RealField;

use super::Measurement;
use crate::linear::norm;
use crate::scalar::{Sum, count, is_nan, nan, shown};
use crate::{Error, Missing, Result, Samples};

/// Their covariance then takes 200 MB.
const MOST_SAMPLES: usize = 5000;

/// One sample of one replicate.
struct Reading<T> {
    x: T,
    y: T,
    replicate: usize,
    /// Among all, as given.
    index: usize,
}

/// In ascending order of x, and at each in the order given.
fn readings<T: RealField>(curves: &[Samples<'_, T>], missing: Missing) -> Result<Vec<Reading<T>>> {
    let (mut all, mut before) = (Vec::new(), 0);
    for (replicate, curve) in curves.iter().enumerate() {
        for (own, y) in curve.y.iter().enumerate() {
            let (x, index) = (curve.x(own), before + own);
            for (name, value) in [("x", &x), ("y", y)] {
                match is_nan(value) {
                    true if missing == Missing::Error => {
                        return Err(Error::Missing { name, index });
                    }
                    false if !value.is_finite() => return Err(Error::Infinite { name, index }),
                    _ => {}
                }
            }
            all.extend((!is_nan(&x)).then(|| Reading { x, y: y.clone(), replicate, index }));
        }
        before += curve.y.len();
    }
    all.sort_by(|a, b| a.x.partial_cmp(&b.x).unwrap_or(Ordering::Equal));
    if all.is_empty() { Err(Error::NoSamples) } else { Ok(all) }
}

fn mean<T: RealField>(values: &[T]) -> T {
    // From the first, so that equal values have that mean and no scatter.
    let Some(first) = values.first() else { return nan() };
    first.clone()
        + Sum::of(values.iter().map(|own| (own.clone() - first.clone()) / count(values.len())))
}

/// What each value adds to the error of their mean: these add in quadrature.
fn deviations<T: RealField>(values: &[T], mean: &T) -> Vec<T> {
    let divisor = (count::<T>(values.len()) * count(values.len().max(2) - 1)).sqrt();
    values.iter().map(|own| (own.clone() - mean.clone()) / divisor.clone()).collect()
}

/// Without overflow in the squares.
fn length<T: RealField>(parts: &[T]) -> T {
    let largest = parts.iter().fold(T::zero(), |most, own| most.max(own.clone().abs()));
    if largest.is_zero() {
        largest
    } else {
        norm(parts.iter().map(|own| own.clone() / largest.clone())) * largest
    }
}

fn check_bins(bin_size: usize, replicates: usize) -> Result<()> {
    if (1..=replicates).contains(&bin_size) {
        return Ok(());
    }
    let reason = format!(
        "a bin of {bin_size} does not fit the {replicates} replicates; give 1 to {replicates}"
    );
    Err(Error::argument("bin-size", reason))
}

impl<T: RealField> Measurement<T> {
    /// The mean at each x, whose samples are independent replicates in any order, with its standard error. For
    /// the trapezoid, the error of the area is then Bailer's (1988).
    ///
    /// At each x, every `bin_size` neighbours are averaged first. Unless `missing` is `Error`, a NaN is left out.
    ///
    /// ```
    /// # use nlquad::{Measurement, Missing, Samples};
    /// let twice = Samples::new(&[1.0, 2.0, 1.0, 2.0], &[10.0, 3.0, 6.0, 5.0])?;
    /// let mean = Measurement::of_points(&twice, 1, Missing::Error)?;
    /// assert_eq!((mean.y, mean.sigma.unwrap()[1]), (vec![8.0, 4.0], 1.0));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn of_points(samples: &Samples<'_, T>, bin_size: usize, missing: Missing) -> Result<Self> {
        let (all, mut left_over) = (readings(std::slice::from_ref(samples), missing)?, 0);
        let places: Vec<_> = all.chunk_by(|a, b| a.x == b.x).collect();
        check_bins(bin_size, places.iter().map(|place| place.len()).max().unwrap_or(1))?;
        let mut binned = Vec::new();
        for place in &places {
            let values: Vec<T> =
                place.iter().map(|own| own.y.clone()).filter(|y| !is_nan(y)).collect();
            if (1..bin_size).contains(&values.len()) {
                let reason = format!(
                    "this x has {} replicates, which fill no bin; lower `bin-size`",
                    values.len()
                );
                return Err(Error::Sample { index: place[0].index, reason });
            }
            left_over += values.len() % bin_size;
            binned.push(values.chunks_exact(bin_size).map(mean).collect());
        }
        Ok(Self { left_over, ..Self::of_bins(&places, &binned).0 })
    }

    /// The mean of replicates that are whole curves, with its full covariance. They may hold up to 5,000 different x.
    ///
    /// Every `bin_size` neighbouring curves are averaged first, against autocorrelation. A curve may lack an x that
    /// others have; unless `missing` is `Error`, it may have NaN there. An index counts the samples of all curves in turn.
    ///
    /// ```
    /// # use nlquad::{Measurement, Missing, Samples};
    /// let curves = [[8.0, 4.0], [6.0, 2.0], [9.0, 9.0]].each_ref().map(|y| Samples::uniform(1.0, y).unwrap());
    /// assert_eq!(Measurement::of_curves(&curves[..2], 1, Missing::Error)?.y, [7.0, 3.0]);
    /// assert_eq!(Measurement::of_curves(&curves, 2, Missing::Error)?.left_over, 1);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn of_curves(curves: &[Samples<'_, T>], bin_size: usize, missing: Missing) -> Result<Self> {
        check_bins(bin_size, curves.len().max(1))?;
        let bins = curves.len() / bin_size;
        let all = readings(&curves[..bins * bin_size], missing)?;
        let places: Vec<_> = all.chunk_by(|a, b| a.x == b.x).collect();
        if let Some(pair) = all
            .windows(2)
            .find(|pair| pair[0].x == pair[1].x && pair[0].replicate == pair[1].replicate)
        {
            let reason = "this x occurs twice in one replicate; give each curve a label of its own";
            return Err(Error::Sample { index: pair[1].index, reason: reason.into() });
        } else if places.len() > MOST_SAMPLES {
            let reason = format!(
                "the replicates have {} different x, and a covariance takes {MOST_SAMPLES}; give fewer",
                places.len()
            );
            return Err(Error::argument("average", reason));
        }
        let of_place = |place: &&[Reading<T>]| {
            let present: Vec<_> = place.iter().filter(|own| !is_nan(&own.y)).collect();
            let of_bin = |bin: &[&Reading<T>]| {
                (
                    bin[0].replicate / bin_size,
                    mean(&bin.iter().map(|own| own.y.clone()).collect::<Vec<_>>()),
                )
            };
            present
                .chunk_by(|a, b| a.replicate / bin_size == b.replicate / bin_size)
                .map(of_bin)
                .unzip()
        };
        let (numbers, binned): (Vec<Vec<usize>>, Vec<Vec<T>>) = places.iter().map(of_place).unzip();
        let (mut mean, deviations) = Self::of_bins(&places, &binned);
        mean.left_over = curves.len() % bin_size;
        if mean.sigma.is_some() {
            (mean.covariance, mean.replicates) =
                (Some(covariance(&numbers, &deviations, bins)?), Some(bins));
        }
        Ok(mean)
    }

    /// With the deviations at each place.
    fn of_bins(places: &[&[Reading<T>]], binned: &[Vec<T>]) -> (Self, Vec<Vec<T>>) {
        let (x, indices) = places.iter().map(|place| (place[0].x.clone(), place[0].index)).unzip();
        let mut own = Self::bare(x, binned.iter().map(|values| mean(values)).collect(), indices);
        let deviations: Vec<_> =
            binned.iter().zip(&own.y).map(|(values, mean)| deviations(values, mean)).collect();
        let mut single = own.x.iter().zip(binned).filter(|(_, values)| values.len() == 1);
        match single.next() {
            None => own.sigma = Some(deviations.iter().map(|parts| length(parts)).collect()),
            Some((x, _)) => {
                let (x, others) = (shown(x), single.count());
                let subject = if others == 0 {
                    format!("x = {x} has")
                } else {
                    format!("x = {x} and {others} more have")
                };
                own.warnings.push(format!(
                    "{subject} only one replicate, so sigma is unknown; give two or more at each x"
                ));
            }
        }
        (own, deviations)
    }
}

/// The sum over the bins of the products of their deviations. With all at every place, that is the sample
/// covariance over their count; with any lacking, it is still positive semi-definite.
fn covariance<T: RealField>(
    numbers: &[Vec<usize>],
    deviations: &[Vec<T>],
    bins: usize,
) -> Result<Vec<T>> {
    let (len, mut row) = (numbers.len(), vec![T::zero(); bins]);
    let mut matrix = vec![T::zero(); len * len];
    for i in 0..len {
        row.fill(T::zero());
        numbers[i].iter().zip(&deviations[i]).for_each(|(&bin, own)| row[bin] = own.clone());
        for j in 0..=i {
            let products = numbers[j]
                .iter()
                .zip(&deviations[j])
                .map(|(&bin, own)| row[bin].clone() * own.clone());
            matrix[i * len + j] = products.fold(T::zero(), T::add);
            matrix[j * len + i] = matrix[i * len + j].clone();
        }
        let variance = &matrix[i * len + i];
        if !(variance.is_finite()
            && (variance.clone().recip().is_finite() || row.iter().all(T::is_zero)))
        {
            return Err(Error::argument(
                "average",
                "a variance is beyond the range of the number type; rescale y",
            ));
        }
    }
    Ok(matrix)
}
