//! The rules that take a block of samples, and give a block of pieces.

pub(crate) mod auto;
