//! Derives an implementation of the tests' `Driver` from a generated module.
//!
//! It knows no model. It relies on methods and variants being in the order of the wire's tables.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, ExprClosure, FnArg, ImplItem, Item, ItemMod, PatType, Signature, TraitItem};

/// The serving trait, the function that starts it, and the client.
const PATTERNS: [[&str; 3]; 2] =
    [["Maintainer", "maintain", "Consumer"], ["Executor", "execute", "Invoker"]];

pub(crate) fn derive(module: &ItemMod) -> TokenStream {
    let module = Module(&module.content.as_ref().unwrap().1);
    let (mut impls, mut servers, mut calls, mut watches) = (vec![], vec![], vec![], vec![]);
    for [server, start, client] in PATTERNS {
        let Some(methods) = module.trait_methods(server) else { continue };
        let (new, mut handlers) = (module.constructor(client), Vec::new());
        for (position, signature) in methods.into_iter().enumerate() {
            let (index, method) = (calls.len(), &signature.ident);
            let headers = (server == "Executor").then(|| module.error_headers(position)).flatten();
            handlers.push(handler(index, signature, headers));
            let request =
                request(signature).map(|PatType { ty, .. }| quote!(request.typed::<#ty, _>()));
            calls.push(quote!(#index => __typed::outcome(#new.#method(#request)),));
            if let Some(stem) = method.to_string().strip_prefix("read")
                && server == "Maintainer"
            {
                let watch = format_ident!("watch{stem}");
                watches.push(quote!(#index => __typed::changes(#new.#watch()),));
            }
        }
        let (server, start) = (format_ident!("{server}"), format_ident!("{start}"));
        impls.push(quote!(impl #server for __typed::Script { #(#handlers)* }));
        servers.push(quote!(#start(connection, script.clone())));
    }
    let telemetry = telemetry(&module);
    quote! {
        use bindings::*;
        use crate::typed as __typed;
        use dtdl as __dtdl;
        use dtdl::__private as __rt;
        use std::collections::BTreeMap;

        #(#impls)*

        struct __Driver;

        impl __typed::Driver for __Driver {
            fn servers(&self, connection: &dtdl::Connection, script: &__typed::Script) -> Vec<dtdl::Serve> {
                vec![#(#servers),*]
            }

            fn call(&self, peer: &__typed::Peer, operation: usize, request: &__typed::Item) -> __typed::Called {
                match operation { #(#calls)* _ => unreachable!() }
            }

            fn watch(&self, peer: &__typed::Peer, operation: usize) -> __typed::Feed<__typed::Outcome> {
                match operation { #(#watches)* _ => unreachable!() }
            }

            #telemetry
        }
    }
}

/// The parameter after `self` and the context.
fn request(signature: &Signature) -> Option<&PatType> {
    let FnArg::Typed(parameter) = signature.inputs.iter().nth(2)? else { return None };
    Some(parameter)
}

fn handler(index: usize, signature: &Signature, headers: Option<&ExprClosure>) -> TokenStream {
    let request = request(signature).map_or(quote!(()), |it| it.pat.to_token_stream());
    let fill = headers.map_or(
        quote!(|_, _| {}),
        |ExprClosure { inputs, body, .. }| quote!(|#inputs, item| item.fill(#body)),
    );
    quote!(#signature { std::future::ready(self.answer(#index, &#request, #fill)) })
}

fn telemetry(module: &Module<'_>) -> Option<TokenStream> {
    module.methods("Sender").next()?;
    let new = module.constructor("Sender");
    let sends = module.methods("Sender").map(|it| &it.ident);
    let sends = sends.filter(|it| it.to_string().starts_with("send")).enumerate();
    let sends = sends.map(|(index, send)| quote!(#index => #new.#send(value.typed()),));
    let arm = |(index, it)| quote!(Telemetry::#it(value) => (#index, __typed::Item::of(&value)),);
    let arms = module
        .variants("Telemetry")
        .map_or(quote!(all => (0, __typed::Item::of(&all))), |variants| {
            variants.into_iter().enumerate().map(arm).collect()
        });
    Some(quote! {
        fn send(&self, peer: &__typed::Peer, signal: usize, value: &__typed::Item) -> dtdl::Publish {
            match signal { #(#sends)* _ => unreachable!() }
        }

        fn receive(&self, connection: &dtdl::Connection) -> __typed::Later<__typed::Feed<(usize, __typed::Item)>> {
            __typed::messages(receive(connection), |telemetry| match telemetry { #arms })
        }
    })
}

struct Module<'a>(&'a [Item]);

impl<'a> Module<'a> {
    fn trait_methods(&self, name: &str) -> Option<Vec<&'a Signature>> {
        let items = self.0.iter().find_map(|item| match item {
            Item::Trait(it) if it.ident == name => Some(&it.items),
            _ => None,
        });
        let methods = items?.iter().filter_map(|item| match item {
            TraitItem::Fn(method) => Some(&method.sig),
            _ => None,
        });
        Some(methods.collect())
    }

    fn methods(&self, client: &str) -> impl Iterator<Item = &'a Signature> {
        let is_client = move |ty: &syn::Type| quote!(#ty).to_string() == client;
        let items = self.0.iter().filter_map(move |item| match item {
            Item::Impl(it) if is_client(&it.self_ty) => Some(&it.items),
            _ => None,
        });
        items.flatten().filter_map(|item| match item {
            ImplItem::Fn(method) => Some(&method.sig),
            _ => None,
        })
    }

    /// An expression that makes `client` for `peer`.
    fn constructor(&self, client: &str) -> TokenStream {
        let new = self.methods(client).find(|it| it.ident == "new").unwrap();
        let (client, tokens) = (format_ident!("{client}"), 0..new.inputs.len() - 1);
        quote!(#client::new(&peer.connection, #(&peer.tokens[#tokens]),*).unwrap())
    }

    fn variants(&self, name: &str) -> Option<Vec<&'a Ident>> {
        self.0.iter().find_map(|item| match item {
            Item::Enum(it) if it.ident == name => {
                Some(it.variants.iter().map(|it| &it.ident).collect())
            }
            _ => None,
        })
    }

    /// What gives the error's fields that the Command at `position` sends as headers, which serde skips.
    fn error_headers(&self, position: usize) -> Option<&'a ExprClosure> {
        let mut tables = self.0.iter().filter_map(|item| match item {
            Item::Static(it) if it.ident.to_string().starts_with("INVOKE_") => Some(&*it.expr),
            _ => None,
        });
        closure(tables.nth(position).unwrap())
    }
}

fn closure(expression: &Expr) -> Option<&ExprClosure> {
    match expression {
        Expr::Closure(it) => Some(it),
        Expr::Call(it) => it.args.iter().find_map(closure),
        Expr::Reference(it) => closure(&it.expr),
        Expr::Struct(it) => it.fields.iter().find_map(|field| closure(&field.expr)),
        _ => None,
    }
}
