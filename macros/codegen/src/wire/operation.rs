//! One request and its response: a Property's read or write, or a Command.

use std::time::Duration;

use dtdl_model::{Field, Json};

use super::Shape;

/// A request and its response.
#[derive(Clone, Debug)]
pub struct Operation<'m> {
    /// The value of the topic's name token. An operation on all Properties has none.
    pub name: String,
    /// The position of its Property or Command in the contents, unless it concerns all Properties.
    pub element: Option<usize>,
    /// What it does.
    pub action: Action,
    /// The request, unless that is empty.
    pub request: Option<Request<'m>>,
    /// What a successful response holds, if anything.
    pub value: Option<Shape<'m>>,
    /// The modelled error.
    pub error: Option<Shape<'m>>,
    /// How the value or the error becomes a payload.
    pub reply: Reply,
    /// The headers that a successful response may have.
    pub value_headers: Option<Headers<'m>>,
    /// The headers that a modelled error may have.
    pub error_headers: Option<Headers<'m>>,
}

impl Operation<'_> {
    /// One without a name, whose request and response are empty.
    pub(super) fn empty(action: Action) -> Self {
        Self {
            name: String::new(),
            element: None,
            action,
            request: None,
            value: None,
            error: None,
            reply: Reply::Plain(Body::Empty),
            value_headers: None,
            error_headers: None,
        }
    }
}

/// What an [`Operation`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Reads one Property, or all.
    Read,
    /// Writes one Property, or several.
    Write,
    /// Runs a Command, whose response may be reused for this long.
    Command(Option<Duration>),
}

impl Action {
    /// The value of the token `{action}`, which a Command's topic cannot have.
    #[must_use]
    pub fn token(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
            Self::Command(_) => "",
        }
    }
}

/// A request that has a payload.
#[derive(Clone, Debug)]
pub struct Request<'m> {
    /// What it holds.
    pub shape: Shape<'m>,
    /// How that becomes a payload.
    pub body: Body,
    /// What to send when the caller gives nothing.
    pub default: Option<&'m Json>,
    /// The row of [`Wire::limits`](super::Wire::limits) that the server holds it to.
    pub limit: Option<usize>,
}

impl<'m> Request<'m> {
    pub(super) fn new(shape: Shape<'m>, body: Body) -> Self {
        Self { shape, body, default: None, limit: None }
    }
}

/// The Fields that travel as `AppErrCode` and `AppErrPayload`.
#[derive(Clone, Copy, Debug)]
pub struct Headers<'m> {
    /// The `ErrorCode`, sent as its `enumValue` in plain text.
    pub code: &'m Field,
    /// The `ErrorInfo`, sent as JSON whatever the format.
    pub info: Option<&'m Field>,
    /// Whether they are Fields of the Error Object, and not of the Result.
    pub is_in_error: bool,
}

/// A key in a payload, and a second spelling to accept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// What is sent.
    pub key: String,
    /// What is read in its absence.
    pub alias: Option<String>,
}

impl Name {
    pub(super) fn new(key: &str) -> Self {
        Self { key: key.to_owned(), alias: None }
    }

    /// The key of an error Field. No Field can be called `_error`, which is the key that
    /// Microsoft's Web of Things compiler gives it.
    pub(super) fn of_error(key: &str) -> Self {
        Self::new(key).or("_error")
    }

    pub(super) fn or(self, alias: &str) -> Self {
        Self { alias: (alias != self.key).then(|| alias.to_owned()), ..self }
    }
}

/// How a value becomes a payload. The runtime has a type for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// Zero bytes. Whatever arrives in their place is ignored.
    Empty,
    /// The value with nothing around it.
    Bare,
    /// `{"key": value}`.
    Keyed(Name),
    /// `{"key": value}`, or `{}` for no value.
    Nullable(Name),
    /// The application's bytes as they are.
    Opaque,
}

/// How a handler's result becomes a response. The runtime has a type for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// No error is modelled.
    Plain(Body),
    /// The value or the error, each under its key. In Avro both are `["null", T]`.
    Outcome {
        /// The value's key.
        value: Name,
        /// The error's key.
        error: Name,
        /// Whether `{}` is a success without a value.
        nullable: bool,
        /// Whether positional formats put the error before the value.
        error_first: bool,
    },
    /// The error under its key, or `{}`.
    Verdict(Name),
}

impl Reply {
    /// Whether a success may lack its value.
    #[must_use]
    pub fn is_nullable(&self) -> bool {
        matches!(self, Self::Plain(Body::Nullable(_)) | Self::Outcome { nullable: true, .. })
    }
}
