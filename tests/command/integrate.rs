use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn run(flags: &str, table: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nlquad"));
    command
        .arg("integrate")
        .args(flags.split_whitespace())
        .current_dir(env!("CARGO_TARGET_TMPDIR"));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // Bad flags end the command before it reads.
    let _ = child.stdin.take().unwrap().write_all(table.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

pub fn json(flags: &str, table: &str) -> Value {
    let run = run(&format!("--json {flags}"), table);
    assert_eq!(run.status, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

#[track_caller]
pub fn assert_close(found: &Value, expected: f64) {
    assert!(
        (found.as_f64().unwrap() - expected).abs() <= 2e-15 * expected.abs(),
        "{found} is not {expected}"
    );
}

const HALVING: &str = "x,y\n0,16\n2,8\n4,4\n6,2\n";
const LN_2: f64 = std::f64::consts::LN_2;

#[test]
fn each_flag_reaches_the_library() {
    let cases = [
        ("", HALVING, 28.0 / LN_2),
        ("--rule two-point --family linear", HALVING, 42.0),
        ("--rule three-point --family linear --dx 1", "0\n1\n4\n9\n", 9.0),
        ("--rule spline --family power=-1", "x,y\n1,1\n2,0.5\n4,0.25\n", 2.0 * LN_2),
        ("--rule two-point --linear-when rising --dx 1", "2\n4\n2\n", 3.0 + 2.0 / LN_2),
        ("--from -2 --head extend --to inf", HALVING, 64.0 / LN_2),
        ("--from 1+1 --to 2*2", HALVING, 8.0 / LN_2),
        ("--to inf --tail rate=0.5", HALVING, 28.0 / LN_2 + 4.0),
        ("--to inf --tail fit=2 --moment 1", HALVING, 64.0 / (LN_2 * LN_2)),
        ("--to inf --weight -exp(-x)", HALVING, -16.0 / (1.0 + LN_2 / 2.0)),
        ("--log-x", "x,y\n1,1\n10,0.01\n", 0.9),
        ("--missing skip --dx 1", "y\n2\n2\nNA\n4\n4\n", 6.0),
        ("--sort", "x,y\n0,8\n2,2\n1,4\n", 6.0 / LN_2),
    ];
    for (flags, table, expected) in cases {
        assert_close(&json(flags, table)[0]["value"], expected);
    }
}

#[test]
fn json_has_the_fixed_keys() {
    let table = "id,t,c,s\nb,0,8,0.1\na,0,3,1\nb,1,4,0.1\na,1,-1,1\nb,2,2,0.1\n";
    let curves =
        json("--by id --x t --y c --sigma s --rule two-point --cumulative --initial 10", table);
    let [b, a] = &curves.as_array().unwrap()[..] else { panic!("{curves}") };
    assert_eq!(
        [&b["group"], &b["column"], &b["rule"], &b["family"]],
        ["b", "c", "two-point", "exp"]
    );
    assert_eq!(
        (&b["error"], &b["tail"], &a["linear_intervals"]),
        (&Value::Null, &Value::Null, &1.into())
    );
    assert_close(&b["sigma"], 0.128_551_199_651_305_57);
    assert_close(&b["cumulative"][2], 10.0 + 6.0 / LN_2);
    let tail = &json("--to inf", HALVING)[0]["tail"];
    assert_close(&tail["rate"], LN_2 / 2.0);
    assert_close(&tail["share"], 0.125);
    assert_eq!(tail["samples"], 3);
    assert_close(&tail["adjusted_r_squared"], 1.0);
    assert_close(&tail["first_x"], 2.0);
    assert!(
        json("--rule two-point --family linear --error", HALVING)[0]["error"].as_f64().unwrap()
            >= 42.0 - 28.0 / LN_2
    );
}

#[test]
fn the_table_rounds_to_the_error_and_csv_does_not() {
    let cell = |flags: &str, separator: char| -> String {
        let out = run(
            &format!("--rule two-point --family linear --error {flags}"),
            "x,y\n0,16.123456\n2,8\n4,4\n6,2\n",
        )
        .out;
        out.lines()
            .nth(1)
            .unwrap()
            .split(separator)
            .filter(|cell| !cell.is_empty())
            .nth(1)
            .unwrap()
            .into()
    };
    assert_eq!(cell("", ' '), "42.1");
    assert!((cell("--csv", ',').parse::<f64>().unwrap() - 42.123_456).abs() < 1e-13);
}

#[test]
fn one_bad_group_does_not_hide_the_others() {
    let run =
        run("--by g --x x --csv", "g,x,y\na,0,1\na,1,NA\nb,0,2\nb,1,2\nc,0,1\nc,2,1\nc,1,1\n");
    assert_eq!(run.status, 1);
    assert!(run.out.lines().nth(1).unwrap().starts_with("b,y,2,"), "{}", run.out);
    for words in [
        "group a, column y, line 3: y is missing",
        "--missing",
        "group c, column y, line 8: x is out of order",
        "--sort",
    ] {
        assert!(run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn bad_usage_has_status_2_and_bad_data_status_1() {
    let cases = [
        ("--rule simpson", 2, "three-point"),
        ("--family power=0", 2, "other than 0"),
        ("--tail soon", 2, "rate=R"),
        ("--to inf --tail rate=-1", 2, "--tail"),
        ("--moment 1001", 2, "1000"),
        ("--weight x+", 2, "^"),
        ("--to 2,4 --digits 9", 2, "--to"),
        ("--to k --let k", 2, "NAME=VALUE"),
        ("--from nan", 2, "--from"),
        ("--initial 1", 2, "--cumulative"),
        ("--csv --json", 2, "--json"),
        ("--from -1", 1, "--head"),
        ("--log-x", 1, "line 2"),
        ("--weight ln(x-9)", 1, "not finite at x"),
    ];
    for (flags, status, words) in cases {
        let run = run(flags, HALVING);
        assert!(
            run.status == status && run.err.contains(words) && run.out.is_empty(),
            "{flags}: {} {}",
            run.status,
            run.err
        );
    }
}

#[test]
fn warnings_go_to_standard_error() {
    let large_tail = run("--to inf --tail last --dx 1", "8\n4\n2\n");
    assert!(
        large_tail.status == 0
            && large_tail.err.contains("more than 20%")
            && !large_tail.out.contains("20%")
    );
    assert!(run("", "x,y\n2,1\n1,1\n").err.contains("x descends"));
}

#[test]
fn the_plot_shows_each_part_and_keeps_names_as_text() {
    let table = "x,<b>&\n1,0.5\n2,0\n3,8\n4,4\n5,2\n6,1\n";
    assert_eq!(
        run("--rule two-point --from 0 --head zero --to inf --plot parts.svg", table).status,
        0
    );
    let svg =
        std::fs::read_to_string(format!("{}/parts.svg", env!("CARGO_TARGET_TMPDIR"))).unwrap();
    for words in
        ["samples", "curve", "linear intervals", "head", "tail", "&lt;b&gt;&amp;", "<polygon"]
    {
        assert!(svg.contains(words), "{words}");
    }
}

#[test]
fn the_plot_never_replaces_the_input() {
    let path = format!("{}/input.svg", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, HALVING).unwrap();
    assert_ne!(run("input.svg --plot ./input.svg", "").status, 0);
    let mut redirected = Command::new(env!("CARGO_BIN_EXE_nlquad"));
    redirected.args(["integrate", "--plot", &path]).stdin(std::fs::File::open(&path).unwrap());
    assert!(!redirected.output().unwrap().status.success());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), HALVING);
}

#[cfg(feature = "mpfr")]
#[test]
fn digits_are_read_and_kept_beyond_f64() {
    let tenths =
        json("--digits 40 --rule two-point --family linear --to 0.3", "x,y\n0.1,0.1\n0.4,0.1\n");
    assert_eq!(tenths[0]["value"], format!("0.02{}", "0".repeat(39)));
    // 32/ln 2, by mpmath.
    assert_eq!(
        json("--digits 40 --to inf", HALVING)[0]["value"],
        "46.16624130844682903551758979206054839765"
    );
}

#[cfg(not(feature = "mpfr"))]
#[test]
fn more_digits_than_f64_holds_need_mpfr() {
    let run = run("--digits 40", HALVING);
    assert!(run.status == 2 && run.err.contains("--features mpfr"), "{}", run.err);
}

#[test]
#[ignore = "needs NLQUAD_REFERENCE_DATA"]
fn theophylline_by_subject_matches_winnonlin() {
    let read = |name: &str| {
        std::fs::read_to_string(format!(
            "{}/{name}",
            std::env::var("NLQUAD_REFERENCE_DATA").unwrap()
        ))
        .unwrap()
    };
    for (method, flags) in [("linear", "--family linear"), ("logdown", "--linear-when rising")] {
        let curves = json(
            &format!("--x Time --y conc --by Subject --rule two-point {flags}"),
            &read("theoph.csv"),
        );
        let published = read(&format!("theoph-winnonlin-{method}.csv"));
        let rows: Vec<Vec<_>> = published.lines().map(|line| line.split(',').collect()).collect();
        let column = rows[0].iter().position(|name| *name == "AUClast").unwrap();
        assert_eq!([rows.len() - 1, curves.as_array().unwrap().len()], [12; 2]);
        for (row, curve) in rows[1..].iter().zip(curves.as_array().unwrap()) {
            let decimals = row[column].split_once('.').unwrap().1.len();
            assert_eq!(
                (
                    curve["group"].as_str().unwrap(),
                    &*format!("{:.decimals$}", curve["value"].as_f64().unwrap())
                ),
                (row[0], row[column])
            );
        }
    }
}

#[test]
fn threads_that_cannot_start_leave_the_work_to_one() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/level.txt");
    std::fs::write(path, "2\n".repeat(140_001)).unwrap();
    for rule in ["two-point", "auto"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nlquad"));
        command.args(["integrate", path, "--dx", "1", "--json", "--rule", rule]);
        // No system has room for such a stack.
        let output = command.env("RUST_MIN_STACK", (usize::MAX / 2).to_string()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_close(
            &serde_json::from_slice::<Value>(&output.stdout).unwrap()[0]["value"],
            280_000.0,
        );
    }
}

#[test]
fn bins() {
    let table = "x,y,s\n0,8,0.1\n1,4,0.1\n2,2,0.1\n";
    let plain = &json("--y y --rule two-point --bins 0,0.5,2", table)[0];
    assert_close(&plain["bins"][0], 3.380_444_754_337_391_4);
    assert_close(&plain["bins"][1], 5.275_725_490_996_389);
    assert_close(&plain["value"], 6.0 / LN_2);
    assert_eq!([&plain["bin_errors"], &plain["bin_sigmas"]], [&Value::Null; 2]);
    let full =
        &json("--y y --sigma s --family linear --rule two-point --error --bins 0:2:2", table)[0];
    assert_close(&full["bin_sigmas"][1], 0.1 / 2_f64.sqrt());
    assert!(full["bin_errors"][0].as_f64().unwrap() >= 6.0 - 4.0 / LN_2);
    assert_eq!(
        run("--y y --family linear --rule two-point --bins 0:2:2 --csv", table).out,
        "group,column,from,to,value,error,sigma\n,y,0,1,6,,\n,y,1,2,3,,\n"
    );
    for bad in ["1", "2,1", "0,,1", "0:2", "0:2:0", "0:inf:3", "0:2:1.5", "0,nan", "0,1 --to 2"] {
        let run = run(&format!("--y y --bins {bad}"), table);
        assert!(run.status == 2 && run.err.contains("bins"), "{bad}: {}", run.err);
    }
}

#[test]
fn a_table_of_weights() {
    let with = |weights: &str, flags: &str| {
        std::fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/filter.svg"), weights).unwrap();
        run(&format!("--rule two-point --weight-table filter.svg {flags}"), "0,8\n1,4\n2,2\n")
    };
    let tent = "nm;T\n0,75;0\n0,5;1\n0,25;0\n";
    let found: Value = with(tent, "--json").out.parse().unwrap();
    assert_close(&found[0]["value"], 1.4177559771522867);
    for (weights, flags, status, words) in [
        ("0,1\n1,oops\n2,1\n", "", 1, "--weight-table: line 2"),
        ("0,1\n2,1\n1,1\n", "", 1, "line 3: x is out of order"),
        ("0,1,1\n1,1,1\n", "", 1, "two columns"),
        (tent, "--weight x", 2, "--weight"),
        (tent, "--plot filter.svg", 2, "input"),
    ] {
        let run = with(weights, flags);
        assert!(run.status == status && run.err.contains(words), "{weights} {flags}: {}", run.err);
    }
}

#[test]
fn best_keeps_its_own_tail_unless_one_is_given() {
    let row = |k: i32| format!("{k},{}\n", 0.5_f64.powi(k) + 0.125_f64.powi(k));
    let table: String = (0..9).map(row).collect();
    let own = &json("--rule best --to inf", &table)[0];
    assert_close(&own["value"], 4.0 / 3.0 / LN_2);
    assert_eq!([&own["rule"], &own["method"]], ["best", "exponentials"]);
    let [given, auto] =
        ["best --tail fit", "auto"].map(|flags| json(&format!("--to inf --rule {flags}"), &table));
    assert_eq!(given[0]["tail"]["rate"], auto[0]["tail"]["rate"]);
}

#[cfg(feature = "mpfr")]
#[test]
fn best_uses_the_digits_that_the_samples_have() {
    use nlquad::ComplexField;
    type Mp = nlquad::Mp<256>;
    let row = |k: i32| {
        let decay = (Mp::from(f64::from(-k)) / Mp::from(5.0)).exp();
        format!("{},{:.59e}\n", f64::from(k) / 5.0, decay.clone() + decay.powi(2) / Mp::from(2.0))
    };
    let table: String = (0..41).map(row).collect();
    let found = json("--digits 50 --rule best --to inf", &table);
    assert_eq!(found[0]["value"], format!("1.25{}", "0".repeat(47)));
}

#[test]
fn a_typed_shape_is_a_family() {
    let table = "x,y\n-1,0.26894142136999512\n2,0.88079707797788244\n";
    for flags in [
        "1/(1+exp(-u))",
        "k/(k+exp(-u)) --let k=1 --inverse ln(y/(1-y)) --antiderivative log1p(exp(u)) --domain -9,9",
    ] {
        let found = &json(&format!("--rule two-point --shape {flags}"), table)[0];
        assert_close(&found["value"], 1.813_666_323_524_749_7);
        assert!(found["family"].as_str().unwrap().starts_with("shape="));
    }
    for (flags, words) in [
        ("--shape sin(u)", "give --domain a range"),
        ("--shape exp(u) --inverse y", "--inverse: the shape is"),
        ("--shape exp(u) --antiderivative u", "--antiderivative: the area"),
        ("--shape exp(x)", "--shape: "),
        ("--shape u --family exp", "cannot be used with"),
        ("--domain 0,1", "--shape"),
    ] {
        let run = run(flags, table);
        assert!(run.status == 2 && run.err.contains(words), "{flags}: {}", run.err);
    }
}
