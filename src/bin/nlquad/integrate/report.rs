//! The results of `nlquad integrate` as a table, CSV or JSON.

use std::io::{self, BufWriter, StdoutLock, Write};

use nlquad::Integral;
use serde_json::{Value, json};

use super::Arguments;
use crate::curves::{key_cells, key_columns, keys_json};
use crate::failure::{Failure, as_flags};
use crate::output::{Cell, Format, Table, write_csv};
use crate::precision::Number;
use crate::table::{Curve, Dataset};

pub struct Areas<T> {
    pub whole: Integral<T>,
    pub bins: Option<Vec<Integral<T>>>,
}

/// CSV and JSON go out a curve at a time. Only the aligned table waits for its widths.
pub struct Report<'a, T> {
    out: BufWriter<StdoutLock<'static>>,
    format: &'a Format,
    style: Style,
    is_cumulative: bool,
    edges: Option<&'a [T]>,
    table: Table,
    pub curves: usize,
}

impl<'a, T: Number> Report<'a, T> {
    pub fn new(dataset: &Dataset<T>, edges: Option<&'a [T]>, arguments: &'a Arguments) -> Self {
        let format = &arguments.output.format;
        let mut table = Table::new(match edges {
            _ if arguments.cumulative => &["group", "column", "x", "cumulative"],
            Some(_) => &["group", "column", "from", "to", "value", "error", "sigma"],
            None => &TOTALS,
        });
        table.header.extend(key_columns(dataset).filter(|_| format.csv));
        let (out, style) = (
            BufWriter::new(io::stdout().lock()),
            Style { digits: arguments.output.digits, rounds: !format.csv },
        );
        Self { out, format, style, is_cumulative: arguments.cumulative, edges, table, curves: 0 }
    }

    pub fn add(&mut self, curve: &Curve<'_, T>, areas: &Areas<T>) -> Result<(), Failure> {
        let (style, is_first) = (self.style, self.curves == 0);
        self.curves += 1;
        if self.format.json {
            let object = format!("{:#}", to_json(curve, areas, style.digits)).replace('\n', "\n  ");
            return Ok(write!(self.out, "{}\n  {object}", if is_first { "[" } else { "," })?);
        } else if self.format.csv && is_first {
            write_csv(
                &mut self.out,
                &self.table.header.iter().cloned().map(Cell::Text).collect::<Vec<_>>(),
            )?;
        }
        let rows: Box<dyn Iterator<Item = Vec<Cell>>> = match self.edges {
            _ if self.is_cumulative => Box::new(running_rows(curve, &areas.whole, style)),
            Some(edges) => Box::new(bin_rows(areas, edges, style)),
            None => Box::new(std::iter::once(totals_row(&areas.whole, style))),
        };
        for row in rows {
            let names = [
                curve.group.clone().map_or(Cell::Empty, Cell::Text),
                Cell::Text(curve.column.to_string()),
            ];
            let row: Vec<_> = names
                .into_iter()
                .chain(row)
                .chain(key_cells(curve).filter(|_| self.format.csv))
                .collect();
            if self.format.csv {
                write_csv(&mut self.out, &row)?
            } else {
                self.table.rows.push(row)
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        if self.curves > 0 && self.format.json {
            writeln!(self.out, "\n]")?;
        } else if self.curves > 0 && !self.format.csv {
            // CSV keeps its columns, for the programs that read it.
            show_method_for_rule(&mut self.table);
            drop_empty_columns(&mut self.table);
            self.table.print(self.format)?;
        }
        Ok(self.out.flush()?)
    }
}

fn to_json<T: Number>(
    curve: &Curve<'_, T>,
    Areas { whole: integral, bins }: &Areas<T>,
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
        "warnings": integral.warnings.iter().map(|warning| as_flags(&warning.to_string())).collect::<Value>(),
        "groups": keys_json(curve),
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

const TOTALS: [&str; 15] = [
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
];

fn totals_row<T: Number>(integral: &Integral<T>, style: Style) -> Vec<Cell> {
    let (count, tail) = (|count: usize| Cell::Number(count.to_string()), integral.tail.as_ref());
    vec![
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
    ]
}

fn running_rows<T: Number>(
    curve: &Curve<'_, T>,
    integral: &Integral<T>,
    style: Style,
) -> impl Iterator<Item = Vec<Cell>> {
    integral.cumulative.iter().flatten().enumerate().map(move |(index, value)| {
        let x = Some(curve.abscissa(index)).filter(T::is_finite);
        vec![style.exact(x.as_ref()), style.value(value, integral)]
    })
}

fn bin_rows<T: Number>(
    areas: &Areas<T>,
    edges: &[T],
    style: Style,
) -> impl Iterator<Item = Vec<Cell>> {
    areas.bins.iter().flatten().zip(edges.windows(2)).map(move |(bin, ends)| {
        let [error, sigma] = [&bin.error, &bin.sigma].map(|own| style.brief(own.as_ref(), 2));
        let [from, to] = [0, 1].map(|end| style.exact(Some(&ends[end])));
        vec![from, to, style.value(&bin.value, bin), error, sigma]
    })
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
