//! Which lines below the header are rows of the table, and what is wrong with those that are misshapen.

use super::plain_row::Role;
use crate::failure::Failure;
use crate::table::infer::columns::{Column, Kind};
use crate::table::infer::header::names_an_abscissa;
use crate::table::infer::layout::Layout;
use crate::table::infer::row::{before_comment, starts_with_numbered_label};
use crate::table::text::cell::{Class, classify, trim};
use crate::table::text::excerpt::quoted;
use crate::table::text::record::{Cells, Record, Separator, Splitter, is_comment};

/// Labels of the rows that a spreadsheet's user adds below the data.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "grand total", "sum", "mean", "average", "median", "summe", "gesamt"];

pub struct Rows<'a> {
    layout: &'a Layout,
    splitter: Splitter,
    pub roles: Vec<Role>,
    /// The column of each series.
    pub used: Vec<&'a Column>,
    /// The columns that every row must fill.
    keys: &'a [usize],
    /// A row may stop after this many cells, since only notes follow.
    least_width: usize,
    /// The first of the lines of prose since the last row: a footer, unless more rows follow.
    pub footer: Option<(u64, String)>,
    /// The first of the rows such as `Total` that end the table so far.
    pub summary: Option<(u64, String)>,
    /// The label of a summary has come twice running, so it names a group.
    summaries_are_data: bool,
    /// The first and the latest.
    pub empty_lines: Option<[u64; 2]>,
    repeated_header: Option<u64>,
}

impl<'a> Rows<'a> {
    /// Where rows are `ragged`, any may stop short.
    pub fn new(
        layout: &'a Layout,
        (roles, used): (Vec<Role>, Vec<&'a Column>),
        keys: &'a [usize],
        is_ragged: bool,
    ) -> Self {
        let is_needed = |(column, role): (&Column, &Role)| {
            column.kind == Kind::Numbers || (*role != Role::Unused && column.kind != Kind::Empty)
        };
        let last_needed = layout.columns.iter().zip(&roles).rposition(is_needed);
        Self {
            layout,
            splitter: Splitter::new(layout.separator),
            least_width: last_needed
                .map_or(1, |last| if is_ragged { last.min(1) } else { last } + 1),
            roles,
            used,
            keys,
            footer: None,
            summary: None,
            summaries_are_data: false,
            empty_lines: None,
            repeated_header: None,
        }
    }

    pub fn is_header(&self, text: &str) -> bool {
        self.layout.header_text.as_deref() == Some(trim(text))
    }

    /// Splits a record into `cells`, and returns whether it is a row.
    pub fn take(&mut self, text: &str, line: u64, cells: &mut Cells) -> bool {
        let layout = self.layout;
        let has_label = layout.columns[0].holds_labels() && starts_with_numbered_label(text);
        if is_comment(text) && !has_label {
            return false;
        }
        if self.is_header(text) {
            self.repeated_header.get_or_insert(line);
            return false;
        }
        self.split(text, cells);
        // pandas writes a missing value of a single column as `""`.
        if cells.filled_len() == 0 && !(self.roles.len() == 1 && trim(text) == "\"\"") {
            self.empty_lines.get_or_insert([line; 2])[1] = line;
            return false;
        }
        let is_prose = self.is_prose(cells);
        if is_prose {
            self.footer.get_or_insert_with(|| (line, quoted(text)));
        }
        !is_prose
    }

    #[inline]
    pub fn note_summary(&mut self, line: u64, label: &str) {
        if !(label.is_empty() && self.summary.is_none()) {
            self.note_label(line, label);
        }
    }

    fn note_label(&mut self, line: u64, label: &str) {
        let label = label.trim_end_matches(':');
        match &self.summary {
            _ if !SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(label)) => {
                self.summaries_are_data |= self.summary.take().is_some();
            }
            Some((_, first)) => self.summaries_are_data |= first == label,
            None => self.summary = Some((line, label.into())),
        }
    }

