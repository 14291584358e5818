//! The results of `nlquad decompose` as a table, CSV or JSON.

use nlquad::pade_laplace::{Decomposition, Term};
use serde_json::{Value, json};

use super::Arguments;
use crate::curves::{key_cells, key_columns, keys_json, title};
use crate::failure::{Failure, as_flags};
use crate::output::{Cell, Table, print_json, print_line};
use crate::precision::Number;
use crate::table::Curve;

type Outcome<'a, T> = (Curve<'a, T>, Decomposition<T>);

const TERM_COLUMNS: [&str; 6] =
    ["term", "rate", "rate_error", "amplitude", "amplitude_error", "lifetime"];

pub fn print<T: Number>(
    results: &[Outcome<'_, T>],
    is_single: bool,
    arguments: &Arguments,
) -> Result<(), Failure> {
    let digits = arguments.output.digits;
    if arguments.output.format.json {
        let mut objects: Vec<_> = results.iter().map(|result| to_json(result, digits)).collect();
        return print_json(&if is_single { objects.swap_remove(0) } else { objects.into() });
    }
    if arguments.output.format.csv {
        return csv_table(results, digits).print(&arguments.output.format);
    }
    for (k, (curve, found)) in results.iter().enumerate() {
        if !is_single {
            print_line(&format!("{}{}", if k > 0 { "\n" } else { "" }, title(curve)))?;
        }
        let mut table = Table::new(&TERM_COLUMNS);
        table.rows = rows(found, |value, error| with_error(value, error, digits));
        table.print(&arguments.output.format)?;
        print_line(&summary(found))?;
    }
    Ok(())
}

fn to_json<T: Number>((curve, found): &Outcome<'_, T>, digits: Option<u32>) -> Value {
    let number = |value: &T| value.json(digits);
    let term = |term: &Term<T>| {
        json!({
            "rate": number(&term.rate),
            "amplitude": number(&term.amplitude),
            "rate_error": term.rate_error.as_ref().map(number),
            "amplitude_error": term.amplitude_error.as_ref().map(number),
        })
    };
    let mut object = json!({
        "group": curve.group,
        "column": curve.column,
        "terms": found.terms.iter().map(term).collect::<Value>(),
    });
    if let Some(background) = &found.background {
        object["background"] = number(background);
        object["background_error"] = found.background_error.as_ref().map(number).into();
    }
    object["origin"] = number(&found.origin);
    object["residual"] = number(&found.residual);
    object["chi_squared"] = found.chi_squared.as_ref().map(number).into();
    object["samples"] = found.residuals.len().into();
    object["degrees_of_freedom"] = found.degrees_of_freedom.into();
    object["noise"] = found.noise.map(|noise| noise.to_string()).into();
    object["p0"] = found.p0.as_ref().map(number).into();
    object["warnings"] =
        found.warnings.iter().map(|warning| as_flags(&warning.to_string())).collect();
    object["groups"] = keys_json(curve);
    object["period"] = found.period.as_ref().map(number).into();
    object["padding"] = found.padding.into();
    object
}

fn csv_table<T: Number>(results: &[Outcome<'_, T>], digits: Option<u32>) -> Table {
    let of_fit = ["residual", "chi_squared", "degrees_of_freedom", "noise"];
    let mut table = Table::new(&[&["group", "column"][..], &TERM_COLUMNS, &of_fit].concat());
    table.header.extend(results.iter().take(1).flat_map(|(curve, _)| key_columns(curve.dataset)));
    let number =
        |value: Option<&T>| value.map_or(Cell::Empty, |value| Cell::Number(value.text(digits)));
    let text = |text: Option<String>| text.map_or(Cell::Empty, Cell::Text);
    for (curve, found) in results {
        let names = [text(curve.group.clone()), Cell::Text(curve.column.to_string())];
        let fit = [
            number(Some(&found.residual)),
            number(found.chi_squared.as_ref()),
            Cell::Number(found.degrees_of_freedom.to_string()),
            text(found.noise.map(|noise| noise.to_string())),
        ];
        for row in rows(found, |value, error| [number(Some(value)), number(error)]) {
            table
                .rows
                .push([&names[..], &row, &fit, &key_cells(curve).collect::<Vec<_>>()].concat());
        }
    }
    table
}

/// A row of `TERM_COLUMNS` for each term and for the background.
fn rows<T: Number>(
    found: &Decomposition<T>,
    cells: impl Fn(&T, Option<&T>) -> [Cell; 2],
) -> Vec<Vec<Cell>> {
    let of_term = |(term, number): (&Term<T>, usize)| {
        let lifetime = term.rate.clone().recip();
        let error_estimate =
            term.rate_error.clone().map(|error| error / term.rate.clone() * lifetime.clone());
        let mut row = vec![Cell::Number(number.to_string())];
        row.extend(cells(&term.rate, term.rate_error.as_ref()));
        row.extend(cells(&term.amplitude, term.amplitude_error.as_ref()));
        row.extend(cells(&lifetime, error_estimate.as_ref()).into_iter().take(1));
        row
    };
    let of_background = |level: &T| {
        let [level, error] = cells(level, found.background_error.as_ref());
        vec![Cell::Text("background".into()), Cell::Empty, Cell::Empty, level, error, Cell::Empty]
    };
    found
        .terms
        .iter()
        .zip(1..)
        .map(of_term)
        .chain(found.background.iter().map(of_background))
        .collect()
}

/// Two digits of the error, and the value to the same place unless `--digits` says otherwise.
fn with_error<T: Number>(value: &T, error: Option<&T>, digits: Option<u32>) -> [Cell; 2] {
    let decade = |number: &T| number.clone().abs().log10().to_f64().floor() as i32;
    let known =
        error.map_or(7, |error| decade(value).saturating_sub(decade(error)).clamp(0, 14) + 2);
    let shown = digits.unwrap_or(known.unsigned_abs());
    let error = error.map_or(Cell::Empty, |error| Cell::Number(error.text(Some(2))));
    [Cell::Number(value.text(Some(shown))), error]
}

fn summary<T: Number>(found: &Decomposition<T>) -> String {
    let brief = |number: &T| number.text(Some(3));
    let parts = [
        Some(format!("residual {} over {} samples", brief(&found.residual), found.residuals.len())),
        found.noise.map(|noise| format!("noise: {noise}")),
        found.chi_squared.as_ref().map(|chi_squared| {
            let freedom = found.degrees_of_freedom;
            format!("chi-squared {} for {freedom} degrees of freedom", brief(chi_squared))
        }),
        (!found.origin.is_zero())
            .then(|| format!("amplitudes at x = {}", found.origin.to_f64().text(None))),
        found.p0.as_ref().map(|p0| format!("unrefined, at p0 = {}", brief(p0))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}
