//! From the times in a column to x, once all of them are read.

use super::groups::Groups;
use crate::failure::Failure;
use crate::precision::Number;
use crate::table::arguments::InputArguments;
use crate::table::remarks::Remarks;
use crate::table::text::time::{DAY, DateOrder, Form, Moment, SECOND, TimeUnit};

const HOUR: i64 = DAY / 24;

/// How a column's times became x.
pub struct Clock {
    unit: TimeUnit,
    order: Option<DateOrder>,
    has_dates: bool,
    /// `None` without offsets, and then the one that all share, if they do.
    offset: Option<Option<i16>>,
    /// Whether `12:30` is minutes and seconds.
    is_minutes: bool,
    /// The instant at which x is 0 in each group.
    origins: Vec<i128>,
}

/// A column of times, in the order of the file.
pub struct Times<'a> {
    pub moments: &'a [Option<Moment>],
    pub groups: &'a Groups,
    /// What messages call the column, and one of its rows.
    pub place: String,
    pub line: &'a dyn Fn(usize) -> u64,
    pub is_minutes: bool,
}

impl Clock {
    fn instant(&self, moment: Moment, order: DateOrder) -> Option<i128> {
        let day = moment.day.map_or(Some(0), |day| day.since_1970(order))?;
        let time = if self.is_minutes && moment.form == Form::TwoParts {
            moment.time / 60
        } else {
            moment.time
        };
        Some(
            day + i128::from(time)
                - i128::from(moment.offset.unwrap_or(0)) * 60 * i128::from(SECOND),
        )
    }

    fn x<T: Number>(&self, instant: i128, group: usize) -> T {
        let number = |count: i128| T::from_i128(count).unwrap_or_else(T::zero);
        number(instant - self.origins[group]) / number(self.unit as i128 * i128::from(SECOND))
    }

    pub fn x_at<T: Number>(&self, mut moment: Moment, group: usize) -> Result<T, &'static str> {
        match (self.offset, moment.offset) {
            _ if moment.day.is_some() != self.has_dates => {
                return Err(if self.has_dates {
                    "x holds dates; give the date too, or a number"
                } else {
                    "x holds no dates; give a time alone, or a number"
                });
            }
            (None, Some(_)) => {
                return Err("the times in x have no offset from UTC; leave it out here too");
            }
            (Some(None), None) => {
                return Err("the times in x have several offsets from UTC; give one here too");
            }
            (Some(shared), None) => moment.offset = shared,
            _ => {}
        }
        let order =
            self.order.or(moment.day.is_none_or(|day| day.is_settled).then_some(DateOrder::Ymd));
        let instant = self.instant(
            moment,
            order.ok_or("the order of day and month is open; write it as 2025-01-31")?,
        );
        Ok(self.x(instant.ok_or("there is no such date; write it as 2025-01-31")?, group))
    }
}

