//! The whole argument list: a path, then options.

use std::path::{Path, PathBuf};

use dtdl_model::{Diagnostic, Loader, Sources};
use proc_macro2::{Ident, Span, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::{LitStr, Token};

use super::{Options, usage};
use crate::plan::module_name;
use crate::report::Report;

#[derive(Debug)]
pub(crate) struct Invocation {
    pub(crate) path: LitStr,
    pub(crate) options: Options,
}

impl Invocation {
    /// Reads the arguments. There is nothing to return only if they do not start with a path.
    pub(crate) fn parse(arguments: TokenStream, report: &mut Report) -> Option<Self> {
        let help = "write `dtdl_interface!(\"models/oven.json\", option, ..)`";
        let (path, rest) =
            split.parse2(arguments).map_err(|error| usage::refuse(error, help, report)).ok()?;
        Some(Self { path, options: usage::read(rest, report) })
    }

    /// The option that a fault of the loader lies in: one that has no place in the model, and quotes it.
    pub(crate) fn culprit(&self, fault: &Diagnostic) -> Option<Span> {
        let Options { include, repository, id, .. } = &self.options;
        let mut texts = include.0.iter().chain(repository).chain(id);
        let culprit = texts.find(|text| fault.message.contains(&format!("\"{}\"", text.value())));
        culprit.filter(|_| fault.span.is_none()).map(LitStr::span)
    }

    pub(crate) fn loader(&self, base: &Path) -> Loader {
        let options = &self.options;
        let mut loader = Loader::new().base(base).file(resolve(&self.path));
        for path in &options.include.0 {
            loader = loader.include(resolve(path));
        }
        if let Some(path) = &options.repository {
            loader = loader.repository(resolve(path));
        }
        if let Some(policy) = options.undefined_extensions {
            loader = loader.undefined_extensions(policy.0);
        }
        if let Some(policy) = options.unknown_members {
            loader = loader.unknown_members(policy.0);
        }
        if let Some(id) = &options.id {
            loader = loader.want(id.value());
        }
        loader
    }

    /// The name that the module would most likely have if the model were valid.
    pub(crate) fn likely_module(&self, sources: &Sources) -> Ident {
        self.options.name.clone().unwrap_or_else(|| {
            let id = self.options.id.as_ref().map(LitStr::value);
            let path = PathBuf::from(self.path.value());
            let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
            module_name(id.as_deref().or(sources.likely_interface()).unwrap_or(stem))
        })
    }
}

fn split(input: ParseStream<'_>) -> syn::Result<(LitStr, TokenStream)> {
    let expected = "expected the model's path";
    let path: LitStr = input.parse().map_err(|error| syn::Error::new(error.span(), expected))?;
    if path.value().is_empty() {
        return Err(syn::Error::new(path.span(), expected));
    }
    if !input.is_empty() {
        input.parse::<Token![,]>()?;
    }
    Ok((path, input.parse()?))
}

/// A path as written, with a leading `$OUT_DIR` replaced for models that a build script makes.
fn resolve(written: &LitStr) -> PathBuf {
    let path = PathBuf::from(written.value());
    match (path.strip_prefix("$OUT_DIR"), std::env::var_os("OUT_DIR")) {
        (Ok(rest), Some(folder)) => Path::new(&folder).join(rest),
        _ => path,
    }
}
