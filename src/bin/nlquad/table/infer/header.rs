//! The columns' names, among the rows above the data.

use super::row::Row;
use crate::failure::Failure;
use crate::table::text::cell::{Class, classify, trim};
use crate::table::text::excerpt::quoted;
use crate::table::text::record::{Separator, Splitter};

/// How many rows a header may have: names, units, and groups of columns.
const MOST_ROWS: usize = 4;

/// First words that make `time,450,500` a header, although its other names are numbers.
const ABSCISSA_NAMES: &str = "x t time times hour hours h min minutes s sec seconds day days \
    wavelength wavenumber lambda nm freq frequency hz energy channel chan depth distance \
    position temperature angle dose zeit temps tiempo";

/// Units that take a prefix such as m or k, and then the other words of a row of units.
const PREFIXED_UNITS: &str = "s m g l L V A W J K N Pa Hz mol M eV Bq Gy Sv U IU bar Ohm Ω T F C S";
const OTHER_UNITS: &str = "h hr hrs hour hours min mins minute minutes sec secs second seconds \
    d day days wk week weeks yr years count counts cts cps ppm ppb deg degC degF rad rpm dB psi \
    a u au AU arb unit units RFU OD mmHg mcg ft in lb volt volts Volt Volts \
    Second Sequence";

pub struct Header {
    pub text: String,
    pub names: Vec<String>,
    /// The header's other rows. A flag may name a column by its cell in any of them.
    pub other_rows: Vec<Vec<String>>,
    /// The first column has no cell in the header, as R writes row names.
    pub is_one_short: bool,
}

