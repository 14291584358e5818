//! The rows of data, read in one pass.

use super::curves::Damage;
use super::filter::{self, Condition};
use super::groups::{Grouper, JOINT};
use super::lines::Lines;
use super::plain_row::{self, Role};
use super::rows::Rows;
use super::selection::Selection;
use crate::failure::Failure;
use crate::precision::Number;
use crate::table::arguments::InputArguments;
use crate::table::infer::blocks;
use crate::table::infer::columns::Column;
use crate::table::infer::layout::Layout;
use crate::table::remarks::Remarks;
use crate::table::text::cell::{self, Class, Fault, Mark, classify, explain, is_below_limit};
use crate::table::text::excerpt::quoted;
use crate::table::text::record::{
    Cells, MAX_CONTINUATION_BYTES, Record, Separator, Splitter, first_line, is_comment,
};
use crate::table::text::source::Source;
use crate::table::text::time::{Form, Moment};

pub struct Body<'a, T> {
    layout: &'a Layout,
    selection: &'a Selection,
    arguments: &'a InputArguments,
    pub rows: Rows<'a>,
    pub conditions: Vec<Condition>,
    /// Under `--rows` there is one, with each row after the last.
    pub series: Vec<Vec<T>>,
    /// For each of the selection's columns of times.
    pub moments: Vec<Vec<Option<Moment>>>,
    pub grouper: Grouper,
    /// Under `--rows`: the key of each row, and where it ends in the series.
    pub labels: (Vec<Box<str>>, Vec<usize>),
    pub lines: Lines,
    pub damage: Damage,
    pub has_blq: bool,
    /// Whether each series is a y.
    is_curve: Vec<bool>,
    key: String,
    scratch: String,
    /// The first of the latest rows that hold only an x, and the damage before them.
    lone: Option<(usize, Damage)>,
    warnings: Vec<String>,
    has_underflowed: bool,
}

impl<'a, T: Number> Body<'a, T> {
    pub fn new(
        layout: &'a Layout,
        selection: &'a Selection,
        arguments: &'a InputArguments,
    ) -> Self {
        let (mut roles, mut used, mut is_curve) =
            (vec![Role::Unused; layout.columns.len()], Vec::new(), Vec::new());
        let times =
            || selection.times.iter().flat_map(|&(first, second)| [Some(first), second]).flatten();
        let curves =
            selection.curves.iter().flat_map(|curve| [(Some(curve.y), true), (curve.sigma, false)]);
        let abscissae = selection
            .curves
            .iter()
            .map(|curve| (curve.x.filter(|&x| !times().any(|own| own == x)), false));
        for (index, is_y) in curves.chain(abscissae) {
            if let Some(index) = index.filter(|&index| roles[index] == Role::Unused) {
                roles[index] = Role::Series(used.len());
                used.push(&layout.columns[index]);
                is_curve.push(is_y);
            }
        }
        let conditions = selection.conditions.iter().map(|condition| condition.column);
        for index in selection.keys.iter().copied().chain(times()).chain(conditions) {
            roles[index] = if roles[index] == Role::Unused { Role::Text } else { roles[index] };
        }
        let series = if arguments.rows { 1 } else { used.len() };
        let keys = if arguments.rows { &[][..] } else { &selection.keys };
        Self {
            layout,
            selection,
            arguments,
            rows: Rows::new(layout, (roles, used), keys, layout.stride.is_some()),
            conditions: selection.conditions.clone(),
            series: vec![Vec::new(); series],
            moments: vec![Vec::new(); selection.times.len()],
            grouper: Grouper::default(),
            labels: Default::default(),
            lines: Lines::default(),
            damage: Damage::new(),
            has_blq: false,
            is_curve,
            key: String::new(),
            scratch: String::new(),
            lone: None,
            warnings: Vec::new(),
            has_underflowed: false,
        }
    }

