//! Keys, conditions, and values below the limit of quantification.

use serde_json::json;

use crate::{integrate, lines, run, trapezoid};

const PERIODS: &str = "id,period,t,c / 1,1,0,4 / 1,1,3,2 / 1,2,0,3 / 1,2,1,2";

#[test]
fn several_keys() {
    for by in ["--by id,period", "--by id --by period", "--by 1,2,id"] {
        let run = integrate(lines(PERIODS), by);
        assert_eq!(run.gives(&[9.0, 2.5]).quietly().each("group"), ["1/1", "1/2"]);
        assert_eq!(run.each("groups")[1], json!({"id": "1", "period": "2"}));
    }
    let csv = run(trapezoid().args(["--csv", "--by", "id,period"]), lines(PERIODS).as_bytes());
    let rows: Vec<_> = csv.stdout.lines().collect();
    assert!(rows[0].starts_with("group,column,value") && rows[0].ends_with(",by_id,by_period"));
    assert!(rows[2].starts_with("1/2,c,2.5") && rows[2].ends_with(",1,2"));
}

#[test]
fn keys_that_join_alike_stay_apart() {
    let table = lines("a,b,t,c / x/y,z,0,1 / x,y/z,0,2 / x/y,z,1,1 / x,y/z,1,2");
    let run = integrate(table, "--by a,b");
    assert_eq!(run.gives(&[1.0, 2.0]).each("groups")[1], json!({"a": "x", "b": "y/z"}));
}

#[test]
fn conditions() {
    let table = lines("k,t,c / 1,0,1 / 2.0,1,2 / 3,2,4 / 2,3,8 / 1e0,4,16");
    for (flags, area) in [
        ("k=2", 10.0),
        ("k=1.0", 34.0),
        ("k!=1", 9.0),
        ("k=1,3", 25.0),
        ("k!=1,3", 10.0),
        ("k!=1 --where k!=2.0 --where t=2", 0.0),
    ] {
        integrate(&table, &format!("--x t --y c --where {flags}")).gives(&[area]);
    }
    integrate(&table, "--x t --where k=7").fails(1, &["no row", r#""1", "2.0", "3""#]);
    integrate(&table, "--where dose=7").fails(2, &["no column", r#""k""#]);
    integrate(&table, "--where k>1").fails(2, &["COL!=V"]);
}

#[test]
fn text_with_a_comma_is_first_tried_whole() {
    let table = lines("a,b;t;c / p,q;0;1 / p;0;2 / p,q;1;1 / p;1;2 / q;2;2");
    integrate(&table, "--where a,b=p,q").gives(&[1.0]);
    integrate(&table, "--where a,b=q,p").gives(&[4.0]);
    assert_eq!(integrate(&table, "--by a,b").each("group"), ["p,q", "p", "q"]);
}

#[test]
fn rows_that_are_left_out_may_be_damaged() {
    integrate(lines("k,t,c / a,0,1 / b,0,oops / a,1,1 / b,1,1"), "--where k=a")
        .gives(&[1.0])
        .quietly();
}

#[test]
fn below_the_limit() {
    for [a, b, c] in [["BLQ", "<0.5", "ND"], ["<LLOQ", "bql", "n.d."], ["0", "0", "0.0"]] {
        let table = lines(&format!("t,c / 0,{a} / 1,4 / 2,{b} / 4,2 / 6,1 / 8,{c}"));
        for (action, area) in [("standard", 14.0), ("zero", 10.0), ("drop", 12.0)] {
            integrate(&table, &format!("--blq {action}")).gives(&[area]).quietly();
        }
        if a != "0" {
            integrate(&table, "").fails(1, &["--blq"]);
        }
    }
    integrate(lines("t,c / 0,1 / 1,BLQ / 2,1"), "").fails(1, &["line 3", "--blq"]);
    integrate(lines("t,c / 0,1 / <1,2 / 2,1"), "--blq zero").fails(1, &["line 3"]);
}
