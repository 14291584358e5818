//! Bytes in any encoding, as whole lines of UTF-8.

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::cell::Mark;
use super::record::{MAX_LINE_BYTES, count_lines, first_line, is_comment};
use crate::failure::Failure;

const BLOCK_BYTES: usize = 128 << 10;
/// The layout is found from this much text, or from `TOP_LINES` where lines are long or are comments.
const TOP_BYTES: usize = 256 << 10;
const TOP_LINES: usize = 100;

pub struct Source<'a> {
    name: String,
    reader: Box<dyn Read + 'a>,
    declared_encoding: Option<&'static Encoding>,
    /// Bytes read beyond the last whole line.
    pending: Vec<u8>,
    is_exhausted: bool,
    has_other_script: bool,
    text: String,
    position: usize,
    /// The number of the line at `position`.
    line: u64,
    skip: u64,
    last_line: Option<u64>,
    /// For a workbook, whose cells stand between commas: the decimal mark of its numbers.
    pub sheet_mark: Option<Mark>,
}

impl<'a> Source<'a> {
    /// `start` holds the first bytes, and `rest` the others. Lines up to `skip` may hold anything.
    pub(super) fn new(
        name: &str,
        (mut start, rest): (Vec<u8>, impl Read + 'a),
        declared: Option<&'static Encoding>,
        (skip, last_line): (u64, Option<u64>),
    ) -> Self {
        let marked = Encoding::for_bom(&start);
        start.drain(..marked.map_or(0, |(_, length)| length));
        let encoding = marked.map(|(encoding, _)| encoding).or(declared);
        let encoding = encoding.or_else(|| unmarked_utf16(&start));
        let bytes = Cursor::new(start).chain(rest);
        let reader: Box<dyn Read> = if encoding.is_none_or(|encoding| encoding == UTF_8) {
            Box::new(bytes)
        } else {
            Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(bytes))
        };
        Self {
            name: name.into(),
            reader,
            declared_encoding: declared.filter(|_| marked.is_none()),
            pending: Vec::new(),
            is_exhausted: false,
            has_other_script: false,
            text: String::new(),
            position: 0,
            line: 1,
            skip,
            last_line,
            sheet_mark: None,
        }
    }

    /// The whole lines that are read and not yet consumed.
    pub fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    /// The number of the first line of `rest`.
    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn consume(&mut self, bytes: usize, lines: u64) {
        self.position += bytes;
        self.line += lines;
    }

    pub fn skip_lines(&mut self, count: u64) -> Result<(), Failure> {
        for _ in 0..count {
            self.fill(1)?;
            match first_line(self.rest()) {
                (_, 0) => break,
                (_, length) => self.consume(length, 1),
            }
        }
        Ok(())
    }

    /// Reads until `rest` has so many bytes, or the input ends.
    pub fn fill(&mut self, bytes: usize) -> Result<(), Failure> {
        while self.rest().len() < bytes && !self.is_exhausted {
            self.read_block()?;
        }
        Ok(())
    }

    /// Whether `rest` reaches the end of the input.
    pub fn is_all_read(&self) -> bool {
        self.is_exhausted
    }

    /// Ignores everything below a line.
    pub fn end_at(&mut self, last_line: u64) {
        self.last_line = Some(last_line);
        self.stop_at_last_line();
    }

    /// Reads enough to find the layout.
    pub fn fill_top(&mut self) -> Result<(), Failure> {
        let mut bytes = TOP_BYTES;
        self.fill(bytes)?;
        let count_rows = |text: &str| {
            text.split(['\n', '\r']).filter(|line| !line.is_empty() && !is_comment(line)).count()
        };
        while bytes < MAX_LINE_BYTES && count_rows(self.rest()) < TOP_LINES {
            bytes *= 2;
            self.fill(bytes)?;
        }
        Ok(())
    }

    fn read_block(&mut self) -> Result<(), Failure> {
        self.text.drain(..self.position);
        self.position = 0;
        // The last byte held back may be a CR, which waited to see whether an LF follows.
        let searched = self.pending.len().saturating_sub(1);
        self.pending.reserve(BLOCK_BYTES);
        let read = self.reader.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut self.pending);
        self.is_exhausted = read.map_err(|error| unreadable(&self.name, &error))? < BLOCK_BYTES;