    /// Splits a row, less any comment after its last cell.
    fn split(&mut self, text: &str, cells: &mut Cells) {
        if let Some(data) = before_comment(text) {
            self.splitter.split_into(data, cells);
            if cells.len() >= self.roles.len() && self.roles.last() != Some(&Role::Text) {
                return;
            }
        }
        self.splitter.split_into(text, cells);
    }

    /// Words with no number among them, in too few cells to be a damaged row.
    fn is_prose(&self, cells: &Cells) -> bool {
        let is_blanks = self.layout.separator == Separator::Blanks;
        let is_short = cells.filled_len() == 1 && self.least_width > 1;
        let is_label = cells.len() > 1 && self.layout.columns[0].holds_labels();
        ((is_short && !is_label) || (is_blanks && cells.len() > self.roles.len()))
            && cells.iter().all(|cell| matches!(classify(cell), Class::Word | Class::Empty))
            && !cells.get(0).contains(|c: char| c.is_ascii_digit())
    }

    /// What is wrong with a row as a whole, as the words that follow "line 7".
    pub fn misshapen(&mut self, record: Record, cells: &Cells) -> Option<String> {
        let (columns, width) = (&self.layout.columns, self.roles.len());
        let ends_in_notes = self.layout.separator == Separator::Blanks
            && columns[width - 1].holds_labels()
            && self.roles[width - 1] == Role::Unused
            && classify(cells.get(width - 1)) != Class::Number;
        let is_long = cells.filled_len() > width && !ends_in_notes;
        if is_long || cells.len() < self.least_width {
            let count = if is_long { cells.filled_len() } else { cells.len() };
            let remedy = match (is_long, self.layout.separator) {
                (true, _) => "quote any cell that holds the separator, or name the --separator",
                (false, _) => "write NA for a missing value",
            };
            let noun = if count == 1 { "cell" } else { "cells" };
            let text = quoted(record.text);
            return Some(format!(
                ": {text} has {count} {noun}, but the table has {width}; {remedy}"
            ));
        }
        if let Some(&by) = self.keys.iter().find(|&&by| cells.get(by).is_empty()) {
            let place = columns[by].place();
            return Some(format!(", {place}: the cell is empty; give every row its group"));
        }
        // Ditto marks in a column of notes pair up as quotes, around whole rows.
        let column = self.used[0].number - 1;
        let is_row = |line: &&str| {
            let cells = self.splitter.split(line);
            cells.len() >= width && classify(cells.get(column)) == Class::Number
        };
        (record.lines > 1 && record.text.split(['\n', '\r']).filter(is_row).count() > 1)
            .then(|| ": a quote opens here and takes in the row below; close or remove it".into())
    }

    /// The flags for a faulty row that may lie outside the table.
    pub fn bounds(&self, line: u64, cells: &Cells) -> String {
        let is_word = |column: &&Column| classify(cells.get(column.number - 1)) == Class::Word;
        let is_foreign = self.used.last().is_some_and(is_word) || cells.len() < self.least_width;
        let may_be_header = self.layout.header_text.is_none() || names_an_abscissa(cells.get(0));
        if line == self.layout.first_line && may_be_header {
            let skip = if line > 1 { format!("--skip {} ", line - 1) } else { String::new() };
            format!(". If the line is a header, pass {skip}--header yes; if a title, --skip {line}")
        } else if is_foreign && line > self.layout.first_line {
            let above = line - 1;
            format!(
                ". If the table ends above this line, pass --last-line {above}; if it starts \
                 here, --skip {above}"
            )
        } else {
            String::new()
        }
    }

    pub fn finish(&self, warnings: &mut Vec<String>) -> Result<(), Failure> {
        if let Some((line, label)) = self.summary.as_ref().filter(|_| !self.summaries_are_data) {
            return Err(Failure::data(format!(
                "line {line}: the row {} sums up the table and is no sample; pass --last-line {}, \
                 or give it another label",
                quoted(label),
                line - 1
            )));
        }
        if let Some((line, text)) = &self.footer {
            warnings.push(format!("line {line}: {text} is taken for a footer, and ignored"));
        }
        if let Some(line) = self.repeated_header {
            warnings.push(format!("line {line} repeats the header, and is ignored"));
        }
        Ok(())
    }
}
