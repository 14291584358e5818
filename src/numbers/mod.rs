//! Number types of our own.

mod field;
mod scaled;

pub(crate) use field::{Field, Representation};
pub(crate) use scaled::Scaled;
