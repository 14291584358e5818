//! From bytes or a workbook to lines and cells, and what a cell holds.

pub mod cell;
mod container;
pub mod record;
pub mod source;
pub mod time;
mod workbook;

pub use container::{Reading, open};

use crate::output::printable;

/// The longest line, in bytes of UTF-8.
const MAX_LINE_BYTES: usize = 4 << 20;
/// The most columns: four times as many as a spreadsheet holds.
pub const MAX_COLUMNS: usize = 65_536;

/// The user's text as a message shows it: in quotes, and cut short.
pub fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("\"{}...\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// Some of them in a message, and the count of the others.
pub fn listed(entries: impl ExactSizeIterator<Item = String>) -> String {
    const MOST_SHOWN: usize = 20;
    let more =
        entries.len().checked_sub(MOST_SHOWN + 1).map(|more| format!("and {} more", more + 1));
    entries.take(MOST_SHOWN).chain(more).collect::<Vec<_>>().join(", ")
}
