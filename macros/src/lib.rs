//! The procedural macro behind the dtdl crate.
