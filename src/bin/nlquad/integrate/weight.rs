//! `--weight-table`.

use std::path::Path;

use nlquad::{Curve, Linear, Quadrature};

use crate::curves::{locate, samples};
use crate::failure::Failure;
use crate::precision::Number;
use crate::table::{self, InputArguments};

pub fn read<T: Number>(path: &Path) -> Result<Curve<'static, T>, Failure> {
    curve(path).map_err(|failure| failure.within("--weight-table"))
}

fn curve<T: Number>(path: &Path) -> Result<Curve<'static, T>, Failure> {
    let dataset = table::read::<T>(&InputArguments::of_file(path))?;
    let mut curves = dataset.curves();
    let (Some(curve), None, false) = (curves.next(), curves.next(), dataset.has_times()) else {
        return Err(Failure::data("give just two columns of numbers: x, and the weight"));
    };
    let curve = curve?;
    if curve.y.len() < 2 {
        return Err(Failure::data("one row spans no range; give two or more"));
    }
    let fitted = samples(&curve).and_then(|samples| Quadrature::two_point(Linear).fit(&samples));
    fitted.map_err(|error| locate(&curve, &error))
}
