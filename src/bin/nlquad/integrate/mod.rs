//! `nlquad integrate`.

mod arguments;
mod figure;
mod report;
mod weight;

pub use arguments::Arguments;

use nlquad::{Integral, Quadrature, Warning};

use crate::curves::{each_curve, locate, samples, title};
use crate::failure::{Failure, as_flags, say, warn};
use crate::plot::Figure;
use crate::precision::{Number, at_precision};
use crate::table::{self, Abscissae, Curve};

/// More panels than this make no picture that anyone can read.
const MOST_PANELS: usize = 48;

pub fn run(mut arguments: Box<Arguments>) -> Result<(), Failure> {
    arguments.input.is_sorted = arguments.sort;
    at_precision!(arguments.output.digits, integrate(&arguments))
}

fn integrate<T: Number>(arguments: &Arguments) -> Result<(), Failure> {
    let (mut quadrature, edges) = (arguments.quadrature::<T>()?, arguments.edges::<T>()?);
    if let Some([first, .., last]) = edges.as_deref() {
        quadrature = quadrature.from(first.clone()).to(last.clone());
    }
    let target = arguments.output.plot_target(&arguments.input)?;
    if let Some(path) = &arguments.weight_table {
        // The plot must not overwrite this input either.
        arguments.output.plot_target(&table::InputArguments::of_file(path))?;
        quadrature = quadrature.sampled_weight(weight::read(path)?);
    }
    let measure =
        arguments.measure.read::<T>(&arguments.input, &arguments.output, arguments.missing)?;
    let dataset = table::read::<T>(&arguments.input)?;
    let quadrature = measure.period.iter().cloned().fold(quadrature, Quadrature::period);
    let quadrature = arguments.with_limits(quadrature, dataset.has_times())?;
    let times = arguments.time_limits().map(|time| time.filter(|_| dataset.has_times()));

    let (mut panels, mut report) =
        (Vec::new(), report::Report::new(&dataset, edges.as_deref(), arguments));
    let mut find = |curve: &Curve<'_, T>, limits: [Option<T>; 2]| {
        let mut quadrature: Quadrature<T> =
            curve.sigma.iter().fold(quadrature.clone(), |own, sigma| own.sigma(sigma));
        quadrature =
            curve.measurement.as_deref().into_iter().fold(quadrature, Quadrature::errors_of);
        for (limit, set) in limits.into_iter().zip([Quadrature::from, Quadrature::to]) {
            quadrature = limit.into_iter().fold(quadrature, set);
        }
        let samples = samples(curve)?;
        let bins =
            edges.as_ref().map(|edges| quadrature.integrate_bins(&samples, edges)).transpose()?;
        let integral = quadrature.integrate(&samples)?;
        warn_of(curve, &integral, arguments);
        if target.is_some() && panels.len() < MOST_PANELS {
            panels.push(figure::panel(curve, &quadrature, &samples, arguments.log_x)?);
        }
        Ok(report::Areas { whole: integral, bins })
    };
    let work = |curve: &Curve<'_, T>| {
        let [from, to] = [(times[0], "from"), (times[1], "to")].map(|(time, flag)| {
            time.map(|time| curve.x_at(time))
                .transpose()
                .map_err(|problem| Failure::usage(format_args!("--{flag}: {problem}")))
        });
        find(curve, [from?, to?]).map_err(|error| locate(curve, &error))
    };
    let outcome =
        each_curve(measure.curves(&dataset), work, |curve, areas| report.add(&curve, &areas));
    let curves = report.curves;
    let outcome = report.finish().and(outcome)?;

    if let Some(target) = target.filter(|_| !panels.is_empty()) {
        if curves > MOST_PANELS {
            warn(format_args!("the plot shows the first {MOST_PANELS} of {curves} curves"));
        }
        let columns =
            if panels.len() <= 3 { panels.len() } else { (panels.len() - 1).isqrt().min(3) + 1 };
        target.save(&Figure { columns, panels })?;
    }
    outcome
}

fn warn_of<T: Number>(curve: &Curve<'_, T>, integral: &Integral<T>, arguments: &Arguments) {
    // Where a column would part the curves, that advice has been given.
    let is_news =
        |warning: &&Warning| **warning != Warning::Replicates || curve.dataset.parting.is_none();
    for warning in integral.warnings.iter().filter(is_news) {
        warn(format_args!("{}: {}", title(curve), as_flags(&warning.to_string())));
    }
    let descends = match &curve.x {
        Abscissae::Step(step) => *step < T::zero(),
        Abscissae::Values(x) => x.last() < x.first(),
    };
    if descends && !arguments.sort {
        say(
            "note",
            format_args!(
                "{}: x descends, so the area is negated; --sort reads it upward",
                title(curve)
            ),
        );
    }
}
