//! The user's text in messages.

use crate::output::printable;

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
