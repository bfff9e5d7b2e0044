//! How an option names an element of the model.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Token};

/// `name`, `"dtmi:…"`, or either followed by `::member`.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    /// The segments, joined by `::`.
    pub(crate) text: String,
    pub(crate) span: Span,
}

impl Parse for Selector {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let span = input.span();
        let mut text =
            if input.peek(LitStr) { input.parse::<LitStr>()?.value() } else { word(input)? };
        while input.parse::<Option<Token![::]>>()?.is_some() {
            text = format!("{text}::{}", word(input)?);
        }
        Ok(Self { text, span })
    }
}

/// A name from the model, which may well be a Rust keyword.
fn word(input: ParseStream<'_>) -> syn::Result<String> {
    Ok(input.call(Ident::parse_any)?.unraw().to_string())
}

/// `selector = value`.
#[derive(Debug)]
pub(crate) struct Assignment<T> {
    pub(crate) selector: Selector,
    pub(crate) value: T,
}

impl<T: Parse> Parse for Assignment<T> {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let selector = input.parse()?;
        input.parse::<Token![=]>()?;
        Ok(Self { selector, value: input.parse()? })
    }
}
