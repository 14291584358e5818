//! From the rows as they were read to a data set.

use std::collections::HashMap;

use super::advice::{Adviser, conditions_row};
use super::body::Body;
use super::clock::{Clock, Times};
use super::curves::{Axis, Dataset, Plan, Shape};
use super::groups::{Grouper, Groups};
use super::plain_row::Role;
use super::selection::Selection;
use crate::failure::Failure;
use crate::precision::Number;
use crate::table::arguments::InputArguments;
use crate::table::infer::columns::{Column, Kind};
use crate::table::infer::layout::Layout;
use crate::table::remarks::Remarks;
use crate::table::text::cell::{self, explain};
use crate::table::text::source::Source;
use crate::table::text::time::Moment;

pub fn read<T: Number>(
    source: Source<'_>,
    (layout, selection): (&Layout, &Selection),
    arguments: &InputArguments,
    step: Option<T>,
    remarks: &mut Remarks,
) -> Result<Dataset<T>, Failure> {
    let adviser = Adviser::new(layout, selection);
    remarks.warnings.extend(adviser.warnings(arguments));
    let mut body = Body::<T>::new(layout, selection, arguments);
    body.read(source, remarks)?;
    check_rows(&body, (selection, arguments), &mut remarks.warnings)?;

    let Body { rows, mut series, moments, grouper, labels, lines, damage, has_blq, .. } = body;
    let groups = if arguments.rows {
        Groups::of_rows(labels.0, labels.1)
    } else {
        grouper.finish(&mut series, lines.rows())
    };
    let mut clocks = HashMap::new();
    for (&(column, _), moments) in selection.times.iter().zip(moments) {
        let column = &layout.columns[column];
        let times = Times {
            moments: &moments,
            groups: &groups,
            place: column.place(),
            line: &|row| lines.line(row),
            is_minutes: is_minutes(column),
        };
        let (x, clock) = times.resolve(arguments, remarks)?;
        clocks.insert(series.len(), clock);
        series.push(x);
    }
    remarks.notes.dedup_by(|a, b| {
        a.split_once("): ").zip(b.split_once("): ")).is_some_and(|(a, b)| a.1 == b.1)
    });
    let series_of = |column: usize| match rows.roles[column] {
        Role::Series(series) => series,
        _ => rows.used.len() + selection.times.iter().take_while(|(own, _)| *own != column).count(),
    };
    if let Some(increment) = layout.increment.as_ref().filter(|_| selection.counts_steps) {
        let [step, start] =
            [&increment.step, increment.start.as_deref().unwrap_or("0")].map(header_number::<T>);
        let (step, start) = (step?, start?);
        series[series_of(0)]
            .iter_mut()
            .for_each(|x| *x = x.clone().mul_add(step.clone(), start.clone()));
    }

    let mut plans = Vec::new();
    if arguments.rows {
        let header = selection
            .header_x
            .as_deref()
            .map(|texts| header_axis(texts, layout, arguments, &mut clocks, remarks))
            .transpose()?;
        let x = header.or(step.map(Axis::Step));
        plans.extend(x.map(|x| Plan { names: ["x".into(), String::new()], x, y: 0, sigma: None }));
    } else {
        for curve in &selection.curves {
            let (column, y) = (&layout.columns[curve.y], series_of(curve.y));
            if selection.is_default
                && column.kind == Kind::Empty
                && !series[y].iter().any(T::is_finite)
                && !damage.keys().any(|key| has_blq && key.1 == Some(y))
            {
                remarks
                    .warnings
                    .push(format!("{} holds no numbers, so it is no curve", column.place()));
                continue;
            }
            let names = [curve.x.map_or("x".into(), |x| layout.columns[x].title()), column.title()];
            let x = step.clone().map(Axis::Step).or(curve.x.map(|x| Axis::Series(series_of(x))));
            plans.extend(x.map(|x| Plan { names, x, y, sigma: curve.sigma.map(series_of) }));
        }
    }
    if plans.is_empty() {
        return Err(Failure::data(
            "only one column holds numbers; fill in the others, or take it for y with --dx",
        ));
    }
    let shape = if arguments.rows {
        Shape::Rows
    } else if layout.stride.is_some() {
        Shape::Pairs
    } else {
        Shape::Columns
    };
    let (mut keys, parting) =
        (key_names(layout, selection), adviser.parting().filter(|_| !arguments.average));
    keys.truncate(if arguments.average { selection.named_keys } else { keys.len() });
    // An x that restarts is an error, which then gives this advice; unless it is sorted.
    remarks.warnings.extend(
        parting
            .clone()
            .filter(|(_, repeats)| *repeats || arguments.is_sorted)
            .map(|(advice, _)| advice),
    );
    let parting = parting.map(|(advice, _)| advice);
    let dataset = Dataset {
        series,
        plans,
        clocks,
        keys,
        groups,
        lines,
        damage,
        shape,
        blq: arguments.blq,
        has_blq,
        parting,
    };
    adviser.check_x(&dataset, &mut remarks.warnings)?;
    remarks.warnings.extend(conditions_row(&dataset).filter(|_| !arguments.average));
    Ok(dataset)
}

