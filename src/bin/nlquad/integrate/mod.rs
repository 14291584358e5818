//! `nlquad integrate`.

mod arguments;
mod figure;
mod report;

pub use arguments::Arguments;

use nlquad::{Integral, Quadrature};

use crate::curves::{each_curve, samples, title};
use crate::failure::{Failure, say, warn};
use crate::plot::Figure;
use crate::precision::{Number, at_precision};
use crate::table::{self, Abscissae, Curve};

/// More panels than this make no picture that anyone can read.
const MOST_PANELS: usize = 48;

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    at_precision!(arguments.output.digits, integrate(arguments))
}

fn integrate<T: Number>(arguments: &Arguments) -> Result<(), Failure> {
    let (mut quadrature, edges) = (arguments.quadrature::<T>()?, arguments.edges::<T>()?);
    if let Some([first, .., last]) = edges.as_deref() {
        quadrature = quadrature.from(first.clone()).to(last.clone());
    }
    let target = arguments.output.plot_target(&arguments.input)?;
    let dataset = table::read::<T>(&arguments.input)?;

    let mut panels = Vec::new();
    let (results, outcome) = each_curve(&dataset, |curve| {
        let quadrature: Quadrature<T> = match curve.sigma {
            Some(sigma) => quadrature.clone().sigma(sigma),
            None => quadrature.clone(),
        };
        let samples = samples(curve)?;
        let bins =
            edges.as_ref().map(|edges| quadrature.integrate_bins(&samples, edges)).transpose()?;
        let integral = quadrature.integrate(&samples)?;
        warn_of(curve, &integral, arguments);
        if target.is_some() && panels.len() < MOST_PANELS {
            panels.push(figure::panel(curve, &quadrature, &samples, arguments.log_x)?);
        }
        Ok(report::Areas { whole: integral, bins })
    })?;

    if let Some(target) = target.filter(|_| !panels.is_empty()) {
        if results.len() > MOST_PANELS {
            warn(format_args!(
                "the plot shows the first {MOST_PANELS} of {} curves",
                results.len()
            ));
        }
        let columns =
            if panels.len() <= 3 { panels.len() } else { (panels.len() - 1).isqrt().min(3) + 1 };
        target.save(&Figure { columns, panels })?;
    }
    if !results.is_empty() {
        report::print(&results, edges.as_deref(), arguments)?;
    }
    outcome
}

fn warn_of<T: Number>(curve: &Curve<'_, T>, integral: &Integral<T>, arguments: &Arguments) {
    for warning in &integral.warnings {
        warn(format_args!("{}: {warning}", title(curve)));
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
