//! The parameters of a client's constructor.

use std::ops::Deref;

use proc_macro2::Ident;

use super::names::{self, Case, Claim};
use crate::wire;

#[derive(Debug)]
pub(crate) struct Channel {
    wire: wire::Channel,
    /// The tokens that a client's constructor takes, with their parameters.
    pub(crate) arguments: Vec<(String, Ident)>,
}

impl Channel {
    pub(super) fn new(wire: &wire::Channel) -> Self {
        let tokens = wire.arguments();
        let claim = |token: &&str| {
            Claim::plain(Case::Snake.convert(token.rsplit(':').next().unwrap_or(token)))
        };
        let parameters =
            names::allocate(&tokens.iter().map(claim).collect::<Vec<_>>(), Case::Snake, &[]);
        let arguments = tokens.iter().zip(parameters);
        let arguments = arguments
            .map(|(&token, it)| (token.to_owned(), names::ident(&it.name, &["connection"])))
            .collect();
        Self { wire: wire.clone(), arguments }
    }
}

impl Deref for Channel {
    type Target = wire::Channel;

    fn deref(&self) -> &wire::Channel {
        &self.wire
    }
}
