//! The flags that say where a table is, and how to read it.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use encoding_rs::Encoding;

use super::cell::{self, Mark};
use super::quoted;
use super::record::Separator;
use crate::failure::Failure;
use crate::precision::Number;

const COLUMNS: &str = "Columns (names, or numbers from 1)";
const FORMAT: &str = "Format of the table (detected unless given)";

#[derive(clap::Args, Default)]
pub struct InputArguments {
    /// A table in text, such as CSV; standard input if absent or -
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The abscissae [default: the first column of numbers]
    #[arg(long, value_name = "COL", help_heading = COLUMNS)]
    pub(super) x: Option<String>,
    /// The curves, as in --y a b or --y a,b [default: the other columns of numbers]
    // Paths, because FILE may follow the last of them.
    #[arg(long, value_name = "COL", num_args = 1.., help_heading = COLUMNS)]
    y: Vec<PathBuf>,
    /// The step between evenly spaced samples, in place of --x
    #[arg(long, value_name = "H", conflicts_with = "x", allow_hyphen_values = true)]
    #[arg(help_heading = COLUMNS)]
    pub(super) dx: Option<String>,
    /// Split the rows into groups by this column
    #[arg(long, value_name = "COL", help_heading = COLUMNS)]
    pub(super) by: Option<String>,
    /// Standard deviations of y: one column, or one for each curve as in --sigma a,b
    #[arg(long, value_name = "COL", help_heading = COLUMNS)]
    pub(super) sigma: Vec<String>,

    /// What stands between cells: comma, semicolon, tab, space (any run of blanks), none, or a
    /// character such as '|'
    #[arg(long, value_name = "SEP", value_parser = Separator::from_name, help_heading = FORMAT)]
    pub(super) separator: Option<Separator>,
    /// The decimal mark; the other of the two may group thousands
    #[arg(long, value_name = "MARK", help_heading = FORMAT)]
    pub(super) decimal: Option<Mark>,
    /// The encoding, such as utf-8, utf-16le, windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = FORMAT)]
    pub(super) encoding: Option<&'static Encoding>,
    /// Whether the first row, after --skip, holds the columns' names
    #[arg(long, value_name = "WHETHER", help_heading = FORMAT)]
    pub(super) header: Option<Answer>,
    /// Ignore the first N lines
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    #[arg(help_heading = FORMAT)]
    pub(super) skip: u64,
    /// Ignore everything below line N of the file
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    #[arg(help_heading = FORMAT)]
    pub(super) last_line: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Answer {
    Yes,
    No,
}

impl InputArguments {
    /// The file, or `None` for standard input.
    pub fn path(&self) -> Option<&Path> {
        let file = self.file.as_ref().or(self.file_among_y().map(|index| &self.y[index]));
        file.map(PathBuf::as_path).filter(|&path| path != Path::new("-"))
    }

    /// The values of `--y` that name columns.
    pub(super) fn y(&self) -> Vec<String> {
        let file = self.file_among_y();
        let columns = self.y.iter().enumerate().filter(|&(index, _)| Some(index) != file);
        columns.map(|(_, name)| name.to_string_lossy().into_owned()).collect()
    }

    /// In `--y a b data.csv`, clap gives all three words to `--y`.
    fn file_among_y(&self) -> Option<usize> {
        let is_file = |path: &Path| {
            let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
            path == Path::new("-")
                || path.metadata().is_ok_and(|found| !found.is_dir())
                || ["csv", "tsv", "txt", "dat", "xlsx"].iter().any(|&known| extension == known)
        };
        (1..self.y.len()).rev().find(|&index| self.file.is_none() && is_file(&self.y[index]))
    }

    /// The value of `--dx`.
    pub(super) fn step<T: Number>(&self) -> Result<Option<T>, Failure> {
        let Some(text) = &self.dx else { return Ok(None) };
        let mut spelling = String::new();
        match cell::value::<T>(cell::trim(text), None, &mut spelling) {
            Ok(step) if cell::has_underflowed(&step, spelling.as_bytes()) => {
                Err(Failure::usage(format!(
                    "--dx {} is too small for the number type; rescale it, or pass --digits",
                    quoted(text)
                )))
            }
            Ok(step) if step.is_finite() => Ok(Some(step)),
            _ => Err(Failure::usage(format!(
                "--dx takes a finite number such as 0.25, and got {}",
                quoted(text)
            ))),
        }
    }
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(name)
        .or_else(|| find(&name.replace('-', "")))
        .or_else(|| find(&name.to_ascii_lowercase().replace("utf", "utf-")))
        .ok_or("try utf-8, utf-16le, utf-16be, windows-1252, macintosh, shift_jis or gbk")
}
