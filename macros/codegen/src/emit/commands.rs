//! `Executor`, `execute` and `Invoker`.

use proc_macro2::TokenStream;

use super::operation::{self, Sides};
use crate::plan::Plan;
use crate::plan::commands::Commands;

const SIDES: Sides = Sides {
    server: (
        "Executor",
        "Carries out the Commands. Implement it with `async fn`s and pass it to [`execute`].",
    ),
    start: (
        "execute",
        "Serves the Commands with `executor`. Awaiting this subscribes and gives the running server.",
    ),
    client: ("Invoker", "Calls the Commands of an [`Executor`]."),
};

pub(super) fn emit(plan: &Plan<'_>, commands: &Commands) -> TokenStream {
    let operations: Vec<_> = commands.operations.iter().collect();
    operation::emit(&SIDES, &commands.channel, plan.wire.format, &operations, TokenStream::new())
}
