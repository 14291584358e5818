//! `nlquad weights`.

use nlquad::newton_cotes::{self, ExactRule, Fraction, NodeRule};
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
  nlquad weights 3 --open                Milne's rule
  nlquad weights --nodes 0,1/4,1         the rule on nodes of your own

Alpha k is the share of the trapezoid rule split at point k.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The count of points, from 2 to 1001
    #[arg(value_name = "N", allow_negative_numbers = true, required_unless_present = "nodes")]
    points: Option<usize>,
    /// Leave out the ends: the nodes are k/(N+1), and N may be 1
    #[arg(long)]
    open: bool,
    /// In place of N, any distinct nodes from 0 to 1, as fractions or decimals
    #[arg(long, value_name = "A,B,...", allow_hyphen_values = true, conflicts_with_all = ["points", "open"])]
    nodes: Option<String>,
    /// Print decimals of D significant digits (at most 100000), not fractions
    #[arg(long, value_name = "D", value_parser = digits_parser())]
    digits: Option<u32>,
    #[command(flatten)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let &Arguments { digits, ref format, .. } = arguments;
    let parse =
        |list: &String| list.split(',').map(str::parse).collect::<Result<Vec<Fraction>, _>>();
    let nodes = arguments.nodes.as_ref().map(parse).transpose()?;
    let points = nodes.as_ref().map(Vec::len).or(arguments.points).unwrap_or_default();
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
    let rule: Rule = match nodes {
        Some(nodes) => newton_cotes::at_nodes(&nodes)?.into(),
        None if arguments.open => newton_cotes::open(points)?.into(),
        None => newton_cotes::exact(points)?.into(),
    };
    let text =
        |value: &Fraction| digits.map_or_else(|| Ok(value.to_string()), |d| value.to_decimal(d));
    let texts = |values: &Vec<Fraction>| values.iter().map(text).collect::<Result<Vec<_>, _>>();
    let [nodes, alphas] =
        [&rule.nodes, &rule.alphas].map(|own| own.as_ref().map(texts).transpose());
    let (weights, nodes, alphas) = (texts(&rule.weights)?, nodes?, alphas?);
    let constant = rule.error_constant.as_ref().map(text).transpose()?;
    rule.warning.into_iter().for_each(warn);

    if format.json {
        let mut object = json!({
            "weights": weights,
            "alphas": alphas,
            "degree": rule.degree,
            "error_constant": constant,
            "amplification": text(&rule.amplification)?,
        });
        nodes.into_iter().for_each(|nodes| object["nodes"] = nodes.into());
        return print_json(&object);
    }
    // CSV keeps its columns in their places.
    let columns = [
        ("weight", Some(weights)),
        ("alpha", alphas.or(format.csv.then(Vec::new))),
        ("node", nodes),
    ];
    let (names, columns): (Vec<_>, Vec<_>) =
        columns.into_iter().filter_map(|(name, own)| Some((name, own?))).unzip();
    let mut table = Table::new(&[&["k"], &names[..]].concat());
    for k in 0..points {
        let cells =
            columns.iter().map(|column| column.get(k).cloned().map_or(Cell::Empty, Cell::Number));
        table.rows.push([Cell::Number(k.to_string())].into_iter().chain(cells).collect());
    }
    table.print(format)?;
    if format.csv {
        return Ok(());
    }
    let degree = rule.degree;
    let error = |constant| {
        format!(
            "; over a width h, integral - rule = {constant} h^{} f^({})(xi)",
            degree + 2,
            degree + 1
        )
    };
    print_line(&format!("\ndegree {degree}{}", constant.map(error).unwrap_or_default()))
}

/// Either kind, with what has a meaning for it.
struct Rule {
    nodes: Option<Vec<Fraction>>,
    weights: Vec<Fraction>,
    alphas: Option<Vec<Fraction>>,
    degree: usize,
    error_constant: Option<Fraction>,
    amplification: Fraction,
    warning: Option<String>,
}

impl From<ExactRule> for Rule {
    fn from(rule: ExactRule) -> Self {
        let (warning, ExactRule { weights, alphas, degree, error_constant, amplification, .. }) =
            (rule.warning(), rule);
        Self {
            nodes: None,
            weights,
            alphas: Some(alphas),
            degree,
            error_constant: Some(error_constant),
            amplification,
            warning,
        }
    }
}

impl From<NodeRule> for Rule {
    fn from(rule: NodeRule) -> Self {
        let (warning, NodeRule { nodes, weights, degree, error_constant, amplification, .. }) =
            (rule.warning(), rule);
        Self {
            nodes: Some(nodes),
            weights,
            alphas: None,
            degree,
            error_constant,
            amplification,
            warning,
        }
    }
}
