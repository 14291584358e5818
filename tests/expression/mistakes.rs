use nlquad::Error;
use nlquad::Expression;
use num_dual::HyperHyperDual64;

use crate::at;

fn message(text: &str) -> String {
    Expression::parse(text, &["x"]).unwrap_err().to_string()
}

#[test]
fn the_caret_is_under_the_mistake_and_the_reason_gives_a_remedy() {
    for (text, column, words) in [
        ("", 0, "empty"),
        ("2x", 1, "with *"),
        ("2e", 1, "with *"),
        ("x(x+1)", 1, "with *"),
        ("1.2.3", 3, "operator"),
        ("x +", 3, "ends too soon"),
        ("x * / 2", 4, "missing"),
        ("exp()", 4, "missing"),
        ("2*(x+(1)", 2, "never closed"),
        ("x)", 1, "closes nothing"),
        ("sin x", 4, "sin(...)"),
        ("1+Sin(x)", 2, "write sin"),
        ("zeta(x)", 0, "the functions are"),
        ("π*t", 2, "the variable is x"),
        ("log(x, 2)", 5, "a further argument"),
        ("x²", 1, "with ^"),
    ] {
        let message = message(text);
        assert!(message.contains(words), "{message}");
        assert!(message.ends_with(&format!("\n  {text}\n  {}^", " ".repeat(column))), "{message}");
    }
}

#[test]
fn a_message_shows_one_short_printable_line() {
    let long = format!("{}\n\u{1b}[2J{}", "x+".repeat(500), "+x".repeat(500));
    let Err(Error::Expression { text, position, reason, .. }) = Expression::parse(&long, &["x"])
    else {
        panic!("an escape character is no operand")
    };
    assert!(text.len() < 80 && text.starts_with("...") && text.ends_with("..."), "{text}");
    assert_eq!(&text[position - 1..position + 4], " ?[2J");
    assert!(!reason.contains(char::is_control));
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let work = || {
        for (open, close) in
            [("(", ")"), ("-", ""), ("x^", ""), ("abs(", ")"), ("0+1*sech(", ")^0")]
        {
            let nested = |depth| open.repeat(depth) + "x" + &close.repeat(depth);
            assert_eq!(at(&nested(100), HyperHyperDual64::from_re(1.0)).re, 1.0);
            for depth in [101, 8000] {
                assert!(message(&nested(depth)).contains("deeper than 100"), "{open}");
            }
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_flat_chain_works_up_to_the_limit_of_length() {
    let terms = 50_000;
    assert_eq!(at(&"+x".repeat(terms), 1.0), terms as f64);
    assert_eq!(at(&format!(" x{}", "/x".repeat(terms - 1)), 1.0), 1.0);
    assert!(message(&"+x".repeat(terms + 1)).contains("longer than 100000"));
}
