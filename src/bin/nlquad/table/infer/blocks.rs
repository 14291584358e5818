//! Files with several tables, or with an instrument's report around one.
//!
//! An empty line ends a section, and so do words after numbers. A section that goes on with the table above
//! it is joined to that.

use super::header::is_units;
use super::row::{Row, rough_value};
use super::separator::Voter;
use crate::failure::Failure;
use crate::table::arguments::InputArguments;
use crate::table::text::cell::{Class, trim};
use crate::table::text::excerpt::{listed, quoted};
use crate::table::text::record::{Record, Separator, Splitter, is_comment};
use crate::table::text::source::Source;

/// Blocks are looked for in so much of a file.
pub const MOST_BYTES: usize = 256 << 20;
/// The lines at each end of a section by which it is judged.
const SAMPLE_LINES: usize = 60;

type Line<'a> = (u64, &'a str);

pub struct Block {
    pub first_line: u64,
    pub last_line: u64,
    /// Its first line, as a message shows it.
    title: String,
    has_numbers: bool,
    table: Option<Table>,
}

/// What shows that a section holds curves.
struct Table {
    separator: Separator,
    width: usize,
    rows: usize,
    header: Option<String>,
    /// The first column of numbers or times, and which of the two.
    leader: (usize, Class),
    /// The column that may be x, and where it ends if it rises throughout.
    column: usize,
    highest: Option<f64>,
}

impl Block {
    pub fn holds_curves(&self) -> bool {
        self.table.is_some()
    }
}

/// Narrows the source to the block that holds curves, if it has others.
pub fn choose(
    source: &mut Source,
    arguments: &InputArguments,
    notes: &mut Vec<String>,
) -> Result<(), Failure> {
    // A preamble, and a footer of words, need no choice.
    let is_plain = |blocks: &[Block]| {
        blocks
            .iter()
            .skip_while(|block| !block.holds_curves())
            .skip(1)
            .all(|block| !block.has_numbers)
    };
    let top = sections(source.rest(), source.line());
    let is_preamble = |sections| !joined(sections, arguments).iter().any(Block::holds_curves);
    if arguments.block.is_none()
        && (is_preamble(&top[..top.len().saturating_sub(1)]) || is_plain(&joined(&top, arguments)))
    {
        return Ok(());
    }
    source.fill(MOST_BYTES)?;
    let blocks = find(source.rest(), source.line(), arguments);
    let rows = |block: &Block| block.table.as_ref().map_or(0, |table| table.rows);
    let most = blocks.iter().map(rows).max().unwrap_or(0);
    // Two rows beside a long table are more likely settings.
    let curves: Vec<_> =
        blocks.iter().filter(|block| rows(block) > 2 || (rows(block) > 0 && most < 10)).collect();
    let chosen = match (arguments.block, &curves[..]) {
        (None | Some(1), []) => return Ok(()),
        (None, [only]) => only,
        (None, all) => {
            return Err(Failure::data(format!(
                "the file has {} blocks of curves; choose one with --block N: {}",
                all.len(),
                list(all)
            )));
        }
        (Some(number), all) => {
            usize::try_from(number - 1).ok().and_then(|k| all.get(k)).ok_or_else(|| {
                Failure::usage(format!(
                    "--block: there is no block {number}; the blocks of curves are {}",
                    if all.is_empty() { "just 1".into() } else { list(all) }
                ))
            })?
        }
    };
    notes.push(format!("the block on lines {} to {} is read", chosen.first_line, chosen.last_line));
    if source.is_all_read() || chosen.last_line < blocks[blocks.len() - 1].last_line {
        source.end_at(chosen.last_line);
    }
    // Its header, or its step, may stand apart above it.
    let above =
        blocks.iter().rfind(|block| block.holds_curves() && block.last_line < chosen.first_line);
    source.skip_lines(above.map_or(0, |block| block.last_line + 1 - source.line()))
}

