//! What a careful reader would suspect. The columns that are not kept are judged by the top of the file.

use std::collections::{HashMap, HashSet};

use super::curves::{Abscissae, Axis, Dataset, Shape};
use super::filter;
use super::selection::{Selection, is_named_as_x};
use crate::failure::Failure;
use crate::precision::Number;
use crate::table::arguments::InputArguments;
use crate::table::infer::columns::{Column, Kind};
use crate::table::infer::layout::Layout;
use crate::table::infer::row::rough_value;
use crate::table::infer::shapes;
use crate::table::text::cell::{Class, classify};
use crate::table::text::record::Cells;

/// The columns that are tried as keys.
const MOST_CANDIDATES: usize = 64;

pub struct Adviser<'a> {
    layout: &'a Layout,
    selection: &'a Selection,
    /// Those of the top that are kept.
    rows: Vec<&'a Cells>,
}

/// How x runs within the groups under some keys.
#[derive(Default)]
struct Course {
    groups: usize,
    repeats: usize,
    /// The steps against the way that most of a group's go.
    turns: usize,
    /// The rows that are in another group than the row before, although that group came earlier.
    returns: usize,
}

impl<'a> Adviser<'a> {
    pub fn new(layout: &'a Layout, selection: &'a Selection) -> Self {
        let mut conditions = selection.conditions.clone();
        let rows = layout
            .top
            .iter()
            .filter(|row| filter::keeps(&mut conditions, |column| row.get(column)))
            .collect();
        Self { layout, selection, rows }
    }

    /// The warnings that need no numbers.
    pub fn warnings(&self, arguments: &InputArguments) -> impl Iterator<Item = String> {
        [self.dose_rows(), self.curves_in_rows(arguments), self.second_x(), self.unused_times()]
            .into_iter()
            .flatten()
    }

    /// Pairs of columns at uneven distances are not read as such.
    fn second_x(&self) -> Option<String> {
        let (columns, selection) = (&self.layout.columns, self.selection);
        let x = &columns
            [selection.curves[0].x.filter(|_| selection.is_x_default && selection.is_default)?];
        let mut curves = selection.curves.iter().map(|curve| &columns[curve.y]);
        let other = curves.find(|y| y.name.is_some() && y.name == x.name)?;
        Some(format!(
            "{} has the name of x, but is taken for a curve; if it is another x, choose each pair \
             with --x and --y",
            other.place()
        ))
    }

    /// A logger numbers its records before their times.
    fn unused_times(&self) -> Option<String> {
        let (columns, selection) = (&self.layout.columns, self.selection);
        let x = selection.curves[0]
            .x
            .filter(|&x| selection.is_x_default && !is_named_as_x(&columns[x]))?;
        let times = columns.iter().find(|column| column.kind == Kind::Times)?;
        let rises =
            |pair: &[&Cells]| pair[0].get(times.number - 1) != pair[1].get(times.number - 1);
        let counts =
            columns[x].kind == Kind::Numbers && is_count(self.rows.iter().map(|row| row.get(x)));
        (counts && self.rows.len() > 2 && self.rows.windows(2).any(rises)).then(|| {
            format!(
                "{} is x, but only counts the rows; pass --x {} for the times, or --x {} to confirm it",
                columns[x].place(),
                times.argument(),
                columns[x].argument()
            )
        })
    }

    /// NONMEM's layout has doses among the observations.
    fn dose_rows(&self) -> Option<String> {
        let called = |name: &str| self.layout.columns.iter().find(|column| column.is_called(name));
        let (flag, y) = (
            called("evid").or_else(|| called("mdv")).or_else(|| called("amt"))?,
            self.selection.curves[0].y,
        );
        let is_set =
            |row: &Cells| rough_value(row.get(flag.number - 1)).is_some_and(|value| value != 0.0);
        let y = called("dv")
            .map(|column| column.number - 1)
            .filter(|&dv| self.selection.curves.iter().any(|curve| curve.y == dv))
            .unwrap_or(y);
        let is_dose = |row: &&Cells| {
            is_set(row)
                && (rough_value(row.get(y)) == Some(0.0)
                    || (!flag.is_called("amt") && rough_value(row.get(y)).is_some()))
        };
        let other = self.rows.iter().find(|row| !is_set(row))?.get(flag.number - 1);
        (y + 1 != flag.number && !self.selection.keys.contains(&(flag.number - 1)) && self.rows.iter().any(is_dose)).then(|| {
            let value = if matches!(classify(other), Class::Empty | Class::Missing) { other.replace(['<', '>', '#'], "") } else { "0".into() };
            format!("{} marks rows that are doses, and no samples; pass --where {}={value} to leave them out", flag.place(), flag.argument())
        })
    }

