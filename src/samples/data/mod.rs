//! What the caller gave, checked: the options, the samples, their runs, and the range.

mod batch;
mod input;
mod options;
mod order;
mod record;
mod request;
mod scope;
mod survey;
mod switching;
mod transform;

pub use batch::Batch;
pub(crate) use batch::{BatchGrid, SAMPLES_WORTH_THREADS, spread};
pub(crate) use input::Grid;
pub use input::Samples;
pub use options::{Head, LinearWhen, Missing, Rule, Tail};
pub(crate) use record::Record;
pub use request::Quadrature;
pub(crate) use request::{Noise, WeightFunction};
pub(crate) use scope::{Cuts, Scope};
pub(crate) use switching::Switch;
pub(crate) use transform::Transform;