fn list(blocks: &[&Block]) -> String {
    let entry = |(k, block): (usize, &&Block)| {
        format!("\n  {}: lines {} to {}, {}", k + 1, block.first_line, block.last_line, block.title)
    };
    listed(blocks.iter().enumerate().map(entry)).replace(", \n", "\n")
}

/// `text` starts at `line`.
pub fn find(text: &str, line: u64, arguments: &InputArguments) -> Vec<Block> {
    joined(&sections(text, line), arguments)
}

fn joined(sections: &[Vec<Line>], arguments: &InputArguments) -> Vec<Block> {
    let (mut blocks, mut voter) = (Vec::<Block>::new(), Voter::new());
    for lines in sections {
        let own = Block::new(lines, arguments, &mut voter);
        match blocks.last_mut() {
            Some(Block { table: Some(table), last_line, .. })
                if table.goes_on_in(lines, arguments) =>
            {
                (*last_line, table.rows) = (own.last_line, table.rows + lines.len());
                table.highest = own.table.and_then(|own| own.highest).or(table.highest);
            }
            _ => blocks.push(own),
        }
    }
    blocks
}

fn sections(mut text: &str, mut line: u64) -> Vec<Vec<Line<'_>>> {
    let starts_as_number = |(_, text): &Line| {
        text.trim_start_matches([' ', '\t', ',', ';', '"', '-', '+', '.'])
            .starts_with(|c: char| c.is_ascii_digit())
    };
    let mut sections: Vec<Vec<Line>> = vec![Vec::new()];
    while let Some(section) = sections.last_mut().filter(|_| !text.is_empty()) {
        let record = Record::first(text);
        if trim(record.text).bytes().all(|byte| b",;\t |".contains(&byte)) {
            let is_ended = !section.is_empty();
            sections.extend(is_ended.then(Vec::new));
        } else if !is_comment(record.text) {
            section.push((line, record.text));
            if section.last_chunk().is_some_and(|last: &[Line; 4]| {
                last.each_ref().map(starts_as_number) == [true, true, false, false]
            }) {
                let words = section.split_off(section.len() - 2);
                sections.push(words);
            }
        }
        (text, line) = (&text[record.bytes..], line + record.lines);
    }
    sections.retain(|section| !section.is_empty());
    sections
}

impl Block {
    fn new(lines: &[Line], arguments: &InputArguments, voter: &mut Voter) -> Self {
        let sample = lines
            .iter()
            .enumerate()
            .filter(|(k, _)| *k < SAMPLE_LINES || k + SAMPLE_LINES >= lines.len())
            .map(|(_, line)| *line);
        let sample: Vec<_> = sample.collect();
        let votes: Vec<_> = sample
            .iter()
            .filter_map(|(_, text)| voter.vote(text))
            .map(|vote| vote.separator)
            .collect();
        let is_told = |own: &&Separator| **own != Separator::None || arguments.dx.is_some();
        let separator = votes
            .iter()
            .filter(is_told)
            .max_by_key(|&own| votes.iter().filter(|other| *other == own).count());
        let table = separator.and_then(|&separator| {
            Table::new(&sample, arguments.separator.unwrap_or(separator), arguments)
        });
        Self {
            first_line: lines[0].0,
            last_line: lines[lines.len() - 1].0,
            title: quoted(lines[0].1),
            has_numbers: lines.iter().any(|(_, text)| text.contains(|c: char| c.is_ascii_digit())),
            table: table
                .map(|table| Table { rows: table.rows + lines.len() - sample.len(), ..table }),
        }
    }
}

