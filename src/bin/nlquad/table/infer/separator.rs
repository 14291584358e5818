//! Which separator a table uses.
//!
//! Each line votes for the separator under which it reads as data. The last lines decide, since a
//! preamble may be longer than the table.

use std::collections::HashSet;

use crate::failure::Failure;
use crate::table::arguments::{Answer, InputArguments};
use crate::table::text::cell::{Class, Mark, classify, trim};
use crate::table::text::excerpt::quoted;
use crate::table::text::record::{Cells, Separator, Splitter};

/// In order of precedence: a comma or a blank may be part of a cell, and the others seldom are.
pub const CANDIDATES: [Separator; 5] =
    [Separator::TAB, Separator::SEMICOLON, Separator::BAR, Separator::COMMA, Separator::Blanks];
const VOTERS: usize = 15;

/// The separator of Excel's `sep=;` line.
pub fn declared(line: &str) -> Option<Separator> {
    let (key, rest) = line.trim_start_matches(['"', ' ']).split_at_checked(4)?;
    let (name, padding) = rest.split_at_checked(1)?;
    let is_declaration =
        key.eq_ignore_ascii_case("sep=") && !padding.contains(char::is_alphanumeric);
    Separator::from_name(name).ok().filter(|_| is_declaration)
}

pub struct Voter([Splitter; 5]);

pub struct Vote {
    pub separator: Separator,
    /// The line starts with a number or is mostly numbers, as a line of a preamble seldom is.
    pub is_strong: bool,
}

impl Voter {
    pub fn new() -> Self {
        Self(CANDIDATES.map(Splitter::new))
    }

    pub fn vote(&mut self, line: &str) -> Option<Vote> {
        let splits = self.0.each_mut().map(|splitter| splitter.split(line));
        let [.., by_commas, words] = &splits;
        if words.len() == 1 && splits[..4].iter().all(|cells| cells.len() == 1) {
            let is_number = classify(words.get(0)) == Class::Number;
            return is_number.then_some(Vote { separator: Separator::None, is_strong: true });
        }
        let starts_with_number = |cells: &Cells| classify(cells.get(0)) == Class::Number;
        CANDIDATES.into_iter().zip(&splits).find_map(|(separator, cells)| {
            let numbers = count_numbers(cells);
            // `0,5 1,25` has decimal commas, and `1 2<tab>3` mixes its blanks.
            let another_fits_better = match separator {
                Separator::COMMA => words.len() > 1 && holds_commas_in_numbers(words),
                Separator::TAB => count_numbers(words) == words.len() && has_joined_cell(cells),
                // `0,8,a;5` has a semicolon in a note.
                Separator::SEMICOLON | Separator::BAR => {
                    starts_with_number(by_commas)
                        && classify(by_commas.get(1)) == Class::Number
                        && !starts_with_number(cells)
                }
                _ => false,
            };
            let is_strong = starts_with_number(cells)
                || (separator != Separator::Blanks && classify(cells.get(0)) == Class::Time)
                || 2 * numbers > cells.len();
            (cells.len() > 1 && numbers > 0 && !another_fits_better)
                .then_some(Vote { separator, is_strong })
        })
    }
}

fn count_numbers(cells: &Cells) -> usize {
    cells.iter().filter(|cell| classify(cell) == Class::Number).count()
}

fn holds_commas_in_numbers(words: &Cells) -> bool {
    let is_number = |word: &str| {
        classify(word) == Class::Number && !word.starts_with(',') && !word.ends_with(',')
    };
    words.iter().filter(|word| word.contains(',')).all(is_number)
}

fn has_joined_cell(cells: &Cells) -> bool {
    cells.iter().any(|cell| cell.contains(' ') && classify(cell) != Class::Number)
}

