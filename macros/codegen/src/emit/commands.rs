//! `Executor`, `execute` and `Invoker`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{channel, operation, server};
use crate::plan::Plan;
use crate::plan::commands::Commands;
use crate::plan::omit::Item;

pub(super) fn emit(plan: &Plan<'_>, Commands { channel, operations }: &Commands) -> TokenStream {
    let (has_executor, has_invoker) = (plan.kept.has(Item::Executor), plan.kept.has(Item::Invoker));
    let operations: Vec<_> = operations.iter().collect();
    let mut tokens = if has_executor || has_invoker {
        operation::tables(channel, plan.wire.format, &operations)
    } else {
        let parts = plan.views.iter().filter_map(|view| view.invoker.as_ref());
        operation::tables(channel, plan.wire.format, &operation::granted(&operations, parts))
    };
    if has_executor {
        let name = format_ident!("Executor");
        let docs =
            "Carries out the Commands. Implement it with `async fn`s and pass it to [`execute`].";
        tokens.extend(server::handlers(&name, docs, &operations));
        let routes = operations.iter().map(|it| server::route(&name, it));
        let summary = "Serves the Commands with `executor`.";
        tokens.extend(server::start(("execute", "executor"), summary, &name, channel, routes));
    }
    if has_invoker {
        tokens.extend(channel::client(
            &format_ident!("Invoker"),
            &format!("Calls the Commands of an {}.", plan.kept.mention(Item::Executor)),
            &quote!(__rt::Client),
            channel,
            operations.iter().map(|it| operation::call(it, &quote!(self.0))),
        ));
    }
    tokens
}
