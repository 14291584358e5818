//! What one cell holds: a number in any of its spellings, a gap, or something else.

use super::excerpt::quoted;
use super::time::Moment;
use crate::precision::Number;

/// The decimal mark.
#[derive(Clone, Copy, PartialEq, Debug, clap::ValueEnum)]
pub enum Mark {
    #[value(alias = ".", alias = "dot")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Class {
    Empty,
    /// `NA` and its like, or a value below the limit of quantification.
    Missing,
    Number,
    /// A date or a clock time.
    Time,
    /// Nearly a number, as `125O.5` is.
    Garbled,
    Word,
}

/// Why a cell gives no value.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Fault {
    /// `1,250`, where nothing shows what the comma means.
    Ambiguous,
    /// A number only with this decimal mark, which is not its column's.
    OtherMark(Mark),
    Infinite,
    TooLarge,
    Time,
    BelowLimit,
    NotANumber,
}

const MISSING: [&str; 11] =
    ["nan", "-nan", "+nan", "n/a", "<na>", "n.a.", ".", "blq", "bql", "bloq", "null"];
/// A spreadsheet's "not available", in English, German, Spanish and Dutch.
const SHEET_GAPS: [&str; 5] = ["#N/A", "#NA", "#NV", "#N/D", "#N/B"];
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// Without spaces of any width, byte-order marks, and the end-of-file mark of DOS.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\x1A'))
}

/// `#N/A`, `#DIV/0!` in any language, or the `####` of a column that was too narrow.
pub fn starts_with_sheet_error(text: &str) -> bool {
    let (word, rest) = text.split_at(text.find([',', ';', '\t', ' ']).unwrap_or(text.len()));
    let is_error =
        word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    let is_hidden = word.len() > 2
        && word.bytes().all(|byte| byte == b'#')
        && matches!(rest.as_bytes(), [b',' | b';' | b'\t', b'0'..=b'9' | b'-', ..]);
    word.starts_with('#') && (SHEET_GAPS.contains(&word) || is_error || is_hidden)
}

fn is_missing(cell: &str) -> bool {
    // `Na` is sodium.
    matches!(cell, "NA" | "na")
        || SHEET_GAPS.contains(&cell)
        || MISSING.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}

/// A value that is below the limit of quantification or of detection: `BLQ`, `<LLOQ`, `<0.05`, `ND`.
pub fn is_below_limit(cell: &str) -> bool {
    const WORDS: [&str; 14] = [
        "blq",
        "bql",
        "bloq",
        "blloq",
        "lloq",
        "loq",
        "lod",
        "blod",
        "bdl",
        "nd",
        "n.d.",
        "n.d",
        "nq",
        "not detected",
    ];
    let is_word = |text: &str| {
        WORDS.iter().any(|word| word.eq_ignore_ascii_case(text.trim_matches([' ', '(', ')'])))
    };
    let is_number =
        |text: &str| [Mark::Point, Mark::Comma].into_iter().any(|mark| reads_with(text, mark));
    match cell.split_once(['<', '≤', '＜']) {
        Some((before, limit)) => {
            let limit = limit.trim_matches(['=', ' ', '(', ')']);
            (before.is_empty() || is_word(before))
                && (is_word(limit) || limit.split(' ').next().is_some_and(is_number))
        }
        None => is_word(cell),
    }
}

fn is_infinity(cell: &str) -> bool {
    let word = cell.trim_start_matches(['+', '-', '−']);
    ["inf", "infinity", "∞"].iter().any(|name| name.eq_ignore_ascii_case(word))
}

/// The value of a trimmed cell, NaN for a gap. `mark` is the column's, where that is known.
/// `scratch` is left with the plain spelling of a number.
pub fn value<T: Number>(cell: &str, mark: Option<Mark>, scratch: &mut String) -> Result<T, Fault> {
    let is_number = match mark {
        Some(mark) => respell(cell, mark, scratch),
        None if cell.contains(',') && is_ambiguous(cell) => return Err(Fault::Ambiguous),
        None => respell(cell, Mark::Point, scratch) || respell(cell, Mark::Comma, scratch),
    };
    if is_number {
        return T::parse(scratch).filter(T::is_finite).ok_or(Fault::TooLarge);
    }
    match classify(cell) {
        Class::Missing if !is_missing(cell) => Err(Fault::BelowLimit),
        Class::Empty | Class::Missing => Ok(T::from_subset(&f64::NAN)),
        Class::Number => Err(only_mark(cell).map_or(Fault::Infinite, Fault::OtherMark)),
        Class::Time => Err(Fault::Time),
        Class::Garbled | Class::Word => Err(Fault::NotANumber),
    }
}

