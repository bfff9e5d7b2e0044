//! The trait that the `overrides` option adds, and what makes it a `Maintainer`.

use proc_macro2::TokenStream;
use quote::quote;

use super::operation::signature;
use super::store;
use crate::plan::overrides::Overrides;
use crate::plan::properties::Properties;

pub(super) fn emit(overrides: &Overrides, properties: &Properties) -> TokenStream {
    let name = &overrides.name;
    let (mut provided, mut forwarded) = (Vec::new(), Vec::new());
    for (operation, index) in &properties.operations {
        let signature = signature(operation, &quote!(context));
        let stored = store::body(&quote!(#name::store(self)), operation, *index, properties);
        if overrides.has(operation, *index) {
            let (docs, method) = (&operation.docs, &operation.method);
            let request = operation.request.as_ref().map(|request| &request.parameter);
            provided.push(quote!(#docs #signature { #stored }));
            forwarded.push(quote!(#signature { #name::#method(self, context, #request) }));
        } else {
            forwarded.push(quote!(#signature { #stored }));
        }
    }
    quote! {
        /// A [`Maintainer`] that leaves to a [`Store`] every method that it does not write itself.
        pub trait #name: Send + Sync + 'static {
            /// The Store that serves the rest. Its [`Maintainer`] methods are the defaults here.
            fn store(&self) -> &Store;

            #(#provided)*
        }

        // `#[diagnostic::do_not_recommend]` would suit this, but `no_implicit_prelude` hides it.
        impl<__T: #name> Maintainer for __T { #(#forwarded)* }
    }
}
