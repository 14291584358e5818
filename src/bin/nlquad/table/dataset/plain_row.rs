//! The short way through a row that holds nothing unusual, in one pass over its bytes.
//!
//! It declines any other row, which is then split into cells and read in full.

use std::any::TypeId;

use crate::precision::Number;
use crate::table::text::cell::{Mark, has_underflowed, trim};
use crate::table::text::record::Separator;

/// What to do with a column's cells.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Read a number into this series.
    Series(usize),
    /// Keep its text, which may not be empty.
    Text,
    Unused,
}

pub struct PlainRow<'a> {
    /// The length, with the line end.
    pub bytes: usize,
    /// The first cell, unless that is read as a number.
    pub label: &'a str,
}

/// Reads the first row of `text` into `values`, and into `texts` at the places of their columns.
#[inline]
pub fn read<'a, T: Number>(
    text: &'a str,
    separator: Separator,
    mark: Mark,
    roles: &[Role],
    (values, texts): (&mut [T], &mut [&'a str]),
) -> Option<PlainRow<'a>> {
    let bytes = text.as_bytes();
    let is_blanks = separator == Separator::Blanks;
    let skip_padding = |mut at: usize| {
        while bytes.get(at).is_some_and(|&byte| byte == b' ' || (is_blanks && byte == b'\t')) {
            at += 1;
        }
        at
    };
    let mut row = PlainRow { bytes: 0, label: "" };
    let mut at = 0;
    for (index, &role) in roles.iter().enumerate() {
        if index > 0 {
            at = if is_blanks { at } else { skip_padding(at) };
            if !separator.matches(*bytes.get(at)?) {
                return None;
            }
            at += 1;
        }
        at = skip_padding(at);
        let is_quoted = *bytes.get(at)? == b'"';
        at += usize::from(is_quoted);
        if let Role::Series(series) = role {
            let (value, length) = match mark {
                Mark::Point => leading_number(&bytes[at..])?,
                Mark::Comma => leading_number(&with_point(&bytes[at..])?)?,
            };
            values[series] = value;
            at += length;
        } else {
            let ends = |&byte: &u8| {
                matches!(byte, b'"' | b'\n' | b'\r' | b'#' | b'`')
                    || (!is_quoted && separator.matches(byte))
            };
            let end = at + bytes[at..].iter().position(ends)?;
            let cell = trim(&text[at..end]);
            if cell.is_empty() && (is_blanks || role == Role::Text) {
                return None;
            }
            texts[index] = cell;
            row.label = if index == 0 { cell } else { row.label };
            at = end;
        }
        if is_quoted && *bytes.get(at)? != b'"' {
            return None;
        }
        at += usize::from(is_quoted);
    }
    loop {
        match bytes[at..] {
            [b'\r', b'\n', ..] => return Some(PlainRow { bytes: at + 2, ..row }),
            [b'\n' | b'\r', ..] => return Some(PlainRow { bytes: at + 1, ..row }),
            [byte, ..] if byte == b' ' || separator.matches(byte) => at += 1,
            _ => return None,
        }
    }
}

/// The start of `bytes`, as far as it may be a number with a decimal comma, and that made a point.
fn with_point(bytes: &[u8]) -> Option<[u8; 32]> {
    let mut number = [0; 32];
    for (copy, &byte) in number.iter_mut().zip(bytes) {
        *copy = match byte {
            b',' => b'.',
            b'0'..=b'9' | b'+' | b'-' | b'e' | b'E' => byte,
            _ => return Some(number),
        };
    }
    None
}

/// The number that `bytes` start with, and its length, if it is within the range of `T`.
#[inline]
fn leading_number<T: Number>(bytes: &[u8]) -> Option<(T, usize)> {
    let (double, length) = fast_float2::parse_partial::<f64, _>(bytes).ok()?;
    // Any other type takes only the length from f64, and its value from the text.
    let value = if TypeId::of::<T>() == TypeId::of::<f64>() {
        T::from_subset(&double)
    } else {
        T::parse(str::from_utf8(&bytes[..length]).ok()?)?
    };
    (value.is_finite() && !has_underflowed(&value, &bytes[..length])).then_some((value, length))
}