        let fresh = &self.pending[searched..];
        let first_end = searched + memchr::memchr2(b'\n', b'\r', fresh).unwrap_or(fresh.len());
        if first_end > MAX_LINE_BYTES {
            return Err(Failure::data(format!(
                "line {} is longer than the limit of {} MiB; put each sample on a line of its own",
                self.line_at(self.text.len()),
                MAX_LINE_BYTES >> 20
            )));
        }
        let whole = if self.is_exhausted {
            self.pending.len()
        } else {
            let settled = fresh.strip_suffix(b"\r").unwrap_or(fresh);
            memchr::memrchr2(b'\n', b'\r', settled).map_or(0, |end| searched + end + 1)
        };
        let start = self.text.len();
        self.decode(whole);
        self.pending.drain(..whole);
        self.stop_at_last_line();
        self.check_is_text(start.min(self.text.len()))
    }

    /// Windows-1252 is all but never valid UTF-8, so it is the reading of the bytes that are not.
    fn decode(&mut self, length: usize) {
        let bytes = &self.pending[..length];
        if let Ok(text) = str::from_utf8(bytes) {
            return self.text.push_str(text);
        }
        let fallback = if self.declared_encoding.is_some() { UTF_8 } else { WINDOWS_1252 };
        for chunk in bytes.utf8_chunks() {
            self.text.push_str(chunk.valid());
            self.text.push_str(&fallback.decode_without_bom_handling(chunk.invalid()).0);
        }
        // Western words seldom have three accented letters running; other scripts do.
        let is_foreign = |run: &[u8]| run.len() > 2 && str::from_utf8(run).is_err();
        self.has_other_script |= bytes.split(u8::is_ascii).any(is_foreign);
    }

    pub fn encoding_warning(&self) -> Option<String> {
        self.has_other_script.then(|| {
            format!(
                "{} is not UTF-8, and reads oddly as Windows-1252; if names look wrong, pass an \
                 --encoding such as windows-1251, gbk, shift_jis or euc-kr",
                self.name
            )
        })
    }

    fn stop_at_last_line(&mut self) {
        let Some(last_line) = self.last_line else { return };
        let (mut line, mut end) = (self.line, self.position);
        while line <= last_line && end < self.text.len() {
            end += first_line(&self.text[end..]).1;
            line += 1;
        }
        self.text.truncate(end);
        self.is_exhausted |= line > last_line;
    }

    fn check_is_text(&self, start: usize) -> Result<(), Failure> {
        let mut skipped = self.position;
        for _ in self.line..=self.skip.min(self.line + self.text.len() as u64) {
            skipped += first_line(&self.text[skipped..]).1;
        }
        let start = start.max(skipped);
        let fresh = &self.text[start..];
        if let Some(offset) = memchr::memchr(0, fresh.as_bytes()) {
            return Err(Failure::data(format!(
                "line {} holds a zero byte, so {} is damaged or is not text; export the table as \
                 CSV, or name its --encoding",
                self.line_at(start + offset),
                self.name
            )));
        }
        if let Some(encoding) = self.declared_encoding
            && let Some(offset) = fresh.find(char::REPLACEMENT_CHARACTER)
        {
            return Err(Failure::data(format!(
                "line {} is not valid {}; try another --encoding, or none",
                self.line_at(start + offset),
                encoding.name()
            )));
        }
        Ok(())
    }

    fn line_at(&self, offset: usize) -> u64 {
        self.line + count_lines(&self.text[self.position..offset])
    }
}

pub(super) fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::data(format!("cannot read {name}: {error}"))
}

/// In UTF-16, every other byte of digits and separators is zero.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high_byte = |high, low| zeros(high) > start.len() / 4 && zeros(low) <= zeros(high) / 8;
    is_high_byte(1, 0).then_some(UTF_16LE).or(is_high_byte(0, 1).then_some(UTF_16BE))
}
