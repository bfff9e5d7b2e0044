//! The static description of an Interface.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::plan::reflect::{Annotation, Node, Value};

pub(super) fn emit(nodes: &[Node]) -> TokenStream {
    let (count, elements) = (Literal::usize_unsuffixed(nodes.len()), nodes.iter().map(element));
    quote! {
        /// A description of the Interface and of every element in it.
        pub static INTERFACE: &__dtdl::reflect::Element = &__ELEMENTS[0];

        static __ELEMENTS: [__dtdl::reflect::Element; #count] = [#(#elements),*];
    }
}

fn reference(index: usize) -> TokenStream {
    let index = Literal::usize_unsuffixed(index);
    quote!(&__ELEMENTS[#index])
}

fn element(node: &Node) -> TokenStream {
    let name = &node.name;
    let kind = format_ident!("{}", node.kind);
    let list = |field: TokenStream, items: Vec<TokenStream>| {
        (!items.is_empty()).then(|| quote!(#field: &[#(#items),*],))
    };
    let texts = |texts: &[(String, String)]| {
        texts.iter().map(|(language, text)| quote!((#language, #text))).collect()
    };
    let capabilities = node.capabilities.iter().map(|name| format_ident!("{name}"));
    let given = [
        node.id.as_ref().map(|id| quote!(id: Some(#id),)),
        node.comment.as_ref().map(|comment| quote!(comment: Some(#comment),)),
        node.schema.map(reference).map(|schema| quote!(schema: Some(#schema),)),
        list(quote!(display_name), texts(&node.display_name)),
        list(quote!(description), texts(&node.description)),
        list(quote!(co_types), node.co_types.iter().map(|name| quote!(#name)).collect()),
        list(quote!(children), node.children.iter().copied().map(reference).collect()),
        list(quote!(schemas), node.schemas.iter().copied().map(reference).collect()),
        list(quote!(annotations), node.annotations.iter().map(annotation).collect()),
    ];
    quote! {
        __rt::Description {
            kind: __dtdl::reflect::Kind::#kind, name: #name, #(#given)* #(#capabilities: true,)* ..__rt::Description::EMPTY
        }.into_element()
    }
}

fn annotation(Annotation { term, value: held }: &Annotation) -> TokenStream {
    let held = value(held);
    quote!(__rt::annotation(#term, #held))
}

fn value(held: &Value) -> TokenStream {
    let variant = match held {
        Value::Null => quote!(Null),
        Value::Boolean(held) => quote!(Boolean(#held)),
        Value::Integer(held) => quote!(Integer(#held)),
        Value::Number(held) => quote!(Number(#held)),
        Value::String(held) => quote!(String(#held)),
        Value::Collection(items) => {
            let items = items.iter().map(value);
            quote!(Collection(&[#(#items),*]))
        }
        Value::Record(members) => {
            let members = members.iter().map(annotation);
            quote!(Record(__rt::annotations(&[#(#members),*])))
        }
        Value::Element(index) => {
            let element = reference(*index);
            quote!(Element(#element))
        }
    };
    quote!(__dtdl::reflect::Value::#variant)
}