impl Times<'_> {
    fn fault(&self, row: usize, problem: &str) -> Failure {
        Failure::data(format!("line {}, {}: {problem}", (self.line)(row), self.place))
    }

    /// The rows of a group that have a time: each with its place, and its row in the file.
    fn of_group(&self, group: usize) -> impl Iterator<Item = (usize, usize, Moment)> + Clone {
        self.groups
            .rows(group)
            .map(|place| (place, self.groups.file_row(place)))
            .filter_map(|(place, row)| Some((place, row, self.moments[row]?)))
    }

    /// x for each row, with the groups together.
    pub fn resolve<T: Number>(
        &self,
        arguments: &InputArguments,
        Remarks { notes, warnings }: &mut Remarks,
    ) -> Result<(Vec<T>, Clock), Failure> {
        let all =
            || self.moments.iter().enumerate().filter_map(|(row, moment)| Some((row, (*moment)?)));
        let first = all().next().map(|(_, first)| first);
        let (has_dates, offset) =
            (first.is_some_and(|first| first.day.is_some()), first.and_then(|first| first.offset));
        if let Some((row, _)) = all().find(|(_, own)| {
            own.day.is_some() != has_dates || own.offset.is_some() != offset.is_some()
        }) {
            return Err(self.fault(row, "only some of the times have a date, or an offset from UTC; write all of them alike"));
        }
        let offset = offset.map(|_| offset.filter(|_| all().all(|(_, own)| own.offset == offset)));
        let unit = arguments.time_unit.unwrap_or(TimeUnit::Seconds);
        // A counter that gains a part, as from 59:30 to 1:00:00, began with minutes.
        let gains_hours = all().zip(all().skip(1)).any(|((_, last), (_, next))| {
            (last.form, next.form) == (Form::TwoParts, Form::Full)
                && (last.time / 60..last.time).contains(&next.time)
        });
        let is_minutes = !has_dates && (self.is_minutes || gains_hours);
        let mut clock =
            Clock { unit, order: None, has_dates, offset, is_minutes, origins: Vec::new() };
        let (order, is_known) = self.order(&clock, arguments.date_order, notes)?;
        clock.order = is_known.then_some(order);

        let is_of_day =
            !has_dates && (arguments.clock || all().any(|(_, own)| own.form == Form::OfDay));
        let may_wrap =
            !has_dates && !is_minutes && all().all(|(_, own)| (0..DAY).contains(&own.time));
        let mut x = vec![T::from_subset(&f64::NAN); self.moments.len()];
        let mut set_back = None;
        for group in 0..self.groups.ends.len() {
            let (mut instants, mut days) = (Vec::<(usize, i128)>::new(), 0);
            for (place, row, moment) in self.of_group(group) {
                let instant = clock.instant(moment, order).unwrap_or(0);
                let fall = instants.last().map_or(0, |(_, last)| last - days - instant);
                if may_wrap && arguments.clock && fall > 0 {
                    days += i128::from(DAY);
                } else if may_wrap && fall > i128::from(DAY / 2) && !arguments.is_sorted {
                    let problem = "the time falls by over 12 hours. If a clock passed midnight, pass --clock, or add the dates; if a new curve starts, pass --by";
                    return Err(self.fault(row, problem));
                }
                let is_night = moment.time < 4 * HOUR && has_dates && offset.is_none();
                let was_rising = instants.last_chunk().is_some_and(|[(_, a), (_, b)]| a < b);
                if is_night && was_rising && (1..=i128::from(HOUR)).contains(&fall) {
                    set_back.get_or_insert(row);
                }
                instants.push((place, instant + days));
            }
            let earliest = instants.iter().map(|(_, instant)| *instant).min();
            clock.origins.push(earliest.filter(|_| has_dates || is_of_day).unwrap_or(0));
            instants.into_iter().for_each(|(place, instant)| x[place] = clock.x(instant, group));
        }
        warnings.extend(set_back.map(|row| {
            let remedy = "sorting would blend two hours, so give each time its offset from UTC";
            format!("line {}: the clock may have been set back here; {remedy}", (self.line)(row))
        }));
        if !has_dates
            && !is_of_day
            && !is_minutes
            && all().any(|(_, own)| own.form == Form::TwoParts)
        {
            notes.push(format!("{}: a time such as 12:30 is read as hours and minutes; for minutes and seconds, put (mm:ss) in the column's name", self.place));
        }
        if arguments.time_unit.is_none() {
            let what = if has_dates || is_of_day {
                "the time since the first sample"
            } else {
                "the duration"
            };
            notes.push(format!(
                "{}: x is {what}, in seconds; --time-unit takes min, h or d",
                self.place
            ));
        }
        Ok((x, clock))
    }

    /// An order of day and month that gives the right x, and whether it is known to be the file's.
    fn order(
        &self,
        clock: &Clock,
        given: Option<DateOrder>,
        notes: &mut Vec<String>,
    ) -> Result<(DateOrder, bool), Failure> {
        let days = || {
            self.moments
                .iter()
                .enumerate()
                .filter_map(|(row, moment)| Some((row, moment.as_ref()?.day?)))
        };
        let unsettled = days().find(|(_, day)| !day.is_settled);
        let mut orders = given.map_or_else(
            || unsettled.map_or(&[DateOrder::Ymd][..], |(_, day)| day.usual).to_vec(),
            |order| vec![order],
        );
        for (row, day) in days() {
            orders.retain(|&order| day.since_1970(order).is_some());
            if orders.is_empty() {
                return Err(self.fault(row, "there is no such date, in the order of the others; correct it, or pass another --date-order"));
            }
        }
        let steps = |order: DateOrder, group: usize| {
            let instants =
                self.of_group(group).filter_map(move |(.., moment)| clock.instant(moment, order));
            instants.clone().zip(instants.skip(1)).map(|(earlier, later)| later - earlier)
        };
        let groups = || 0..self.groups.ends.len();
        let agrees = |&other: &DateOrder| {
            groups().all(|group| steps(orders[0], group).eq(steps(other, group)))
        };
        if orders[1..].iter().all(agrees) {
            return Ok((orders[0], orders.len() == 1 && (given.is_some() || unsettled.is_some())));
        }
        let runs_one_way = |&order: &DateOrder| {
            [1, -1]
                .into_iter()
                .any(|way| groups().all(|group| steps(order, group).all(|step| step * way >= 0)))
        };
        let name = |order: &DateOrder| format!("{order:?}").to_lowercase();
        if let [order] = orders.iter().copied().filter(runs_one_way).collect::<Vec<_>>()[..] {
            notes.push(format!("{}: the dates are read as {}, as only so are they in order; --date-order overrules that", self.place, name(&order)));
            return Ok((order, true));
        }
        let choices = orders.iter().map(name).collect::<Vec<_>>().join(" or ");
        Err(self.fault(unsettled.map_or(0, |(row, _)| row), &format!("the dates do not show whether the day or the month comes first; pass --date-order {choices}")))
    }
}
