//! The table against which `enforce_limits` checks requests.

use dtdl_model::Primitive;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::wire::Limit;

pub(super) fn emit(limits: &[Limit]) -> Option<TokenStream> {
    let rows = limits.iter().map(row);
    (!limits.is_empty())
        .then(|| quote!(static __LIMITS: &[__rt::Limit] = &[#(__rt::Limit::#rows),*];))
}

pub(super) fn body(inner: &TokenStream, limit: usize) -> TokenStream {
    let limit = Literal::usize_unsuffixed(limit);
    quote!(__rt::Limited(#inner, __LIMITS, #limit))
}

fn row(limit: &Limit) -> TokenStream {
    match limit {
        Limit::Range(primitive, bounds) => {
            let precision = match primitive {
                Primitive::Float => quote!(Float),
                Primitive::Double => quote!(Double),
                _ => quote!(Exact),
            };
            let bounds =
                bounds.iter().map(|it| it.as_ref().map_or(quote!(None), |it| quote!(Some(#it))));
            quote!(Range(__rt::Precision::#precision, #(#bounds),*))
        }
        Limit::Fields(fields) => {
            let keys = fields.iter().map(|(key, _)| key);
            let limits = fields.iter().map(|&(_, limit)| Literal::usize_unsuffixed(limit));
            quote!(Fields(&[#((#keys, #limits)),*]))
        }
        Limit::Each(limit) => {
            let limit = Literal::usize_unsuffixed(*limit);
            quote!(Each(#limit))
        }
    }
}
