//! `nlquad compare`.

mod figures;
mod tables;

use std::path::PathBuf;

use nlquad::Expression;
use nlquad::RealField;
use nlquad::theory::{Comparison, Experiment, Trial, compare, compare_mean};

use crate::failure::{Failure, say, warn};
use crate::family::FamilyArguments;
use crate::flags::{expression, no_flag};
use crate::output::{Format, printable};
use crate::parameters::Parameters;
use crate::plot::{Input, Target};

/// The paper's f1 to f4, each as the expressions of the integrand in `x` and of its two limits.
const PAPER_INTEGRANDS: [[&str; 3]; 4] = [
    ["exp(-x) + exp(-2*x)/2", "0", "1/2"],
    ["1/(exp(x) - 1)", "3/2", "2"],
    ["cosh(x)", "0", "1/2"],
    ["sin(x)", "pi/6", "pi/3"],
];

const EXAMPLES: &str = "\
Examples:
  nlquad compare --plot paper.svg                 the paper's three figures
  nlquad compare \"exp(-x)/x\" 1 3 --figure convergence
  nlquad compare \"1/(1+x^2)\" 2 4 --family power=-2 --csv

Errors and bounds are relative to the integral of |f|. A ratio below 1 is a win for the family.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The integrand, in x [default: the paper's four]
    #[arg(value_name = "EXPR", requires = "to", allow_hyphen_values = true, value_parser = no_flag)]
    integrand: Option<String>,
    /// The lower limit, such as 0, -1 or pi/6
    #[arg(value_name = "A", allow_hyphen_values = true)]
    from: Option<String>,
    /// The upper limit
    #[arg(value_name = "B", allow_hyphen_values = true)]
    to: Option<String>,
    /// A mean of a and b, whose rules take the place of the family's
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    q: Option<String>,
    /// Show one of the three figures, not all
    #[arg(long, value_name = "NAME")]
    figure: Option<Part>,
    /// Draw the figures in an SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Work in f64, as a build without MPFR always does, not in 256 bits
    #[arg(long)]
    f64: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    family: FamilyArguments,
}

/// The paper's three figures.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// One step of the two-point rule against the trapezoid
    TwoPoint,
    /// One step of the three-point rule against Simpson's
    ThreePoint,
    /// Both rules over N steps
    Convergence,
}

/// An integrand and its limits, as they were typed, and how the rules did.
struct Case<'a> {
    texts: [&'a str; 3],
    comparison: Comparison,
}

/// The trials of one table.
struct Series<'a> {
    case: &'a Case<'a>,
    part: Part,
    /// The family's rule and the linear one.
    names: [&'static str; 2],
    trials: &'a [Trial],
    hidden_from: Option<f64>,
}

impl Case<'_> {
    fn title(&self) -> String {
        let [integrand, from, to] = self.texts;
        format!("{integrand} on [{from}, {to}]")
    }

    fn series(&self, part: Part) -> Vec<Series<'_>> {
        let two = (["two-point", "trapezoid"], &self.comparison.two_point);
        let three = (["three-point", "Simpson"], &self.comparison.three_point);
        let rules: Vec<(_, &Experiment)> = match part {
            Part::TwoPoint => vec![two],
            Part::ThreePoint => vec![three],
            Part::Convergence => vec![two, three],
        };
        let series = rules.into_iter().map(|(names, experiment)| {
            let (trials, hidden_from) = match part {
                Part::Convergence => (&experiment.convergence, None),
                _ => (&experiment.one_step, experiment.hidden_from),
            };
            Series { case: self, part, names, trials, hidden_from }
        });
        series.collect()
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let target =
        arguments.plot.as_deref().map(|path| Target::new(path, Input::None)).transpose()?;
    let integrands = match (&arguments.integrand, &arguments.from, &arguments.to) {
        (Some(integrand), Some(from), Some(to)) => vec![[integrand, from, to].map(String::as_str)],
        _ => PAPER_INTEGRANDS.into(),
    };
    let family = arguments.family.name_or_exp(&Parameters::default())?;
    let q = arguments.q.as_ref().map(|text| expression("q", text, &["a", "b"])).transpose()?;
    let case = |texts| match arguments.f64 {
        #[cfg(feature = "mpfr")]
        false => {
            nlquad::with_precision(256, || measure::<nlquad::MpDyn>(&family, q.as_ref(), texts))
        }
        _ => measure::<f64>(&family, q.as_ref(), texts),
    };
    let cases = integrands.into_iter().map(case).collect::<Result<Vec<_>, _>>()?;

    let all = vec![Part::TwoPoint, Part::ThreePoint, Part::Convergence];
    let parts = arguments.figure.map_or(all, |part| vec![part]);
    let of_part = |part| cases.iter().flat_map(move |case| case.series(part));
    let series: Vec<_> = parts.into_iter().flat_map(of_part).collect();
    if let Some(target) = target {
        target.save(&figures::figure(&series))?;
    }
    tables::print(&series, &arguments.format)?;
    note_rounding(&series, arguments);
    warn_of_broken_bounds(&series);
    Ok(())
}

fn measure<'a, T: RealField>(
    family: &str,
    q: Option<&Expression>,
    texts: [&'a str; 3],
) -> nlquad::Result<Case<'a>> {
    let integrand = Expression::parse(texts[0], &["x"])?;
    let limit = |text| Expression::parse(text, &[]).map(|limit| limit.function::<T>()(&[]));
    let (a, b) = (limit(texts[1])?, limit(texts[2])?);
    let comparison = match q {
        Some(q) => compare_mean(family, q, &integrand, a, b)?,
        None => compare(family, &integrand, a, b)?,
    };
    Ok(Case { texts, comparison })
}

/// Says where a table stops short or has gaps, and why.
fn note_rounding(all: &[Series], arguments: &Arguments) {
    for series in all {
        if let Some(h) = series.hidden_from {
            let (title, rule) = (printable(&series.case.title()), series.names[0]);
            say(
                "note",
                format_args!(
                    "{title}: {rule} stops at h = {h:.1e}, where rounding would hide the slope"
                ),
            );
        }
    }
    let has_gap = |series: &Series| series.trials.iter().any(|trial| trial.ratio.is_none());
    if all.iter().any(|series| series.hidden_from.is_some() || has_gap(series)) {
        let remedy = match (cfg!(feature = "mpfr"), arguments.f64) {
            (false, _) => "; for more digits, build with `--features mpfr`",
            (true, true) => "; for more digits, leave out --f64",
            (true, false) => "",
        };
        say(
            "note",
            format_args!("errors that are left out are zero or too small to measure{remedy}"),
        );
    }
}

fn warn_of_broken_bounds(all: &[Series]) {
    let is_broken = |trial: &Trial| {
        let mut pairs =
            [&trial.nonlinear, &trial.linear].into_iter().flat_map(|o| o.error.zip(o.bound));
        // An error is reported where it is known to a hundredth.
        pairs.any(|(error, bound)| error > 1.02 * bound)
    };
    if let Some(series) = all.iter().find(|series| series.trials.iter().any(is_broken)) {
        warn(format_args!(
            "{}: an error exceeds its bound; the integrand has a kink or a narrow spike, or its \
             formula cancels in f64",
            printable(&series.case.title())
        ));
    }
}
