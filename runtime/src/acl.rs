use std::collections::BTreeSet;

/// The topics that a broker must allow a client. A view's `acl` method lists them.
///
/// They cover the client's token values and [`ClientOptions`](crate::ClientOptions), but not a
/// namespace set on a single call.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Acl {
    /// The topics that it sends requests to.
    pub publish: BTreeSet<String>,
    /// The filters that it receives responses through.
    pub subscribe: BTreeSet<String>,
}
