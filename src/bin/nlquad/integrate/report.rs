//! The results of `nlquad integrate` as a table, CSV or JSON.

use nlquad::Integral;
use serde_json::{Value, json};

use super::Arguments;
use crate::curves::abscissa;
use crate::failure::Failure;
use crate::output::{Cell, Table, print_json};
use crate::precision::Number;
use crate::table::Curve;

type Outcome<'a, T> = (Curve<'a, T>, Integral<T>);

pub fn print<T: Number>(results: &[Outcome<'_, T>], arguments: &Arguments) -> Result<(), Failure> {
    if arguments.output.format.json {
        return print_json(
            &results.iter().map(|result| to_json(result, arguments.output.digits)).collect(),
        );
    }
    let style = Style { digits: arguments.output.digits, rounds: !arguments.output.format.csv };
    let mut table = if arguments.cumulative {
        running_table(results, style)
    } else {
        totals_table(results, style)
    };
    // CSV keeps its columns, for the programs that read it.
    if !arguments.output.format.csv {
        show_method_for_rule(&mut table);
        drop_empty_columns(&mut table);
    }
    table.print(&arguments.output.format)
}

fn to_json<T: Number>((curve, integral): &Outcome<'_, T>, digits: Option<u32>) -> Value {
    let number = |value: &T| value.json(digits);
    let tail = integral.tail.as_ref();
    let mut object = json!({
        "group": curve.group,
        "column": curve.column,
        "value": number(&integral.value),
        "error": integral.error.as_ref().map(number),
        "sigma": integral.sigma.as_ref().map(number),
        "rule": integral.rule.to_string(),
        "method": integral.method,
        "degree": integral.degree,
        "family": integral.family,
        "linear_intervals": integral.linear_intervals,
        "tail": tail.map(|tail| json!({"rate": number(&tail.rate), "samples": tail.samples, "share": number(&tail.share)})),
        "warnings": integral.warnings.iter().map(ToString::to_string).collect::<Value>(),
    });
    if let Some(running) = &integral.cumulative {
        object["cumulative"] = running.iter().map(number).collect();
    }
    object
}

fn totals_table<T: Number>(results: &[Outcome<'_, T>], style: Style) -> Table {
    let mut table = Table::new(&[
        "group",
        "column",
        "value",
        "error",
        "sigma",
        "rule",
        "degree",
        "family",
        "linear_intervals",
        "tail_rate",
        "tail_samples",
        "tail_share",
        "method",
    ]);
    for (curve, integral) in results {
        let count = |count: usize| Cell::Number(count.to_string());
        let tail = integral.tail.as_ref();
        let [group, column] = names(curve);
        table.rows.push(vec![
            group,
            column,
            style.value(&integral.value, integral),
            style.brief(integral.error.as_ref(), 2),
            style.brief(integral.sigma.as_ref(), 2),
            Cell::Text(integral.rule.to_string()),
            count(integral.degree),
            Cell::Text(integral.family.clone()),
            count(integral.linear_intervals),
            style.brief(tail.map(|tail| &tail.rate), 6),
            tail.map_or(Cell::Empty, |tail| count(tail.samples)),
            style.brief(tail.map(|tail| &tail.share), 3),
            Cell::Text(integral.method.into()),
        ]);
    }
    table
}

fn running_table<T: Number>(results: &[Outcome<'_, T>], style: Style) -> Table {
    let mut table = Table::new(&["group", "column", "x", "cumulative"]);
    for (curve, integral) in results {
        for (index, value) in integral.cumulative.iter().flatten().enumerate() {
            let x = Some(abscissa(curve, index)).filter(T::is_finite);
            let [group, column] = names(curve);
            let x = x.map_or(Cell::Empty, |x| Cell::Number(x.text(style.digits)));
            table.rows.push(vec![group, column, x, style.value(value, integral)]);
        }
    }
    table
}

fn names<T>(curve: &Curve<'_, T>) -> [Cell; 2] {
    [
        curve.group.map_or(Cell::Empty, |group| Cell::Text(group.into())),
        Cell::Text(curve.column.into()),
    ]
}

/// `method` says all that `rule` does, and more for `auto`. It is the last column.
fn show_method_for_rule(table: &mut Table) {
    if let Some(column) = table.header.iter().position(|name| *name == "rule") {
        table.header.swap_remove(column);
        table.rows.iter_mut().for_each(|row| drop(row.swap_remove(column)));
    }
}

fn drop_empty_columns(table: &mut Table) {
    for column in (0..table.header.len()).rev() {
        if table.rows.iter().all(|row| matches!(row[column], Cell::Empty)) {
            table.header.remove(column);
            table.rows.iter_mut().for_each(|row| drop(row.remove(column)));
        }
    }
}

#[derive(Clone, Copy)]
struct Style {
    digits: Option<u32>,
    /// Whether the reader is a person, who is shown only the digits that mean something.
    rounds: bool,
}

impl Style {
    /// Rounded at the second digit of the larger of the error and sigma.
    fn value<T: Number>(self, value: &T, integral: &Integral<T>) -> Cell {
        let doubt =
            [&integral.error, &integral.sigma].into_iter().flatten().cloned().reduce(T::max);
        let decade = |number: &T| number.clone().abs().log10().to_f64().floor();
        let meaningful = doubt
            .filter(|doubt| self.rounds && !doubt.is_zero() && !value.is_zero())
            .map(|doubt| {
                (decade(value) - decade(&doubt) + 2.0)
                    .clamp(1.0, f64::from(self.digits.unwrap_or(16))) as u32
            });
        Cell::Number(value.text(meaningful.or(self.digits)))
    }

    fn brief<T: Number>(self, number: Option<&T>, digits: u32) -> Cell {
        let digits = if self.rounds { Some(digits) } else { self.digits };
        number.map_or(Cell::Empty, |number| Cell::Number(number.text(digits)))
    }
}
