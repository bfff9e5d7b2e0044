//! Why a verb ends early, and the exit status for it.

use std::io;

use dtdl::Error;
use dtdl::transport::TransportError;

use super::log;
use crate::{Status, output};

#[derive(Debug)]
pub(super) struct Failure {
    pub(super) status: Status,
    /// `None` if all has been said.
    message: Option<String>,
    help: Option<String>,
}

impl Failure {
    pub(super) fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: Some(message.into()), help: None }
    }

    pub(super) fn usage(message: impl Into<String>) -> Self {
        Self::new(Status::WrongUsage, message)
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Tells of it, where the verb goes on.
    pub(super) fn warn(self) {
        self.message.iter().for_each(|message| log::warning(message));
    }

    pub(super) fn report(self) -> Status {
        if let Some(message) = self.message {
            output::error(&output::inert(&message));
        }
        if let Some(help) = self.help {
            output::message(&format!("  = help: {}", output::inert(&help)));
        }
        self.status
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self { status, message: None, help: None }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match &error {
            Error::Config(_)
            | Error::Transport(TransportError::Settings(_) | TransportError::Invalid(_)) => {
                Self::usage(error.to_string())
            }
            Error::Transport(TransportError::TooLarge { .. }) => {
                Self::new(Status::Invalid, error.to_string())
            }
            Error::Remote(_) => Self::new(Status::Refused, format!("the device refused: {error}")),
            Error::Payload(_) | Error::Header(_) => Self::new(Status::Invalid, error.to_string())
                .help("the device may have another version of the model; `dtdl diff` compares two"),
            _ => Self::new(Status::Unanswered, error.to_string()),
        }
    }
}

/// A reader that has left, as `head` does, has all that it wanted.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Status::Done.into(),
            _ => Self::usage(format!("cannot write the output: {error}")),
        }
    }
}
