//! `Maintainer`, `maintain` and `Consumer`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{channel, operation, overrides, server, store, watch};
use crate::plan::Plan;
use crate::plan::omit::Item;
use crate::plan::operation::Operation;
use crate::plan::properties::Properties;

pub(super) fn emit(plan: &Plan<'_>, properties: &Properties) -> TokenStream {
    let (kept, channel) = (&plan.kept, &properties.channel);
    let operations: Vec<_> = properties.operations.iter().map(|(operation, _)| operation).collect();
    let parts = || plan.views.iter().filter_map(|view| view.consumer.as_ref());
    let uses_all = [Item::Maintainer, Item::Store, Item::Consumer].iter().any(|&it| kept.has(it));
    let mut tokens = if uses_all {
        operation::tables(channel, plan.wire.format, &operations)
    } else {
        operation::tables(channel, plan.wire.format, &operation::granted(&operations, parts()))
    };

    if kept.has(Item::Maintainer) {
        let name = format_ident!("Maintainer");
        let or_store = if kept.has(Item::Store) { ", or take a [`Store`]," } else { "" };
        let docs = format!(
            "Holds the Properties. Implement it with `async fn`s{or_store} and pass it to [`maintain`]."
        );
        tokens.extend(server::handlers(&name, &docs, &operations));
        let routes = operations.iter().map(|it| server::route(&name, it));
        tokens.extend(maintain(&name, properties, routes));
    } else if let Some(overrides) = &plan.overrides {
        let routes = overrides::routes(overrides, properties);
        tokens.extend(maintain(&overrides.name, properties, routes));
    }
    if kept.has(Item::Consumer) {
        tokens.extend(consumer(plan, properties, &operations));
    }
    let gathers = kept.has(Item::Consumer) || parts().any(|it| watch::reads_all(it, properties));
    tokens.extend((channel.is_separate() && gathers).then(|| watch::gathering(properties)));
    tokens.extend(kept.has(Item::Store).then(|| store::emit(properties, kept)));
    tokens.extend(plan.overrides.as_ref().map(|it| overrides::emit(it, properties, kept)));
    tokens
}

fn maintain(
    bound: &Ident,
    properties: &Properties,
    routes: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let summary = "Serves the Properties from `maintainer`.";
    server::start(("maintain", "maintainer"), summary, bound, &properties.channel, routes)
}

fn consumer(plan: &Plan<'_>, properties: &Properties, operations: &[&Operation]) -> TokenStream {
    let (client, channel) = (quote!(self.0), &properties.channel);
    let calls = operations.iter().map(|it| operation::call(it, &client));
    let watches = operations.iter().filter_map(|it| watch::method(it, None, &client, &|_| false));
    let all = channel.is_separate().then(|| watch::all_methods(properties, &client, &|_| false));
    channel::client(
        &format_ident!("Consumer"),
        &format!("Accesses the Properties of a {}.", plan.kept.mention(Item::Maintainer)),
        &quote!(__rt::Client),
        channel,
        calls.chain(watches).chain(all),
    )
}
