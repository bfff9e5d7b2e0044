//! JSON values that remember where they were written.

use std::fmt::{self, Display, Write};

use crate::{Span, Spanned};

/// A JSON value and its place. Displays as compact JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Json {
    /// The value.
    pub kind: JsonKind,
    /// Where it was written.
    pub span: Span,
}

/// The six kinds of JSON value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JsonKind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number, as it was written.
    Number(String),
    /// A string, unescaped.
    String(String),
    /// An array.
    Array(Vec<Json>),
    /// An object, in written order.
    Object(Vec<Member>),
}

/// A name and its value in a JSON object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// The name.
    pub name: Spanned<String>,
    /// The value.
    pub value: Json,
}

impl Json {
    /// The text, if this is a string.
    #[must_use]
    pub fn as_str(&self) -> Option<&str> {
        match &self.kind {
            JsonKind::String(text) => Some(text),
            _ => None,
        }
    }

    /// The value of the member called `name`, if this is an object that has one.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&Json> {
        let JsonKind::Object(members) = &self.kind else {
            return None;
        };
        members
            .iter()
            .find(|member| member.name.value == name)
            .map(|member| &member.value)
    }
}

impl Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            JsonKind::Null => f.write_str("null"),
            JsonKind::Bool(value) => write!(f, "{value}"),
            JsonKind::Number(text) => f.write_str(text),
            JsonKind::String(text) => write!(f, "{}", Quoted(text)),
            JsonKind::Array(items) => {
                f.write_char('[')?;
                for (position, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if position == 0 { "" } else { "," })?;
                }
                f.write_char(']')
            }
            JsonKind::Object(members) => {
                f.write_char('{')?;
                for (position, Member { name, value }) in members.iter().enumerate() {
                    write!(
                        f,
                        "{}{}:{value}",
                        if position == 0 { "" } else { "," },
                        Quoted(name)
                    )?;
                }
                f.write_char('}')
            }
        }
    }
}

/// Displays text as a JSON string.
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                '\n' => f.write_str("\\n")?,
                '\r' => f.write_str("\\r")?,
                '\t' => f.write_str("\\t")?,
                control if control.is_control() => write!(f, "\\u{:04x}", control as u32)?,
                other => f.write_char(other)?,
            }
        }
        f.write_char('"')
    }
}
