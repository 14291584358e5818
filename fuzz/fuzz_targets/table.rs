//! Any bytes are read or refused without a panic, and the same table reads alike by either route.
//! The first byte chooses the flags.

#![no_main]
#![allow(dead_code, unused_imports, unused_macros, reason = "only part of the command is used")]

#[path = "../../src/scalar/digits.rs"]
mod digits;
#[path = "../../src/bin/nlquad/failure.rs"]
mod failure;
#[path = "../../src/bin/nlquad/output.rs"]
mod output;
#[path = "../../src/bin/nlquad/precision.rs"]
mod precision;
#[path = "../../src/bin/nlquad/table/mod.rs"]
mod table;

use std::sync::LazyLock;

use clap::Parser;
use table::{Abscissae, InputArguments, Remarks};

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    input: InputArguments,
}

const FLAGS: [&str; 32] = [
    "",
    "--dx 1",
    "--by 1",
    "--by g --x t --y y",
    "--by 2 --dx 1",
    "--x 2 --y 1",
    "--y 2,3 --sigma 4",
    "--separator space",
    "--separator none --dx 1",
    "--separator semicolon --decimal comma",
    "--separator comma --decimal point --by 3",
    "--header yes",
    "--header no --skip 1",
    "--last-line 3",
    "--encoding shift_jis",
    "--encoding utf-8",
    "--by 1,2",
    "--where 1=1,a --where 2!=0",
    "--rows",
    "--rows --dx 1",
    "--rows --by 1 --blq standard",
    "--pairs",
    "--block 1",
    "--block 2 --by 1",
    "--time-unit d",
    "--date-order mdy --by 2",
    "--clock",
    "--blq drop --dx 1",
    "--blq zero --sigma 3",
    "--sheet 1",
    "--sheet 2 --decimal comma",
    "--rows --header yes --time-unit h",
];

static ARGUMENTS: LazyLock<[InputArguments; 32]> = LazyLock::new(|| {
    FLAGS.map(|flags| {
        Arguments::parse_from(["nlquad"].into_iter().chain(flags.split_whitespace())).input
    })
});

/// Each curve written out, or `None` for what is refused.
fn read(bytes: &[u8], choice: usize) -> Option<Vec<Option<String>>> {
    let arguments = &ARGUMENTS[choice];
    let step = FLAGS[choice].contains("--dx").then_some(1.0);
    let source = arguments.reading().source("input", bytes, &mut Vec::new()).ok()?;
    let dataset =
        table::read_source::<f64>(source, arguments, step, &mut Remarks::default()).ok()?;
    let curves = dataset.curves().map(|curve| {
        let curve = curve.ok()?;
        let x: Vec<_> = (0..curve.y.len()).map(|index| curve.abscissa(index)).collect();
        let sigma = curve.sigma.as_ref().unwrap_or(&curve.y);
        assert!(x.len() == sigma.len());
        assert!(!matches!(&curve.x, Abscissae::Values(own) if own.len() != x.len()));
        assert!(!curve.y.iter().chain(&**sigma).any(|value| value.is_infinite()));
        let lines: Vec<_> = (0..=x.len()).map(|index| curve.line(index)).collect();
        assert!(lines.is_sorted());
        let keys: Vec<_> = curve.keys().collect();
        Some(format!("{keys:?} {x:?} {:?} {sigma:?} {lines:?}", curve.y))
    });
    let curves: Vec<_> = curves.collect();
    assert!(!curves.is_empty());
    Some(curves)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let choice = usize::from(choice) % FLAGS.len();
    let curves = read(bytes, choice);
    // A last row without a line end is split into cells; with one, it may take the short way.
    // But a lone x without one was cut off.
    let is_cut = || {
        let last = bytes.rsplit(|byte| b"\r\n".contains(byte)).next().unwrap_or(bytes);
        last.split(|byte| b",;\t|".contains(byte))
            .filter(|cell| cell.iter().any(u8::is_ascii_alphanumeric))
            .count()
            < 2
    };
    if bytes.is_ascii() && !bytes.contains(&0) && !is_cut() {
        assert_eq!(curves, read(&[bytes, b"\n"].concat(), choice));
    }
});
