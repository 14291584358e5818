//! Integrals of samples, through the public API.

mod auto;
mod batch;
mod cases;
mod extremes;
mod families;
mod gradient;
mod memory;
mod moments;
mod number_types;
mod properties;
mod reference;
mod rules;
mod support;
mod weights;
