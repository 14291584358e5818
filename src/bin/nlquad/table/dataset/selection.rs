//! Which columns are x, the curves, their errors and the groups.

use super::filter::Condition;
use super::finder::Finder;
use crate::failure::Failure;
use crate::table::arguments::InputArguments;
use crate::table::infer::columns::{Column, Kind};
use crate::table::infer::header::is_unit;
use crate::table::infer::layout::Layout;
use crate::table::infer::shapes;
use crate::table::remarks::Remarks;
use crate::table::text::cell::{Class, Fault, classify, explain};
use crate::table::text::excerpt::quoted;
use crate::table::text::time::{Form, Moment};

/// Positions of columns, from 0.
#[derive(Clone, Copy)]
pub struct Chosen {
    /// `None` under `--dx` and `--rows`.
    pub x: Option<usize>,
    pub y: usize,
    pub sigma: Option<usize>,
}

#[derive(Default)]
pub struct Selection {
    /// Under `--rows`, the samples of each curve.
    pub curves: Vec<Chosen>,
    /// The curves were not named, so one that holds no number at all is left out.
    pub is_default: bool,
    pub is_x_default: bool,
    pub keys: Vec<usize>,
    /// How many of them `--by` gave. Under `--average` the others tell the replicates apart.
    pub named_keys: usize,
    pub conditions: Vec<Condition>,
    /// The columns of x that hold times; each with that of the time of day, if that stands apart.
    pub times: Vec<(usize, Option<usize>)>,
    /// Under `--rows`, the text of each x.
    pub header_x: Option<Vec<String>>,
    /// Whether x counts the steps of the layout's increment.
    pub counts_steps: bool,
}

impl Selection {
    pub fn new(
        layout: &mut Layout,
        arguments: &InputArguments,
        remarks: &mut Remarks,
    ) -> Result<Self, Failure> {
        name_pairs(layout);
        let mut finder = Finder { columns: &layout.columns, warnings: &mut remarks.warnings };
        let mut keys = finder.list("--by", &arguments.by)?;
        let mut seen = std::collections::HashSet::new();
        keys.retain(|&key| seen.insert(key));
        let named_keys = keys.len();
        for key in finder.list("--replicate", arguments.replicate.as_slice())? {
            if !seen.insert(key) {
                return Err(Failure::usage(
                    "--replicate: that column labels the groups already; leave it out of --by",
                ));
            }
            keys.push(key);
        }
        let conditions =
            arguments.conditions.iter().map(|text| Condition::new(text, &mut finder, &layout.top));
        let mut selection = Self {
            keys,
            named_keys,
            conditions: conditions.collect::<Result<_, _>>()?,
            ..Self::default()
        };
        let x = arguments.x.as_ref().map(|name| finder.one("--x", name)).transpose()?;
        let (y, sigma) =
            (finder.list("--y", &arguments.y())?, finder.list("--sigma", &arguments.sigma)?);
        for &index in x.iter().chain(&y).chain(&sigma) {
            let column = &layout.columns[index];
            if selection.keys.contains(&index) {
                return Err(Failure::usage(format!(
                    "{} labels the groups, so it cannot also be x, y or sigma",
                    column.place()
                )));
            } else if !(column.kind == Kind::Times && x == Some(index)) {
                check_holds_numbers(column)?;
            }
        }
        if arguments.rows {
            selection.choose_samples(layout, y, arguments, &mut remarks.notes)?;
        } else {
            selection.choose_curves(layout, (x, y, sigma), arguments, remarks)?;
            selection.find_times(layout, arguments, &mut remarks.warnings);
        }
        Ok(selection)
    }

