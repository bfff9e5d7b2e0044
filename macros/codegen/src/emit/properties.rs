//! `Maintainer`, `maintain` and `Consumer`.

use proc_macro2::TokenStream;

use super::operation::{self, Sides};
use super::store;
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

pub(super) fn emit(plan: &Plan, properties: &Properties) -> TokenStream {
    let operations: Vec<_> = properties.operations.iter().map(|(operation, _)| operation).collect();
    let mut tokens = operation::emit(&SIDES, &properties.channel, plan.format, &operations);
    tokens.extend(store::emit(properties));
    tokens
}
