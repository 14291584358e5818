//! What the top of a file shows: its blocks, its separator, its header and the kinds of its columns.

pub mod blocks;
pub mod columns;
pub mod header;
pub mod increment;
pub mod layout;
mod model;
pub mod row;
mod separator;
pub mod shapes;
