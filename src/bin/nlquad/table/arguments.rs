//! The flags that say where a table is, and how to read it.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use encoding_rs::Encoding;
use nlquad::Expression;

use super::text::Reading;
use super::text::cell::{self, Mark};
use super::text::excerpt::quoted;
use super::text::record::Separator;
use super::text::time::{DateOrder, TimeUnit};
use crate::failure::Failure;
use crate::precision::Number;

const COLUMNS: &str = "Columns (names, or numbers from 1)";
pub const REPLICATES: &str = "Replicates and errors";
const CELLS: &str = "Rows and cells";
const FORMAT: &str = "Format of the table (detected unless given)";

#[derive(clap::Args, Default)]
pub struct InputArguments {
    /// A table: text such as CSV, that gzipped, or a workbook; standard input if absent or -
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The abscissae [default: the first column of numbers or times]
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
    /// Split the rows into groups by these columns, as in --by subject,period
    #[arg(long, value_name = "COL", help_heading = COLUMNS)]
    pub(super) by: Vec<String>,
    /// Standard deviations of y: one column, or one for each curve as in --sigma a,b
    #[arg(long, value_name = "COL", help_heading = COLUMNS)]
    pub(super) sigma: Vec<String>,
    /// Each row is a curve; x comes from the header, or from --dx
    #[arg(long, conflicts_with_all = ["x", "sigma", "pairs"], help_heading = COLUMNS)]
    pub(super) rows: bool,
    /// The columns are x, y, x, y, ... [default: where the name of x repeats]
    #[arg(long, conflicts_with_all = ["x", "dx"], help_heading = COLUMNS)]
    pub(super) pairs: bool,

    /// Take the rows of a group that have the same x as replicates, and work on their means; with --rows, each row is one
    #[arg(long, conflicts_with = "sigma", help_heading = REPLICATES)]
    pub average: bool,
    /// The column that tells which whole curve a row belongs to, for the full covariance of the mean
    #[arg(long, value_name = "COL", requires = "average", conflicts_with_all = ["rows", "sigma"], help_heading = REPLICATES)]
    pub(super) replicate: Option<String>,

    /// Keep only the rows with COL=V, COL=V1,V2 or COL!=V; repeat it for more conditions
    #[arg(long = "where", value_name = "CONDITION", help_heading = CELLS)]
    pub(super) conditions: Vec<String>,
    /// For cells such as BLQ, <0.05, ND and 0: standard makes them 0 before the first measured value, and
    /// drops them after it
    #[arg(long, value_name = "ACTION", help_heading = CELLS)]
    pub(super) blq: Option<BelowLimit>,
    /// The unit of x, where that holds times [default: s]
    #[arg(long, value_name = "UNIT", help_heading = CELLS)]
    pub(super) time_unit: Option<TimeUnit>,
    /// The order in a date such as 1/2/25
    #[arg(long, value_name = "ORDER", help_heading = CELLS)]
    pub(super) date_order: Option<DateOrder>,
    /// x holds times of day, and a fall is the passing of midnight
    #[arg(long, help_heading = CELLS)]
    pub(super) clock: bool,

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
    /// Which block of curves to read, in a file that has several
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    #[arg(help_heading = FORMAT)]
    pub(super) block: Option<u64>,
    /// The sheet of a workbook: its name, or its number from 1
    #[arg(long, value_name = "NAME", help_heading = FORMAT)]
    sheet: Option<String>,
    /// Whether the command will sort the samples.
    #[arg(skip)]
    pub is_sorted: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum BelowLimit {
    Standard,
    Zero,
    Drop,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Answer {
    Yes,
    No,
}

impl InputArguments {
    /// Those for a second table, whose format is detected.
    pub fn of_file(path: &Path) -> Self {
        Self { file: Some(path.into()), ..Self::default() }
    }

    /// The file, or `None` for standard input.
    pub fn path(&self) -> Option<&Path> {
        let file = self.file.as_ref().or(self.file_among_y().map(|index| &self.y[index]));
        file.map(PathBuf::as_path).filter(|&path| path != Path::new("-"))
    }

    /// Whether x may start again within the table.
    pub(super) fn has_groups(&self) -> bool {
        !self.by.is_empty() || self.average
    }

    /// Whether each replicate is a whole curve.
    pub fn has_whole_replicates(&self) -> bool {
        self.average && (self.rows || self.replicate.is_some())
    }

    pub fn reading(&self) -> Reading<'_> {
        let Self { encoding, decimal, skip, last_line, .. } = *self;
        Reading { encoding, decimal, skip, last_line, sheet: self.sheet.as_deref() }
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
                || ["csv", "tsv", "txt", "dat", "gz", "xlsx", "xls", "ods"]
                    .iter()
                    .any(|&known| extension == known)
        };
        (1..self.y.len()).rev().find(|&index| self.file.is_none() && is_file(&self.y[index]))
    }

    /// The value of `--dx`.
    pub(super) fn step<T: Number>(&self) -> Result<Option<T>, Failure> {
        let Some(text) = &self.dx else { return Ok(None) };
        let mut spelling = String::new();
        let number = cell::value::<T>(cell::trim(text), None, &mut spelling);
        let constant = |fault| {
            Expression::parse(text, &[]).map(|constant| constant.function()(&[])).map_err(|_| fault)
        };
        match number.or_else(constant) {
            Ok(step) if cell::has_underflowed(&step, spelling.as_bytes()) => {
                Err(Failure::usage(format!(
                    "--dx {} is too small for the number type; rescale it, or pass --digits",
                    quoted(text)
                )))
            }
            Ok(step) if step.is_finite() => Ok(Some(step)),
            _ => Err(Failure::usage(format!(
                "--dx takes a finite number such as 0.25 or 1/4, and got {}",
                quoted(text)
            ))),
        }
    }
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    // Python's names.
    let name = match name.to_ascii_lowercase().replace('_', "-").as_str() {
        "cp932" => "shift_jis".into(),
        "cp936" => "gbk".into(),
        "cp949" => "euc-kr".into(),
        "cp950" => "big5".into(),
        "cp874" => "windows-874".into(),
        "utf-8-sig" | "utf8-sig" => "utf-8".into(),
        "mac-roman" => "macintosh".into(),
        "utf-16-le" | "utf-16-be" => name.replace(['-', '_'], ""),
        other if find(name).is_none() => other.to_owned(),
        _ => name.to_owned(),
    };
    find(&name)
        .or_else(|| find(&name.replace('-', "")))
        .or_else(|| find(&name.to_ascii_lowercase().replace("utf", "utf-")))
        .ok_or("try utf-8, utf-16le, utf-16be, windows-1252, macintosh, shift_jis or gbk")
}
