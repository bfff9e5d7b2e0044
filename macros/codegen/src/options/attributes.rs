//! The items of `attributes(..)`.

use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Token};

use super::Selector;

/// `#[..]` for every type, or `selector(#[..])` for one type, field or variant.
#[derive(Debug)]
pub(crate) struct Attributed {
    pub(crate) selector: Option<Selector>,
    pub(crate) attributes: Vec<Attribute>,
}

impl Parse for Attributed {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(Token![#]) {
            return Ok(Self { selector: None, attributes: some_attributes(input)? });
        }
        let selector = Some(input.parse()?);
        let inner;
        syn::parenthesized!(inner in input);
        let mut attributes = Vec::new();
        while attributes.is_empty() || !inner.is_empty() {
            attributes.extend(some_attributes(&inner)?);
            inner.parse::<Option<Token![,]>>()?;
        }
        Ok(Self { selector, attributes })
    }
}

fn some_attributes(input: ParseStream<'_>) -> syn::Result<Vec<Attribute>> {
    let attributes = input.call(Attribute::parse_outer)?;
    if attributes.is_empty() { Err(input.error("expected an attribute")) } else { Ok(attributes) }
}
