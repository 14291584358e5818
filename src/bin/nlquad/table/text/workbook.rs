//! A sheet of a workbook as lines of cells between commas, each at its own row and column.

use std::io::{self, Cursor, Read};
use std::panic::{self, AssertUnwindSafe};

use calamine::{Data, ExcelDateTime, Reader, Sheets, open_workbook_auto_from_rs};

use super::cell::Mark;
use super::excerpt::{listed, quoted};
use super::source::unreadable;
use crate::failure::Failure;

/// Of the file, of what it unpacks to, and of a sheet as text.
const MOST_BYTES: u64 = 256 << 20;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn read(
    name: &str,
    reader: impl Read,
    choice: (Option<&str>, Mark),
    notes: &mut Vec<String>,
) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    reader
        .take(MOST_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    if bytes.len() as u64 > MOST_BYTES || unpacks_too_far(&bytes) {
        return Err(too_large(name));
    }
    // calamine may panic on a damaged file.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let text = panic::catch_unwind(AssertUnwindSafe(|| chosen_sheet(name, &bytes, choice, notes)));
    panic::set_hook(hook);
    text.unwrap_or_else(|_| Err(damaged(name)))
}

fn too_large(name: &str) -> Failure {
    Failure::data(format!(
        "{name} unpacks to more than the limit of {} MiB; save the sheet as CSV",
        MOST_BYTES >> 20
    ))
}

fn damaged(name: &str) -> Failure {
    Failure::data(format!(
        "{name} is an archive, or a workbook that is damaged or has a password; save the sheet as CSV (File > Save As), and give that file"
    ))
}

/// By the sizes that an archive states, and then, since those may lie, by unpacking it.
fn unpacks_too_far(bytes: &[u8]) -> bool {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return false };
    let mut total = 0;
    archive.decompressed_size() > Some(MOST_BYTES.into())
        || (0..archive.len()).any(|index| {
            if let Ok(part) = archive.by_index(index) {
                let mut part = part.take(MOST_BYTES + 1);
                _ = io::copy(&mut part, &mut io::sink());
                total += MOST_BYTES + 1 - part.limit();
            }
            total > MOST_BYTES
        })
}

fn chosen_sheet(
    name: &str,
    bytes: &[u8],
    (wanted, mark): (Option<&str>, Mark),
    notes: &mut Vec<String>,
) -> Result<Vec<u8>, Failure> {
    let mut book = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| damaged(name))?;
    let sheets = book.sheet_names();
    let choices = || {
        listed(sheets.iter().enumerate().map(|(k, sheet)| format!("{} {}", k + 1, quoted(sheet))))
    };
    if let Some(wanted) = wanted {
        let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let by_likeness = || {
            sheets.iter().find(|sheet| sheet.trim().to_lowercase() == wanted.trim().to_lowercase())
        };
        let sheet =
            sheets.iter().find(|sheet| *sheet == wanted).or_else(by_number).or_else(by_likeness);
        let absent = || {
            Failure::usage(format!(
                "--sheet: there is no sheet {}; the sheets are {}",
                quoted(wanted),
                choices()
            ))
        };
        return cells(name, &mut book, sheet.ok_or_else(absent)?, mark).map(|sheet| sheet.text);
    }
    let mut found = None;
    for sheet in &sheets {
        let own = cells(name, &mut book, sheet, mark)?;
        if (own.rows_of_numbers > 1 || sheets.len() == 1)
            && found.replace((sheet, own.text)).is_some()
        {
            return Err(Failure::data(format!(
                "{name} has several sheets of numbers; choose one with --sheet: {}",
                choices()
            )));
        }
    }
    let none = || {
        Failure::data(format!(
            "no sheet of {name} has rows of numbers; choose one with --sheet: {}",
            choices()
        ))
    };
    let (sheet, text) = found.ok_or_else(none)?;
    notes.extend(
        (sheets.len() > 1)
            .then(|| format!("the sheet {} is read, as the others hold no table", quoted(sheet))),
    );
    Ok(text)
}

struct Sheet {
    text: Vec<u8>,
    rows_of_numbers: usize,
}

fn cells(name: &str, book: &mut Book, sheet: &str, mark: Mark) -> Result<Sheet, Failure> {
    let (mut cells, mut spelt, mut numeric) = (Vec::new(), String::new(), Vec::new());
    let mut add = |(row, column): (u32, u32), data: &Data| {
        let start = spelt.len();
        spelt += &spelling(data, mark);
        cells.extend((spelt.len() > start).then_some((row, column, start..spelt.len())));
        numeric.extend(
            (matches!(data, Data::Int(_) | Data::Float(_)) && numeric.last() != Some(&row))
                .then_some(row),
        );
        if spelt.len() as u64 > MOST_BYTES { Err(too_large(name)) } else { Ok(()) }
    };
    match book {
        // A range is dense, however few of its cells are filled.
        Sheets::Xlsx(book) => match book.worksheet_cells_reader(sheet) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => {}
            reader => {
                let mut reader = reader.map_err(|_| damaged(name))?;
                while let Some(cell) = reader.next_cell().map_err(|_| damaged(name))? {
                    add(cell.get_position(), &cell.get_value().clone().into())?;
                }
            }
        },
        _ => {
            let range = book.worksheet_range(sheet).map_err(|_| damaged(name))?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, data)| {
                add((top + row as u32, left + column as u32), data)
            })?;
        }
    }
    cells.sort_by_key(|&(row, column, _)| (row, column));
    cells.dedup_by_key(|&mut (row, column, _)| (row, column));
    let last_column = cells.iter().map(|&(_, column, _)| column as usize).max().unwrap_or(0);
    let (mut text, mut line) = (Vec::new(), 0);
    for row in cells.chunk_by(|a, b| a.0 == b.0) {
        if (text.len() + last_column) as u64 + u64::from(row[0].0 - line) > MOST_BYTES {
            return Err(too_large(name));
        }
        text.resize(text.len() + (row[0].0 - line) as usize, b'\n');
        let mut place = 0;
        for (_, column, span) in row {
            text.resize(
                text.len() + *column as usize - std::mem::replace(&mut place, *column as usize),
                b',',
            );
            text.extend(spelt[span.clone()].bytes());
        }
        text.resize(text.len() + last_column - place, b',');
        line = row[0].0;
    }
    text.push(b'\n');
    Ok(Sheet { text, rows_of_numbers: numeric.len() })
}

fn spelling(data: &Data, mark: Mark) -> String {
    let text = match data {
        Data::Float(number) => {
            let text = if *number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
                number.to_string()
            } else {
                format!("{number:e}")
            };
            if mark == Mark::Comma { text.replace('.', ",") } else { text }
        }
        Data::DateTime(time) => time_text(time),
        other => other.to_string().replace(['\n', '\r', '\0'], " "),
    };
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// A time with no date counts days from 0, so one in the first year is a duration.
fn time_text(time: &ExcelDateTime) -> String {
    let days = time.as_f64();
    if time.is_duration() || !(366.0..3e6).contains(&days) {
        let (sign, milliseconds) =
            (if days < 0.0 { "-" } else { "" }, (days.abs() * 864e5).round() as u64);
        let seconds = milliseconds / 1000;
        return format!(
            "{sign}{}:{:02}:{:02}.{:03}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            milliseconds % 1000
        );
    }
    let (year, month, day, hour, minute, second, millisecond) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    if days.fract() == 0.0 {
        date
    } else {
        format!("{date} {hour:02}:{minute:02}:{second:02}.{millisecond:03}")
    }
}
