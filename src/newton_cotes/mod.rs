//! Newton-Cotes rules on [0, 1]; the closed ones as combinations of trapezoids.
//!
//! With nodes ξₖ = k/(n - 1), the rule is Σ αₖ Tₖ over k = 0..n - 2, where Tₖ is the trapezoid rule
//! split at ξₖ. [`exact`] gives the weights and the alphas as fractions, and [`solve`] gets them
//! from the paper's linear system in any `RealField`. [`open`] and [`at_nodes`] give other rules as fractions.

mod fraction;
mod nodes;
mod rational;
mod system;

pub use fraction::Fraction;
pub use nodes::{NodeRule, at_nodes, open};
pub use rational::{ExactRule, exact};
pub use system::{Solution, solve};

use crate::{Error, Result};

const MAX_POINTS: usize = 1001;

fn check_points(points: usize) -> Result<()> {
    if (2..=MAX_POINTS).contains(&points) {
        return Ok(());
    }
    Err(Error::argument("points", format!("{points} is out of range; give 2 to {MAX_POINTS}")))
}