    /// Under `--rows`.
    fn choose_samples(
        &mut self,
        layout: &Layout,
        named: Vec<usize>,
        arguments: &InputArguments,
        notes: &mut Vec<String>,
    ) -> Result<(), Failure> {
        let columns = &layout.columns;
        let is_free = |k: &usize| !self.keys.contains(k) && (named.is_empty() || named.contains(k));
        let names = columns
            .iter()
            .enumerate()
            .map(|(k, column)| column.name.as_deref().filter(|_| is_free(&k)).unwrap_or(""));
        let (samples, x): (Vec<_>, Vec<_>) = match shapes::abscissae(names) {
            Some(run) if arguments.dx.is_none() || named.is_empty() => {
                run.into_iter().map(|(k, x)| (k, x.to_owned())).unzip()
            }
            _ if arguments.dx.is_some() => (
                (0..columns.len())
                    .filter(|k| {
                        is_free(k) && columns[*k].kind == Kind::Numbers && !self.is_fixed(*k)
                    })
                    .collect(),
                Vec::new(),
            ),
            _ => {
                return Err(Failure::data(
                    "--rows finds no x: no header has numbers in order, or names such as A230, A240; give the step with --dx",
                ));
            }
        };
        let [first, .., last] = samples[..] else {
            return Err(Failure::data(
                "--rows needs two columns of numbers or more; leave it out for a curve that runs down a column",
            ));
        };
        notes.push(format!(
            "each row's {} samples are from {} to {}",
            samples.len(),
            columns[first].place(),
            columns[last].place()
        ));
        if self.keys.is_empty() {
            self.keys = (0..columns.len())
                .filter(|k| samples.binary_search(k).is_err() && columns[*k].kind != Kind::Empty)
                .collect();
        }
        self.header_x = arguments.dx.is_none().then_some(x);
        self.curves = samples.into_iter().map(|y| Chosen { x: None, y, sigma: None }).collect();
        Ok(())
    }

    fn is_fixed(&self, column: usize) -> bool {
        self.conditions.iter().any(|condition| condition.column == column && condition.is_fixed())
    }

