//! `nlquad verify`.

use nlquad::theory::{Check, Report, verify_named};
use serde_json::json;

use crate::failure::Failure;
use crate::output::{Cell, Format, Table, print_json, print_line};

const EXAMPLES: &str = "\
Examples:
  nlquad verify --family sinh                        a family's own mean
  nlquad verify --q \"(a-b)/(ln(a)-ln(b))\"            passes, although it is 0/0 at a = b
  nlquad verify --q \"sqrt(a*b)\"                      fails against exp
  nlquad verify --q \"sqrt(a*b)\" --family power=-2    passes

qij is q differentiated i times by a and j times by b, at a = b = f; f* is the family's shape.
The status is 1 if a required check fails.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The family on which the mean should be exact: exp, linear, sinh or power=P
    #[arg(long, value_name = "F", default_value = "exp")]
    family: String,
    /// The mean, as an expression in a and b [default: the family's own]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    q: Option<String>,
    #[command(flatten)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let report = verify_named(&arguments.family, arguments.q.as_deref())?;
    let printed = print(&report, &arguments.format);
    if report.passed {
        return printed;
    }
    // A failed check keeps its status even if the reader of the table has gone.
    let broken: Vec<_> = report.failures().map(|check| check.name).collect();
    let mut message = format!("q fails against {}: {}", arguments.family, broken.join("; "));
    if report.failures().any(|check| check.name == "symmetric" && !check.residual.is_finite()) {
        message += "\n  q is not finite everywhere in the family's domain";
    }
    Err(Failure::data(message))
}

fn print(report: &Report, format: &Format) -> Result<(), Failure> {
    if format.json {
        let object = |&Check { name, residual, tolerance, passed, required, .. }| {
            json!({
                "name": name,
                "residual": residual,
                "passed": passed,
                "tolerance": tolerance,
                "required": required,
            })
        };
        return print_json(&json!({
            "passed": report.passed,
            "checks": report.checks.iter().map(object).collect::<Vec<_>>(),
            "q2_weights": report.q2_weights,
            "is_limit": report.is_limit,
        }));
    }
    let mut table = Table::new(&["check", "result", "residual", "tolerance"]);
    for check in &report.checks {
        let result = match (check.required, check.passed) {
            (true, true) => "pass",
            (true, false) => "FAIL",
            (false, true) => "yes",
            (false, false) => "no",
        };
        let texts = [check.name, result].map(|text| Cell::Text(text.into()));
        let numbers = [check.residual, check.tolerance].map(|x| Cell::Number(format!("{x:.1e}")));
        table.rows.push([texts, numbers].concat());
    }
    table.print(format)?;
    if format.csv {
        return Ok(());
    }
    let [whole, halves] = report.q2_weights;
    print_line(&format!("\nderived weights of q2: alpha1 = {whole:.9}, alpha2 = {halves:.9}"))?;
    if report.is_limit {
        print_line("q is undefined or not smooth at a = b, so its partials are limits")?;
    }
    if report.passed { print_line("passed") } else { Ok(()) }
}
