//! `nlquad function`.

use std::ops::ControlFlow;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use nlquad::function::{Decimal, Formula, Integral, Progress, Reason, Rule};
use serde_json::{Value, json};

use crate::digits::readable;
use crate::failure::{Failure, warn};
use crate::family::FamilyArguments;
use crate::flags::{entries, expression, no_flag, one_of};
use crate::output::{Cell, Format, Table, print_json, print_line, printable};
use crate::parameters::Parameters;
use crate::precision::{check_digits, digits_parser};

const EXAMPLES: &str = "\
Examples:
  nlquad function \"1/(exp(x)-1)\" 1.5 2
  nlquad function \"ln(cos(x))\" 0 pi/2 --digits 100
  nlquad function \"exp(-x^2)\" -inf inf --json
  nlquad function \"sin(k*x)/x\" 0 inf --let k=3
  nlquad function \"cosh(x)\" 0 4 --rule three-point --steps 8

An integral that diverges or does not converge ends with status 1, the reason and the best value so far.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The integrand, in x
    #[arg(value_name = "EXPR", allow_hyphen_values = true, value_parser = no_flag)]
    integrand: String,
    /// The lower limit, such as 0.1, pi/2 or -inf
    #[arg(allow_hyphen_values = true)]
    a: String,
    /// The upper limit
    #[arg(allow_hyphen_values = true)]
    b: String,
    /// Significant digits, up to 100000; more than 15 need a build with MPFR [default: 15]
    #[arg(long, value_name = "D", value_parser = digits_parser())]
    digits: Option<u32>,
    /// Break points between the limits, such as 0.5,pi/4. The integrand is searched for its own
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
    points: Vec<String>,
    #[command(flatten)]
    parameters: Parameters,
    /// auto takes the ladder on a member of the family, gauss-legendre where the integrand is smooth,
    /// and double-exponential elsewhere; with --steps, three-point
    #[arg(long, default_value = "auto")]
    #[arg(value_parser = one_of::<Rule>(&["auto", "two-point", "three-point", "ladder", "gauss-legendre", "double-exponential"]))]
    rule: Rule,
    /// A mean of a and b for two-point or three-point, in place of the family's
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    q: Option<String>,
    /// Equal steps of two-point or three-point, up to 100000000 [default: 1]
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// Give up after so many evaluations [default: 400000, and about 1700 more for each digit]
    #[arg(long, value_name = "N")]
    max_evaluations: Option<usize>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    family: FamilyArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    check_digits(arguments.digits)?;
    let bar = progress_bar();
    let expand = |text: &str| arguments.parameters.expand(text);
    let points = arguments.points.iter().flat_map(|list| entries(list)).map(expand);
    let mut formula = Formula::parse(
        &expand(&arguments.integrand)?,
        &expand(&arguments.a)?,
        &expand(&arguments.b)?,
    )?
    .points(&points.collect::<Result<Vec<_>, _>>()?)
    .map_err(|error| Failure::usage(format_args!("--points: {error}")))?
    .rule(arguments.rule)
    .family(&arguments.family.name_or_exp(&arguments.parameters)?)
    .progress(|progress| show(&bar, progress));
    if let Some(q) = &arguments.q {
        formula = formula.q(&expression("q", &expand(q)?, &["a", "b"])?);
    }
    if let Some(digits) = arguments.digits {
        formula = formula.digits(digits);
    }
    if let Some(steps) = arguments.steps {
        formula = formula.steps(steps);
    }
    if let Some(count) = arguments.max_evaluations {
        formula = formula.max_evaluations(count);
    }
    let outcome = formula.integrate();
    bar.finish_and_clear();

    let failure = match outcome {
        Ok(integral) => return print(&integral, arguments),
        Err(failure) => failure,
    };
    if let Reason::Argument(error) = failure.reason {
        return Err((*error).into());
    }
    let Integral { value, error, evaluations, .. } = &failure.best;
    if arguments.format.json {
        let mut object = to_json(&failure.best, arguments);
        object["failure"] = failure.reason.to_string().into();
        // The status must tell of the failure even if no one reads the output.
        let _ = print_json(&object);
    }
    let (reason, value) = (&failure.reason, text(value));
    Err(Failure::data(format_args!(
        "{reason}\nbest value so far: {value} ± {error} ({evaluations} evaluations)"
    )))
}

/// It draws only on a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {human_pos} evaluations, {elapsed}");
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

fn show(bar: &ProgressBar, progress: Progress) -> ControlFlow<()> {
    if bar.elapsed() > Duration::from_millis(500) {
        bar.update(|state| {
            state.set_len(progress.expected as u64);
            state.set_pos(progress.evaluations as u64);
        });
    }
    ControlFlow::Continue(())
}

fn text(value: &Decimal) -> String {
    readable(value.to_string(), true)
}

fn print(integral: &Integral<Decimal>, arguments: &Arguments) -> Result<(), Failure> {
    let digits = integral.value.digits();
    if arguments.digits.is_none() && (1..f64::DIGITS).contains(&digits) {
        warn(format_args!("cancellation leaves {digits} digits; a build with MPFR gives more"));
    }
    if integral.linear_intervals > 0 {
        let cause = match &arguments.q {
            Some(_) => "--q has no value at".into(),
            None => format!(
                "no member of {} joins",
                printable(&arguments.family.name_or_exp(&arguments.parameters)?)
            ),
        };
        warn(format_args!(
            "{} of the intervals took the linear family, as {cause} their ends",
            integral.linear_intervals
        ));
    }
    if arguments.format.json {
        return print_json(&to_json(integral, arguments));
    }
    let fields = [
        ("value", text(&integral.value)),
        ("error", integral.error.to_string()),
        ("evaluations", integral.evaluations.to_string()),
        ("rule", integral.rule.to_string()),
    ];
    let rigorous = ("rigorous", integral.rigorous.to_string());
    if arguments.format.csv {
        let linear = ("linear_intervals", integral.linear_intervals.to_string());
        let cells = fields
            .into_iter()
            .chain([linear, rigorous])
            .map(|(name, field)| (name, Cell::Number(field)));
        let (header, row): (Vec<_>, _) = cells.unzip();
        let mut table = Table::new(&header);
        table.rows.push(row);
        return table.print(&arguments.format);
    }
    // One field to a line, as the value may be longer than the screen is wide.
    let meaning = if integral.rigorous {
        "yes: the error is a proved bound"
    } else {
        "no: the error is an estimate"
    };
    let lines = fields
        .into_iter()
        .chain([(rigorous.0, meaning.into())])
        .map(|(name, field)| format!("{name:<13}{field}"));
    print_line(&lines.collect::<Vec<_>>().join("\n"))
}

fn to_json(integral: &Integral<Decimal>, arguments: &Arguments) -> Value {
    let Integral { value, error, .. } = integral;
    let is_held = value.to_f64().is_normal() || value.digits() == 0;
    let number = |decimal: &Decimal, text: String| match decimal.to_f64() {
        _ if decimal.to_string() == "inf" => Value::Null,
        near if arguments.digits.is_none() && is_held && near.is_finite() => near.into(),
        _ => text.into(),
    };
    let mut shown = number(value, text(value));
    // An f64 shows up to 17 digits, so one that has fewer than 15 right is cut to those.
    if shown.is_number() && value.digits() < f64::DIGITS {
        shown = value.to_string().parse::<f64>().ok().into();
    }
    json!({
        "value": shown,
        "error": number(error, error.to_string()),
        "evaluations": integral.evaluations,
        "rule": integral.rule.to_string(),
        "linear_intervals": integral.linear_intervals,
        "rigorous": integral.rigorous,
    })
}
