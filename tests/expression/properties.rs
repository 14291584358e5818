use fastrand::Rng;
use nlquad::Error;
use nlquad::Expression;
use num_dual::Dual3_64;

use crate::at;

const X: f64 = 0.75;

/// A random formula with no more parentheses than it needs, its rank, and its value at `X`.
fn formula(rng: &mut Rng, depth: u32) -> (String, u8, f64) {
    let operand = |rng: &mut Rng, least_rank| {
        let (text, rank, value) = formula(rng, depth - 1);
        let space = [" ", "", ""][rng.usize(..3)];
        (if rank < least_rank { format!("({text})") } else { format!("{space}{text}") }, value)
    };
    match if depth == 0 { rng.u8(..2) } else { rng.u8(..10) } {
        0 => ("x".into(), 4, X),
        1 => {
            let value = rng.f64() * 4.0 + 0.01;
            (if rng.bool() { format!("{value}") } else { format!("{value:e}") }, 4, value)
        }
        kind @ 2..6 => {
            let rank = kind / 2 - 1;
            let ((left, a), (right, b)) = (operand(rng, rank), operand(rng, rank + 1));
            let (sign, value) =
                [('+', a + b), ('-', a - b), ('*', a * b), ('/', a / b)][usize::from(kind) - 2];
            (format!("{left}{sign}{right}"), rank, value)
        }
        6 => {
            let (text, value) = operand(rng, 2);
            (format!("-{text}"), 2, -value)
        }
        7 => {
            let ((base, a), (exponent, b)) = (operand(rng, 4), operand(rng, 2));
            // A constant whole exponent takes another route, which rounds differently.
            if b.fract() == 0.0 || b == 0.5 {
                return (base, 4, a);
            }
            (format!("{base}{}{exponent}", ["^", "**"][rng.usize(..2)]), 3, a.powf(b))
        }
        _ => {
            let (text, value) = operand(rng, 0);
            let (name, value) =
                [("sin", value.sin()), ("abs", value.abs()), ("exp", value.exp())][rng.usize(..3)];
            (format!("{name}({text})"), 4, value)
        }
    }
}

#[test]
fn a_printed_tree_reads_back_to_its_value() {
    let mut rng = Rng::with_seed(1);
    let mut finite = 0;
    for _ in 0..5000 {
        let (text, _, expected) = formula(&mut rng, 5);
        let value = at(&text, X);
        assert!(value == expected || (value.is_nan() && expected.is_nan()), "{text}");
        finite += usize::from(value.is_finite());
    }
    assert!(finite > 4000);
}

#[test]
fn any_text_is_evaluated_or_refused_with_a_caret_inside_the_line() {
    let pieces: Vec<_> =
        "x x x 1 2. .5 1e e E 9999999999 1e999 + - * / ^ ** ( ( ) ) sin ln( pi inf . , − π 字 \0 \n \u{a0}"
            .split(' ')
            .collect();
    let mut rng = Rng::with_seed(2);
    let mut read = 0;
    for _ in 0..50_000 {
        let text: String = (0..rng.usize(..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        match Expression::parse(&text, &["x"]) {
            Ok(expression) => {
                read += 1;
                expression.function()(&[Dual3_64::from_re(-X).derivative()]);
                let (value, wrapped) = (at(&text, X), at(&format!("({text})"), X));
                assert_eq!(value.to_bits(), wrapped.to_bits(), "{text}");
            }
            Err(Error::Expression { text: line, position, .. }) => {
                assert!(position <= line.chars().count(), "{text:?}");
                assert!(!line.contains(char::is_control), "{text:?}");
            }
            Err(other) => panic!("{text:?}: {other}"),
        }
    }
    assert!(read > 1000);
}
