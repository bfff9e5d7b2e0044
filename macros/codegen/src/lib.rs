//! Turns a DTDL model into Rust bindings.
//!
//! The stages are: read the options, load the model, plan the [`wire`], plan its Rust names and
//! types, emit tokens. Only planning can find fault with a valid model; emission cannot fail.
//!
//! This crate serves `dtdl-macros` and `dtdl-cli` and has no stable API. Depend on `dtdl`.

pub mod wire;

mod codes;
mod emit;
mod expansion;
mod input;
mod options;
mod plan;
mod report;

use std::path::PathBuf;

use dtdl_model::{Diagnostic, Model};
use proc_macro2::TokenStream;

pub use expansion::Expansion;
pub use input::Input;
pub use plan::docs::{escape as markdown_text, topic_code as markdown_code};
pub use plan::{RustNames, TypeNames};
pub use report::Fault;

use report::Report;

/// What an invocation's surroundings decide.
#[derive(Clone, Debug)]
pub struct Environment {
    /// The folder that relative paths start from.
    pub base: PathBuf,
    /// The path of the `dtdl` crate, unless the `crate` option says otherwise.
    pub runtime: TokenStream,
    /// Whether that crate has its `avro` feature.
    pub avro: bool,
}

/// Expands the arguments of `dtdl_interface!`.
#[must_use]
pub fn expand(arguments: TokenStream, environment: &Environment) -> Expansion {
    Input::load(arguments, environment).expand()
}

/// The errors and warnings from binding the Interfaces in the root files of `model` to MQTT.
#[must_use]
pub fn check_bindings(model: &Model) -> Vec<Diagnostic> {
    let mut report = Report::default();
    let mut checker = plan::Checker::default();
    for (interface, _) in model.interfaces().filter(|(_, interface)| interface.is_root) {
        checker.check(model, interface, &mut report);
    }
    report.into_faults().into_iter().map(|fault| fault.diagnostic).collect()
}

/// A generated `module` as it can stand in a source file.
///
/// Lints overlook what a macro writes. Pasted, it would be blamed for the model's names and shapes,
/// and for whatever the program does not use.
#[must_use]
pub fn for_pasting(module: &TokenStream) -> TokenStream {
    quote::quote! {
        #[allow(dead_code, non_camel_case_types, unreachable_code, unreachable_pub)]
        #[allow(unused_assignments, unused_imports)]
        #[allow(clippy::all, clippy::pedantic)]
        #module
    }
}