/// Whether `value` is 0 although its spelling, such as `1e-400`, is not.
pub fn has_underflowed<T: Number>(value: &T, spelling: &[u8]) -> bool {
    let mut mantissa = spelling.iter().take_while(|byte| !matches!(byte, b'e' | b'E'));
    value.is_zero() && mantissa.any(|byte| matches!(byte, b'1'..=b'9'))
}

pub fn classify(cell: &str) -> Class {
    if cell.is_empty() {
        Class::Empty
    } else if reads_with(cell, Mark::Point) || reads_with(cell, Mark::Comma) || is_infinity(cell) {
        Class::Number
    } else if is_missing(cell) || is_below_limit(cell) {
        Class::Missing
    } else if is_time(cell) || Moment::parse(cell).is_some() {
        Class::Time
    } else if is_garbled(cell) {
        Class::Garbled
    } else {
        Class::Word
    }
}

/// The decimal mark that a cell proves: the comma of `0,5`, but neither for `12` or `1,250`.
pub fn only_mark(cell: &str) -> Option<Mark> {
    match (reads_with(cell, Mark::Point), reads_with(cell, Mark::Comma)) {
        (true, false) => Some(Mark::Point),
        (false, true) => Some(Mark::Comma),
        _ => None,
    }
}

/// Whether the value depends on the mark, as that of `1,250` or `1.250` does.
pub fn is_ambiguous(cell: &str) -> bool {
    cell.contains([',', '.']) && reads_with(cell, Mark::Point) && reads_with(cell, Mark::Comma)
}

fn reads_with(cell: &str, mark: Mark) -> bool {
    let (whole, fraction) = split_at(unsigned(cell), if mark == Mark::Point { b'.' } else { b',' });
    let is_plain = !whole.is_empty() && all_digits(whole) && fraction.is_none_or(all_digits);
    is_plain || respell(cell, mark, &mut String::with_capacity(cell.len()))
}

/// Writes a number in the form `-1250.5e3`. Returns whether the cell is one.
fn respell(cell: &str, mark: Mark, plain: &mut String) -> bool {
    plain.clear();
    for c in cell.chars() {
        // Full-width forms lie at a fixed distance from ASCII.
        let c =
            if ('！'..='～').contains(&c) { char::from((c as u32 - 0xFEE0) as u8) } else { c };
        plain.push(match c {
            '0'..='9' | '+' | '-' => c,
            '.' | ',' if (c == '.') == (mark == Mark::Point) => '.',
            '.' | ',' => ',',
            ' ' | '\u{A0}' | '\u{2009}' | '\u{202F}' | '\'' | '’' => ' ',
            '−' | '\u{2010}'..='\u{2013}' => '-',
            'e' | 'E' | 'd' | 'D' => 'e',
            _ => return false,
        });
    }
    restore_exponent_letter(plain);
    let (mantissa, exponent) = split_at(unsigned(plain), b'e');
    let (whole, fraction) = split_at(mantissa, b'.');
    let fraction = fraction.unwrap_or("");
    let is_exponent = |text| !unsigned(text).is_empty() && all_digits(unsigned(text));
    if !all_digits(fraction) || !exponent.is_none_or(is_exponent) {
        return false;
    }
    if all_digits(whole) {
        return whole.len() + fraction.len() > 0;
    }
    let is_number = exponent.is_none() && (is_grouped(whole, ',') || is_grouped(whole, ' '));
    plain.retain(|c| c != ',' && c != ' ');
    is_number
}

