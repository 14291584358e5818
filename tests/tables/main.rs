//! Tables as people save them, read through the command.
//!
//! Areas are by the trapezoid rule on numbers that are exact in binary, so they are worked out on
//! paper and compared for equality.

#![cfg(feature = "cli")]

mod advice;
mod choices;
mod columns;
mod containers;
mod damage;
mod layouts;
mod limits;
mod output;
mod properties;
mod reference;
mod shapes;
mod spellings;
mod times;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

#[derive(Debug)]
struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

fn nlquad() -> Command {
    Command::new(env!("CARGO_BIN_EXE_nlquad"))
}

fn trapezoid() -> Command {
    let mut command = nlquad();
    command.args(["integrate", "--rule", "two-point", "--family", "linear"]);
    command
}

fn run(command: &mut Command, input: &[u8]) -> Run {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A refusal may come before all is written.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn integrate(table: impl AsRef<[u8]>, flags: &str) -> Run {
    run(trapezoid().arg("--json").args(flags.split_whitespace()), table.as_ref())
}

/// A table whose lines are written with ` / ` between them.
fn lines(table: &str) -> String {
    table.replace(" / ", "\n") + "\n"
}

fn scratch_file(name: &str, content: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("tables-{name}"));
    std::fs::write(&path, content).unwrap();
    path
}

impl Run {
    /// One key of each curve that has an area.
    #[track_caller]
    fn each(&self, key: &str) -> Vec<Value> {
        let curves: Vec<Value> =
            serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:#?}"));
        let good = curves.iter().filter(|curve| !curve["value"].is_null());
        good.map(|curve| curve[key].clone()).collect()
    }

    #[track_caller]
    fn gives(&self, areas: &[f64]) -> &Self {
        assert_eq!(self.status, Some(0), "{self:#?}");
        assert_eq!(self.each("value"), areas, "{self:#?}");
        self
    }

    #[track_caller]
    fn names(&self, columns: &[&str]) -> &Self {
        assert_eq!(self.each("column"), columns, "{self:#?}");
        self
    }

    #[track_caller]
    fn quietly(&self) -> &Self {
        assert_eq!(self.stderr, "");
        self
    }

    #[track_caller]
    fn says(&self, phrases: &[&str]) -> &Self {
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no {phrase:?} in {self:#?}");
        }
        self
    }

    #[track_caller]
    fn fails(&self, status: i32, phrases: &[&str]) -> &Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self.says(phrases)
    }
}

/// Each table spells x = 0, 1, 3 and y = 8, 4, 2, and names y as given.
#[track_caller]
fn all_read_alike(tables: &[&str], name: &str) {
    for table in tables {
        println!("{table:?}");
        integrate(table, "").gives(&[12.0]).names(&[name]).quietly();
    }
}
