//! `nlquad decompose`.

mod arguments;
mod figure;
mod report;

pub use arguments::Arguments;

use nlquad::pade_laplace::{PadeLaplace, Warning};

use crate::curves::{each_curve, locate, samples, title};
use crate::failure::{Failure, as_flags, say, warn};
use crate::plot::Figure;
use crate::precision::{Number, at_precision};
use crate::table::{self, Curve};

/// Each curve takes a row of two panels.
const MOST_ROWS: usize = 24;

pub fn run(mut arguments: Box<Arguments>) -> Result<(), Failure> {
    arguments.input.is_sorted = arguments.sort;
    at_precision!(arguments.output.digits, decompose(&arguments))
}

fn decompose<T: Number>(arguments: &Arguments) -> Result<(), Failure> {
    let method = arguments.method::<T>()?;
    let target = arguments.output.plot_target(&arguments.input)?;
    let measure =
        arguments.measure.read::<T>(&arguments.input, &arguments.output, arguments.missing)?;
    let dataset = table::read::<T>(&arguments.input)?;

    let (method, mut results, mut count) =
        (measure.period.iter().cloned().fold(method, PadeLaplace::period), Vec::new(), 0);
    let work = |curve: &Curve<'_, T>| {
        let method = curve.sigma.iter().fold(method.clone(), |method, sigma| method.sigma(sigma));
        let method = curve.measurement.as_deref().into_iter().fold(method, PadeLaplace::errors_of);
        let found = samples(curve).and_then(|samples| method.decompose(&samples));
        let found = found.map_err(|error| locate(curve, &error))?;
        if found.padding > 0 {
            let (zeros, title) = (found.padding, title(curve));
            say(
                "note",
                format_args!(
                    "{title}: the last {zeros} samples are zeros that the counts before do not lead to, and are left out as padding"
                ),
            );
        }
        for warning in &found.warnings {
            let place = match warning {
                Warning::Outlier { index, .. } => format!(", line {}", curve.line(*index)),
                _ => String::new(),
            };
            warn(format_args!("{}{place}: {}", title(curve), as_flags(&warning.to_string())));
        }
        Ok(found)
    };
    let outcome =
        each_curve(measure.curves(&dataset).inspect(|_| count += 1), work, |curve, found| {
            results.push((curve, found));
            Ok(())
        })?;
    if results.is_empty() {
        return outcome;
    }

    if let Some(target) = target {
        if results.len() > MOST_ROWS {
            warn(format_args!("the plot shows {MOST_ROWS} of the {} curves", results.len()));
        }
        let rows = results.iter().take(MOST_ROWS);
        let panels = rows.flat_map(|(curve, found)| figure::panels(curve, found)).collect();
        target.save(&Figure { columns: 2, panels })?;
    }
    // The shape of the output follows the input, and not how many of the curves gave a result.
    let is_single = count == 1 && results[0].0.group.is_none();
    report::print(&results, is_single, arguments)?;
    outcome
}
