//! How a command ends badly, and what it says on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use nlquad::Error;

#[derive(Debug)]
pub enum Failure {
    /// Bad data, no convergence or a failed check: status 1.
    Data(String),
    /// Bad usage: status 2.
    Usage(String),
    /// The reader of standard output has gone, as `head` does. That is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn data(message: impl Display) -> Self {
        Self::Data(message.to_string())
    }

    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// A fault in the file that a flag names. The flags that its message offers are for the main table.
    pub fn within(self, flag: &str) -> Self {
        match self {
            Self::Data(message) | Self::Usage(message) => {
                let cause = message.split(';').next().filter(|_| message.contains(" --"));
                Self::Data(cause.map_or_else(
                    || format!("{flag}: {message}"),
                    |cause| format!("{flag}: {cause}; correct that file"),
                ))
            }
            Self::ClosedPipe => self,
        }
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Data(message) => (1, message),
            Self::Usage(message) => (2, message),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        say("error", message);
        ExitCode::from(status)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Argument { name, .. } => {
                let dashes = if FLAGS.contains(&name) { "--" } else { "" };
                Self::usage(format_args!("{dashes}{}", as_flags(&error.to_string())))
            }
            Error::Expression { .. } => Self::usage(error),
            _ => Self::data(error),
        }
    }
}

/// The library's options that are flags of the same name.
#[rustfmt::skip]
const FLAGS: &[&str] = &[
    "antiderivative", "average", "background", "bin-size", "covariance", "cumulative", "from peak", "period",
    "digits", "domain", "dx", "family", "from", "head", "initial",
    "inverse", "linear-when", "log-x", "missing", "moment", "nodes", "noise", "origin", "p0", "points", "q",
    "rule", "shape", "sigma", "sort", "steps", "tail", "terms", "to", "weight",
];

/// Spells the options that a message of the library names as the flags that set them.
pub fn as_flags(message: &str) -> String {
    FLAGS.iter().fold(message.into(), |text: String, flag| {
        text.replace(&format!("`{flag}`"), &format!("--{flag}"))
    })
}

/// For writes to standard output. Errors on files get a message that names the file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::data(format_args!("cannot write the output: {error}")),
        }
    }
}

/// Writes a line such as `warning: ...` to standard error.
pub fn say(level: &str, message: impl Display) {
    // `eprintln!` would panic on a closed pipe, and there is nowhere left to report one.
    let _ = writeln!(io::stderr(), "{level}: {message}");
}

pub fn warn(message: impl Display) {
    say("warning", message);
}
