//! One request and its response: a Property's read or write, or a Command.

use std::time::Duration;

use proc_macro2::Ident;

use super::docs::Docs;
use super::ty::Ty;

#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub(crate) method: Ident,
    pub(crate) docs: Docs,
    /// The value of the topic's name token.
    pub(crate) name: String,
    pub(crate) action: Action,
    /// Where the changes to what a read gives are published, as Markdown.
    pub(crate) change_topic: Option<String>,
    pub(crate) request: Option<Request>,
    /// The type of a successful response.
    pub(crate) value: Ty,
    /// The type of the modelled error.
    pub(crate) error: Option<Ty>,
    pub(crate) reply: Reply,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    Read,
    Write,
    /// With how long a response may be reused.
    Command(Option<Duration>),
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) parameter: Ident,
    pub(crate) ty: Ty,
    pub(crate) body: Body,
    /// The JSON to send when the caller gives nothing.
    pub(crate) default: Option<String>,
}

/// A key in a payload, and a second spelling to accept.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) key: String,
    pub(crate) alias: Option<String>,
}

impl Name {
    pub(crate) fn new(key: &str) -> Self {
        Self { key: key.to_owned(), alias: None }
    }

    /// The key of an error Field. No Field can be called `_error`, which is the key that
    /// Microsoft's Web of Things compiler gives it.
    pub(crate) fn of_error(key: &str) -> Self {
        Self::new(key).or("_error")
    }

    pub(crate) fn or(self, alias: &str) -> Self {
        Self { alias: (alias != self.key).then(|| alias.to_owned()), ..self }
    }
}

/// How a value becomes a payload. The runtime has a type for each.
#[derive(Clone, Debug)]
pub(crate) enum Body {
    Empty,
    Bare,
    Keyed(Name),
    Nullable(Name),
    Opaque,
    /// Another body, whose value must keep to the limit with this number.
    Limited(Box<Body>, usize),
}

/// How a handler's result becomes a response. The runtime has a type for each.
#[derive(Clone, Debug)]
pub(crate) enum Reply {
    /// No error is modelled.
    Plain(Body),
    /// The value or the error, each under its key.
    Outcome { value: Name, error: Name, nullable: bool, error_first: bool },
    /// The error under its key, or nothing.
    Verdict(Name),
    /// The value's `code` and `info` travel as headers.
    CodedValue(Box<Reply>),
    /// The error's `code` and `info` travel as headers.
    CodedError(Box<Reply>),
    /// These fields of the Error Object travel as headers.
    ErrorHeaders { reply: Box<Reply>, code: Ident, info: Option<Ident> },
}
