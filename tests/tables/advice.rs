//! What a careful reader would suspect, and what they would not.

use crate::{integrate, lines};

#[test]
fn a_column_that_parts_the_curves_is_named() {
    let table = lines("id,period,t,c / 1,1,0,4 / 1,1,3,2 / 1,2,0,3 / 1,2,1,2");
    let run = integrate(&table, "--by id --x t --y c");
    assert!(!run.fails(1, &["--by id,period"]).stderr.contains("--sort"));
    integrate(&table, "--by id --x t --y c --sort").says(&["--by id,period"]);
    let side_by_side = lines("t,kind,c / 0,a,1 / 0,b,9 / 1,a,2 / 1,b,8 / 2,a,1 / 2,b,7");
    integrate(side_by_side, "--y c").says(&["repeats", "--by kind"]);
}

#[test]
fn a_jump_between_periods_is_no_alarm() {
    let table = lines("t,dose,c / 0,1,4 / 1,1,2 / 1,2,6 / 2,2,3 / 2,3,7 / 3,3,3");
    integrate(table, "--y c").gives(&[12.5]).quietly();
}

#[test]
fn dose_rows() {
    let table = lines(
        "ID,TIME,AMT,DV,EVID / 1,0,100,0,1 / 1,1,0,8,0 / 1,2,0,4,0 / 1,3,100,0,1 / 1,4,0,6,0",
    );
    integrate(&table, "--by ID --x TIME --y DV").gives(&[15.0]).says(&["--where EVID=0"]);
    integrate(&table, "--by ID --x TIME --y DV --where EVID=0").gives(&[16.0]).quietly();
}

#[test]
fn a_constant_taken_for_x() {
    let table = lines("id,weight,time,conc / 1,70,0,4 / 1,70,1,2");
    integrate(table, "--by id").fails(1, &["--x time"]);
}

#[test]
fn a_group_of_one_row() {
    integrate(lines("g,t,c / a,0,4 / a,1,2 / b,0,1"), "--by g")
        .gives(&[3.0, 0.0])
        .says(&["group b", "one sample"]);
}

#[test]
fn a_row_of_conditions() {
    let table = lines("nm,a,b / 0,25,37 / 400,1,2 / 401,2,3 / 402,3,4");
    integrate(&table, "").says(&["line 2", "--skip 2"]);
    integrate(&table, "--skip 2").gives(&[4.0, 6.0]).quietly();
    let without_x = table.replace("\n0,", "\n,");
    integrate(without_x, "").gives(&[4.0, 6.0]).says(&["line 2", "conditions"]);
}

#[test]
fn small_things_are_read() {
    integrate(lines("8 / 4 / 2"), "--dx 1/4").gives(&[2.25]).quietly();
    for (name, label) in [
        ("cp932", &b"\x94\x5a\x93\x78"[..]),
        ("cp936", b"\xc5\xa8\xb6\xc8"),
        ("cp949", b"\xb3\xf3\xb5\xb5"),
        ("euc_kr", b"\xb3\xf3\xb5\xb5"),
        ("utf-8-sig", "濃度".as_bytes()),
    ] {
        let table = [b"t,", label, b"\n0,8\n1,4\n"].concat();
        let expected = match name {
            "cp936" => "浓度",
            "cp949" | "euc_kr" => "농도",
            _ => "濃度",
        };
        integrate(table, &format!("--encoding {name}")).gives(&[6.0]).names(&[expected]).quietly();
    }
    integrate("an instrument\0's title\nt,y\n0,8\n1,4\n", "--skip 1").gives(&[6.0]).quietly();
    integrate(lines("id,t,y / 1a,0,8 / 1b,1,4 / 2a,3,2"), "").gives(&[12.0]);
}
