//! The columns that a flag names.

use crate::failure::Failure;
use crate::table::infer::columns::Column;
use crate::table::text::cell::trim;
use crate::table::text::excerpt::quoted;

pub struct Finder<'a> {
    pub columns: &'a [Column],
    pub warnings: &'a mut Vec<String>,
}

impl Finder<'_> {
    /// Each value is a column, or else a list of them with commas between.
    pub fn list(&mut self, flag: &str, values: &[String]) -> Result<Vec<usize>, Failure> {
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
    pub fn one(&mut self, flag: &str, name: &str) -> Result<usize, Failure> {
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
    pub fn named(&self, name: &str) -> Vec<usize> {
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
