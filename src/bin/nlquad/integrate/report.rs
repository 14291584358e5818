//! The results of `nlquad integrate` as a table, CSV or JSON.

use nlquad::Integral;
use serde_json::{Value, json};

use super::Arguments;
use crate::curves::abscissa;
use crate::failure::Failure;
use crate::output::{Cell, Table, print_json};
use crate::precision::Number;
use crate::table::Curve;

pub struct Areas<T> {
    pub whole: Integral<T>,
    pub bins: Option<Vec<Integral<T>>>,
}

type Outcome<'a, T> = (Curve<'a, T>, Areas<T>);

pub fn print<T: Number>(
    results: &[Outcome<'_, T>],
    edges: Option<&[T]>,
    arguments: &Arguments,
) -> Result<(), Failure> {
    if arguments.output.format.json {
        return print_json(
            &results.iter().map(|result| to_json(result, arguments.output.digits)).collect(),
        );
    }
    let style = Style { digits: arguments.output.digits, rounds: !arguments.output.format.csv };
    let mut table = if arguments.cumulative {
        running_table(results, style)
    } else if let Some(edges) = edges {
        bins_table(results, edges, style)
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

fn to_json<T: Number>(
    (curve, Areas { whole: integral, bins }): &Outcome<'_, T>,
    digits: Option<u32>,
) -> Value {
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
        "tail": tail.map(|tail| json!({
            "rate": number(&tail.rate),
            "samples": tail.samples,
            "share": number(&tail.share),
            "adjusted_r_squared": tail.adjusted_r_squared.as_ref().map(number),
            "first_x": tail.first_x.as_ref().map(number),
        })),
        "warnings": integral.warnings.iter().map(ToString::to_string).collect::<Value>(),
    });
    if let Some(running) = &integral.cumulative {
        object["cumulative"] = running.iter().map(number).collect();
    }
    if let Some(bins) = bins {
        let list = |field: fn(&Integral<T>) -> Option<&T>| {
            bins.iter().map(|bin| field(bin).map(number)).collect::<Option<Value>>().into()
        };
        object["bins"] = list(|bin| Some(&bin.value));
        object["bin_errors"] = list(|bin| bin.error.as_ref());
        object["bin_sigmas"] = list(|bin| bin.sigma.as_ref());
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
        "tail_adjusted_r_squared",
        "tail_first_x",
    ]);
    for (curve, Areas { whole: integral, .. }) in results {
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
            style.brief(tail.and_then(|tail| tail.adjusted_r_squared.as_ref()), 5),
            style.exact(tail.and_then(|tail| tail.first_x.as_ref())),
        ]);
    }
    table
}

fn running_table<T: Number>(results: &[Outcome<'_, T>], style: Style) -> Table {
    let mut table = Table::new(&["group", "column", "x", "cumulative"]);
    for (curve, Areas { whole: integral, .. }) in results {
        for (index, value) in integral.cumulative.iter().flatten().enumerate() {
            let x = Some(abscissa(curve, index)).filter(T::is_finite);
            let [group, column] = names(curve);
            table.rows.push(vec![
                group,
                column,
                style.exact(x.as_ref()),
                style.value(value, integral),
            ]);
        }
    }
    table
}

fn bins_table<T: Number>(results: &[Outcome<'_, T>], edges: &[T], style: Style) -> Table {
    let mut table = Table::new(&["group", "column", "from", "to", "value", "error", "sigma"]);
    for (curve, areas) in results {
        for (bin, ends) in areas.bins.iter().flatten().zip(edges.windows(2)) {
            let [group, column] = names(curve);
            let [error, sigma] = [&bin.error, &bin.sigma].map(|own| style.brief(own.as_ref(), 2));
            let [from, to] = [0, 1].map(|end| style.exact(Some(&ends[end])));
            table.rows.push(vec![
                group,
                column,
                from,
                to,
                style.value(&bin.value, bin),
                error,
                sigma,
            ]);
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

/// `method` says all that `rule` does, and more for `auto`.
fn show_method_for_rule(table: &mut Table) {
    let place = |name: &str| table.header.iter().position(|own| own == name);
    if let Some((rule, method)) = place("rule").zip(place("method")) {
        table.header[rule] = table.header.remove(method);
        table.rows.iter_mut().for_each(|row| row[rule] = row.remove(method));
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
        let error_estimate =
            [&integral.error, &integral.sigma].into_iter().flatten().cloned().reduce(T::max);
        let decade = |number: &T| number.clone().abs().log10().to_f64().floor();
        let meaningful = error_estimate
            .filter(|error_estimate| self.rounds && !error_estimate.is_zero() && !value.is_zero())
            .map(|error_estimate| {
                (decade(value) - decade(&error_estimate) + 2.0)
                    .clamp(1.0, f64::from(self.digits.unwrap_or(16))) as u32
            });
        Cell::Number(value.text(meaningful.or(self.digits)))
    }

    fn exact<T: Number>(self, number: Option<&T>) -> Cell {
        number.map_or(Cell::Empty, |number| Cell::Number(number.text(self.digits)))
    }

    fn brief<T: Number>(self, number: Option<&T>, digits: u32) -> Cell {
        let digits = if self.rounds { Some(digits) } else { self.digits };
        number.map_or(Cell::Empty, |number| Cell::Number(number.text(digits)))
    }
}
