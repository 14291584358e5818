//! `--where`: the rows to keep.

use super::finder::Finder;
use crate::failure::Failure;
use crate::table::text::cell::{self, Mark, trim};
use crate::table::text::excerpt::{listed, quoted};
use crate::table::text::record::Cells;

/// The values that are remembered for a message.
const MOST_SEEN: usize = 200;

#[derive(Clone)]
pub struct Condition {
    pub column: usize,
    is_negated: bool,
    /// Each with its number, if it is one.
    values: Vec<(String, Option<f64>)>,
    /// For a list: its whole text, which no row in the top of the file has.
    whole: Option<String>,
    mark: Option<Mark>,
    text: String,
    place: String,
    seen: Vec<String>,
    has_passed: bool,
    /// Whether a row has turned up with the `whole` text, and one with a part of it.
    has_met: [bool; 2],
}

/// Numbers compare as numbers, unless f64 would take two labels of many digits for one.
fn number(cell: &str, mark: Option<Mark>) -> Option<f64> {
    let is_label = cell.len() > 15 && cell.bytes().all(|byte| byte.is_ascii_digit());
    cell::value(cell, mark, &mut String::new())
        .ok()
        .filter(|number: &f64| number.is_finite() && !is_label)
}

impl Condition {
    pub fn new(text: &str, finder: &mut Finder, top: &[Cells]) -> Result<Self, Failure> {
        let splits = || text.match_indices('=').map(|(at, _)| (&text[..at], &text[at + 1..]));
        let split = splits()
            .find(|(name, _)| !finder.named(name.trim_end_matches('!')).is_empty())
            .or(splits().next());
        let Some((name, value)) = split.filter(|(name, _)| !name.ends_with(['<', '>'])) else {
            return Err(Failure::usage(format!(
                "--where {} is no condition; write COL=V, COL=V1,V2 or COL!=V",
                quoted(text)
            )));
        };
        let (column, value) = (
            finder.one("--where", name.trim_end_matches('!'))?,
            trim(value.strip_prefix('=').unwrap_or(value)),
        );
        let mark = finder.columns[column].mark;
        let as_whole = (mark == Some(Mark::Comma)).then(|| number(value, mark)).flatten();
        let is_there = |row: &Cells| {
            row.get(column) == value
                || (as_whole.is_some() && number(row.get(column), mark) == as_whole)
        };
        let is_list = value.contains(',') && !top.iter().any(is_there);
        let entry = |text: &str| {
            (
                trim(text).to_owned(),
                number(trim(text), Some(Mark::Point))
                    .filter(|_| !text.contains(','))
                    .or_else(|| number(trim(text), mark)),
            )
        };
        Ok(Self {
            column,
            is_negated: name.ends_with('!'),
            values: value.split(|c| is_list && c == ',').map(entry).collect(),
            whole: is_list.then(|| value.into()),
            mark,
            text: text.into(),
            place: finder.columns[column].place(),
            seen: Vec::new(),
            has_passed: false,
            has_met: [false; 2],
        })
    }

    /// Whether it leaves its column with one value.
    pub fn is_fixed(&self) -> bool {
        !self.is_negated && self.values.len() == 1
    }

    pub fn keeps(&mut self, cell: &str) -> bool {
        let mut own = None;
        let mut is_it = |(text, value): &(String, Option<f64>)| {
            text == cell
                || (value.is_some()
                    && *value == *own.get_or_insert_with(|| number(cell, self.mark)))
        };
        let met = [self.whole.as_deref() == Some(cell), self.values.iter().any(&mut is_it)];
        self.has_met = [0, 1].map(|k| self.has_met[k] || met[k]);
        let keeps = (met[0] || met[1]) != self.is_negated;
        if !self.has_passed
            && self.seen.len() < MOST_SEEN
            && !self.seen.iter().any(|seen| seen == cell)
        {
            self.seen.push(cell.into());
        }
        self.has_passed |= keeps;
        keeps
    }

    /// Once all rows are read.
    pub fn check(&self, is_any_left: bool) -> Result<(), Failure> {
        let text = quoted(&self.text);
        if self.has_met == [true; 2] {
            return Err(Failure::data(format!(
                "--where {text}: {} has both that whole text and parts of it; choose the rows by another column",
                self.place
            )));
        } else if is_any_left || self.has_passed {
            return Ok(());
        }
        let values = listed(self.seen.iter().map(|value| quoted(value)));
        Err(Failure::data(format!(
            "--where {text} leaves no row; {} has the values {values}",
            self.place
        )))
    }
}

/// Each condition sees only the rows that those before it keep.
pub fn keeps<'a>(conditions: &mut [Condition], cell: impl Fn(usize) -> &'a str) -> bool {
    conditions.iter_mut().all(|condition| condition.keeps(cell(condition.column)))
}
