//! The separator, the columns and the first line of data, from the top of the file.

use super::columns::{self, Column};
use super::header::{self, Header};
use super::increment::Increment;
use super::model::Model;
use super::row::{Row, before_comment, starts_with_numbered_label};
use super::{separator, shapes};
use crate::failure::Failure;
use crate::table::arguments::{Answer, InputArguments};
use crate::table::text::cell::{Class, classify, trim};
use crate::table::text::excerpt::quoted;
use crate::table::text::record::{Cells, MAX_COLUMNS, Record, Separator, Splitter, is_comment};
use crate::table::text::source::Source;

/// The most rows that the layout is found from.
const TOP_ROWS: usize = 5000;

pub struct Layout {
    pub separator: Separator,
    pub columns: Vec<Column>,
    /// The line of the first row of data.
    pub first_line: u64,
    /// The header as it is written, to know it again where files were joined.
    pub header_text: Option<String>,
    /// The rows of data in the top of the file.
    pub top: Vec<Cells>,
    pub increment: Option<Increment>,
    /// Where each y has its own x: the columns from one x to the next.
    pub stride: Option<usize>,
}

impl Layout {
    pub fn find(
        source: &Source,
        arguments: &InputArguments,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Failure> {
        let (comments, mut lines) = sort_lines(source.rest(), source.line());
        if let Some(&(line, _)) = lines.first().filter(|(_, text)| is_markup(text)) {
            return Err(Failure::data(format!(
                "line {line} starts JSON, XML or HTML; export the table as CSV, or --skip the lines above it"
            )));
        }
        let declared = lines.first().and_then(|(_, text)| separator::declared(text));
        lines.drain(..usize::from(declared.is_some()));
        let given =
            source.sheet_mark.map(|_| Separator::COMMA).or(arguments.separator).or(declared);
        if arguments.dx.is_none() {
            drop_lone_abscissae(&mut lines);
        }
        check_columns(&lines, given)?;
        let separator = match given {
            Some(separator) => separator,
            None => {
                let uncommented = |&(line, text)| {
                    // `Rat #1` is a label.
                    let data = before_comment(text).filter(|data| data.ends_with(char::is_numeric));
                    (line, data.unwrap_or(text))
                };
                separator::detect(&lines.iter().map(uncommented).collect::<Vec<_>>(), arguments)?
            }
        };
        let mut splitter = Splitter::new(separator);
        let mut rows = Vec::new();
        for &(line, text) in &lines {
            let row = Row::new(line, text, &mut splitter);

            if row.cells.filled_len() > 0 || (separator == Separator::None && !rows.is_empty()) {
                rows.push(row);
            }
        }

        let names_come_first = usize::from(arguments.header == Some(Answer::Yes)).min(rows.len());
        let increment = Increment::take(&mut rows);
        // Further down, the shorter pairs have ended.
        let pairs = shapes::pairs(&rows, arguments);
        let whole =
            pairs.map_or(rows.len(), |(first, _)| rows.len().min(first + 2)).max(names_come_first);
        let model = Model::new(&rows[names_come_first..whole]).ok_or_else(|| no_numbers(&rows))?;
        let mut start = match arguments.header {
            Some(Answer::No) => 0,
            Some(Answer::Yes) => 1 + header::count_unit_rows(&rows[1..]),
            None => model.first_data_row(&rows),
        };
        let may_hold_x = arguments.rows && arguments.dx.is_none() && arguments.header.is_none();
        let row_of_x = may_hold_x.then(|| shapes::row_of_abscissae(&rows, start)).flatten();
        start = row_of_x.map_or(start, |row| row + 1);
        let (above, body) = rows.split_at(start);
        let first = body.first().ok_or_else(|| no_numbers(&rows))?;
        let header = match arguments.header {
            None if row_of_x.is_some() => {
                Some(Header::given(&above[start - 1..], body, model.width, separator)?)
            }
            Some(Answer::No) => None,
            Some(Answer::Yes) => Some(Header::given(above, body, model.width, separator)?),
            None => Header::find(above, body, model.width, separator, warnings)?
                .or_else(|| Header::in_comment(&comments, first, model.width, separator)),
        };
        let is_dashed = |row: &&Row| row.cells.iter().all(|cell| matches!(cell, "" | "-"));
        if let Some(row) = above.last().filter(is_dashed) {
            warnings.push(format!(
                "line {}: the dashes are taken for units; write NA for a missing value",
                row.line
            ));
        }
        let mut tabular = above.iter().filter(|row| row.count(Class::Number) == row.cells.len());
        if let (Some(row), Some(_)) = (tabular.next(), tabular.next()) {
            warnings.push(format!(
                "the table is read from line {}; for the numbers from line {} on, pass --last-line",
                first.line, row.line
            ));
        }
        let columns = columns::describe(
            header.as_ref(),
            body,
            (model.width, separator),
            (source.sheet_mark, arguments),
            warnings,
        );

        // Labels such as `#1` may open the table.
        let below = above.last().map_or(0, |row| row.line);
        let labelled = comments.iter().find(|&&(line, text)| {
            line > below && starts_with_numbered_label(text) && columns[0].holds_labels()
        });
        let first_line = labelled.map_or(first.line, |&(line, _)| line.min(first.line));
        let header_text = header.map(|header| trim(&header.text).into());
        let increment = increment.filter(|_| shapes::counts_steps(body));
        let (top, stride) =
            (rows.drain(start..).map(|row| row.cells).collect(), pairs.map(|(_, stride)| stride));
        Ok(Self { separator, columns, first_line, header_text, top, increment, stride })
    }
}

type Lines<'a> = Vec<(u64, &'a str)>;