impl Header {
    /// The header among the rows `above` the rows of data, which have `width` cells.
    pub fn find(
        above: &[Row],
        body: &[Row],
        width: usize,
        separator: Separator,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>, Failure> {
        let mut stack: Vec<(&Row, Self)> = Vec::new();
        for row in above.iter().rev().take(MOST_ROWS) {
            match Self::from_row(row, body, width, separator) {
                // A setting such as `Gain,5`.
                Some(_) if row.count(Class::Number) > 0 && !may_hold_numbers(row) => break,
                Some(header) => stack.push((row, header)),
                // A rule, or units with gaps that blanks cannot show.
                None if stack.is_empty() && (is_units(row) || is_remark(row, separator)) => {}
                None if stack.is_empty() && is_short_header(row, separator) => {
                    return Err(mismatch(row, body, width));
                }
                None => break,
            }
        }
        let is_full = |header: &Self| 2 * header.count_names() > width;
        let names = stack.iter().position(|(row, header)| is_full(header) && !is_units(row));
        let names = names.or(stack.iter().rposition(|(_, header)| is_full(header)));
        let sparse = stack.first().filter(|(_, header)| header.count_names() > 1).map(|_| 0);
        let only_last = stack.first().filter(|(_, header)| header.names[0].is_empty()).map(|_| 0);
        let Some(names) = names.or(sparse).or(only_last) else { return Ok(None) };
        let (row, mut header) = stack.remove(names);
        if let Some((upper, _)) = stack.get(names) {
            check_is_no_data(row, upper, width, warnings)?;
        }
        header.other_rows = stack.into_iter().map(|(_, other)| other.names).collect();
        Ok(Some(header))
    }

    /// The header under `--header yes`: the first row.
    pub fn given(
        above: &[Row],
        body: &[Row],
        width: usize,
        separator: Separator,
    ) -> Result<Self, Failure> {
        let row = &above[0];
        Self::from_row(row, body, width, separator).ok_or_else(|| mismatch(row, body, width))
    }

    /// Names in a comment just above the data, as `numpy.savetxt` writes them.
    pub fn in_comment(
        comments: &[(u64, &str)],
        first: &Row,
        width: usize,
        separator: Separator,
    ) -> Option<Self> {
        let mut stack = Vec::new();
        for &(line, text) in comments.iter().rev().filter(|&&(line, _)| line < first.line) {
            let is_adjacent = line + stack.len() as u64 + 1 == first.line;
            let names = respaced(trim(text).strip_prefix('#')?, width, separator)
                .filter(|names| is_adjacent && names.iter().all(|name| is_name(name)));
            let Some(names) = names else { break };
            stack.push(Self::new(text, names));
            if !stack.last()?.names.iter().all(|name| is_unit(name)) {
                break;
            }
        }
        stack.pop()
    }

    fn new(text: &str, names: Vec<String>) -> Self {
        Self { text: text.into(), names, other_rows: Vec::new(), is_one_short: false }
    }

    fn from_row(row: &Row, body: &[Row], width: usize, separator: Separator) -> Option<Self> {
        let cells = || row.cells.iter().map(String::from);
        let length = row.cells.filled_len();
        let is_delimited = matches!(separator, Separator::Byte(_));
        let longest = body.iter().map(|row| row.cells.len()).max()?;
        if length + 1 == width
            && row.cells.len() < longest
            && starts_with_row_names(row, body, separator)
        {
            let names = std::iter::once(String::new()).chain(cells().take(length)).collect();
            return Some(Self { is_one_short: true, ..Self::new(row.text, names) });
        }
        // Names may stand over columns at the end that are empty.
        let is_padded = cells().take(length).any(|name| name.is_empty()) && length > longest;
        let names = if is_delimited && row.cells.len() >= width && !is_padded {
            cells().take(length.max(width)).collect()
        } else {
            respaced(row.text, width, separator)?
        };
        Some(Self::new(row.text, names))
    }

    fn count_names(&self) -> usize {
        self.names.iter().filter(|name| !name.is_empty()).count()
    }
}

/// Below a full row of names, a row of words may as well be data: `predose,ND` or `about 12`.
fn check_is_no_data(
    row: &Row,
    upper: &Row,
    width: usize,
    warnings: &mut Vec<String>,
) -> Result<(), Failure> {
    if upper.line + 1 < row.line
        || upper.count(Class::Word) < width
        || upper.text.contains([':', '='])
    {
        return Ok(());
    }
    let (line, text) = (row.line, quoted(row.text));
    let holds_number = |cell: &str| !cell.split(' ').all(is_name);
    let is_title = upper.cells.get(0).split(' ').count() > 2;
    if row.cells.iter().all(holds_number) && !is_title {
        return Err(Failure::data(format!(
            "line {line}: {text} could be a damaged row or the header; correct it, or pass --skip {}",
            line - 1
        )));
    }
    warnings.push(format!(
        "line {line}: {text} is taken for the header; if it is data, write NA for each missing value"
    ));
    Ok(())
}

fn may_hold_numbers(row: &Row) -> bool {
    row.class(0) == Class::Empty || row.cells.iter().any(names_an_abscissa)
}

fn is_name(cell: &str) -> bool {
    classify(cell) != Class::Number
}

/// Exactly `width` names, from a line that may be spaced otherwise than the rows are.
fn respaced(text: &str, width: usize, separator: Separator) -> Option<Vec<String>> {
    let split = |separator| -> Vec<String> {
        Splitter::new(separator).split(text).iter().map(String::from).collect()
    };
    let filled = |mut names: Vec<String>| {
        names.retain(|name| !name.is_empty());
        names
    };
    let mut attempts = vec![split(separator), filled(split(separator))];
    if separator == Separator::Blanks {
        // `Data:  y  x`, and MATLAB's `% t y`.
        let mut words = split(separator);
        let has_label = words.first().is_some_and(|word| word.ends_with(':') || word == "%");
        words.drain(..usize::from(has_label));
        // `Time (s)  Signal (V)`.
        let mut joined: Vec<String> = Vec::new();
        for word in words {
            match joined.last_mut() {
                Some(name) if word.starts_with(['(', '[']) => *name += &format!(" {word}"),
                _ => joined.push(word),
            }
        }
        let wide = text.split('\t').flat_map(|part| part.split("  "));
        let wide = filled(wide.map(|name| trim(name).into()).collect());
        let is_setting = text.contains([':', '=']) && joined.len() != width;
        attempts = if is_setting { vec![] } else { vec![split(Separator::COMMA), joined, wide] };
        attempts.push(split(separator).into_iter().filter(|_| !is_setting).collect());
    }
    attempts.into_iter().find(|names| names.len() == width)
}

/// R's row names are quoted, or text, or count the rows.
fn starts_with_row_names(header: &Row, body: &[Row], separator: Separator) -> bool {
    let is_quoted = body.iter().chain([header]).all(|row| row.text.starts_with('"'));
    let is_text = body.iter().all(|row| row.class(0) == Class::Word)
        && body.windows(2).all(|pair| pair[0].cells.get(0) != pair[1].cells.get(0));
    // Among commas, a cell too many is more often a decimal comma.
    let is_count = separator != Separator::COMMA && counts_rows(body);
    let has_names = header.cells.len() > 1 && !is_units(header) && !header.is_setting();
    is_quoted || (has_names && (is_text || is_count))
}

/// Whether the first column is 0, 1, 2, ... or 1, 2, 3, ...
pub fn counts_rows(body: &[Row]) -> bool {
    let counts_from = |first: usize| {
        body.iter().zip(first..).all(|(row, count)| row.cells.get(0).parse() == Ok(count))
    };
    counts_from(0) || counts_from(1)
}

/// A line of one cell in a table of several: a title, or a remark below the header.
fn is_remark(row: &Row, separator: Separator) -> bool {
    separator != Separator::Blanks && row.cells.len() == 1
}

/// Several names, but too few. Among blanks that is a title.
fn is_short_header(row: &Row, separator: Separator) -> bool {
    separator != Separator::Blanks
        && row.cells.filled_len() > 1
        && row.count(Class::Word) == row.cells.filled_len()
        && !row.text.contains([':', '='])
}

fn mismatch(row: &Row, body: &[Row], width: usize) -> Failure {
    let first = body.first().map_or(row.line, |first| first.line - 1);
    Failure::data(format!(
        "line {}: the header {} has {} names, but the rows have {width} cells; name each column, \
         or pass --skip {first} and choose columns by number. Decimal commas need quotes or \
         another separator",
        row.line,
        quoted(row.text),
        row.cells.filled_len(),
    ))
}

/// The header `,0,1` of a pandas frame whose columns have no names.
pub fn is_pandas_default(rows: &[Row]) -> bool {
    let [header, body @ ..] = rows else { return false };
    header.class(0) == Class::Empty
        && header.cells.iter().skip(1).zip(0usize..).all(|(name, count)| name.parse() == Ok(count))
        && !body.is_empty()
        && counts_rows(body)
}

/// Whether a cell makes a row such as `Time (s),450,500` a header. `S1` and `Day 1` are labels.
pub fn names_an_abscissa(cell: &str) -> bool {
    let word = cell.split(|c: char| !c.is_alphabetic()).next().unwrap_or("");
    ABSCISSA_NAMES.split(' ').any(|name| name.eq_ignore_ascii_case(word))
        && !cell[word.len()..].trim_start().starts_with(char::is_numeric)
}

pub fn count_unit_rows(rows: &[Row]) -> usize {
    rows.iter().take_while(|row| is_units(row)).count()
}

/// Whether a row holds units, or rules such as `-----`.
pub fn is_units(row: &Row) -> bool {
    let filled = row.cells.len() - row.count(Class::Empty);
    let units = row.cells.iter().filter(|cell| is_unit(cell)).count();
    2 * units > filled && row.count(Class::Number) + row.count(Class::Missing) == 0
}

pub fn is_unit(cell: &str) -> bool {
    let is_symbol = |word: &str| {
        let bare = word.strip_prefix(['f', 'p', 'n', 'u', 'µ', 'μ', 'm', 'c', 'd', 'k', 'M', 'G']);
        PREFIXED_UNITS.split(' ').any(|unit| unit == word || Some(unit) == bare)
            || OTHER_UNITS
                .split(' ')
                .any(|unit| unit == word || (unit.len() > 3 && unit.to_uppercase() == word))
    };
    let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let mut words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    // `1/s` and `cm-1` are units, and `12s` is a damaged number.
    let is_quantity = classify(cell) == Class::Garbled && !cell.starts_with("1/");
    let is_numbered = cell.len() == 2 && cell.ends_with(|c: char| c.is_ascii_digit());
    !cell.is_empty() && !is_quantity && !is_numbered && (is_bracketed || words.all(is_symbol))
}
