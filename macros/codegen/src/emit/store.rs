//! What makes the runtime's `Store` a `Maintainer` of this Interface.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::operation::signature;
use crate::plan::definition::Field;
use crate::plan::operation::Operation;
use crate::plan::properties::{Properties, Value};
use crate::plan::ty::Ty;

pub(super) fn emit(properties: &Properties) -> TokenStream {
    let methods = properties.operations.iter().map(|(operation, index)| {
        let signature = signature(operation, &quote!(context));
        let body = body(&quote!(self), operation, *index, properties);
        quote!(#signature { #body })
    });
    let restricted: Vec<_> = properties
        .values
        .iter()
        .filter_map(|value| value.written.as_ref())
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
    let patch = properties.patch.as_ref().map_or(quote!(()), |patch| quote!(#patch));
    let (apply, table) = (apply(properties), table(properties));
    let error =
        properties.write_errors.as_ref().map_or(quote!(Infallible), |errors| quote!(#errors));
    quote! {
        /// A ready-made [`Maintainer`] that keeps the [`Properties`] in memory.
        pub type Store = __dtdl::Store<Properties>;

        impl __dtdl::PropertySet for Properties {
            type Patch = #patch;
            type WriteError = #error;

            #apply
            #check
            #table
        }

        impl Maintainer for Store { #(#methods)* }
    }
}

fn numbered(properties: &Properties) -> impl Iterator<Item = (Literal, &Value)> {
    (0..).map(Literal::usize_unsuffixed).zip(&properties.values)
}

fn apply(properties: &Properties) -> TokenStream {
    let Some(patch) = &properties.patch else {
        return quote! {
            fn apply(&mut self, (): ()) {}
            fn apply_noting(&mut self, (): (), _: &mut __rt::Changed) {}
        };
    };
    let changes = numbered(properties).filter_map(|(index, value)| {
        let Field { name, presence, .. } = value.written.as_ref()?;
        let apply = if presence.is_patch() { quote!(merge) } else { quote!(assign) };
        Some(quote!(__rt::#apply(&mut self.#name, &mut patch.#name, #index, changed);))
    });
    quote! {
        fn apply(&mut self, patch: #patch) {
            __dtdl::PropertySet::apply_noting(self, patch, &mut __rt::Changed::Any);
        }

        fn apply_noting(&mut self, mut patch: #patch, changed: &mut __rt::Changed) { #(#changes)* }
    }
}

/// What lets the runtime reach a Property by its number.
fn table(properties: &Properties) -> TokenStream {
    let (indices, names): (Vec<_>, Vec<_>) =
        numbered(properties).map(|(index, value)| (index, &value.read.name)).unzip();
    let writable = numbered(properties).filter_map(|(index, value)| {
        let name = value.written.as_ref()?.place.as_ref()?.path();
        Some(quote!((#index, #name)))
    });
    quote! {
        fn table() -> Option<&'static __rt::Table> {
            static TABLE: __rt::Table = __rt::Table::new(&[#(#writable),*]);
            Some(&TABLE)
        }

        fn property(&self, index: usize) -> Option<&dyn __rt::Property> {
            Some(match index { #(#indices => &self.#names,)* _ => return None })
        }

        // Inline, so that it is compiled only where a file is opened.
        #[inline]
        fn stored(&mut self, index: usize) -> Option<&mut dyn __rt::Stored> {
            Some(match index { #(#indices => &mut self.#names,)* _ => return None })
        }
    }
}

/// What `store` does for `operation` on the Property with that index, or on all of them.
pub(super) fn body(
    store: &TokenStream,
    operation: &Operation,
    index: Option<usize>,
    properties: &Properties,
) -> TokenStream {
    let property = index.map(|index| (index, &properties.values[index]));
    let written = operation.request.as_ref().map(|request| &request.parameter);
    match (property, written) {
        (None, None) => quote!(__rt::read_all(#store, context)),
        (None, Some(patch)) => quote!(__rt::write_patch(#store, context, #patch)),
        (Some((index, _)), None) => {
            let index = Literal::usize_unsuffixed(index);
            quote!(__rt::read(#store, context, #index))
        }
        (Some((_, Value { read: Field { name: field, .. }, written })), Some(value)) => {
            let is_fragmented = written.as_ref().is_some_and(|field| field.presence.is_patch());
            let value = if is_fragmented { quote!(#value) } else { quote!(Some(#value)) };
            let error = if operation.error.is_some() {
                quote!(|errors| errors.#field.take())
            } else {
                quote!(__rt::no_error)
            };
            quote!(__rt::write(#store, context, |all| &mut all.#field, #value, #error))
        }
    }
}
