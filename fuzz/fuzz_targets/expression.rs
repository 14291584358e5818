//! Any text parses or is refused, and what parses evaluates, without a panic.

#![no_main]

use nlquad::Expression;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parse = |text: &str| Expression::parse(text, &["x", "a"]);
    let expression = match parse(text) {
        Ok(expression) => expression,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    expression.function::<f32>()(&[0.5, 2.0]);
    let function = expression.function::<f64>();
    let spaced = parse(&format!("{text} ")).map(|spaced| spaced.function::<f64>());
    for x in [0.0, 0.7, -3.0, 1e300, f64::INFINITY, f64::NAN] {
        let value = function(&[x, 2.0]);
        if text.len() < 100_000 {
            let again = spaced.as_ref().expect("a space at the end changes nothing")(&[x, 2.0]);
            assert!(value == again || (value.is_nan() && again.is_nan()));
        }
    }
});