    /// A first row, or a header, that has evenly spaced numbers after its label.
    fn curves_in_rows(&self, arguments: &InputArguments) -> Option<String> {
        let is_even = |cells: &mut dyn Iterator<Item = &str>| {
            let numbers: Vec<_> = cells
                .map(|cell| rough_value(cell).filter(|_| classify(cell) == Class::Number))
                .collect();
            let run: Vec<_> = numbers.iter().rev().map_while(|number| *number).collect();
            let step = |k: usize| run[k] - run[k + 1];
            let even = (0..run.len().saturating_sub(1))
                .take_while(|&k| (step(k) - step(0)).abs() < step(0).abs() / 8.0)
                .count();
            even >= 2 && 2 * even >= run.len()
        };
        let columns = &self.layout.columns;
        let [first, others @ ..] = &self.layout.top[..] else { return None };
        let is_header = self.layout.header_text.is_none()
            && !others.is_empty()
            && is_even(&mut first.iter().take(columns.len()))
            && others.iter().any(|row| !is_even(&mut row.iter().take(columns.len())));
        if arguments.rows {
            return (is_header && arguments.dx.is_some() && arguments.header.is_none())
                .then(|| format!("line {} may be a header of x, but is taken for a curve; if it is, leave out --dx", self.layout.first_line));
        }
        let x = &columns[self.selection.curves[0].x.filter(|_| arguments.x.is_none())?];
        let is_named = x.number > 1
            && x.name.as_deref().is_some_and(|name| classify(name) == Class::Number)
            && columns[0].kind == Kind::Text;
        let is_labelled = is_header
            && classify(first.get(0)) == Class::Word
            && others.iter().all(|row| row.get(0) != first.get(0));
        let names = || columns.iter().map(|column| column.name.as_deref().unwrap_or(""));
        let has_subjects =
            ["id", "subject", "sample", "animal", "patient"].iter().any(|name| x.is_called(name))
                && shapes::abscissae(names()).is_some_and(|run| {
                    run.len() > 2 && !is_count(run.iter().map(|(_, number)| *number))
                });
        (is_named || is_labelled || has_subjects).then(|| {
            "the first row looks like x, with a curve in each row below it; if so, pass --rows"
                .into()
        })
    }

    fn course(&self, x: &[(f64, &Cells)], extra: &[usize]) -> Course {
        let (mut groups, mut course, mut last) =
            (HashMap::<Vec<&str>, (f64, [usize; 2])>::new(), Course::default(), Vec::new());
        for &(x, row) in x {
            let key: Vec<_> =
                self.selection.keys.iter().chain(extra).map(|&column| row.get(column)).collect();
            match groups.get_mut(&key) {
                Some((before, steps)) => {
                    course.returns += usize::from(key != last);
                    course.repeats += usize::from(x == *before);
                    steps[usize::from(x > *before)] += usize::from(x != *before);
                    *before = x;
                }
                None => _ = groups.insert(key.clone(), (x, [0; 2])),
            }
            last = key;
        }
        Course {
            groups: groups.len(),
            turns: groups.values().map(|(_, [down, up])| down.min(up)).sum(),
            ..course
        }
    }

    /// If x restarts or repeats in a group, and some columns would part the curves: the advice, and whether
    /// x only repeats.
    pub fn parting(&self) -> Option<(String, bool)> {
        let (curve, columns) = (self.selection.curves[0], &self.layout.columns);
        let x_column = curve.x.filter(|_| {
            self.layout.stride.is_none() && columns.len() > self.selection.keys.len() + 2
        })?;
        // Where x itself is in doubt, that warning comes first.
        let is_free = |column: &&Column| !self.selection.keys.contains(&(column.number - 1));
        let named = columns.iter().filter(is_free).find(|column| is_named_as_x(column));
        (!self.selection.is_x_default || named.is_none_or(|named| named.number == x_column + 1))
            .then_some(())?;
        let clock = self.selection.times.first().and_then(|(_, clock)| *clock);
        let value = |row: &Cells| {
            Some(
                rough_value(row.get(x_column))?
                    + clock.map_or(Some(0.0), |clock| rough_value(row.get(clock)))?,
            )
        };
        let y = self.selection.curves[self.selection.curves.len() - 1].y;
        let has_y =
            |row: &&&Cells| self.selection.is_default || classify(row.get(y)) == Class::Number;
        let x: Vec<_> =
            self.rows.iter().filter(has_y).filter_map(|&row| Some((value(row)?, row))).collect();
        (!x.is_sorted_by(|a, b| a.0 < b.0)).then_some(())?;
        let now = self.course(&x, &[]);
        (now.turns > 0 || now.repeats > 1).then_some(())?;

        let is_label = |k: &usize| {
            let is_used = *k == x_column
                || self.selection.keys.contains(k)
                || (!self.selection.is_default
                    && self.selection.curves.iter().any(|curve| curve.y == *k));
            let values: HashSet<_> = x.iter().map(|(_, row)| row.get(*k)).collect();
            !is_used && (2..=x.len() / 2).contains(&values.len())
        };
        let candidates: Vec<_> =
            (0..columns.len()).take(MOST_CANDIDATES).filter(is_label).collect();
        let few = &candidates[..candidates.len().min(8)];
        let pairs =
            few.iter().flat_map(|&a| few.iter().filter(move |&&b| a < b).map(move |&b| vec![a, b]));
        // At a jump, x repeats where one period ends and the next begins. Curves that run side by side take turns.
        let parts =
            |extra: Vec<usize>| {
                let own = self.course(&x, &extra);
                let is_mended = own.turns == 0
                    && 4 * own.repeats <= now.repeats + now.turns
                    && 2 * own.groups <= x.len();
                (is_mended && (now.turns > 0 || own.returns >= now.returns + now.repeats))
                    .then_some((own.repeats, own.groups, extra))
            };
        let (.., extra) = candidates
            .iter()
            .map(|&k| vec![k])
            .filter_map(parts)
            .min()
            .or_else(|| pairs.filter_map(parts).min())?;
        let keys: Vec<_> =
            self.selection.keys.iter().chain(&extra).map(|&k| columns[k].argument()).collect();
        let places: Vec<_> = extra.iter().map(|&k| columns[k].place()).collect();
        let advice = format!(
            "x {} within a curve, and {} would part the curves; pass --by {}, or choose one with --where {}=VALUE; for replicates, pass --average",
            if now.turns > 0 { "restarts" } else { "repeats" },
            places.join(" with "),
            keys.join(","),
            columns[extra[0]].argument(),
        );
        Some((advice, now.turns == 0))
    }

