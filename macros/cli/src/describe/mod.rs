//! `dtdl describe`: every topic of an Interface, for those who have no generated code.
//!
//! The wire becomes an [`Outline`] of topics, messages and types. A `page` presents that to
//! people, and `asyncapi` to programs.

mod asyncapi;
mod avro;
mod outline;
mod page;

use std::fmt::Write;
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
            Ok(text) => output::result(&printable(&text)).map(|()| Status::Done),
            Err(excess) => {
                output::error(&excess.to_string());
                Ok(Status::Invalid)
            }
        }
    }
}

/// Escapes what could command a terminal or reorder a line, in a way that leaves JSON valid.
fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if reorders || (character.is_control() && character != '\n') {
            let _ = write!(safe, "\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    safe
}
