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
            && (0..4).all(|column| row.class(column) != Class::Word)
    };
    let first = rows.iter().position(is_data);
    let named = first.and_then(|first| {
        // Notes may follow the last pair.
        let notes = rows[first].classes.iter().position(|&class| class == Class::Word);
        rows[first.saturating_sub(3)..first].iter().find_map(|names| stride(names, notes))
    });
    Some((first.unwrap_or(rows.len()), named.or(arguments.pairs.then_some(2))?))
}

/// The first name comes again at even distances: just so, or for the name of an x with another ending.
fn stride(names: &Row, end: Option<usize>) -> Option<usize> {
    let (first, width) =
        (names.cells.get(0), names.cells.filled_len().min(end.unwrap_or(usize::MAX)));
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

/// The header of curves in rows. One of numbers, or of names such as `2h`, may have passed for data.
pub fn row_of_abscissae(rows: &[Row], first_data: usize) -> Option<usize> {
    let runs_one_way = |&k: &usize| {
        let x = abscissae(rows[k].cells.iter()).unwrap_or_default();
        let x: Vec<_> = x.into_iter().filter_map(|(_, text)| rough_value(text)).collect();
        x.len() > 1 && (x.is_sorted_by(|a, b| a < b) || x.is_sorted_by(|a, b| a > b))
    };
    let above = first_data.checked_sub(1).filter(|&k| abscissae(rows[k].cells.iter()).is_some());
    let is_setting = |&k: &usize| {
        rows[k].cells.len() - rows[k].count(Class::Empty) == 2 && rows[k].cells.len() > 2
    };
    let below = (first_data..rows.len().saturating_sub(1)).skip_while(is_setting).take(2);
    // A plate reader numbers its cycles above their times.
    let is_named =
        |&k: &usize| names_an_abscissa(rows[k].cells.get(0)) && rows[k].cells.get(0).len() > 3;
    above
        .or_else(|| below.clone().filter(is_named).find(runs_one_way))
        .or_else(|| below.take(1).find(runs_one_way))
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
        // The text around each number of the first name. In `A-1` the dash is a sign only if the others show it.
        let frames = numbers(first).take(8).flat_map(|span| {
            let (before, after) = (&first[..span.start], &first[span.end..]);
            let signed = before.strip_suffix('-');
            let is_sign = signed.is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
            [signed, Some(before).filter(|_| !is_sign)]
                .into_iter()
                .flatten()
                .map(move |before| (before, after))
        });
        let run = |(before, after): (&str, &str)| -> Vec<_> {
            let within = |&(k, name): &(usize, &'a str)| {
                let text = name.strip_prefix(before)?.strip_suffix(after)?;
                let size = text.strip_prefix('-').unwrap_or(text);
                (numbers(size).next() == Some(0..size.len())).then_some((k, text))
            };
            names[start..].iter().map_while(within).collect()
        };
        let run =
            frames.filter(|_| first != second).map(run).max_by_key(Vec::len).unwrap_or_default();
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
