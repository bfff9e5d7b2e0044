//! The table from which the runtime serializes a struct.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::plan::definition::{Field, Key, Presence, Struct};

/// A key and what stands under it.
type Member<'a> = (&'a Key, TokenStream);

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

    let (mut members, mut groups) = (Vec::new(), BTreeMap::new());
    for (slot, field) in body.fields.iter().enumerate() {
        let Some(place) = &field.place else { continue };
        let slot = Literal::usize_unsuffixed(slot);
        let member = (&place.key, quote!(__rt::Slot(#slot)));
        match &place.group {
            Some(group) => {
                groups.entry(&group.text).or_insert_with(|| (group, Vec::new())).1.push(member);
            }
            None => members.push(member),
        }
    }
    members.extend(groups.into_values().map(|(key, members)| {
        let shape = shape(&key.text, members, body.always_sorted);
        (key, quote!(__rt::Group(&#shape)))
    }));
    let shape = shape(&name.to_string(), members, body.always_sorted);
    quote!(__rt::record!(#name { #(#slots,)* } #shape);)
}

fn shape(name: &str, mut members: Vec<Member<'_>>, always_sorted: bool) -> TokenStream {
    if always_sorted {
        members.sort_by_key(|(key, _)| &key.rank);
    }
    let mut sorted: Vec<_> = (0..members.len()).collect();
    sorted.sort_by_key(|&index| &members[index].0.rank);
    let sorted = sorted.into_iter().map(Literal::usize_unsuffixed);
    let (keys, members): (Vec<_>, Vec<_>) =
        members.into_iter().map(|(key, member)| (&key.text, member)).unzip();
    quote!(__rt::Shape { name: #name, keys: &[#(#keys),*], members: &[#(#members),*], sorted: &[#(#sorted),*] })
}
