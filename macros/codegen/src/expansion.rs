//! The outcome of an invocation, and its form for the compiler.

use dtdl_model::{MAX_SHOWN, Severity, Sources, omitted_note};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use crate::report::{Fault, Report};

/// The outcome of [`expand`](crate::expand).
#[derive(Debug)]
pub struct Expansion {
    /// The generated module, or every error: at least one.
    pub module: Result<TokenStream, Vec<Fault>>,
    /// The warnings about a module that was generated.
    pub warnings: Vec<Fault>,
    /// The files that were read, which the faults point into.
    pub sources: Sources,
    /// The environment variables that chose those files.
    variables: Vec<String>,
    /// What the module would have been called.
    stub_name: Option<Ident>,
}

impl Expansion {
    pub(crate) fn succeeded(
        module: TokenStream,
        sources: Sources,
        variables: Vec<String>,
        report: Report,
    ) -> Self {
        Self {
            module: Ok(module),
            warnings: report.into_faults(),
            sources,
            variables,
            stub_name: None,
        }
    }

    pub(crate) fn failed(stub_name: Option<Ident>, sources: Sources, report: Report) -> Self {
        // A plan with errors has gaps, so its warnings may be false.
        let mut errors = report.into_faults();
        errors.retain(|fault| fault.diagnostic.is_error());
        Self {
            module: Err(errors),
            warnings: Vec::new(),
            sources,
            variables: Vec::new(),
            stub_name,
        }
    }

    /// The module or its compile errors, and what makes Cargo rebuild when an input changes.
    #[must_use]
    pub fn into_compiler_input(self) -> TokenStream {
        match self.module {
            Ok(module) => {
                let files = self.sources.paths().filter_map(|path| path.to_str());
                let variables = &self.variables;
                let warnings = for_compiler(&self.warnings, &self.sources);
                quote! {
                    #module
                    #warnings
                    const _: &[&[u8]] = &[#(::core::include_bytes!(#files)),*];
                    #(const _: ::core::option::Option<&str> = ::core::option_env!(#variables);)*
                }
            }
            Err(faults) => {
                let errors = for_compiler(&faults, &self.sources);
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

/// Makes rustc report `faults`, which are all of one severity.
fn for_compiler(faults: &[Fault], sources: &Sources) -> TokenStream {
    let shown = faults.iter().take(MAX_SHOWN);
    let shown = shown.map(|fault| (fault, fault.diagnostic.render_for_compiler(sources)));
    let omitted = faults
        .get(MAX_SHOWN)
        .and_then(|first| Some((first, omitted_note(first.diagnostic.severity, faults.len())?)));
    shown.chain(omitted).map(|(fault, message)| raise(fault, &message)).collect()
}

fn raise(fault: &Fault, message: &str) -> TokenStream {
    let span = fault.argument.unwrap_or_else(Span::call_site);
    match fault.diagnostic.severity {
        Severity::Error => quote_spanned!(span=> ::core::compile_error! { #message }),
        // Using a deprecated item is the only way for a macro to warn on stable Rust.
        Severity::Warning => {
            let name = format_ident!("{}", fault.diagnostic.code.to_string(), span = span);
            quote! {
                const _: () = {
                    #[deprecated(note = #message)]
                    const #name: () = ();
                    #name
                };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use dtdl_model::{Code, Diagnostic};

    use super::*;

    fn report(warnings: usize) -> Report {
        let mut report = Report::default();
        for _ in 0..warnings {
            report.model(Diagnostic::warning(Code::new(999), "odd").help("rename it"));
        }
        report
    }

    #[test]
    fn warnings_are_deprecations_beside_the_module() {
        let report = report(MAX_SHOWN + 2);
        assert!(!report.has_errors());
        let expansion = Expansion::succeeded(
            quote!(
                pub mod oven {}
            ),
            Sources::default(),
            Vec::new(),
            report,
        );
        let text = expansion.into_compiler_input().to_string();
        assert!(text.starts_with("pub mod oven") && !text.contains("compile_error"), "{text}");
        assert_eq!(
            text.matches(r#"deprecated (note = "odd\n = help: rename it")"#).count(),
            MAX_SHOWN
        );
        assert!(text.contains("const DTDL0999") && text.contains("2 more warnings"), "{text}");
    }

    #[test]
    fn a_failed_expansion_has_only_its_errors() {
        let mut report = report(1);
        report.model(Diagnostic::new(Code::new(998), "wrong"));
        let expansion = Expansion::failed(None, Sources::default(), report);
        assert_eq!(expansion.module.unwrap_err().len(), 1);
    }
}
