//! Bringing the rows of each group together.

use std::collections::HashMap;
use std::ops::Range;

/// No cell holds it.
pub const JOINT: &str = "\0";

pub(super) struct Groups {
    /// The parts of each key, with `JOINT` between them. Empty without keys.
    pub names: Vec<Box<str>>,
    /// The row after each group's last.
    pub ends: Vec<usize>,
    /// Where each row stood in the file. Empty where no row has moved.
    file_rows: Vec<u32>,
}

impl Groups {
    pub fn file_row(&self, row: usize) -> usize {
        self.file_rows.get(row).map_or(row, |&row| row as usize)
    }

    /// For curves in rows.
    pub fn of_rows(names: Vec<Box<str>>, ends: Vec<usize>) -> Self {
        Self { names, ends, file_rows: Vec::new() }
    }

    pub fn rows(&self, group: usize) -> Range<usize> {
        group.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[group]
    }
}

/// Numbers the labels of `--by` in order of first appearance.
#[derive(Default)]
pub(super) struct Grouper {
    numbers: HashMap<Box<str>, u32>,
    last: Option<(String, u32)>,
    sizes: Vec<usize>,
    /// Each row's group. It stays empty for as long as the rows of each group are adjacent.
    scattered: Vec<u32>,
}

impl Grouper {
    /// Notes the label of the next row, and returns its group.
    pub fn push(&mut self, label: &str) -> u32 {
        let group = match &mut self.last {
            Some((last, group)) if last == label => *group,
            last => {
                let next = self.sizes.len() as u32;
                let group = self.numbers.get(label).copied().unwrap_or(next);
                if group == next {
                    self.numbers.insert(label.into(), next);
                    self.sizes.push(0);
                } else if self.scattered.is_empty() {
                    let runs = (0..).zip(&self.sizes);
                    self.scattered.extend(runs.flat_map(|(n, &size)| std::iter::repeat_n(n, size)));
                }
                let (text, number) = last.get_or_insert_default();
                label.clone_into(text);
                *number = group;
                group
            }
        };
        self.sizes[group as usize] += 1;
        if !self.scattered.is_empty() {
            self.scattered.push(group);
        }
        group
    }

    /// Brings the rows of each group together, in their order in the file.
    pub fn finish<T>(self, series: &mut [Vec<T>], rows: usize) -> Groups {
        if self.sizes.is_empty() {
            return Groups { names: Vec::new(), ends: vec![rows], file_rows: Vec::new() };
        }
        let mut names = vec![Box::default(); self.sizes.len()];
        for (name, group) in self.numbers {
            names[group as usize] = name;
        }
        let mut ends = self.sizes;
        for group in 1..ends.len() {
            ends[group] += ends[group - 1];
        }
        // A counting sort, which turns each row's group into its destination.
        let mut places = self.scattered;
        if !places.is_empty() {
            let mut free = ends.clone();
            for place in places.iter_mut().rev() {
                free[*place as usize] -= 1;
                *place = free[*place as usize] as u32;
            }
            move_rows(series, &mut places);
        }
        Groups { names, ends, file_rows: places }
    }
}

/// Moves row i to `places[i]` without a second copy, and leaves `places` inverted.
fn move_rows<T>(series: &mut [Vec<T>], places: &mut [u32]) {
    let mut is_placed = vec![false; places.len()];
    for start in 0..places.len() {
        // Along a cycle, the row that is on its way waits at `start`.
        let (mut from, mut to) = (start, places[start] as usize);
        while !is_placed[start] {
            series
                .iter_mut()
                .filter(|values| !values.is_empty())
                .for_each(|values| values.swap(start, to));
            is_placed[to] = true;
            let next = std::mem::replace(&mut places[to], from as u32);
            (from, to) = (to, next as usize);
        }
    }
}
