//! Opening the input, and unpacking it if its first bytes say so.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::{Duration, Instant};

use encoding_rs::Encoding;
use flate2::read::MultiGzDecoder;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::cell::Mark;
use super::source::{Source, unreadable};
use super::workbook;
use crate::failure::{Failure, say};
use crate::output::printable;

const PROGRESS_DELAY: Duration = Duration::from_millis(500);
const GZIP: [u8; 2] = [0x1F, 0x8B];
const MOST_GUNZIPPED_BYTES: u64 = 1 << 30;
const TOO_LARGE: &str = "it unpacks to more than the limit of 1 GiB; pipe it in, as in `gzip -dc FILE | nlquad integrate`";

/// The flags that bear on the text.
pub struct Reading<'a> {
    pub encoding: Option<&'static Encoding>,
    pub decimal: Option<Mark>,
    pub skip: u64,
    pub last_line: Option<u64>,
    pub sheet: Option<&'a str>,
}

/// A file, or else standard input.
pub fn open(
    path: Option<&Path>,
    reading: &Reading,
    notes: &mut Vec<String>,
) -> Result<Source<'static>, Failure> {
    let Some(path) = path else {
        let input = io::stdin().lock();
        if !input.is_terminal() {
            return reading.source("standard input", Progress::new(input, None), notes);
        }
        let end = if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" };
        say("hint", format_args!("type or paste a table, then press {end}; or name a FILE"));
        return reading.source("standard input", input, notes);
    };
    let name = printable(&path.to_string_lossy());
    if path.is_dir() {
        return Err(Failure::data(format!("{name} is a folder; name a file in it")));
    }
    let mut file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    let size = file
        .metadata()
        .ok()
        .filter(|found| found.is_file())
        .map(|found| found.len())
        .filter(|&size| size > 0);
    if size > Some(18)
        && stated_size(&mut file).map_err(|error| unreadable(&name, &error))? > MOST_GUNZIPPED_BYTES
    {
        return Err(unreadable(&name, &io::Error::other(TOO_LARGE)));
    }
    reading.source(&name, Progress::new(file, size), notes)
}

/// What a gzipped file's last bytes say that it unpacks to, if it could; otherwise 0.
fn stated_size(file: &mut File) -> io::Result<u64> {
    let (mut first, mut last) = ([0; 2], [0; 4]);
    file.read_exact(&mut first)?;
    let packed = file.seek(SeekFrom::End(-4))?;
    file.read_exact(&mut last)?;
    file.rewind()?;
    // Deflate packs at most 1032 to 1. The end of a file that was cut short may say more.
    let size = u64::from(u32::from_le_bytes(last));
    Ok(if first == GZIP && size / 1032 <= packed { size } else { 0 })
}

impl Reading<'_> {
    pub fn source<'a>(
        &self,
        name: &str,
        reader: impl Read + 'a,
        notes: &mut Vec<String>,
    ) -> Result<Source<'a>, Failure> {
        let (mut start, mut rest) = split_start(name, Box::new(reader))?;
        if start.starts_with(&GZIP) {
            let unpacked =
                Limited(MultiGzDecoder::new(Cursor::new(start).chain(rest)), MOST_GUNZIPPED_BYTES);
            (start, rest) = split_start(name, Box::new(unpacked))?;
        }
        let lines = (self.skip, self.last_line);
        if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xD0\xCF\x11\xE0") {
            let mark = self.decimal.unwrap_or(Mark::Point);
            let text =
                workbook::read(name, Cursor::new(start).chain(rest), (self.sheet, mark), notes)?;
            let mut source = Source::new(name, (Vec::new(), Cursor::new(text)), None, lines);
            source.sheet_mark = Some(mark);
            return Ok(source);
        } else if let Some(advice) = other_format(&start) {
            return Err(Failure::data(format!("{name} is {advice}")));
        } else if self.sheet.is_some() {
            return Err(Failure::usage(format!(
                "--sheet is for workbooks, and {name} is text; leave it out"
            )));
        }
        Ok(Source::new(name, (start, rest), self.encoding, lines))
    }
}

/// The first bytes, and the others.
fn split_start<'a>(
    name: &str,
    mut reader: Box<dyn Read + 'a>,
) -> Result<(Vec<u8>, Box<dyn Read + 'a>), Failure> {
    const START_BYTES: usize = 512;
    let mut start = Vec::new();
    reader
        .by_ref()
        .take(START_BYTES as u64)
        .read_to_end(&mut start)
        .map_err(|error| unreadable(name, &error))?;
    // A terminal reports its end once only, and would wait again.
    let rest = if start.len() < START_BYTES { Box::new(io::empty()) } else { reader };
    Ok((start, rest))
}

/// A gzip stream, and the bytes that it may still give.
struct Limited<R>(R, u64);

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error| {
            io::Error::other(format!(
                "its gzip stream is damaged ({error}); fetch it again, or see what `gzip -dc` can save"
            ))
        };
        let count = self.0.read(buffer).map_err(damaged)?;
        self.1 = self.1.checked_sub(count as u64).ok_or_else(|| io::Error::other(TOO_LARGE))?;
        Ok(count)
    }
}

/// What a file is, and what to do with it, where its first bytes show that it is no text table.
fn other_format(start: &[u8]) -> Option<&'static str> {
    const COMPRESSED: &str =
        "compressed; unpack it into a pipe, as in `xz -dc FILE | nlquad integrate`";
    const BINARY: &str = "in a binary format; export the table as CSV";
    const UTF_32: &str = "in UTF-32; save it as UTF-8";
    const SIGNATURES: [(&[u8], &str); 9] = [
        (b"\xFD7zXZ", COMPRESSED),
        (b"\x28\xB5\x2F\xFD", COMPRESSED),
        (b"BZh91AY", COMPRESSED),
        (b"\x93NUMPY", "a NumPy array in binary; write it with numpy.savetxt"),
        (b"\x89HDF", BINARY),
        (b"PAR1\x15", BINARY),
        (b"%PDF-", BINARY),
        (b"\xFF\xFE\0\0", UTF_32),
        (b"\0\0\xFE\xFF", UTF_32),
    ];
    let text = String::from_utf8_lossy(start).replace('\0', "").to_ascii_uppercase();
    if text
        .lines()
        .any(|line| line.trim_start_matches(['\u{FEFF}', '\u{FFFD}', ' ']).starts_with("##JCAMP"))
        || text.contains("\r##JCAMP")
    {
        return Some(
            "in JCAMP-DX, where a line holds one x and several y; export the spectrum as columns of x and y",
        );
    }
    SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|found| found.1)
}

/// Shows a bar once a read has lasted a while, if standard error is a terminal.
struct Progress<R> {
    reader: R,
    bar: ProgressBar,
    hidden_since: Option<Instant>,
}

impl<R> Progress<R> {
    fn new(reader: R, size: Option<u64>) -> Self {
        let template = match size {
            Some(_) => "reading {wide_bar} {bytes} of {total_bytes}, {eta} left",
            None => "reading {spinner} {bytes}",
        };
        let bar = ProgressBar::with_draw_target(size, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self { reader, bar, hidden_since: Some(Instant::now()) }
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        if self.hidden_since.take_if(|start| start.elapsed() > PROGRESS_DELAY).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(count as u64);
        Ok(count)
    }
}
