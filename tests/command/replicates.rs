//! `--average`, `--covariance` and `--period`.

use serde_json::Value;

use crate::integrate::{assert_close, json, run};

const TRAPEZOID: &str = "--rule two-point --family linear";
const POOLED: &str = "t,c\n0,0\n0,0\n1,10\n1,6\n2,3\n2,5\n4,1\n4,3\n";
const LABELLED: &str = "t,c,animal\n0,0,A\n0,0,B\n1,10,A\n1,6,B\n2,3,A\n2,5,B\n4,1,A\n4,3,B\n";

#[test]
fn replicates_are_jumps_with_a_warning_until_they_are_averaged() {
    for table in [POOLED, LABELLED] {
        for rule in [TRAPEZOID, "", "--rule spline", "--sort --rule two-point"] {
            let found = run(rule, table);
            assert_eq!(found.err.matches("--average").count(), 1, "{rule}: {}", found.err);
        }
        assert_close(&json(TRAPEZOID, table)[0]["value"], 15.5);
        let mean = &json(&format!("{TRAPEZOID} --average"), table)[0];
        assert_close(&mean["value"], 16.0);
        assert_close(&mean["sigma"], 2.692_582_403_567_252);
    }
    let in_turn = "animal,t,c\nA,0,0\nA,1,10\nA,2,3\nA,4,1\n\nB,0,0\nB,1,6\nB,2,5\nB,4,3\n";
    let rows = "id,0,1,2,4\nA,0,10,3,1\nB,0,6,5,3\n";
    for (flags, table) in
        [("--replicate animal", LABELLED), ("--replicate animal", in_turn), ("--rows", rows)]
    {
        let all = json(&format!("{TRAPEZOID} --average {flags}"), table);
        assert_eq!((all.as_array().unwrap().len(), &all[0]["group"]), (1, &Value::Null));
        assert_close(&all[0]["value"], 16.0);
        assert_close(&all[0]["sigma"], 0.5);
    }
}

#[test]
fn a_staircase_and_a_second_bolus_stay_silent() {
    for table in
        ["t,y\n0,1\n1,1\n1,3\n2,3\n2,2\n3,2\n3,5\n4,5\n", "t,y\n0,8\n1,4\n2,2\n2,10\n3,5\n4,2.5\n"]
    {
        assert_eq!(run(TRAPEZOID, table).err, "");
    }
}

#[test]
fn groups_bins_and_single_replicates() {
    let rows = "dose,id,0,1\nlow,a,1,1\nhigh,b,10,10\nlow,c,3,3\nhigh,d,30,30\nlow,e,5,5\nlow,f,7,7\nlow,g,99,99\n";
    let found = run(&format!("{TRAPEZOID} --json --rows --by dose --average --bin-size 2"), rows);
    let all: Value = found.out.parse().unwrap();
    assert_eq!([&all[0]["groups"]["dose"], &all[1]["group"]], ["low", "high"]);
    [("value", 4.0), ("sigma", 2.0)]
        .into_iter()
        .for_each(|(key, value)| assert_close(&all[0][key], value));
    assert_eq!((&all[1]["value"], &all[1]["sigma"]), (&20.0.into(), &Value::Null));
    assert!(
        found.err.contains("left out: 1") && found.err.contains("only one replicate"),
        "{}",
        found.err
    );

    for (flags, table, status, words) in [
        ("--average --sigma c", POOLED, 2, "--sigma"),
        ("--bin-size 2", POOLED, 2, "--average"),
        ("--replicate animal", LABELLED, 2, "--average"),
        ("--average --bin-size 3", POOLED, 1, "--bin-size"),
        ("--average", "t,c\n0,1\n0,2\n1,NA\n1,4\n", 1, "line 4: y is missing"),
        (
            "--average --replicate id",
            "id,t,c\na,0,1\na,1,2\nb,0,1\nb,0,3\n",
            1,
            "line 5: this x occurs twice",
        ),
        ("--period 3", "t,c\n0,4\n2,1\n4,1\n", 1, "line 4: x is 4"),
        ("--period 0", POOLED, 2, "--period"),
        ("--period 8", POOLED, 1, "--average"),
    ] {
        let found = run(flags, table);
        assert!(found.status == status && found.err.contains(words), "{flags}: {}", found.err);
    }
}

#[test]
fn a_covariance_is_read_as_tables_save_it() {
    let with = |matrix: &str, flags: &str| {
        std::fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/covariance.svg"), matrix).unwrap();
        run(&format!("{TRAPEZOID} --json --covariance covariance.svg {flags}"), "0,8\n2,4\n4,2\n")
    };
    for matrix in [
        "9 3 0\n3 4 1\n0 1 1\n",
        "# C\n9,0;3,0;0,0\n3,0;4,0;1,0\n0,0;1,0;1,0\n",
        ",0,1,2\n0,9,3,0\n1,3,4,1\n2,0,1,1\n",
        "0,1,2\n9,3,0\n3,4,1\n0,1,1\n",
        "a,b,c\n9,3,0\n3,4,1\n0,1,1\n",
        ",a,b,c\na,9,3,0\nb,3,4,1\nc,0,1,1\n",
    ] {
        let found = with(matrix, "");
        assert_eq!(found.status, 0, "{matrix}: {}", found.err);
        assert_close(&found.out.parse::<Value>().unwrap()[0]["sigma"], 42_f64.sqrt());
    }
    for (matrix, flags, status, words) in [
        ("9 3\n3 4\n", "", 1, "give 3 rows of 3"),
        ("9 3 0\n2 4 1\n0 1 1\n", "", 1, "row 1, column 2 differs"),
        ("9 3 0\n3 -4 1\n0 1 1\n", "", 1, "negative variance"),
        ("9 3 0\n3 4x 1\n0 1 1\n", "", 1, "--covariance: line 2"),
        ("9 3 0\n3 4 1\n0 1 1\n", "--plot covariance.svg", 2, "input"),
    ] {
        let found = with(matrix, flags);
        assert!(found.status == status && found.err.contains(words), "{matrix}: {}", found.err);
    }
}
