//! Lines, records that span lines, and their cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use super::cell::{self, trim};

/// The longest line, in bytes of UTF-8.
pub const MAX_LINE_BYTES: usize = 4 << 20;
/// The most columns: four times as many as a spreadsheet holds.
pub const MAX_COLUMNS: usize = 65_536;

/// How far a quoted cell may run past the end of its first line.
pub const MAX_CONTINUATION_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Separator {
    /// One ASCII character.
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// The table has one column.
    None,
}

impl Separator {
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const TAB: Self = Self::Byte(b'\t');
    pub const BAR: Self = Self::Byte(b'|');

    pub fn from_name(name: &str) -> Result<Self, &'static str> {
        match name.as_bytes() {
            b"comma" => Ok(Self::COMMA),
            b"semicolon" => Ok(Self::SEMICOLON),
            b"tab" | b"\t" | b"\\t" => Ok(Self::TAB),
            b"space" | b"spaces" | b" " => Ok(Self::Blanks),
            b"none" => Ok(Self::None),
            &[byte] if byte.is_ascii_punctuation() && !b"\".+-#".contains(&byte) => {
                Ok(Self::Byte(byte))
            }
            _ => Err("use comma, semicolon, tab, space, none, or a character such as '|'"),
        }
    }

    /// Whether a byte ends a cell.
    pub fn matches(self, byte: u8) -> bool {
        match self {
            Self::Byte(separator) => byte == separator,
            Self::Blanks => matches!(byte, b' ' | b'\t'),
            Self::None => false,
        }
    }
}

/// The first line without its end, and its length with the end: LF, CRLF or CR.
pub fn first_line(text: &str) -> (&str, usize) {
    match memchr::memchr2(b'\n', b'\r', text.as_bytes()) {
        Some(end) => (&text[..end], end + if text[end..].starts_with("\r\n") { 2 } else { 1 }),
        None => (text, text.len()),
    }
}

/// The number of line ends.
pub fn count_lines(text: &str) -> u64 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
    ends.filter(|&end| !text[end..].starts_with("\r\n")).count() as u64
}

/// A row's text: one line, or more where a quoted cell holds line ends.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub text: &'a str,
    /// The bytes and lines that it takes, with its last line end.
    pub bytes: usize,
    pub lines: u64,
}

impl<'a> Record<'a> {
    pub fn first(text: &'a str) -> Self {
        let (line, bytes) = first_line(text);
        let mut record = Self { text: line, bytes, lines: 1 };
        if line.contains('"')
            && !is_comment(line)
            && let Some(start) = after_last_quote(text.as_bytes(), line.len())
        {
            let (last, bytes) = first_line(&text[start..]);
            record.text = &text[..start + last.len()];
            record.bytes = start + bytes;
            record.lines += count_lines(record.text);
        }
        record
    }
}

/// Where the record's last quoted cell ends, or `None` if a quote is stray: one that nothing
/// closes at the end of a cell. So a stray quote cannot swallow the rows below it.
fn after_last_quote(text: &[u8], line_length: usize) -> Option<usize> {
    let text = &text[..text.len().min(line_length + MAX_CONTINUATION_BYTES)];
    let is_border = |byte: Option<&u8>| byte.is_none_or(|byte| b",;\t| \r\n".contains(byte));
    let mut start = 0;
    loop {
        let next = memchr::memchr3(b'"', b'\n', b'\r', &text[start..]).map(|found| start + found);
        let Some(quote) = next.filter(|&next| text[next] == b'"') else { return Some(start) };
        start = quote + 1;
        if is_border(text[..quote].last()) {
            start += memchr::memchr(b'"', &text[start..])? + 1;
            while text.get(start) == Some(&b'"') {
                start += memchr::memchr(b'"', &text[start + 1..])? + 2;
            }
            if !is_border(text.get(start)) {
                return None;
            }
        }
    }
}

/// A `#` comment, or the fence of a table copied from Markdown. `#N/A` starts a row of data.
pub fn is_comment(line: &str) -> bool {
    let line = trim(line);
    (line.starts_with('#') && !cell::starts_with_sheet_error(line)) || line.starts_with("```")
}

