//! The conversions between a resource's Commands and its Properties.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::plan::definition::UNKNOWN;
use crate::plan::resource::convert::{Cast, Conversion, Conversions, Load, Pairs, Store, Twins};
use crate::plan::ty::Ty;

pub(super) fn emit(Conversions { to_patch, to_response, twins }: &Conversions) -> TokenStream {
    let patches = to_patch.iter().enumerate().map(|(position, Conversion { command, method, payload, body, .. })| {
        let docs = format!(" The write that a request of `{command}` asks for. Members that are no Properties are left out.");
        let body = store(body, &quote!(request));
        let from = has_from(to_patch, position).then(|| {
            quote!(impl ::core::convert::From<#payload> for Patch { fn from(request: #payload) -> Self { Self::#method(request) } })
        });
        quote! {
            impl Patch {
                #[doc = #docs]
                #[must_use]
                pub fn #method(request: #payload) -> Self {
                    let mut patch = <Self as ::core::default::Default>::default();
                    #body
                    patch
                }
            }
            #from
        }
    });
    let responses = to_response.iter().enumerate().map(|(position, Conversion { command, method, payload, body, .. })| {
        let docs = format!(" These values as a response of `{command}`. Members that are no Properties are `None`.");
        let body = load(body);
        let from = has_from(to_response, position).then(|| {
            quote!(impl ::core::convert::From<Properties> for #payload { fn from(values: Properties) -> Self { values.#method() } })
        });
        quote! {
            impl Properties {
                #[doc = #docs]
                #[must_use]
                pub fn #method(self) -> #payload { #body }
            }
            #from
        }
    });
    let twins = twins.iter().enumerate().map(|(number, twins)| twin(number, twins));
    quote!(#(#patches)* #(#responses)* #(#twins)*)
}

/// `From` suits a generated type that all its Commands bind alike. The first of them provides it.
fn has_from<T: PartialEq>(all: &[Conversion<T>], position: usize) -> bool {
    let Conversion { payload: Ty::Schema(id, _), body, is_own_type: true, .. } = &all[position]
    else {
        return false;
    };
    let mut sharing = all
        .iter()
        .enumerate()
        .filter(|(_, other)| matches!(other.payload, Ty::Schema(other, _) if other == *id));
    sharing.all(|(other_position, other)| other_position >= position && other.body == *body)
}

fn store(step: &Store, value: &TokenStream) -> TokenStream {
    match step {
        Store::Property { field, cast: step, fragmented } => {
            let value = cast(step, value);
            if *fragmented {
                quote!(patch.#field = __rt::set_all(#value);)
            } else {
                quote!(patch.#field = Some(#value);)
            }
        }
        Store::Fields(fields) => {
            fields.iter().map(|(field, step)| store(step, &quote!(#value.#field))).collect()
        }
        Store::IfPresent(step) => {
            let body = store(step, &quote!(value));
            quote!(if let Some(value) = #value { #body })
        }
    }
}

fn load(step: &Load) -> TokenStream {
    match step {
        Load::Property(field, step) => cast(step, &quote!(self.#field)),
        Load::Struct(name, fields) => {
            let (fields, values): (Vec<_>, Vec<_>) =
                fields.iter().map(|(field, step)| (field, load(step))).unzip();
            quote!(#name { #(#fields: #values),* })
        }
        Load::Present(step) => {
            let value = load(step);
            quote!(Some(#value))
        }
        Load::Boxed(step) => {
            let value = load(step);
            quote!(Box::new(#value))
        }
        Load::Absent => quote!(None),
    }
}

fn cast(step: &Cast, value: &TokenStream) -> TokenStream {
    let each = |step| {
        let item = cast(step, &quote!(item));
        quote!(|item| #item)
    };
    let (function, arguments) = match step {
        Cast::Same => return value.clone(),
        Cast::Unboxed(step) => return cast(step, &quote!(*#value)),
        Cast::Twin(number) => {
            let function = format_ident!("convert_{number}");
            (quote!(#function), vec![value.clone()])
        }
        Cast::EachItem(step) => (quote!(__rt::map_items), vec![value.clone(), each(step)]),
        Cast::EachEntry(step) => (quote!(__rt::map_entries), vec![value.clone(), each(step)]),
        Cast::IfPresent(step) => (quote!(Option::map), vec![value.clone(), each(step)]),
        Cast::Boxed(step) => (quote!(Box::new), vec![cast(step, value)]),
    };
    quote!(#function(#(#arguments),*))
}

fn twin(number: usize, Twins { from, to, pairs, .. }: &Twins) -> TokenStream {
    let function = format_ident!("convert_{number}");
    let body = match pairs {
        Pairs::Fields(fields) => {
            let fields = fields.iter().map(|(source, target, step)| {
                let value = cast(step, &quote!(value.#source));
                quote!(#target: #value)
            });
            quote!(#to { #(#fields),* })
        }
        Pairs::Variants(variants, are_open) => {
            let arms =
                variants.iter().map(|(source, target)| quote!(#from::#source => #to::#target,));
            let unknown = format_ident!("{UNKNOWN}");
            let unknown = are_open.then(|| quote!(#from::#unknown(raw) => #to::#unknown(raw),));
            quote!(match value { #(#arms)* #unknown })
        }
    };
    quote!(fn #function(value: #from) -> #to { #body })
}
