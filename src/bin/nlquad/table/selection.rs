//! Which columns are x, the curves, their errors and the groups.

use super::arguments::InputArguments;
use super::cell::{Fault, Mark, trim};
use super::columns::{Column, Kind};
use super::quoted;
use crate::failure::Failure;

/// Positions of columns, from 0.
pub struct Selection {
    /// `None` under `--dx`.
    pub x: Option<usize>,
    /// Each curve's y and sigma.
    pub curves: Vec<(usize, Option<usize>)>,
    /// The curves were not named, so one that holds no number at all is left out.
    pub is_default: bool,
    pub by: Option<usize>,
}

impl Selection {
    pub fn new(
        columns: &[Column],
        arguments: &InputArguments,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Failure> {
        let mut finder = Finder { columns, warnings };
        let by = arguments.by.as_ref().map(|name| finder.one("--by", name)).transpose()?;
        let mut x = arguments.x.as_ref().map(|name| finder.one("--x", name)).transpose()?;
        let mut y = finder.list("--y", &arguments.y())?;
        let sigma = finder.list("--sigma", &arguments.sigma)?;
        for &index in x.iter().chain(&y).chain(&sigma) {
            if by == Some(index) {
                return Err(Failure::usage(format!(
                    "{} labels the groups, so it cannot also be x, y or sigma",
                    columns[index].place()
                )));
            }
            check_holds_numbers(&columns[index])?;
        }

        let is_free = |index: &usize| by != Some(*index) && !sigma.contains(index);
        let free = || (0..columns.len()).filter(is_free);
        if x.is_none() && arguments.dx.is_none() {
            let candidates = || free().filter(|index| !y.contains(index));
            let first = default_x(columns, candidates())?;
            let named = candidates().find(|&index| is_named_as_x(&columns[index]));
            if let Some(named) = named.filter(|&named| named != first) {
                warnings.push(format!(
                    "{} is x, as it comes first; pass --x {} if that is wrong, or --x {} to \
                     confirm it",
                    columns[first].place(),
                    columns[named].argument(),
                    columns[first].argument()
                ));
            }
            x = Some(first);
        }
        let is_default = y.is_empty();
        if is_default {
            let is_curve = |column: &Column| {
                column.kind == Kind::Numbers
                    || (column.kind == Kind::Empty && column.name.is_some())
            };
            y = free().filter(|&index| x != Some(index) && is_curve(&columns[index])).collect();
        }
        if y.is_empty() {
            return Err(no_curve(columns, free().filter(|&index| x != Some(index)), x));
        }
        if sigma.len() > 1 && sigma.len() != y.len() {
            return Err(Failure::usage(format!(
                "--sigma names {} columns for {} curves; name one, or one for each --y",
                sigma.len(),
                y.len()
            )));
        }
        let text = free().map(|index| &columns[index]).filter(|column| column.holds_labels());
        let text: Vec<_> = text.filter(|column| is_default || column.has_groups).collect();
        let grouping = text.iter().find(|column| column.has_groups).or(text.first());
        if let Some(column) = grouping.filter(|_| by.is_none()) {
            warnings.push(format!(
                "{} holds text, so it is no curve; if it labels groups of rows, pass --by {}",
                column.place(),
                column.argument()
            ));
        }
        let sigma_of = |curve: usize| sigma.get(curve).or(sigma.first()).copied();
        let curves = y.iter().enumerate().map(|(curve, &y)| (y, sigma_of(curve))).collect();
        Ok(Self { x, curves, is_default, by })
    }
}

/// The first column of numbers, unless one before it seems meant for x.
fn default_x(columns: &[Column], free: impl Iterator<Item = usize>) -> Result<usize, Failure> {
    for index in free {
        let column = &columns[index];
        let starts_as_number = |(_, cell): &(u64, String)| cell.starts_with(char::is_numeric);
        match column.kind {
            Kind::Numbers => return Ok(index),
            Kind::Empty if column.name.is_some() && index == 0 => {
                return Err(Failure::data(format!(
                    "{} would be x, but it is empty; name another with --x",
                    column.place()
                )));
            }
            Kind::Times => check_holds_numbers(column)?,
            // `5 min` is an abscissa with a unit. To pass over it would make x of a curve.
            Kind::Text if column.example.as_ref().is_some_and(starts_as_number) => {
                check_holds_numbers(column)?;
            }
            _ => {}
        }
    }
    Err(needs_step(columns))
}

fn is_named_as_x(column: &Column) -> bool {
    let word = column.name.as_deref().and_then(|name| name.split([' ', '(', '[', '_']).next());
    let is_time = |word: &str| matches!(word, "x" | "t") || word.eq_ignore_ascii_case("time");
    column.kind == Kind::Numbers && word.is_some_and(is_time)
}

fn needs_step(columns: &[Column]) -> Failure {
    let row_names = match columns[0].kind {
        Kind::RowNames => ", or pass --x 1 to take the row names for x",
        _ => "",
    };
    Failure::usage(format!(
        "a single column of numbers is y and has no x; give the step between samples with \
         --dx{row_names}"
    ))
}

fn no_curve(columns: &[Column], free: impl Iterator<Item = usize>, x: Option<usize>) -> Failure {
    let mut after_x = free.filter(|&index| Some(index) > x);
    match after_x.find_map(|index| check_holds_numbers(&columns[index]).err()) {
        Some(failure) => failure,
        None if x.is_some() => needs_step(columns),
        None => Failure::data("no column of numbers is left to be a curve; name one with --y"),
    }
}

fn check_holds_numbers(column: &Column) -> Result<(), Failure> {
    let Some((line, cell)) = &column.example else { return Ok(()) };
    let problem = match column.kind {
        Kind::Times => explain(Fault::Time, cell),
        Kind::Text => format!(
            "{} is not a number, and the column holds text; write numbers without units, choose \
             other columns with --x and --y, or group by this one with --by {}",
            quoted(cell),
            column.argument()
        ),
        _ => return Ok(()),
    };
    Err(Failure::data(format!("line {line}, {}: {problem}", column.place())))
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
            "is a date or a clock time, which has no unit to integrate in; add a column of elapsed \
             time (in a spreadsheet, =(A2-A$2)*24 gives hours) and name it with --x, or pass --dx \
             if the samples are evenly spaced"
        }
        Fault::NotANumber if cell.len() > 1 && (cell.starts_with('(') || cell.ends_with('-')) => {
            "is not a number; write a negative number with the minus sign in front"
        }
        Fault::NotANumber => "is not a number; correct it, or write NA for a missing value",
    };
    format!("{} {problem}", quoted(cell))
}

