//! The paper's identities, bounds and experiments.

mod applications;
mod bounds;
#[cfg(feature = "cli")]
mod command;
mod experiments;
mod identities;

use nlquad::Expression;

fn in_x(text: &str) -> Expression {
    Expression::parse(text, &["x"]).unwrap()
}

#[track_caller]
fn assert_close(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance * expected.abs(), "{value} is not {expected}");
}
