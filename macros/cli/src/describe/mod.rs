//! `dtdl describe`: every topic of an Interface, for those who have no generated code.
//!
//! The wire becomes an [`Outline`] of topics, messages and types. A `page` presents that to
//! people, and `asyncapi` to programs.

mod asyncapi;
mod avro;
mod outline;
mod page;

use std::io;

use clap::{Args, ValueEnum};

use self::outline::Outline;
use crate::model::ModelArguments;
use crate::{Status, output};

/// Print every topic of a model, with its headers, payloads and access rules
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  dtdl describe oven.json
  dtdl describe oven.json --format asyncapi --option 'open_enums' > oven.asyncapi.json")]
pub(crate) struct Describe {
    #[command(flatten)]
    model: ModelArguments,

    /// What to write
    #[arg(long, value_enum, default_value_t = Style::Text)]
    format: Style,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Style {
    /// For the terminal
    Text,
    /// The same, for colleagues
    Markdown,
    /// AsyncAPI 3 in JSON, for tools
    Asyncapi,
}

impl Describe {
    pub(crate) fn run(&self) -> io::Result<Status> {
        let outline = match self.model.bind() {
            Ok(bound) => Outline::new(bound.wire),
            Err(status) => return Ok(status),
        };
        let description = match self.format {
            Style::Text => page::blocks(&outline).map(|blocks| page::text(&blocks)),
            Style::Markdown => page::blocks(&outline).map(|blocks| page::markdown(&blocks)),
            Style::Asyncapi => asyncapi::document(&outline).map(|json| format!("{json:#}\n")),
        };
        match description {
            Ok(text) => {
                // The escapes are JSON's, and so leave a document valid.
                let lines = text.split_terminator('\n').map(|line| output::inert(line) + "\n");
                output::result(&lines.collect::<String>()).map(|()| Status::Done)
            }
            Err(excess) => {
                output::error(&excess.to_string());
                Ok(Status::Invalid)
            }
        }
    }
}
