//! The whole argument list: a path, then options.

use std::path::Path;

use dtdl_model::{Diagnostic, Loader, Sources};
use proc_macro2::{Span, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, LitStr, Token};

use super::{ModelPath, Options, usage};
use crate::report::Report;

#[derive(Debug)]
pub(crate) struct Invocation {
    pub(crate) path: ModelPath,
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

    fn paths(&self) -> impl Iterator<Item = &ModelPath> {
        let Options { include, repository, .. } = &self.options;
        include.0.iter().chain(repository).chain([&self.path])
    }

    /// The environment variables that the paths depend on.
    pub(crate) fn variables(&self) -> Vec<String> {
        self.paths().flat_map(ModelPath::variables).map(str::to_owned).collect()
    }

    /// The option that a fault of the loader lies in: one that has no place in the model, and quotes it.
    pub(crate) fn culprit(&self, fault: &Diagnostic, base: &Path) -> Option<Span> {
        let paths = self
            .paths()
            .filter_map(|it| Some((it.resolve(base).ok()?.display().to_string(), it.span())));
        let mut texts = paths.chain(self.options.id.iter().map(|id| (id.value(), id.span())));
        let (_, span) = texts.find(|(text, _)| fault.message.contains(&format!("\"{text}\"")))?;
        fault.span.is_none().then_some(span)
    }

    pub(crate) fn loader(&self, base: &Path, report: &mut Report) -> Loader {
        let options = &self.options;
        let mut resolve = |path: &ModelPath| {
            path.resolve(base).map_err(|fault| report.option(path.span(), fault)).ok()
        };
        let mut loader =
            resolve(&self.path).into_iter().fold(Loader::new().base(base), Loader::file);
        loader = options.include.0.iter().filter_map(&mut resolve).fold(loader, Loader::include);
        loader = options.repository.iter().filter_map(resolve).fold(loader, Loader::repository);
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

    /// The Interface that would most likely be bound if the model were valid, or the file's stem.
    pub(crate) fn likely_interface(&self, sources: &Sources) -> String {
        let stem = self.path.stem().unwrap_or_default();
        let id = self.options.id.as_ref().map(LitStr::value);
        id.unwrap_or_else(|| sources.likely_interface().unwrap_or(stem).to_owned())
    }
}

fn split(input: ParseStream<'_>) -> syn::Result<(ModelPath, TokenStream)> {
    let start = input.span();
    // As an expression, a string would swallow what follows a missing comma.
    let written = if input.peek(LitStr) { input.parse().map(Expr::Lit) } else { input.parse() };
    let path = written.ok().as_ref().and_then(ModelPath::new).filter(|path| !path.is_empty());
    let path = path.ok_or_else(|| syn::Error::new(start, "expected the model's path"))?;
    if !input.is_empty() {
        input.parse::<Token![,]>()?;
    }
    Ok((path, input.parse()?))
}
