//! Damage is reported with its place, and never skipped.

use crate::{integrate, run, trapezoid};

#[test]
fn a_typo_in_the_first_row_is_no_header() {
    for (table, flags, place, cell) in [
        ("0,125O.5\n1,4\n2,2\n", "", "line 1, column 2", "125O.5"),
        ("t,y\n0,125O.5\n1,4\n2,2\n", "", "line 2, column 2", "125O.5"),
        ("t,y\ns,V\n0,125O.5\n1,4\n", "", "line 3, column 2", "125O.5"),
        ("125O.5\n4\n2\n", "--dx 1", "line 1, column 1", "125O.5"),
        ("y\nO.5\n4\n2\n", "--dx 1", "line 2, column 1", "O.5"),
        ("y\nabout 12\n4\n2\n", "--dx 1", "line 2", "about 12"),
        ("t y\n***** *****\n1 4\n2 2\n", "", "line 2, column 1", "*****"),
        ("day,y\n2024-01-30,none\n2024-01-31,4\n", "--dx 1", "line 2, column 2", "none"),
        ("O,8\n1,4\n2,2\n", "", "line 1, column 1", "\"O\""),
        ("t,y\n1O,2O\n1,4\n2,2\n", "", "line 2, column 1", "1O"),
        ("t,y\npre,BLQ\n1,4\n2,2\n", "", "line 2, column 1", "pre"),
        ("t,y\n0,<0.5\n1,4\n2,2\n", "", "line 2, column 2", "<0.5"),
        ("g,t,y\na,nil,none\na,1,4\na,2,2\n", "--by g", "line 2, column 2", "nil"),
    ] {
        integrate(table, flags).fails(1, &[place, cell]);
    }
}

#[test]
fn cells_that_are_no_numbers() {
    for cell in ["1.2.3", "12%", "4 mg", "1e", "--4", "(4)", "4-", "0x10", "#DIV/0!", "-", "1 2"] {
        let run = integrate(format!("t;y\n0;8\n1;{cell}\n2;2\n"), "--missing skip");
        run.fails(1, &["line 3, column 2 (\"y\")", &format!("\"{cell}\"")]);
    }
    integrate("t,y\n0,8\n1,-Inf\n2,2\n", "").fails(1, &["line 3", "infinite"]);
    integrate("t,y\n0,8\n1,1e999\n2,2\n", "").fails(1, &["line 3", "too large"]);
}

#[test]
fn a_number_that_underflows_is_reported() {
    for cell in ["1e-400", "1,5E-400", "0.1234-400", "\"-2d-999\""] {
        let run = integrate(format!("t;y\n0;8\n1;4\n2;{cell}\n"), "");
        run.gives(&[8.0]).says(&["line 4, column 2 (\"y\")", "read as 0", "--digits"]);
    }
    integrate("t,y\n0,8\n1,4\n2,0.000E-400\n3,5e-324\n", "").gives(&[8.0]).quietly();
    integrate("8\n4\n", "--dx 1e-400").fails(2, &["--dx", "too small"]);
}

#[test]
fn timestamps_that_lose_their_steps_are_reported() {
    let table = |x: [&str; 2]| format!("t,y\n{},8\n{},4\n", x[0], x[1]);
    // Doubles near 1.7e18 are 256 apart.
    let nanoseconds = table(["1700000000000000001", "1700000000000001001"]);
    integrate(&nanoseconds, "").gives(&[6.0 * 1024.0]).says(&["subtract the first x"]);
    integrate(table(["-1700000000.002", "-1700000000.001"]), "").says(&["subtract the first x"]);
    let groups = "g,t,a,b\nA,0,8,8\nA,1,4,4\nB,1700000000.001,8,8\nB,1700000000.002,4,4\n";
    let run = integrate(groups, "--by g");
    assert_eq!(run.says(&["group B, column t: x lies"]).stderr.lines().count(), 1);
    // Whole numbers below 2^53 are exact, and long steps keep most of their digits.
    integrate(table(["1700000000000001", "1700000000000002"]), "").gives(&[6.0]).quietly();
    integrate(table(["1700000000.5", "1700000100.5"]), "").gives(&[600.0]).quietly();
    if cfg!(feature = "mpfr") {
        assert_eq!(integrate(&nanoseconds, "--digits 5").quietly().each("value"), ["6000.0"]);
        integrate(table(["1e30", "1000000000000000000000000000000.1"]), "--digits 100")
            .says(&["subtract the first x"]);
    }
}

