//! The rows of data, read in one pass.

use super::cell::{self, Class, Mark, classify, trim};
use super::columns::{Column, Kind};
use super::dataset::{Axis, Damage, Dataset, Grouper, Lines, Series};
use super::header::names_an_abscissa;
use super::layout::{Layout, before_comment, starts_with_numbered_label};
use super::plain_row::{self, Role};
use super::quoted;
use super::record::{Cells, MAX_CONTINUATION_BYTES, Record, Separator, Splitter};
use super::record::{first_line, is_comment};
use super::selection::{Selection, explain};
use super::source::Source;
use crate::failure::Failure;
use crate::precision::Number;

/// Labels of the rows that a spreadsheet's user adds below the data.
const SUMMARIES: [&str; 9] =
    ["total", "totals", "grand total", "sum", "mean", "average", "median", "summe", "gesamt"];

pub fn read<T: Number>(
    mut source: Source<'_>,
    layout: &Layout,
    selection: &Selection,
    step: Option<T>,
    warnings: &mut Vec<String>,
) -> Result<Dataset<T>, Failure> {
    let mut body = Body::new(layout, selection);
    let mut cells = Cells::default();
    let mut values = vec![T::zero(); body.series.len()];
    let plain_mark = body.plain_mark();
    loop {
        source.fill(1)?;
        if let Some(mark) = plain_mark.filter(|_| body.footer.is_none()) {
            let (bytes, lines) = body.read_plain_rows(&source, mark, &mut values);
            source.consume(bytes, lines);
        }
        // A quoted cell may go on below its first line.
        source.fill(1)?;
        source.fill(first_line(source.rest()).1 + MAX_CONTINUATION_BYTES)?;
        if source.rest().is_empty() {
            warnings.extend(source.encoding_warning().filter(|doubt| !warnings.contains(doubt)));
            return body.finish(step, warnings);
        }
        let record = Record::first(source.rest());
        body.read_record(record, source.line(), &mut cells);
        source.consume(record.bytes, record.lines);
        if selection.by.is_some() && body.lines.rows() > (u32::MAX / 2) as usize {
            return Err(Failure::data("--by takes at most 2^31 rows; split the file"));
        }
    }
}

struct Body<'a, T> {
    layout: &'a Layout,
    selection: &'a Selection,
    splitter: Splitter,
    roles: Vec<Role>,
    /// The column of each series.
    used: Vec<&'a Column>,
    /// A row may stop after this many cells, since only notes follow.
    least_width: usize,
    series: Vec<Series<T>>,
    grouper: Grouper,
    lines: Lines,
    damage: Damage,
    scratch: String,
    /// The first of the lines of prose since the last row: a footer, unless more rows follow.
    footer: Option<(u64, String)>,
    /// The first of the rows such as `Total` that end the table so far.
    summary: Option<(u64, String)>,
    /// The label of a summary has come twice running, so it names a group.
    summaries_are_data: bool,
    first_empty_line: Option<u64>,
    repeated_header: Option<u64>,
    /// The warning for the first number that was too small to hold.
    underflow: Option<String>,
}

impl<'a, T: Number> Body<'a, T> {
    fn new(layout: &'a Layout, selection: &'a Selection) -> Self {
        let columns = &layout.columns;
        let mut roles = vec![Role::Unused; columns.len()];
        let mut used = Vec::new();
        let curves = selection.curves.iter().flat_map(|&(y, sigma)| [Some(y), sigma]);
        for index in curves.chain([selection.x]).flatten() {
            if roles[index] == Role::Unused {
                roles[index] = Role::Series(used.len());
                used.push(&columns[index]);
            }
        }
        if let Some(by) = selection.by {
            roles[by] = Role::Group;
        }
        let is_needed = |(column, role): (&Column, &Role)| {
            column.kind == Kind::Numbers || (*role != Role::Unused && column.kind != Kind::Empty)
        };
        let series = |column: &&Column| Series { name: column.title(), values: Vec::new() };
        Self {
            layout,
            selection,
            splitter: Splitter::new(layout.separator),
            least_width: columns.iter().zip(&roles).rposition(is_needed).map_or(1, |last| last + 1),
            roles,
            series: used.iter().map(series).collect(),
            used,
            grouper: Grouper::default(),
            lines: Lines::default(),
            damage: Damage::new(),
            scratch: String::new(),
            footer: None,
            summary: None,
            summaries_are_data: false,
            first_empty_line: None,
            repeated_header: None,
            underflow: None,
        }
    }

