//! A row with the class of each cell.

use crate::table::text::cell::{self, Class, classify, trim};
use crate::table::text::record::{Cells, Splitter, is_comment};
use crate::table::text::time::{DateOrder, Moment};

/// A row of the top of the file.
pub struct Row<'a> {
    pub line: u64,
    pub text: &'a str,
    pub cells: Cells,
    pub classes: Vec<Class>,
}

impl<'a> Row<'a> {
    pub fn new(line: u64, text: &'a str, splitter: &mut Splitter) -> Self {
        let mut cells = splitter.split(text);
        if let Some(data) = before_comment(text).map(|data| splitter.split(data))
            && data.iter().last().is_some_and(|cell| classify(cell) == Class::Number)
            && data.len() > 1
        {
            cells = data;
        }
        let classes = cells.iter().map(classify).collect();
        Self { line, text, cells, classes }
    }

    pub fn class(&self, column: usize) -> Class {
        self.classes.get(column).copied().unwrap_or(Class::Empty)
    }

    /// Whether the row is like `Gain: 5` or `Gain = 5`.
    pub fn is_setting(&self) -> bool {
        let mut words =
            self.cells.iter().zip(&self.classes).take_while(|(_, class)| **class == Class::Word);
        words.any(|(cell, _)| cell.ends_with([':', '=']))
    }

    pub fn truncate(&mut self, len: usize) {
        self.cells.truncate(len);
        self.classes.truncate(len);
    }

    pub fn count(&self, class: Class) -> usize {
        self.classes.iter().filter(|&&found| found == class).count()
    }
}

/// The part of a line before a comment at its end.
pub fn before_comment(line: &str) -> Option<&str> {
    let starts = line.match_indices('#').map(|(start, _)| start);
    let mut starts = starts.filter(|&start| line[..start].ends_with([' ', '\t']));
    starts.find(|&start| is_comment(&line[start..])).map(|start| trim(&line[..start]))
}

/// `#1`, a label where the first column holds text, and otherwise a comment.
pub fn starts_with_numbered_label(line: &str) -> bool {
    matches!(line.as_bytes(), [b'#', b'0'..=b'9', ..])
}

/// A number or a time, well enough to see how a column runs.
pub fn rough_value(cell: &str) -> Option<f64> {
    let number = cell::value::<f64>(
        cell,
        cell::only_mark(cell).or(Some(cell::Mark::Point)),
        &mut String::new(),
    );
    number.ok().filter(|number| number.is_finite()).or_else(|| {
        let moment = Moment::parse(cell)?;
        let orders = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
        let day = moment
            .day
            .map_or(Some(0), |day| orders.into_iter().find_map(|order| day.since_1970(order)))?;
        Some(
            (day + i128::from(moment.time)) as f64 * 1e-9
                - 60.0 * f64::from(moment.offset.unwrap_or(0)),
        )
    })
}
