//! `Maintainer`, `maintain` and `Consumer`.

use proc_macro2::TokenStream;
use quote::quote;

use super::operation::{self, Sides};
use super::{store, watch};
use crate::plan::Plan;
use crate::plan::properties::Properties;

const SIDES: Sides = Sides {
    server: (
        "Maintainer",
        "Holds the Properties. Implement it with `async fn`s, or take a [`Store`], and pass it to [`maintain`].",
    ),
    start: (
        "maintain",
        "Serves the Properties from `maintainer`. Awaiting this subscribes and gives the running server.",
    ),
    client: ("Consumer", "Accesses the Properties of a [`Maintainer`]."),
};

pub(super) fn emit(plan: &Plan<'_>, properties: &Properties) -> TokenStream {
    let operations: Vec<_> = properties.operations.iter().map(|(operation, _)| operation).collect();
    let client = quote!(self.0);
    let watches = operations.iter().filter_map(|it| watch::method(it, None, &client, &|_| false));
    let mut methods: TokenStream = watches.collect();
    let is_separate = properties.channel.is_separate();
    methods.extend(is_separate.then(|| watch::all_methods(properties, &client, &|_| false)));
    let mut tokens =
        operation::emit(&SIDES, &properties.channel, plan.wire.format, &operations, methods);
    tokens.extend(is_separate.then(|| watch::gathering(properties)));
    tokens.extend(store::emit(properties));
    tokens
}
