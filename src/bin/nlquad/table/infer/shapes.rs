//! Tables that are not one x beside its curves: pairs of columns, and curves in rows.

use super::header::names_an_abscissa;
use super::row::{Row, rough_value};
use crate::table::arguments::InputArguments;
use crate::table::text::cell::{Class, classify};

/// The most columns from one x to the next.
const LONGEST_STRIDE: usize = 4;

/// If each y has its own x: the first row of numbers, and the columns from one x to the next.
pub fn pairs(rows: &[Row], arguments: &InputArguments) -> Option<(usize, usize)> {
    (arguments.x.is_none() && arguments.dx.is_none() && !arguments.rows).then_some(())?;
    let is_data = |row: &Row| {
        row.count(Class::Number) >= 2
            && row.count(Class::Number) + row.count(Class::Time) >= 4
            && row.count(Class::Word) == 0
    };
    let first = rows.iter().position(is_data);
    let named =
        first.and_then(|first| rows[first.saturating_sub(3)..first].iter().find_map(stride));
    Some((first.unwrap_or(rows.len()), named.or(arguments.pairs.then_some(2))?))
}

/// The first name comes again at even distances: just so, or for the name of an x with another ending.
fn stride(names: &Row) -> Option<usize> {
    let (first, width) = (names.cells.get(0), names.cells.filled_len());
    let stem =
        |name: &str| name.split(|c: char| !c.is_alphabetic()).next().unwrap_or("").to_lowercase();
    let is_x = |k: usize| {
        names.cells.get(k) == first
            || (names_an_abscissa(&stem(first)) && stem(names.cells.get(k)) == stem(first))
    };
    let stride =
        (1..width).find(|&k| is_x(k)).filter(|stride| (2..=LONGEST_STRIDE).contains(stride))?;
    let is_regular = width.next_multiple_of(stride) - width < 2
        && (0..width).all(|k| is_x(k) == k.is_multiple_of(stride));
    (is_regular && names.class(0) == Class::Word).then_some(stride)
}

/// Whether the first column goes up by 1.
pub fn counts_steps(body: &[Row]) -> bool {
    let count = |row: &Row| row.cells.get(0).parse::<i32>().ok().map(i64::from);
    body.len() > 1
        && body
            .windows(2)
            .all(|pair| count(&pair[0]).is_some_and(|first| count(&pair[1]) == Some(first + 1)))
}

/// Whether the numbers of a row could be the x of the rows below.
pub fn are_abscissae(row: &Row) -> bool {
    let numbers: Vec<_> = row.cells.iter().filter_map(rough_value).collect();
    numbers.len() > 1 && (numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b))
}

/// The columns whose names give an x, with its text: the bare numbers or times, or else the longest run of
/// names that differ in one number.
pub fn abscissae<'a>(names: impl Iterator<Item = &'a str>) -> Option<Vec<(usize, &'a str)>> {
    let names: Vec<_> = names.enumerate().collect();
    let bare: Vec<_> = names
        .iter()
        .copied()
        .filter(|(_, name)| matches!(classify(name), Class::Number | Class::Time))
        .collect();
    if bare.len() > 1 {
        return Some(bare);
    }
    let (mut best, mut start) = (Vec::new(), 0);
    while let [(_, first), (_, second), ..] = names[start..] {
        // The number in which the first two differ.
        let frames = numbers(first).map(|span| (&first[..span.start], &first[span.end..]));
        let within = |name: &'a str, (before, after): (&str, &str)| {
            name.strip_prefix(before)?
                .strip_suffix(after)
                .filter(|text| numbers(text).next() == Some(0..text.len()))
        };
        let frame =
            frames.take(8).find(|&frame| within(second, frame).is_some() && first != second);
        let run: Vec<_> = names[start..]
            .iter()
            .map_while(|&(k, name)| Some((k, within(name, frame?)?)))
            .collect();
        start += run.len().max(2) - 1;
        best = if run.len() > best.len() { run } else { best };
    }
    (best.len() > 1).then_some(best)
}

/// Where a name has numbers such as `230` or `0.5`.
fn numbers(name: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let (bytes, mut at) = (name.as_bytes(), 0);
    let is_digit = |k: usize| bytes.get(k).is_some_and(u8::is_ascii_digit);
    std::iter::from_fn(move || {
        let start = (at..bytes.len()).find(|&k| is_digit(k))?;
        at = (start..).find(|&k| !is_digit(k))?;
        if matches!(bytes.get(at), Some(b'.' | b',')) && is_digit(at + 1) {
            at = (at + 1..).find(|&k| !is_digit(k))?;
        }
        Some(start..at)
    })
}