fn check_rows<T>(
    body: &Body<T>,
    (selection, arguments): (&Selection, &InputArguments),
    warnings: &mut Vec<String>,
) -> Result<(), Failure> {
    let rows = body.lines.rows();
    body.conditions.iter().try_for_each(|condition| condition.check(rows > 0))?;
    let Some(last_row) = rows.checked_sub(1) else {
        return Err(Failure::data("found no rows of numbers; name the --separator"));
    };
    body.rows.finish(warnings)?;
    let has_steps = arguments.dx.is_some() && !arguments.rows;
    let is_inside = |&[line, _]: &[u64; 2]| {
        has_steps && selection.keys.is_empty() && line < body.lines.line(last_row)
    };
    if let Some([line, _]) = body.rows.empty_lines.filter(is_inside) {
        warnings.push(format!(
            "line {line} is empty, and does not count as a step; write NA for a missing sample"
        ));
    }
    if has_steps && rows == 1 && selection.curves.len() > 1 {
        return Err(Failure::data(
            "the table has one row, but samples run down a column; pass --rows, or put each on a line of its own",
        ));
    }
    Ok(())
}

/// Names that repeat get their column's number, so that each is a key of its own in JSON.
fn key_names(layout: &Layout, selection: &Selection) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let name = |&key: &usize| {
        let title = layout.columns[key].title();
        if seen.insert(title.clone()) { title } else { format!("{title} ({})", key + 1) }
    };
    selection.keys.iter().map(name).collect()
}

fn is_minutes(column: &Column) -> bool {
    let says_so = |name: &String| {
        let name = name.to_lowercase();
        ["m:s", "min:s"].iter().any(|unit| name.contains(unit))
            && !["h:m", "hr:m"].iter().any(|unit| name.contains(unit))
    };
    column.name.iter().chain(&column.aliases).any(says_so)
}

fn header_number<T: Number>(text: &str) -> Result<T, Failure> {
    let number = cell::value(text, None, &mut String::new());
    number.map_err(|fault| Failure::data(format!("in the header, {}", explain(fault, text))))
}

/// The x of curves in rows.
fn header_axis<T: Number>(
    texts: &[String],
    layout: &Layout,
    arguments: &InputArguments,
    clocks: &mut HashMap<usize, Clock>,
    remarks: &mut Remarks,
) -> Result<Axis<T>, Failure> {
    let Some(moments) =
        texts.iter().map(|text| Moment::parse(text).map(Some)).collect::<Option<Vec<_>>>()
    else {
        let mark = layout.columns.iter().rev().find_map(|column| column.mark);
        let number = |text: &String| {
            cell::value(text, mark, &mut String::new()).or_else(|_| header_number(text))
        };
        return texts.iter().map(number).collect::<Result<_, _>>().map(Axis::Header);
    };
    let groups = Grouper::default().finish::<T>(&mut [], moments.len());
    let times = Times {
        moments: &moments,
        groups: &groups,
        place: "the header".into(),
        line: &|_| layout.first_line - 1,
        is_minutes: false,
    };
    let (x, clock) = times.resolve(arguments, remarks)?;
    clocks.insert(0, clock);
    Ok(Axis::Header(x))
}
