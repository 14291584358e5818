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
                if row.class(after) == Class::Number {
                    return Some((row.cells.get(after).to_owned(), None));
                }
                let below =
                    (k + 1..k + 3).find(|&k| is_filled(k)).filter(|&k| !is_filled(k + 1))?;
                Some((rows[below].cells.get(column).to_owned(), Some(([k, below], column))))
            })
        };
        let (step, start) = (find(&["increment"])?, find(&["start", "origin"]));
        for &([first, last], column) in [Some(&step), start.as_ref()]
            .into_iter()
            .flatten()
            .flat_map(|(_, place)| place)
            .filter(|(_, column)| *column > 1)
        {
            rows[first..=last].iter_mut().for_each(|row| row.truncate(column));
        }
        Some(Self { step: step.0, start: start.map(|(start, _)| start) })
    }
}