    pub fn read(&mut self, mut source: Source<'_>, remarks: &mut Remarks) -> Result<(), Failure> {
        let (mut cells, mut values) = (Cells::default(), vec![T::zero(); self.rows.used.len()]);
        // Up to here, the top of the file has been searched for blocks.
        let mut searched = if source.is_all_read() {
            u64::MAX
        } else {
            source.line() + self.layout.top.len() as u64
        };
        let plain_mark = self.plain_mark();
        loop {
            source.fill(1)?;
            if let Some(mark) = plain_mark.filter(|_| self.rows.footer.is_none()) {
                let (bytes, lines) = self.read_plain_rows(&source, mark, &mut values);
                source.consume(bytes, lines);
            }
            // A quoted cell may go on below its first line.
            source.fill(1)?;
            source.fill(first_line(source.rest()).1 + MAX_CONTINUATION_BYTES)?;
            let line = source.line();
            if line > searched
                && self.rows.empty_lines.is_some_and(|[_, latest]| latest + 1 == line)
                && self.opens_section(source.rest())
            {
                searched = u64::MAX;
                if self.ends_before_report(&mut source, &mut remarks.notes)? {
                    break;
                }
            }
            if source.rest().is_empty() {
                break;
            }
            let record = Record::first(source.rest());
            self.read_record(record, line, &mut cells);
            source.consume(record.bytes, record.lines);
            if !self.selection.keys.is_empty() && self.lines.rows() > (u32::MAX / 2) as usize {
                return Err(Failure::data("--by takes at most 2^31 rows; split the file"));
            }
        }
        self.drop_lone_rows(&mut remarks.notes);
        let warnings = &mut remarks.warnings;
        warnings.extend(source.encoding_warning().filter(|doubt| !warnings.contains(doubt)));
        warnings.append(&mut self.warnings);
        Ok(())
    }

    /// Whether a line after an empty one has words where the rows have their first number.
    fn opens_section(&self, text: &str) -> bool {
        let line = first_line(text).0;
        let cells = Splitter::new(self.layout.separator).split(line);
        let is_unlike = self.rows.used.iter().take(8).all(|column| {
            matches!(classify(cells.get(column.number - 1)), Class::Word | Class::Empty)
        });
        is_unlike && cells.filled_len() > 0 && !is_comment(line) && !self.rows.is_header(line)
    }

    /// Below a long table: whether the rest holds no curves, and so is left out.
    fn ends_before_report(
        &self,
        source: &mut Source,
        notes: &mut Vec<String>,
    ) -> Result<bool, Failure> {
        source.fill(blocks::MOST_BYTES)?;
        let rest = blocks::find(source.rest(), source.line(), self.arguments);
        if let Some(block) = rest.iter().find(|block| block.holds_curves()) {
            return Err(Failure::data(format!(
                "line {}: another block of curves starts here; pass --block 1 for the one above, or --block 2",
                block.first_line
            )));
        }
        notes.push(format!(
            "the block on lines {} to {} is read",
            self.layout.first_line,
            source.line() - 2
        ));
        Ok(true)
    }

    /// The mark under which rows may be read the short way, if one serves all columns.
    fn plain_mark(&self) -> Option<Mark> {
        let (used, has_comma) =
            (&self.rows.used, |column: &&Column| column.mark == Some(Mark::Comma));
        self.conditions
            .iter()
            .all(|condition| self.rows.roles[condition.column] == Role::Text)
            .then_some(())?;
        if !used.iter().any(has_comma) {
            return Some(Mark::Point);
        }
        (used.iter().all(has_comma) && self.layout.separator != Separator::COMMA)
            .then_some(Mark::Comma)
    }

    /// Returns the bytes and the lines that it has read.
    fn read_plain_rows(&mut self, source: &Source, mark: Mark, values: &mut [T]) -> (usize, u64) {
        let (text, start, separator) = (source.rest(), source.line(), self.layout.separator);
        let (mut rest, mut line, mut texts) = (text, start, vec![""; self.rows.roles.len()]);
        let has_only_numbers = (self.conditions.is_empty() && self.selection.keys.is_empty())
            && (self.moments.is_empty() && !self.arguments.rows);
        while let Some(row) =
            plain_row::read(rest, separator, mark, &self.rows.roles, (values, &mut texts))
        {
            if has_only_numbers && row.label.is_empty() && self.rows.summary.is_none() {
                self.lines.push(line);
                self.series
                    .iter_mut()
                    .zip(&*values)
                    .for_each(|(own, value)| own.push(value.clone()));
            } else if self.arguments.rows && self.rows.is_header(first_line(rest).0) {
                // A header that gives x is all numbers too.
                break;
            } else if filter::keeps(&mut self.conditions, |column| texts[column]) {
                self.start_row(line, |column| texts[column], row.label);
                match &mut self.series[..] {
                    [all] => all.extend_from_slice(values),
                    each => each
                        .iter_mut()
                        .zip(&*values)
                        .for_each(|(series, value)| series.push(value.clone())),
                }
                self.end_row();
            }
            rest = &rest[row.bytes..];
            line += 1;
        }
        if line > start {
            self.lone = None;
        }
        (text.len() - rest.len(), line - start)
    }

