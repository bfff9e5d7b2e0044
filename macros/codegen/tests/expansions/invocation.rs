//! The arguments of one use of the macro.

use std::fmt;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use dtdl_codegen::Environment;
use dtdl_model::{Diagnostic, Style, render_all};
use proc_macro2::TokenStream;
use quote::quote;

/// Displays as Rust source.
#[derive(Clone)]
pub(crate) struct Invocation(String);

/// Why an invocation has no module.
pub(crate) struct Refusal {
    pub(crate) faults: Vec<Diagnostic>,
    pub(crate) report: String,
}

impl Invocation {
    pub(crate) fn new(model: &Path) -> Self {
        Self(literal(model))
    }

    pub(crate) fn with(self, option: &str) -> Self {
        Self(format!("{}, {option}", self.0))
    }

    pub(crate) fn include(self, path: &Path) -> Self {
        self.with(&format!("include = [{}]", literal(path)))
    }

    pub(crate) fn repository(self, path: &Path) -> Self {
        self.with(&format!("repository = {}", literal(path)))
    }

    pub(crate) fn expand(&self) -> Result<TokenStream, Refusal> {
        self.expand_with_warnings().map(|(module, _)| module)
    }

    pub(crate) fn expand_with_warnings(&self) -> Result<(TokenStream, Vec<Diagnostic>), Refusal> {
        let refusal = |faults, reason| Refusal { faults, report: format!("{self}\n{reason}") };
        let expansion = catch_unwind(|| {
            let environment =
                Environment { base: PathBuf::new(), runtime: quote!(::dtdl), avro: true };
            dtdl_codegen::expand(self.0.parse().unwrap(), &environment)
        });
        let expansion = expansion.map_err(|_| refusal(Vec::new(), "panicked".to_owned()))?;
        let warnings = expansion.warnings.into_iter().map(|fault| fault.diagnostic).collect();
        expansion.module.map(|module| (module, warnings)).map_err(|faults| {
            let faults: Vec<_> = faults.into_iter().map(|fault| fault.diagnostic).collect();
            let reason = render_all(&faults, &expansion.sources, Style::Plain);
            refusal(faults, reason)
        })
    }

    /// The expansion, if there is one and it is Rust.
    pub(crate) fn parsed(&self) -> Result<syn::File, String> {
        self.parse(self.expand().map_err(|refusal| refusal.report)?)
    }

    pub(crate) fn parse(&self, module: TokenStream) -> Result<syn::File, String> {
        syn::parse2(module).map_err(|error| format!("{self}\nis not Rust: {error}"))
    }
}

impl fmt::Display for Invocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "dtdl::dtdl_interface!({});", self.0)
    }
}

pub(crate) fn literal(path: &Path) -> String {
    format!("{:?}", path.to_str().unwrap())
}
