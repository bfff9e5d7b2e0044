//! The table from which the runtime serializes a struct.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::plan::definition::{Field, Struct};
use crate::wire::{Entry, Layout, Presence};

pub(super) fn emit(name: &Ident, body: &Struct) -> TokenStream {
    let slots = body.fields.iter().enumerate().map(|(slot, Field { name, ty, presence, .. })| {
        let slot = Literal::usize_unsuffixed(slot);
        let presence = match presence {
            Presence::Required => quote!(Required),
            Presence::Optional => quote!(Optional),
            Presence::Fragments => quote!(Fragments),
            Presence::Entries => quote!(Entries),
        };
        quote!(#slot #presence #name: #ty)
    });

    let places = body.fields.iter().map(|field| field.place.as_ref());
    let shape = shape(&name.to_string(), &Layout::new(places, body.always_sorted));
    quote!(__rt::record!(#name { #(#slots,)* } #shape);)
}

fn shape(name: &str, Layout { members, sorted }: &Layout<'_>) -> TokenStream {
    let sorted = sorted.iter().copied().map(Literal::usize_unsuffixed);
    let keys = members.iter().map(|(key, _)| &key.text);
    let members = members.iter().map(|(key, entry)| match entry {
        Entry::Slot(slot) => {
            let slot = Literal::usize_unsuffixed(*slot);
            quote!(__rt::Slot(#slot))
        }
        Entry::Group(layout) => {
            let shape = shape(&key.text, layout);
            quote!(__rt::Group(&#shape))
        }
    });
    quote!(__rt::Shape { name: #name, keys: &[#(#keys),*], members: &[#(#members),*], sorted: &[#(#sorted),*] })
}
