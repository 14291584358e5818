//! Reading tables as people save them.
//!
//! The top of the text settles the separator, the header and the columns' kinds. The rows are then
//! read in one pass, and only their numbers are kept.

mod arguments;
mod body;
mod cell;
mod columns;
mod dataset;
mod header;
mod layout;
mod model;
mod plain_row;
mod record;
mod selection;
mod separator;
mod source;

pub use arguments::InputArguments;
#[allow(unused_imports, reason = "part of the interface, though a caller may not name them")]
pub use dataset::{Abscissae, Curve, Dataset};

use crate::failure::{self, Failure};
use crate::output::printable;
use crate::precision::Number;
use layout::Layout;
use selection::Selection;
pub use source::Source;

/// The longest line, in bytes of UTF-8.
const MAX_LINE_BYTES: usize = 4 << 20;
/// The most columns: four times as many as a spreadsheet holds.
const MAX_COLUMNS: usize = 65_536;

/// Reads FILE or standard input. What the user should know of the reading goes to standard error.
pub fn read<T: Number>(arguments: &InputArguments) -> Result<Dataset<T>, Failure> {
    let step = arguments.step()?;
    let mut warnings = Vec::new();
    let dataset = Source::open(arguments)
        .and_then(|source| read_source(source, arguments, step, &mut warnings));
    warnings.iter().for_each(failure::warn);
    dataset
}

/// As `read`, from any bytes and without printing.
pub fn read_source<T: Number>(
    mut source: Source<'_>,
    arguments: &InputArguments,
    step: Option<T>,
    warnings: &mut Vec<String>,
) -> Result<Dataset<T>, Failure> {
    source.skip_lines(arguments.skip)?;
    source.fill_top()?;
    warnings.extend(source.encoding_warning());
    let layout = Layout::find(source.rest(), source.line(), arguments, warnings)?;
    let selection = Selection::new(&layout.columns, arguments, warnings)?;
    source.skip_lines(layout.first_line - source.line())?;
    body::read(source, &layout, &selection, step, warnings)
}

/// The user's text as a message shows it: in quotes, and cut short.
fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("\"{}...\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}
