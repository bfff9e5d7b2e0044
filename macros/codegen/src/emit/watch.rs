//! The methods that watch Properties, and those that take all separate ones at once.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::operation::constant;
use crate::plan::operation::Operation;
use crate::plan::properties::Properties;
use crate::plan::ty::Ty;
use crate::plan::views::Part;
use crate::wire::Action;

/// Whether the model has given a method of the client this name.
pub(super) type Taken<'a> = &'a dyn Fn(&Ident) -> bool;

/// `name`, unless the model has it: then ours gives way.
pub(super) fn unless_taken(name: &str, taken: Taken<'_>) -> Ident {
    let mut name = format_ident!("{name}");
    while taken(&name) {
        name = format_ident!("{name}_");
    }
    name
}

/// The watch for `operation`, if it is a read. A view may have a `narrowed` type for it.
pub(super) fn method(
    operation: &Operation,
    narrowed: Option<&Ty>,
    client: &TokenStream,
    taken: Taken<'_>,
) -> Option<TokenStream> {
    let read = operation.method.to_string();
    let stem = read.strip_prefix("read").filter(|_| matches!(operation.action, Action::Read))?;
    let (method, constant) = (unless_taken(&format!("watch{stem}"), taken), constant(operation));
    let (value, watch) =
        narrowed.map_or((&operation.value, quote!(watch)), |ty| (ty, quote!(watch_into)));
    let error = operation.error.as_ref().map(|error| quote!(, #error));
    let topic = operation.change_topic.as_ref()?;
    let docs =
        format!(" Follows what `{read}` gives: the current value, then each new one from {topic}.");
    Some(quote! {
        #[doc = #docs]
        pub fn #method(&self) -> __dtdl::StartWatch<#value #error> { #client.#watch(&#constant) }
    })
}

/// Whether a view's `part` may read each of the Properties on its own topic.
pub(super) fn reads_all(part: &Part, properties: &Properties) -> bool {
    let reads = part.grants.iter().filter(|it| it.operation.action == Action::Read);
    properties.channel.is_separate() && reads.count() == properties.values.len()
}

/// `read` and `watch` where each Property has its own topic.
pub(super) fn all_methods(
    properties: &Properties,
    client: &TokenStream,
    taken: Taken<'_>,
) -> TokenStream {
    let (read, watch) = (unless_taken("read", taken), unless_taken("watch", taken));
    let error = properties.read_errors.as_ref().map(|errors| quote!(, #errors));
    quote! {
        /// Reads every Property at once. Each has its own request, so this is not one snapshot.
        pub fn #read(&self) -> __dtdl::Call<Properties #error> { #client.gather(&__READ) }

        /// Follows every Property: the current values, then all of them whenever one is new.
        pub fn #watch(&self) -> __dtdl::StartWatch<Properties #error> { #client.watch_all(&__READ) }
    }
}

/// The table behind [`all_methods`].
pub(super) fn gathering(properties: &Properties) -> TokenStream {
    let reads = properties.operations.iter().filter(|(it, _)| matches!(it.action, Action::Read));
    let reads: Vec<_> = (reads.zip(&properties.values).enumerate())
        .map(|(index, ((read, _), value))| {
            (read, &value.read.name, Literal::usize_unsuffixed(index))
        })
        .collect();
    let parts = reads.iter().map(|(read, ..)| constant(read));
    let values = reads.iter().map(|(_, field, index)| quote!(#field: it.value(#index)));
    let (error, errors) = properties.read_errors.as_ref().map_or((quote!(), quote!(None)), |ty| {
        let fallible = reads.iter().filter(|(read, ..)| read.error.is_some());
        let errors = fallible.map(|(_, field, index)| quote!(#field: it.error(#index)));
        (quote!(, #ty), quote!(Some(|it| #ty { #(#errors),* })))
    });
    quote! {
        static __READ: __rt::Gather<Properties #error> = __rt::Gather {
            parts: &[#(&#parts),*],
            values: |it| Properties { #(#values),* },
            errors: #errors,
        };
    }
}