struct Finder<'a> {
    columns: &'a [Column],
    warnings: &'a mut Vec<String>,
}

impl Finder<'_> {
    /// Each value is a column, or else a list of them with commas between.
    fn list(&mut self, flag: &str, values: &[String]) -> Result<Vec<usize>, Failure> {
        let mut found = Vec::new();
        for value in values {
            let is_list = self.named(value).is_empty();
            for name in value.split(|c| is_list && c == ',') {
                found.push(self.one(flag, name)?);
            }
        }
        Ok(found)
    }

    /// A position goes before a name, so that every column can be reached.
    fn one(&mut self, flag: &str, name: &str) -> Result<usize, Failure> {
        let named = self.named(name);
        let number =
            trim(name).parse::<usize>().ok().filter(|n| (1..=self.columns.len()).contains(n));
        match (number, &named[..]) {
            (Some(number), named) => {
                if let Some(other) = named.first().filter(|&&other| other + 1 != number) {
                    self.warnings.push(format!(
                        "{flag} {number} is taken as a position; the column with that name is \
                         {flag} {}",
                        other + 1
                    ));
                }
                Ok(number - 1)
            }
            (None, &[index]) => Ok(index),
            (None, [first, second, ..]) => Err(Failure::usage(format!(
                "{flag} {} could be column {} or {}; give its number",
                quoted(name),
                first + 1,
                second + 1
            ))),
            (None, []) => Err(Failure::usage(format!(
                "{flag}: there is no column {}; {}",
                quoted(name),
                self.choices()
            ))),
        }
    }

    /// The columns with this name: exactly, in any case, without a unit, or in another header row.
    fn named(&self, name: &str) -> Vec<usize> {
        let name = trim(name);
        let lowercase = name.to_lowercase();
        let is_like = |other: &str| other.trim_matches('\'').to_lowercase() == lowercase;
        let without_unit =
            |other: &str| other.split(['(', '[', '/']).next().map(trim).is_some_and(is_like);
        let tests: [&dyn Fn(&Column) -> bool; 4] = [
            &|column| column.name.as_deref() == Some(name),
            &|column| column.name.as_deref().is_some_and(is_like),
            &|column| column.name.as_deref().is_some_and(without_unit),
            &|column| column.aliases.iter().any(|alias| is_like(alias)),
        ];
        let matches = tests.iter().map(|test| -> Vec<_> {
            (0..self.columns.len()).filter(|&index| test(&self.columns[index])).collect()
        });
        matches.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn choices(&self) -> String {
        const MOST_SHOWN: usize = 20;
        let count = self.columns.len();
        if self.columns.iter().all(|column| column.name.is_none()) {
            return format!("the table has no header, so give a number from 1 to {count}");
        }
        let show = |column: &Column| {
            format!("{} {}", column.number, quoted(column.name.as_deref().unwrap_or("")))
        };
        let shown: Vec<_> = self.columns.iter().take(MOST_SHOWN).map(show).collect();
        let more = if count > MOST_SHOWN { format!(", and so on to {count}") } else { "".into() };
        format!("the columns are {}{more}", shown.join(", "))
    }
}
