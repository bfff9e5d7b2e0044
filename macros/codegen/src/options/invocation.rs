//! The whole argument list: a path, then options.

use std::path::{Path, PathBuf};

use darling::FromMeta;
use darling::ast::NestedMeta;
use dtdl_model::{Diagnostic, Loader, Sources};
use proc_macro2::{Ident, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::{LitStr, Token};

use super::Options;
use crate::codes;
use crate::plan::module_name;
use crate::report::Report;

#[derive(Debug)]
pub(crate) struct Invocation {
    pub(crate) path: LitStr,
    pub(crate) options: Options,
    /// False if the options had faults and were left at their defaults, in part or in whole.
    pub(crate) is_complete: bool,
}

impl Invocation {
    /// Reads the arguments. There is nothing to return only if they do not start with a path.
    pub(crate) fn parse(arguments: TokenStream, report: &mut Report) -> Option<Self> {
        let (path, rest) = split
            .parse2(arguments)
            .map_err(|error| refuse(error, report))
            .ok()?;
        let items = NestedMeta::parse_meta_list(rest).map_err(darling::Error::from);
        let parsed = items.clone().and_then(|items| Options::from_list(&items));
        let is_complete = parsed.is_ok();
        let options = parsed.unwrap_or_else(|error| {
            refuse(error.into(), report);
            // The module must still get its name, or the user's code adds errors of its own.
            let mut sound = items.unwrap_or_default();
            sound.retain(|item| Options::from_list(std::slice::from_ref(item)).is_ok());
            Options::from_list(&sound).unwrap_or_default()
        });
        Some(Self {
            path,
            options,
            is_complete,
        })
    }

    pub(crate) fn loader(&self, base: &Path) -> Loader {
        let options = &self.options;
        let mut loader = Loader::new().base(base).file(resolve(&self.path));
        for path in &options.include {
            loader = loader.include(resolve(path));
        }
        if let Some(path) = &options.repository {
            loader = loader.repository(resolve(path));
        }
        if let Some(policy) = options.undefined_extensions {
            loader = loader.undefined_extensions(policy.0);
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
            let stem = path
                .file_stem()
                .and_then(|stem| stem.to_str())
                .unwrap_or_default();
            module_name(id.as_deref().or(sources.likely_interface()).unwrap_or(stem))
        })
    }
}

fn split(input: ParseStream<'_>) -> syn::Result<(LitStr, TokenStream)> {
    let expected = "expected the model's path, as in `dtdl_interface!(\"models/oven.json\")`";
    let path = input
        .parse()
        .map_err(|error| syn::Error::new(error.span(), expected))?;
    if !input.is_empty() {
        input.parse::<Token![,]>()?;
    }
    Ok((path, input.parse()?))
}

fn refuse(errors: syn::Error, report: &mut Report) {
    for error in errors {
        let message = error
            .to_string()
            .replace("Unknown field:", "unknown option")
            .replace(" field `", " option `");
        let (message, help) = match message.split_once(". Did you mean") {
            Some((message, suggestion)) => (message, format!("did you mean{suggestion}")),
            None => (
                &*message,
                "the documentation of `dtdl_interface!` lists the options".to_owned(),
            ),
        };
        let mut letters = message.chars();
        let message: String = letters
            .next()
            .iter()
            .map(char::to_ascii_lowercase)
            .chain(letters)
            .collect();
        report.option(
            error.span(),
            Diagnostic::new(codes::BAD_OPTION, message).help(help),
        );
    }
}

/// A path as written, with a leading `$OUT_DIR` replaced for models that a build script makes.
fn resolve(written: &LitStr) -> PathBuf {
    let path = PathBuf::from(written.value());
    match (path.strip_prefix("$OUT_DIR"), std::env::var_os("OUT_DIR")) {
        (Ok(rest), Some(folder)) => Path::new(&folder).join(rest),
        _ => path,
    }
}
