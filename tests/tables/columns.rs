//! Choosing x, the curves, their errors and the groups.

use crate::{integrate, run, scratch_file, trapezoid};

const TABLE: &str = "Time (h),A,b\n0,8,2\n1,4,2\n";

#[test]
fn by_default_the_first_is_x_and_the_others_are_curves() {
    integrate(TABLE, "").gives(&[6.0, 2.0]).names(&["A", "b"]).quietly();
}

#[test]
fn a_later_column_that_is_named_like_x_is_pointed_out() {
    integrate("dose,Time\n0,8\n1,4\n", "").gives(&[6.0]).says(&["--x Time"]);
    integrate("dose,Time\n0,8\n1,4\n", "--x dose").gives(&[6.0]).quietly();
}

#[test]
fn by_name_in_any_case_or_by_number() {
    for flags in ["--y b a", "--y B,A", "--y b --y a", "--x TIME --y 3 2", "--x 1 --y 3,A"] {
        integrate(TABLE, flags).gives(&[2.0, 6.0]).names(&["b", "A"]);
    }
    integrate("y,t\n8,0\n4,1\n", "--y y").gives(&[6.0]);
    integrate("t,a,A\n0,8,2\n1,4,2\n", "--y A").gives(&[2.0]);
    integrate("t,\"a,b\",a,b\n0,8,1,1\n1,4,1,1\n", "--y a,b").gives(&[6.0]);
    integrate("t,3,2\n0,8,2\n1,4,2\n", "--y 2").gives(&[6.0]).says(&["position", "--y 3"]);
}

#[test]
fn a_column_that_cannot_be_found() {
    integrate(TABLE, "--y c").fails(2, &["\"c\"", "2 \"A\", 3 \"b\""]);
    integrate(TABLE, "--x 0").fails(2, &["--x"]);
    integrate("0,8\n1,4\n", "--y 3").fails(2, &["no header", "1 to 2"]);
    integrate("t,y,y\n0,8,2\n1,4,2\n", "--y y").fails(2, &["column 2 or 3"]);
    integrate(TABLE, "--by b --y b").fails(2, &["groups"]);
}

#[test]
fn file_may_follow_the_curves() {
    let path = scratch_file("after y (copy 2)", TABLE);
    for flags in [&["--y", "b", "a"][..], &["--y", "b,a"]] {
        run(trapezoid().arg("--json").args(flags).arg(&path), b"").gives(&[2.0, 6.0]);
        run(trapezoid().arg("--json").arg(&path).args(flags), b"").gives(&[2.0, 6.0]);
    }
    integrate(TABLE, "--y b -").gives(&[2.0]);
    integrate(TABLE, "--y b absent.csv").fails(1, &["cannot read absent.csv"]);
}

#[test]
fn a_single_column_is_y() {
    integrate("8\n4\n2\n", "--dx 0.5").gives(&[4.5]).names(&["1"]);
    integrate("y\n8\n4\n2\n", "--dx -0.5").gives(&[-4.5]).names(&["y"]);
    integrate("y\n8\n4\n2\n", "").fails(2, &["--dx"]);
    integrate("8,4,2\n", "--dx 1").fails(1, &["one row"]);
    for step in ["soon", "inf", "NA", "1,250"] {
        integrate("8\n4\n", &format!("--dx {step}")).fails(2, &["--dx", step]);
    }
}

#[test]
fn a_text_column_is_no_curve() {
    let table = "rat,t,y\na,0,8\na,1,4\n";
    integrate(table, "").gives(&[6.0]).names(&["y"]).says(&["--by rat"]);
    integrate(table, "--y rat").fails(1, &["line 2", "\"a\"", "--by rat"]);
    integrate("t,a,b\n0 min,8,1\n1 min,4,2\n", "").fails(1, &["line 2", "0 min", "units"]);
}

#[test]
fn groups_need_not_be_adjacent() {
    let table = "t,y,rat\n0,8,Rat 2\n0,1,Rat 1\n1,4,Rat 2\n0,5,3\n1,1,Rat 1\n3,2,Rat 2\n1,5,3\n";
    let run = integrate(table, "--by RAT");
    run.gives(&[12.0, 1.0, 5.0]).quietly();
    assert_eq!(run.each("group"), ["Rat 2", "Rat 1", "3"]);
}

#[test]
fn labels_of_any_kind() {
    for label in ["S1", "x", "control", "Day 1", "Rat #1", "10mg", "2024-01-31", "NA"] {
        for (header, gap) in [("g,t,y\n", ""), ("", ""), ("", "\n")] {
            let table =
                format!("{header}{label},0,8\n{label},1,4\n{gap}2,0,3\n2,1,1\n3,0,1\n3,1,1\n");
            integrate(table, "--by 1").gives(&[6.0, 2.0, 1.0]);
        }
        integrate(format!("g,t,y\n{label},0,8\n{label},1,4\n"), "--by g").gives(&[6.0]);
    }
}

/// The weights of two samples a step of 2 apart are 1 and 1, so sigma is a hypotenuse.
#[test]
fn one_sigma_for_all_curves_or_one_for_each() {
    let table = "t,a,da,b,db\n0,8,3,2,5\n2,4,4,2,12\n";
    assert_eq!(integrate(table, "--sigma da,db").names(&["a", "b"]).each("sigma"), [5.0, 13.0]);
    assert_eq!(integrate(table, "--y a b --sigma db").each("sigma"), [13.0, 13.0]);
    integrate(table, "--y a --sigma da --sigma db").fails(2, &["--sigma"]);
}

#[test]
fn a_column_of_times_is_no_curve() {
    let table = "when,y,z\n2024-01-30,8,1\n2024-01-31,4,1\n";
    integrate(table, "--dx 1").gives(&[6.0, 1.0]);
    integrate(table, "--x y --y when").fails(1, &["line 2", "2024-01-30"]);
}
