//! The paths that the user gave in options.
//!
//! They mean what they do beside the invocation, where generated names must not hide the user's,
//! nor the user's get into generated code. So they are resolved in a module that holds nothing else.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use crate::options::Options;

/// That module, if there is any such path.
pub(super) fn module(options: &Options) -> Option<TokenStream> {
    let imports = options
        .derive_paths()
        .into_iter()
        .enumerate()
        .map(|(number, path)| (format_ident!("__Derive{number}"), path));
    let imports = imports
        .chain(options.runtime.iter().map(|path| (format_ident!("__runtime"), path)))
        .map(|(alias, path)| {
            let path = from_inside(path.to_token_stream());
            quote!(pub(super) use #path as #alias;)
        });
    let aliases = options.replace.0.iter().enumerate().map(|(number, item)| {
        let (alias, ty) =
            (format_ident!("__Type{number}"), from_inside(item.value.to_token_stream()));
        quote!(pub(super) type #alias = #ty;)
    });
    let items: TokenStream = imports.chain(aliases).collect();
    (!items.is_empty()).then(|| quote!(mod __outer { pub(super) use super::super::*; #items }))
}

/// The path of the `crate` option.
pub(super) fn runtime() -> TokenStream {
    quote!(self::__outer::__runtime)
}

/// The derive with this place in [`Options::derive_paths`].
pub(super) fn derive(number: usize) -> TokenStream {
    let alias = format_ident!("__Derive{number}");
    quote!(__outer::#alias)
}

/// The type of the item of `replace` with this place.
pub(super) fn replacement(number: usize) -> TokenStream {
    let alias = format_ident!("__Type{number}");
    quote!(__outer::#alias)
}

/// Makes the paths in `tokens` that start with `self` or `super` start two modules further out.
fn from_inside(tokens: TokenStream) -> TokenStream {
    let outwards = |span: Span| quote_spanned!(span=> super::super);
    let mut rewritten = TokenStream::new();
    let mut continues_path = false;
    for token in tokens {
        match &token {
            TokenTree::Ident(word) if !continues_path && word == "self" => {
                rewritten.extend(outwards(word.span()));
            }
            TokenTree::Ident(word) if !continues_path && word == "super" => {
                rewritten.extend([outwards(word.span()), quote!(::#word)]);
            }
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), from_inside(group.stream()));
                inner.set_span(group.span());
                inner.to_tokens(&mut rewritten);
            }
            other => other.to_tokens(&mut rewritten),
        }
        continues_path = matches!(token, TokenTree::Punct(mark) if mark.as_char() == ':');
    }
    rewritten
}
