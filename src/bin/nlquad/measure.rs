//! `--average`, `--covariance` and `--period`: from the curves of a table to those that are worked on.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use nlquad::{Error, Measurement, Missing};

use crate::curves::{locate_by, samples, title};
use crate::failure::{Failure, as_flags, say, warn};
use crate::flags::{OutputArguments, number};
use crate::precision::Number;
use crate::table::{self, Curve, Dataset, InputArguments, REPLICATES};

#[derive(clap::Args)]
pub struct MeasureArguments {
    /// First average each N neighbouring replicates, against autocorrelation
    #[arg(long, value_name = "N", requires = "average", conflicts_with_all = ["sigma", "covariance"], help_heading = REPLICATES)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    bin_size: Option<u32>,
    /// The covariance matrix of y, with a row and a column for each sample
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sigma", "average", "replicate"], help_heading = REPLICATES)]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    covariance: Option<PathBuf>,
    /// Fold x with T - x. Exponentials then have an image, as in A (exp(-E x) + exp(-E (T - x)))
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = REPLICATES)]
    period: Option<String>,
}

pub type Curves<'a, T> = Box<dyn Iterator<Item = Result<Curve<'a, T>, Failure>> + 'a>;

pub struct Measure<T> {
    average: Option<Replicates>,
    bin_size: usize,
    missing: Missing,
    /// Its rows.
    covariance: Option<Vec<Vec<T>>>,
    pub period: Option<T>,
}

#[derive(Clone, Copy, PartialEq)]
enum Replicates {
    Points,
    Curves,
}

impl MeasureArguments {
    pub fn read<T: Number>(
        &self,
        input: &InputArguments,
        output: &OutputArguments,
        missing: Missing,
    ) -> Result<Measure<T>, Failure> {
        let matrix = |path: &PathBuf| {
            // The plot must not overwrite this input either.
            output.plot_target(&InputArguments::of_file(path))?;
            rows_of(path).map_err(|failure| failure.within("--covariance"))
        };
        Ok(Measure {
            average: input.average.then(|| {
                if input.has_whole_replicates() { Replicates::Curves } else { Replicates::Points }
            }),
            bin_size: self.bin_size.map_or(1, |size| size as usize),
            missing,
            covariance: self.covariance.as_ref().map(matrix).transpose()?,
            period: self.period.as_ref().map(|text| number("period", text)).transpose()?,
        })
    }
}

fn rows_of<T: Number>(path: &Path) -> Result<Vec<Vec<T>>, Failure> {
    table::read_rows::<T>(path)?.curves().map(|row| Ok(row?.y.into_owned())).collect()
}

/// A table may number its rows in a first column, and its columns in a first row.
fn matrix<T: Number>(rows: &[Vec<T>], len: usize) -> Result<Vec<T>, String> {
    let is_header = |row: &[T]| {
        row.first().is_some_and(|corner| !corner.is_finite())
            || (row.len() == len
                && row.windows(2).all(|pair| pair[0].clone() + T::one() == pair[1]))
    };
    let has_header = rows.len() == len + 1 && is_header(&rows[0]);
    let (rows, width) =
        (&rows[usize::from(has_header)..], rows.iter().map(Vec::len).max().unwrap_or(0));
    let is_numbered =
        width == len + 1 && rows.windows(2).all(|pair| pair[0].first() < pair[1].first());
    if rows.len() == len && rows.iter().all(|row| row.len() == len + usize::from(is_numbered)) {
        return Ok(rows.iter().flat_map(|row| &row[usize::from(is_numbered)..]).cloned().collect());
    }
    Err(format!(
        "it has {} rows of up to {width} numbers; give {len} rows of {len}, one for each sample",
        rows.len()
    ))
}

impl<T: Number> Measure<T> {
    pub fn curves<'a>(&'a self, dataset: &'a Dataset<T>) -> Curves<'a, T> {
        if self.average != Some(Replicates::Curves) {
            return Box::new(dataset.curves().map(|curve| self.of_one(curve?)));
        }
        // A damaged replicate cannot be told from those of other groups, and a mean without it would be wrong.
        let (mut places, mut sets) = (HashMap::new(), Vec::<Vec<_>>::new());
        for curve in dataset.curves() {
            let curve = match curve {
                Ok(curve) => curve.among_replicates(),
                failure => return Box::new(std::iter::once(failure)),
            };
            let place = *places.entry(curve.identity()).or_insert(sets.len());
            sets.resize_with(sets.len().max(place + 1), Vec::new);
            sets[place].push(curve);
        }
        Box::new(sets.into_iter().map(|set| self.of_set(set)))
    }

    fn of_one<'a>(&self, curve: Curve<'a, T>) -> Result<Curve<'a, T>, Failure> {
        if self.average.is_none() && self.covariance.is_none() && self.period.is_none() {
            return Ok(curve);
        }
        let matrix = self.covariance.as_ref().map(|rows| matrix(rows, curve.y.len())).transpose();
        let matrix = matrix.map_err(|reason| {
            Failure::data(format_args!("{}: --covariance: {reason}", title(&curve)))
        })?;
        let measured = samples(&curve).and_then(|samples| match (self.average, &matrix) {
            (Some(_), _) => Measurement::of_points(&samples, self.bin_size, self.missing),
            (None, Some(matrix)) => Measurement::new(&samples, None)?.with_covariance(matrix),
            (None, None) => Measurement::new(&samples, curve.sigma.as_deref()),
        });
        let measured = self
            .folded(measured, &curve)
            .map_err(|error| failure(&curve, &error, |index| curve.line(index)))?;
        Ok(curve.measured(measured, Curve::line))
    }

    fn of_set<'a>(&self, mut set: Vec<Curve<'a, T>>) -> Result<Curve<'a, T>, Failure> {
        let lines: Vec<u64> = set
            .iter()
            .flat_map(|curve| (0..curve.y.len()).map(|index| curve.line(index)))
            .collect();
        let all = set.iter().map(samples).collect::<Result<Vec<_>, _>>();
        let measured =
            all.and_then(|all| Measurement::of_curves(&all, self.bin_size, self.missing));
        let measured = self
            .folded(measured, &set[0])
            .map_err(|error| failure(&set[0], &error, |index| lines[index]))?;
        Ok(set.swap_remove(0).measured(measured, |_, index| lines[index]))
    }

    /// It says what the user should know.
    fn folded(
        &self,
        measured: nlquad::Result<Measurement<T>>,
        curve: &Curve<'_, T>,
    ) -> nlquad::Result<Measurement<T>> {
        let measured = self.period.iter().cloned().try_fold(measured?, Measurement::folded)?;
        if measured.left_over > 0 {
            let (count, size) = (measured.left_over, self.bin_size);
            say(
                "note",
                format_args!(
                    "{}: replicates left over by bins of {size}, and left out: {count}",
                    title(curve)
                ),
            );
        }
        measured
            .warnings
            .iter()
            .for_each(|warning| warn(format_args!("{}: {}", title(curve), as_flags(warning))));
        Ok(measured)
    }
}

/// What is wrong with a matrix, or with the count of replicates, is a fault of the data.
fn failure<T: Number>(curve: &Curve<'_, T>, error: &Error, line: impl Fn(usize) -> u64) -> Failure {
    match error {
        Error::Argument { name, reason, .. } if *name != "period" => {
            Failure::data(format_args!("{}: --{name}: {}", title(curve), as_flags(reason)))
        }
        _ => locate_by(curve, error, line),
    }
}