    /// The mark under which rows may be read the short way, if one serves all columns.
    fn plain_mark(&self) -> Option<Mark> {
        let has_comma = |column: &&Column| column.mark == Some(Mark::Comma);
        if !self.used.iter().any(has_comma) {
            return Some(Mark::Point);
        }
        (self.used.iter().all(has_comma) && self.layout.separator != Separator::COMMA)
            .then_some(Mark::Comma)
    }

    /// Returns the bytes and the lines that it has read.
    fn read_plain_rows(&mut self, source: &Source, mark: Mark, values: &mut [T]) -> (usize, u64) {
        let (text, first_line, separator) = (source.rest(), source.line(), self.layout.separator);
        let (mut rest, mut line) = (text, first_line);
        while let Some(row) = plain_row::read(rest, separator, mark, &self.roles, values) {
            self.start_row(line, row.group, row.label);
            for (series, value) in self.series.iter_mut().zip(&*values) {
                series.values.push(value.clone());
            }
            rest = &rest[row.bytes..];
            line += 1;
        }
        (text.len() - rest.len(), line - first_line)
    }

    /// Returns the row's group.
    #[inline]
    fn start_row(&mut self, line: u64, group: &str, label: &str) -> u32 {
        self.lines.push(line);
        if !label.is_empty() || self.summary.is_some() {
            self.note_summary(line, label);
        }
        if self.selection.by.is_some() { self.grouper.push(group) } else { 0 }
    }

