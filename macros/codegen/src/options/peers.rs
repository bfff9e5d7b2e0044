//! The value of the `peers` option.

use darling::FromMeta;
use syn::Ident;

/// Whose payloads to use where the two differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peers {
    Dtdl,
    ProtocolCompiler,
}

impl FromMeta for Peers {
    fn from_expr(expr: &syn::Expr) -> darling::Result<Self> {
        match Ident::from_expr(expr) {
            Ok(word) if word == "dtdl" => Ok(Self::Dtdl),
            Ok(word) if word == "protocol_compiler" => Ok(Self::ProtocolCompiler),
            _ => {
                Err(darling::Error::custom("expected `protocol_compiler` or `dtdl`")
                    .with_span(expr))
            }
        }
    }
}