impl Table {
    fn new(lines: &[Line], separator: Separator, arguments: &InputArguments) -> Option<Self> {
        let mut splitter = Splitter::new(separator);
        let all: Vec<_> =
            lines.iter().map(|&(line, text)| Row::new(line, text, &mut splitter)).collect();
        let is_value =
            |row: &Row, column: usize| matches!(row.class(column), Class::Number | Class::Time);
        let least = if arguments.dx.is_some() && !arguments.rows { 1 } else { 2 };
        let is_data = |row: &&Row| {
            row.count(Class::Number) > 0
                && row.count(Class::Number) + row.count(Class::Time) >= least
                && !row.is_setting()
                && !row.cells.iter().any(|cell| cell == "=")
        };
        let rows: Vec<_> = all.iter().filter(is_data).collect();
        let widths = || rows.iter().map(|row| row.cells.len());
        let width = widths().max_by_key(|&own| widths().filter(|&other| other == own).count())?;
        let rows: Vec<_> = rows.iter().filter(|row| row.cells.len() == width).collect();
        let header = all
            .iter()
            .rfind(|row| row.line < rows[0].line && row.cells.len() + 1 >= width && !is_units(row));

        // An x has values of one kind in the first rows, and most of its steps go one way.
        let is_like_x = |&column: &usize| {
            let first = &rows[usize::from(rows.len() > 2)..rows.len().min(8)];
            let values: Vec<_> =
                rows.iter().filter_map(|row| rough_value(row.cells.get(column))).collect();
            let steps =
                |way: f64| values.windows(2).filter(|pair| (pair[1] - pair[0]) * way > 0.0).count();
            let (up, down) = (steps(1.0), steps(-1.0));
            first
                .iter()
                .all(|row| is_value(row, column) && row.class(column) == first[0].class(column))
                && (arguments.dx.is_some()
                    || arguments.rows
                    || (up + down > 0 && 4 * up.min(down) <= up.max(down)))
        };
        // Rows under labels are settings or a plate's wells, unless the columns have names or groups are asked for.
        let leader = (0..width).find(|&column| is_value(rows[rows.len().min(4) - 1], column))?;
        let has_names = header.is_some_and(|row| row.count(Class::Word) > 1)
            || arguments.has_groups()
            || arguments.rows;
        let columns = if has_names { leader..width.min(leader + 12) } else { 0..1 };
        let is_long = has_names && (arguments.has_groups() || arguments.x.is_some());
        let column = columns
            .take(if is_long { 12 } else { 1 })
            .find(is_like_x)
            .filter(|_| rows.len() > 1)?;
        let values: Vec<_> =
            rows.iter().filter_map(|row| rough_value(row.cells.get(column))).collect();
        let highest = values.last().copied().filter(|_| {
            values.is_sorted_by(|a, b| a < b) && arguments.dx.is_none() && !arguments.rows
        });
        Some(Self {
            separator,
            width,
            rows: rows.len(),
            header: header.map(|row| trim(row.text).into()),
            leader: (leader, rows[rows.len().min(4) - 1].class(leader)),
            column,
            highest,
        })
    }

    /// With more rows of its own, perhaps below its header again, and with no new start of x.
    fn goes_on_in(&self, lines: &[Line], arguments: &InputArguments) -> bool {
        let mut splitter = Splitter::new(self.separator);
        let mut rows = lines
            .iter()
            .filter(|(_, text)| Some(trim(text)) != self.header.as_deref())
            .map(|&(line, text)| Row::new(line, text, &mut splitter));
        let Some(row) = rows.find(|row| !is_units(row)) else { return true };
        let x = rough_value(row.cells.get(self.column));
        let is_one_table = arguments.block.is_none()
            && (arguments.has_groups() || !arguments.conditions.is_empty() || arguments.is_sorted);
        let restarts = !is_one_table && self.highest.zip(x).is_some_and(|(highest, x)| x < highest);
        let is_gap = matches!(row.class(self.column), Class::Missing | Class::Garbled);
        let (leader, class) = self.leader;
        (is_gap || row.class(leader) == class || (x.is_some() && self.column != leader))
            && (row.cells.len() == self.width || row.cells.len() == 1)
            && !restarts
    }
}
