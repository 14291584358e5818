//! `nlquad verify`.

use nlquad::theory::{Check, LeadingError, Report, verify_named, verify_three_point};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::family::FamilyArguments;
use crate::output::{Cell, Format, Table, print_json, print_line, printable};
use crate::parameters::Parameters;
use crate::precision::Number;

const EXAMPLES: &str = "\
Examples:
  nlquad verify --family sinh                        a family's own mean
  nlquad verify --q \"(a-b)/(ln(a)-ln(b))\"            passes, although it is 0/0 at a = b
  nlquad verify --q \"sqrt(a*b)\"                      fails against exp
  nlquad verify --q \"sqrt(a*b)\" --family power=-2    passes
  nlquad verify --shape \"1/(1+exp(-u))\"              the mean that follows from a shape
  nlquad verify --q3 \"(a+4*m+b)/6\" --family linear   Simpson's rule, with its leading error

qij is q differentiated i times by a and j times by b, at a = b = f; f* is the family's shape.
The status is 1 if a required check fails.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The mean, as an expression in a and b [default: the family's own]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    q: Option<String>,
    /// A three-point mean to check in its place: of the ends a and b, and the middle m
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, conflicts_with = "q")]
    q3: Option<String>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    family: FamilyArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let family = arguments.family.name_or_exp(&Parameters::default())?;
    let report = match &arguments.q3 {
        Some(q3) => verify_three_point(&family, q3)?,
        None => verify_named(&family, arguments.q.as_deref())?,
    };
    let printed = print(&report, &arguments.format, arguments.q3.is_none());
    if report.passed {
        return printed;
    }
    // A failed check keeps its status even if the reader of the table has gone.
    let broken: Vec<_> = report.failures().map(|check| check.name).collect();
    let mut message = format!("q fails against {}: {}", printable(&family), broken.join("; "));
    if let Some(leading) = report.leading_error.as_ref().filter(|leading| leading.order < 5) {
        message += &format!(" (its order is {})", leading.order);
    }
    if report.failures().any(|check| check.name == "symmetric" && !check.residual.is_finite()) {
        message += "\n  q is not finite everywhere in the family's domain";
    }
    Err(Failure::data(message))
}

fn print(report: &Report, format: &Format, has_weights: bool) -> Result<(), Failure> {
    let leading = report.leading_error.as_ref();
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
            "q2_weights": has_weights.then_some(report.q2_weights),
            "is_limit": report.is_limit,
            "order": leading.map(|own| own.order),
            "leading_error": leading.map(|own| json!({"f": own.f, "terms": Value::from_iter(own.terms.iter().copied())})),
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
    print_line(&match leading {
        _ if has_weights => {
            format!("\nderived weights of q2: alpha1 = {whole:.9}, alpha2 = {halves:.9}")
        }
        Some(leading) => format!("\n{}", describe(leading)),
        None => "\nq has no derivatives where a = m = b, and so no order".into(),
    })?;
    if report.is_limit {
        print_line("q is undefined or not smooth at a = b, so its partials are limits")?;
    }
    if report.passed { print_line("passed") } else { Ok(()) }
}

fn describe(LeadingError { order, terms, f, .. }: &LeadingError) -> String {
    let term = |(product, factor): &(&str, f64)| {
        format!("{} {product}", factor.scientific(Some(6))).replace(" 1", "")
    };
    let sum = terms.iter().map(term).collect::<Vec<_>>().join(" + ").replace("+ -", "- ");
    format!("order {order}; where f = {f}, rule - integral = ({sum}) h^{order} + ...")
}
