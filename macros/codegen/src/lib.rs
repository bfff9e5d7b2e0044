//! Turns a DTDL model into Rust bindings.
//!
//! [`expand`] shows every stage: read the options, load the model, plan the binding, emit tokens.
//! Only planning can find fault with a valid model; emission cannot fail.
//!
//! This crate serves `dtdl-macros` and `dtdl-cli` and has no stable API. Depend on `dtdl`.

mod codes;
mod emit;
mod expansion;
mod options;
mod plan;
mod report;

use std::path::PathBuf;

use dtdl_model::{Diagnostic, Loaded, Model, Sources};
use proc_macro2::TokenStream;

pub use expansion::Expansion;
pub use report::Fault;

use options::{Invocation, Options};
use plan::Plan;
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
    let mut report = Report::default();
    let Some(invocation) = Invocation::parse(arguments, &mut report) else {
        return Expansion::failed(None, Sources::default(), report);
    };
    let Loaded { sources, model } = invocation.loader(&environment.base, &mut report).load();
    sources.warnings().iter().for_each(|warning| report.model(warning.clone()));
    let options = &invocation.options;
    let plan = match &model {
        // Without the options that were refused, sound models could seem to have faults.
        _ if report.has_errors() => None,
        Ok(model) => plan_selected(model, options, environment.avro, &mut report),
        Err(diagnostics) => {
            for fault in diagnostics {
                report.add(fault.clone(), invocation.culprit(fault, &environment.base));
            }
            None
        }
    };
    report.default_to(invocation.path.span());
    match plan {
        Some(plan) if !report.has_errors() => {
            let module = emit::module(&plan, options, &environment.runtime);
            Expansion::succeeded(module, sources, invocation.variables(), report)
        }
        plan => {
            let name = plan.map_or_else(|| invocation.likely_module(&sources), |plan| plan.module);
            Expansion::failed(Some(name), sources, report)
        }
    }
}

fn plan_selected(
    model: &Model,
    options: &Options,
    avro: bool,
    report: &mut Report,
) -> Option<Plan> {
    let id = options.id.as_ref();
    match model.select(id.map(syn::LitStr::value).as_deref()) {
        Ok(interface) => Some(Plan::new(model, interface, options, avro, report)),
        Err(diagnostic) => {
            report.add(diagnostic, id.map(syn::LitStr::span));
            None
        }
    }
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
