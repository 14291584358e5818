//! Typed formulae.

mod mistakes;
mod properties;
mod special;
mod values;

use nlquad::Expression;
use nlquad::RealField;

fn at<T: RealField>(text: &str, x: T) -> T {
    Expression::parse(text, &["x"]).unwrap_or_else(|error| panic!("{error}")).function()(&[x])
}
