//! `nlquad function`, as a user runs it.

use std::process::Command;

use serde_json::Value;

/// The status, standard output and standard error.
fn run(arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nlquad"));
    let output = command.arg("function").args(arguments.split(' ')).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

fn json(arguments: &str) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --json")).1).unwrap()
}

#[test]
fn each_format_shows_the_value_and_its_error() {
    let expected = "value        1.71828182845905\nerror        5.1e-15\nevaluations  9\nrule         ladder\nrigorous     yes: the error is a proved bound\n";
    assert_eq!(run("exp(x) 0 1"), (0, expected.into(), String::new()));
    assert_eq!(
        run("exp(x) 0 1 --digits 3 --csv").1,
        "value,error,evaluations,rule,linear_intervals,rigorous\n1.72,5.1e-3,9,ladder,0,true\n"
    );
    assert_eq!(json("1/(1+x^2) -inf inf")["value"], std::f64::consts::PI);
    assert_eq!(json("1/(1+x^2) -inf inf --digits 6")["value"], "3.14159");
}

#[test]
fn a_leading_minus_is_no_flag() {
    assert_eq!(json("-cos(x) -pi/2 0")["value"], -1.0);
    assert_eq!(json("--digits 3 -x -1 -3")["value"], "-4.00");
}

#[test]
fn steps_and_families() {
    let trapezoid = json("x^2 0 2 --rule two-point --steps 2 --family linear");
    assert_eq!((&trapezoid["value"], &trapezoid["evaluations"]), (&3.0.into(), &3.into()));
    assert_eq!(json("x^2 1 2 --steps 5")["evaluations"], 11);
    assert_eq!(json("x^2 1 2 --rule two-point")["error"], Value::Null);
    assert_eq!(json("x^2 1 4 --family power=2")["rule"], "ladder");
    assert!(run("x 0 1 --steps 2").2.contains("2 of the intervals took the linear family"));
}

#[test]
fn a_failure_has_status_1_the_reason_and_the_best_value() {
    for (arguments, reason) in [
        ("1/x 0 1", "diverges at x = 0"),
        ("1/x^2 -1 2", "pole or another singularity near x = 0"),
        ("ln(x) -2 -1", "not finite at x = -1."),
        ("sin(1/x) 0 1 --max-evaluations 3000", "evaluations ran out"),
    ] {
        let (status, out, err) = run(arguments);
        assert_eq!((status, &*out), (1, ""), "{arguments}");
        assert!(err.contains(reason) && err.contains("best value so far: "), "{err}");
        assert!(json(arguments)["failure"].as_str().unwrap().contains(reason));
    }
}

#[test]
fn bad_usage_has_status_2() {
    for (arguments, hint) in [
        ("2x 0 1", "^"),
        ("x 0 x", "only numbers"),
        ("x 0 1/0", "not a number"),
        ("x 0 1 --digits 100001", "100000"),
        ("x 0 1 --steps 100000001", "100000000"),
        ("x 0 1 --rule ladder --steps 2", "leave out --steps"),
        ("x 0 inf --steps 2", "without --steps"),
        ("x 0 1 --points 0.5,2", "--points: 2.0 is outside"),
        ("x 0 1 --points 0.5,x", "--points: "),
        ("x 0 1 --let k", "NAME=VALUE"),
        ("x 0 1 --let 2k=1", "no name"),
        ("x 0 1 --let gamma=1", "already has a meaning"),
        ("x 0 1 --let k=1 --let k=2", "already has a meaning"),
        ("x 0 1 --let k=m", "--let: the name m is unknown"),
        ("x 0 1 --family cubic", "power=P"),
    ] {
        let (status, _, err) = run(arguments);
        assert!(status == 2 && err.contains(hint), "{arguments}: {err}");
    }
    assert!(run("--help").1.contains("Examples:"));
}

#[test]
fn many_digits_need_mpfr() {
    let (status, out, err) = run("4/(1+x^2) 0 1 --digits 30");
    if cfg!(feature = "mpfr") {
        assert!(out.contains("3.14159265358979323846264338328\n"), "{out}");
    } else {
        assert!(status == 2 && err.contains("cargo install"), "{err}");
    }
}

#[test]
fn parameters_stand_in_the_integrand_the_limits_and_the_points() {
    let found = json("e1*abs(x-k)^2*1e1 0 2*k --let k=1+2 --let e1=k/90 --points k,min(k,1)");
    assert_eq!((&found["value"], &found["rigorous"]), (&6.0.into(), &true.into()));
    assert_eq!(json("ln(x) 0 1")["rigorous"], false);
}

#[test]
fn a_typed_mean_or_shape_serves_the_composite_rules() {
    // The middle step is a tie.
    let [own, mean, shape] = ["", " --q (a-b)/(ln(a)-ln(b))", " --shape exp(u)"].map(|flags| {
        json(&format!("exp(-x^2) -1 1 --steps 3 --digits 13{flags}"))["value"].clone()
    });
    assert!(own.is_string() && own == mean && own == shape, "{own} {mean} {shape}");
    let (status, _, err) = run("exp(-x^2) -1 1 --q sqrt(a*b)");
    assert!(status == 2 && err.contains("--steps"), "{err}");
}
