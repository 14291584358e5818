//! Results on standard output: an aligned table, CSV or JSON.

use std::io::{self, BufWriter, Write};

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use crate::failure::Failure;

#[derive(clap::Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Output")]
pub struct Format {
    /// Print CSV
    #[arg(long)]
    pub csv: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone)]
pub enum Cell {
    /// Any text, the user's included.
    Text(String),
    /// A number that we formatted.
    Number(String),
    Empty,
}

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&name| name.into()).collect(), rows: Vec::new() }
    }

    /// Prints CSV if the format asks for it, and aligned columns otherwise.
    pub fn print(&self, format: &Format) -> Result<(), Failure> {
        let mut out = BufWriter::new(io::stdout().lock());
        let header: Vec<_> = self.header.iter().cloned().map(Cell::Text).collect();
        let lines = || std::iter::once(&header).chain(&self.rows);
        if format.csv {
            lines().try_for_each(|line| write_csv(&mut out, line))?;
            return Ok(out.flush()?);
        }
        let mut widths = vec![0; header.len()];
        for line in lines() {
            for (width, cell) in widths.iter_mut().zip(line) {
                *width = shown(cell).width().max(*width);
            }
        }
        for line in lines() {
            let mut text = String::new();
            for (cell, width) in line.iter().map(shown).zip(&widths) {
                text += &cell;
                text += &" ".repeat(width + 2 - cell.width());
            }
            writeln!(out, "{}", text.trim_end())?;
        }
        Ok(out.flush()?)
    }
}

pub fn write_csv(out: &mut impl Write, cells: &[Cell]) -> io::Result<()> {
    writeln!(out, "{}", cells.iter().map(csv_field).collect::<Vec<_>>().join(","))
}

pub fn print_json(value: &Value) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{value:#}")?;
    Ok(out.flush()?)
}

pub fn print_line(text: &str) -> Result<(), Failure> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// The user's text with its control characters spelt out, so that it cannot steer a terminal.
pub fn printable(text: &str) -> String {
    // The others break a line, or reverse the text after them.
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let spelt = |c: char| if steers(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(spelt).collect()
}

fn shown(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => printable(text),
        Cell::Number(number) => number.clone(),
        Cell::Empty => "-".into(),
    }
}

fn csv_field(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => {
            // A spreadsheet that expects another separator cuts the field there, quotes or not.
            let text: String = text.split_inclusive([';', '\t', '\n', '\r']).map(inert).collect();
            if text.contains([',', ';', '"', '\t', '\n', '\r']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text
            }
        }
        Cell::Number(number) => number.clone(),
        Cell::Empty => String::new(),
    }
}

/// A spreadsheet runs a cell such as `=1+1` as a formula; an apostrophe keeps it text.
fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && !text.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{text}") } else { text.into() }
}
