//! The experiments as tables, CSV or JSON.

use nlquad::theory::Trial;
use serde_json::{Map, Value, json};

use super::{Part, Series};
use crate::failure::Failure;
use crate::output::{Cell, Format, Table, print_json, print_line, printable};
use crate::precision::Number;

/// The keys of CSV and JSON that name a series, and those of each trial's numbers.
const LABELS: [&str; 5] = ["integrand", "from", "to", "experiment", "rule"];
const NUMBERS: [&str; 8] =
    ["h", "value", "error", "bound", "linear_value", "linear_error", "linear_bound", "ratio"];
/// Those of Theorem 1, which follow them with the count of linear intervals.
const BOUNDS: [&str; 3] = ["remainder_bound", "curvature_bound", "green_bound"];
const LINEAR: &str = "linear_intervals";

fn labels<'a>(series: &Series<'a>) -> [&'a str; 5] {
    let [integrand, from, to] = series.case.texts;
    let experiment = if series.part == Part::Convergence { "convergence" } else { "one-step" };
    [integrand, from, to, experiment, series.names[0]]
}

fn numbers(Trial { h, nonlinear: own, linear, ratio, .. }: &Trial) -> [Option<f64>; 8] {
    let (value, linear_value) = (Some(own.value), Some(linear.value));
    [Some(*h), value, own.error, own.bound, linear_value, linear.error, linear.bound, *ratio]
}

pub fn print(all: &[Series], format: &Format) -> Result<(), Failure> {
    if format.json {
        return print_json(&all.iter().map(object).collect());
    }
    if format.csv {
        return long_table(all).print(format);
    }
    for (index, series) in all.iter().enumerate() {
        let (gap, title) = (if index > 0 { "\n" } else { "" }, printable(&series.case.title()));
        let integral = series.case.comparison.integral.text(None);
        print_line(&match series.part {
            Part::Convergence => format!("{gap}{title} = {integral}: N steps"),
            _ => format!("{gap}{title}: relative error of one step"),
        })?;
        short_table(series).print(format)?;
    }
    Ok(())
}

fn object(series: &Series) -> Value {
    let trial = |trial: &Trial| {
        let numbers = NUMBERS.into_iter().zip(numbers(trial).map(Value::from));
        let bounds = BOUNDS.into_iter().zip(trial.bounds.map(Value::from));
        let last = [(LINEAR, trial.linear_intervals.into())];
        Value::from_iter(
            [("steps", trial.steps.into())].into_iter().chain(numbers).chain(bounds).chain(last),
        )
    };
    let labelled = LABELS.into_iter().zip(labels(series));
    let mut object: Map<_, _> = labelled.map(|(key, text)| (key.into(), text.into())).collect();
    object.insert("integral".into(), json!(series.case.comparison.integral));
    object.insert("hidden_from".into(), json!(series.hidden_from));
    object.insert("trials".into(), series.trials.iter().map(trial).collect());
    object.into()
}

fn cell(number: Option<f64>, text: impl Fn(f64) -> String) -> Cell {
    number.map_or(Cell::Empty, |number| Cell::Number(text(number)))
}

fn long_table(all: &[Series]) -> Table {
    let mut table = Table::new(&[&LABELS[..], &["steps"], &NUMBERS, &BOUNDS, &[LINEAR]].concat());
    for series in all {
        let labels = labels(series).map(|text| Cell::Text(text.into()));
        for trial in series.trials {
            let numbers = numbers(trial).map(|number| cell(number, |x| x.text(None)));
            let bounds = trial.bounds.map(|number| cell(number, |x| x.text(None)));
            let [steps, linear] = [trial.steps, trial.linear_intervals]
                .map(|count| [Cell::Number(count.to_string())]);
            table.rows.push([&labels[..], &steps, &numbers, &bounds, &linear].concat());
        }
    }
    table
}

fn short_table(series: &Series) -> Table {
    let [rule, linear_rule] = series.names;
    let value = |number| cell(Some(number), |x| x.text(Some(12)));
    let is_composite = series.part == Part::Convergence;
    let (first, beside) = if is_composite { ("N", "error") } else { ("h", "bound") };
    let has_linear = series.trials.iter().any(|trial| trial.linear_intervals > 0);
    let mut table = Table::new(
        &[first, rule, beside, linear_rule, beside, "ratio", LINEAR][..6 + usize::from(has_linear)],
    );
    for trial in series.trials {
        // Only the digits that stand above the noise are shown.
        let digits = |error: f64, most| ((error / trial.noise).log10() as u32).clamp(2, most);
        let small = |number| cell(number, |x| x.scientific(Some(digits(x, 4))));
        let mut row = vec![Cell::Number(if is_composite {
            trial.steps.to_string()
        } else {
            trial.h.scientific(Some(6)).parse().unwrap_or(trial.h).text(None)
        })];
        for outcome in [&trial.nonlinear, &trial.linear] {
            row.extend(if is_composite {
                [value(outcome.value), small(outcome.error)]
            } else {
                [small(outcome.error), small(outcome.bound)]
            });
        }
        let errors = [trial.nonlinear.error, trial.linear.error].into_iter().flatten();
        let least = errors.fold(f64::INFINITY, f64::min);
        row.push(cell(trial.ratio, |x| x.text(Some(digits(least, 6)))));
        row.extend(has_linear.then(|| Cell::Number(trial.linear_intervals.to_string())));
        table.rows.push(row);
    }
    table
}
