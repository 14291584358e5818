//! The `nlquad` command.

mod compare;
mod completions;
mod curves;
mod decompose;
#[path = "../../scalar/digits.rs"]
mod digits;
mod failure;
mod family;
mod flags;
mod function;
mod integrate;
mod measure;
mod output;
mod parameters;
mod plot;
mod precision;
mod table;
mod verify;
mod weights;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Integrate samples and functions that decay or grow like an exponential.
#[derive(Parser)]
#[command(name = "nlquad", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  nlquad integrate decay.csv
  nlquad function \"1/(exp(x)-1)\" 1.5 2
  nlquad weights 5

Exit status: 0; 1 for bad data, no convergence or a failed check; 2 for bad usage.";

#[derive(Subcommand)]
enum Command {
    /// Areas under the curves in a table
    Integrate(Box<integrate::Arguments>),
    /// The integral of an expression in x, to any number of digits
    Function(function::Arguments),
    /// Newton-Cotes weights for N points on [0, 1]
    Weights(weights::Arguments),
    /// Check a two-point mean against the paper's identities, by automatic differentiation
    Verify(verify::Arguments),
    /// Compare the non-linear rules with the trapezoid and Simpson's rule
    Compare(compare::Arguments),
    /// Find the rates and amplitudes of a sum of decaying exponentials
    Decompose(Box<decompose::Arguments>),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Integrate(arguments) => integrate::run(arguments),
        Command::Function(arguments) => function::run(&arguments),
        Command::Weights(arguments) => weights::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Decompose(arguments) => decompose::run(arguments),
        Command::Completions(arguments) => completions::run(&arguments),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
