//! What the caller gave, checked: the samples, their runs, and the family that each interval may take.

mod input;
mod options;
mod record;
mod switching;
mod transform;

pub use input::Samples;
pub(crate) use input::{Grid, finite_step};
pub use options::{Head, LinearWhen, Missing, Rule, Tail};
pub(crate) use record::Record;
pub(crate) use switching::Switch;
pub(crate) use transform::Transform;