    fn note_summary(&mut self, line: u64, label: &str) {
        let label = label.trim_end_matches(':');
        match &self.summary {
            _ if !SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(label)) => {
                self.summaries_are_data |= self.summary.take().is_some();
            }
            Some((_, first)) => self.summaries_are_data |= first == label,
            None => self.summary = Some((line, label.into())),
        }
    }

    fn read_record(&mut self, record: Record, line: u64, cells: &mut Cells) {
        let (layout, text) = (self.layout, record.text);
        let has_label = layout.columns[0].holds_labels() && starts_with_numbered_label(text);
        if is_comment(text) && !has_label {
            return;
        }
        if layout.header_text.as_deref() == Some(trim(text)) {
            self.repeated_header.get_or_insert(line);
            return;
        }
        self.split(text, cells);
        // pandas writes a missing value of a single column as `""`.
        if cells.filled_len() == 0 && !(self.roles.len() == 1 && trim(text) == "\"\"") {
            self.first_empty_line.get_or_insert(line);
            return;
        }
        if self.is_prose(cells) {
            self.footer.get_or_insert_with(|| (line, quoted(text)));
            return;
        }

        let label = self.selection.by.map(|by| cells.get(by));
        let first_cell = if matches!(self.roles[0], Role::Series(_)) { "" } else { cells.get(0) };
        let group = self.start_row(line, label.unwrap_or(""), first_cell);
        let prefix = || match label {
            Some(label) if !label.is_empty() => format!("group {}: ", quoted(label)),
            _ => String::new(),
        };
        if let Some((above, text)) = self.footer.take() {
            self.damage.entry((group, None)).or_insert_with(|| {
                format!(
                    "{}line {above}: {text} is not a row of numbers; make it a # comment, or \
                     choose the table with --skip {above} or --last-line {}",
                    prefix(),
                    above - 1
                )
            });
        }
        if !self.damage.contains_key(&(group, None))
            && let Some(problem) = self.misshapen(record, cells)
        {
            let message = format!("{}line {line}{problem}{}", prefix(), self.bounds(line, cells));
            self.damage.insert((group, None), message);
        }
        for index in 0..self.used.len() {
            let column = self.used[index];
            let cell = cells.get(column.number - 1);
            let value = cell::value(cell, column.mark, &mut self.scratch).unwrap_or_else(|fault| {
                if !self.damage.contains_key(&(group, Some(index))) {
                    let (problem, bounds) = (explain(fault, cell), self.bounds(line, cells));
                    let place = format!("{}line {line}, {}", prefix(), column.place());
                    self.damage.insert((group, Some(index)), format!("{place}: {problem}{bounds}"));
                }
                T::from_subset(&f64::NAN)
            });
            if self.underflow.is_none() && cell::has_underflowed(&value, self.scratch.as_bytes()) {
                self.underflow = Some(format!(
                    "line {line}, {}: {} is too small for the number type, and is read as 0; \
                     rescale it, or pass --digits",
                    column.place(),
                    quoted(cell)
                ));
            }
            self.series[index].values.push(value);
        }
    }

    /// Splits a row, less any comment after its last cell.
    fn split(&mut self, text: &str, cells: &mut Cells) {
        if let Some(data) = before_comment(text) {
            self.splitter.split_into(data, cells);
            if cells.len() >= self.roles.len() && self.roles.last() != Some(&Role::Group) {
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
    fn misshapen(&mut self, record: Record, cells: &Cells) -> Option<String> {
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
        if let Some(by) = self.selection.by.filter(|&by| cells.get(by).is_empty()) {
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
    fn bounds(&self, line: u64, cells: &Cells) -> String {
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

    fn finish(
        mut self,
        step: Option<T>,
        warnings: &mut Vec<String>,
    ) -> Result<Dataset<T>, Failure> {
        let rows = self.lines.rows();
        let Some(last_row) = rows.checked_sub(1) else {
            return Err(Failure::data("found no rows of numbers; name the --separator"));
        };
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
        warnings.extend(self.underflow.take());
        let is_inside = |&line: &u64| line < self.lines.line(last_row);
        let shifts_samples = step.is_some() && self.selection.by.is_none();
        if let Some(line) = self.first_empty_line.filter(|line| shifts_samples && is_inside(line)) {
            warnings.push(format!(
                "line {line} is empty, and does not count as a step; write NA for a missing sample"
            ));
        }

        if step.is_some() && rows == 1 && self.selection.curves.len() > 1 {
            return Err(Failure::data(
                "the table has one row, but samples run down a column; put each on a line of its own",
            ));
        }

        let series_of = |column: usize| match self.roles[column] {
            Role::Series(series) => series,
            _ => unreachable!("`new` gives a series to each column that is selected"),
        };
        let mut curves = Vec::new();
        for &(y, sigma) in &self.selection.curves {
            let is_void = self.selection.is_default
                && self.layout.columns[y].kind == Kind::Empty
                && !self.series[series_of(y)].values.iter().any(T::is_finite);
            if is_void {
                let place = self.layout.columns[y].place();
                warnings.push(format!("{place} holds no numbers, so it is no curve"));
            } else {
                curves.push((series_of(y), sigma.map(series_of)));
            }
        }
        let x = step.map(Axis::Step).or(self.selection.x.map(|x| Axis::Series(series_of(x))));
        let Some(x) = x.filter(|_| !curves.is_empty()) else {
            return Err(Failure::data(
                "only one column holds numbers; fill in the others, or take it for y with --dx",
            ));
        };
        let groups = self.grouper.finish(&mut self.series, rows);
        let Self { series, lines, damage, .. } = self;
        Ok(Dataset { series, x, curves, groups, lines, damage })
    }
}