/// The comments, and the other records that are not empty.
fn sort_lines(mut text: &str, mut line: u64) -> (Lines<'_>, Lines<'_>) {
    let (mut comments, mut others) = (Vec::new(), Vec::new());
    while !text.is_empty() && others.len() < TOP_ROWS {
        let record = Record::first(text);
        if is_comment(record.text) {
            comments.push((line, record.text));
        } else if !trim(record.text).is_empty() {
            others.push((line, record.text));
        }
        text = &text[record.bytes..];
        line += record.lines;
    }
    // Where nothing else could be data, lines that start as `#1` does are rows.
    if !others.iter().skip(1).any(|(_, text)| text.contains(|c: char| c.is_ascii_digit())) {
        let is_row = |(_, text): &mut (u64, &str)| starts_with_numbered_label(text);
        let below_header = others.first().map_or(u64::MAX, |&(line, _)| line);
        others.extend(comments.extract_if(.., |line| line.0 > below_header && is_row(line)));
        others.sort_unstable();
    }
    (comments, others)
}

/// Rows at the end that hold an x and nothing else would pass for a table of one column.
fn drop_lone_abscissae(lines: &mut Lines) {
    let is_value = |text: &str| matches!(classify(text), Class::Number | Class::Time);
    let is_lone = |text: &str| {
        let cell = trim(text).trim_end_matches([',', ';', '|', '\t', ' ']);
        is_value(cell)
            && (classify(cell) == Class::Time || !cell.contains([',', ' ']))
            && !cell.contains([';', '\t', '|'])
            && !(cell.contains(',') && cell.contains(':'))
    };
    let end = lines.iter().rposition(|(_, text)| !is_lone(text)).map_or(0, |last| last + 1);
    let is_row = |(_, text): &(u64, &str)| {
        separator::CANDIDATES.into_iter().any(|own| {
            let cells = Splitter::new(own).split(text);
            is_value(cells.get(0)) && cells.iter().skip(1).any(is_value)
        })
    };
    if end >= 2
        && end < lines.len()
        && lines[end - 1].0 + 1 == lines[end].0
        && lines[end - 2..end].iter().all(is_row)
    {
        lines.truncate(end);
    }
}

/// Comes before anything that looks into cells, so that the refusal is quick.
fn check_columns(lines: &Lines, given: Option<Separator>) -> Result<(), Failure> {
    let candidates = given.map_or(separator::CANDIDATES.to_vec(), |given| vec![given]);
    let is_too_wide = |text: &str| {
        let width = |&separator: &Separator| Splitter::new(separator).split(text).len();
        text.len() >= MAX_COLUMNS && candidates.iter().any(|each| width(each) > MAX_COLUMNS)
    };
    match lines.iter().find(|(_, text)| is_too_wide(text)) {
        Some((line, _)) => Err(Failure::data(format!(
            "line {line} has more than the limit of {MAX_COLUMNS} columns; put each sample on a \
             line of its own"
        ))),
        None => Ok(()),
    }
}

fn is_markup(line: &str) -> bool {
    let line = trim(line).to_ascii_lowercase();
    let is_array = line.strip_prefix('[').is_some_and(|rest| {
        rest.starts_with(char::is_numeric) && rest.ends_with(']') && rest.contains(',')
    });
    let starts = ["{\"", "[{", "[[", "<?xml", "<html", "<!doctype", "<table"];
    is_array || line == "{" || line == "[" || starts.iter().any(|start| line.starts_with(start))
}

fn no_numbers(rows: &[Row]) -> Failure {
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
        return Failure::data("the input is empty: it holds no rows of numbers");
    };
    let advice = if rows.len() == 1 && first.count(Class::Garbled) == 0 {
        "a table needs rows of data below its header"
    } else {
        "write numbers without units or other text, name the --separator, or --skip a long preamble"
    };
    Failure::data(format!(
        "found no rows of numbers up to line {}, which is {}; {advice}",
        last.line,
        quoted(last.text)
    ))
}
