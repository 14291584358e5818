//! Flags, and values of flags, that several commands take.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use nlquad::{Expression, Missing, Rule};

use crate::failure::Failure;
use crate::output::Format;
use crate::plot::{Input, Target};
use crate::precision::{Number, digits_parser};
use crate::table::InputArguments;

/// The output of the commands that read a table.
#[derive(clap::Args)]
pub struct OutputArguments {
    #[command(flatten)]
    pub format: Format,
    /// Read, work and print to so many significant digits
    #[arg(long, value_name = "D", value_parser = digits_parser(), help_heading = "Output")]
    pub digits: Option<u32>,
    /// Draw the samples, and the curve that was laid through them
    #[arg(long, value_name = "FILE.svg", value_hint = clap::ValueHint::FilePath, help_heading = "Output")]
    plot: Option<PathBuf>,
}

impl OutputArguments {
    /// Where to save the plot, which must not be the input.
    pub fn plot_target(&self, input: &InputArguments) -> Result<Option<Target>, Failure> {
        let input = input.path().map_or(Input::Stdin, Input::File);
        self.plot.as_deref().map(|path| Target::new(path, input)).transpose()
    }
}

pub fn rules() -> impl TypedValueParser<Value = Rule> {
    one_of(&["auto", "two-point", "three-point", "spline", "best"])
}

pub fn missing_actions() -> impl TypedValueParser<Value = Missing> {
    one_of(&["error", "skip", "bridge"])
}

/// Lists the words in the help and in completions; the library reads them.
pub fn one_of<C>(words: &'static [&'static str]) -> impl TypedValueParser<Value = C>
where
    C: std::str::FromStr<Err = nlquad::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse::<C>())
}

/// A number, `inf`, or a constant such as `pi/2`.
pub fn number<T: Number>(flag: &str, text: &str) -> Result<T, Failure> {
    T::parse(text).map_or_else(|| Ok(expression(flag, text, &[])?.function::<T>()(&[])), Ok)
}

pub fn expression(flag: &str, text: &str, variables: &[&str]) -> Result<Expression, Failure> {
    Expression::parse(text, variables)
        .map_err(|error| Failure::usage(format_args!("--{flag}: {error}")))
}

/// The entries of a list, between the commas that no parentheses hold.
pub fn entries(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ',' && depth == 0
    })
}

/// An expression may start with a minus, so clap would take a mistyped flag for one.
pub fn no_flag(text: &str) -> Result<String, &'static str> {
    match text.strip_prefix("--") {
        Some(name) if name.starts_with(char::is_alphabetic) => Err("this command has no such flag"),
        _ => Ok(text.into()),
    }
}
