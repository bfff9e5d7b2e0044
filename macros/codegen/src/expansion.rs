//! The outcome of an invocation, and its form for the compiler.

use dtdl_model::{MAX_SHOWN, Sources, omitted_note};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::report::{Fault, Report};

/// The outcome of [`expand`](crate::expand).
#[derive(Debug)]
pub struct Expansion {
    /// The generated module, or every fault: at least one.
    pub module: Result<TokenStream, Vec<Fault>>,
    /// The files that were read, which the faults point into.
    pub sources: Sources,
    /// What the module would have been called.
    stub_name: Option<Ident>,
}

impl Expansion {
    pub(crate) fn succeeded(module: TokenStream, sources: Sources) -> Self {
        Self { module: Ok(module), sources, stub_name: None }
    }

    pub(crate) fn failed(stub_name: Option<Ident>, sources: Sources, report: Report) -> Self {
        Self { module: Err(report.into_faults()), sources, stub_name }
    }

    /// The module or its compile errors, and what makes Cargo rebuild when a model file changes.
    #[must_use]
    pub fn into_compiler_input(self) -> TokenStream {
        match self.module {
            Ok(module) => {
                let files = self.sources.paths().filter_map(|path| path.to_str());
                quote! {
                    #module
                    const _: &[&[u8]] = &[#(::core::include_bytes!(#files)),*];
                }
            }
            Err(faults) => {
                let errors = compile_errors(&faults, &self.sources);
                // rustc does not report names missing from a module that holds a compile error, so
                // the user's own code adds no errors to these.
                match self.stub_name {
                    Some(name) => quote!(pub mod #name { #errors }),
                    None => errors,
                }
            }
        }
    }
}

fn compile_errors(faults: &[Fault], sources: &Sources) -> TokenStream {
    let shown = faults.iter().take(MAX_SHOWN);
    let shown = shown.map(|fault| (fault.argument, fault.diagnostic.render_for_compiler(sources)));
    let omitted = omitted_note(faults.len()).map(|note| (faults[MAX_SHOWN].argument, note));
    shown
        .chain(omitted)
        .map(|(span, message)| quote_spanned!(span.unwrap_or_else(Span::call_site)=> ::core::compile_error! { #message }))
        .collect()
}
