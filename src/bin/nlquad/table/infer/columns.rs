//! What each column is called, what it holds, and its decimal mark.

use std::collections::HashSet;

use super::header::{Header, counts_rows};
use super::row::Row;
use crate::table::arguments::InputArguments;
use crate::table::text::cell::{Class, Mark, is_ambiguous, only_mark};
use crate::table::text::excerpt::quoted;
use crate::table::text::record::Separator;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    Numbers,
    Text,
    /// Dates or clock times.
    Times,
    /// The index that R and pandas write.
    RowNames,
    /// Nothing but gaps, in the top of the file.
    Empty,
}

pub struct Column {
    /// The position, from 1.
    pub number: usize,
    pub name: Option<String>,
    /// Its cells in the header's other rows.
    pub aliases: Vec<String>,
    pub kind: Kind,
    pub mark: Option<Mark>,
    /// The line and the text of the first cell that is no gap.
    pub example: Option<(u64, String)>,
    /// It has several values, and some of them repeat, as the labels of groups do.
    pub has_groups: bool,
}

impl Column {
    /// What results call the column.
    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.number.to_string())
    }

    /// What messages call the column.
    pub fn place(&self) -> String {
        match &self.name {
            Some(name) => format!("column {} ({})", self.number, quoted(name)),
            None => format!("column {}", self.number),
        }
    }

    /// The column as the value of a flag, safe to paste into a shell.
    pub fn argument(&self) -> String {
        let is_word = |name: &&String| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        self.name.as_ref().filter(is_word).cloned().unwrap_or_else(|| self.number.to_string())
    }

    pub fn holds_labels(&self) -> bool {
        self.kind == Kind::Text
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name))
    }
}

pub fn describe(
    header: Option<&Header>,
    body: &[Row],
    (width, separator): (usize, Separator),
    (sheet_mark, arguments): (Option<Mark>, &InputArguments),
    warnings: &mut Vec<String>,
) -> Vec<Column> {
    let width = header.map_or(width, |header| header.names.len());
    let mut columns: Vec<_> = (0..width).map(|index| describe_one(index, header, body)).collect();
    if let Some(header) = header
        && holds_row_names(&columns, header, body)
    {
        let is_certain = body.iter().all(|row| row.text.starts_with('"'))
            || (counts_rows(body) && !header.is_one_short);
        if !is_certain
            && columns[0].kind == Kind::Numbers
            && arguments.x.is_none()
            && !arguments.rows
        {
            warnings
                .push("column 1 has no name, and is taken for row names; --x 1 makes it x".into());
        }
        columns[0].kind = Kind::RowNames;
    }
    match arguments.decimal.or(sheet_mark) {
        Some(mark) => columns.iter_mut().for_each(|column| column.mark = Some(mark)),
        None => find_marks(&mut columns, body, separator, warnings),
    }
    columns
}

/// The rows that reach a column. Ragged rows would otherwise cost rows times columns.
fn reaching<'a>(body: &'a [Row<'a>], index: usize) -> impl Iterator<Item = &'a Row<'a>> + Clone {
    const CELLS: usize = 1 << 21;
    body.iter().take((CELLS / (index + 1)).max(100)).filter(move |row| index < row.cells.len())
}

fn describe_one(index: usize, header: Option<&Header>, body: &[Row]) -> Column {
    let is_filled = |row: &&Row| !matches!(row.class(index), Class::Empty | Class::Missing);
    let filled = reaching(body, index).filter(is_filled);
    let count = |class| filled.clone().filter(|row| row.class(index) == class).count();
    let total = filled.clone().count();
    // A few numbers suffice: a damaged curve is reported, whereas text is left out.
    let kind = match total {
        0 => Kind::Empty,
        _ if 2 * count(Class::Time) > total => Kind::Times,
        _ if 5 * count(Class::Number) >= total => Kind::Numbers,
        _ => Kind::Text,
    };
    let labels: HashSet<_> =
        filled.clone().filter(|_| kind == Kind::Text).map(|row| row.cells.get(index)).collect();
    let name_in = |names: &Vec<String>| names.get(index).filter(|name| !name.is_empty()).cloned();
    Column {
        number: index + 1,
        name: header.and_then(|header| name_in(&header.names)),
        aliases: header.iter().flat_map(|header| &header.other_rows).filter_map(name_in).collect(),
        kind,
        mark: None,
        example: filled.clone().next().map(|row| (row.line, row.cells.get(index).into())),
        has_groups: (2..total).contains(&labels.len()),
    }
}

/// An unnamed first column holds row names, unless its fractions or dates show it to be x.
fn holds_row_names(columns: &[Column], header: &Header, body: &[Row]) -> bool {
    let [first, _, ..] = columns else { return false };
    let is_unnamed = first
        .name
        .as_deref()
        .is_none_or(|name| matches!(name, "Unnamed: 0" | "...1" | "rownames" | "row.names" | "#"));
    let is_whole = |row: &Row| {
        row.class(0) != Class::Number || row.cells.get(0).bytes().all(|byte| byte.is_ascii_digit())
    };
    let may_be_names = match first.kind {
        Kind::Numbers => header.is_one_short || body.iter().all(is_whole),
        Kind::Text => !first.has_groups,
        _ => false,
    };
    is_unnamed && may_be_names
}

/// A column has the mark that most of its cells prove, or else the one that the others agree on.
fn find_marks(
    columns: &mut [Column],
    body: &[Row],
    separator: Separator,
    warnings: &mut Vec<String>,
) {
    let cells = |index| {
        let rows = reaching(body, index).filter(move |row| row.class(index) == Class::Number);
        rows.map(move |row| (row.line, row.cells.get(index)))
    };
    for (index, column) in columns.iter_mut().enumerate() {
        let proofs = cells(index).filter_map(|(_, cell)| only_mark(cell));
        let lead: i64 = proofs.map(|mark| if mark == Mark::Comma { 1 } else { -1 }).sum();
        let first = || cells(index).find_map(|(_, cell)| only_mark(cell));
        column.mark = match lead {
            1.. => Some(Mark::Comma),
            0 => first(),
            _ => Some(Mark::Point),
        };
    }
    let numeric = columns.iter().filter(|column| column.kind == Kind::Numbers);
    let mut marks = numeric.filter_map(|column| column.mark);
    let shared = marks.next().filter(|&first| marks.all(|mark| mark == first));
    let mut doubt = None;
    for (index, column) in columns.iter_mut().enumerate() {
        column.mark = column.mark.or(shared);
        // `1.250` is doubtful only where there is a sign of a country that writes 1250 so.
        let (reading, remedy) = match column.mark {
            Some(Mark::Comma) => ("thousands", "--decimal point"),
            None if separator == Separator::SEMICOLON => ("decimals", "--decimal comma"),
            _ => continue,
        };
        let is_doubtful = |&(_, cell): &(u64, &str)| cell.contains('.') && is_ambiguous(cell);
        if let Some((line, cell)) = cells(index).find(is_doubtful) {
            doubt.get_or_insert(format!(
                "line {line}, {}: the point in {} is taken to mark {reading}; if it does not, \
                 pass {remedy}",
                column.place(),
                quoted(cell)
            ));
        }
    }
    warnings.extend(doubt);
}
