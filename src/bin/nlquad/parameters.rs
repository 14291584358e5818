//! `--let`: names that stand for numbers or formulae.

use nlquad::Expression;

use crate::failure::Failure;
use crate::flags::expression;

/// Nothing longer is an expression.
const MOST_BYTES: usize = 400_000;

#[derive(clap::Args, Default)]
pub struct Parameters {
    /// A name to use in the formulae, such as m=0.1057; repeat it for more. Each may use the earlier ones
    #[arg(long = "let", value_name = "NAME=VALUE")]
    definitions: Vec<String>,
}

impl Parameters {
    /// The text with each name replaced by its value, in parentheses.
    pub fn expand(&self, text: &str) -> Result<String, Failure> {
        let mut known: Vec<(&str, String)> = Vec::new();
        for definition in &self.definitions {
            let bad =
                |problem: &str| Failure::usage(format_args!("--let: {definition:?} {problem}"));
            let (name, value) =
                definition.split_once('=').ok_or_else(|| bad("has no =; write NAME=VALUE"))?;
            let name = name.trim();
            if name.is_empty() || name_length(name) < name.len() {
                return Err(bad(
                    "has no name; start it with a letter, and go on with letters, digits or _",
                ));
            }
            let uses = [name.into(), format!("{name}(1)"), format!("{name}(1, 1)")];
            if uses.iter().any(|text| Expression::parse(text, &["x"]).is_ok())
                || known.iter().any(|(other, _)| *other == name)
            {
                return Err(bad("takes a name that already has a meaning; choose another"));
            }
            let value = replace(value, &known)?;
            expression("let", &value, &["x"])?;
            known.push((name, value));
        }
        replace(text, &known)
    }
}

fn name_length(text: &str) -> usize {
    let is_part =
        |&(at, c): &(usize, char)| c.is_alphabetic() || c == '_' || (at > 0 && c.is_ascii_digit());
    text.char_indices().find(|place| !is_part(place)).map_or(text.len(), |(at, _)| at)
}

fn replace(mut text: &str, known: &[(&str, String)]) -> Result<String, Failure> {
    let mut replaced = String::new();
    while let Some(first) = text.chars().next() {
        let (word, rest) = text.split_at(name_length(text).max(first.len_utf8()));
        // After a digit it is the exponent of a number.
        let is_name = !replaced.ends_with(|c: char| c.is_ascii_digit() || c == '.');
        match known.iter().find(|(name, _)| is_name && *name == word) {
            Some((_, value)) => replaced.extend(["(", value, ")"]),
            None => replaced.push_str(word),
        }
        if replaced.len() > MOST_BYTES {
            return Err(Failure::usage(
                "--let: the formula grows beyond 100000 characters; use fewer names",
            ));
        }
        text = rest;
    }
    Ok(replaced)
}
