//! Where the rows of data start, below any preamble and header.
//!
//! The last rows of the top of the file show which columns hold numbers. The first row that fits
//! them is data, and so is each row just above it that might be damaged data: that one is then
//! reported, where a header would have been skipped.

use super::header;
use super::row::Row;
use super::separator::Voter;
use crate::table::text::cell::Class;

/// The rows that show which columns hold numbers.
const MODEL_ROWS: usize = 200;

/// What a row of data looks like.
pub struct Model {
    /// The usual number of cells, without the columns at the end that are always empty.
    pub width: usize,
    /// The columns of numbers or of times, with which of the two; never empty.
    columns: Vec<(usize, Class)>,
    /// The line of the first row that the model was made from.
    line: u64,
}

impl Model {
    pub fn new(rows: &[Row]) -> Option<Self> {
        let has_number = |row: &&Row| row.count(Class::Number) > 0;
        let is_strong = |row: &&Row| {
            matches!(row.class(0), Class::Number | Class::Time) || row.count(Class::Number) > 1
        };
        // The last run of rows with numbers, short of any footer.
        let last_rows = || rows.iter().rev().filter(has_number);
        let last = last_rows().take(5).find(is_strong).or(last_rows().next())?;
        let run = rows.iter().rev().skip_while(|row| row.line > last.line);
        let run = run.take_while(|row| has_number(row) || row.count(Class::Word) == 0);
        let mut run: Vec<_> = run.filter(has_number).take(MODEL_ROWS).collect();
        if is_strong(&last) {
            run.retain(is_strong);
        }

        let support = |width| run.iter().filter(|row| row.cells.len() == width).count();
        let usual = run.iter().map(|row| row.cells.len()).max_by_key(|&width| support(width))?;
        run.retain(|row| row.cells.len() == usual);
        let width = run.iter().map(|row| row.cells.filled_len()).max()?;
        let kind = |column| {
            let count = |class| run.iter().filter(|row| row.class(column) == class).count();
            let is_usual = |&class: &Class| count(class) > 0 && count(class) >= count(Class::Word);
            Some((column, [Class::Number, Class::Time].into_iter().find(is_usual)?))
        };
        let mut columns: Vec<_> = (0..width).filter_map(kind).collect();
        if columns.is_empty() {
            let column = run[0].classes.iter().position(|&class| class == Class::Number)?;
            columns.push((column, Class::Number));
        }
        Some(Self { width, columns, line: run.last()?.line })
    }

    pub fn first_data_row(&self, rows: &[Row]) -> usize {
        let fits = rows.iter().position(|row| self.fits(row));
        let mut start = fits.unwrap_or_else(|| rows.partition_point(|row| row.line < self.line));

        let mut voter = Voter::new();
        while start > 0 && self.may_be_data(&rows[..start], &rows[start], &mut voter) {
            start -= 1;
        }
        start + usize::from(header::is_pandas_default(&rows[start..]))
    }

    fn fits(&self, row: &Row) -> bool {
        let matching = self.columns.iter().filter(|&&(column, class)| row.class(column) == class);
        let is_gap = |column| matches!(row.class(column), Class::Empty | Class::Missing);
        row.cells.filled_len() <= self.width
            && matching.count() >= self.columns.len().min(2)
            && self
                .columns
                .iter()
                .all(|&(column, class)| row.class(column) == class || is_gap(column))
    }

    /// Whether the last of `rows`, which stands above the row of data `below`, may be one too.
    fn may_be_data(&self, rows: &[Row], below: &Row, voter: &mut Voter) -> bool {
        let Some((row, higher)) = rows.split_last() else { return false };
        let has = |class| self.columns.iter().any(|&(column, _)| row.class(column) == class);
        let has_value = has(Class::Number) || has(Class::Missing);
        let is_as_wide = row.cells.len() >= self.width && row.cells.filled_len() <= self.width;

        let (leader, expected) = self.columns[0];

        let is_below_names = higher.last().is_some_and(|names| {
            names.cells.filled_len() >= self.width.max(2) && names.count(Class::Number) == 0
        });
        let repeats_label = higher
            .last()
            .into_iter()
            .chain([below])
            .any(|other| other.cells.get(0) == row.cells.get(0));
        let is_names =
            header::names_an_abscissa(row.cells.get(leader)) && !is_below_names && !repeats_label;
        if row.is_setting() || is_names {
            return false;
        }
        match row.class(leader) {
            Class::Number | Class::Missing => leader == 0 || is_as_wide || is_below_names,
            Class::Time => is_as_wide && (expected == Class::Time || has_value),
            // A banner, not a field that overflowed.
            Class::Garbled if !is_as_wide && row.text.starts_with('*') => false,
            Class::Garbled => has_value || !(has(Class::Word) || header::is_units(row)),
            Class::Word if has_value => {
                let is_set_apart = row.line + 1 < below.line && row.count(Class::Number) < 2;
                is_as_wide && (!is_set_apart || is_below_names || repeats_label)
            }
            Class::Empty if has_value => true,
            Class::Word | Class::Empty => {
                let is_blank =
                    self.columns.iter().all(|&(column, _)| row.class(column) == Class::Empty);
                let has_label_of_next = leader > 0
                    && row.class(0) == Class::Word
                    && row.cells.get(0) == below.cells.get(0);
                let is_gap = is_blank && (self.width == 1 || (leader > 0 && is_below_names));
                let has_other_separator =
                    row.cells.len() == 1 && voter.vote(row.text).is_some_and(|vote| vote.is_strong);
                (has_label_of_next && (is_blank || is_below_names))
                    || (is_gap && is_as_wide)
                    || (has_other_separator && !row.text.contains([':', '=']) && self.width > 1)
            }
        }
    }
}
