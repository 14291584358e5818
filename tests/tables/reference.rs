//! Other people's files, as they are.

use std::path::Path;

use crate::{run, trapezoid};

/// Compares with a trapezoid sum over the lines where each file's own notes say that its data is.
fn check(name: &str, flags: &[&str], first_line: usize, [x, y]: [usize; 2]) {
    let path = Path::new(&std::env::var("NLQUAD_REFERENCE_DATA").unwrap()).join(name);
    let text = std::fs::read_to_string(&path).unwrap();
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = text.lines().skip(first_line - 1).map(numbers).collect();
    let panel = |rows: &[Vec<f64>]| (rows[1][x] - rows[0][x]) * (rows[0][y] + rows[1][y]) / 2.0;
    let expected: f64 = rows.windows(2).map(panel).sum();

    let run = run(trapezoid().args(["--json", "--cumulative"]).args(flags).arg(path), b"");
    let area = run.quietly().each("value")[0].as_f64().unwrap();
    assert!((area / expected - 1.0).abs() < 4.0 * f64::EPSILON, "{name}: {area}, {expected}");
    assert_eq!(run.each("cumulative")[0].as_array().unwrap().len(), rows.len());
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn photon_counts_as_the_instrument_saves_them() {
    check("atto550-decay.txt", &[], 11, [0, 1]);
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn nist_files() {
    for name in ["Lanczos1.dat", "Lanczos3.dat", "MGH17.dat"] {
        check(name, &["--x", "2", "--y", "1"], 61, [1, 0]);
    }
}

/// Each answer is published to the digits given here.
#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn tables_as_their_owners_saved_them() {
    let folder = Path::new(&std::env::var("NLQUAD_REFERENCE_DATA").unwrap()).join("tables");
    let read = |words: &str| {
        run(trapezoid().current_dir(&folder).arg("--json").args(words.split_whitespace()), b"")
    };
    let (warfarin, rats) = (
        "warfarin.csv --by id --x time --y dv",
        "rat-study.csv --by USUBJID,PCSPEC --x AFRLT --y Concentration --where PCSPEC=Plasma",
    );
    for (words, curve, answer, within) in [
        (&*format!("{warfarin} --where dvid=1"), 0, 492.0, 1e-12),
        (&format!("{warfarin} --where dvid=2"), 0, 4506.0, 1e-12),
        (&format!("{rats} --blq standard"), 0, 1213.3158, 1e-12),
        (&format!("{rats} --blq zero"), 0, 1260.304875, 1e-12),
        ("nanodrop.txt --rows", 0, -0.410525, 1e-15),
        ("nanodrop.txt --rows", 1, -0.50445, 1e-15),
        ("solar-power.csv --time-unit h", 0, 69224.7719063, 5e-8),
        ("gen5-kinetic.txt --y A1", 0, -303.12, 1e-12),
        ("rigol.csv", 0, 1.94016e-6, 1e-20),
        ("cary.csv", 0, -2292.62277252, 5e-9),
        ("cary.csv --y 600LP1", 0, -4595.34656521, 5e-9),
        ("growth.xlsx --sheet OD --y 2", 0, 12.15825, 1e-14),
        ("growth.xlsx --sheet GFP --y 2", 0, 18400.0, 0.0),
    ] {
        let run = read(words);
        let area = run.each("value")[curve].as_f64().unwrap();
        assert!(run.status == Some(0) && (area - answer).abs() <= within, "{words}: {area}");
    }
    read(&format!("{warfarin} --missing skip")).says(&["--where dvid="]);
    read("infrared.jdx").fails(1, &["JCAMP-DX"]);
}