    /// An x that is the same throughout each group gives areas of 0.
    pub fn check_x<T: Number>(
        &self,
        dataset: &Dataset<T>,
        warnings: &mut Vec<String>,
    ) -> Result<(), Failure> {
        let (Axis::Series(series), Some(x), Shape::Columns) =
            (&dataset.plans[0].x, self.selection.curves[0].x, dataset.shape)
        else {
            return Ok(());
        };
        let (values, groups) = (&dataset.series[*series], &dataset.groups);
        let is_level = |group| values[groups.rows(group)].windows(2).all(|pair| pair[0] == pair[1]);
        if values.len() == groups.ends.len() || !(0..groups.ends.len()).all(is_level) {
            return Ok(());
        }
        let varies = |column: &&Column| {
            let k = column.number - 1;
            matches!(column.kind, Kind::Numbers | Kind::Times)
                && k != x
                && !self.selection.keys.contains(&k)
                && self.rows.windows(2).take(1).all(|pair| pair[0].get(k) != pair[1].get(k))
        };
        let others = || self.layout.columns.iter().filter(varies);
        let other = others().find(|column| is_named_as_x(column)).or(others()
            .next()
            .filter(|_| self.layout.columns.len() > self.selection.keys.len() + 2));
        let remedy = other.map_or("name another column with --x, or give --dx".into(), |other| {
            format!("pass --x {}", other.argument())
        });
        let message = format!(
            "{} is x, but has one value throughout each curve; {remedy}",
            self.layout.columns[x].place()
        );
        if self.selection.is_x_default && other.is_some() {
            return Err(Failure::data(message));
        }
        warnings.push(message);
        Ok(())
    }
}

/// As in `CH1`, `CH2`, `CH3`.
fn is_count<'a>(numbers: impl Iterator<Item = &'a str> + Clone) -> bool {
    let values = numbers.map(rough_value);
    values.clone().zip(values.skip(1)).all(|(k, next)| k.is_some_and(|k| next == Some(k + 1.0)))
}

/// A first row that lies far from an even grid, with values unlike the others', may hold conditions.
pub fn conditions_row<T: Number>(dataset: &Dataset<T>) -> Option<String> {
    (dataset.shape == Shape::Columns && dataset.keys.is_empty() && !dataset.has_times())
        .then_some(())?;
    let mut curves = dataset.curves().filter_map(Result::ok).peekable();
    let first = curves.peek()?;
    let Abscissae::Values(x) = &first.x else { return None };
    let steps: Vec<_> =
        x.windows(2).take(20).map(|pair| (pair[1].to_f64() - pair[0].to_f64()).abs()).collect();
    let [gap, step, _, ..] = steps[..] else { return None };
    (gap > 30.0 * step && steps[1..].iter().all(|own| (own - step).abs() < step / 2.0))
        .then_some(())?;
    let line = first.line(0);
    let stands_out = |y: &[T]| {
        let near = y.iter().skip(1).take(20).map(T::to_f64);
        let (least, most) =
            (near.clone().fold(f64::INFINITY, f64::min), near.fold(f64::NEG_INFINITY, f64::max));
        let own = y.first().map_or(f64::NAN, T::to_f64);
        own > most + 2.0 * (most - least) || (own != 0.0 && own < least - 2.0 * (most - least))
    };
    curves.any(|curve| stands_out(&curve.y)).then(|| {
        format!("line {line} lies far from the other rows, and may hold conditions; if it is no sample, make it a # comment, or pass --skip {line}")
    })
}
