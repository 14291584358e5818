//! `nlquad weights`.

use nlquad::newton_cotes::{self, Fraction};
use serde_json::json;

use crate::failure::{Failure, warn};
use crate::output::{Cell, Format, Table, print_json, print_line};
use crate::precision::digits_parser;

/// Beyond it, the library refuses N itself.
const MAX_POINTS: usize = 1001;

/// The most that N times `--digits` may be.
const MAX_TOTAL_DIGITS: usize = 10_000_000;

const EXAMPLES: &str = "\
Examples:
  nlquad weights 5                       Boole's rule, in fractions
  nlquad weights 41 --digits 30 --csv    each weight rounded from its fraction

Alpha k is the share of the trapezoid rule split at point k.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The count of points, from 2 to 1001
    #[arg(value_name = "N", allow_negative_numbers = true)]
    points: usize,
    /// Print decimals of D significant digits (at most 100000), not fractions
    #[arg(long, value_name = "D", value_parser = digits_parser())]
    digits: Option<u32>,
    #[command(flatten)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let &Arguments { points, digits, ref format } = arguments;
    if let Some(digits) = digits
        && points <= MAX_POINTS
        && points * digits as usize > MAX_TOTAL_DIGITS
    {
        return Err(Failure::usage(format!(
            "N times --digits may be at most {MAX_TOTAL_DIGITS}; for {points} points give at most \
             {} digits, or leave --digits out for exact fractions",
            MAX_TOTAL_DIGITS / points
        )));
    }
    let rule = newton_cotes::exact(points)?;
    let text =
        |value: &Fraction| digits.map_or_else(|| Ok(value.to_string()), |d| value.to_decimal(d));
    let texts = |values: &[Fraction]| values.iter().map(text).collect::<Result<Vec<_>, _>>();
    let (weights, alphas) = (texts(&rule.weights)?, texts(&rule.alphas)?);
    let constant = text(&rule.error_constant)?;
    if let Some(warning) = rule.warning() {
        warn(warning);
    }

    if format.json {
        return print_json(&json!({
            "weights": weights,
            "alphas": alphas,
            "degree": rule.degree,
            "error_constant": constant,
            "amplification": text(&rule.amplification)?,
        }));
    }
    let mut table = Table::new(&["k", "weight", "alpha"]);
    let mut alphas = alphas.into_iter().map(Cell::Number);
    for (k, weight) in weights.into_iter().enumerate() {
        let alpha = alphas.next().unwrap_or(Cell::Empty);
        table.rows.push(vec![Cell::Number(k.to_string()), Cell::Number(weight), alpha]);
    }
    table.print(format)?;
    if format.csv {
        return Ok(());
    }
    let degree = rule.degree;
    print_line(&format!(
        "\ndegree {degree}; over a width h, integral - rule = {constant} h^{} f^({})(xi)",
        degree + 2,
        degree + 1
    ))
}