#[test]
fn a_spreadsheets_error_is_no_comment() {
    for cell in ["#REF!", "#WERT!", "#NAME?", "#NV", "#####"] {
        integrate(format!("t;y\n0;8\n{cell};4\n2;2\n"), "").fails(1, &["line 3"]);
    }
}

#[test]
fn rows_of_the_wrong_shape() {
    for (table, phrase) in [
        ("t,y\n0\n1,4\n2,2\n", "line 2"),
        ("t,y\n0,8,5\n1,4\n2,2\n", "line 2"),
        ("t,y\n0,8\n1,4\n2", "line 4"),
        ("t a b\n0 8 1\n1 4\n2 2 1\n", "line 3"),
        ("t,y\n0,8\nlamp changed\n1,4\n", "line 3"),
        ("t,y\n0,8\nlamp,changed\n1,4\n", "line 3"),
        ("t,y\n0,8,5\n1,4,5\n2,2,5\n", "2 names"),
        ("t,y,note\n0,8,a\n1,4,\"\n2,2,\"\n3,1,b\n", "line 3"),
    ] {
        integrate(table, "--missing skip").fails(1, &[phrase]);
    }
    integrate("t,y,note\n0,8\n1,4,fine\n", "").gives(&[6.0]);
}

#[test]
fn lines_are_the_files_own() {
    let top = "Title\r\n\r\ng,t,y,note\r\n# comment\r\na,0,8,\"two\r\nlines\"\r\nb,0,1,\r\n\r\n";
    for (row, phrase) in [("a,1,oops,", "oops"), ("a,1,NA,", "--missing")] {
        let table = format!("{top}{row}\r\nb,1,1,\r\na,2,2,\r\n");
        for flags in ["--by g", "--by g --skip 2"] {
            integrate(&table, flags).fails(1, &["line 9", phrase]);
        }
    }
}

#[test]
fn one_bad_group_does_not_hide_the_others() {
    for row in ["b,1,4O", "b,l,4", "b,1", "b,1,4,4", "b,1,NA"] {
        let run = integrate(format!("g,t,y\na,0,8\nb,0,8\n{row}\na,1,4\nc,0,2\nc,1,2\n"), "--by g");
        run.fails(1, &["line 4"]);
        assert_eq!(run.each("value"), [6.0, 2.0]);
    }
    integrate("g,t,y\na,0,8\n,1,4\n", "--by g").fails(1, &["line 3", "group"]);
}

#[test]
fn one_bad_column_does_not_hide_the_others() {
    let table = "t,a,b\n0,8,1\n1,4,l\n";
    assert_eq!(integrate(table, "").fails(1, &["line 3, column 3"]).each("value"), [6.0]);
    integrate(table, "--y a").gives(&[6.0]).quietly();
}

#[test]
fn input_that_is_no_table() {
    let inputs: [(&[u8], &str); 9] = [
        (b"", "empty"),
        (b"t,y\n", "below its header"),
        (b"t,y\n0s,8V\n1s,4V\n", "without units"),
        (b"PK\x03\x04\x14\0\x06\0[Content_Types].xml", "as CSV"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "workbook"),
        (b"\x1F\x8B\x08\0", "gzip -dc"),
        (b"\xFF\xFE\0\0t\0\0\0", "UTF-32"),
        (b"t,y\n0,8\n1,\0\0\0\n", "line 3"),
        (b"{\"t\": [0, 1, 3]}", "JSON"),
    ];
    for (input, phrase) in inputs {
        integrate(input, "").fails(1, &[phrase]);
    }
    run(trapezoid().arg("absent.csv"), b"").fails(1, &["absent.csv"]);
    run(trapezoid().arg(env!("CARGO_TARGET_TMPDIR")), b"").fails(1, &["folder"]);
}