    /// Takes the row's key and its times, and returns its group.
    #[inline]
    fn start_row<'c>(&mut self, line: u64, cell: impl Fn(usize) -> &'c str, label: &str) -> u32 {
        self.lines.push(line);
        if !self.arguments.rows {
            self.rows.note_summary(line, label);
        }
        let group = match &self.selection.keys[..] {
            [] if !self.arguments.rows => 0,
            &[key] if !self.arguments.rows => self.grouper.push(cell(key)),
            keys => {
                self.key.clear();
                for (k, &key) in keys.iter().enumerate() {
                    self.key.extend([if k > 0 { JOINT } else { "" }, cell(key)]);
                }
                self.labels.0.extend(
                    (self.arguments.rows && !keys.is_empty()).then(|| self.key.as_str().into()),
                );
                if self.arguments.rows {
                    self.labels.1.len() as u32
                } else {
                    self.grouper.push(&self.key)
                }
            }
        };
        for k in 0..self.moments.len() {
            self.read_time(k, (line, group), &cell);
        }
        group
    }

    #[inline]
    fn end_row(&mut self) {
        if self.arguments.rows {
            self.labels.1.push(self.series[0].len());
        }
    }

    /// The words that name a row's group in a message.
    fn prefix<'c>(&self, cell: impl Fn(usize) -> &'c str) -> String {
        let key = self.selection.keys.iter().map(|&key| cell(key)).collect::<Vec<_>>().join("/");
        if key.is_empty() { key } else { format!("group {}: ", quoted(&key)) }
    }

    /// Its series comes after those of the numbers.
    fn read_time<'c>(
        &mut self,
        k: usize,
        (line, group): (u64, u32),
        cell: &impl Fn(usize) -> &'c str,
    ) {
        let (first, second) = self.selection.times[k];
        let mut moments = [Some(first), second].into_iter().flatten().map(|column| {
            Moment::parse(cell(column)).or_else(|| Moment::of_digits(cell(column))).ok_or(column)
        });
        let moment = match (moments.next(), moments.next()) {
            (Some(Ok(date)), Some(Ok(time))) if date.form == Form::None && time.day.is_none() => {
                Ok(Moment { day: date.day, ..time })
            }
            (Some(Ok(_)), Some(Err(column))) => Err(column),
            (Some(only), None) => only,
            _ => Err(first),
        };
        self.moments[k].push(moment.ok());
        let series = (group, Some(self.series.len() + k));
        if let Some(column) = moment.err().filter(|&column| {
            !matches!(classify(cell(column)), Class::Empty | Class::Missing)
                && !self.damage.contains_key(&series)
        }) {
            let (place, text) = (self.layout.columns[column].place(), quoted(cell(column)));
            let problem = "is no time that is known here; write it as 2025-01-31 14:30:00 or 1:12:22, or pass --dx";
            self.damage.insert(
                series,
                format!("{}line {line}, {place}: {text} {problem}", self.prefix(cell)),
            );
        }
    }

    fn read_record(&mut self, record: Record, line: u64, cells: &mut Cells) {
        if !self.rows.take(record.text, line, cells) {
            return;
        }
        let cells = &*cells;
        // A misshapen row may have the cell of a condition anywhere.
        let problem = self.rows.misshapen(record, cells);
        let is_sound =
            problem.is_none() || self.conditions.iter().all(|condition| condition.column == 0);
        if (is_sound && !filter::keeps(&mut self.conditions, |column| cells.get(column)))
            || self.is_conditions_row(line, cells)
        {
            return;
        }
        let x = self.selection.curves[0]
            .x
            .filter(|_| self.selection.keys.is_empty() && self.layout.stride.is_none());
        let is_lone = x.is_some_and(|x| {
            cells.iter().enumerate().all(|(k, cell)| cell.is_empty() != (k == x))
                && matches!(classify(cells.get(x)), Class::Number | Class::Time)
        });
        // A file that was cut off may end so too, without a line end.
        let is_lone = is_lone && (record.bytes > record.text.len() || self.lone.is_some());
        self.lone = self
            .lone
            .take()
            .or_else(|| is_lone.then(|| (self.lines.rows(), self.damage.clone())))
            .filter(|_| is_lone && self.rows.footer.is_none());

        let first_cell =
            if matches!(self.rows.roles[0], Role::Series(_)) { "" } else { cells.get(0) };
        let group = self.start_row(line, |column| cells.get(column), first_cell);
        if let Some((above, text)) = self.rows.footer.take() {
            let prefix = self.prefix(|column| cells.get(column));
            self.damage.entry((group, None)).or_insert_with(|| {
                format!(
                    "{prefix}line {above}: {text} is not a row of numbers; make it a # comment, or \
                     choose the table with --skip {above} or --last-line {}",
                    above - 1
                )
            });
        }
        if let Some(problem) = problem.filter(|_| !self.damage.contains_key(&(group, None))) {
            let message = format!(
                "{}line {line}{problem}{}",
                self.prefix(|column| cells.get(column)),
                self.rows.bounds(line, cells)
            );
            self.damage.insert((group, None), message);
        }
        // A curve in a row ends with its last cell.
        let last =
            self.rows.used.iter().rposition(|column| {
                !(self.arguments.rows && cells.get(column.number - 1).is_empty())
            });
        for index in 0..=last.unwrap_or(0) {
            let value = self.read_cell(index, (line, group), cells);
            self.series[if self.arguments.rows { 0 } else { index }].push(value);
        }
        self.end_row();
    }

    /// Above the samples, a row with numbers for the curves and none for x.
    fn is_conditions_row(&mut self, line: u64, cells: &Cells) -> bool {
        let has_no_x = self.selection.curves[0].x.is_some_and(|x| cells.get(x).is_empty());
        let is_it = (self.lines.rows() == 0
            && has_no_x
            && self.selection.keys.is_empty()
            && self.layout.stride.is_none())
            && (self.layout.header_text.is_some() && line < self.layout.first_line + 4)
            && cells.iter().filter(|cell| classify(cell) == Class::Number).count() > 1;
        self.warnings.extend(is_it.then(|| {
            format!("line {line} has no x, and is taken for a row of conditions, and ignored")
        }));
        is_it
    }

    fn read_cell(&mut self, index: usize, (line, group): (u64, u32), cells: &Cells) -> T {
        let (column, series) = (self.rows.used[index], if self.arguments.rows { 0 } else { index });
        let cell = cells.get(column.number - 1);
        let value = cell::value::<T>(cell, column.mark, &mut self.scratch);
        if !value.as_ref().is_ok_and(T::is_finite) && is_below_limit(cell) {
            self.has_blq |= self.is_curve[index] && self.arguments.blq.is_none();
            let is_sigma =
                self.selection.curves.iter().any(|curve| curve.sigma == Some(column.number - 1));
            if self.arguments.blq.is_some() && (self.is_curve[index] || is_sigma) {
                return T::zero();
            }
        }
        let value = value.unwrap_or_else(|fault| {
            if !self.damage.contains_key(&(group, Some(series))) {
                let fault = if fault == Fault::BelowLimit && !self.is_curve[index] {
                    Fault::NotANumber
                } else {
                    fault
                };
                let place = format!(
                    "{}line {line}, {}",
                    self.prefix(|column| cells.get(column)),
                    column.place()
                );
                self.damage.insert(
                    (group, Some(series)),
                    format!("{place}: {}{}", explain(fault, cell), self.rows.bounds(line, cells)),
                );
            }
            T::from_subset(&f64::NAN)
        });
        if !self.has_underflowed && cell::has_underflowed(&value, self.scratch.as_bytes()) {
            self.has_underflowed = true;
            self.warnings.push(format!(
                "line {line}, {}: {} is too small for the number type, and is read as 0; \
                 rescale it, or pass --digits",
                column.place(),
                quoted(cell)
            ));
        }
        value
    }

    /// An instrument writes the times of the reads that it never made.
    fn drop_lone_rows(&mut self, notes: &mut Vec<String>) {
        let Some((rows, damage)) = self.lone.take().filter(|(rows, _)| *rows > 1) else { return };
        let [first, last] = [rows, self.lines.rows() - 1].map(|row| self.lines.line(row));
        notes.push(if first == last {
            format!("line {first} holds only an x, and is no sample")
        } else {
            format!("lines {first} to {last} hold only an x, and are no samples")
        });
        self.series.iter_mut().for_each(|series| series.truncate(rows));
        self.moments.iter_mut().for_each(|moments| moments.truncate(rows));
        self.lines.truncate(rows);
        self.damage = damage;
    }
}
