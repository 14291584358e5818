//! The step in an oscilloscope's header, for a first column that only counts the samples.

use super::row::Row;
use crate::table::text::cell::Class;

/// The rows in which it is looked for.
const MOST_ROWS: usize = 100;

/// As they are written.
pub struct Increment {
    pub step: String,
    pub start: Option<String>,
}

impl Increment {
    /// Each stands after its name, or below it. Then those cells are taken out, as they head no column.
    pub fn take(rows: &mut [Row]) -> Option<Self> {
        let find = |names: &[&str]| {
            let is_it = |cell: &str| {
                let word = cell
                    .split(['(', '[', ':', '='])
                    .next()
                    .unwrap_or(cell)
                    .replace([' ', '_', '-'], "")
                    .to_ascii_lowercase();
                names.contains(&word.strip_prefix('x').unwrap_or(&word))
            };
            rows.iter().take(MOST_ROWS).enumerate().find_map(|(k, row)| {
                let column = row.cells.iter().position(is_it)?;
                let is_filled =
                    |k: usize| rows.get(k).is_some_and(|row| row.class(column) == Class::Number);
                let after = (column + 1..column + 3)
                    .find(|&next| !matches!(row.cells.get(next), "=" | ":"))?;
                match row.class(after) {
                    Class::Number => Some((row.cells.get(after).to_owned(), None)),
                    _ if is_filled(k + 1) && !is_filled(k + 2) => {
                        Some((rows[k + 1].cells.get(column).to_owned(), Some((k, column))))
                    }
                    _ => None,
                }
            })
        };
        let (step, start) = (find(&["increment"])?, find(&["start", "origin"]));
        for &(k, column) in [Some(&step), start.as_ref()]
            .into_iter()
            .flatten()
            .flat_map(|(_, place)| place)
            .filter(|(_, column)| *column > 1)
        {
            rows[k..k + 2].iter_mut().for_each(|row| row.truncate(column));
        }
        Some(Self { step: step.0, start: start.map(|(start, _)| start) })
    }
}