/// The cells of one record, without their quotes and the spaces around them.
#[derive(Default, Clone)]
pub struct Cells {
    text: String,
    spans: Vec<Range<usize>>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The length without the empty cells at the end.
    pub fn filled_len(&self) -> usize {
        self.spans.iter().rposition(|span| !span.is_empty()).map_or(0, |last| last + 1)
    }

    /// A cell; empty beyond the last.
    pub fn get(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |span| &self.text[span.clone()])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn truncate(&mut self, len: usize) {
        self.spans.truncate(len);
    }

    fn push(&mut self, cell: &str) {
        let start = self.text.len();
        self.text.push_str(trim(cell));
        self.spans.push(start..self.text.len());
    }
}

/// Cuts records into cells.
pub struct Splitter {
    separator: Separator,
    /// Built at the first quote, as its tables take a while.
    unquoter: Option<Reader>,
    unquoted: Vec<u8>,
}

impl Splitter {
    pub fn new(separator: Separator) -> Self {
        Self { separator, unquoter: None, unquoted: Vec::new() }
    }

    pub fn split(&mut self, record: &str) -> Cells {
        let mut cells = Cells::default();
        self.split_into(record, &mut cells);
        cells
    }

    /// Stops at one cell more than `MAX_COLUMNS`.
    pub fn split_into(&mut self, record: &str, cells: &mut Cells) {
        cells.text.clear();
        cells.spans.clear();
        let separator = self.separator;
        let is_blanks = separator == Separator::Blanks;
        let mut rest = Some(record);
        while let Some(text) = rest.filter(|_| cells.len() <= MAX_COLUMNS) {
            let text = if is_blanks { trim(text) } else { text.trim_start_matches(' ') };
            if is_blanks && text.is_empty() {
                break;
            }
            rest = if text.starts_with('"') {
                self.push_quoted(text, cells)
            } else {
                let end = text.bytes().position(|byte| separator.matches(byte));
                let cell = &text[..end.unwrap_or(text.len())];
                let joint = if is_blanks { fortran_joint(cell) } else { None };
                cells.push(&cell[..joint.unwrap_or(cell.len())]);
                joint.or(end.map(|end| end + 1)).map(|next| &text[next..])
            };
        }
    }

    /// Returns the text after the cell's separator, if it has one.
    fn push_quoted<'a>(&mut self, text: &'a str, cells: &mut Cells) -> Option<&'a str> {
        if self.unquoted.len() <= text.len() {
            self.unquoted.resize(text.len() + 1, 0);
        }
        // The unquoter knows one delimiter, and among blanks a tab is a second.
        let tab =
            |&end: &usize| self.separator == Separator::Blanks && text[end..].starts_with('\t');
        let end = text[1..].find('"').map(|quote| quote + 2).filter(tab);
        let input = &text.as_bytes()[..end.unwrap_or(text.len())];
        let unquoter = self.unquoter.get_or_insert_with(|| unquoter(self.separator));
        unquoter.reset();
        let (result, read, written) = unquoter.read_field(input, &mut self.unquoted);
        cells.push(&String::from_utf8_lossy(&self.unquoted[..written]));
        (end.is_some() || matches!(result, ReadFieldResult::Field { .. })).then(|| &text[read..])
    }
}

/// In fields of fixed width, a minus sign may fill the only blank: `1.0E+00-2.0E+00`.
fn fortran_joint(cell: &str) -> Option<usize> {
    let is_joint = |bytes: &[u8]| {
        matches!(bytes, [b'E' | b'D' | b'e' | b'd', b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'-'])
    };
    cell.as_bytes().windows(5).position(is_joint).map(|start| start + 4)
}

fn unquoter(separator: Separator) -> Reader {
    // The text holds no zero byte, so that one stands for "never".
    let delimiter = match separator {
        Separator::Byte(byte) => byte,
        Separator::Blanks => b' ',
        Separator::None => 0,
    };
    ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(0)).build()
}
