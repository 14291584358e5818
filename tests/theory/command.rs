use std::process::Command;

use serde_json::Value;

use crate::assert_close;

/// The status, standard output and standard error.
fn nlquad(arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nlquad"));
    command.current_dir(env!("CARGO_TARGET_TMPDIR")).args(arguments.split(' '));
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[test]
fn verify_reports_in_json_and_in_its_status() {
    for (arguments, passes) in
        [("--q (a-b)/(ln(a)-ln(b))", true), ("--family sinh", true), ("--q sqrt(a*b)", false)]
    {
        let (status, out, err) = nlquad(&format!("verify --json {arguments}"));
        let report: Value = serde_json::from_str(&out).unwrap();
        assert_eq!((status, report["passed"].as_bool()), (i32::from(!passes), Some(passes)));
        let checks = report["checks"].as_array().unwrap();
        let exact = checks.iter().find(|check| check["name"] == "exact").unwrap();
        assert_eq!(exact["passed"], passes);
        assert_eq!(exact["residual"].as_f64().unwrap() < 1e-14, passes);
        assert_eq!(err.contains("affinely exact"), !passes);
    }
}

#[test]
fn mistakes_are_usage_errors() {
    for (arguments, words) in [
        ("verify --q -a+x", "\n  -a+x\n     ^"),
        ("verify --family cosh", "--family: \"cosh\" is none of exp"),
        ("compare --digits 30", "no such flag"),
        ("compare x 1", "<B>"),
        ("compare x 1 x", "only numbers"),
        ("compare --plot figure.png", ".svg"),
    ] {
        let (status, out, err) = nlquad(arguments);
        assert!(status == 2 && out.is_empty() && err.contains(words), "{arguments}: {err}");
    }
}

#[test]
fn compare_draws_and_prints_the_three_figures() {
    let (status, out, err) = nlquad("compare --json --plot paper.svg");
    let series: Vec<Value> = serde_json::from_str(&out).unwrap();
    assert_eq!((status, series.len()), (0, 16));
    assert_close(series[7]["trials"][0]["ratio"].as_f64().unwrap(), 10.4844, 1e-5);
    assert_eq!(err.contains("rounding would hide the slope"), !cfg!(feature = "mpfr"));
    assert!(!err.contains("warning"));
    let svg = std::fs::read_to_string(concat!(env!("CARGO_TARGET_TMPDIR"), "/paper.svg")).unwrap();
    assert_eq!(svg.matches("sin(x) on [pi/6, pi/3]").count(), 6);
}

#[test]
fn compare_takes_the_users_integrand_and_says_what_it_cannot_show() {
    let (status, out, err) = nlquad("compare -cosh(x) -1 -1/2 --figure three-point --f64 --csv");
    assert!(status == 0 && err.contains("three-point stops at h = "), "{err}");
    assert!(
        out.lines().nth(1).unwrap().starts_with("'-cosh(x),-1,'-1/2,one-step,three-point,1,0.5,")
    );
    assert!(nlquad("compare 1+abs(x-0.3) 0 1 --f64").2.contains("exceeds its bound"));
}

#[test]
fn verify_says_that_q_is_not_finite_only_if_it_is_not() {
    assert!(nlquad("verify --q sqrt(5-a)").2.contains("not finite"));
    assert!(!nlquad("verify --q 1").2.contains("not finite"));
}

#[test]
fn typed_shapes_and_families_beside_a_special_one_pass() {
    for flags in [
        "--shape exp(u)",
        "--shape sinh(u)",
        "--shape 1/(1+exp(-u))",
        "--shape erfc(u)",
        "--shape sin(u) --domain 0,pi/2",
        "--family power=-1.00001",
    ] {
        let (status, _, err) = nlquad(&format!("verify {flags}"));
        assert_eq!(status, 0, "{flags}: {err}");
    }
    assert!(nlquad("verify --family power=0").2.contains("power=0 has no inverse"));
}

#[test]
fn a_three_point_mean_has_its_order_and_leading_error() {
    let mean = |a: &str, b: &str| format!("({a}-{b})/(ln({a})-ln({b}))");
    let q2 = format!("(2*({}+{})-{})/3", mean("a", "m"), mean("m", "b"), mean("a", "b"));
    // From the logarithmic mean's series, m - d²/(3m) - 4d⁴/(45m³). On e^x the four cancel.
    let of_q2: &[_] = &[("f''''", 1.0), ("f''^2", -5.0), ("f'^2 f''", 5.0), ("f'^4", -1.0)];
    for (flags, status, order, terms) in [
        ("(a+4*m+b)/6 --family linear", 0, 5, &[("f''''", 1.0)][..]),
        (&q2, 0, 5, of_q2),
        ("(a+4*m+b)/6", 1, 5, &[("f''''", 1.0)]),
        ("(a+2*m+b)/4 --family linear", 1, 3, &[("f''", 60.0)]),
        ("(a+m)/2 --family linear", 1, 2, &[("f'", -720.0)]),
        ("a+m", 1, 1, &[("1", 2880.0)]),
    ] {
        let (found, out, _) = nlquad(&format!("verify --json --q3 {flags}"));
        let report: Value = out.parse().unwrap();
        assert_eq!((found, &report["order"]), (status, &order.into()), "{flags}");
        let own = report["leading_error"]["terms"].as_object().unwrap();
        assert_eq!(own.len(), terms.len(), "{flags}");
        terms.iter().for_each(|(name, factor)| {
            assert_close(own[*name].as_f64().unwrap(), factor / 2880.0, 1e-6)
        });
    }
    let (status, out, _) = nlquad("verify --q3 max(a,m,b)");
    assert!(status == 1 && out.contains("no order"), "{out}");
}

#[test]
fn compare_gives_the_three_bounds_after_the_old_columns() {
    let (_, out, _) = nlquad("compare x*exp(-x) 0 5 --figure two-point --f64 --csv");
    assert!(
        out.lines()
            .next()
            .unwrap()
            .ends_with("ratio,remainder_bound,curvature_bound,green_bound,linear_intervals")
    );
    assert!(out.lines().nth(1).unwrap().ends_with(",1"));
}
