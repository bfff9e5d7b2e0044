//! Generated types in the serde formats of other crates.

mod format;
mod released;
mod round_trips;
mod values;
