//! Integrals of samples, through the public API.

mod auto;
mod batch;
mod best;
mod blocks;
mod cases;
mod curve;
mod estimates;
mod extremes;
mod families;
mod gradient;
mod guarantees;
mod layers;
mod logarithms;
mod memory;
mod messy;
mod moments;
mod number_types;
mod properties;
mod ranges;
mod recorded;
mod reference;
mod rules;
mod sampled_weight;
mod support;
mod typed;
mod weights;