    fn choose_curves(
        &mut self,
        layout: &Layout,
        (mut x, mut y, sigma): (Option<usize>, Vec<usize>, Vec<usize>),
        arguments: &InputArguments,
        Remarks { notes, warnings }: &mut Remarks,
    ) -> Result<(), Failure> {
        let columns = &layout.columns;
        let is_free = |index: &usize| {
            !self.keys.contains(index) && !sigma.contains(index) && !self.is_fixed(*index)
        };
        let free = || (0..columns.len()).filter(is_free);
        let needs_x = x.is_none() && arguments.dx.is_none();
        let increment = layout
            .increment
            .as_ref()
            .filter(|_| needs_x && layout.stride.is_none() && is_free(&0) && !y.contains(&0));
        if let Some(increment) = increment {
            notes.push(format!(
                "{} counts steps of {}, so x is the time; --x 1 takes the counts",
                columns[0].place(),
                quoted(&increment.step)
            ));
            x = Some(0);
        } else if let Some(stride) = layout.stride {
            notes.push(format!(
                "each y has its own x, in columns 1, {}, ...; --x 1 takes the first for all",
                stride + 1
            ));
        } else if needs_x {
            let candidates = || free().filter(|index| !y.contains(index));
            let of_kind = |kind| candidates().filter(move |&index| columns[index].kind == kind);
            // A lone column of numbers is the curve, on whichever side its times stand.
            let is_lone = y.is_empty() && of_kind(Kind::Numbers).count() == 1;
            let times = of_kind(Kind::Times).next().filter(|_| is_lone);
            let first = times.map_or_else(|| default_x(layout, candidates()), Ok)?;
            let named = candidates().find(|&index| is_named_as_x(&columns[index]));
            if let Some(named) = named.filter(|&named| named != first && times.is_none()) {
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
        let x_of = |y: usize| layout.stride.map(|stride| y - y % stride).or(x);
        let is_default = y.is_empty();
        if is_default {
            let is_curve = |column: &Column| {
                column.kind == Kind::Numbers
                    || (column.kind == Kind::Empty && column.name.is_some())
            };
            y = free()
                .filter(|&index| x_of(index) != Some(index) && is_curve(&columns[index]))
                .collect();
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
        if let Some(column) = grouping.filter(|_| self.keys.is_empty()) {
            warnings.push(format!(
                "{} holds text, so it is no curve; if it labels groups of rows, pass --by {}",
                column.place(),
                column.argument()
            ));
        }
        let sigma_of = |curve: usize| sigma.get(curve).or(sigma.first()).copied();
        self.curves = y
            .iter()
            .enumerate()
            .map(|(curve, &y)| Chosen { x: x_of(y), y, sigma: sigma_of(curve) })
            .collect();
        (self.is_default, self.is_x_default) = (is_default, needs_x);
        self.counts_steps = increment.is_some();
        Ok(())
    }

    fn find_times(
        &mut self,
        layout: &Layout,
        arguments: &InputArguments,
        warnings: &mut Vec<String>,
    ) {
        let cells = |column: usize| {
            layout
                .top
                .iter()
                .map(move |row| row.get(column))
                .filter(|cell| !matches!(classify(cell), Class::Empty | Class::Missing))
        };
        let holds = |column: usize, is_it: fn(Moment) -> bool| {
            layout.columns.get(column).is_some_and(|own| own.kind == Kind::Times)
                && cells(column).take(20).filter_map(Moment::parse).all(is_it)
        };
        let are_digits = |column: usize| {
            cells(column).next().is_some()
                && cells(column).all(|cell| Moment::of_digits(cell).is_some())
        };
        let are_dates = |column: usize| {
            holds(column, |own| own.form == Form::None)
                || (are_digits(column) && arguments.time_unit.is_some())
        };
        let are_clocks =
            |column: usize| layout.stride.is_none() && holds(column, |own| own.day.is_none());
        let mut abscissae: Vec<_> = self.curves.iter().filter_map(|curve| curve.x).collect();
        abscissae.dedup();
        for x in abscissae {
            if are_dates(x) && are_clocks(x + 1) {
                self.times.push((x, Some(x + 1)));
            } else if x > 0
                && are_clocks(x)
                && are_dates(x - 1)
                && !self.keys.contains(&(x - 1))
                && (arguments.x.is_none() || layout.columns[x].is_called("time"))
            {
                self.times.push((x - 1, Some(x)));
                self.curves.retain(|curve| curve.y != x - 1);
                self.curves.iter_mut().for_each(|curve| curve.x = Some(x - 1));
            } else if layout.columns[x].kind == Kind::Times || are_dates(x) {
                self.times.push((x, None));
            } else if are_digits(x) {
                warnings.push(format!(
                    "{} looks like dates such as 20250131, but is read as numbers; --time-unit d \
                     reads it as dates",
                    layout.columns[x].place()
                ));
            }
        }
        if self.times.is_empty() && arguments.time_unit.is_some() {
            warnings.push("x holds no dates or times, so --time-unit does nothing".into());
        }
    }
}

/// A pair's name often stands above its x, and its y has only that of the quantity.
fn name_pairs(layout: &mut Layout) {
    let Some(stride) = layout.stride else { return };
    let first_aliases: Vec<_> = layout
        .columns
        .iter()
        .step_by(stride)
        .take(3)
        .map(|x| (x.number, x.aliases.clone()))
        .collect();
    for pair in layout.columns.chunks_exact_mut(stride) {
        let [x, y, ..] = pair else { return };
        let is_own = |alias: &String| {
            first_aliases
                .iter()
                .all(|(number, others)| *number == x.number || !others.contains(alias))
        };
        let title = x
            .aliases
            .iter()
            .position(|alias| is_own(alias) && (y.aliases.is_empty() || !is_unit(alias)));
        if let Some(title) = title.filter(|_| y.aliases.iter().all(|alias| is_unit(alias))) {
            y.aliases.extend(y.name.replace(x.aliases.remove(title)));
        }
    }
}

/// The first column of numbers or times, unless one before it seems meant for x.
fn default_x(layout: &Layout, free: impl Iterator<Item = usize>) -> Result<usize, Failure> {
    let columns = &layout.columns;
    for index in free {
        let column = &columns[index];
        // `5 min` is an abscissa with a unit, and `1a` a label.
        let is_quantity = |(_, cell): &(u64, String)| {
            let rest = cell.trim_start_matches(|c: char| c.is_numeric() || matches!(c, '.' | ','));
            let is_letter = |cell: &str| {
                cell.len() > 1
                    && cell
                        .strip_suffix(|c: char| c.is_ascii_alphabetic())
                        .is_some_and(|number| number.parse::<u32>().is_ok())
            };
            let is_label = |cell: &str| {
                is_letter(cell) && (cell.ends_with('a') || !is_unit(&cell[cell.len() - 1..]))
            };
            rest.len() < cell.len() && !layout.top.iter().any(|row| is_label(row.get(index)))
        };
        match column.kind {
            Kind::Numbers | Kind::Times => return Ok(index),
            Kind::Empty if column.name.is_some() && index == 0 => {
                return Err(Failure::data(format!(
                    "{} would be x, but it is empty; name another with --x",
                    column.place()
                )));
            }
            // To pass over it would make x of a curve.
            Kind::Text if column.example.as_ref().is_some_and(is_quantity) => {
                check_holds_numbers(column)?;
            }
            _ => {}
        }
    }
    Err(needs_step(columns))
}

pub fn is_named_as_x(column: &Column) -> bool {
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