/// The separator of `lines`, which are numbered, and hold no empty line and no comment.
pub fn detect(lines: &[(u64, &str)], arguments: &InputArguments) -> Result<Separator, Failure> {
    let mut voter = Voter::new();
    let votes = lines.iter().enumerate().rev();
    let mut votes: Vec<_> = votes
        .filter_map(|(index, (_, line))| Some((index, voter.vote(line)?)))
        .take(VOTERS)
        .collect();
    if votes.iter().any(|(_, vote)| vote.is_strong) {
        votes.retain(|(_, vote)| vote.is_strong);
    }
    let support = |separator| votes.iter().filter(|(_, vote)| vote.separator == separator).count();
    // A lone number may be a row cut short, so it loses a tie.
    let rank = |&separator: &Separator| (support(separator), separator != Separator::None);
    let Some(winner) = votes.iter().rev().map(|(_, vote)| vote.separator).max_by_key(rank) else {
        let last = lines.last().map_or("", |(_, line)| line);
        let occurs = |separator: &Separator| last.bytes().any(|byte| separator.matches(byte));
        return Ok(CANDIDATES.into_iter().find(occurs).unwrap_or(Separator::None));
    };

    // The last run of rows, and the lines of text above it.
    let end = votes[0].0 + 1;
    let mut is_text = |line| voter.vote(line).is_none() && classify(trim(line)) != Class::Missing;
    let start = lines[..end].iter().rposition(|(_, line)| is_text(line)).map_or(0, |text| text + 1);
    let (above, rows) = lines[..end].split_at(start);
    let heading = above.last().map(|&(_, heading)| heading);
    let mut by_commas = Splitter::new(Separator::COMMA);
    let widths: HashSet<_> =
        rows.iter().map(|(_, row)| by_commas.split(row).filled_len()).collect();
    let mut has_as_many_commas = |line| {
        let width = by_commas.split(line).filled_len();
        width > 1 && widths.contains(&width)
    };
    match winner {
        Separator::Blanks | Separator::None if heading.is_some_and(&mut has_as_many_commas) => {
            Ok(Separator::COMMA)
        }
        Separator::Blanks
            if arguments.dx.is_some() && rows.iter().all(|(_, row)| is_one_cell(row)) =>
        {
            Err(either("space", rows[0]))
        }
        Separator::COMMA if above.iter().any(|(_, line)| has_as_many_commas(line)) => Ok(winner),
        Separator::COMMA | Separator::None => {
            let has_heading = above.last().is_some_and(|(line, _)| line + 1 == rows[0].0);
            Ok(one_column_or_two(rows, has_heading, arguments)?.unwrap_or(winner))
        }
        Separator::TAB if tabs_only_align(heading, rows) => Ok(Separator::Blanks),
        _ => Ok(winner),
    }
}

/// Whether the rows differ in their tabs but not in their words, as when typed to line up.
fn tabs_only_align(heading: Option<&str>, rows: &[(u64, &str)]) -> bool {
    let rows = || rows.iter().map(|&(_, row)| row);
    let tabs: HashSet<_> = rows().map(|row| row.trim_end().matches('\t').count()).collect();
    let words: HashSet<_> =
        rows().chain(heading).map(|row| row.split_whitespace().count()).collect();
    // `1<tab>2<tab>` above `3<tab><tab>4` is a table with gaps.
    let has_gaps = heading.is_none() && rows().any(|row| row.ends_with('\t'));
    tabs.len() > 1 && words.len() == 1 && !has_gaps
}

/// Rows such as `12,5` are two columns, or one with decimal commas.
fn one_column_or_two(
    rows: &[(u64, &str)],
    has_heading: bool,
    arguments: &InputArguments,
) -> Result<Option<Separator>, Failure> {
    let example = rows.iter().find(|(_, row)| row.contains(','));
    let Some(&example) = example.filter(|_| rows.iter().all(|(_, row)| is_one_cell(row))) else {
        return Ok(None);
    };
    let has_name = has_heading && arguments.header != Some(Answer::No);
    let names_columns = arguments.x.is_some() || arguments.has_groups() || arguments.rows;
    if names_columns || !(has_name || arguments.dx.is_some() || arguments.decimal.is_some()) {
        Ok(Some(Separator::COMMA))
    } else if arguments.decimal == Some(Mark::Comma) || (has_name && arguments.dx.is_some()) {
        Ok(Some(Separator::None))
    } else if arguments.decimal == Some(Mark::Point) {
        Ok(Some(Separator::COMMA))
    } else {
        Err(either("comma", example))
    }
}

fn is_one_cell(row: &str) -> bool {
    matches!(classify(trim(row)), Class::Number | Class::Missing)
        && !row.starts_with(',')
        && !row.ends_with(',')
}

fn either(separator: &str, (line, row): (u64, &str)) -> Failure {
    Failure::data(format!(
        "line {line}: {} could be two cells or one number; pass --separator {separator} or \
         --separator none",
        quoted(row)
    ))
}
