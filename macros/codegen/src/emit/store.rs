//! What makes the runtime's `Store` a `Maintainer` of this Interface.

use proc_macro2::TokenStream;
use quote::quote;

use super::operation::signature;
use crate::plan::definition::{Field, Presence};
use crate::plan::operation::Operation;
use crate::plan::properties::{Properties, Value};
use crate::plan::ty::Ty;

pub(super) fn emit(properties: &Properties) -> TokenStream {
    let methods = properties.operations.iter().map(|(operation, index)| {
        let signature = signature(operation, &quote!(_));
        let body = body(operation, index.map(|index| &properties.values[index]));
        quote!(#signature { #body })
    });
    let written = || properties.values.iter().filter_map(|value| value.written.as_ref());
    let changes = written().map(|Field { name, presence, .. }| {
        let apply = if *presence == Presence::Fragments { quote!(merge) } else { quote!(assign) };
        quote!(__rt::#apply(&mut self.#name, &mut patch.#name);)
    });
    let restricted: Vec<_> = written()
        .filter(|field| matches!(field.ty, Ty::Restricted(..)))
        .map(|field| &field.name)
        .collect();
    let check = (!restricted.is_empty()).then(|| {
        quote! {
            fn check(&self, patch: &Patch) -> Result<(), __dtdl::Forbidden> {
                #(patch.#restricted.check(&self.#restricted)?;)*
                Result::Ok(())
            }
        }
    });
    let (patch, pattern) = properties
        .patch
        .as_ref()
        .map_or((quote!(()), quote!(())), |patch| (quote!(#patch), quote!(mut patch)));
    let error =
        properties.write_errors.as_ref().map_or(quote!(Infallible), |errors| quote!(#errors));
    quote! {
        /// A ready-made [`Maintainer`] that keeps the [`Properties`] in memory.
        pub type Store = __dtdl::Store<Properties>;

        impl __dtdl::PropertySet for Properties {
            type Patch = #patch;
            type WriteError = #error;

            fn apply(&mut self, #pattern: #patch) { #(#changes)* }

            #check
        }

        impl Maintainer for Store { #(#methods)* }
    }
}

/// The method for `operation` on one Property, or on all of them.
fn body(operation: &Operation, property: Option<&Value>) -> TokenStream {
    let written = operation.request.as_ref().map(|request| &request.parameter);
    match (property, written) {
        (None, None) => quote!(__rt::read(self, |all| all)),
        (None, Some(patch)) => quote!(__rt::write_patch(self, #patch)),
        (Some(Value { read: Field { name, .. }, .. }), None) => {
            quote!(__rt::read(self, |all| &all.#name))
        }
        (Some(Value { read: Field { name: field, .. }, written }), Some(value)) => {
            let is_fragmented =
                written.as_ref().is_some_and(|field| field.presence == Presence::Fragments);
            let value = if is_fragmented { quote!(#value) } else { quote!(Some(#value)) };
            let error = if operation.error.is_some() {
                quote!(|errors| errors.#field.take())
            } else {
                quote!(|_| None)
            };
            quote!(__rt::write(self, |all| &mut all.#field, #value, #error))
        }
    }
}