/// Fortran drops the letter to fit an exponent of three digits: `0.1234-105`.
fn restore_exponent_letter(plain: &mut String) {
    if let [.., b'0'..=b'9', b'+' | b'-', b'1'..=b'9', _, _] = plain.as_bytes() {
        let sign = plain.len() - 4;
        if plain[..sign].split_once('.').is_some_and(|(_, fraction)| fraction.len() >= 3) {
            plain.insert(sign, 'e');
        }
    }
}

fn split_at(text: &str, byte: u8) -> (&str, Option<&str>) {
    match text.bytes().position(|found| found == byte) {
        Some(index) => (&text[..index], Some(&text[index + 1..])),
        None => (text, None),
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_grouped(whole: &str, separator: char) -> bool {
    let sizes = |index| if index == 0 { 1..=3 } else { 3..=3 };
    let is_group =
        |(index, group): (usize, &str)| sizes(index).contains(&group.len()) && all_digits(group);
    !whole.starts_with('0') && whole.split(separator).enumerate().all(is_group)
}

/// `2024-03-01`, `1/3/24`, `01.03.2024`, `12:30`, `1-Mar-24`, and those with more after them, which
/// `Moment` may not read.
fn is_time(cell: &str) -> bool {
    let is_part = |part: &&str| (1..=4).contains(&part.len()) && all_digits(part);
    let start = cell.split([' ', 'T']).next().unwrap_or(cell);
    let is_date = ['-', '/', '.'].into_iter().any(|mark| {
        let parts: Vec<_> = start.splitn(4, mark).collect();
        let sizes: Vec<_> = parts.iter().map(|part| part.len()).collect();
        parts.iter().all(is_part) && matches!(sizes[..], [4, ..=2, ..=2] | [..=2, ..=2, 2 | 4])
    });
    let is_clock = start
        .split_once(':')
        .is_some_and(|(hours, rest)| is_part(&hours) && rest.get(..2).is_some_and(all_digits));
    let is_month = |part: &&str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    let words = || cell.split(['-', '/', ' ', ',', '.', ':']).filter(|word| !word.is_empty());
    let names_month = words().any(|word| is_month(&word))
        && words().any(|word| is_part(&word))
        && words().all(|word| is_month(&word) || is_part(&word));
    is_date || is_clock || names_month
}

/// Mostly digits and no name, as `x1` and `2theta` are. A spreadsheet's `#DIV/0!` counts too.
fn is_garbled(cell: &str) -> bool {
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    let is_name = cell.starts_with(char::is_alphabetic)
        && !(cell.starts_with(['O', 'o', 'l', 'I']) && cell.len() > 2 && letters == 1);
    // Fortran fills a field with stars when the number does not fit.
    let is_placeholder = cell.bytes().all(|byte| matches!(byte, b'*' | b'?'));
    (digits > 0 && digits >= letters && !is_name) || is_placeholder || starts_with_sheet_error(cell)
}

/// What is wrong with a cell, and the remedy.
pub fn explain(fault: Fault, cell: &str) -> String {
    let problem = match fault {
        Fault::Ambiguous => {
            "could have a decimal comma or a thousands comma; pass --decimal comma or --decimal \
             point"
        }
        Fault::OtherMark(Mark::Comma) => {
            "is not a number where the decimal mark is a point; correct it, or pass --decimal comma"
        }
        Fault::OtherMark(Mark::Point) => {
            "is not a number where the decimal mark is a comma; correct it, or pass --decimal point"
        }
        Fault::Infinite => "is infinite; correct it, or write NA and choose a rule for --missing",
        Fault::TooLarge => "is too large for the number type; rescale it, or pass --digits",
        Fault::Time => {
            "is a date or a time, which only x may be; choose the columns with --x and --y"
        }
        Fault::BelowLimit => {
            "is below the limit of quantification; pass --blq standard, zero or drop"
        }
        Fault::NotANumber if cell.len() > 1 && (cell.starts_with('(') || cell.ends_with('-')) => {
            "is not a number; write a negative number with the minus sign in front"
        }
        Fault::NotANumber => "is not a number; correct it, or write NA for a missing value",
    };
    format!("{} {problem}", quoted(cell))
}
