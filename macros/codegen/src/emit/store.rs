//! What makes the runtime's `Store` a `Maintainer` of this Interface.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::operation::constant;
use super::server::signature;
use crate::plan::definition::Field;
use crate::plan::omit::{Item, Kept};
use crate::plan::operation::Operation;
use crate::plan::properties::{Properties, Value};
use crate::plan::ty::Ty;

pub(super) fn emit(properties: &Properties, kept: &Kept) -> TokenStream {
    let maintainer = kept.has(Item::Maintainer).then(|| {
        let (this, operations) = (quote!(self), properties.operations.iter());
        let methods = operations.map(|(it, index)| method(&this, it, *index, properties));
        quote!(impl Maintainer for Store { #(#methods)* })
    });
    let docs = format!(
        " A ready-made {} that keeps the [`Properties`] in memory.",
        kept.mention(Item::Maintainer)
    );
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
    let (apply, table, entries) = (apply(properties), table(properties), entries(properties));
    let error =
        properties.write_errors.as_ref().map_or(quote!(Infallible), |errors| quote!(#errors));
    quote! {
        #[doc = #docs]
        pub type Store = __dtdl::Store<Properties>;

        impl __dtdl::PropertySet for Properties {
            type Patch = #patch;
            type WriteError = #error;

            #apply
            #check
            #table
            #entries
        }

        #maintainer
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

/// What lets the runtime make a patch of the write to one Property.
fn entries(properties: &Properties) -> Option<TokenStream> {
    let patch = properties.patch.as_ref().filter(|_| properties.channel.is_separate())?;
    let arms = numbered(properties).filter_map(|(index, value)| {
        let name = &value.written.as_ref()?.name;
        Some(quote!(#index => &mut patch.#name,))
    });
    Some(quote! {
        fn entry(patch: &mut #patch, index: usize) -> Option<&mut dyn ::core::any::Any> {
            Some(match index { #(#arms)* _ => return None })
        }
    })
}

/// The method that leaves `operation` to `store`, on the Property with that index or on all of them.
pub(super) fn method(
    store: &TokenStream,
    operation: &Operation,
    index: Option<usize>,
    properties: &Properties,
) -> TokenStream {
    let (signature, (function, rest)) = (signature(operation), work(operation, index, properties));
    let written = operation.request.iter().map(|request| &request.parameter);
    quote!(#signature { __rt::#function(#store, context #(, #written)* #rest) })
}

/// The route that does the same, to the Store that the function `store` finds.
pub(super) fn route(
    store: &TokenStream,
    operation: &Operation,
    index: Option<usize>,
    properties: &Properties,
) -> TokenStream {
    let (constant, (function, rest)) = (constant(operation), work(operation, index, properties));
    quote!(routes.#function(&#constant, #store #rest);)
}

/// The runtime's function for `operation`, and the arguments that tell it the Property.
fn work(
    operation: &Operation,
    index: Option<usize>,
    properties: &Properties,
) -> (TokenStream, TokenStream) {
    let is_write = operation.request.is_some();
    let Some(index) = index else {
        return (if is_write { quote!(write_patch) } else { quote!(read_all) }, quote!());
    };
    let (number, field) = (Literal::usize_unsuffixed(index), &properties.values[index].read.name);
    match (is_write, &operation.error) {
        (false, _) => (quote!(read), quote!(, #number)),
        (true, None) => (quote!(write), quote!(, #number, __rt::no_error)),
        (true, Some(_)) => (quote!(write), quote!(, #number, |errors| errors.#field.take())),
    }
}
