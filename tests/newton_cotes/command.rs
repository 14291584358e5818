use std::process::{Command, Output};

use serde_json::{Value, json};

fn weights(arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nlquad"));
    command.arg("weights").args(arguments.split(' ')).output().unwrap()
}

#[test]
fn json_holds_fractions_or_decimals() {
    let parse = |arguments| serde_json::from_slice::<Value>(&weights(arguments).stdout).unwrap();
    let boole = parse("5 --json");
    assert_eq!(boole["weights"], json!(["7/90", "16/45", "2/15", "16/45", "7/90"]));
    assert_eq!(boole["alphas"], json!(["-31/45", "32/45", "4/15", "32/45"]));
    assert_eq!((&boole["degree"], &boole["error_constant"]), (&json!(5), &json!("-1/1935360")));
    assert_eq!(parse("3 --json --digits 500")["weights"][1], format!("0.{}7", "6".repeat(499)));
}

#[test]
fn csv_is_the_table_alone_and_the_warning_goes_to_standard_error() {
    let simpson = weights("3 --csv");
    assert_eq!(simpson.stdout, b"k,weight,alpha\n0,1/6,-1/3\n1,2/3,4/3\n2,1/6,\n");
    assert!(simpson.stderr.is_empty());
    let nine = weights("9 --csv");
    assert!(nine.status.success() && nine.stderr.starts_with(b"warning: 3 of the 9 weights"));
}

#[test]
fn limits_are_usage_errors_that_state_the_limit() {
    for (arguments, limit) in [
        ("1", "2 to 1001"),
        ("18446744073709551615 --digits 9", "2 to 1001"),
        ("5 --digits 100001", "100000"),
        ("1001 --digits 100000", "9990 digits"),
        ("-3", "invalid"),
    ] {
        let output = weights(arguments);
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(limit), "{arguments}");
    }
}

#[test]
fn open_rules_and_any_nodes() {
    let parse = |arguments| serde_json::from_slice::<Value>(&weights(arguments).stdout).unwrap();
    // Abramowitz and Stegun, 25.4.22 and 25.4.24: 28 h⁵/90 for h = 1/4, and 41 h⁷/140 for h = 1/6.
    let milne = parse("3 --open --json");
    assert_eq!(milne["weights"], json!(["2/3", "-1/3", "2/3"]));
    assert_eq!(
        [&milne["alphas"], &milne["degree"], &milne["error_constant"]],
        [&Value::Null, &json!(3), &json!("7/23040")]
    );
    let five = parse("5 --open --json");
    assert_eq!(five["weights"], json!(["11/20", "-7/10", "13/10", "-7/10", "11/20"]));
    assert_eq!(five["error_constant"], format!("41/{}", 140 * 6_i64.pow(7)));

    let uneven = parse("--nodes 1,0,0.25 --json");
    assert_eq!(uneven["weights"], json!(["5/18", "-1/6", "8/9"]));
    assert_eq!([&uneven["degree"], &uneven["error_constant"]], [&json!(2), &Value::Null]);
    // Radau's two points.
    assert_eq!(parse("--nodes 1/3,1 --json")["degree"], 2);
    let (nodes, closed) = (parse("--nodes 0,1/6,1/3,1/2,2/3,5/6,1 --json"), parse("7 --json"));
    assert!(
        ["weights", "degree", "error_constant", "amplification"]
            .iter()
            .all(|key| nodes[key] == closed[key])
    );
    for bad in [
        "--nodes 0,0",
        "--nodes 0,2",
        "--nodes 1/0",
        "--nodes 0,,1",
        "--nodes 1e-9999,1",
        "--nodes inf",
        "0 --open",
        "3 --nodes 0,1",
    ] {
        assert_eq!(weights(bad).status.code(), Some(2), "{bad}");
    }
}
